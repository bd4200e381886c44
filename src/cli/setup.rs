//! The options that make a state, shared by the window, `render` and `hunt`.

use std::path::{Path, PathBuf};

use super::reading::Reading;
use super::{say_each, usage};
use crate::debug::{Compare, Program, guest_of, has_crashed, set_result, takes_program};
use crate::formats::{Input, ShapeOptions};
use crate::scene::Slider;
use crate::sketch::case::{from_link, has_extension, is_link};

use crate::sketch::{Book, Cache, Guest, Opened, Result, Source, State, suggestion};

#[derive(clap::Args)]
pub(super) struct Setup {
    /// A file or sample to work on; may be repeated, and `-` is standard input
    #[arg(long, short, value_name = "FILE")]
    pub input: Vec<PathBuf>,
    /// The seed for whatever is generated
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The distance (positive shrinks), or whatever else the sketch scrubs
    #[arg(long, short, value_name = "D", allow_hyphen_values = true)]
    distance: Option<f64>,
    /// Set a parameter or layer; `skelbook list SKETCH` shows the keys
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
    /// A TOML file of the same keys; --set overrides it
    #[arg(long, value_name = "FILE.toml")]
    settings: Option<PathBuf>,
    /// For `live` and `compare`: a program that answers each line `DISTANCE WKT` with a line of WKT
    #[arg(long, value_name = "COMMAND")]
    program: Option<String>,
    /// Restart the program when this file changes too, or a source file in this folder
    #[arg(long, value_name = "PATH", requires = "program")]
    watch: Vec<PathBuf>,
    /// For `compare`: a file that holds someone else's answer for the input
    #[arg(long, value_name = "FILE", conflicts_with = "program")]
    pub result: Option<PathBuf>,
    /// Select something, as a click does: usually the vertex of this number
    #[arg(long, value_name = "N")]
    select: Option<u64>,
    #[command(flatten)]
    reading: Reading,
    /// The folder that pictures and tables are saved in
    #[arg(long, value_name = "DIR", default_value = "saved")]
    pub saved: PathBuf,
}

pub(super) fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE")?;
    Ok((key.into(), value.into()))
}

/// The program that `--program` names, if it is given.
pub(super) fn start_program(command: Option<&str>, watched: &[PathBuf]) -> Result<Option<Guest>> {
    if let Some(missing) = watched.iter().find(|path| !path.exists()) {
        return Err(usage(format!(
            "--watch {}: there is no such file or folder",
            missing.display()
        )));
    }
    let program = command
        .map(|command| Program::new(command, watched))
        .transpose()
        .map_err(usage)?;
    Ok(program.map(guest_of))
}

impl Setup {
    /// The state for a sketch's name, a file or a case, with these options applied.
    pub fn open(&self, book: &Book, target: Option<&Path>) -> Result<Opened> {
        self.open_with(book, target, false)
    }

    /// With `can_follow`, a sketch that shows logs gets standard input unread.
    pub fn open_with(
        &self,
        book: &Book,
        target: Option<&Path>,
        can_follow: bool,
    ) -> Result<Opened> {
        let target = target.map(|target| read_target(book, target)).transpose()?;
        self.open_target(book, target, can_follow)
    }

    /// The `last` state with these options applied. The same command line may be given again and
    /// again, so its files and its seed do not reset the view.
    #[cfg(feature = "app")]
    pub fn resume(&self, book: &Book, last: Opened) -> Result<Opened> {
        let before = last.state.clone();
        let mut opened = self.open_target(book, Some(Target::Sketch(Box::new(last))), true)?;
        let state = &mut opened.state;
        if self.input.is_empty() && self.result.is_none() && before.has_own_shape() {
            state.figure = before.figure;
        }
        state.distance = state.distance.or(before.distance);
        state.camera = before.camera;
        state.selection = state.selection.or(before.selection);
        Ok(opened)
    }

    fn open_target(&self, book: &Book, target: Option<Target>, can_follow: bool) -> Result<Opened> {
        let mut sources = Vec::new();
        let (mut opened, sketch_is_named) = match target {
            Some(Target::Sketch(opened)) => (*opened, true),
            file => {
                if let Some(Target::File(source)) = file {
                    sources.push(source);
                }
                let compares = self.program.is_some() || self.result.is_some();
                let first = book.first(|entry| !compares || entry.is::<Compare>());
                let first = first.ok_or("this book has no sketches for that")??;
                (Opened::from(first), compares)
            }
        };
        for path in &self.input {
            let is_followed = can_follow && opened.state.takes_logs() && path == Path::new("-");
            sources.push(if is_followed {
                Source::piped()?
            } else {
                book.source(path)?
            });
        }

        if opened.state.reading == ShapeOptions::default() {
            opened.state.reading = self.reading.options();
        }
        // Files come before the settings, as they may choose the sketch. But a setting may say what
        // they are read as.
        if !sources.is_empty() {
            if takes_program(&opened.state) {
                self.apply(&mut opened.state)?;
            }
            opened = match sketch_is_named {
                true => book.open_in(&opened.state, sources.clone())?,
                false => book.open(&opened.state, sources.clone(), true)?,
            };
        }
        let read = opened.state.clone();
        let state = &mut opened.state;
        self.apply(state)?;
        // A seed or a setting must not put a generated shape in their place.
        if !sources.is_empty() {
            (state.figure, state.sources) = (read.figure, read.sources);
        }
        self.give_solver(state)?;
        self.check_sliders(state)?;
        say_each("warning", &opened.warnings);
        say_each("error", &opened.faults);
        Ok(opened)
    }

