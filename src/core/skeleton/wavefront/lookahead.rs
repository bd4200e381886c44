//! Fetching what the next events will need. Events jump all over a large shape, and would otherwise
//! spend half their time waiting for memory.

use super::{Real, Wavefront};
use crate::geometry::triangulation::Triangle;

/// A mesh of fewer triangles stays in the cache anyway.
const LARGE: usize = 4096;

impl<R: Real> Wavefront<'_, R> {
    /// The sooner a triangle is due, the more of its surroundings is fetched. Each step reads only
    /// what an earlier call has fetched, so none of them waits.
    pub(super) fn look_ahead(&self) {
        if self.mesh.triangles.len() < LARGE {
            return;
        }
        let [next, soon, later] = self
            .queue
            .risen
            .map(|triangle| self.mesh.triangle(triangle));
        fetch(later);
        self.fetch_around(soon);
        for &corner in &next.corners {
            let mover = self.mover(corner);
            for line in mover.faces.iter().filter_map(|&face| self.lines.get(face)) {
                fetch(line);
            }
            if let Some(path) = self.trace.paths.get(mover.path) {
                fetch(path);
            }
        }
        for twin in next.beyond.iter().filter_map(|beyond| beyond.twin()) {
            self.fetch_around(self.mesh.triangle(twin.triangle()));
        }
    }

    fn fetch_around(&self, triangle: &Triangle) {
        for (&corner, beyond) in triangle.corners.iter().zip(triangle.beyond) {
            fetch(self.mover(corner));
            if let Some(twin) = beyond.twin() {
                fetch(self.mesh.triangle(twin.triangle()));
            } else if let Some(face) = beyond.face() {
                fetch(&self.lines[face]);
            }
        }
    }
}

#[cfg(target_arch = "x86_64")]
pub fn fetch<T>(item: &T) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: a prefetch is only a hint, and every x86-64 processor has it.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(item).cast()) }
}

#[cfg(not(target_arch = "x86_64"))]
pub fn fetch<T>(_: &T) {}
