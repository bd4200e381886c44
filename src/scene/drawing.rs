//! A scene as one view sees it: only strokes and fills, in device pixels, cut to the picture.

use std::ops::Range;

use glam::{DVec3, Vec2, Vec3};

use super::clip::{Frustum, divided};
use super::list::{Item, Kind};
use super::{Colour, Marker, Scene, Stroke, View};

/// Pixels beyond the picture within which a marker or a line's width may still reach into it.
const MARGIN: f64 = 48.0;
/// The length of a dash, and of a dash with its gap, in pixels.
const DASH: (f32, f32) = (5.0, 10.0);
const MARKER_LINE_WIDTH: f64 = 1.5;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Paint {
    Stroke(Colour, f32),
    Fill(Colour),
    Meshes,
}

/// Some paths and their paint.
pub(super) struct Mark {
    pub paint: Paint,
    paths: Range<usize>,
    pub min: Vec2,
    pub max: Vec2,
}

pub(super) struct Drawing {
    points: Vec<Vec3>,
    /// Where each path starts in `points`, and where the open one does.
    starts: Vec<usize>,
    pub marks: Vec<Mark>,
    view: View,
    frustum: Frustum,
    /// Points nearer than this to the one before add nothing that could be seen.
    grain: f32,
    projected: Vec<DVec3>,
}

impl Drawing {
    pub fn new(scene: &Scene, items: &[Item], view: &View, grain: f32) -> Self {
        let mut drawing = Self {
            points: Vec::new(),
            starts: vec![0],
            marks: Vec::new(),
            view: *view,
            frustum: Frustum::new(view, MARGIN * view.density()),
            grain,
            projected: Vec::new(),
        };
        for item in items {
            drawing.add(item.kind, scene.paths_of(item));
        }
        drawing
    }

    pub fn paths(&self, mark: &Mark) -> impl Iterator<Item = &[Vec3]> + Clone {
        self.starts[mark.paths.start..=mark.paths.end]
            .windows(2)
            .map(|ends| &self.points[ends[0]..ends[1]])
    }

