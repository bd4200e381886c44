//! usvg draws what it can of damaged geometry and says nothing, so the numbers are checked here.

use std::str::FromStr;

use svgtypes::{
    Length, NumberListParser, PathParser, PathSegment, SimplifyingPathParser, Transform,
};
use usvg::roxmltree::Node;

use super::css::Style;
use crate::formats::error::quoted;
use crate::formats::limits::MAX_VERTICES;

/// Single precision has no whole digits left at this size, and arcs take ever more pieces.
const FARTHEST: f64 = 1e10;

/// The square of a smaller number is lost, and an arc that short has no centre.
const NEAREST: f64 = 1e-100;

/// A flatter arc is scaled up, to reach its end, by more than can be flattened.
const FLATTEST_ARC: f64 = 1e6;

const SHAPES: [&str; 5] = ["rect", "circle", "ellipse", "line", "use"];
const LENGTHS: [&str; 9] = ["x", "y", "width", "height", "cx", "cy", "r", "rx", "ry"];

/// The corners and curves in an element's own attributes, or what is wrong with one of them.
pub(super) fn segments(element: Node) -> Result<usize, String> {
    let (tag, mut count) = (element.tag_name().name(), 0);
    for attribute in element.attributes().filter(|a| a.namespace().is_none()) {
        let (name, value) = (attribute.name(), attribute.value().trim());
        let read = match name {
            _ if matches!(value, "" | "none" | "auto" | "inherit") => Ok(0),
            "d" if tag == "path" => path(value),
            "points" => numbers(value).and_then(|count| match count % 2 {
                0 => Ok(count / 2),
                _ => Err("the last point has no y".into()),
            }),
            "style" => match Style::new(value).unapplied {
                Some(declaration) => Err(format!("{declaration} cannot be applied")),
                None => Ok(0),
            },
            "transform" => Transform::from_str(value)
                .map(|_| 0)
                .map_err(|e| e.to_string()),
            _ if SHAPES.contains(&tag) && LENGTHS.contains(&name) => Length::from_str(value)
                .map_err(|error| error.to_string())
                .and_then(|length| in_range(&[length.number]).map(|()| 1)),
            _ => Ok(0),
        };
        let invalid = |cause| {
            let found = quoted(value);
            format!("expected valid `{name}` in <{tag}>, found {found}: {cause}")
        };
        count += read.map_err(invalid)?;
    }
    Ok(count)
}

fn in_range(numbers: &[f64]) -> Result<(), String> {
    numbers.iter().try_for_each(|number| match number.abs() {
        0.0 | NEAREST..=FARTHEST => Ok(()),
        ..NEAREST => Err(format!("{number:e} is too near 0 to work with")),
        _ => Err(format!("{number:e} is beyond the limit of ±{FARTHEST:e}")),
    })
}

fn numbers(list: &str) -> Result<usize, String> {
    NumberListParser::from(list).try_fold(0, |count, number| {
        in_range(&[number.map_err(|error| error.to_string())?]).map(|()| count + 1)
    })
}

fn path(data: &str) -> Result<usize, String> {
    let (mut count, mut has_arcs) = (0, false);
    for segment in PathParser::from(data).take(MAX_VERTICES + 1) {
        count += 1;
        match segment.map_err(|error| error.to_string())? {
            PathSegment::MoveTo { x, y, .. }
            | PathSegment::LineTo { x, y, .. }
            | PathSegment::SmoothQuadratic { x, y, .. } => in_range(&[x, y])?,
            PathSegment::HorizontalLineTo { x: to, .. }
            | PathSegment::VerticalLineTo { y: to, .. } => in_range(&[to])?,
            PathSegment::Quadratic { x1, y1, x, y, .. } => in_range(&[x1, y1, x, y])?,
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => in_range(&[x2, y2, x, y])?,
            PathSegment::CurveTo {
                x1,
                y1,
                x2,
                y2,
                x,
                y,
                ..
            } => in_range(&[x1, y1, x2, y2, x, y])?,
            PathSegment::EllipticalArc {
                rx,
                ry,
                x_axis_rotation,
                x,
                y,
                ..
            } => {
                has_arcs = true;
                in_range(&[rx, ry, x_axis_rotation, x, y])?;
                let (least, most) = (rx.abs().min(ry.abs()), rx.abs().max(ry.abs()));
                if least > 0.0 && most > FLATTEST_ARC * least {
                    return Err(format!(
                        "the radii of an arc differ more than {FLATTEST_ARC} times"
                    ));
                }
            }
            PathSegment::ClosePath { .. } => {}
        }
    }
    // A large arc becomes many curves.
    if has_arcs && count <= MAX_VERTICES {
        count = (SimplifyingPathParser::from(data).take(MAX_VERTICES + 1)).count();
    }
    Ok(count)
}
