use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Source;

use crate::formats::feature::Geometry;
use crate::formats::{Crs, Projection, ShapeOptions};
use crate::geometry::Shape;
use crate::scene::Attachment;

/// Stands for a shape in the key of a cached stage: it changes whenever the shape does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShapeKey(u64);

/// Where a shape came from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Origin {
    Generated,
    Read(Source),
    /// Edited, pasted or handed over; the text says which.
    Other(String),
}

/// How a file's coordinates were taken.
#[derive(Debug)]
pub(crate) struct Units {
    /// What was asked for, which holds when the file is read again.
    pub reading: ShapeOptions,
    pub crs: Crs,
    pub projection: Projection,
    /// Whether the file is nested, or has something that nesting would change.
    pub may_nest: bool,
}

impl Units {
    /// Puts `geometry`, which is in the shape's units, into those of the file.
    pub fn restore(&self, geometry: &mut Geometry) {
        // A micrometre or less: enough to be rid of what the way there and back adds to a number.
        let steps = match self.crs {
            Crs::Unknown => return,
            Crs::LonLat => 1e11,
            _ => 1e7,
        };
        for point in geometry.polygons.iter_mut().flatten().flatten() {
            let source = (self.projection.to_source(point.truncate()) * steps).round() / steps;
            *point = (source + 0.0).extend(point.z / self.projection.metres_per_height());
        }
    }
}

/// A shape that is cheap to clone and to compare.
#[derive(Clone, Debug)]
pub(crate) struct Figure {
    pub shape: Arc<Shape>,
    pub key: ShapeKey,
    pub origin: Origin,
    /// The sketch that generated it.
    pub maker: Option<&'static str>,
    /// How a file's coordinates became its own.
    pub units: Option<Arc<Units>>,
    pub attachment: Option<Arc<Attachment>>,
}

impl Figure {
    pub fn new(shape: Shape, origin: Origin) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self {
            shape: Arc::new(shape),
            key: ShapeKey(NEXT.fetch_add(1, Ordering::Relaxed)),
            origin,
            maker: None,
            units: None,
            attachment: None,
        }
    }
}

impl PartialEq for Figure {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}
