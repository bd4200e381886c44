//! Keeping fans narrow.
//!
//! A vertex that swallows edge after edge inherits their triangles, and each event gives all of
//! those a new collapse time. On a finely drawn curve that would take quadratic time.

use std::iter::successors;

use super::{Real, Wavefront};
use crate::geometry::triangulation::MeshSide;

/// A fan of more triangles than this is thinned when its vertex starts again.
pub const WIDE_FAN: usize = 16;

/// A fan that faces a round hole cannot be thinned. One of more triangles than this is handed on.
const HUGE_FAN: usize = 64;

/// It is handed on only once it has been forecast this often, in case that does not help. The
/// number is prime, so that fans which take turns are each handed on.
const FORECASTS_BEFORE_HANDING: usize = 17;

/// It is handed along the front by one edge for this many of its triangles.
const TRIANGLES_PER_EDGE: usize = 2;

/// Handing it on may take this many flips for each of its triangles.
const FLIPS_PER_TRIANGLE: usize = 4;

impl<R: Real> Wavefront<'_, R> {
    /// Flips away every other spoke of each wide fan, where that leaves both triangles their area.
    ///
    /// ```text
    ///    next  middle  first        next --- first     and the ear
    ///        \   |   /        =>        \   /          (first, middle, next)
    ///          corner                   corner
    /// ```
    pub(super) fn thin_wide_fans(&mut self) {
        let mut fan = std::mem::take(&mut self.scratch);
        while let Some(corner) = self.wide_fans.pop() {
            if !self.mesh.fan(corner, &mut fan) {
                continue;
            }
            if fan.len() > HUGE_FAN {
                self.huge_fans_met += 1;
                if self.huge_fans_met.is_multiple_of(FORECASTS_BEFORE_HANDING) {
                    self.hand_on(&fan);
                    continue;
                }
            }
            let mut index = 1;
            while index < fan.len() {
                let (spoke, twin) = (fan[index], fan[index - 1].previous());
                index += 1 + usize::from(self.flip_if_open(spoke, twin));
            }
        }
        self.scratch = fan;
    }

    /// Flips the fan over to a vertex further along the curve that its own vertex is swallowing,
    /// where it rests until that is reached.
    fn hand_on(&mut self, fan: &[MeshSide]) {
        let [leaving, arriving] = [fan[0], fan[fan.len() - 1].previous()];
        let length = |wall| {
            let [tail, head, _] = self.mesh.corners_from(wall);
            self.heading(tail, head).rounded().length_squared()
        };
        let goes_forward = length(leaving) < length(arriving);
        let nearest = self.trim(fan, goes_forward);
        let mut wall = if goes_forward {
            nearest
        } else {
            nearest.previous()
        };
        for _ in 0..fan.len() / TRIANGLES_PER_EDGE {
            wall = if goes_forward {
                let ahead = successors(Some(wall.next()), |&at| self.mesh.clockwise(at));
                ahead.last().unwrap_or(wall)
            } else {
                let behind = successors(Some(wall), |&at| self.mesh.anticlockwise(at));
                behind.last().map_or(wall, MeshSide::previous)
            };
        }
        // The heir is at the far end of `wall`. Each flip of a side opposite it gives it a triangle.
        let mut opposite = vec![if goes_forward {
            wall.previous()
        } else {
            wall.next()
        }];
        for _ in 0..FLIPS_PER_TRIANGLE * fan.len() {
            let Some(side) = opposite.pop() else { break };
            if let Some(twin) = self.mesh.beyond(side).twin()
                && self.flip_if_open(side, twin)
            {
                opposite.extend([side, twin.previous()]);
            }
        }
    }

    /// Flips away every spoke that can go, as Graham's scan would, so that what the curve's vertices
    /// can see becomes theirs. It ends at the fan's first triangle or its last, and returns that corner.
    fn trim(&mut self, fan: &[MeshSide], ends_at_first: bool) -> MeshSide {
        let mut kept: Vec<MeshSide> = Vec::new();
        for step in 0..fan.len() {
            let mut corner = fan[if ends_at_first {
                fan.len() - 1 - step
            } else {
                step
            }];
            while let Some(&top) = kept.last() {
                let [earlier, later] = if ends_at_first {
                    [corner, top]
                } else {
                    [top, corner]
                };
                if !self.flip_if_open(later, earlier.previous()) {
                    break;
                }
                kept.pop();
                corner = later;
            }
            kept.push(corner);
        }
        kept[kept.len() - 1]
    }

    /// Flips the spoke if that leaves both triangles their area.
    fn flip_if_open(&mut self, spoke: MeshSide, twin: MeshSide) -> bool {
        let [tail, head, apex] = self.mesh.corners_from(spoke);
        let far = self.mesh.corner(twin.previous());
        let is_open =
            self.is_clearly_open([tail, far, apex]) && self.is_clearly_open([far, head, apex]);
        if is_open {
            self.mesh.flip(spoke, twin);
            self.mesh_changed();
            self.mark_changed(spoke.triangle());
            self.mark_changed(twin.triangle());
        }
        is_open
    }
}
