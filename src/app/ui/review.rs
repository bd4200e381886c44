//! Going through the saved cases that differ, to accept or skip each.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use egui::{TextureHandle, TextureOptions, Ui, vec2};
use macroquad::miniquad::KeyCode;

use super::cases::read_image;
use super::floating::modal;
use super::theme;
use super::widgets::{dim, lit};
use crate::app::App;
use crate::app::painting::colour_image;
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
pub(in crate::app) struct Review {
    /// How many cases have been checked. The check stops when this is dropped.
    checked: Arc<AtomicUsize>,
    /// What is left to decide, once the check is done.
    left: Option<VecDeque<Failed>>,
    accepted: usize,
    skipped: usize,
    /// Which of [`VIEWS`] is on show.
    view: usize,
    fresh: Vec<egui::ColorImage>,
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

impl App {
    pub(in crate::app) fn start_review(&mut self) {
        let review = Review::default();
        let (book, folder) = (self.book.clone(), self.saved_folder.clone());
        let progress = Arc::downgrade(&review.checked);
        let own = progress.clone();
        self.review = Some(review);
        let check = move || {
            let mut failed = VecDeque::new();
            for path in pictures(&folder)? {
                let verdict = check_case(&book, &path, false, &|_| {});
                if verdict.is_failure() {
                    failed.push_back(Failed { path, verdict });
                }
                let Some(checked) = progress.upgrade() else {
                    break;
                };
                checked.fetch_add(1, Relaxed);
            }
            Ok(failed)
        };
        self.tasks.run(check, move |app, failed| {
            if let Some(review) = app.review.take_if(|_| own.strong_count() > 0) {
                let left = Some(failed?);
                app.review = Some(Review { left, ..review });
                app.show_next_case();
            }
            Ok(())
        });
    }

    fn show_next_case(&mut self) {
        let Some(review) = &mut self.review else {
            return;
        };
        review.textures.clear();
        review.view = VIEWS.len() - 1;
        match review.case() {
            Some(case) if case.is_broken() => {}
            Some(Failed { path, .. }) => {
                let (path, wanted) = (path.clone(), path.clone());
                let read = move || read_views(path);
                self.tasks.run(read, move |app, views| {
                    if let Some(review) = &mut app.review
                        && review.case().is_some_and(|case| case.path == wanted)
                    {
                        review.fresh = views?;
                    }
                    Ok(())
                });
            }
            None => {
                let cases = counted(review.checked.load(Relaxed), "case", "cases");
                self.notices.info(format!(
                    "Reviewed {cases}: {} accepted, {} skipped, the rest the same",
                    review.accepted, review.skipped
                ));
                self.review = None;
            }
        }
    }

    pub(in crate::app) fn review_key(&mut self, key: KeyCode) {
        let Some(review) = &mut self.review else {
            return;
        };
        // Nothing is accepted unseen.
        let is_seen = !review.textures.is_empty();
        match key {
            KeyCode::Escape => self.review = None,
            KeyCode::Space => review.view = usize::from(review.view == 0),
            KeyCode::A if !is_seen => {}
            KeyCode::A | KeyCode::S => {
                let Some(case) = review.left.as_mut().and_then(VecDeque::pop_front) else {
                    return;
                };
                match key {
                    KeyCode::A => review.accepted += 1,
                    _ => review.skipped += 1,
                }
                self.show_next_case();
                if key == KeyCode::A {
                    self.accept(case.path);
                }
            }
            _ => {
                let chosen = VIEWS.iter().position(|view| view.1 == key);
                review.view = chosen.unwrap_or(review.view);
            }
        }
    }

    fn accept(&mut self, path: PathBuf) {
        let book = self.book.clone();
        self.saving += 1;
        let update = move || match check_case(&book, &path, true, &|_| {}) {
            Verdict::Broken(why) => {
                Err(format!("{} was not accepted: {why}", path.display()).into())
            }
            _ => Ok(()),
        };
        self.tasks.run(update, |app, done| {
            app.saving -= 1;
            app.list_cases();
            done
        });
    }

    pub(super) fn show_review(&mut self, context: &egui::Context) {
        let Some(review) = &mut self.review else {
            return;
        };
        for image in std::mem::take(&mut review.fresh) {
            let texture = context.load_texture("review", image, TextureOptions::LINEAR);
            review.textures.push(texture);
        }
        let room = context.screen_rect().size() - vec2(90.0, 80.0);
        let modal = modal("review", 16);
        if let Some(key) = modal.show(context, |ui| review.show(ui, room)).inner {
            self.review_key(key);
            context.request_repaint();
        }
    }
}

impl Review {
    /// The case that is on show.
    fn case(&self) -> Option<&Failed> {
        self.left.as_ref()?.front()
    }

    /// Gives the key of the button that was clicked.
    fn show(&self, ui: &mut Ui, room: egui::Vec2) -> Option<KeyCode> {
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
