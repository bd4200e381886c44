//! Following the inputs of `inspect` as they grow: files, and standard input.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, Weak};
use std::thread;
use std::time::{Duration, Instant};

use foldhash::HashMap;

use super::App;
use super::tasks::Post;
use crate::formats::Input;
use crate::formats::log::MAX_LOG_BYTES;
use crate::sketch::{Result, Source, locked, stamp};

/// The least time between two looks.
const INTERVAL: Duration = Duration::from_millis(30);

/// After a reading, the next look waits this many times as long, to leave time for drawing.
const RESTS: u32 = 3;

/// What a follower has read last. A file's follower ends when this is dropped.
type Newest = Arc<Mutex<Source>>;

/// By the path of its file; standard input has none.
pub(super) type Followers = HashMap<Option<PathBuf>, Newest>;

/// What has come through standard input.
#[derive(Clone, Default)]
struct Inflow {
    bytes: Vec<u8>,
    /// Lines past the limit. They are read all the same, or the program would block.
    lost_lines: usize,
}

/// Offers `read`'s input to the window whenever `look` sees a change.
fn follow<T: PartialEq>(
    newest: &Weak<Mutex<Source>>,
    post: &Post,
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
            let source = locked(&newest).clone();
            let renewed = read().and_then(|(input, lost_lines)| source.renewed(input, lost_lines));
            failure = renewed.map(|renewed| *locked(&newest) = renewed).err();
            post.send(|_| {});
        } else if let Some(error) = failure.take() {
            // A half-written file is no fault, so only one that stays unreadable is told of.
            post.send(|app| app.notices.error(error));
        }
        drop(newest);
        thread::sleep(INTERVAL.max(started.elapsed() * RESTS));
    }
}

fn follow_file(path: &Path, newest: &Weak<Mutex<Source>>, post: &Post) {
    follow(newest, post, || stamp(path), || Ok((Input::open(path)?, 0)));
}

fn follow_standard_input(newest: &Weak<Mutex<Source>>, post: &Post) {
    let inflow = Arc::new(Mutex::new(Inflow::default()));
    let (filled, teller) = (inflow.clone(), post.clone());
    thread::spawn(move || {
        if let Err(error) = drain(std::io::stdin().lock(), &filled) {
            teller.send(move |app| app.notices.error(format!("standard input: {error}")));
        }
    });
    let look = || {
        let inflow = locked(&inflow);
        (inflow.bytes.len(), inflow.lost_lines)
    };
    follow(newest, post, look, || {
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

impl App {
    /// Starts and ends followers to suit the open files, and takes what they have read. Standard
    /// input is followed for good, so that its program never waits.
    pub fn follow_inputs(&mut self) {
        let is_followed = |source: &Source| source.is_piped || source.path.is_some();
        let mut followed = Vec::from_iter(self.state.sources.iter().cloned().enumerate());
        followed.retain(|(_, source)| self.state.inspects() && is_followed(source));
        self.followers.retain(|path, _| {
            path.is_none() || followed.iter().any(|(_, source)| source.path == *path)
        });
        for (index, source) in followed {
            let newest = self.followers.get(&source.path);
            match newest.map(|newest| locked(newest).clone()) {
                Some(newest) => self.take_newer(index, newest),
                None => self.start_following(&source),
            }
        }
    }

    fn start_following(&mut self, source: &Source) {
        let newest = Arc::new(Mutex::new(source.clone()));
        let (path, post) = (source.path.clone(), self.tasks.post.clone());
        let shared = Arc::downgrade(&newest);
        self.followers.insert(path.clone(), newest);
        thread::spawn(move || match path {
            Some(path) => follow_file(&path, &shared, &post),
            None => follow_standard_input(&shared, &post),
        });
    }

    /// A scrub on the last step stays on the last, and a fitted view keeps all in sight.
    fn take_newer(&mut self, index: usize, newer: Source) {
        // While a picture is being made, a newer input would only keep it from ever being finished.
        if self.picture.is_busy() || !self.shows_this_subject() {
            return;
        }
        let older = std::mem::replace(&mut self.state.sources[index], newer.clone());
        let [Ok(older), Ok(newer)] = [older, newer].map(|source| source.as_given()) else {
            return;
        };
        let last = self.scrub().map_or(0.0, |scrub| scrub.range[1]);
        if self.distance() == last && !self.canvas.is_dragging() {
            self.state.distance = Some(last.max(newer.log.last_step as f64));
        }
        if self.picture.is_fitted && newer.log.bounds != older.log.bounds {
            self.state.camera = None;
        }
    }
}
