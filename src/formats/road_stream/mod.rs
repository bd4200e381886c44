//! Street maps and tables of roads, which can be very large. Their ways and rows become roads as
//! they stream past, with no feature or properties kept for each.

pub(super) mod attributes;
mod osm;
mod table;

use super::counts::several;
use super::error::quoted;
use super::format::Format;
use super::{Crs, FormatError, Input, Place};
use crate::roads::{ClassSet, Road};
use attributes::{MAX_NAME_LETTERS, class_named, nearest_class};
pub(super) use osm::read_osm;
pub(super) use table::read_table;

/// The roads that a reader found, in the file's coordinates.
#[derive(Default)]
pub(crate) struct RoadSet {
    pub roads: Vec<Road>,
    pub crs: Crs,
    pub has_classes: bool,
    /// Roads that were left out for their class.
    pub unchosen: usize,
    /// The first few words that name no class, and where each first stands.
    pub unknown_classes: Vec<(String, Place)>,
    pub warnings: Vec<String>,
    pub errors: Vec<FormatError>,
}

impl RoadSet {
    /// Adds a warning such as "skipped 3 points", unless there are none.
    pub fn warn(&mut self, before: &str, count: usize, noun: &str, after: &str) {
        if count > 0 {
            self.warnings
                .push(format!("{before} {}{after}", several(count, noun)));
        }
    }

    pub fn note_class(&mut self, value: &str, place: Place) {
        const MOST_NAMED: usize = 8;
        if self.unknown_classes.len() < MOST_NAMED
            && !value.trim().is_empty()
            && class_named(value).is_none()
            && self.unknown_classes.iter().all(|(known, _)| known != value)
        {
            self.unknown_classes.push((value.to_owned(), place));
        }
    }

    fn warn_of_unknown_classes(&mut self) {
        for (value, place) in &self.unknown_classes {
            let hint = nearest_class(value).map(|class| format!("; did you mean `{class}`?"));
            let (value, hint) = (quoted(value), hint.unwrap_or_default());
            let warning =
                format!("the class {value} ({place}) is unknown, and counts as `other`{hint}");
            self.warnings.push(warning);
        }
    }

    /// Keeps the roads that pass `test`, and says how many did not.
    fn keep(&mut self, test: impl Fn(&Road) -> bool) -> usize {
        let before = self.roads.len();
        self.roads.retain(test);
        before - self.roads.len()
    }

    /// Keeps the roads of `classes` that have two points or more, and fails if none is left.
    pub fn select(
        mut self,
        classes: ClassSet,
        input: &Input,
        format: Format,
    ) -> Result<Self, FormatError> {
        self.warn_of_names(input, format);
        let stubs = self.keep(|road| road.points.len() > 1);
        self.warn("skipped", stubs, "road", " of fewer than two points");
        if self.has_classes {
            self.warn_of_unknown_classes();
            let unchosen = self.keep(|road| classes.contains(road.class));
            let why = " outside the chosen classes; choose `all` to keep them";
            self.warn("left out", unchosen, "road", why);
            self.unchosen += unchosen;
        } else if classes != ClassSet::default() && classes != ClassSet::ALL {
            let warning = "the file gives no classes, so all its roads are used";
            self.warnings.push(warning.into());
        }
        if !self.roads.is_empty() {
            return Ok(self);
        }
        let why = match self.unchosen {
            0 if stubs > 0 => "found none with two points".to_owned(),
            0 => "found none".to_owned(),
            others => {
                let others = several(others, "road");
                format!("found only {others} outside the chosen classes ({classes})")
            }
        };
        let nothing = format_error!("expected roads, {why}");
        Err(self.errors.into_iter().next().unwrap_or(nothing))
    }

    fn warn_of_names(&mut self, input: &Input, format: Format) {
        let names = || self.roads.iter().filter_map(|road| road.name.as_deref());
        let too_long = names().filter(|name| name.chars().count() > MAX_NAME_LETTERS);
        let too_long = too_long.count();
        if format.is_text() && !names().all(str::is_ascii) {
            self.warnings.extend(input.encoding_warning());
        }
        let limit = format!(" after {MAX_NAME_LETTERS} letters");
        self.warn("cut", too_long, "name", &limit);
    }
}
