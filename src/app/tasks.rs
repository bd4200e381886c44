//! Work on other threads, and when the window needs another frame.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use macroquad::miniquad::window::schedule_update;

use super::App;
use super::waker::Waker;
use crate::sketch::{Result, guarded};

/// As much as a main thread has, so that a sketch which renders also runs in the window.
const STACK_BYTES: usize = 8 << 20;

/// How often a loop that cannot be woken looks for results, and for changed files.
const POLL_BUSY: Duration = Duration::from_millis(8);
const POLL_IDLE: Duration = Duration::from_millis(80);

pub(super) type Reply = Box<dyn FnOnce(&mut App) + Send>;

/// Hands a reply to the window from any thread.
#[derive(Clone)]
pub(super) struct Post(Sender<Reply>, Arc<Waker>);

impl Post {
    pub fn send(&self, reply: impl FnOnce(&mut App) + Send + 'static) {
        if self.0.send(Box::new(reply)).is_ok() {
            self.1.wake();
        }
    }
}

pub(super) struct Tasks {
    pub post: Post,
    replies: Receiver<Reply>,
    alarms: Sender<Instant>,
    running: usize,
}

impl Tasks {
    pub fn new() -> Self {
        let waker = Arc::new(Waker::new());
        let (sender, replies) = mpsc::channel();
        let (alarms, due) = mpsc::channel();
        let post = Post(sender, waker.clone());
        thread::spawn(move || ring_alarms(&due, &waker));
        Self {
            post,
            replies,
            alarms,
            running: 0,
        }
    }

    /// Runs `work` on its own thread, then `then` on the window's.
    pub fn run<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut App, Result<T>) + Send + 'static,
    ) {
        self.running += 1;
        let post = self.post.clone();
        let task = move || {
            let result = guarded(work);
            post.send(|app| {
                app.tasks.running -= 1;
                then(app, result);
            });
        };
        let spawned = thread::Builder::new().stack_size(STACK_BYTES).spawn(task);
        spawned.expect("the system can start a thread");
    }

    pub fn reply(&self, patience: Duration) -> Option<Reply> {
        self.replies.recv_timeout(patience).ok()
    }

    /// Asks for the next frame after `delay`, or else only when something happens.
    pub fn rest(&self, delay: Option<Duration>, watching: bool) {
        if delay.is_some_and(|delay| delay.is_zero()) {
            schedule_update();
        } else if self.post.1.works() {
            if let Some(due) = delay.and_then(|delay| Instant::now().checked_add(delay)) {
                let _ = self.alarms.send(due);
            }
        } else if self.running > 0 || delay.is_some() || watching {
            let poll = if self.running > 0 {
                POLL_BUSY
            } else {
                POLL_IDLE
            };
            thread::sleep(delay.map_or(poll, |delay| delay.min(poll)));
            schedule_update();
        }
    }
}

impl Drop for Tasks {
    fn drop(&mut self) {
        self.post.1.disconnect();
    }
}

/// Each frame asks anew for the next, so only the latest alarm counts.
fn ring_alarms(alarms: &Receiver<Instant>, waker: &Waker) {
    while let Ok(mut due) = alarms.recv() {
        loop {
            match alarms.recv_timeout(due.saturating_duration_since(Instant::now())) {
                Ok(newer) => due = newer,
                Err(RecvTimeoutError::Timeout) => break waker.wake(),
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }
}
