//! Coordinates as programs hold and print them, in any language: numbers within brackets.
//!
//! [`nested`] finds the brackets and numbers. Here they get their meaning: two or three numbers
//! are a point, a list of points is a ring, and rings in one list are outlines and holes. Whatever
//! could be read in two ways is refused.

mod nested;

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;

use super::error::quoted;
use super::feature::{Geometry, Path};
use super::rings::polygons_of_loose;
use super::{FormatError, Place};
use nested::{Item, List, Value};

const MAX_FIELDS: usize = 20;

type Fields<'a> = BTreeSet<&'a str>;

/// Whether most of the digits of `text` stand within brackets, as they do not in a table.
pub(super) fn is_bracketed(text: &str) -> bool {
    let mut depth = 0_usize;
    let mut balance = 0_isize;
    for byte in text.bytes() {
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            b'0'..=b'9' => balance += if depth > 0 { 1 } else { -1 },
            _ => {}
        }
    }
    balance > 0
}

/// Whether `line` is code such as `Point(1, 2)` or `Polygon([…])`, which begins as WKT does.
pub(super) fn is_constructor(line: &str) -> bool {
    let Some((name, arguments)) = line.split_once('(') else {
        return false;
    };
    let first = arguments.trim_start_matches(['(', ' ']);
    let after = first.trim_start_matches(|c: char| c.is_ascii_digit() || "+-.".contains(c));
    matches!(
        name,
        "Point" | "Polygon" | "LineString" | "LinearRing" | "MultiPolygon"
    ) && (first.starts_with(['[', 'x']) || after.starts_with(','))
}

pub(crate) fn read(text: &str) -> Result<Geometry, FormatError> {
    Ok(read_with_fields(text)?.0)
}

/// Also gives the names of the points' other fields that hold numbers, unless all of those are 0.
pub(super) fn read_with_fields(text: &str) -> Result<(Geometry, Vec<String>), FormatError> {
    let mut geometry = Geometry::default();
    let mut fields = Fields::new();
    match meaning(&nested::parse(text)?, &mut fields)? {
        Meaning::Nothing => return Err(FormatError::new("expected coordinates, found none")),
        Meaning::Point(point, _) => geometry.points.push(point),
        Meaning::Ring(ring) => geometry.polygons = polygons_of_loose(vec![ring]),
        Meaning::Polygons(polygons) => geometry.polygons = polygons,
    }
    Ok((
        geometry,
        fields
            .into_iter()
            .take(MAX_FIELDS)
            .map(String::from)
            .collect(),
    ))
}

/// `geometry` as JSON, which is also Python and JavaScript: one list of points if it is a single
/// ring or line, and else nested as GeoJSON's coordinates are. Rings do not repeat their start.
#[cfg(feature = "app")]
pub(crate) fn write(geometry: &Geometry) -> String {
    fn list(items: impl Iterator<Item = String>) -> String {
        format!("[{}]", items.collect::<Vec<_>>().join(", "))
    }
    let has_heights = (geometry.positions().chain(geometry.points.clone())).any(|at| at.z != 0.0);
    let numbers = |at: &DVec3| {
        let axes = at.to_array().into_iter().take(2 + usize::from(has_heights));
        list(axes.map(super::number_text))
    };
    let path = |path: &[DVec3]| list(path.iter().map(numbers));
    let ring = |ring: &Path| match &ring[..] {
        [first, .., last] if first == last => path(&ring[..ring.len() - 1]),
        open => path(open),
    };
    let is_several = geometry.polygons.len() > 1;
    let polygons = geometry.polygons.iter().map(|rings| match &rings[..] {
        [only] if !is_several => ring(only),
        _ => list(rings.iter().map(ring)),
    });
    let points = Some(&geometry.points).filter(|points| !points.is_empty());
    let paths = geometry.lines.iter().chain(points).map(|line| path(line));
    let mut parts: Vec<String> = polygons.chain(paths).collect();
    match parts.len() {
        1 => parts.remove(0),
        _ => list(parts.into_iter()),
    }
}

enum Meaning {
    Nothing,
    /// With the count of its numbers.
    Point(DVec3, usize),
    Ring(Path),
    Polygons(Vec<Vec<Path>>),
}

