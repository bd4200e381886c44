//! The shape that a program is asked about, and its right offsets.

use std::sync::OnceLock;

use glam::DVec2;

use crate::geometry::{Shape, repair, validate};
use crate::skeleton::{Offsetter, Options, Side, SkeletonError};

/// A corner that would run ahead by more than this ratio is cut. That leaves an arc's corners
/// within 0.2% of the distance of the circle.
pub(super) const ROUNDNESS: f64 = 1.002;

/// Each cut halves a corner's angle, and five bring a half turn within [`ROUNDNESS`].
const CUTS: usize = 5;

/// How far the outline moves for each cut, as a share of the diagonal.
const CUT_SHARE: f64 = 1e-6;

pub(super) struct Reference {
    pub mitred: Offsetter,
    pub diagonal: f64,
    /// Whether the shape had to be repaired.
    pub is_repaired: bool,
    centre: DVec2,
    /// For each side, the shape about its centre with a tiny arc for each corner that runs ahead.
    rounded: [OnceLock<Result<Offsetter, SkeletonError>>; 2],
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
pub(super) fn made_valid(shape: &Shape) -> crate::sketch::Result<Shape> {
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
            centre: bounds.centre(),
            mitred: Offsetter::with_options(
                shape,
                Options::default().with_mitre_limit(mitre_limit),
            ),
            rounded: Default::default(),
        })
    }

    pub fn shape(&self) -> &Shape {
        self.mitred.shape()
    }

    /// The places that are at least `distance` inside the shape, or at most that far outside.
    pub fn round(&self, distance: f64) -> Result<Shape, SkeletonError> {
        let side = Side::of(distance);
        let step = side.sign() * CUT_SHARE * self.diagonal;
        let rest = distance - step * CUTS as f64;
        if rest * side.sign() <= 0.0 {
            return Ok(self.mitred.offset(0.0)?.shape);
        }
        let round_corners = || {
            let mut shape = moved(self.shape(), |at| at - self.centre);
            for _ in 0..CUTS {
                let cutting = Options::default().with_mitre_limit(Some(ROUNDNESS));
                shape = moved(
                    &Offsetter::with_options(shape, cutting).offset(step)?.shape,
                    |at| at,
                );
            }
            Ok(Offsetter::new(shape))
        };
        let rounded = self.rounded[usize::from(side == Side::Outward)].get_or_init(round_corners);
        let offset = rounded.as_ref().map_err(Clone::clone)?.offset(rest)?;
        Ok(moved(&offset.shape, |at| at + self.centre))
    }
}
