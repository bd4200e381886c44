use glam::DVec3;

use super::groups::{Groups, Parts, stray_labels};
use super::{VERSION, VERSION_COLUMN};
use crate::formats::FormatError;
use crate::formats::csv_table::{CsvTable, NumberReader};
use crate::formats::error::quoted;
use crate::formats::feature::{Feature, FeatureSet, Geometry};
use crate::formats::rows::Row;

pub(crate) const X_NAMES: [&str; 9] = [
    "x",
    "point_x",
    "x_coord",
    "xcoord",
    "easting",
    "longitude",
    "lon",
    "lng",
    "long",
];
pub(crate) const Y_NAMES: [&str; 7] = [
    "y", "point_y", "y_coord", "ycoord", "northing", "latitude", "lat",
];

/// Columns that only road files have.
const ROAD_NAMES: [&str; 5] = ["road", "road_id", "way", "way_id", "start_node"];

/// Which column holds what.
#[derive(Default)]
struct Columns {
    x: usize,
    y: usize,
    z: Option<usize>,
    weight: Option<usize>,
    /// Those that say which shape, polygon and ring a row belongs to.
    groups: [Option<usize>; 3],
    version: Option<usize>,
}

/// The table under a header with x and y, or with no header. `expected` goes into the error.
pub(crate) fn table_of_points<'a>(
    text: &'a str,
    expected: &str,
) -> Result<CsvTable<'a>, FormatError> {
    let has =
        |names: &[String], any: &[&str]| names.iter().any(|name| any.contains(&name.as_str()));
    CsvTable::parse(text, &|names| has(names, &X_NAMES) && has(names, &Y_NAMES)).ok_or_else(|| {
        let found = quoted(text.trim_start().lines().next().unwrap_or_default());
        format_error!("expected {expected}; found {found}")
    })
}

/// Refuses a row whose cell in the `column` of [`VERSION_COLUMN`] is not our version.
#[inline]
pub(crate) fn check_version(row: &Row, column: Option<usize>) -> Result<(), FormatError> {
    match column.map(|column| row.cell(column)) {
        Some(found) if found.parse() != VERSION.parse::<f64>() => {
            let message = format!(
                "expected format version {VERSION}, found {}; is the file truncated, or from a newer skelbook?",
                quoted(found)
            );
            Err(FormatError::new(message).at(row.place()))
        }
        _ => Ok(()),
    }
}

/// With `lines`, the rows of each ring or road are an open line.
pub(in crate::formats) fn read(text: &str, lines: bool) -> Result<FeatureSet, FormatError> {
    let expected = "WKT, or CSV with columns `x` and `y` or a column of WKT";
    let table = table_of_points(text, expected)?;
    let columns = if table.names.is_empty() {
        unnamed_columns(&table)?
    } else {
        named_columns(&table, lines)?
    };
    table.check_size(&columns.groups[..2])?;
    let numbers = table.numbers(&[Some(columns.x), Some(columns.y), columns.z, columns.weight])?;

    let mut features: Vec<Result<Feature, FormatError>> = Vec::new();
    let mut shapes = Groups::default();
    let mut parts: Vec<Parts> = Vec::new();
    for row in table.fitting_rows() {
        let row = row?;
        check_version(&row, columns.version)?;
        let key = |column: Option<usize>| column.map_or("", |column| row.cell(column));
        let [shape_key, polygon_key, ring_key] = columns.groups.map(key);
        let shape = shapes.number(shape_key);
        if shape == parts.len() {
            parts.push(Parts::default());
            features.push(Ok(Feature::new(Geometry::default(), row.place())));
        }
        let Ok(feature) = &mut features[shape] else {
            continue;
        };
        match weighted_point(&numbers, &columns, &row) {
            Err(error) => features[shape] = Err(error),
            Ok(point) => parts[shape].add(feature, [polygon_key, ring_key], point),
        }
    }
    if features.is_empty() {
        bail!("expected rows of vertices under the header, found none");
    }
    let is_ours = columns.version.is_some();
    let is_short = |feature: &Feature| {
        let mut rings = feature.geometry.polygons.iter().flatten();
        rings.any(|ring| ring.len() < 3)
    };
    if !lines && !is_ours && features.iter().flatten().any(is_short) {
        for (shape, error) in stray_labels(&table, columns.groups) {
            features[shape] = Err(error);
        }
    }
    for (feature, parts) in features.iter_mut().zip(parts) {
        let Ok(feature) = feature else { continue };
        feature.weights = parts.into_weights(&feature.geometry);
        let polygons = &mut feature.geometry.polygons;
        if lines {
            feature.geometry.lines = polygons.drain(..).flatten().collect();
        }
        for ring in polygons.iter_mut().flatten() {
            // In our own tables every row is a vertex, even a last one that repeats the first.
            if is_ours || ring.len() == 1 || ring.first() != ring.last() {
                ring.push(ring[0]);
            }
        }
    }
    let warning = (lines || !is_ours).then(|| unused_grouping(&table, &columns));
    // A polyline from CAD bends an edge into an arc by its bulge.
    if let Some(column) = table.column(&["bulge"])
        && let Some(row) = table.rows().find(|row| {
            row.cell(column)
                .contains(|digit| ('1'..='9').contains(&digit))
        })
    {
        let error = FormatError::new(
            "expected straight edges, found a `bulge`; give points along the curves",
        );
        features
            .iter_mut()
            .flatten()
            .for_each(|feature| feature.fault = Some(error.clone().at(row.place()).into()));
    }
    Ok(FeatureSet {
        features,
        warnings: Vec::from_iter(warning.flatten()),
        ..FeatureSet::default()
    })
}

