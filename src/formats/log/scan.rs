//! Finding geometry wherever it stands in a line: as WKT, as GeoJSON, or as a list of coordinates.

use super::marks::{CircularArc, Mark};
use super::prefix::{name_in, without_prefix};
use crate::formats::feature::{Geometry, Numbers};
use crate::formats::limits::Budget;
use crate::formats::strands::{merged, strands};
use crate::formats::text::bracketed_length;
use crate::formats::wkt::{self, parse_geometry, starts_geometry};
use crate::formats::{FormatError, geojson, lists};

/// The layer of geometry in a sentence that has no heading.
const MENTIONED: &str = "mentioned";

/// Brackets within brackets are read again, but no line more often than this.
const MAX_READINGS: usize = 8;

/// What a bare list of coordinates is taken for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Joining {
    #[default]
    Rings,
    Lines,
    Points,
}

impl Joining {
    /// `rings`, which were read from bare lists, as what they are taken for.
    pub fn apply(self, rings: &[Geometry]) -> Geometry {
        let mut geometry = Geometry::default();
        let paths = strands(rings).map(|strand| strand.points);
        match self {
            Self::Rings => geometry = merged(rings.iter()),
            Self::Lines => geometry.lines = paths.map(<[_]>::to_vec).collect(),
            Self::Points => geometry.points = paths.flatten().copied().collect(),
        }
        geometry
    }
}

pub(super) struct Found<'a> {
    pub layer: &'a str,
    pub geometry: Geometry,
    pub mark: Mark,
}

#[derive(Default)]
pub(super) struct Scanned<'a> {
    pub found: Vec<Found<'a>>,
    /// Whether the line says more than names and geometry.
    pub is_sentence: bool,
    /// Whether a logger's time or level comes before a name.
    pub has_prefix: bool,
    /// Why something that was plainly meant as geometry is none.
    pub error: Option<FormatError>,
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// The text before a final `:` or `=`.
fn naming(before: &str) -> Option<&str> {
    before
        .trim_end_matches([' ', '\t', '"', '\'', '<'])
        .strip_suffix([':', '='])
}

/// `before` without the name of a type or a function that brackets follow, as in `geo::Point {`.
fn without_constructor(before: &str) -> &str {
    let mut rest = before.trim_end();
    loop {
        rest = rest.trim_end_matches(|letter| is_in_word(letter) || ".!".contains(letter));
        match rest.strip_suffix("::") {
            Some(shorter) => rest = shorter,
            None => return rest,
        }
    }
}

type Reading = Result<(Geometry, Mark), FormatError>;

/// The length and the meaning of the WKT, circle or arc that `text` begins with, if any.
fn keyword_geometry(text: &str, word: &str) -> Option<(usize, Reading)> {
    let is_round = matches!(word, "CIRCLE" | "ARC" | "CIRCULARSTRING")
        && text[word.len()..].trim_start().starts_with('(');
    if !is_round && !starts_geometry(text) {
        return None;
    }
    let length = wkt::length(text);
    let mut mark = Mark::default();
    let geometry = match is_round {
        true => CircularArc::read(word, &text[word.len()..length])
            .map(|arcs| mark.arcs = arcs)
            .map(|()| Geometry::default()),
        false => parse_geometry(&text[..length], Numbers::Any, &mut Budget::default()),
    };
    // Prose and code use these words too, though not in capitals.
    let is_meant = geometry.is_ok() || !word.contains(char::is_lowercase) && length > word.len();
    is_meant.then(|| (length, geometry.map(|geometry| (geometry, mark))))
}

/// What stands within a pair of brackets, which come after `before`.
fn bracketed_geometry(before: &str, text: &str, joining: Joining) -> Result<Geometry, FormatError> {
    if text.starts_with('{') && text.contains("\"coordinates\"") {
        let features: Result<Vec<_>, _> = geojson::read(text)?.features.into_iter().collect();
        return Ok(merged(features?.iter().map(|feature| &feature.geometry)));
    }
    let geometry = lists::read(text)?;
    let rings = std::slice::from_ref(&geometry);
    let are_lines =
        before.ends_with("LineString") || strands(rings).all(|strand| strand.points.len() == 2);
    Ok(match joining {
        _ if geometry.polygons.is_empty() => geometry,
        Joining::Rings if are_lines => Joining::Lines.apply(rings),
        joining => joining.apply(rings),
    })
}

