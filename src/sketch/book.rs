use std::any::TypeId;
use std::path::Path;
use std::sync::Arc;

use super::wording::suggestion;
use super::{About, Result, Sample, Sketch, Source, State, Subject};

/// A sketch and what it declared.
#[derive(Clone)]
pub(crate) struct Entry(Arc<(About, Box<dyn Sketch>, TypeId)>);

impl Entry {
    pub fn about(&self) -> &About {
        &self.0.0
    }

    pub fn sketch(&self) -> &dyn Sketch {
        &*self.0.1
    }

    pub fn is<S: Sketch>(&self) -> bool {
        self.0.2 == TypeId::of::<S>()
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::fmt::Debug for Entry {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(self.about().name)
    }
}

/// The sketches and samples of one program. Hand it to [`cli::run`](crate::cli::run).
#[derive(Clone, Debug, Default)]
pub struct Book {
    pub(crate) entries: Vec<Entry>,
    pub(crate) samples: Vec<Sample>,
    /// Each title, with the number of the sketch that its group begins at.
    pub(crate) groups: Vec<(usize, &'static str)>,
}

impl Book {
    /// An empty book.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a sketch. The first is the one that the window opens on.
    ///
    /// # Panics
    /// If its name is taken, or has anything but letters, digits, `-` and `_`.
    pub fn sketch(mut self, sketch: impl Sketch) -> Self {
        let about = sketch.about();
        let name = about.name;
        let plain = |c: char| c.is_alphanumeric() || c == '-' || c == '_';
        assert!(name.chars().all(plain), "`{name}` is no name for a sketch");
        assert!(self.names().all(|n| n != name), "two sketches are `{name}`");
        let kind = std::any::Any::type_id(&sketch);
        self.entries
            .push(Entry(Arc::new((about, Box::new(sketch), kind))));
        self
    }

    /// Lists the sketches that follow under `title` in the window.
    pub fn group(mut self, title: &'static str) -> Self {
        self.groups.push((self.entries.len(), title));
        self
    }

    /// Adds a sample.
    pub fn sample(mut self, sample: Sample) -> Self {
        self.samples.push(sample);
        self
    }

    /// The sketches' names, in order.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.entries.iter().map(|entry| entry.about().name)
    }

    /// The state that the sketch called `name` opens on.
    pub fn state(&self, name: &str) -> Result<State> {
        let Some(entry) = self.entries.iter().find(|entry| entry.about().name == name) else {
            let hint = suggestion(name, self.names());
            return Err(format!("there is no sketch `{name}`{hint}").into());
        };
        let mut state = State::new(entry.clone())?;
        if let Subject::Files { defaults } = entry.about().subject {
            state.sources = self.default_sources(defaults)?;
        }
        Ok(state)
    }

    /// The samples that the `defaults` of a [`Subject::Files`] ask for.
    fn default_sources(&self, defaults: &[&str]) -> Result<Vec<Source>> {
        let mut names: Vec<&str> = Vec::new();
        for &wanted in defaults {
            let mut unused = (self.samples.iter().map(Sample::name)).filter(|n| !names.contains(n));
            let ending = wanted.strip_prefix('*');
            let found = ending.and_then(|ending| unused.find(|name| name.ends_with(ending)));
            names.push(found.unwrap_or(wanted));
        }
        names.iter().map(|name| self.sample_source(name)).collect()
    }

    /// The message for a word that names nothing, and is none of `commands`.
    pub(crate) fn unknown(&self, name: &str, commands: &[&str]) -> String {
        let samples = self.samples.iter().map(Sample::name);
        let names: Vec<&str> = self.names().chain(samples).collect();
        let hint = suggestion(name, names.iter().chain(commands).copied());
        format!("there is no sketch, command, file or sample `{name}`{hint}")
    }

    /// The opening state of the first sketch that `suits`.
    pub(crate) fn first(&self, suits: impl Fn(&Entry) -> bool) -> Option<Result<State>> {
        let entry = self.entries.iter().find(|entry| suits(entry))?;
        Some(self.state(entry.about().name))
    }

    /// The opening state of the sketch that shows any geometry, if the book has it.
    pub(crate) fn inspector(&self) -> Option<Result<State>> {
        self.first(|entry| entry.about().subject == Subject::Logs)
    }

    /// `state` if it is a polygon sketch's, or else the first polygon sketch's.
    pub(crate) fn polygon_state(&self, state: &State) -> Result<State> {
        if state.is_polygon() {
            return Ok(state.clone());
        }
        let first = self.first(|entry| entry.about().subject == Subject::Polygon);
        Ok(State {
            reading: state.reading,
            ..first.ok_or("no sketch here takes a polygon")??
        })
    }

    pub(crate) fn sample_source(&self, name: &str) -> Result<Source> {
        let named = |sample: &&Sample| sample.name() == name || sample.file_name == name;
        let sample = self.samples.iter().find(named);
        Source::from_sample(*sample.ok_or_else(|| format!("there is no sample `{name}`"))?)
    }

    /// The file at `path`, or failing that the sample of that name.
    pub(crate) fn source(&self, path: &Path) -> Result<Source> {
        if path.exists() || crate::platform::is_file(path) || path == Path::new("-") {
            return Source::open(path);
        }
        let name = path.to_string_lossy();
        self.sample_source(&name).map_err(|_| {
            let hint = match name.contains(['.', '/', '\\']) {
                true => String::new(),
                false => suggestion(&name, self.samples.iter().map(Sample::name)),
            };
            format!("{name}: there is no such file{hint}").into()
        })
    }
}
