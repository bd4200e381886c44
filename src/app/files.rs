//! Opening, reloading and saving, all off the window's thread.

use std::path::PathBuf;
use std::sync::Arc;

use super::App;
use super::commands::Command;
use super::watcher::Watcher;
use super::work::Work;
use crate::formats::Input;
use crate::sketch::case::has_extension;
use crate::sketch::program::Program;
use crate::sketch::save::save_new;
use crate::sketch::{Book, Cache, Opened, Result, Source, State};

/// A sketch that reads its own files finds their faults only by running.
fn proven(opened: Opened, cache: &Cache) -> Result<Opened> {
    if !opened.state.is_polygon()
        && let Some(error) = opened.state.shoot(cache).error
    {
        return Err(error.into());
    }
    Ok(opened)
}

impl App {
    /// Opens files, a saved case or settings. With `adding`, the files join those that are open.
    pub fn open_paths(&mut self, paths: Vec<PathBuf>, adding: bool) {
        match &paths[..] {
            [] => {}
            [path] if has_extension(path, "png") => {
                self.open_with(move |book, _| book.read_case(&paths[0]));
            }
            [path] if has_extension(path, "toml") => {
                let mut state = self.state.clone();
                self.open_with(move |_, _| {
                    let applied = state.set_from_toml(&Input::open(&paths[0])?.text());
                    applied.map_err(|error| format!("{}: {error}", paths[0].display()))?;
                    Ok(state.into())
                });
            }
            _ => self.open_sources(adding, move |book| {
                paths.iter().map(|path| book.source(path)).collect()
            }),
        }
    }

    pub fn open_sources(
        &mut self,
        adding: bool,
        read: impl FnOnce(&Book) -> Result<Vec<Source>> + Send + 'static,
    ) {
        let (state, polygons) = (self.state.clone(), self.polygon_state().ok());
        self.open_with(move |book, cache| {
            let kept = state.sources.iter().filter(|_| adding).cloned();
            let sources = kept.chain(read(book)?).collect();
            let mut opened = book.open(&state, sources, !state.is_polygon())?;
            if let Some(polygons) = polygons.filter(|_| opened.state.is_polygon()) {
                // Back to the polygon sketch that was in use, rather than the first.
                (opened.state.entry, opened.state.settings) = (polygons.entry, polygons.settings);
            }
            proven(opened, cache)
        });
    }

    pub fn open_with(
        &mut self,
        open: impl FnOnce(&Book, &Cache) -> Result<Opened> + Send + 'static,
    ) {
        self.read_then(open, |app, opened| app.change_to(opened.state));
    }

    /// If `read` fails, the current subject is left alone.
    pub fn read_then(
        &mut self,
        read: impl FnOnce(&Book, &Cache) -> Result<Opened> + Send + 'static,
        then: impl FnOnce(&mut App, Opened) + Send + 'static,
    ) {
        let (book, cache) = (self.book.clone(), Arc::new(self.picture_cache()));
        let job = cache.clone();
        self.opening.push(Work::new(job.clone()));
        let read = move || read(&book, &cache);
        self.tasks.run(read, move |app, opened| {
            app.opening.retain(|other| !Arc::ptr_eq(&other.cache, &job));
            if !job.is_abandoned() {
                let opened = opened?;
                app.notices.report(&opened);
                app.picture.forerunners.push(job);
                then(app, opened);
            }
            Ok(())
        });
    }

    pub fn is_opening(&self) -> bool {
        !self.opening.is_empty()
    }

    pub fn stop_opening(&mut self) {
        self.opening.drain(..).for_each(|job| job.cache.abandon());
        self.notices.info("Nothing was opened");
    }

    pub fn take_dropped_files(&mut self) {
        let dropped = macroquad::input::get_dropped_files().into_iter();
        self.open_paths(dropped.filter_map(|file| file.path).collect(), false);
    }

    pub fn watch_files(&mut self) {
        let state = &self.state;
        let sources = state.opened().iter().filter(|_| !state.inspects());
        let result = state.kept_answer().and_then(|kept| kept.path.as_ref());
        let program = state.program.iter().flat_map(Program::files);
        let of_stages = (self.picture.shown.as_ref()).map_or(Vec::new(), |shown| shown.job.files());
        let opened = sources.filter_map(|source| source.path.as_ref());
        let paths = opened.chain(result).chain(program).chain(&of_stages);
        if paths.clone().ne(self.watcher.paths.iter()) {
            self.watcher = Watcher::new(paths.cloned().collect(), self.tasks.post.clone());
        }
    }

    /// Reads the open files and asks the program again, keeping the distance and the view.
    pub fn reload(&mut self) {
        self.picture.outdate();
        let before = self.state.clone();
        let state = State {
            reading: before.own_reading(),
            ..before.clone()
        };
        let result = state.kept_answer().and_then(|kept| kept.path.clone());
        if state.inspects() || state.opened().is_empty() && result.is_none() {
            return;
        }
        let again = |source: &Source| match &source.path {
            Some(path) => Source::open(path),
            None => Ok(source.clone()),
        };
        self.read_then(
            move |book, cache| {
                let sources: Vec<_> = state.opened().iter().map(again).collect::<Result<_>>()?;
                let mut opened = match sources.is_empty() {
                    true => state.into(),
                    false => book.open_in(&state, sources)?,
                };
                if let Some(path) = result {
                    opened.state.set_result(&Source::open(path)?)?;
                }
                proven(opened, cache)
            },
            move |app, Opened { state, .. }| {
                let content = |state: &State| {
                    let result = state.kept_answer().filter(|kept| kept.path.is_some());
                    (state.opened().to_vec(), result.cloned())
                };
                if content(&app.state) == content(&before) && content(&state) != content(&before) {
                    app.history.remember(&app.state);
                    (app.state.figure, app.state.sources) = (state.figure, state.sources);
                    (app.notices).info(format!("Reloaded {}", app.state.subject_name()));
                }
            },
        );
    }

    pub fn save(&mut self, command: Command) {
        self.saving += 1;
        let (state, cache) = (self.state.clone(), self.errand());
        let folder = self.saved_folder.clone();
        let write = move || {
            let part = match command {
                Command::Export => ("svg", state.shoot(&cache).svg()?),
                Command::SaveSettings => ("toml", settings_file(&state)),
                _ => return state.shoot(&cache).save(&cache, &folder),
            };
            save_new(&folder, state.sketch(), &[(part.0, part.1.into_bytes())])
        };
        self.tasks.run(write, |app, saved| {
            app.saving -= 1;
            let paths = saved.map_err(|error| format!("Not saved: {error}"))?;
            let names: Vec<_> = paths.iter().map(|p| p.display().to_string()).collect();
            app.notices.info(format!("Saved\n{}", names.join("\n")));
            app.list_cases();
            Ok(())
        });
    }
}

fn settings_file(state: &State) -> String {
    let mut toml = format!("seed = {}\n", state.seed);
    if let Some(distance) = state.distance {
        toml += &format!("distance = {distance:?}\n");
    }
    toml + &state.settings.to_toml()
}
