//! Keeping fans narrow.
//!
//! A vertex that swallows edge after edge inherits their triangles, and each event gives all of
//! those a new collapse time. On a finely drawn curve that would take quadratic time.

use super::{Real, Wavefront};
use crate::geometry::triangulation::MeshSide;

/// A fan of more triangles than this is thinned when its vertex starts again.
pub const WIDE_FAN: usize = 16;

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
            let mut index = 1;
            while index < fan.len() {
                let (spoke, twin) = (fan[index], fan[index - 1].previous());
                if self.can_flip(spoke, twin) {
                    self.mesh.flip(spoke, twin);
                    self.mesh_changed();
                    self.mark_changed(spoke.triangle());
                    self.mark_changed(twin.triangle());
                    index += 1;
                }
                index += 1;
            }
        }
        self.scratch = fan;
    }

    fn can_flip(&self, spoke: MeshSide, twin: MeshSide) -> bool {
        let [corner, middle, next] = self.mesh.corners_from(spoke);
        let first = self.mesh.corner(twin.previous());
        self.is_clearly_open([corner, first, next]) && self.is_clearly_open([first, middle, next])
    }
}
