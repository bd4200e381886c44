//! CSV with a geometry in each row, as QGIS, GDAL and PostGIS export it.

use std::borrow::Cow;

use foldhash::HashSet;

use super::csv_table::CsvTable;
use super::feature::{Feature, FeatureSet};
use super::limits::{Budget, occurrences};
use super::polygon_csv::{VERSION_COLUMN, X_NAMES};
use super::properties::{NAME_OVERHEAD, free_name};
use super::text::unguarded;
use super::{FormatError, Input, Properties, wkb, wkt};

/// How many rows are searched for a geometry, as the first few may have none.
const ROWS_SEARCHED: usize = 20;

const USUAL_NAMES: [&str; 6] = [
    "wkt",
    "geometry",
    "geom",
    "the_geom",
    "wkt_geom",
    "st_astext",
];

/// The table and its column of WKT or hexadecimal WKB, if `text` has one.
pub(super) fn find(text: &str) -> Option<(CsvTable<'_>, usize)> {
    let named = |names: &[String]| names.iter().any(|name| USUAL_NAMES.contains(&&**name));
    let with_column = |table| column_of_wkt(&table).map(|column| (table, column));
    (CsvTable::parse(text, &named).and_then(with_column))
        .or_else(|| CsvTable::parse(text, &|names| names.len() > 1).and_then(with_column))
        .or_else(|| CsvTable::parse(text, &|names| names.len() == 1).and_then(with_column))
}

fn column_of_wkt(table: &CsvTable) -> Option<usize> {
    let is_wkt =
        |cell: &str| wkt::starts_geometry(cell) && (cell.contains('(') || cell.contains(' '));
    let is_wkb =
        |cell: &str| wkb::starts_geometry(cell) && wkb::parse(cell, &mut Budget::default()).is_ok();
    let first = |holds: &dyn Fn(&str) -> bool| {
        (table.rows().take(ROWS_SEARCHED))
            .find_map(|row| (0..row.width()).find(|&column| holds(row.cell(column))))
    };
    // A table of vertices may hold each of them as WKB too.
    first(&is_wkt).or_else(|| table.column(&X_NAMES).is_none().then(|| first(&is_wkb))?)
}

/// Whether `text` is a CSV with a column of WKT.
pub(crate) fn is_present(text: &str) -> bool {
    find(text).is_some()
}

/// The text of a CSV file, unless it has a column of WKT.
pub(super) fn text_without(input: &Input) -> Option<Cow<'_, str>> {
    Some(input.text()).filter(|text| !is_present(text))
}

/// The name and number of each column but that of the WKT. A repeated title gets its number added.
fn property_names(table: &CsvTable, wkt_column: usize) -> Vec<(String, usize)> {
    let mut taken = HashSet::default();
    let mut is_taken = |name: &str| !taken.insert(name.to_owned());
    let others = (table.titles.iter().zip(0..)).filter(|&(_, column)| column != wkt_column);
    let named = others.map(|(title, column)| match is_taken(title) {
        true => {
            let numbered = format!("{title}_{}", column + 1);
            (free_name(&numbered, &mut is_taken), column)
        }
        false => (title.clone(), column),
    });
    named.collect()
}

/// Every row gets a copy of the header, so a small file could unfold into a great deal.
fn check_size(table: &CsvTable, wkt_column: usize) -> Result<(), FormatError> {
    let titles = table.titles.iter();
    let header_bytes = titles.map(|title| title.len() + NAME_OVERHEAD).sum();
    let mut budget = Budget::default();
    table.rows().try_for_each(|row| {
        budget.take_feature()?;
        budget.take_properties(header_bytes)?;
        budget.take_vertices(occurrences(row.cell(wkt_column), b','))
    })
}

/// Reads each row as a feature, with the other columns as its properties.
pub(super) fn read(table: &CsvTable, column: usize) -> Result<FeatureSet, FormatError> {
    if (table.titles.iter()).any(|title| title.contains('(') && wkt::starts_geometry(title)) {
        bail!("expected a header above the column of WKT, such as `id,wkt`");
    }
    let names = property_names(table, column);
    check_size(table, column)?;
    let is_ours = table.column(&[VERSION_COLUMN]).is_some();
    let open_quote = table.open_quote();
    let end = open_quote.as_ref().map_or(usize::MAX, |&(line, _)| line);
    let mut budget = Budget::default();
    let mut set = FeatureSet::default();
    for row in table.rows().take_while(|row| row.line < end) {
        let geometry = match row.cell(column) {
            _ if row.width() > table.titles.len() => Err(FormatError::new(
                "more cells than the header has; WKT needs quotes round it",
            )),
            "" => Ok(Default::default()),
            cell if wkb::starts_geometry(cell) => {
                wkb::parse(cell, &mut budget).map(|(geometry, srid)| {
                    set.note_srid(srid);
                    let fault = geometry.fault();
                    (geometry, fault)
                })
            }
            cell => {
                set.note_srid(wkt::srid(cell));
                wkt::parse_with_fault(cell, &mut budget)
            }
        };
        budget.take_feature()?;
        let text = |cell| match is_ours {
            true => unguarded(cell),
            false => cell.into(),
        };
        let properties = (names.iter()).map(|(name, other)| (name, text(row.cell(*other))));
        set.features.push(match geometry {
            Ok((geometry, fault)) => Ok(Feature {
                properties: Properties::of(properties),
                fault: fault.map(|fault| fault.at(row.place()).into()),
                ..Feature::new(geometry, row.place())
            }),
            Err(error) => Err(error.at(row.place())),
        });
    }
    set.features.extend(open_quote.map(|(_, error)| Err(error)));
    Ok(set)
}
