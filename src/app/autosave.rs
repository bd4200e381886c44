//! The last state of each window, kept on disk as it changes, so that no way of ending loses it.
//!
//! A window writes `TIME-PROCESS.json` in a folder of the user's that belongs to its `--saved`
//! folder, and holds a lock on a file beside that for as long as it lives.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use super::jobs::{Task, finished};
use super::session::Session;
use crate::formats::{Input, failure_at, write_atomic};
use crate::platform::{IS_BROWSER, Instant, browser, make_private_folder, stamp, state_folder};
use crate::scene::Attachment;
use crate::sketch::{Book, Opened, Result, Source, State, case, content_hash};

/// The states of so many closed windows are kept.
const MOST_KEPT: usize = 10;

/// The least time between two writings. After a slow one, four times as long as it took.
const INTERVAL: Duration = Duration::from_millis(200);

fn folder_for(saved: &Path) -> Result<PathBuf> {
    let base = state_folder().ok_or("there is no home folder")?;
    let key = content_hash(std::path::absolute(saved)?.as_os_str().as_encoded_bytes());
    Ok(base.join(format!("{key:016x}")))
}

fn is_open(state_file: &Path) -> bool {
    File::open(state_file.with_extension("lock")).is_ok_and(|lock| lock.try_lock().is_err())
}

/// The kept states: of closed windows before open ones, and the newest first.
fn kept_files(saved: &Path) -> Result<Vec<PathBuf>> {
    let folder = folder_for(saved)?;
    let mut found = Vec::new();
    if folder.is_dir() {
        for entry in fs::read_dir(&folder).map_err(failure_at(&folder))? {
            let path = entry?.path();
            if let Some((modified, _)) = stamp(&path).filter(|_| case::has_extension(&path, "json"))
            {
                found.push((is_open(&path), std::cmp::Reverse(modified), path));
            }
        }
    }
    found.sort();
    Ok(found.into_iter().map(|(.., path)| path).collect())
}

fn read(book: &Book, path: &Path) -> Result<Opened> {
    read_text(book, &Input::open(path)?.text(), path)
}

fn read_text(book: &Book, text: &str, path: &Path) -> Result<Opened> {
    let case = case::from_text(book, text, path);
    let case = case.map_err(|error| format!("the last state, {}: {error}", path.display()))?;
    Ok(case.opened)
}

/// The newest state that was kept for the `saved` folder.
pub(crate) fn last_state(book: &Book, saved: &Path) -> Result<Option<Opened>> {
    let files = kept_files(saved)?;
    files.first().map(|path| read(book, path)).transpose()
}

/// A window's own file, and the lock that tells others that it is still open.
struct Own {
    path: PathBuf,
    _lock: File,
}

impl Own {
    /// Also clears away the oldest states of closed windows.
    fn claim(saved: &Path) -> Result<Self> {
        let folder = folder_for(saved)?;
        for private in folder.parent().into_iter().chain([&*folder]) {
            make_private_folder(private).map_err(failure_at(private))?;
        }
        let files = kept_files(saved)?;
        for old in files.iter().skip(MOST_KEPT).filter(|path| !is_open(path)) {
            for path in [old.with_extension("lock"), old.clone()] {
                // Another window may be clearing too.
                fs::remove_file(&path)
                    .or_else(|error| if path.exists() { Err(error) } else { Ok(()) })?;
            }
        }
        let now = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH)?;
        let path = folder.join(format!("{}-{}.json", now.as_millis(), std::process::id()));
        let lock = File::create(path.with_extension("lock")).map_err(failure_at(&path))?;
        lock.lock()?;
        Ok(Self { path, _lock: lock })
    }
}

const OFFER: &str = "Your last state is kept. Ctrl+Shift+R brings it back.";

#[derive(Default)]
pub(super) struct Autosave {
    own: Option<Arc<Own>>,
    /// What was written last. Until the user does something, the opening state counts as that.
    kept: Option<(State, Option<Arc<Attachment>>)>,
    resting_until: Option<Instant>,
    writing: Option<Task<Option<Arc<Own>>>>,
    has_failed: bool,
    /// Other windows' states that have not been taken yet, the next one last.
    offered: Vec<PathBuf>,
}