    fn add<'a>(&mut self, kind: Kind, paths: impl Iterator<Item = &'a [DVec3]>) {
        for path in paths {
            match kind {
                Kind::Open(stroke) => self.line(path.iter(), stroke.dashed),
                Kind::Closed(stroke) => self.line(path.iter().chain(path.first()), stroke.dashed),
                Kind::Fill(_) => self.area(path),
                Kind::Arrow(stroke) => self.arrow(path, stroke),
                Kind::Pin(_, length) => self.pin(path[0], path[1], length),
                Kind::Marker(marker, radius, colour) => {
                    self.marker(path[0], marker, radius, colour)
                }
                Kind::Sheet(_) => {}
                Kind::Meshes => self.marks.push(Mark {
                    paint: Paint::Meshes,
                    paths: 0..0,
                    min: Vec2::NEG_INFINITY,
                    max: Vec2::INFINITY,
                }),
            }
        }
        match kind {
            Kind::Open(stroke) | Kind::Closed(stroke) | Kind::Arrow(stroke) => self.stroke(stroke),
            Kind::Pin(stroke, _) => self.stroke(stroke),
            Kind::Fill(colour) => self.paint(Paint::Fill(colour)),
            Kind::Marker(..) | Kind::Meshes | Kind::Sheet(_) => {}
        }
    }

    fn device(&self, pixels: f64) -> f32 {
        (pixels * self.view.density()) as f32
    }

    fn stroke(&mut self, stroke: Stroke) {
        self.paint(Paint::Stroke(stroke.colour, self.device(stroke.width)));
    }

    /// Makes a mark of the paths since the last one.
    fn paint(&mut self, paint: Paint) {
        let painted = self.marks.iter().rev().find(|m| m.paint != Paint::Meshes);
        let paths = painted.map_or(0, |mark| mark.paths.end)..self.starts.len() - 1;
        if paths.is_empty() {
            return;
        }
        let (min, max) = self.points[self.starts[paths.start]..]
            .iter()
            .fold((Vec2::INFINITY, Vec2::NEG_INFINITY), |(min, max), point| {
                (min.min(point.truncate()), max.max(point.truncate()))
            });
        let reach = match paint {
            Paint::Stroke(_, width) => width / 2.0 + 1.0,
            _ => 0.0,
        };
        self.marks.push(Mark {
            paint,
            paths,
            min: min - reach,
            max: max + reach,
        });
    }

    fn open_path(&self) -> &[Vec3] {
        &self.points[self.starts[self.starts.len() - 1]..]
    }

    fn push(&mut self, point: Vec3) {
        // The newest point is always kept, so that a path ends where it should.
        if let [.., before, last] = *self.open_path()
            && (last - before).truncate().length_squared() < self.grain * self.grain
        {
            self.points.pop();
        }
        self.points.push(point);
    }

    fn end_path(&mut self) {
        if !self.open_path().is_empty() {
            self.starts.push(self.points.len());
        }
    }

    fn line<'a>(&mut self, points: impl Iterator<Item = &'a DVec3>, dashed: bool) {
        let mut previous: Option<(DVec3, bool)> = None;
        let mut travelled = 0.0;
        for &point in points {
            let to = self.view.homogeneous(point);
            let inside = self.frustum.contains(to);
            let Some((from, was_inside)) = previous.replace((to, inside)) else {
                continue;
            };
            let ends = match inside && was_inside {
                true => Some([from, to]),
                false => self.frustum.segment([from, to]),
            };
            match ends.map(|ends| ends.map(divided)) {
                Some(ends) if dashed => self.dashes(ends, &mut travelled),
                Some([from, to]) => self.join(from, to),
                None => {}
            }
            if !inside {
                self.end_path();
            }
        }
        self.end_path();
    }

    fn join(&mut self, from: Vec3, to: Vec3) {
        if self.open_path().is_empty() {
            self.points.push(from);
        }
        self.push(to);
    }

    fn dashes(&mut self, [from, to]: [Vec3; 2], travelled: &mut f32) {
        let length = (to - from).truncate().length() / self.device(1.0);
        let at = |along: f32| from.lerp(to, (along / length).clamp(0.0, 1.0));
        let mut start = -*travelled;
        while start < length && length > 0.0 {
            if start + DASH.0 > 0.0 {
                self.join(at(start), at(start + DASH.0));
            }
            if start + DASH.0 <= length {
                self.end_path();
            }
            start += DASH.1;
        }
        *travelled = (*travelled + length) % DASH.1;
    }

    fn area(&mut self, ring: &[DVec3]) {
        let mut projected = std::mem::take(&mut self.projected);
        projected.extend(ring.iter().map(|&point| self.view.homogeneous(point)));
        self.frustum.ring(&mut projected);
        for point in projected.drain(..) {
            self.push(divided(point));
        }
        self.end_path();
        self.projected = projected;
    }

    fn anchor(&self, point: DVec3) -> Option<Vec3> {
        let seen = self.view.homogeneous(point);
        self.frustum.contains(seen).then(|| divided(seen))
    }

    /// A path given in device pixels from `anchor`.
    fn figure(&mut self, anchor: Vec3, offsets: impl IntoIterator<Item = Vec2>) {
        let placed = |offset: Vec2| anchor + offset.extend(0.0);
        self.points.extend(offsets.into_iter().map(placed));
        self.end_path();
    }

    fn arrow(&mut self, ends: &[DVec3], stroke: Stroke) {
        self.line(ends.iter(), stroke.dashed);
        if let Some(tip) = self.anchor(ends[1]) {
            let shaft = ends[0] - ends[1];
            let room = shaft.length() / self.view.pixel() * 0.4;
            let length = self.device((5.0 + 2.0 * stroke.width).min(room));
            let back = heading(&self.view, ends[1], shaft) * length;
            let wing = back.perp() * 0.45;
            self.figure(tip, [back + wing, Vec2::ZERO, back - wing]);
        }
    }

    fn pin(&mut self, at: DVec3, direction: DVec3, length: f64) {
        let step = direction.normalize_or_zero() * (length * self.view.pixel());
        let ends = [DVec3::ZERO, step].map(|step| self.view.homogeneous_beside(at, step));
        if let Some([from, to]) = self.frustum.segment(ends) {
            self.join(divided(from), divided(to));
        }
        self.end_path();
    }

    fn marker(&mut self, at: DVec3, marker: Marker, radius: f64, colour: Colour) {
        let Some(at) = self.anchor(at) else { return };
        let size = self.device(radius);
        let scaled = |(x, y): (f32, f32)| Vec2::new(x, y) * size;
        let polygon = |sides: u8, turn: f32| {
            let step = std::f32::consts::TAU / f32::from(sides);
            (0..=sides).map(move |side| Vec2::from_angle((f32::from(side) + turn) * step) * size)
        };
        let mut width = MARKER_LINE_WIDTH;
        match marker {
            Marker::Dot => {
                width = 2.0 * radius;
                self.figure(at, [Vec2::ZERO; 2]);
            }
            Marker::Circle => self.figure(at, polygon((10.0 + size * 1.5).min(96.0) as u8, 0.0)),
            Marker::Square => self.figure(at, polygon(4, 0.5).map(|corner| corner * 1.25)),
            Marker::Diamond => self.figure(at, polygon(4, 0.0).map(|corner| corner * 1.25)),
            Marker::Cross => {
                self.figure(at, [(-1.0, 0.0), (1.0, 0.0)].map(scaled));
                self.figure(at, [(0.0, -1.0), (0.0, 1.0)].map(scaled));
            }
            Marker::Flag => {
                self.figure(at, [(0.0, -3.0), (1.9, -2.3), (0.0, -1.6)].map(scaled));
                self.paint(Paint::Fill(colour));
                self.figure(at, [(0.0, 0.0), (0.0, -3.0)].map(scaled));
            }
        }
        self.stroke(Stroke::new(colour, width));
    }
}

/// The unit direction in the picture of a world `direction` at a point; zero if it has none.
pub(super) fn heading(view: &View, at: DVec3, direction: DVec3) -> Vec2 {
    let step = direction.normalize_or_zero() * (view.pixel() * 16.0);
    let [from, to] = [DVec3::ZERO, step].map(|step| view.homogeneous_beside(at, step));
    let way = (to / to.z - from / from.z).truncate();
    match from.z.min(to.z) >= super::view::NEAR {
        true => way.normalize_or_zero().as_vec2(),
        false => Vec2::ZERO,
    }
}
