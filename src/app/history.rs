//! Undo, earlier seeds, and where each sketch was left.

use std::time::Duration;

use crate::platform::Instant;
use crate::sketch::{Book, Form, Result, State, Subject};

const MAX_UNDO: usize = 500;

/// Changes of one kind that follow each other this closely are undone as one.
const ONE_GESTURE: Duration = Duration::from_millis(700);

#[derive(Default)]
pub(super) struct History {
    pub undo: Vec<State>,
    pub redo: Vec<State>,
    pub seeds: Vec<u64>,
    last_change: Option<(&'static str, Instant)>,
    /// The last state of each sketch visited, the latest last.
    visited: Vec<State>,
}

/// Gives `state` the shape of `other`, seen the same way.
fn take_shape(state: &mut State, other: &State) {
    if state.figure != other.figure {
        state.selection = None;
    }
    state.figure.clone_from(&other.figure);
    (state.seed, state.distance, state.camera) = (other.seed, other.distance, other.camera);
}

/// Gives `state` the files and seed of another stage of the same city, and the parameters that both
/// declare.
fn take_city(state: &mut State, other: &State) {
    if state.sources != other.sources {
        state.set_sources(other.sources.clone());
    }
    let mut settings = state.settings.clone();
    for own in settings.entries.iter_mut().filter(|own| !own.is_switch()) {
        let mut theirs = other.settings.entries.iter();
        if let Some(same) = theirs.find(|their| their.spec == own.spec) {
            own.value = same.value.clone();
        }
    }
    state.set_settings(settings);
    state.seed = other.seed;
}

/// Has `state` generate what `other` does, if it has all the parameters for that choice.
fn take_generator(state: &mut State, other: &State) -> Result<()> {
    let mut settings = state.settings.clone();
    for theirs in (other.settings.entries.iter()).filter(|theirs| theirs.spec.regenerates) {
        if settings.value(&theirs.key).is_some() {
            let text = serde_json::json!(theirs.value).to_string();
            settings.set(&theirs.key, text.trim_matches('"'))?;
        } else if theirs.chooses_generator() {
            return Ok(());
        }
    }
    state.set_settings(settings);
    state.set_seed(other.seed);
    Ok(())
}

impl History {
    /// Call before the subject of `state` changes.
    pub fn remember(&mut self, state: &State) {
        if self.undo.len() == MAX_UNDO {
            self.undo.remove(0);
        }
        self.undo.push(state.clone());
        self.redo.clear();
        self.last_change = None;
    }

    /// The same, for changes that come in streams, as from a slider or the wheel.
    pub fn remember_once(&mut self, state: &State, kind: &'static str) {
        let continues = |(last, then): (_, Instant)| last == kind && then.elapsed() < ONE_GESTURE;
        if !self.last_change.is_some_and(continues) {
            self.remember(state);
        }
        self.last_change = Some((kind, Instant::now()));
    }

    /// The state that undoing, or redoing, leads to from `now`.
    pub fn travel(&mut self, now: &State, backwards: bool) -> Option<State> {
        let (from, to) = match backwards {
            true => (&mut self.undo, &mut self.redo),
            false => (&mut self.redo, &mut self.undo),
        };
        let then = from.pop()?;
        to.push(now.clone());
        self.last_change = None;
        if then.entry == now.entry
            || !(then.is_polygon() && now.is_polygon())
            || then.form() != now.form()
        {
            return Some(then);
        }
        let mut state = now.clone();
        take_shape(&mut state, &then);
        Some(state)
    }

    pub fn leave(&mut self, state: &State) {
        self.visited.retain(|other| other.entry != state.entry);
        self.visited.push(state.clone());
    }

    /// The sketch that was last in use on a shape of this `form`.
    pub fn last_of(&self, form: Form) -> Option<&State> {
        self.visited
            .iter()
            .rfind(|state| state.is_polygon() && state.form() == form)
    }