fn refusal(list: &List, message: impl Into<String>) -> FormatError {
    FormatError::new(message).at(Place::Line(list.line))
}

/// A number, also within a wrapper such as `np.float64(1.5)`.
fn number(item: &Item) -> Option<f64> {
    match &item.value {
        Value::Number(number) => Some(*number),
        Value::List(list) if !list.name.is_empty() && list.items.len() == 1 => {
            number(&list.items[0])
        }
        _ => None,
    }
}

/// Whether `item` holds a number other than 0.
fn has_size(item: &Item) -> bool {
    match &item.value {
        Value::Number(number) => *number != 0.0,
        Value::Word(_) => false,
        Value::List(list) => list.items.iter().any(has_size),
    }
}

/// A debugger prints a pair's members under the names that C++ and Rust give them.
fn axis_of(key: &str) -> &str {
    match key {
        "first" | "__0" => "x",
        "second" | "__1" => "y",
        "__2" => "z",
        other => other,
    }
}

fn meaning<'a>(list: &List<'a>, fields: &mut Fields<'a>) -> Result<Meaning, FormatError> {
    let keyed = |axis: &str| {
        (list.items.iter())
            .filter(|item| axis_of(item.key).eq_ignore_ascii_case(axis))
            .collect::<Vec<_>>()
    };
    if let ([x], [y]) = (&keyed("x")[..], &keyed("y")[..]) {
        let (Some(x), Some(y)) = (number(x), number(y)) else {
            return Err(refusal(list, "expected one number for `x` and one for `y`"));
        };
        let z = keyed("z").first().copied().and_then(number);
        let is_axis = |key| {
            ["x", "y", "z"]
                .iter()
                .any(|axis| axis_of(key).eq_ignore_ascii_case(axis))
        };
        let others = list
            .items
            .iter()
            .filter(|item| !is_axis(item.key) && !item.key.is_empty() && has_size(item));
        fields.extend(others.map(|item| item.key));
        return Ok(Meaning::Point(DVec3::new(x, y, z.unwrap_or(0.0)), 2));
    }
    match list.items.iter().any(|item| number(item).is_some()) {
        true => meaning_of_numbers(list),
        false => meaning_of_lists(list, fields),
    }
}

/// A point, or a ring written in rows, as in MATLAB's `[0 0; 4 0; 0 3]`.
fn meaning_of_numbers(list: &List) -> Result<Meaning, FormatError> {
    let plain = |item: &Item| match (number(item), &item.value) {
        (Some(number), _) if item.key.is_empty() => Ok(number),
        (Some(_), _) => Err(format!(
            "expected `x` and `y` once in each point, found {}",
            quoted(item.key)
        )),
        (_, Value::Word(word)) => Err(format!("expected a number, found {}", quoted(word))),
        _ => {
            Err("expected points, found both numbers and lists within one pair of brackets".into())
        }
    };
    let numbers: Result<Vec<f64>, String> = list.items.iter().map(plain).collect();
    let numbers = numbers.map_err(|message| refusal(list, message))?;
    let point = |row: &[f64]| DVec3::new(row[0], row[1], row.get(2).copied().unwrap_or(0.0));
    if matches!(numbers.len(), 2 | 3) {
        return Ok(Meaning::Point(point(&numbers), numbers.len()));
    }
    let rows = list.items.chunk_by(|_, next| !next.starts_row);
    let widths: Vec<usize> = rows.map(<[Item]>::len).collect();
    match widths[..] {
        [width @ (2 | 3), _, _, ..] if widths.iter().all(|&other| other == width) => {
            Ok(Meaning::Ring(numbers.chunks(width).map(point).collect()))
        }
        _ => Err(refusal(
            list,
            format!(
                "a list of {} numbers is ambiguous; put each point in brackets of its own, as in [[x, y], …]",
                numbers.len()
            ),
        )),
    }
}