fn weighted_point(
    numbers: &NumberReader,
    columns: &Columns,
    row: &Row,
) -> Result<(DVec3, f64), FormatError> {
    let x = numbers.required(row, columns.x)?;
    let y = numbers.required(row, columns.y)?;
    let z = numbers.optional(row, columns.z)?.unwrap_or(0.0);
    let weight = numbers.optional(row, columns.weight)?.unwrap_or(1.0);
    if weight < 0.0 {
        let message = format!("expected a weight of 0 or more, found {weight}");
        return Err(FormatError::new(message).at(row.place()));
    }
    Ok((DVec3::new(x, y, z), weight))
}

fn named_columns(table: &CsvTable, lines: bool) -> Result<Columns, FormatError> {
    let line = || table.column(&["line", "line_id", "road", "road_id", "way", "way_id"]);
    let ring = (table.column(&["ring", "ring_id"])).or_else(|| lines.then(line)?);
    if ring.is_none() && table.column(&ROAD_NAMES).is_some() {
        return Err(FormatError::wrong_kind(
            "expected polygons, found roads; `skelbook blocks` makes polygons from them",
        ));
    }
    Ok(Columns {
        x: table.column(&X_NAMES).unwrap_or_default(),
        y: table.column(&Y_NAMES).unwrap_or_default(),
        z: table.column(&["z", "point_z"]),
        weight: table.column(&["weight", "weights"]),
        groups: [
            table.column(&["shape", "shape_id"]),
            table.column(&["polygon", "polygon_id", "part"]),
            ring,
        ],
        version: table.column(&[VERSION_COLUMN]),
    })
}

/// Without a header only `x,y` and `ring,x,y` can be told from everything else.
fn unnamed_columns(table: &CsvTable) -> Result<Columns, FormatError> {
    let first = table.rows().next();
    let from_start = (first.as_ref()).is_some_and(|row| matches!(row.cell(0), "0" | "1"));
    let counts_up = |runs: Vec<String>| {
        let numbers: Option<Vec<u32>> = runs.iter().map(|run| run.parse().ok()).collect();
        numbers.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a.checked_add(1) == Some(*b)))
    };
    match first.map_or(0, |row| row.width()) {
        2 => Ok(Columns {
            y: 1,
            ..Columns::default()
        }),
        3 if from_start && ring_like_runs(table, 0).is_some_and(counts_up) => Ok(Columns {
            x: 1,
            y: 2,
            groups: [None, None, Some(0)],
            ..Columns::default()
        }),
        width => Err(format_error!(
            "{width} columns without a header are ambiguous; add a header that names them, such as `x,y,z` or `ring,x,y,weight`"
        )),
    }
}

/// The values of a column, if each fills enough rows running to be a ring.
fn ring_like_runs(table: &CsvTable, column: usize) -> Option<Vec<String>> {
    let (mut runs, mut length) = (Vec::<String>::new(), 3);
    for row in table.rows() {
        if runs.last().is_none_or(|last| last != row.cell(column)) {
            if length < 3 {
                return None;
            }
            runs.push(row.cell(column).to_owned());
            length = 0;
        }
        length += 1;
    }
    (length >= 3).then_some(runs)
}

/// Warns of a column such as `id` that seems to part the rows, where they were read as one ring.
fn unused_grouping(table: &CsvTable, columns: &Columns) -> Option<String> {
    let is_ungrouped = columns.groups == [None; 3];
    let column = is_ungrouped.then(|| table.column(&["id", "fid", "name", "group"]))??;
    let runs = ring_like_runs(table, column).filter(|runs| runs.len() > 1)?;
    let title = quoted(&table.titles[column]);
    Some(format!(
        "all rows were read as one ring; if column {title} marks {} outlines, call it `shape` or `ring`",
        runs.len()
    ))
}
