//! The well-known text of a coordinate system, in ESRI's dialect and OGC's two.
//!
//! `proj4wkt` translates the projection. The datum and the unit are found here, as is the level
//! part of a compound system.

use super::datum::{Datum, WORLD};
use super::grid::Definition;
use super::tables::{datum_named, name_key};
use crate::formats::error::quoted;

/// The translator recurses, and no real definition comes near this many brackets.
const MAX_NODES: usize = 500;

const LIKELY_UNITS: std::ops::RangeInclusive<f64> = 1e-6..=1e6;

const PROJECTED: [&str; 3] = ["PROJCS", "PROJCRS", "PROJECTEDCRS"];
const GEOGRAPHIC: [&str; 6] = [
    "GEOGCS",
    "GEOGCRS",
    "GEODCRS",
    "GEOGRAPHICCRS",
    "BASEGEOGCRS",
    "BASEGEODCRS",
];
const VERTICAL: [&str; 4] = ["VERTCS", "VERT_CS", "VERTCRS", "VERTICALCRS"];
const UNITS: [&str; 3] = ["UNIT", "LENGTHUNIT", "ANGLEUNIT"];

/// Older programs write Web Mercator as plain Mercator, and only its name tells that it is on a sphere.
const WEB_MERCATOR_NAMES: [&str; 4] = [
    "pseudomercator",
    "popularvisualisation",
    "googlemaps",
    "googlemercator",
];
const WEB_MERCATOR: &str = "+proj=merc +a=6378137 +b=6378137 +units=m";

/// `KEYWORD[...]`
#[derive(Clone, Copy)]
struct Node<'a> {
    text: &'a str,
    keyword: &'a str,
    /// How many others it is within.
    depth: usize,
}

impl<'a> Node<'a> {
    fn is(&self, keywords: &[&str]) -> bool {
        (keywords.iter()).any(|keyword| self.keyword.eq_ignore_ascii_case(keyword))
    }

    fn name(&self) -> &'a str {
        self.text.split('"').nth(1).unwrap_or_default()
    }

    /// One of the numbers that follow its name.
    fn number(&self, index: usize) -> Option<f64> {
        let mut cells = self.text.split('"').nth(2)?.split([',', ']', ')']);
        cells.nth(index + 1)?.trim().parse().ok()
    }

    /// What stands between its brackets.
    fn inside(&self) -> &'a str {
        let rest = self.text[self.keyword.len()..].trim_start();
        &rest[1..rest.len() - 1]
    }
}

/// Every node in the order that they open. `None` if the brackets do not match.
fn nodes(text: &str) -> Option<Vec<Node<'_>>> {
    let (mut nodes, mut open, mut in_quotes) = (Vec::new(), Vec::new(), false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'"' => in_quotes = !in_quotes,
            b'[' | b'(' if !in_quotes && nodes.len() < MAX_NODES => {
                let before = text[..at].trim_end();
                let start = (before.trim_end_matches(|c: char| c.is_ascii_alphanumeric())).len();
                nodes.push(Node {
                    text,
                    keyword: &before[start..],
                    depth: open.len(),
                });
                open.push((nodes.len() - 1, start));
            }
            b']' | b')' if !in_quotes => {
                let (index, start) = open.pop()?;
                nodes[index].text = &text[start..=at];
            }
            _ => {}
        }
    }
    (open.is_empty() && nodes.len() < MAX_NODES).then_some(nodes)
}

fn first<'a>(nodes: &[Node<'a>], keywords: &[&str]) -> Option<Node<'a>> {
    nodes.iter().copied().find(|node| node.is(keywords))
}

/// `None` if `text` defines neither a projected nor a geographic system with a usable unit.
pub(super) fn read(text: &str) -> Option<Definition> {
    let all = nodes(text)?;
    let system = first(&all, &PROJECTED).or_else(|| first(&all, &GEOGRAPHIC))?;
    let parts = nodes(system.text)?;
    // The second dialect may give the unit with each axis.
    let axes = parts.iter().position(|node| node.is(&["CS"]));
    let own_unit = |node: &Node| node.depth == 1 && node.is(&UNITS);
    let unit = (parts.iter().copied().find(own_unit)).or_else(|| first(&parts[axes?..], &UNITS));
    let unit = unit?.number(0).filter(|size| LIKELY_UNITS.contains(size))?;

    let name = name_key(system.name());
    let mut proj = proj4wkt::wkt_to_projstring(system.text).unwrap_or_default();
    let mut datum = datum(&parts);
    if system.is(&PROJECTED) && WEB_MERCATOR_NAMES.iter().any(|own| name.contains(own)) {
        (proj, datum) = (WEB_MERCATOR.into(), Datum::Wgs84);
    } else if system.is(&GEOGRAPHIC) && proj.is_empty() {
        proj = "+proj=longlat".into();
    }
    // Miller's projection is of the sphere that has the ellipsoid's area, which the translator leaves out.
    proj = proj.replace("+proj=mill ", "+proj=mill +R_A ");
    let vertical =
        first(&all, &VERTICAL).and_then(|system| first(&nodes(system.text)?, &UNITS)?.number(0));
    Some(Definition {
        title: quoted(system.name()),
        proj,
        unit,
        height_unit: vertical.filter(|size| LIKELY_UNITS.contains(size)),
        datum,
    })
}

/// A shift that the text states comes before that of the tables.
fn datum(parts: &[Node]) -> Datum {
    let Some(radii @ [major, minor]) = radii(parts) else {
        return Datum::Unknown;
    };
    let stated = first(parts, &["TOWGS84"]).and_then(|shift| {
        let numbers = shift.inside().replace(char::is_whitespace, "");
        let is_zero = numbers.split(',').all(|number| number.parse() == Ok(0.0));
        match Datum::without_shift(radii) {
            Datum::Wgs84 if is_zero || major == minor => Some(Datum::Wgs84),
            _ => Datum::shifted(radii, vec![(WORLD, &numbers)]),
        }
    });
    let named = |keywords: &[&str]| datum_named(first(parts, keywords)?.name(), major);
    (stated.or_else(|| named(&["DATUM", "ENSEMBLE", "GEODETICDATUM"])))
        .or_else(|| named(&GEOGRAPHIC))
        .unwrap_or(Datum::without_shift(radii))
}

/// The ellipsoid's, in metres, at the equator and at the poles.
fn radii(parts: &[Node]) -> Option<[f64; 2]> {
    let ellipsoid = first(parts, &["SPHEROID", "ELLIPSOID"])?;
    let unit = first(&nodes(ellipsoid.text)?, &UNITS);
    let major = ellipsoid.number(0)? * unit.map_or(Some(1.0), |unit| unit.number(0))?;
    match ellipsoid.number(1)? {
        0.0 => Some([major; 2]),
        inverse_flattening => Some([major, major - major / inverse_flattening]),
    }
}
