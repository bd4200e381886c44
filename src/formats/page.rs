//! An SVG drawing's page and its size on paper. Results go back onto it, to be cut or printed.

use std::str::FromStr;

use glam::DVec2;
use quick_xml::events::Event;
use svgtypes::{Align, AspectRatio, Length, LengthUnit, ViewBox};

use super::text::Number;
use crate::geometry::Bounds;

/// CSS fixes a pixel at a 96th of an inch.
pub(super) const PIXEL_MM: f64 = 25.4 / 96.0;

/// A unit of length on paper: its name, and its millimetres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PaperUnit(pub &'static str, pub f64);

impl PaperUnit {
    /// Those that a user may work in.
    pub const NAMES: &[&str] = &["mm", "cm", "in"];
    const PIXEL: Self = Self("px", PIXEL_MM);

    pub fn from_name(name: &str) -> Option<Self> {
        Self::of(Length::from_str(&format!("1{name}")).ok()?.unit)
    }

    fn of(unit: LengthUnit) -> Option<Self> {
        match unit {
            LengthUnit::Mm => Some(Self("mm", 1.0)),
            LengthUnit::Cm => Some(Self("cm", 10.0)),
            LengthUnit::In => Some(Self("in", 25.4)),
            LengthUnit::Pt => Some(Self("pt", 25.4 / 72.0)),
            LengthUnit::Pc => Some(Self("pc", 25.4 / 6.0)),
            LengthUnit::Px | LengthUnit::None => Some(Self::PIXEL),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Page {
    /// The viewBox.
    pub(super) view: Bounds,
    /// The width and the height, in `unit`.
    size: DVec2,
    unit: PaperUnit,
    /// Its `preserveAspectRatio`.
    fit: AspectRatio,
}

impl Page {
    /// `None` for a drawing whose size is not given.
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
        let mut lengths = ["width", "height"].map(|name| {
            let length = Length::from_str(&attribute(name)?).ok()?;
            Some((length.number, PaperUnit::of(length.unit)?))
        });
        let on_paper = lengths.map(|length| length.filter(|length| length.1 != PaperUnit::PIXEL));
        if on_paper != [None; 2] {
            lengths = on_paper;
        }
        let fit = attribute("preserveAspectRatio")
            .and_then(|text| text.parse().ok())
            .filter(|_| attribute("viewBox").is_some())
            .unwrap_or_default();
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
        let view = Bounds {
            min,
            max: min + extent,
        };
        (size.is_finite() && size.min_element() > 0.0).then_some(Self {
            view,
            size,
            unit,
            fit,
        })
    }

    pub(super) fn is_on_paper(&self) -> bool {
        self.unit != PaperUnit::PIXEL
    }

    /// A page that is just `view`, whose numbers are in `unit`.
    pub(super) fn spanning(view: Bounds, unit: PaperUnit) -> Self {
        Self {
            view,
            size: view.size(),
            unit,
            fit: AspectRatio::default(),
        }
    }

    /// How much of the width and the height one unit of the viewBox takes.
    fn scale(&self) -> DVec2 {
        let scale = self.size / self.view.size();
        match (self.fit.align, self.fit.slice) {
            (Align::None, _) => scale,
            (_, true) => DVec2::splat(scale.max_element()),
            (_, false) => DVec2::splat(scale.min_element()),
        }
    }

    /// The length on paper of one unit of the viewBox, along x and y.
    pub(super) fn millimetres(&self) -> DVec2 {
        self.scale() * self.unit.1
    }

    /// The same paper, for coordinates that are multiplied by `factor`.
    pub(super) fn for_scaled(self, factor: DVec2) -> Self {
        let view = Bounds {
            min: self.view.min * factor,
            max: self.view.max * factor,
        };
        Self { view, ..self }
    }

    /// What to tell a user who may think that coordinates are in the unit of the page's size.
    pub(crate) fn surprise(&self) -> Option<String> {
        let [x, y] = self
            .millimetres()
            .to_array()
            .map(|length| (length * 1e4).round() / 1e4);
        let length = if x == y {
            format!("{x} mm")
        } else {
            format!("{x} by {y} mm")
        };
        let unit = PaperUnit::NAMES
            .iter()
            .find(|name| **name == self.unit.0)
            .unwrap_or(&"mm");
        (!self.scale().abs_diff_eq(DVec2::ONE, 1e-3)).then(|| format!("its units, and so distances, are {length} on paper; `--units {unit}` works in paper units"))
    }

    /// This page, or if `drawn` runs off it, one at the same scale that is wider on all sides.
    pub(super) fn holding(self, drawn: Bounds) -> Self {
        /// Reading rounds to single precision, which may put an outline this share past the edge.
        const ROUNDING: f64 = 1e-6;
        let margin = DVec2::max(self.view.min - drawn.min, drawn.max - self.view.max).max_element();
        if margin <= ROUNDING * self.view.diagonal() {
            return self;
        }

        Self {
            view: self.view.grown(margin),
            size: self.size + 2.0 * margin * self.scale(),
            ..self
        }
    }

    /// The attributes that give its size.
    pub(super) fn attributes(&self) -> String {
        let [width, height] = self.size.to_array().map(Number);
        let size = format!(r#"width="{width}{0}" height="{height}{0}""#, self.unit.0);
        let align = match self.fit.align {
            Align::XMidYMid if !self.fit.slice => return size,
            Align::None => "none".into(),
            align => format!("{align:?}").replacen('X', "x", 1),
        };
        format!(
            r#"{size} preserveAspectRatio="{align}{}""#,
            if self.fit.slice { " slice" } else { "" }
        )
    }
}
