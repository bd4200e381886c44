//! What OpenStreetMap's tags say of a building's height and roof.

use super::Properties;
use super::error::quoted;
use super::tags::Tags;

/// The height of a storey in metres, as OpenStreetMap's renderers take it.
pub(crate) const STOREY: f64 = 3.0;

const FOOT: f64 = 0.3048;

/// Lengths are in metres.
#[derive(Debug)]
pub(crate) struct RoofTags<Shape> {
    /// From the ground to the top of the roof.
    pub height: Option<f64>,
    /// The height of the storeys under the roof.
    pub walls: Option<f64>,
    pub roof_height: Option<f64>,
    pub pitch: Option<f64>,
    pub shape: Option<Shape>,
}

impl<Shape> RoofTags<Shape> {
    /// A tag that cannot be used is left out, and named in `warnings`.
    pub fn of(
        properties: &Properties,
        shape_named: fn(&str) -> Option<Shape>,
        warnings: &mut Vec<String>,
    ) -> Self {
        let tags = Tags::of(properties);
        let mut reader = Reader { tags, warnings };
        let height = |text: &str| metres(text).filter(|&height| height > 0.0);
        let pitch = |text: &str| number(text.trim_end_matches('°')).filter(|&pitch| pitch <= 89.9);
        let walls = |text: &str| Some(number(text)? * STOREY);
        Self {
            height: reader.read("height", "a length above 0", height),
            walls: reader.read("building:levels", "a number, 0 or more", walls),
            roof_height: reader.read("roof:height", "a length", metres),
            pitch: reader.read("roof:angle", "0 to 89.9 degrees", pitch),
            shape: reader.read("roof:shape", "one of those in `roof --help`", shape_named),
        }
    }
}

struct Reader<'a> {
    tags: Tags<'a>,
    warnings: &'a mut Vec<String>,
}

impl Reader<'_> {
    fn read<T>(&mut self, key: &str, expected: &str, parse: fn(&str) -> Option<T>) -> Option<T> {
        let text = self.tags.get(key)?;
        let value = parse(text.trim());
        if value.is_none() {
            let found = quoted(&text);
            let warning = format!("{key} is {found}, and is left out; expected {expected}");
            self.warnings.push(warning);
        }
        value
    }
}

/// A finite number, 0 or more. Mappers often write a decimal comma.
fn number(text: &str) -> Option<f64> {
    let number: f64 = text.trim().replace(',', ".").parse().ok()?;
    (0.0..f64::INFINITY).contains(&number).then_some(number)
}

/// Reads `12`, `12 m`, `40 ft`, `40'` or `7'4"`.
pub(super) fn metres(text: &str) -> Option<f64> {
    let Some((feet, rest)) = text.split_once('\'').or_else(|| text.split_once("ft")) else {
        return number(text.strip_suffix('m').unwrap_or(text));
    };
    let inches = match rest {
        "" => 0.0,
        _ => number(rest.strip_suffix('"')?)?,
    };
    Some((number(feet)? + inches / 12.0) * FOOT)
}
