//! The SVG back end.

use std::fmt::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::drawing::{Drawing, Mark, Paint};
use super::labels::{self, FONT};
use super::list::Kind;
use super::raster::paint_items;
use super::{Colour, ImageError, Scene, View};
use crate::formats::escape_xml;
use crate::formats::svg::PICTURE_CLASS;

/// Detail finer than this many pixels is dropped; it is also the precision that is written.
const GRAIN: f32 = 0.01;

/// Device pixels along each pixel of the image that stands in for meshes.
const MESH_DENSITY: f64 = 2.0;

impl Scene {
    /// The scene as an SVG document, with its font embedded.
    ///
    /// SVG has no depth, so meshes and whatever they can hide are embedded as an image.
    pub fn to_svg(&self, view: &View) -> Result<String, ImageError> {
        let view = &view.with_density(1.0);
        let [width, height] = view.device_size();
        let size = format!(r#"width="{width}" height="{height}""#);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} viewBox=\"0 0 {width} {height}\" class=\"{PICTURE_CLASS}\">\n\
             <rect {size} fill=\"{}\"/>\n",
            self.background().hex()
        );

        let painted = match self.items.iter().position(|item| item.kind == Kind::Meshes) {
            None => 0,
            Some(_) if view.camera().orbits() => self.items.len(),
            Some(meshes) => meshes + 1,
        };
        if painted > 0 {
            let fine = view.with_density(MESH_DENSITY);
            let image = paint_items(self, &self.items[..painted], &[], &fine, 1);
            let data = STANDARD.encode(image.to_png()?);
            svg += &format!("<image {size} href=\"data:image/png;base64,{data}\"/>\n");
        }

        svg += "<g fill-rule=\"evenodd\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n";
        let drawing = Drawing::new(self, &self.items[painted..], view, GRAIN);
        for mark in &drawing.marks {
            svg += &path(&drawing, mark);
        }
        svg += "</g>\n";
        svg += &self.svg_text(view);
        Ok(svg + "</svg>\n")
    }

    fn svg_text(&self, view: &View) -> String {
        let texts = labels::place(self, view);
        if texts.is_empty() {
            return String::new();
        }
        let mut svg = format!(
            "<style>@font-face{{font-family:Inter;src:url(data:font/otf;base64,{})}}</style>\n\
             <g font-family=\"Inter, sans-serif\" stroke=\"{}\" stroke-width=\"3\" \
             stroke-linejoin=\"round\" paint-order=\"stroke\">\n",
            STANDARD.encode(FONT),
            self.background().hex()
        );
        for text in texts {
            let [x, y, size] = [text.baseline.x, text.baseline.y, text.size];
            let fill = colour_attributes("fill", text.colour);
            let words = escape_xml(text.text);
            svg +=
                &format!("<text x=\"{x}\" y=\"{y}\" font-size=\"{size}\" {fill}>{words}</text>\n");
        }
        svg + "</g>\n"
    }
}

fn colour_attributes(role: &str, colour: Colour) -> String {
    let mut attributes = format!(r#"{role}="{}""#, colour.hex());
    if colour.a < 255 {
        attributes += &format!(r#" {role}-opacity="{:.3}""#, f64::from(colour.a) / 255.0);
    }
    attributes
}

fn path(drawing: &Drawing, mark: &Mark) -> String {
    let paint = match mark.paint {
        Paint::Stroke(colour, width) => {
            let colour = colour_attributes("stroke", colour);
            format!(r#"fill="none" {colour} stroke-width="{width}""#)
        }
        Paint::Fill(colour) => colour_attributes("fill", colour),
        Paint::Meshes => return String::new(),
    };
    let mut data = String::new();
    for path in drawing.paths(mark) {
        for (index, point) in path.iter().enumerate() {
            let command = if index == 0 { 'M' } else { 'L' };
            let _ = write!(data, "{command}{:.2} {:.2}", point.x, point.y);
        }
        if matches!(mark.paint, Paint::Fill(_)) || path.len() > 2 && path.first() == path.last() {
            data.push('Z');
        }
    }
    format!("<path {paint} d=\"{data}\"/>\n")
}
