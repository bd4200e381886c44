//! Messages that show in a corner for a while.

use std::fmt::Display;
use std::io::Write;
use std::time::{Duration, Instant};

use egui::{Align2, Color32, vec2};

use super::floating::paint_message;
use super::theme;

use crate::sketch::Opened;

const BRIEF: Duration = Duration::from_secs(5);
const LONG: Duration = Duration::from_secs(20);
const MOST_AT_ONCE: usize = 4;

struct Notice {
    text: String,
    tint: Color32,
    until: Instant,
}

#[derive(Default)]
pub(in crate::app) struct Notices(Vec<Notice>);

impl Notices {
    fn add(&mut self, text: impl Display, tint: Color32, life: Duration) {
        let (text, until) = (text.to_string(), Instant::now() + life);
        self.withdraw(&text);
        if self.0.len() == MOST_AT_ONCE {
            self.0.remove(0);
        }
        self.0.push(Notice { text, tint, until });
    }

    pub fn info(&mut self, text: impl Display) {
        self.add(text, theme::ACCENT, BRIEF);
    }

    pub fn lasting(&mut self, text: impl Display) {
        self.add(text, theme::WARNING, LONG);
    }

    /// Also goes to the terminal, where it can be copied and does not fade.
    pub fn error(&mut self, text: impl Display) {
        let _ = writeln!(std::io::stderr(), "error: {text}");
        self.add(text, theme::ERROR, LONG);
    }

    /// Tells what was amiss in some files, in one notice for each kind however much there is.
    pub fn report(&mut self, opened: &Opened) {
        let kinds = [&opened.warnings, &opened.faults].into_iter();
        for (lines, tint) in kinds.zip([theme::WARNING, theme::ERROR]) {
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

    pub(super) fn show(&mut self, context: &egui::Context) {
        let (now, canvas) = (Instant::now(), context.available_rect());
        self.0.retain(|notice| notice.until > now);
        let mut corner = canvas.right_bottom() - vec2(12.0, 10.0);
        for notice in self.0.iter().rev() {
            context.request_repaint_after(notice.until - now);
            let place = (corner, Align2::RIGHT_BOTTOM);
            corner.y -=
                paint_message(context, place, notice.tint, [&notice.text, ""]).height() + 6.0;
        }
    }
}
