//! The order of things in one frame.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use egui_macroquad::egui;
use macroquad::miniquad::KeyCode;
use macroquad::miniquad::window::{dpi_scale, screen_size};

use super::autosave::Autosave;
use super::commands::Command;
use super::dispatch::Parts;
use super::followers::Followers;
use super::input::{Event, Input, Modifiers};
use super::jobs::{PROGRESS_INTERVAL, is_slow};
use super::picture::Picture;
use super::playback::Playback;
use super::session::Session;
use super::sleep::Sleeper;
use super::survey::Survey;
use super::ui::{self, Dialog};
use super::watcher::Watcher;
use super::{files, keys, theme};
use crate::platform::{Instant, browser, clipboard, locked, stamp};
use crate::sketch::case::from_link;

/// One more frame follows this long after the last input.
const SETTLE: Duration = Duration::from_millis(30);

pub(super) struct App {
    session: Session,
    parts: Parts,
    input: Input,
    playback: Playback,
    survey: Survey,
    watcher: Watcher,
    followers: Followers,
    /// How soon egui, or anything through it, has asked for another frame.
    next_frame: Arc<Mutex<Option<Duration>>>,
    due: Option<Instant>,
}

impl App {
    pub fn new(mut session: Session, has_resumed: bool) -> Self {
        let input = Input::new();
        let next_frame = Arc::new(Mutex::new(None::<Duration>));
        let asked = next_frame.clone();
        egui_macroquad::cfg(|context| {
            theme::apply_theme(context);
            context.set_request_repaint_callback(move |request| {
                let mut soonest = locked(&asked);
                *soonest = Some(soonest.map_or(request.delay, |d| d.min(request.delay)));
            });
        });
        let parts = Parts {
            autosave: Autosave::new(&mut session, has_resumed),
            picture: Picture::new(&mut session.notices),
            canvas: Default::default(),
            panels: Default::default(),
            dialog: None,
            hunting: Default::default(),
            is_closing: false,
        };
        Self {
            session,
            parts,
            input,
            playback: Playback::default(),
            survey: Survey::default(),
            watcher: Watcher::default(),
            followers: Followers::default(),
            next_frame,
            due: Some(Instant::now()),
        }
    }

    /// Runs one frame, and says whether to go on.
    pub fn frame(&mut self, sleeper: &Sleeper) -> bool {
        let mut events = self.input.take();
        let dropped = macroquad::input::get_dropped_files().into_iter();
        let mut paths = Vec::from_iter(dropped.filter_map(|file| file.path));
        paths.extend(
            browser::fetch_text("files")
                .iter()
                .flat_map(|names| names.lines().map(Into::into)),
        );
        self.input.is_untouched &= paths.is_empty();
        if let Some(link) = browser::fetch_text("link") {
            self.session
                .open_with(move |book, _| from_link(book, &link));
        }
        files::open_paths(&mut self.session, paths, false);
        self.parts.is_closing |= macroquad::input::is_quit_requested();
        if events.is_empty() && !self.input.is_resized() && !self.parts.is_closing {
            sleeper.before_frame(self.due);
        }
        self.parts.picture.timer.begin_frame();
        egui_macroquad::cfg(|context| context.set_pixels_per_point(dpi_scale()));
        // egui may lay a frame out twice; the events count once.
        egui_macroquad::ui(|context| self.update(context, &std::mem::take(&mut events)));
        self.parts.picture.finish_frame(&mut self.session.notices);

        let delay = locked(&self.next_frame).take();
        self.due = delay.and_then(|delay| Instant::now().checked_add(delay));
        let is_watching = !self.watcher.paths.is_empty() || !self.followers.is_empty();
        sleeper.after_frame(self.due, is_watching || self.session.jobs.expects_results());
        !self.parts.is_closing
            || self.session.jobs.is_reporting()
            || self.parts.autosave.is_writing()
    }

    fn update(&mut self, context: &egui::Context, events: &[(Event, Modifiers)]) {
        context.input_mut(|input| self.input.correct(input, events));
        for error in std::mem::take(&mut self.input.errors) {
            self.session.notices.error(error);
        }
        if !events.is_empty() {
            // egui settles a new layout, and the keyboard's focus, only in the frame after.
            context.request_repaint_after(SETTLE);
        }
        self.take_results();
        for &(event, modifiers) in events {
            let Parts { canvas, dialog, .. } = &mut self.parts;
            canvas.is_covered = dialog.is_some();
            match event {
                Event::Key { key, repeat } => self.key_event(key, repeat, modifiers),
                _ => canvas.pointer_event(&mut self.session, context, event, modifiers),
            }
        }
        self.show(context);
        self.pass_on_output(context);
    }

