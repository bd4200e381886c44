//! Someone else's offset of the shape: a program's answer, or a result from a file.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::exhibits::merged;
use super::figure::Figure;
use super::{Result, Source, State};
use crate::formats::as_given::AsGiven;
use crate::formats::feature::Geometry;
use crate::formats::wkt::geometry_wkt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Outcome {
    Answered,
    /// It ended with no answer, whatever its exit status.
    Crashed,
    Hung,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Answer {
    pub outcome: Outcome,
    /// The line that it answered with, or how it ended.
    pub text: String,
    /// The end of its standard error.
    pub errors: String,
}

impl Answer {
    pub fn of(geometry: &Geometry) -> Self {
        Self {
            outcome: Outcome::Answered,
            text: geometry_wkt(geometry),
            errors: String::new(),
        }
    }
}

/// An answer that stays with its shape, and goes into a saved case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Kept {
    #[serde(flatten)]
    pub answer: Answer,
    /// The distance that a program was asked for. A result from a file is held against any.
    pub distance: Option<f64>,
    /// The file to read again when it changes.
    #[serde(skip)]
    pub path: Option<PathBuf>,
}

impl State {
    /// Takes the geometry of `source` for an offset of the shape.
    pub(crate) fn set_result(&mut self, source: &Source) -> Result<()> {
        let figure = (self.figure.as_ref()).ok_or("a result needs a shape")?;
        let AsGiven { log, errors, .. } = AsGiven::read(source.input())?;
        if let Some(error) = errors.into_iter().next() {
            return Err(error.into());
        }
        if log.layers.is_empty()
            && let Some(note) = log.notes(log.last_step).next()
        {
            let name = source.name();
            return Err(format!("{name}: expected geometry, found `{note:.200}`").into());
        }
        let drawings = (log.layers.iter()).filter_map(|layer| layer.at(log.last_step));
        let mut all = merged(drawings.flat_map(|(_, drawing)| drawing.iter()));
        // A shape in degrees was laid flat, so its offset must go the same way.
        if let Some(units) = &figure.units {
            let rings = all.polygons.iter_mut().flatten();
            for point in rings.chain(&mut all.lines).flatten() {
                let (place, _) = units.reading.up.split(*point);
                *point = units.projection.to_metres(place).extend(0.0);
            }
        }
        let kept = Kept {
            answer: Answer::of(&all),
            distance: None,
            path: source.path.clone(),
        };
        self.figure = Some(Figure {
            answer: Some(Arc::new(kept)),
            units: figure.units.clone(),
            ..Figure::new((*figure.shape).clone(), figure.origin.clone())
        });
        self.program = None;
        Ok(())
    }

    pub(crate) fn kept_answer(&self) -> Option<&Arc<Kept>> {
        self.figure.as_ref()?.answer.as_ref()
    }
}