pub(super) fn scan(line: &str, joining: Joining) -> Scanned<'_> {
    let mut scanned = Scanned::default();
    let mut allowance = MAX_READINGS * line.len();
    // The text from `since` to `at` has held no geometry.
    let mut since = 0;
    let mut at = 0;
    while let Some(first) = line[at..].chars().next() {
        let (before, rest) = (&line[since..at], &line[at..]);
        let word = rest
            .split(|letter| !is_in_word(letter))
            .next()
            .unwrap_or_default();
        let mut attempt = None;
        if allowance == 0 {
            break;
        } else if first.is_ascii_alphabetic() {
            attempt =
                keyword_geometry(rest, word).map(|(length, reading)| (before, length, reading));
        } else if "([{".contains(first) {
            let length = bracketed_length(rest);
            allowance = allowance.saturating_sub(length.unwrap_or(rest.len()));
            attempt = length.and_then(|length| list_at(before, rest, length, joining));
        }
        at += word.len().max(first.len_utf8());
        let Some((before, length, reading)) = attempt else {
            continue;
        };
        let marked = reading.and_then(|(geometry, mut mark)| {
            let after = mark.take_words(&rest[length..])?;
            Ok((geometry, mark, after))
        });
        match marked {
            Ok((geometry, mark, after)) => {
                let layer = scanned.layer_after(before);
                scanned.found.push(Found {
                    layer,
                    geometry,
                    mark,
                });
                at = line.len() - after.len();
                since = at;
            }
            Err(error) => {
                allowance = allowance.saturating_sub(length);
                scanned.error.get_or_insert(error);
            }
        }
    }
    scanned.is_sentence |= line[since..].contains(is_in_word);
    scanned
}

/// The text before it, the length and the meaning of the list that `rest` begins with, if it is geometry.
fn list_at<'a>(
    before: &'a str,
    rest: &str,
    length: usize,
    joining: Joining,
) -> Option<(&'a str, usize, Reading)> {
    let (text, after) = rest.split_at(length);
    let lead = Some(without_constructor(before)).filter(|lead| naming(lead).is_some());
    // Any sentence may hold two numbers in brackets, so a point counts only as all that a name is given.
    let is_alone = lead.is_some()
        && Mark::default()
            .take_words(after)
            .is_ok_and(|end| !end.contains(is_in_word));
    let reading = match bracketed_geometry(before, text, joining) {
        Ok(geometry) if geometry.points.len() == 1 && !is_alone => return None,
        Ok(geometry) => Ok(geometry),
        Err(_) if is_alone && text[1..length - 1].trim().is_empty() => Ok(Geometry::default()),
        Err(error) if is_alone && text[1..].trim_start().starts_with(['(', '[', '{']) => Err(error),
        Err(_) => return None,
    };
    Some((
        lead.unwrap_or(before),
        length,
        reading.map(|geometry| (geometry, Mark::default())),
    ))
}

impl<'a> Scanned<'a> {
    /// The layer of a geometry, by the text between it and the last.
    fn layer_after(&mut self, before: &'a str) -> &'a str {
        let last = self.found.last().map(|found| found.layer);
        if let Some(naming) = naming(before) {
            let (name, has_prefix) = name_in(naming);
            self.has_prefix |= has_prefix;
            // What comes before the name may be an exception's text.
            self.is_sentence |= !has_prefix
                && name.len() < naming.trim_matches([' ', ',', ';']).len()
                && !naming.contains(" = ");
            return name;
        }
        let sentence = without_prefix(before);
        if !sentence.contains(is_in_word) {
            return last.unwrap_or("");
        }
        self.is_sentence = true;
        let heading = sentence
            .split_once(": ")
            .map(|(heading, _)| name_in(heading).0);
        last.or(heading).unwrap_or(MENTIONED)
    }
}