    /// The sketch called `name`, with its own settings, on the subject that was last in use.
    pub fn turn_to(&mut self, book: &Book, now: &State, name: &str) -> Result<State> {
        self.leave(now);
        let visited = self.visited.iter().find(|state| state.sketch() == name);
        let mut state = visited.cloned().map_or_else(|| book.state(name), Ok)?;
        let has_files = matches!(now.about().subject, Subject::Files { .. });
        let is_generated = has_files && now.sources.is_empty() || now.generates_over_files();
        match state.about().subject {
            Subject::Polygon => {
                if let Some(last) = self.last_of(state.form()) {
                    take_shape(&mut state, last);
                }
            }
            subject @ Subject::Files { defaults: [_, ..] } if subject == now.about().subject => {
                take_city(&mut state, now);
            }
            Subject::Files { .. } if is_generated => take_generator(&mut state, now)?,
            Subject::Files { .. } | Subject::Logs => {
                let usual = book.state(now.sketch())?.sources;
                let were_opened =
                    !now.sources.is_empty() && now.sources != usual && !now.takes_logs();
                if were_opened && now.sources != state.sources {
                    state = book.open_in(&state, now.sources.clone())?.state;
                }
            }
            Subject::Generated => {}
        }
        Ok(state)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sketch::Sample;
    use crate::sketch::prelude::*;

    const SHARED: Param<usize> = Param::count("tiles", 4, 1..=9, "Shared");

    struct Stage(&'static str);

    impl Sketch for Stage {
        fn about(&self) -> About {
            let subject = Subject::Files {
                defaults: &["town"],
            };
            let own = Param::count("size", 1, 1..=9, self.0);
            About::new(self.0, "A stage")
                .subject(subject)
                .param(&SHARED)
                .param(&own)
        }

        fn draw(&self, _: &Frame, _: &mut Scene) -> Result<()> {
            Ok(())
        }
    }

    #[test]
    fn stages_of_one_city_share_their_seed_and_common_parameters() -> Result<()> {
        let town = Sample::new("town.csv", "Town", "", b"road,x,y");
        let book = Book::new()
            .sample(town)
            .sketch(Stage("first"))
            .sketch(Stage("second"));
        let (mut now, mut expected) = (book.state("first")?, book.state("second")?);
        now.set_seed(7);
        now.set("tiles", "5")?;
        now.set("size", "3")?;
        expected.set("tiles", "5")?;
        let next = History::default().turn_to(&book, &now, "second")?;
        assert_eq!((next.seed, next.settings), (7, expected.settings));
        Ok(())
    }

    struct Reader(&'static str, &'static [&'static str]);

    impl Sketch for Reader {
        fn about(&self) -> About {
            About::new(self.0, "").subject(Subject::Files { defaults: self.1 })
        }

        fn draw(&self, _: &Frame, _: &mut Scene) -> Result<()> {
            Ok(())
        }
    }

    struct Grower(
        &'static str,
        &'static [&'static str],
        &'static [&'static str],
    );

    impl Sketch for Grower {
        fn about(&self) -> About {
            let pattern = Param::choice("pattern", self.2, "").regenerates();
            Reader(self.0, self.1).about().param(&pattern)
        }

        fn draw(&self, _: &Frame, _: &mut Scene) -> Result<()> {
            Ok(())
        }
    }

    #[test]
    fn what_is_generated_goes_along_until_a_file_is_opened() -> Result<()> {
        let book = Book::new()
            .sample(Sample::new("a.csv", "", "", b"a"))
            .sketch(Grower("bare", &[], &["grid", "radial"]))
            .sketch(Grower("stocked", &["a"], &["none", "grid", "radial"]));
        let mut now = book.state("bare")?;
        now.set("pattern", "radial")?;
        now.set_seed(8);
        let mut next = History::default().turn_to(&book, &now, "stocked")?;
        assert_eq!(next.subject_name(), "seed 8");
        assert_eq!(History::default().turn_to(&book, &next, "bare")?, now);
        next.set_sources(vec![Source::from_bytes("mine.csv", b"mine".into())?]);
        assert_eq!(next.settings, book.state("stocked")?.settings);
        Ok(())
    }

    #[test]
    fn an_opened_file_goes_along_in_place_of_any_number_of_samples() -> Result<()> {
        let book = Book::new()
            .sample(Sample::new("a.csv", "", "", b"a"))
            .sketch(Reader("bare", &[]))
            .sketch(Reader("stocked", &["a", "a"]));
        let mut now = book.state("bare")?;
        let next = |now: &State| History::default().turn_to(&book, now, "stocked");
        assert_eq!(next(&now)?.sources.len(), 2);
        now.set_sources(vec![Source::from_bytes("mine.csv", b"mine".into())?]);
        assert_eq!(next(&now)?.sources, now.sources);
        Ok(())
    }
}
