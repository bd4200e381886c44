//! Lines and fills as one run of four-cornered pieces, so that one call draws them in their order.

use glam::{DVec2, DVec3, Vec3};
use skelbook_core::internal::box_of;

use super::super::drawing::{Drawing, Paint};
use super::super::list::Kind;
use super::grid::{Grid, extent_of};
use super::trapezoids;
use crate::geometry::Bounds;
use crate::scene::{Colour, Scene};

/// The most line widths that a sheet on the card may have.
pub(crate) const MAX_WIDTHS: usize = 32;

/// In `f32`, a line of more pixels than this strays by a visible part of one.
const LONGEST_LINE: f64 = 250_000.0;

/// A piece of a fill, or a segment of a line.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Quad {
    /// A fill's corners; or the point before a segment, its ends, and the point after. Where a line
    /// stops, its end is repeated.
    pub points: [[i32; 2]; 4],
    /// The nearness of a segment's ends.
    pub nearness: [f32; 2],
    /// Negative for a fill. In device pixels, or for a sheet the index of one of its widths.
    pub width: f32,
    pub colour: [u8; 4],
}

#[derive(Debug)]
pub(crate) struct Quads {
    pub list: Vec<Quad>,
    pub(super) grid: Grid,
    longest_line: f64,
}

impl Quads {
    fn over(points: impl Iterator<Item = DVec3>) -> Self {
        Self {
            list: Vec::new(),
            grid: Grid::over(extent_of(points.map(|at| at.with_z(0.0)))),
            longest_line: 0.0,
        }
    }

    /// In world coordinates, as seen from above. `scene` has only fills, and lines of these `widths`.
    pub(crate) fn of_sheet(scene: &Scene, widths: &[f64], window: Bounds) -> Self {
        let mut quads = Self::over(scene.points.iter().copied());
        let mut line = Vec::new();
        for item in &scene.items {
            let paths = scene.paths_of(item);
            match item.kind {
                Kind::Open(stroke) | Kind::Closed(stroke) => {
                    let index = widths.iter().take_while(|&&w| w != stroke.width).count();
                    let is_closed = matches!(item.kind, Kind::Closed(_));
                    for path in paths {
                        line.extend(path);
                        line.extend(path.first().filter(|_| is_closed));
                        quads.line(&mut line, index as f32, stroke.colour);
                    }
                }
                Kind::Fill(colour) => {
                    let ring = |path: &[DVec3]| path.iter().map(|at| at.truncate()).collect();
                    quads.fill(paths.map(ring).collect(), window, colour);
                }
                _ => {}
            }
        }
        quads
    }

    /// In device pixels.
    pub(super) fn of_drawing(drawing: &Drawing) -> Self {
        let paths = drawing.marks.iter().flat_map(|mark| drawing.paths(mark));
        let mut quads = Self::over(paths.flatten().map(|at| at.as_dvec3()));
        let mut line = Vec::new();
        for mark in &drawing.marks {
            match mark.paint {
                Paint::Stroke(colour, width) => {
                    for path in drawing.paths(mark) {
                        line.extend(path.iter().map(|at| at.as_dvec3()));
                        quads.line(&mut line, width.max(0.0), colour);
                    }
                }
                Paint::Fill(colour) => {
                    let flat = |at: &Vec3| at.truncate().as_dvec2();
                    let ring = |path: &[Vec3]| path.iter().map(flat).collect();
                    let window = box_of([mark.min.as_dvec2(), mark.max.as_dvec2()]);
                    quads.fill(drawing.paths(mark).map(ring).collect(), window, colour);
                }
                Paint::Meshes => {}
            }
        }
        quads
    }

    /// The smallest pixel at which all is drawn in its true place.
    pub(super) fn finest_pixel(&self) -> f64 {
        (self.grid.finest_pixel()).max(self.longest_line / LONGEST_LINE)
    }

    fn push(&mut self, points: [DVec2; 4], nearness: [f32; 2], width: f32, colour: Colour) {
        self.list.push(Quad {
            points: points.map(|at| self.grid.point(at.extend(0.0)).truncate().into()),
            nearness,
            width,
            colour: [colour.r, colour.g, colour.b, colour.a],
        });
    }

    /// Takes the points out of `path`. Their z is their nearness.
    fn line(&mut self, path: &mut Vec<DVec3>, width: f32, colour: Colour) {
        let has_segment = path.len() > 1;
        path.dedup_by_key(|at| at.truncate());
        if has_segment && let [dot] = path[..] {
            path.push(dot);
        }
        let last = path.len().saturating_sub(1);
        let is_ring = last > 2 && path[0] == path[last];
        let (before, after) = if is_ring { (last - 1, 1) } else { (0, last) };
        for start in 0..last {
            let (from, to) = (path[start], path[start + 1]);
            if !(from.is_finite() && to.is_finite()) {
                continue;
            }
            let previous = path[start.checked_sub(1).unwrap_or(before)];
            let next = *path.get(start + 2).unwrap_or(&path[after]);
            let points = [previous, from, to, next].map(DVec3::truncate);
            self.longest_line =
                (self.longest_line).max((points[2] - points[1]).abs().max_element());
            self.push(points, [from.z as f32, to.z as f32], width, colour);
        }
        path.clear();
    }

    fn fill(&mut self, rings: Vec<Vec<DVec2>>, window: Bounds, colour: Colour) {
        let mut emit = |corners| self.push(corners, [0.0; 2], -1.0, colour);
        trapezoids::cover(rings, window, &mut emit);
    }
}
