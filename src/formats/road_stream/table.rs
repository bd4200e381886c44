//! Roads in CSV: a row for each point, or the edge lists of the Urban Road Network Data.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use foldhash::{HashMap, HashSet};
use glam::{DVec2, DVec3};

use super::RoadSet;
use super::attributes::{CLASS_KEYS, Description, KEYS, class_named, class_or_other, describe};
use crate::formats::csv_table::CsvTable;
use crate::formats::limits::occurrences;
use crate::formats::polygon_csv::{VERSION_COLUMN, X_NAMES, Y_NAMES};
use crate::formats::polygon_csv::{check_version, table_of_points};
use crate::formats::rows::Row;
use crate::formats::text::unguarded;
use crate::formats::{Crs, FormatError};
use crate::roads::{Road, RoadClass};

const ROAD_NAMES: [&str; 6] = ["road", "road_id", "way", "way_id", "line", "street"];

/// How many rows are read between reports of progress.
const REPORT_EVERY: usize = 1 << 14;

/// Which column holds what.
#[derive(Default)]
struct Columns {
    x: usize,
    y: usize,
    z: Option<usize>,
    /// The road of each row, or in an edge list its start node.
    id: usize,
    end_node: Option<usize>,
    class: Option<usize>,
}

pub(crate) fn read_table(text: &str, progress: &dyn Fn(f64)) -> Result<RoadSet, FormatError> {
    let table = table_of_points(text, "WKT lines, or CSV with the header `road,x,y`")?;
    let columns = if table.names.is_empty() {
        unnamed_columns(&table)?
    } else {
        named_columns(&table)?
    };
    table.check_size(&[columns.end_node.is_none().then_some(columns.id)])?;
    let numbers = table.numbers(&[Some(columns.x), Some(columns.y), columns.z])?;
    let version = table.column(&[VERSION_COLUMN]);
    let lines = occurrences(text, b'\n') + 1;
    let rows = table.fitting_rows().map(|row| {
        let row = row?;
        if row.line.is_multiple_of(REPORT_EVERY) {
            progress(row.line as f64 / lines as f64);
        }
        check_version(&row, version)?;
        if row.cell(columns.id).is_empty() {
            let message = format!("expected an id in column {}, found none", columns.id + 1);
            return Err(FormatError::new(message).at(row.place()));
        }
        let number = |column| numbers.required(&row, column);
        let z = numbers.optional(&row, columns.z)?.unwrap_or(0.0);
        let point = DVec3::new(number(columns.x)?, number(columns.y)?, z);
        Ok((row, point))
    });
    let mut found = match columns.end_node {
        Some(end_node) => edge_list(rows, columns.id, end_node)?,
        None => polylines(rows, &table, &columns)?,
    };
    if (table.names.get(columns.x)).is_some_and(|name| name.starts_with('l')) {
        found.crs = Crs::LonLat;
    }
    Ok(found)
}

fn named_columns(table: &CsvTable) -> Result<Columns, FormatError> {
    let edge_ends = Option::zip(table.column(&["start_node"]), table.column(&["end_node"]));
    let id = edge_ends.map(|ends| ends.0).or(table.column(&ROAD_NAMES));
    let has_rings = table.column(&["ring"]).is_some();
    let id = id.or_else(|| (!has_rings).then(|| table.column(&["id"]))?);
    let (Some(id), Some(x), Some(y)) = (id, table.column(&X_NAMES), table.column(&Y_NAMES)) else {
        return Err(FormatError::wrong_kind(
            "expected roads, found points with no column `road` to say which road each is on",
        ));
    };
    Ok(Columns {
        x,
        y,
        z: table.column(&["z", "height", "elevation", "ele"]),
        id,
        end_node: edge_ends.map(|ends| ends.1),
        class: table.column(&CLASS_KEYS),
    })
}

