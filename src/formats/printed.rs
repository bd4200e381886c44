//! Geometry that a program has printed for people: in a table, as pairs on one line, or as WKT among
//! other words. These rules are tried only on text that no format's own reader takes.

use super::error::quoted;
use super::feature::FeatureSet;
use super::format::Format;
use super::polygon_csv::{self, X_NAMES, Y_NAMES};
use super::{FormatError, wkt, wkt_column};

/// Nobody pastes more.
const MAX_BYTES: usize = 16 << 20;

/// What the columns of a matrix or an unnamed table are called, in R and pandas.
const PLACE_HOLDERS: [[&str; 2]; 4] = [["0", "1"], ["v1", "v2"], ["x1", "x2"], ["[,1]", "[,2]"]];

/// The types that R and polars print under a header.
const TYPES: [&str; 6] = ["<dbl>", "<int>", "f64", "f32", "i64", "i32"];

/// A field whose name holds one of these bends an edge.
const CURVE_WORDS: [&str; 9] = [
    "bulge", "radius", "curv", "fillet", "control", "ctrl", "handle", "tangent", "bezier",
];

/// `None` if no rule applies. With `lines`, points make an open line.
pub(super) fn read(
    text: &str,
    format: Format,
    lines: bool,
) -> Option<Result<FeatureSet, FormatError>> {
    if text.len() > MAX_BYTES {
        return None;
    }
    let set = match pairs(text).map(Ok).or_else(|| table(text)) {
        Some(csv) => csv.and_then(|csv| polygon_csv::read(&csv, lines)),
        None if format == Format::GeoJson && text.contains('{')
            || format == Format::Csv && wkt_column::is_present(text) =>
        {
            return None;
        }
        None => wkt::read(&bare_wkt(text)?),
    };
    Some(set.map(|set| FeatureSet {
        is_printed: true,
        ..set
    }))
}

/// Takes note of the `fields` of points that were not 0, and were left out. One that makes a curve
/// spoils the features, as their edges would be wrong.
pub(super) fn note_dropped(set: &mut FeatureSet, fields: Vec<String>) {
    for field in fields {
        if !is_of_curve(&field) {
            set.advice
                .push(format!("the points' field {} is left out", quoted(&field)));
            continue;
        }
        for feature in set.features.iter_mut().flatten() {
            let message = format!(
                "expected straight edges, found {}; give points along the curves",
                quoted(&field)
            );
            feature.fault = Some(FormatError::new(message).into());
        }
    }
}

fn is_of_curve(field: &str) -> bool {
    let field = field.to_lowercase();
    field.starts_with("arc") || CURVE_WORDS.iter().any(|word| field.contains(word))
}

fn is_number(word: &str) -> bool {
    word.parse::<f64>().is_ok()
}

/// As CSV, one line on which a mark parts the points and another their numbers, as in `0,0 4,0 0,3`.
fn pairs(text: &str) -> Option<String> {
    let line = text
        .trim()
        .trim_start_matches("points=")
        .trim_matches(['"', '\'']);
    if line.contains('\n') {
        return None;
    }
    [(";", ","), (";", " "), (",", " "), (" ", ",")]
        .into_iter()
        .find_map(|(outer, inner)| {
            let parts = |text: &'_ str, mark| {
                Vec::from_iter(
                    text.split(mark)
                        .map(str::trim)
                        .filter(|part| !part.is_empty())
                        .map(String::from),
                )
            };
            let points = Vec::from_iter(parts(line, outer).iter().map(|point| parts(point, inner)));
            let header = ["x,y", "x,y,z"].get(points.get(2)?.len().checked_sub(2)?)?;
            let is_point = |point: &Vec<String>| {
                point.len() == points[0].len() && point.iter().all(|it| is_number(it))
            };
            let rows = points.iter().map(|point| format!("\n{}", point.join(",")));
            points
                .iter()
                .all(is_point)
                .then(|| header.to_string() + &String::from_iter(rows))
        })
}

/// As CSV, a table without its title, rules, row of types, row labels and footer.
fn table(text: &str) -> Option<Result<String, FormatError>> {
    let is_border =
        |letter: char| letter.is_whitespace() || letter == '|' || ('─'..='╿').contains(&letter);
    let cells = |line| Vec::from_iter(str::split(line, is_border).filter(|cell| !cell.is_empty()));
    let header_of = |line| {
        let names = Vec::from_iter(cells(line).iter().map(|cell| cell.to_lowercase()));
        let has = |any: &[&str]| names.iter().any(|name| any.contains(&name.as_str()));
        match PLACE_HOLDERS.iter().any(|it| it[..] == names[..]) {
            true => Some((vec!["x".into(), "y".into()], true)),
            false => (has(&X_NAMES) && has(&Y_NAMES)).then_some((names, false)),
        }
    };
    let (above, (names, needs_labels)) = (text.lines().take(5).enumerate())
        .find_map(|(index, line)| Some((index, header_of(line)?)))?;
    // Lines keep their numbers, for messages.
    let mut csv = "\n".repeat(above) + &names.join("\t");
    let mut width = None;
    for line in text.lines().skip(above + 1) {
        let row = cells(line);
        csv += "\n";
        if row.iter().any(|cell| matches!(*cell, "..." | ".." | "…")) || line.contains(" more row")
        {
            return Some(Err(FormatError::new(
                "the table is shortened; print it in full",
            )));
        }
        let is_footer = line.contains(" row") && line.trim_start().starts_with(['(', '[']);
        let is_heading = width.is_none() && row.iter().any(|cell| TYPES.contains(cell));
        if !is_footer && !is_heading && line.contains(char::is_alphanumeric) {
            let labels = row
                .len()
                .checked_sub(names.len())
                .filter(|labels| (usize::from(needs_labels)..=1).contains(labels))?;
            (*width.get_or_insert(row.len()) == row.len()).then_some(())?;
            csv += &row[labels..].join("\t");
        }
    }
    width.map(|_| Ok(csv))
}

/// The WKT in `text`, with nothing between but its line ends.
fn bare_wkt(text: &str) -> Option<String> {
    let mut bare = String::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let word = rest
            .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
            .next()
            .unwrap_or_default();
        let mut length = word.len().max(first.len_utf8());
        // Code calls `Polygon(…)` too, but with commas or brackets between its numbers.
        let is_wkt = first.is_ascii_alphabetic()
            && wkt::starts_geometry(rest)
            && !super::lists::is_constructor(rest);
        if is_wkt {
            length = wkt::length(rest);
            bare.extend([&rest[..length], " "]);
        } else if first == '\n' {
            bare.push(first);
        }
        rest = &rest[length..];
    }
    bare.contains('(').then_some(bare)
}
