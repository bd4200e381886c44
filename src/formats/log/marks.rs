//! What a log can say of a feature besides its points: a label, a colour, a value, and that it is round.

use std::f64::consts::TAU;
use std::ops::Deref;

use glam::DVec2;

use crate::formats::FormatError;
use crate::formats::error::quoted;
use crate::formats::feature::Geometry;
use crate::formats::wkt::line_wkt;
use crate::geometry::{Bounds, MAX_COORDINATE};
use crate::image::Colour;

/// What one layer shows in one step.
#[derive(Clone, Debug, Default)]
pub(crate) struct Features {
    pub geometries: Vec<Geometry>,
    /// Each with the number of its geometry, in order. Few geometries have one.
    pub marks: Vec<(usize, Mark)>,
}

impl Deref for Features {
    type Target = [Geometry];

    fn deref(&self) -> &[Geometry] {
        &self.geometries
    }
}

impl From<Geometry> for Features {
    fn from(geometry: Geometry) -> Self {
        Self {
            geometries: vec![geometry],
            marks: Vec::new(),
        }
    }
}

impl Features {
    pub fn mark(&self, geometry: usize) -> Option<&Mark> {
        let place = self.marks.binary_search_by_key(&geometry, |mark| mark.0);
        Some(&self.marks[place.ok()?].1)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Mark {
    pub label: Option<String>,
    pub colour: Option<Colour>,
    pub value: Option<f64>,
    /// They have no vertices, so that they stay round at any zoom.
    pub arcs: Vec<CircularArc>,
}

impl Mark {
    /// Takes words such as `label="north gate" colour=red value=2.5` from the start of `text`, and
    /// gives the rest.
    pub(super) fn take_words<'a>(&mut self, mut text: &'a str) -> Result<&'a str, FormatError> {
        while let Some((key, rest)) = text.trim_start().split_once('=') {
            let (value, rest) = match rest.split_at_checked(1) {
                Some((quote @ ("\"" | "'"), inner)) => {
                    inner.split_once(quote).unwrap_or((inner, ""))
                }
                _ => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
            };
            let wrong = |wanted: &str| {
                FormatError::new(format!("`{key}` must be {wanted}, not {}", quoted(value)))
            };
            match key {
                "label" => self.label = Some(value.replace(char::is_control, " ")),
                "value" => self.value = Some(value.parse().map_err(|_| wrong("a number"))?),
                "colour" | "color" => {
                    let colour: svgtypes::Color = value
                        .parse()
                        .map_err(|_| wrong("a name such as `red`, or #rrggbb"))?;
                    self.colour = Some(Colour::rgb(colour.red, colour.green, colour.blue));
                }
                _ => break,
            }
            text = rest;
        }
        Ok(text)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CircularArc {
    pub centre: DVec2,
    pub radius: f64,
    /// In radians, anticlockwise from the x axis.
    pub start: f64,
    pub sweep: f64,
}

impl CircularArc {
    /// The arcs of `CIRCLE (x y, radius)`, `ARC (x y, radius, from, to)` or WKT's `CIRCULARSTRING`,
    /// whose brackets hold `numbers`.
    pub(super) fn read(keyword: &str, numbers: &str) -> Result<Vec<Self>, FormatError> {
        let words = numbers
            .split([' ', ',', '(', ')'])
            .filter(|word| !word.is_empty());
        let usable = |word: &str| {
            word.parse()
                .ok()
                .filter(|number: &f64| number.abs() <= MAX_COORDINATE)
        };
        let numbers: Vec<f64> = words.map(usable).collect::<Option<_>>().unwrap_or_default();
        let arc = |x, y, radius, start, sweep: f64| {
            vec![Self {
                centre: DVec2::new(x, y),
                radius,
                start,
                sweep: sweep.clamp(-TAU, TAU),
            }]
        };
        let arcs = match (keyword, &numbers[..]) {
            ("CIRCLE", &[x, y, radius]) if radius >= 0.0 => Some(arc(x, y, radius, 0.0, TAU)),
            ("ARC", &[x, y, radius, from, to]) if radius >= 0.0 => {
                Some(arc(x, y, radius, from, to - from))
            }
            ("CIRCULARSTRING", _) if numbers.len() >= 6 && numbers.len() % 4 == 2 => {
                let points = Vec::from_iter(numbers.chunks(2).map(DVec2::from_slice));
                points
                    .windows(3)
                    .step_by(2)
                    .map(|three| Self::through(three[0], three[1], three[2]))
                    .collect()
            }
            _ => None,
        };
        arcs.ok_or_else(|| {
            FormatError::new(match keyword {
                "CIRCLE" => "expected CIRCLE (X Y, RADIUS)",
                "ARC" => "expected ARC (X Y, RADIUS, FROM, TO)",
                _ => "expected 3, 5, 7… points, of which no three in a row are in line",
            })
        })
    }

    fn through(from: DVec2, middle: DVec2, to: DVec2) -> Option<Self> {
        let [a, b] = [middle - from, to - from];
        let turn = a.perp_dot(b);
        let to_centre = match from == to {
            true => a / 2.0,
            false => (a * b.length_squared() - b * a.length_squared()).perp() / (2.0 * turn),
        };
        let anticlockwise = (-to_centre).angle_to(b - to_centre).rem_euclid(TAU);
        to_centre.is_finite().then(|| Self {
            centre: from + to_centre,
            radius: to_centre.length(),
            start: (-to_centre).to_angle(),
            sweep: if turn > 0.0 {
                anticlockwise
            } else {
                anticlockwise - TAU
            },
        })
    }

    /// The point that is this `share` of the way along.
    pub fn at(&self, share: f64) -> DVec2 {
        let (sin, cos) = libm::sincos(self.start + share * self.sweep);
        self.centre + self.radius * DVec2::new(cos, sin)
    }

    /// Near enough to fit a view to.
    pub fn outline(&self) -> impl Iterator<Item = DVec2> + Clone {
        (0..=32).map(|step| self.at(f64::from(step) / 32.0))
    }

    /// Points along it, so close that within `window` the line through them strays under `tolerance`.
    pub fn flattened(&self, window: Bounds, tolerance: f64) -> Vec<DVec2> {
        const FINEST_SHARE: f64 = 1e-15;
        let mut points = vec![self.at(0.0)];
        let mut pending = vec![[0.75, 1.0], [0.5, 0.75], [0.25, 0.5], [0.0, 0.25]];
        while let Some([from, to]) = pending.pop() {
            let bulge = self.radius * (self.sweep * (to - from)).powi(2) / 8.0;
            let reach =
                Bounds::around([self.at(from), self.at(to)]).map(|chord| chord.grown(bulge));
            if bulge > tolerance
                && to - from > FINEST_SHARE
                && reach.is_some_and(|it| it.intersects(window))
            {
                pending.extend([[from.midpoint(to), to], [from, from.midpoint(to)]]);
            } else {
                points.push(self.at(to));
            }
        }
        points
    }

    pub fn wkt(&self) -> String {
        let points = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| self.at(share).extend(0.0));
        line_wkt(&points.into()).replace("LINESTRING", "CIRCULARSTRING")
    }
}
