//! Going through the saved cases that differ, to accept or skip each.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use egui_macroquad::egui::{self, Id, Modal, TextureHandle, Ui, vec2};
use macroquad::miniquad::KeyCode;

use super::cases::read_image;
use super::floating::card;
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
    reasons: Vec<String>,
    /// Whether it could not be drawn, so that there is nothing to accept.
    is_broken: bool,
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
        Ok(colour_image(&image.shrunk(
            (image.width() / times).max(1),
            (image.height() / times).max(1),
        )))
    };
    [
        case.clone(),
        beside(&case, NEW_PICTURE),
        beside(&case, DIFFERENCE),
    ]
    .into_iter()
    .map(read)
    .collect()
}

impl App {
    pub(in crate::app) fn start_review(&mut self) {
        let review = Review::default();
        let (book, folder, progress) = (
            self.book.clone(),
            self.saved_folder.clone(),
            Arc::downgrade(&review.checked),
        );
        let own = progress.clone();
        self.review = Some(review);
        let check = move || {
            let mut failed = VecDeque::new();
            for path in pictures(&folder)?
                .into_iter()
                .take_while(|_| progress.strong_count() > 0)
            {
                match check_case(&book, &path, false, &|_| {}) {
                    Verdict::Differs(reasons) => failed.push_back(Failed {
                        path,
                        reasons,
                        is_broken: false,
                    }),
                    Verdict::Broken(why) => failed.push_back(Failed {
                        path,
                        reasons: vec![why],
                        is_broken: true,
                    }),
                    _ => {}
                }
                progress
                    .upgrade()
                    .inspect(|checked| _ = checked.fetch_add(1, Relaxed));
            }
            Ok(failed)
        };
        self.tasks.run(check, move |app, failed| {
            match (
                app.review.as_mut().filter(|_| own.strong_count() > 0),
                failed,
            ) {
                (None, _) => {}
                (Some(review), Ok(failed)) => {
                    review.left = Some(failed);
                    app.show_next_case();
                }
                (_, Err(error)) => {
                    app.review = None;
                    app.notices.error(error);
                }
            }
        });
    }

    fn show_next_case(&mut self) {
        let Some(review) = &mut self.review else {
            return;
        };
        review.textures.clear();
        review.view = VIEWS.len() - 1;
        match review.left.as_ref().and_then(VecDeque::front) {
            Some(Failed {
                is_broken: true, ..
            }) => {}
            Some(Failed { path, .. }) => {
                let (path, wanted) = (path.clone(), path.clone());
                self.tasks.run(
                    move || read_views(path),
                    move |app, views| {
                        let is_wanted = |review: &&mut Review| {
                            review
                                .left
                                .iter()
                                .flatten()
                                .next()
                                .is_some_and(|case| case.path == wanted)
                        };
                        match (app.review.as_mut().filter(is_wanted), views) {
                            (Some(review), Ok(views)) => review.fresh = views,
                            (Some(_), Err(error)) => app.notices.error(error),
                            (None, _) => {}
                        }
                    },
                );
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
                review.view = VIEWS
                    .iter()
                    .position(|view| view.1 == key)
                    .unwrap_or(review.view)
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
            done.unwrap_or_else(|error| app.notices.error(error));
            app.list_cases();
        });
    }

    pub(super) fn show_review(&mut self, context: &egui::Context) {
        let Some(review) = &mut self.review else {
            return;
        };
        for image in std::mem::take(&mut review.fresh) {
            review.textures.push(context.load_texture(
                "review",
                image,
                egui::TextureOptions::LINEAR,
            ));
        }
        let room = context.screen_rect().size() - vec2(90.0, 80.0);
        let modal = Modal::new(Id::new("review")).frame(card().inner_margin(16));
        if let Some(key) = modal.show(context, |ui| review.show(ui, room)).inner {
            self.review_key(key);
            context.request_repaint();
        }
    }
}

impl Review {
    /// Gives the key of the button that was clicked.
    fn show(&self, ui: &mut Ui, room: egui::Vec2) -> Option<KeyCode> {
        ui.set_min_size(room);
        ui.set_max_width(room.x);
        let Some((left, case)) = self
            .left
            .as_ref()
            .and_then(|left| Some((left.len(), left.front()?)))
        else {
            ui.heading(format!(
                "Checking the saved cases: {} done. Esc stops.",
                self.checked.load(Relaxed)
            ));
            ui.ctx().request_repaint_after(Duration::from_millis(100));
            return None;
        };
        let top = ui.cursor().top();
        let done = self.accepted + self.skipped;
        ui.heading(format!(
            "{} of {}: {}",
            done + 1,
            done + left,
            case.path.display()
        ));
        ui.colored_label(theme::WARNING, case.reasons.join("; "));
        let mut clicked = None;
        ui.horizontal(|ui| {
            let views = VIEWS
                .iter()
                .enumerate()
                .map(|(number, &(name, key))| (lit(name, number == self.view), key));
            let accept = (lit("Accept (A)", false), KeyCode::A);
            let always = [
                (lit("Skip (S)", false), KeyCode::S),
                (lit("Close (Esc)", false), KeyCode::Escape),
            ];
            for (button, key) in views
                .chain([accept])
                .filter(|_| !case.is_broken)
                .chain(always)
            {
                clicked = ui.add(button).clicked().then_some(key).or(clicked);
            }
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