impl Autosave {
    /// Looks for what earlier windows left. The newest is passed over if it is what this one opened on.
    pub fn new(session: &mut Session, has_resumed: bool) -> Self {
        if IS_BROWSER {
            if let Some(text) = browser::fetch_text("state") {
                session.open_with(move |book, _| {
                    read_text(book, &text, Path::new("kept by the browser"))
                });
            }
            return Self::default();
        }
        let files = kept_files(&session.saved_folder)
            .map_err(|error| format!("Earlier states cannot be read: {error}").into());
        let files = session.notices.check(files).unwrap_or_default();
        if !has_resumed && !files.is_empty() {
            session.notices.lasting(OFFER);
        }
        Self {
            offered: files.into_iter().skip(has_resumed.into()).rev().collect(),
            ..Self::default()
        }
    }

    pub fn resume(&mut self, session: &mut Session) -> Result<()> {
        let path = self.offered.pop().ok_or("No earlier state is kept")?;
        session.notices.withdraw(OFFER);
        session.open_with(move |book, _| read(book, &path));
        Ok(())
    }

    pub fn is_writing(&self) -> bool {
        self.writing.is_some()
    }

    /// Writes the state if it has changed. Says how long to wait, if that is too soon.
    pub fn update(
        &mut self,
        session: &mut Session,
        is_untouched: bool,
        is_closing: bool,
    ) -> Option<Duration> {
        self.finish_writing(session);
        let state = session.state.clone();
        // The answer on show goes along, so that the picture comes back even without its program.
        let shown = session.shot().filter(|_| session.is_shown());
        let attachment = shown
            .and_then(|shot| shot.scene.attachment.as_ref())
            .or(state.attachment())
            .cloned();
        // The window's size is no work of the user's.
        let is_same = |kept: &State| {
            State {
                size: state.size,
                density: state.density,
                ..kept.clone()
            } == state
        };
        // A long log from a pipe would be written out whole at every step, and its program can give it again.
        let is_flood = |source: &Source| {
            source.is_piped && source.input().bytes().len() > case::MAX_CARRIED_BYTES
        };
        if self.is_writing()
            || state.sources.iter().any(is_flood)
            || self.kept.as_ref().is_some_and(|(kept, its)| {
                is_same(kept)
                    && (!session.is_shown()
                        || its.as_ref().map(Arc::as_ptr) == attachment.as_ref().map(Arc::as_ptr))
            })
        {
            return None;
        } else if is_untouched {
            self.kept = Some((state, attachment));
            return None;
        }
        let rest =
            (self.resting_until).and_then(|until| until.checked_duration_since(Instant::now()));
        if rest.is_some() && !is_closing {
            return rest;
        }
        self.kept = Some((state.clone(), attachment.clone()));
        let (own, saved) = (self.own.clone(), session.saved_folder.clone());
        self.writing = Some(session.jobs.start(move |_| {
            let text = case::to_text(&state, attachment.as_ref(), case::Purpose::Resuming)?;
            if IS_BROWSER {
                browser::send("state", text);
                return Ok(None);
            }
            let own = own.map_or_else(|| Own::claim(&saved).map(Arc::new), Ok)?;
            write_atomic(&own.path, text)?;
            Ok(Some(own))
        }));
        None
    }

    fn finish_writing(&mut self, session: &mut Session) {
        let took = self.writing.as_ref().map(|task| task.job.started.elapsed());
        let Some((written, took)) = finished(&mut self.writing).zip(took) else {
            return;
        };
        self.resting_until = Some(Instant::now() + INTERVAL.max(4 * took));
        let had_failed = std::mem::replace(&mut self.has_failed, written.is_err());
        match written {
            Ok(own) => self.own = own,
            Err(_) if had_failed => {}
            Err(error) => {
                (session.notices).error(format!("This state is not kept for next time: {error}"))
            }
        }
    }
}
