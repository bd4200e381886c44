//! Plain drawings in the geometry's own units, on the input's page or on one that starts at the origin.

use std::fmt::Write;

use glam::DVec2;

use super::embed_shapes;
use crate::formats::escape_xml;
use crate::formats::page::Page;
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
pub(crate) struct SvgWriter {
    figures: Vec<Figure>,
    paper: Option<Page>,
}

impl SvgWriter {
    /// A drawing whose shapes go where they were on `paper`, if that is given.
    pub fn on(paper: Option<Page>) -> Self {
        Self {
            paper,
            ..Self::default()
        }
    }

    /// `title` is what a browser shows on hover.
    pub fn shape(&mut self, title: String, shape: &Shape, style: SvgStyle) {
        let paths = shape.rings().map(|ring| ring.points().collect()).collect();
        self.figures.push(Figure {
            title,
            style,
            paths,
            closed: true,
        });
    }

    pub fn lines(&mut self, title: String, paths: Vec<Vec<DVec2>>, style: SvgStyle) {
        self.figures.push(Figure {
            title,
            style,
            paths,
            closed: false,
        });
    }

    /// The document, which opens again as `carried`.
    pub fn finish(self, carried: &[&Shape]) -> String {
        let points = self
            .figures
            .iter()
            .flat_map(|figure| figure.paths.iter().flatten().copied());
        let unit = Bounds {
            min: DVec2::ZERO,
            max: DVec2::ONE,
        };
        let bounds = Bounds::around(points)
            .filter(|b| b.diagonal() > 0.0)
            .unwrap_or(unit);
        let paper = self.paper.map(|paper| paper.holding(bounds));
        let page = paper.map_or(bounds.grown(MARGIN_SHARE * bounds.diagonal()), |paper| {
            paper.view
        });
        let pixel = page.size().max_element() / PAGE_PIXELS;
        let in_pixels = (page.size() / pixel)
            .round()
            .to_array()
            .map(|side| side.to_string());
        let [width, height] = paper.map_or(in_pixels, |paper| paper.lengths());
        let corner = paper.map_or(DVec2::ZERO, |paper| paper.view.min);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"{} {} {} {}\" \
             fill-rule=\"evenodd\" stroke-linejoin=\"round\" stroke-linecap=\"round\">\n",
            Number(corner.x),
            Number(corner.y),
            Number(page.size().x),
            Number(page.size().y)
        );
        for Figure {
            title,
            style,
            paths,
            closed,
        } in self.figures.iter().filter(|f| !f.paths.is_empty())
        {
            let width = (style.pixels * pixel) as f32;
            svg += &format!(
                r#"<path fill="{}" stroke="{}" stroke-width="{width}" d=""#,
                style.fill, style.stroke
            );
            for path in paths {
                for (index, point) in path.iter().enumerate() {
                    let x = Number(point.x - (page.min.x - corner.x));
                    let y = Number(page.max.y + corner.y - point.y);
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
