//! Plain drawings in the geometry's own units, on the input's page or on one that starts at the origin.

use std::fmt::Write;

use glam::DVec2;
use skelbook_core::internal::box_of;

use super::embed_shapes;
use crate::formats::page::Page;
use crate::formats::text::Number;
use crate::formats::{escape_xml, number_text};
use crate::geometry::{Bounds, Shape};

/// The longer side of the page as a browser shows it.
const PAGE_PIXELS: f64 = 1000.0;

const MARGIN_SHARE: f64 = 0.03;

/// How a path is painted, in CSS colours.
#[derive(Clone, Copy)]
pub(crate) struct SvgStyle {
    fill: &'static str,
    stroke: &'static str,
    pixels: f64,
}

impl SvgStyle {
    /// Lines that are `pixels` wide, with no fill.
    pub const fn line(stroke: &'static str, pixels: f64) -> Self {
        let fill = "none";
        Self {
            fill,
            stroke,
            pixels,
        }
    }

    pub const fn filled(self, fill: &'static str) -> Self {
        Self { fill, ..self }
    }

    /// The shape that a result was made from.
    pub const INPUT: Self = Self::line("#303030", 1.5).filled("#eeeeea");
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
    /// With this, shapes go where they were on it.
    pub paper: Option<Page>,
}

impl SvgWriter {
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
    pub fn finish(self, carried: Vec<&Shape>) -> String {
        let paths = self.figures.iter().flat_map(|figure| &figure.paths);
        let bounds = Bounds::around(paths.flatten().copied()).filter(|all| all.diagonal() > 0.0);
        let bounds = bounds.unwrap_or(box_of([DVec2::ZERO, DVec2::ONE]));
        let paper = self.paper.map(|paper| paper.holding(bounds));
        let roomy = bounds.grown(MARGIN_SHARE * bounds.diagonal());
        let page = paper.map_or(roomy, |paper| paper.view);
        let pixel = page.size().max_element() / PAGE_PIXELS;
        let in_pixels = (page.size() / pixel).round().to_array().map(number_text);
        let [width, height] = paper.map_or(in_pixels, |paper| paper.lengths());
        let corner = paper.map_or(DVec2::ZERO, |paper| paper.view.min);
        let [left, top, across, down] =
            [corner.x, corner.y, page.size().x, page.size().y].map(Number);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"{left} {top} {across} {down}\" \
             fill-rule=\"evenodd\" stroke-linejoin=\"round\" stroke-linecap=\"round\">\n"
        );
        for figure in self.figures.iter().filter(|it| !it.paths.is_empty()) {
            let SvgStyle { fill, stroke, .. } = figure.style;
            let width = (figure.style.pixels * pixel) as f32;
            svg += &format!(r#"<path fill="{fill}" stroke="{stroke}" stroke-width="{width}" d=""#);
            for path in &figure.paths {
                for (index, point) in path.iter().enumerate() {
                    let x = Number(point.x - (page.min.x - corner.x));
                    let y = Number(page.max.y + corner.y - point.y);
                    // Writing to a string cannot fail.
                    let _ = write!(svg, "{}{x} {y}", if index == 0 { 'M' } else { 'L' });
                }
                svg.extend(figure.closed.then_some('Z'));
            }
            svg += &format!("\"><title>{}</title></path>\n", escape_xml(&figure.title));
        }
        // A city's drawing is large, and embedding copies it.
        drop(self);
        embed_shapes(&(svg + "</svg>\n"), &carried)
    }
}
