//! Opening, reloading and saving, all off the window's thread.

use std::path::PathBuf;

use super::commands::Command;
use super::session::Session;
use crate::sketch::case::has_extension;
use crate::sketch::save::save_new;
use crate::sketch::{Book, Job, Opened, Result, Source, State};

/// A sketch that reads its own files finds their faults only by running.
fn proven(opened: Opened, job: &Job) -> Result<Opened> {
    if !opened.state.is_polygon()
        && let Some(error) = opened.state.shoot_in(job).error
    {
        return Err(error.into());
    }
    Ok(opened)
}

/// Opens files, a saved case or settings. With `adding`, the files join those that are open.
pub(super) fn open_paths(session: &mut Session, paths: Vec<PathBuf>, adding: bool) {
    match &paths[..] {
        [] => {}
        [path] if has_extension(path, "png") => {
            session.open_with(move |book, _| book.read_case(&paths[0]));
        }
        [path] if has_extension(path, "toml") => {
            let mut state = session.state.clone();
            session.open_with(move |_, _| {
                state.set_from_file(&paths[0])?;
                Ok(state.into())
            });
        }
        _ => open_sources(session, adding, move |book| {
            paths.iter().map(|path| book.source(path)).collect()
        }),
    }
}

pub(super) fn open_sources(
    session: &mut Session,
    adding: bool,
    read: impl FnOnce(&Book) -> Result<Vec<Source>> + Send + 'static,
) {
    let (state, polygons) = (session.state.clone(), session.polygon_state().ok());
    session.open_with(move |book, job| {
        let kept = state.sources.iter().filter(|_| adding).cloned();
        let sources = kept.chain(read(book)?).collect();
        let mut opened = book.open(&state, sources, !state.is_polygon())?;
        if let Some(polygons) = polygons.filter(|_| opened.state.is_polygon()) {
            // Back to the polygon sketch that was in use, rather than the first.
            (opened.state.entry, opened.state.settings) = (polygons.entry, polygons.settings);
        }
        proven(opened, job)
    });
}

/// The open files that are read whole when they change. Logs are followed instead.
pub(super) fn reloadable(state: &State) -> impl Iterator<Item = &PathBuf> {
    let is_followed = state.takes_logs();
    let sources = if is_followed { &[] } else { state.opened() };
    sources.iter().flat_map(|source| &source.path)
}

/// Reads the open files again, keeping the distance and the view.
pub(super) fn reload(session: &mut Session) {
    if reloadable(&session.state).next().is_none() {
        return;
    }
    let before = session.state.opened().to_vec();
    let state = State {
        reading: session.state.own_reading(),
        ..session.state.clone()
    };
    let again = |source: &Source| match &source.path {
        Some(path) => Source::open(path),
        None => Ok(source.clone()),
    };
    session.read_then(
        move |book, job| {
            let sources = state.opened().iter().map(again).collect::<Result<_>>()?;
            proven(book.open_in(&state, sources)?, job)
        },
        move |session, mut state| {
            if session.state.opened() == before && state.opened() != before {
                session.history.remember(&session.state);
                if let Some(figure) = &mut state.figure {
                    figure.attachment = session.state.lasting_attachment();
                }
                (session.state.figure, session.state.sources) = (state.figure, state.sources);
                (session.notices).info(format!("Reloaded {}", session.state.subject_name()));
            }
        },
    );
}

pub(super) fn save(session: &mut Session, command: Command) {
    let (state, folder) = (session.state.clone(), session.saved_folder.clone());
    let write = move |job: &Job| {
        let parts = match command {
            Command::Export => vec![("svg", state.shoot_in(job).svg()?.into_bytes())],
            Command::SaveSettings => vec![("toml", settings_file(&state).into_bytes())],
            _ => state.shoot_in(job).case_parts(job)?,
        };
        save_new(&folder, state.sketch(), &parts)
    };
    session.jobs.report(move |job| {
        let paths = write(job).map_err(|error| format!("Not saved: {error}"))?;
        let names = Vec::from_iter(paths.iter().map(|path| path.display().to_string()));
        Ok(format!("Saved\n{}", names.join("\n")))
    });
}

fn settings_file(state: &State) -> String {
    let mut toml = format!("seed = {}\n", state.seed);
    if let Some(distance) = state.distance {
        toml += &format!("distance = {distance:?}\n");
    }
    toml + &state.settings.to_toml()
}