    fn give_solver(&self, state: &mut State) -> Result<()> {
        let sketch = state.sketch();
        if self.program.is_some() && !takes_program(state) {
            return Err(usage(format!(
                "programs are for `compare` and `live`, not `{sketch}`"
            )));
        } else if self.result.is_some() && !state.entry.is::<Compare>() {
            return Err(usage(format!("results are for `compare`, not `{sketch}`")));
        }
        if let Some(path) = &self.result {
            if state.figure.is_none() {
                return Err(usage(
                    "--result needs the shape that it is for: give --input",
                ));
            }
            set_result(state, &Source::open(path)?)?;
        }
        state.guest = start_program(self.program.as_deref(), &self.watch)?;
        Ok(())
    }

    /// Only the program knows its sliders, so it is asked once if `--set` names any.
    fn check_sliders(&self, state: &State) -> Result<()> {
        let mut given = Vec::from_iter(state.settings.sliders.iter().flatten());
        given.retain(|(name, _)| {
            self.settings.is_some() || self.set.iter().any(|(key, _)| key == *name)
        });
        if given.is_empty() {
            return Ok(());
        }
        let scene = state.shoot(&Cache::new()).scene;
        for (name, &value) in given {
            match scene.sliders.iter().find(|slider| slider.name == *name) {
                Some(slider) if slider.allows(value) => {}
                Some(Slider {
                    range: [least, most],
                    is_whole,
                    ..
                }) => {
                    let kind = if *is_whole {
                        "a whole number"
                    } else {
                        "a number"
                    };
                    return Err(usage(format!(
                        "`{name}` must be {kind} from {least} to {most}, not `{value}`"
                    )));
                }
                // It may have ended before it came to say so.
                None if has_crashed(&scene) => {}
                None => {
                    let sliders = scene.sliders.iter().map(|slider| &*slider.name);
                    let hint = suggestion(
                        name,
                        sliders.chain(state.settings.entries.iter().map(|entry| &*entry.key)),
                    );
                    return Err(usage(format!(
                        "there is no setting `{name}`, and the program declares no such slider{hint}"
                    )));
                }
            }
        }
        Ok(())
    }

    fn apply(&self, state: &mut State) -> Result<()> {
        if let Some(path) = &self.settings {
            state.set_from_file(path)?;
        }
        let chosen = self.settings.is_some().then_some(state.distance).flatten();
        if let Some(seed) = self.seed {
            state.set_seed(seed);
        }
        let (selections, settings): (Vec<_>, Vec<_>) =
            self.set.iter().partition(|(key, _)| key == "select");
        for (key, value) in settings.into_iter().chain(selections) {
            state.set(key, value).map_err(usage)?;
        }
        state.selection = self.select.or(state.selection);
        match self.distance.or(chosen) {
            Some(distance) => state.set_distance(distance).map_err(usage),
            None => Ok(()),
        }
    }
}

enum Target {
    Sketch(Box<Opened>),
    File(Source),
}

/// Whether a word is meant for a file, and not for a sketch, a sample or a command.
pub(super) fn is_path(word: &Path) -> bool {
    word.exists() || word.to_string_lossy().contains(['.', '/', '\\', '#'])
}

/// The file at `path`, or failing that the sample of that name.
pub(super) fn open_input(book: &Book, path: &Path) -> Result<Input> {
    match is_path(path) || path == Path::new("-") {
        true => Ok(Input::open(path)?),
        false => Ok(book.source(path)?.input().clone()),
    }
}

fn read_target(book: &Book, target: &Path) -> Result<Target> {
    let name = target.to_string_lossy();
    if book.names().any(|sketch| sketch == name) {
        return Ok(Target::Sketch(Box::new(book.state(&name)?.into())));
    }
    if is_link(&name) {
        return Ok(Target::Sketch(Box::new(from_link(book, &name)?)));
    } else if has_extension(target, "png") {
        return Ok(Target::Sketch(Box::new(book.read_case(target)?)));
    }
    match book.source(target) {
        Ok(source) => Ok(Target::File(source)),
        Err(error) if is_path(target) => Err(error),
        Err(_) => Err(usage(book.unknown(&name, &[]))),
    }
}