/// With no header, rows are `road,x,y`, perhaps with `z` and a class, if their ids repeat.
fn unnamed_columns(table: &CsvTable) -> Result<Columns, FormatError> {
    let rows: Vec<Row> = table.rows().take(2).collect();
    if let [first, second] = &rows[..] {
        let last = first.width().checked_sub(1);
        let class = last.filter(|&last| class_named(first.cell(last)).is_some());
        let numbers = first.width() - usize::from(class.is_some());
        if (3..=4).contains(&numbers) && first.cell(0) == second.cell(0) {
            return Ok(Columns {
                x: 1,
                y: 2,
                z: (numbers == 4).then_some(3),
                class,
                ..Columns::default()
            });
        }
    }
    Err(FormatError::wrong_kind(
        "expected roads; add a header such as `road,x,y` to say what the columns are",
    ))
}

fn polylines<'a>(
    rows: impl Iterator<Item = Result<(Row<'a>, DVec3), FormatError>>,
    table: &CsvTable,
    columns: &Columns,
) -> Result<RoadSet, FormatError> {
    let known = KEYS.map(|key| (key, table.column(&[key])));
    let is_osm = table.column(&["highway"]).is_some();
    let mut found = RoadSet::default();
    let mut description: Option<Description> = None;
    let mut points = Vec::new();
    let mut id_hashes = HashSet::default();
    let mut reused = 0;
    let mut last_id = String::new();
    let mut last_class = RoadClass::Road;
    let mut last_class_cell = String::new();
    for row in rows {
        let (row, point) = row?;
        let id = row.cell(columns.id);
        let class_cell = columns.class.map_or("", |column| row.cell(column));
        let class = match class_cell == last_class_cell {
            true => last_class,
            false => class_or_other(class_cell),
        };
        if id == last_id {
            points.push(point);
            // A class belongs to the segment that leaves its row.
            if class == last_class || class_cell.is_empty() {
                continue;
            }
        } else {
            reused += usize::from(!id_hashes.insert(FixedState::default().hash_one(id)));
            id.clone_into(&mut last_id);
        }
        if class_cell != last_class_cell {
            last_class = class;
            class_cell.clone_into(&mut last_class_cell);
            found.note_class(class_cell, row.place());
            found.has_classes |= class_named(class_cell).is_some();
        }
        let cell = |key: &str| {
            let &(_, column) = known.iter().find(|known| known.0 == key)?;
            Some(unguarded(row.cell(column?)))
        };
        let ended = description.replace(describe(class, is_osm, cell));
        (found.roads).extend(ended.map(|ended| ended.along(points.clone())));
        points.clear();
        points.push(point);
    }
    (found.roads).extend(description.map(|last| last.along(points)));
    let is_unknown = |road: &Road| road.class == RoadClass::Other;
    if !found.has_classes && found.roads.iter().any(is_unknown) {
        (found.roads.iter_mut()).for_each(|road| road.class = RoadClass::Road);
        let warning = "no class is one of OpenStreetMap's, so all roads are used alike";
        found.warnings.push(warning.into());
    }
    let why = " under an earlier road's id; a road's rows must stand together";
    found.warn("started", reused, "new road", why);
    Ok(found)
}

/// Each row gives the place of its start node, and a straight road to its end node.
fn edge_list<'a>(
    rows: impl Iterator<Item = Result<(Row<'a>, DVec3), FormatError>>,
    start: usize,
    end: usize,
) -> Result<RoadSet, FormatError> {
    let mut numbers: HashMap<String, usize> = HashMap::default();
    let mut places: Vec<Option<DVec2>> = Vec::new();
    let (mut links, mut seen) = (Vec::new(), HashSet::default());
    for row in rows {
        let (row, point) = row?;
        let [from, to] = [start, end].map(|column| {
            let id = row.cell(column);
            let id = id.strip_suffix(".0").unwrap_or(id).to_owned();
            let next = numbers.len();
            *numbers.entry(id).or_insert(next)
        });
        places.resize(numbers.len(), None);
        places[from].get_or_insert(point.truncate());
        if from != to && seen.insert([from.min(to), from.max(to)]) {
            links.push([from, to]);
        }
    }
    let road = |&[from, to]: &[usize; 2]| {
        let ends = [places[from]?, places[to]?];
        Some(Road::from_points(ends, RoadClass::Road))
    };
    let mut found = RoadSet {
        roads: links.iter().filter_map(road).collect(),
        ..RoadSet::default()
    };
    let why = " to a node whose place is not given";
    found.warn("skipped", links.len() - found.roads.len(), "edge", why);
    Ok(found)
}
