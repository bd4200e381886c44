//! An SVG drawing's page, where that has a size on paper. Results go back onto it, to be cut or printed.

use std::str::FromStr;

use glam::DVec2;
use quick_xml::events::Event;
use svgtypes::{Length, LengthUnit, ViewBox};

use super::text::Number;
use crate::geometry::Bounds;

/// CSS fixes a pixel at a 96th of an inch.
const PIXEL_MM: f64 = 25.4 / 96.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Page {
    /// The viewBox.
    pub(super) view: Bounds,
    /// The width and the height, in `unit`.
    size: DVec2,
    /// Its name, and its length in millimetres.
    unit: (&'static str, f64),
}

fn paper_unit(unit: LengthUnit) -> Option<(&'static str, f64)> {
    match unit {
        LengthUnit::Mm => Some(("mm", 1.0)),
        LengthUnit::Cm => Some(("cm", 10.0)),
        LengthUnit::In => Some(("in", 25.4)),
        LengthUnit::Pt => Some(("pt", 25.4 / 72.0)),
        LengthUnit::Pc => Some(("pc", 25.4 / 6.0)),
        _ => None,
    }
}

impl Page {
    /// `None` for a drawing whose size is in pixels, or is not given.
    pub(super) fn of(svg: &str) -> Option<Self> {
        let mut reader = quick_xml::Reader::from_str(svg);
        let root = loop {
            match reader.read_event().ok()? {
                Event::Start(root) => break root,
                Event::Eof => return None,
                _ => {}
            }
        };
        let attribute =
            |name: &str| Some(root.try_get_attribute(name).ok()??.value.trim().to_owned());
        let lengths = ["width", "height"].map(|name| {
            let length = Length::from_str(&attribute(name)?).ok()?;
            Some((length.number, paper_unit(length.unit)?))
        });
        let (_, unit) = lengths[0].or(lengths[1])?;
        let [width, height] =
            lengths.map(|length| length.map(|(number, own)| number * (own.1 / unit.1)));
        let (min, extent) =
            match attribute("viewBox").and_then(|text| ViewBox::from_str(&text).ok()) {
                Some(ViewBox { x, y, w, h }) => (DVec2::new(x, y), DVec2::new(w, h)),
                None => (DVec2::ZERO, DVec2::new(width?, height?) * unit.1 / PIXEL_MM),
            };
        let size = DVec2::new(
            width.or_else(|| Some(height? * extent.x / extent.y))?,
            height.or_else(|| Some(width? * extent.y / extent.x))?,
        );
        let max = min + extent;
        let view = Bounds { min, max };
        (size.is_finite() && size.min_element() > 0.0).then_some(Self { view, size, unit })
    }

    /// This page, or if `drawn` runs off it, one at the same scale that is wider on all sides.
    pub(super) fn holding(self, drawn: Bounds) -> Self {
        /// Reading rounds to single precision, which may put an outline this share past the edge.
        const ROUNDING: f64 = 1e-6;
        let margin = DVec2::max(self.view.min - drawn.min, drawn.max - self.view.max).max_element();
        if margin <= ROUNDING * self.view.diagonal() {
            return self;
        }
        let scale = (self.size / self.view.size()).min_element();
        Self {
            view: self.view.grown(margin),
            size: self.size + 2.0 * margin * scale,
            ..self
        }
    }

    /// The width and the height, as attributes.
    pub(super) fn lengths(&self) -> [String; 2] {
        (self.size.to_array()).map(|length| format!("{}{}", Number(length), self.unit.0))
    }
}
