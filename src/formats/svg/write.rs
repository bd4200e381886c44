//! Plain drawings in the geometry's own units, on the input's page or on one that starts at the origin.

use std::cmp::Reverse;
use std::fmt::Write;

use glam::DVec2;
use skelbook_core::internal::{box_of, nesting};

use super::embed_shapes;
use crate::formats::escape_xml;
use crate::formats::page::{Page, PaperUnit};
use crate::formats::text::Number;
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

/// A hairline, which is what cutters look for.
const CUT: SvgStyle = SvgStyle {
    fill: "none",
    stroke: "#000000",
    pixels: 0.5,
};

struct Figure {
    /// In a drawing to be cut, the id.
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
    unit: Option<PaperUnit>,
    is_for_cutting: bool,
}

impl SvgWriter {
    /// A drawing whose shapes go where they were on `paper`, if that is given. Otherwise `unit` gives it a size.
    pub fn on(paper: Option<Page>, unit: Option<PaperUnit>) -> Self {
        Self {
            paper,
            unit,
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

    /// A document of nothing but the outlines of `parts`, each of which has an id or an empty one. What
    /// lies inside comes first, as a part can move once it is cut free.
    pub fn for_cutting(mut self, parts: Vec<(String, Shape)>) -> String {
        let rings = Vec::from_iter(parts.iter().flat_map(|(_, shape)| shape.rings().cloned()));
        let mut depths = nesting(&rings)
            .into_iter()
            .map(|place| Reverse(place.depth));
        let mut figures = Vec::new();
        let mut taken = foldhash::HashSet::default();
        for (id, shape) in parts {
            let mut paths = Vec::from_iter(shape.rings().zip(&mut depths));
            paths.sort_by_key(|&(_, depth)| depth);
            let Some(&(_, outermost)) = paths.last() else {
                continue;
            };
            let paths = paths
                .into_iter()
                .map(|(ring, _)| ring.points().collect())
                .collect();
            let is_free = id.is_empty() || taken.insert(id.clone());
            let title = if is_free {
                id
            } else {
                format!("{id}-{}", figures.len() + 1)
            };
            figures.push((
                outermost,
                Figure {
                    title,
                    style: CUT,
                    paths,
                    closed: true,
                },
            ));
        }
        figures.sort_by_key(|&(depth, _)| depth);
        self.figures = figures.into_iter().map(|(_, figure)| figure).collect();
        self.is_for_cutting = true;
        self.document()
    }

    /// The document, which opens again as `carried`.
    pub fn finish(self, carried: Vec<&Shape>) -> String {
        embed_shapes(&self.document(), &carried)
    }

    fn document(self) -> String {
        let paths = self.figures.iter().flat_map(|figure| &figure.paths);
        let bounds = Bounds::around(paths.flatten().copied()).filter(|all| all.diagonal() > 0.0);
        let bounds = bounds.unwrap_or(box_of([DVec2::ZERO, DVec2::ONE]));
        let paper = self.paper.map(|paper| paper.holding(bounds));
        let roomy = bounds.grown(MARGIN_SHARE * bounds.diagonal());
        let page = paper.map_or(roomy, |paper| paper.view);
        let pixel = page.size().max_element() / PAGE_PIXELS;
        let DVec2 { x, y } = (page.size() / pixel).round();
        let sized = paper.or(self.unit.map(|unit| Page::spanning(page, unit)));
        let size = sized.map_or(format!(r#"width="{x}" height="{y}""#), |page| {
            page.attributes()
        });
        let corner = paper.map_or(DVec2::ZERO, |paper| paper.view.min);
        let [left, top, across, down] =
            [corner.x, corner.y, page.size().x, page.size().y].map(Number);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} viewBox=\"{left} {top} {across} {down}\" \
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
            let title = &figure.title;
            svg += &match self.is_for_cutting {
                true if title.is_empty() => "\"/>\n".into(),
                true => format!("\" id=\"{}\"/>\n", escape_xml(title)),
                false => format!("\"><title>{}</title></path>\n", escape_xml(title)),
            };
        }
        svg + "</svg>\n"
    }
}
