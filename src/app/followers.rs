//! Following logs as they grow: files, and standard input.

use std::io::Read;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use foldhash::HashMap;

use super::session::Session;
use super::sleep::Waker;
use crate::formats::Input;
use crate::formats::log::MAX_LOG_BYTES;
use crate::platform::{Instant, locked, spawn, stamp};
use crate::sketch::{Error, Result, Source};

/// The least time between two looks.
const INTERVAL: Duration = Duration::from_millis(30);

/// After a reading, the next look waits this many times as long, to leave time for drawing.
const RESTS: u32 = 3;

/// What a follower has read last, and what went wrong that the user has not been told yet.
type Newest = Mutex<(Source, Option<Error>)>;

/// By the path of its file; standard input has none. A follower ends when it is taken out.
#[derive(Default)]
pub(super) struct Followers(HashMap<Option<PathBuf>, Arc<Newest>>);

/// What has come through standard input.
#[derive(Clone, Default)]
struct Inflow {
    bytes: Vec<u8>,
    /// Lines past the limit. They are read all the same, or the program would block.
    lost_lines: usize,
}

/// Offers `read`'s input to the window whenever `look` sees a change.
fn follow<T: PartialEq>(
    newest: &Weak<Newest>,
    waker: &Waker,
    mut look: impl FnMut() -> T,
    read: impl Fn() -> Result<(Input, usize)>,
) {
    let mut seen = None;
    let mut failure = None;
    while let Some(newest) = newest.upgrade() {
        let started = Instant::now();
        let now = Some(look());
        if now != seen {
            seen = now;
            let source = locked(&newest).0.clone();
            let renewed = read().and_then(|(input, lost_lines)| source.renewed(input, lost_lines));
            failure = renewed.map(|renewed| locked(&newest).0 = renewed).err();
            waker.wake();
        } else if let Some(error) = failure.take() {
            // A half-written file is no fault, so only one that stays unreadable is told of.
            locked(&newest).1 = Some(error);
            waker.wake();
        }
        drop(newest);
        std::thread::sleep(INTERVAL.max(started.elapsed() * RESTS));
    }
}

fn follow_standard_input(newest: &Weak<Newest>, waker: &Waker) {
    let inflow = Arc::new(Mutex::new(Inflow::default()));
    let (filled, told) = (inflow.clone(), newest.clone());
    spawn(move || {
        if let Err(error) = drain(std::io::stdin().lock(), &filled)
            && let Some(told) = told.upgrade()
        {
            locked(&told).1 = Some(format!("standard input: {error}").into());
        }
    });
    let look = || {
        let inflow = locked(&inflow);
        (inflow.bytes.len(), inflow.lost_lines)
    };
    follow(newest, waker, look, || {
        let Inflow { bytes, lost_lines } = locked(&inflow).clone();
        Ok((Input::from_bytes("standard input", bytes)?, lost_lines))
    });
}

fn drain(mut from: impl Read, into: &Mutex<Inflow>) -> std::io::Result<()> {
    let mut piece = vec![0; 1 << 16];
    while let length @ 1.. = from.read(&mut piece)? {
        let mut inflow = locked(into);
        let (kept, lost) = piece[..length].split_at(length.min(MAX_LOG_BYTES - inflow.bytes.len()));
        inflow.bytes.extend(kept);
        inflow.lost_lines += lost.iter().filter(|&&byte| byte == b'\n').count();
    }
    Ok(())
}

fn start(source: &Source, waker: Waker) -> Arc<Newest> {
    let newest = Arc::new(Mutex::new((source.clone(), None)));
    let (path, shared) = (source.path.clone(), Arc::downgrade(&newest));
    spawn(move || match path {
        Some(path) => {
            let read = || Ok((Input::open(&path)?, 0));
            follow(&shared, &waker, || stamp(&path), read)
        }
        None => follow_standard_input(&shared, &waker),
    });
    newest
}

impl Followers {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Starts and ends followers to suit the open files, and takes what they have read. Standard
    /// input is followed for good, so that its program never waits.
    pub fn update(&mut self, session: &mut Session, is_drawing: bool) {
        let is_followed = |source: &Source| source.is_piped || source.path.is_some();
        let mut followed = Vec::from_iter(session.state.sources.iter().cloned().enumerate());
        followed.retain(|(_, source)| session.state.takes_logs() && is_followed(source));
        self.0.retain(|path, _| {
            path.is_none() || followed.iter().any(|(_, source)| source.path == *path)
        });
        for (index, source) in followed {
            let follower = self.0.entry(source.path.clone());
            let follower = follower.or_insert_with(|| start(&source, session.jobs.waker.clone()));
            let (newest, error) = &mut *locked(follower);
            if let Some(error) = error.take() {
                session.notices.error(error);
            }
            // While a picture is being made, a newer input would only keep it from ever being finished.
            if !is_drawing && session.shows_this_subject() {
                take_newer(session, index, newest.clone());
            }
        }
    }
}

/// A scrub on the last step stays on the last, and a fitted view keeps all in sight.
fn take_newer(session: &mut Session, index: usize, newer: Source) {
    let older = std::mem::replace(&mut session.state.sources[index], newer.clone());
    let [Ok(older), Ok(newer)] = [older, newer].map(|source| source.as_given()) else {
        return;
    };
    let last = session.scrub().map_or(0.0, |scrub| scrub.range[1]);
    if session.distance() == last {
        session.state.distance = Some(last.max(newer.log.last_step as f64));
    }
    if session.is_fitted && newer.log.bounds != older.log.bounds {
        session.state.camera = None;
    }
}
