//! What a program is asked about.

use super::regions::moved;
use crate::formats::wkt::geometry_wkt;
use crate::geometry::{Shape, repair};
use crate::skeleton::{Join, Offsetter, Options};
use crate::sketch::form::{operands, pair_of};
use crate::sketch::{Cached, Form, Frame, Param, Result};

pub const REPAIR: Param<bool> = Param::flag(
    "repair",
    true,
    "Give the program only valid polygons, as others have no agreed answer",
);

/// The shape as a program gets it, and the means to offset it.
pub struct Reference {
    pub wkt: String,
    pub mitred: Offsetter,
    pub round: Offsetter,
    pub diagonal: f64,
    /// Whether the shape had to be repaired.
    pub is_repaired: bool,
}

/// `shape` if it is valid, and else the valid polygons that it fills.
pub fn made_valid(shape: &Shape, form: Form) -> Result<Shape> {
    Ok(match form {
        _ if form.is_valid(shape) => shape.clone(),
        Form::Pair => {
            let [a, b] = operands(shape).map(|operand| made_valid(&operand, Form::Polygon));
            pair_of([a?, b?])
        }
        _ => repair(shape)?.outline.to_shape().0,
    })
}

impl Reference {
    pub fn of(frame: &Frame, mitre_limit: Option<f64>) -> Result<Cached<Self>> {
        let (form, repairs) = (frame.form(), frame.get(&REPAIR));
        frame.cached(
            "skeleton",
            (frame.shape_key(), form, repairs, mitre_limit),
            || {
                let plain = moved(frame.shape(), |at| at);
                let shape = if repairs {
                    made_valid(&plain, form)?
                } else {
                    plain.clone()
                };
                Ok(Self {
                    wkt: match form {
                        Form::Polygon => geometry_wkt(&(&shape).into()),
                        _ => form.wkt(&shape),
                    },
                    diagonal: shape.bounds().ok_or("the shape has no area")?.diagonal(),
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
            },
        )
    }

    pub fn shape(&self) -> &Shape {
        self.mitred.shape()
    }
}
