use super::assignment::{Assignment, assignments, finite_distance, parse_selection};
use super::{About, Result, Settings, Source};
use crate::formats::Coordinates;

/// What stages read when a command runs them with no sketch: parameters, a seed and files.
///
/// A distance or a selection is checked and then ignored, so that a sketch's settings file serves
/// the command too.
pub(crate) struct FileInputs {
    pub(super) about: About,
    pub(super) settings: Settings,
    pub seed: u64,
    pub sources: Vec<Source>,
    pub coordinates: Coordinates,
}

impl FileInputs {
    /// The defaults of what `about` declares, and no files.
    pub fn new(about: About) -> Result<Self> {
        Ok(Self {
            settings: Settings::new(&about)?,
            seed: about.seed,
            about,
            sources: Vec::new(),
            coordinates: Coordinates::default(),
        })
    }

    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        match key {
            "select" => parse_selection(value).map(drop),
            _ => self.settings.set(key, value),
        }
    }

    pub fn set_from_toml(&mut self, text: &str) -> Result<()> {
        for assignment in assignments(text)? {
            match assignment? {
                Assignment::Seed(seed) => self.seed = seed,
                Assignment::Distance(distance) => finite_distance(distance).map(drop)?,
                Assignment::Setting(key, value) => self.set(&key, &value)?,
            }
        }
        Ok(())
    }
}
