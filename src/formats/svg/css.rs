//! CSS writes a transform with units, which usvg passes over in silence. So each is written again
//! as SVG's attribute would have it.

use crate::formats::error::quoted;
use crate::formats::words;

/// Properties that move an element in ways that are not followed.
const UNFOLLOWED: [&str; 4] = ["translate", "rotate", "scale", "transform-box"];

/// Each unit of length in pixels, and of angle in degrees. Longer names come first.
const UNITS: [(&str, f64); 11] = [
    ("turn", 360.0),
    ("grad", 0.9),
    ("rad", 180.0 / std::f64::consts::PI),
    ("deg", 1.0),
    ("px", 1.0),
    ("mm", 96.0 / 25.4),
    ("cm", 96.0 / 2.54),
    ("in", 96.0),
    ("pt", 96.0 / 72.0),
    ("pc", 16.0),
    ("", 1.0),
];

/// A style sheet or a `style` attribute, with its transforms as usvg reads them.
pub(super) struct Style {
    pub text: String,
    /// The first declaration that moves an element and cannot be applied, in quotes.
    pub unapplied: Option<String>,
}

pub(super) fn uncommented(css: &str) -> String {
    (format!("*/{css}").split("/*"))
        .filter_map(|part| Some(part.split_once("*/")?.1))
        .collect()
}

impl Style {
    pub fn new(css: &str) -> Self {
        let (mut text, mut unapplied) = (String::new(), None);
        for piece in uncommented(css).split_inclusive([';', '{', '}']) {
            let declaration = piece.trim_end_matches([';', '}']);
            let (name, value) = declaration.split_once(':').unwrap_or_default();
            let (name, value) = (name.trim().to_lowercase(), value.trim().to_lowercase());
            let (value, priority) = value.split_at(value.find('!').unwrap_or(value.len()));
            let moves = name == "transform" || UNFOLLOWED.contains(&&*name);
            let is_idle = name != "transform" && matches!(value.trim(), "none" | "view-box");
            if !moves || is_idle || piece.ends_with('{') {
                text += piece;
                continue;
            }
            match plain_transform(value).filter(|_| name == "transform") {
                Some(plain) => text += &format!("transform:{plain}{priority}"),
                None => unapplied = unapplied.or_else(|| Some(quoted(declaration.trim()))),
            }
            text += &piece[declaration.len()..];
        }
        Self { text, unapplied }
    }
}

fn plain_transform(value: &str) -> Option<String> {
    if value.trim() == "none" {
        return Some("scale(1)".into());
    }
    let step = |call: &str| {
        let (name, arguments) = call.strip_suffix(')')?.split_once('(')?;
        let numbers = words(arguments, ", \n\t").map(number);
        let numbers: Vec<f64> = numbers.collect::<Option<_>>()?;
        let slope = |degrees: f64| libm::tan(degrees.to_radians());
        Some(match (name.trim(), &numbers[..]) {
            ("matrix", [a, b, c, d, e, f]) => format!("matrix({a} {b} {c} {d} {e} {f})"),
            ("translate" | "translatex", [x]) => format!("translate({x})"),
            ("translatey", [y]) => format!("translate(0 {y})"),
            ("translate", [x, y]) | ("translate3d", [x, y, _]) => format!("translate({x} {y})"),
            ("translatez", [_]) => "scale(1)".into(),
            ("scale", [both]) => format!("scale({both})"),
            ("scalex", [x]) => format!("scale({x} 1)"),
            ("scaley", [y]) => format!("scale(1 {y})"),
            ("scale", [x, y]) | ("scale3d", [x, y, _]) => format!("scale({x} {y})"),
            ("rotate" | "rotatez", [angle]) => format!("rotate({angle})"),
            ("skew" | "skewx", [x]) => format!("skewX({x})"),
            ("skewy", [y]) => format!("skewY({y})"),
            ("skew", &[x, y]) => format!("matrix(1 {} {} 1 0 0)", slope(y), slope(x)),
            _ => return None,
        })
    };
    value.trim().split_inclusive(')').map(step).collect()
}

fn number(word: &str) -> Option<f64> {
    let in_unit =
        |&(unit, size): &(&str, f64)| Some(word.strip_suffix(unit)?.parse::<f64>().ok()? * size);
    UNITS.iter().find_map(in_unit).filter(|it| it.is_finite())
}