/// The points of a run, as one ring for each variable that they are added to.
fn by_owner(list: &List, run: Vec<(&str, DVec3)>) -> Result<Vec<Path>, FormatError> {
    let mut places = BTreeMap::new();
    let mut rings: Vec<Path> = Vec::new();
    for &(owner, point) in &run {
        let place = *places.entry(owner).or_insert(rings.len());
        rings.resize(rings.len().max(place + 1), Path::new());
        rings[place].push(point);
    }
    match places.iter().find(|&(_, &place)| rings[place].len() < 3) {
        // Each point may have a variable of its own.
        Some(_) if rings.len() == 1 || rings.len() == run.len() => {
            Ok(vec![run.into_iter().map(|(_, point)| point).collect()])
        }
        Some((owner, _)) => Err(refusal(
            list,
            format!(
                "points go to several variables, and {} gets too few for a ring; give the points alone",
                quoted(owner)
            ),
        )),
        None => Ok(rings),
    }
}

fn meaning_of_lists<'a>(list: &List<'a>, fields: &mut Fields<'a>) -> Result<Meaning, FormatError> {
    // Points stand in runs, between calls with no numbers such as Processing's `beginContour()`.
    let mut runs = vec![Vec::new()];
    let mut first_point: Option<(&str, usize)> = None;
    let mut rings = Vec::new();
    let mut polygons = Vec::new();
    let mut word = None;
    for item in &list.items {
        let inner = match &item.value {
            Value::List(inner) => inner,
            Value::Word(name) if item.key.is_empty() => {
                word = Some(*name);
                continue;
            }
            _ => continue,
        };
        match meaning(inner, fields)? {
            Meaning::Nothing
                if inner.items.len() < 2 && (inner.items.is_empty() || list.is_whole_text) =>
            {
                runs.push(Vec::new())
            }
            // Two names in brackets are a point whose numbers are not given.
            Meaning::Nothing
                if inner
                    .items
                    .iter()
                    .all(|item| item.key.is_empty() && matches!(item.value, Value::Word(_))) =>
            {
                return Err(refusal(
                    inner,
                    format!("expected a number, found {}", quoted(inner.first_word())),
                ));
            }
            Meaning::Nothing => word = Some(inner.first_word()),
            Meaning::Point(point, width) => {
                let (name, usual) = *first_point.get_or_insert((inner.name, width));
                if name != inner.name {
                    let [one, other] = [name, inner.name].map(|name| quoted(&format!("{name}(…)")));
                    let message =
                        format!("both {one} and {other} could be points; give the points alone");
                    return Err(refusal(inner, message));
                } else if width != usual {
                    let message =
                        format!("expected {usual} numbers in each point, found one with {width}");
                    return Err(refusal(inner, message));
                }
                if let Some(run) = runs.last_mut() {
                    run.push((item.owner, point));
                }
            }
            Meaning::Ring(ring) => rings.push(ring),
            Meaning::Polygons(inner) => polygons.extend(inner),
        }
    }
    let runs: Result<Vec<_>, _> = runs.into_iter().map(|run| by_owner(list, run)).collect();
    let mut runs = runs?.concat();
    let has_lists = !(rings.is_empty() && polygons.is_empty());
    match (first_point, word) {
        (Some(_), _) if has_lists => Err(refusal(
            list,
            "expected points or lists of them, found both side by side",
        )),
        (Some(_), Some(word)) if !list.is_whole_text => Err(refusal(
            list,
            format!("expected a point, found {}", quoted(word)),
        )),
        (Some((_, width)), _) => match &runs[..] {
            [run] if run.len() == 1 => Ok(Meaning::Point(run[0], width)),
            [run] if run.len() == 2 && width == 3 => Err(refusal(
                list,
                "two lists of three numbers could be two points, or the x and the y of three",
            )),
            [_] => Ok(Meaning::Ring(runs.remove(0))),
            _ if runs.iter().all(|run| run.len() < 3) => Err(refusal(
                list,
                "expected points, found empty brackets between them; give the points alone",
            )),
            _ => Ok(Meaning::Polygons(polygons_of_loose(runs))),
        },
        _ if !has_lists => Ok(Meaning::Nothing),
        // A wrapper such as `LineString([…])` adds no level.
        _ if !list.name.is_empty() && rings.len() == 1 && polygons.is_empty() => {
            Ok(Meaning::Ring(rings.remove(0)))
        }
        _ if rings.is_empty() => Ok(Meaning::Polygons(polygons)),
        // Lists beside a ring are its holes, as in `Polygon(shell, [hole, hole])`.
        _ => {
            rings.extend(polygons.into_iter().flatten());
            Ok(Meaning::Polygons(polygons_of_loose(rings)))
        }
    }
}
