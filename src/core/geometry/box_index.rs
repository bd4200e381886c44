use static_aabb2d_index::{StaticAABB2DIndex, StaticAABB2DIndexBuilder};

use super::Bounds;

/// Boxes in a packed Hilbert R-tree, for range queries.
#[derive(Clone, Debug)]
pub struct BoxIndex(StaticAABB2DIndex<f64>);

impl BoxIndex {
    /// Indexes `boxes`, which must be finite.
    pub fn new(boxes: impl ExactSizeIterator<Item = Bounds>) -> Self {
        let mut builder = StaticAABB2DIndexBuilder::new(boxes.len());
        for Bounds { min, max } in boxes {
            builder.add(min.x, min.y, max.x, max.y);
        }
        Self(builder.build().expect("the boxes are as many as promised"))
    }

    /// The numbers of the boxes that touch `window`, in an order that depends only on the boxes.
    pub fn touching(&self, Bounds { min, max }: Bounds) -> impl Iterator<Item = usize> + '_ {
        self.0.query_iter(min.x, min.y, max.x, max.y)
    }
}

/// The box around a segment.
pub fn box_of([a, b]: [glam::DVec2; 2]) -> Bounds {
    Bounds {
        min: a.min(b),
        max: a.max(b),
    }
}