    /// Takes in what other threads have finished or noticed.
    fn take_results(&mut self) {
        let Self { session, parts, .. } = self;
        for report in session.jobs.reports() {
            if let Some(message) = session.notices.check(report) {
                session.notices.info(message);
            }
            parts.panels.cases.outdate();
        }
        parts.picture.receive(session, false);
        session.take_opened();
        parts.hunting.update(session);
        parts.run_commands(session);
    }

    fn watch_files(&mut self) {
        let mut watched = self.parts.picture.files();
        let opened = files::reloadable(&self.session.state);
        watched.extend(opened.map(|path| (path.clone(), stamp(path))));
        if self.watcher.update(watched, &self.session.jobs.waker) {
            self.parts.picture.is_outdated = true;
            self.survey = Survey::default();
            files::reload(&mut self.session);
            self.session.jobs.waker.wake();
        }
    }

    fn show(&mut self, context: &egui::Context) {
        let Self {
            session,
            parts,
            survey,
            ..
        } = self;
        if let Some(delay) = self.playback.advance(session) {
            context.request_repaint_after(delay);
        }
        let before = session.state.clone();
        let Parts {
            panels,
            canvas,
            picture,
            hunting,
            ..
        } = parts;
        panels.show(context, session, canvas, picture, survey, hunting.is_on());
        parts.run_commands(session);
        if session.state != before {
            context.request_repaint();
        }

        let Parts {
            canvas,
            picture,
            hunting,
            dialog,
            ..
        } = parts;
        // In the frame in which its scale changes, egui only guesses at the window's size.
        let window = egui::Vec2::from(screen_size()) / context.pixels_per_point();
        let most = window - egui::Vec2::from(ui::CHROME.as_vec2().to_array());
        let area = context.available_rect();
        let area = egui::Rect::from_min_size(area.min, area.size().min(most));
        canvas.is_covered = dialog.is_some();
        canvas.update(session, area, context.pixels_per_point());
        self.followers
            .update(session, picture.work().is_some() || canvas.is_dragging());
        picture.update(session, canvas.is_dragging() || session.is_playing);
        if picture.receive(session, true) {
            // The panels have been laid out already, and commands may have been waiting for this.
            context.request_repaint_after(SETTLE);
        }
        if picture.work().is_none() && !picture.is_given_up {
            canvas.describe_pointer(session);
        }
        survey.update(session, !canvas.is_dragging() && picture.work().is_none());

        canvas.show(context, session, picture);
        let is_untouched = self.input.is_untouched;
        ui::show_messages(context, session, canvas, picture, hunting, is_untouched);
        if (dialog.as_mut()).is_some_and(|dialog| !dialog.show(context, session)) {
            *dialog = None;
            // The keyboard is free from the very next key on.
            context.output_mut(|output| output.ime = None);
            context.request_repaint();
        }
        if picture.work().is_some() || session.jobs.awaited().next().is_some() || hunting.is_on() {
            context.request_repaint_after(PROGRESS_INTERVAL);
        }
        if let Some(rest) =
            (parts.autosave).update(session, self.input.is_untouched, parts.is_closing)
        {
            context.request_repaint_after(rest);
        }
        self.watch_files();
    }

    fn pass_on_output(&mut self, context: &egui::Context) {
        self.input.is_typing = context.output(|output| output.ime.is_some());
        if !self.input.is_typing {
            ui::keep_keys_from_widgets(context);
        }
        // What a text field copies goes the same way as a shape, so that other programs can paste it.
        for command in context.output_mut(|output| std::mem::take(&mut output.commands)) {
            if let egui::OutputCommand::CopyText(text) = command {
                clipboard::set(&text).unwrap_or_else(|error| self.session.notices.error(error));
            }
        }
    }

    fn key_event(&mut self, key: KeyCode, repeat: bool, modifiers: Modifiers) {
        let Self { session, parts, .. } = self;
        let command = keys::command(key, modifiers);
        let is_picture_slow = parts.picture.work().is_some_and(|job| is_slow(job));
        let is_any_slow = is_picture_slow || session.jobs.awaited().any(|job| is_slow(job));
        match (&mut parts.dialog, command) {
            _ if self.input.is_typing || repeat && !command.is_some_and(Command::repeats) => {}
            (Some(_), Some(Command::Cancel)) => parts.dialog = None,
            (_, Some(Command::Quit)) => parts.is_closing = true,
            (Some(Dialog::Review(review)), _) if !modifiers.command => review.key(session, key),
            (Some(dialog), _) if !matches!(dialog, Dialog::Help) => {}
            (_, Some(Command::Cancel)) if session.is_opening() => session.stop_opening(),
            (_, Some(Command::Cancel)) if is_any_slow => {
                session.jobs.awaited().for_each(|job| job.cancel());
                if is_picture_slow {
                    parts.picture.give_up(session);
                }
            }
            (_, Some(Command::Help)) => session.commands.push_front(Command::Help),
            _ => session.commands.extend(command),
        }
        parts.run_commands(session);
    }
}
