//! Work on other threads.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

use super::App;
use super::sleep::Bell;
use crate::sketch::{Result, guarded};

/// As much as a main thread has, so that a sketch which renders also runs in the window.
const STACK_BYTES: usize = 8 << 20;

pub(super) type Reply = Box<dyn FnOnce(&mut App) + Send>;

/// Hands a reply to the window from any thread.
#[derive(Clone)]
pub(super) struct Post(Sender<Reply>, Bell);

impl Post {
    pub fn send(&self, reply: impl FnOnce(&mut App) + Send + 'static) {
        if self.0.send(Box::new(reply)).is_ok() {
            self.1.ring();
        }
    }
}

pub(super) struct Tasks {
    pub post: Post,
    replies: Receiver<Reply>,
    pub running: usize,
}

impl Tasks {
    pub fn new(bell: Bell) -> Self {
        let (sender, replies) = mpsc::channel();
        Self {
            post: Post(sender, bell),
            replies,
            running: 0,
        }
    }

    /// Runs `work` on its own thread, then `then` on the window's, which shows its error.
    pub fn run<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut App, Result<T>) -> Result<()> + Send + 'static,
    ) {
        self.running += 1;
        let post = self.post.clone();
        let task = move || {
            let result = guarded(work);
            post.send(|app| {
                app.tasks.running -= 1;
                then(app, result).unwrap_or_else(|error| app.notices.error(error));
            });
        };
        let spawned = thread::Builder::new().stack_size(STACK_BYTES).spawn(task);
        spawned.expect("the system can start a thread");
    }

    pub fn reply(&self, patience: Duration) -> Option<Reply> {
        self.replies.recv_timeout(patience).ok()
    }
}
