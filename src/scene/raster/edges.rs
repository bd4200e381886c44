//! The edge functions of a triangle, for scanning it and for interpolating over it.

use std::ops::Range;

use glam::DVec3;

/// A triangle as three linear functions of (x, y, 1), all positive inside it.
pub(super) struct Edges {
    pub lines: [DVec3; 3],
    pub determinant: f64,
}

impl Edges {
    pub fn new([a, b, c]: [DVec3; 3]) -> Self {
        let determinant = a.dot(b.cross(c));
        let lines = [b.cross(c), c.cross(a), a.cross(b)].map(|line| line * determinant.signum());
        Self { lines, determinant }
    }

    /// Whether its corners run anticlockwise, which is a negative determinant as y runs down.
    pub fn faces_the_eye(&self) -> bool {
        self.determinant < 0.0
    }

    /// A function from a row's y to the samples in it that are inside. Neighbours compute the same
    /// ends along the edge that they share, so they leave no gap.
    pub fn spans(&self, width: usize) -> impl Fn(f64) -> Range<usize> {
        let lines = self.lines.map(|line| {
            // A level edge becomes one that is all but level, and the same for both neighbours.
            let is_level = line.x == 0.0;
            let x = if is_level { line.y * 1e-30 } else { line.x };
            (x > 0.0, -line.y / x, 0.5 - line.z / x)
        });
        move |y| {
            let (mut left, mut right) = (0.0, width as f64);
            for (is_left, slope, start) in lines {
                let end = start + slope * y;
                left = if is_left && end > left { end } else { left };
                right = if !is_left && end < right { end } else { right };
            }
            left as u32 as usize..right as u32 as usize
        }
    }
}
