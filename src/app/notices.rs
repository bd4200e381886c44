//! Messages that show in a corner for a while.

use std::fmt::Display;
use std::io::Write;
use std::time::Duration;

use crate::platform::Instant;
use crate::scene::{Colour, palette};
use crate::sketch::{Opened, Result};

const BRIEF: Duration = Duration::from_secs(5);
const LONG: Duration = Duration::from_secs(20);
const MOST_AT_ONCE: usize = 4;

pub(super) struct Notice {
    pub text: String,
    pub tint: Colour,
    pub until: Instant,
}

#[derive(Default)]
pub(super) struct Notices(Vec<Notice>);

impl Notices {
    fn add(&mut self, text: impl Display, tint: Colour, life: Duration) {
        let (text, until) = (text.to_string(), Instant::now() + life);
        self.withdraw(&text);
        if self.0.len() == MOST_AT_ONCE {
            self.0.remove(0);
        }
        self.0.push(Notice { text, tint, until });
    }

    pub fn info(&mut self, text: impl Display) {
        self.add(text, palette::CYAN, BRIEF);
    }

    pub fn lasting(&mut self, text: impl Display) {
        self.add(text, palette::ORANGE, LONG);
    }

    /// Also goes to the terminal, where it can be copied and does not fade.
    pub fn error(&mut self, text: impl Display) {
        let _ = writeln!(std::io::stderr(), "error: {text}");
        self.add(text, palette::RED, LONG);
    }

    /// Tells what was amiss in some files, in one notice for each kind however much there is.
    pub fn report(&mut self, opened: &Opened) {
        let kinds = [&opened.warnings, &opened.faults].into_iter();
        for (lines, tint) in kinds.zip([palette::ORANGE, palette::RED]) {
            match &lines[..] {
                [] => {}
                [only] => self.add(only, tint, LONG),
                [first, rest @ ..] => {
                    self.add(format!("{first}\nand {} more", rest.len()), tint, LONG)
                }
            }
        }
    }

    pub fn withdraw(&mut self, text: &str) {
        self.0.retain(|notice| notice.text != text);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Shows the error, if there is one.
    pub fn check<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.error(error)).ok()
    }

    /// Those that have not faded yet, the oldest first.
    pub fn current(&mut self) -> &[Notice] {
        self.0.retain(|notice| notice.until > Instant::now());
        &self.0
    }
}
