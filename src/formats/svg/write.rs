//! Plain drawings in the geometry's own units, moved so that the page starts at the origin.

use std::fmt::Write;

use glam::DVec2;

use super::embed_shapes;
use crate::formats::escape_xml;
use crate::formats::text::Number;
use crate::geometry::{Bounds, Shape};

/// The longer side of the page as a browser shows it.
const PAGE_PIXELS: f64 = 1000.0;

const MARGIN_SHARE: f64 = 0.03;

/// How a path is painted, in CSS colours. `none` leaves the fill out.
#[derive(Clone, Copy)]
pub(crate) struct SvgStyle {
    pub fill: &'static str,
    pub stroke: &'static str,
    pub pixels: f64,
}

impl SvgStyle {
    /// The shape that a result was made from.
    pub const INPUT: Self = Self {
        fill: "#eeeeea",
        stroke: "#303030",
        pixels: 1.5,
    };
}

struct Figure {
    title: String,
    style: SvgStyle,
    paths: Vec<Vec<DVec2>>,
    closed: bool,
}

/// A drawing, painted in the order that it is added to.
#[derive(Default)]
pub(crate) struct SvgWriter(Vec<Figure>);

impl SvgWriter {
    /// `title` is what a browser shows on hover.
    pub fn shape(&mut self, title: String, shape: &Shape, style: SvgStyle) {
        let paths = shape.rings().map(|ring| ring.points().collect()).collect();
        self.0.push(Figure {
            title,
            style,
            paths,
            closed: true,
        });
    }

    pub fn lines(&mut self, title: String, paths: Vec<Vec<DVec2>>, style: SvgStyle) {
        self.0.push(Figure {
            title,
            style,
            paths,
            closed: false,
        });
    }

    /// The document, which opens again as `carried`.
    pub fn finish(self, carried: &[&Shape]) -> String {
        let points = self
            .0
            .iter()
            .flat_map(|figure| figure.paths.iter().flatten().copied());
        let unit = Bounds {
            min: DVec2::ZERO,
            max: DVec2::ONE,
        };
        let bounds = Bounds::around(points)
            .filter(|b| b.diagonal() > 0.0)
            .unwrap_or(unit);
        let page = bounds.grown(MARGIN_SHARE * bounds.diagonal());
        let pixel = page.size().max_element() / PAGE_PIXELS;
        let shown = (page.size() / pixel).round();
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" viewBox=\"0 0 {} {}\" \
             fill-rule=\"evenodd\" stroke-linejoin=\"round\" stroke-linecap=\"round\">\n",
            shown.x,
            shown.y,
            Number(page.size().x),
            Number(page.size().y)
        );
        for Figure {
            title,
            style,
            paths,
            closed,
        } in self.0.iter().filter(|f| !f.paths.is_empty())
        {
            let width = (style.pixels * pixel) as f32;
            svg += &format!(
                r#"<path fill="{}" stroke="{}" stroke-width="{width}" d=""#,
                style.fill, style.stroke
            );
            for path in paths {
                for (index, point) in path.iter().enumerate() {
                    let (x, y) = (Number(point.x - page.min.x), Number(page.max.y - point.y));
                    // Writing to a string cannot fail.
                    let _ = write!(svg, "{}{x} {y}", if index == 0 { 'M' } else { 'L' });
                }
                svg.extend(closed.then_some('Z'));
            }
            svg += &format!("\"><title>{}</title></path>\n", escape_xml(title));
        }
        // A city's drawing is large, and embedding copies it.
        drop(self);
        embed_shapes(&(svg + "</svg>\n"), carried)
    }
}
