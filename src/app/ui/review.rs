//! Going through the saved cases that differ, to accept or skip each.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use egui_macroquad::egui::{self, TextureHandle, TextureOptions, Ui, vec2};
use macroquad::miniquad::KeyCode;

use super::cases::read_image;
use crate::app::floating::modal;
use crate::app::jobs::{Task, finished};
use crate::app::painting::colour_image;
use crate::app::session::Session;
use crate::app::theme;
use crate::app::widgets::{dim, lit};
use crate::sketch::check::{DIFFERENCE, NEW_PICTURE, Verdict, beside, check_case, pictures};
use crate::sketch::{Result, counted};

const VIEWS: [(&str, KeyCode); 3] = [
    ("Old (1)", KeyCode::Key1),
    ("New (2)", KeyCode::Key2),
    ("Difference (3)", KeyCode::Key3),
];

/// The most pixels along a side of a picture on show, which every graphics card can take.
const MAX_SIDE: usize = 2048;

struct Failed {
    path: PathBuf,
    verdict: Verdict,
}

impl Failed {
    /// Whether it could not be drawn, so that there is nothing to accept.
    fn is_broken(&self) -> bool {
        matches!(self.verdict, Verdict::Broken(_))
    }
}

#[derive(Default)]
pub struct Review {
    checking: Option<Task<VecDeque<Failed>>>,
    checked: Arc<AtomicUsize>,
    /// What is left to decide, once the check is done.
    left: Option<VecDeque<Failed>>,
    accepted: usize,
    skipped: usize,
    /// Which of [`VIEWS`] is on show.
    view: usize,
    reading: Option<Task<Vec<egui::ColorImage>>>,
    textures: Vec<TextureHandle>,
}

fn read_views(case: PathBuf) -> Result<Vec<egui::ColorImage>> {
    let read = |path: PathBuf| {
        let image = read_image(&path)?;
        let times = image.width().max(image.height()).div_ceil(MAX_SIDE);
        let [width, height] = [image.width(), image.height()].map(|side| (side / times).max(1));
        Ok(colour_image(&image.shrunk(width, height)))
    };
    let [new, difference] = [NEW_PICTURE, DIFFERENCE].map(|ending| beside(&case, ending));
    [case, new, difference].into_iter().map(read).collect()
}

fn accept(session: &mut Session, path: PathBuf) {
    let book = session.book.clone();
    session
        .jobs
        .report(move |_| match check_case(&book, &path, true, &|_| {}) {
            Verdict::Broken(why) => {
                Err(format!("{} was not accepted: {why}", path.display()).into())
            }
            _ => Ok(format!("Accepted {}", path.display())),
        });
}

impl Review {
    pub fn start(session: &Session) -> Self {
        let (book, folder) = (session.book.clone(), session.saved_folder.clone());
        let mut review = Self::default();
        let checked = review.checked.clone();
        review.checking = Some(session.jobs.start(move |job| {
            let mut failed = VecDeque::new();
            for path in pictures(&folder)? {
                job.stop_if_cancelled();
                let verdict = check_case(&book, &path, false, &|_| {});
                if verdict.is_failure() {
                    failed.push_back(Failed { path, verdict });
                }
                checked.fetch_add(1, Relaxed);
            }
            Ok(failed)
        }));
        review
    }

    fn read_next(&mut self, session: &Session) {
        self.textures.clear();
        self.view = VIEWS.len() - 1;
        let sound = self.case().filter(|case| !case.is_broken());
        let path = sound.map(|case| case.path.clone());
        self.reading = path.map(|path| session.jobs.start(move |_| read_views(path)));
    }

    pub fn key(&mut self, session: &mut Session, key: KeyCode) {
        match key {
            KeyCode::Space => self.view = usize::from(self.view == 0),
            // Nothing is accepted unseen.
            KeyCode::A if self.textures.is_empty() => {}
            KeyCode::A | KeyCode::S => {
                let Some(case) = self.left.as_mut().and_then(VecDeque::pop_front) else {
                    return;
                };
                self.read_next(session);
                if key == KeyCode::A {
                    self.accepted += 1;
                    accept(session, case.path);
                } else {
                    self.skipped += 1;
                }
            }
            _ => {
                let chosen = VIEWS.iter().position(|view| view.1 == key);
                self.view = chosen.unwrap_or(self.view);
            }
        }
    }

    pub fn show(&mut self, context: &egui::Context, session: &mut Session) -> bool {
        if let Some(failed) = finished(&mut self.checking) {
            self.left = session.notices.check(failed);
            self.read_next(session);
        }
        if let Some(images) = finished(&mut self.reading).and_then(|it| session.notices.check(it)) {
            let load = |image| context.load_texture("review", image, TextureOptions::LINEAR);
            self.textures = images.into_iter().map(load).collect();
        }
        if self.checking.is_none() && self.case().is_none() {
            let cases = counted(self.checked.load(Relaxed), "case", "cases");
            let Self {
                accepted, skipped, ..
            } = self;
            (session.notices).info(format!(
                "Reviewed {cases}: {accepted} accepted, {skipped} skipped, the rest the same"
            ));
            return false;
        }
        let room = context.screen_rect().size() - vec2(90.0, 80.0);
        let clicked = modal("review", 16)
            .show(context, |ui| self.contents(ui, room))
            .inner;
        if let Some(key) = clicked {
            self.key(session, key);
            context.request_repaint();
        }
        clicked != Some(KeyCode::Escape)
    }

    /// The case that is on show.
    fn case(&self) -> Option<&Failed> {
        self.left.as_ref()?.front()
    }

    /// Gives the key of the button that was clicked.
    fn contents(&self, ui: &mut Ui, room: egui::Vec2) -> Option<KeyCode> {
        ui.set_min_size(room);
        ui.set_max_width(room.x);
        let Some(case) = self.case() else {
            let done = self.checked.load(Relaxed);
            ui.heading(format!("Checking the saved cases: {done} done. Esc stops."));
            ui.ctx().request_repaint_after(Duration::from_millis(100));
            return None;
        };
        let top = ui.cursor().top();
        let done = self.accepted + self.skipped;
        let all = done + self.left.as_ref().map_or(0, VecDeque::len);
        ui.heading(format!("{} of {all}: {}", done + 1, case.path.display()));
        ui.colored_label(theme::WARNING, case.verdict.reasons().join("; "));
        let mut clicked = None;
        ui.horizontal(|ui| {
            let mut button = |name, is_on, key| {
                if ui.add(lit(name, is_on)).clicked() {
                    clicked = Some(key);
                }
            };
            if !case.is_broken() {
                for (number, (name, key)) in VIEWS.into_iter().enumerate() {
                    button(name, number == self.view, key);
                }
                button("Accept (A)", false, KeyCode::A);
            }
            button("Skip (S)", false, KeyCode::S);
            button("Close (Esc)", false, KeyCode::Escape);
            ui.label(dim(
                "Space flicks between old and new. Pink is gone, green is new.",
            ));
        });
        if let Some(texture) = self.textures.get(self.view) {
            let left_over = room - vec2(0.0, ui.cursor().top() - top);
            let size = texture.size_vec2() * (left_over / texture.size_vec2()).min_elem();
            ui.vertical_centered(|ui| ui.image((texture.id(), size)));
        }
        clicked
    }
}
