//! Someone else's offset of the shape: a program's answer, or a result from a file.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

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
        if let Some(note) = log
            .notes(log.last_step)
            .next()
            .filter(|_| log.layers.is_empty())
        {
            return Err(
                format!("{}: expected geometry, found `{note:.200}`", source.name()).into(),
            );
        }
        let mut all = Geometry::default();
        let drawings = log
            .layers
            .iter()
            .filter_map(|layer| layer.at(log.last_step));
        drawings
            .flat_map(|(_, drawing)| drawing.iter())
            .for_each(|geometry| all.append(geometry));
        // A shape in degrees was laid flat, so its offset must go the same way.
        if let Some(units) = &figure.units {
            for point in all
                .polygons
                .iter_mut()
                .flatten()
                .chain(&mut all.lines)
                .flatten()
            {
                *point = units
                    .projection
                    .to_metres(units.reading.up.split(*point).0)
                    .extend(0.0);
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
