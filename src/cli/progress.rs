use std::cell::Cell;
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError::Timeout};
use std::time::Duration;

use super::say;
use crate::platform::Instant;

/// Tells standard error how far long work has come. Quick work says nothing.
pub(super) struct Progress {
    /// When the next report is due.
    due: Cell<Instant>,
    on_terminal: bool,
}

impl Progress {
    const PATIENCE: Duration = Duration::from_millis(500);
    const TERMINAL_INTERVAL: Duration = Duration::from_millis(100);
    /// A log keeps every line, so it gets few.
    const LOG_INTERVAL: Duration = Duration::from_secs(2);

    pub fn new() -> Self {
        let on_terminal = io::stderr().is_terminal();
        let wait = match on_terminal {
            true => Self::PATIENCE,
            false => Self::LOG_INTERVAL,
        };
        let due = (Instant::now() + wait).into();
        Self { due, on_terminal }
    }

    /// Runs `work`, while another thread has `look` tell how far it has come.
    pub fn during<T>(look: impl Fn(&Self) + Send, work: impl FnOnce() -> T) -> T {
        let (working, ended) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let progress = Self::new();
                while ended.recv_timeout(Self::TERMINAL_INTERVAL) == Err(Timeout) {
                    look(&progress);
                }
                progress.clear();
            });
            let _working = working;
            work()
        })
    }

    pub fn show(&self, task: &str, share: f64) {
        self.tell(format_args!("{task}: {:.0}%", 100.0 * share));
    }

    pub fn tell(&self, line: impl std::fmt::Display) {
        if Instant::now() < self.due.get() {
            return;
        }
        let line = line.to_string();
        if self.on_terminal {
            self.overwrite(&line);
            self.due.set(Instant::now() + Self::TERMINAL_INTERVAL);
        } else {
            say(line);
            self.due.set(Instant::now() + Self::LOG_INTERVAL);
        }
    }

    pub fn clear(&self) {
        if self.on_terminal {
            self.overwrite("");
        }
    }

    fn overwrite(&self, line: &str) {
        // Standard error may have been closed.
        let _ = write!(io::stderr(), "\r{line:32}\r");
    }
}
