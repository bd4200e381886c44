//! Solvers: the code under test, be it another process or a closure.

mod program;
mod sliders;
mod sources;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::formats::feature::Geometry;
use crate::formats::wkt::geometry_wkt;

use crate::platform::Stamp;
use crate::scene::Slider;
use crate::sketch::{Job, Result};
pub(crate) use program::Program;

pub(crate) struct Question<'a> {
    pub distance: f64,
    pub wkt: &'a str,
    /// The values that have been given to sliders.
    pub values: Vec<(String, f64)>,
    /// Whether standard output is a log too, up to the answer.
    pub logs_output: bool,
    /// A solver that takes longer has hung.
    pub time_limit: Duration,
}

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
    /// All that it printed besides the answer.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub log: String,
    /// Those that it has declared, each with the value that it was asked with.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sliders: Vec<(Slider, f64)>,
}

impl Answer {
    pub fn of(geometry: &Geometry) -> Self {
        Self {
            outcome: Outcome::Answered,
            text: geometry_wkt(geometry),
            errors: String::new(),
            log: String::new(),
            sliders: Vec::new(),
        }
    }
}

/// The files that a solver is made from, as they are now.
pub(crate) type Version = Arc<Vec<(PathBuf, Stamp)>>;

pub(crate) trait Solver: Send + Sync {
    /// A crash or a hang is an answer too. While it waits, it lets `job` be cancelled.
    fn solve(&self, question: &Question, job: &Job) -> Result<Answer>;

    /// What the window calls it.
    #[cfg_attr(not(feature = "app"), allow(dead_code))]
    fn name(&self) -> &str {
        "a function"
    }

    /// When this changes, earlier answers are stale.
    fn version(&self) -> Version {
        Version::default()
    }
}

impl<F: Fn(&Question) -> Answer + Send + Sync> Solver for F {
    fn solve(&self, question: &Question, _: &Job) -> Result<Answer> {
        Ok(self(question))
    }
}
