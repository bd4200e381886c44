//! The shape that a program is asked about, and its right offsets.

use glam::DVec2;

use crate::geometry::{Shape, repair, validate};
use crate::skeleton::{Join, Offsetter, Options};

pub struct Reference {
    pub mitred: Offsetter,
    pub round: Offsetter,
    pub diagonal: f64,
    /// Whether the shape had to be repaired.
    pub is_repaired: bool,
}

/// `shape` with each vertex put where `place` says, and with no weights or heights, which a
/// program is not told.
pub(super) fn moved(shape: &Shape, mut place: impl FnMut(DVec2) -> DVec2) -> Shape {
    let mut shape = shape.clone();
    for vertex in shape.vertices_mut() {
        *vertex = crate::geometry::Vertex::new(place(vertex.position));
    }
    shape
}

/// `shape` if it is valid, and else the valid polygons that it fills.
pub fn made_valid(shape: &Shape) -> crate::sketch::Result<Shape> {
    Ok(match validate(shape) {
        Ok(()) => shape.clone(),
        Err(_) => repair(shape)?.outline.to_shape().0,
    })
}

impl Reference {
    pub fn new(
        given: &Shape,
        repairs: bool,
        mitre_limit: Option<f64>,
    ) -> crate::sketch::Result<Self> {
        let plain = moved(given, |at| at);
        let shape = if repairs {
            made_valid(&plain)?
        } else {
            plain.clone()
        };
        let bounds = shape.bounds().ok_or("the shape has no area")?;
        Ok(Self {
            diagonal: bounds.diagonal(),
            is_repaired: shape != plain,
            round: Offsetter::with_options(
                shape.clone(),
                Options::default().with_join(Join::Round),
            ),
            mitred: Offsetter::with_options(
                shape,
                Options::default().with_mitre_limit(mitre_limit),
            ),
        })
    }

    pub fn shape(&self) -> &Shape {
        self.mitred.shape()
    }
}
