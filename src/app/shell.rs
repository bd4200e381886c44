//! The window's state, and the order of things in one frame.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use macroquad::miniquad::KeyCode;
use macroquad::miniquad::window::{dpi_scale, screen_size};
use macroquad::window::get_internal_gl;

use super::canvas::Canvas;
use super::commands::Command;
use super::followers::Followers;
use super::history::History;
use super::input::{Event, Input, Modifiers};
use super::keepsake::Keepsake;
use super::picture::Picture;
use super::sleep::{Bell, Sleeper};
use super::surveyor::Surveyor;
use super::tasks::Tasks;
use super::ui::{self, Cases, Drawer, Notices, OpenDialog, Prompt, Review};
use super::watcher::Watcher;
use super::work::{Errands, Work};
use super::{keys, picture};
use crate::sketch::hunt::Hunt;
use crate::sketch::{Book, Cache, Opened, Scrub, Shot, State, locked};

/// One more frame follows this long after the last input.
const SETTLE: Duration = Duration::from_millis(30);

/// Playing crosses the whole timeline in this time.
const PLAY_SECONDS: f64 = 10.0;
/// But it takes no more whole steps than this in a second.
const PLAY_STEPS_PER_SECOND: f64 = 4.0;

pub(super) struct App {
    pub book: Arc<Book>,
    pub cache: Arc<Cache>,
    pub state: State,
    pub saved_folder: PathBuf,
    pub history: History,
    pub keepsake: Keepsake,
    pub picture: Picture,
    pub canvas: Canvas,
    pub tasks: Tasks,
    pub watcher: Watcher,
    pub followers: Followers,
    pub surveyor: Surveyor,
    pub input: Input,
    /// Commands wait here while the shape that they would act on is still being made.
    pub queue: VecDeque<Command>,
    /// When playing last moved the scrub, and where to before snapping.
    pub playing: Option<(Instant, f64)>,
    pub hunt: Option<Arc<Hunt>>,
    /// The jobs that are reading files, and how many are writing them.
    pub opening: Vec<Work>,
    pub saving: usize,
    pub errands: Errands,
    pub notices: Notices,
    pub drawer: Drawer,
    pub cases: Cases,
    pub dialog: Option<OpenDialog>,
    pub prompt: Option<Prompt>,
    pub review: Option<Review>,
    pub shows_help: bool,
    /// Whether no key or button has been pressed yet.
    pub is_untouched: bool,
    pub quitting: bool,
    /// Whether a text field has the keyboard.
    is_typing: bool,
    window_size: (f32, f32),
    /// How soon egui, or anything through it, has asked for another frame.
    next_frame: Arc<Mutex<Option<Duration>>>,
    due: Option<Instant>,
}

impl App {
    pub fn new(book: Book, opened: Opened, saved_folder: PathBuf, bell: Bell) -> Self {
        let next_frame = Arc::new(Mutex::new(None::<Duration>));
        let asked = next_frame.clone();
        let input = Input::new();
        let context = input.gui.borrow().egui_ctx().clone();
        ui::apply_theme(&context);
        context.set_request_repaint_callback(move |request| {
            let mut soonest = locked(&asked);
            *soonest = Some(soonest.map_or(request.delay, |d| d.min(request.delay)));
        });
        let mut notices = Notices::default();
        notices.report(&opened);
        Self {
            book: Arc::new(book),
            cache: Arc::default(),
            state: opened.state,
            saved_folder,
            history: History::default(),
            keepsake: Keepsake::default(),
            picture: Picture::default(),
            canvas: Canvas::default(),
            tasks: Tasks::new(bell),
            watcher: Watcher::default(),
            followers: Followers::default(),
            surveyor: Surveyor::default(),
            input,
            queue: VecDeque::new(),
            playing: None,
            hunt: None,
            opening: Vec::new(),
            saving: 0,
            errands: Errands::default(),
            notices,
            drawer: Drawer::Closed,
            cases: Cases::default(),
            dialog: None,
            prompt: None,
            review: None,
            shows_help: false,
            is_untouched: true,
            quitting: false,
            is_typing: false,
            window_size: screen_size(),
            due: Some(Instant::now()),
            next_frame,
        }
    }

    /// Runs one frame, and says whether to go on.
    pub fn frame(&mut self, sleeper: &Sleeper) -> bool {
        let mut events = self.input.take();
        self.take_dropped_files();
        self.quitting |= macroquad::input::is_quit_requested();
        let is_resized = std::mem::replace(&mut self.window_size, screen_size()) != screen_size();
        if events.is_empty() && !is_resized && !self.quitting {
            sleeper.before_frame(self.due);
        }
        self.picture.stopwatch.begin_frame();
        let gui = self.input.gui.clone();
        let mut gui = gui.borrow_mut();
        // SAFETY: this is the window's thread, and macroquad draws nothing during a frame.
        let backend = unsafe { get_internal_gl() }.quad_context;
        gui.egui_ctx().set_pixels_per_point(dpi_scale());
        // egui may lay a frame out twice; the events count once.
        gui.run(backend, |_, context| {
            self.update(context, &std::mem::take(&mut events))
        });
        self.finish_frame(&mut gui, backend);

        let delay = locked(&self.next_frame).take();
        self.due = delay.and_then(|delay| Instant::now().checked_add(delay));
        let expects_reply =
            self.tasks.running > 0 || !self.watcher.paths.is_empty() || !self.followers.is_empty();
        sleeper.after_frame(self.due, expects_reply);
        !(self.quitting && self.saving == 0)
    }

    fn update(&mut self, context: &egui::Context, events: &[(Event, Modifiers)]) {
        context.input_mut(|input| self.input.correct(input, events, self.is_typing));
        for error in std::mem::take(&mut self.input.errors) {
            self.notices.error(error);
        }
        if !events.is_empty() {
            // egui settles a new layout, and the keyboard's focus, only in the frame after.
            context.request_repaint_after(SETTLE);
        }
        while let Some(reply) = self.tasks.reply(Duration::ZERO) {
            reply(self);
        }
        self.run_queue();
        for &(event, modifiers) in events {
            self.is_untouched &= matches!(event, Event::Move(_) | Event::Release(_));
            match event {
                Event::Key { key, repeat } => self.key_event(key, repeat, modifiers),
                _ => self.pointer_event(context, event, modifiers),
            }
        }
        self.play(context);

        let before = self.state.clone();
        self.show_panels(context);
        self.run_queue();
        if self.state != before {
            context.request_repaint();
        }
        // In the frame in which its scale changes, egui only guesses at the window's size.
        let window = egui::Vec2::from(screen_size()) / context.pixels_per_point();
        let most = window - egui::Vec2::from(ui::CHROME.as_vec2().to_array());
        let area = context.available_rect();
        let area = egui::Rect::from_min_size(area.min, area.size().min(most));
        self.resize_canvas(area, context.pixels_per_point());
        self.follow_inputs();
        self.keep_survey();
        self.ask_sketch();
        // A picture that is quick to make shows in the very frame that asked for it.
        let waiting_since = Instant::now();
        let deadline = waiting_since + self.picture.patience();
        while self.picture.is_busy()
            && let Some(reply) =
                (self.tasks).reply(deadline.saturating_duration_since(Instant::now()))
        {
            reply(self);
            // The panels have been laid out already, and the queue may have been waiting for this.
            context.request_repaint_after(SETTLE);
        }
        self.picture.stopwatch.waited += waiting_since.elapsed();
        self.show_canvas(context);
        self.show_windows(context);
        self.watch_files();
        self.clear_caption();
        if let Some(rest) = self.keep_state() {
            context.request_repaint_after(rest);
        }

        self.is_typing = context.output(|output| output.ime.is_some());
        if !self.is_typing {
            ui::keep_keys_from_widgets(context);
        }
        // What a text field copies goes the same way as a shape, so that other programs can paste it.
        for command in context.output_mut(|output| std::mem::take(&mut output.commands)) {
            if let egui::OutputCommand::CopyText(text) = command {
                super::clipboard::clipboard_set(&text)
                    .unwrap_or_else(|error| self.notices.error(error));
            }
        }
        let has_errands = self.errands.running().next().is_some();
        if self.picture.is_busy() || self.is_opening() || has_errands || self.hunt.is_some() {
            context.request_repaint_after(picture::PROGRESS_INTERVAL);
        }
    }

    fn key_event(&mut self, key: KeyCode, repeat: bool, modifiers: Modifiers) {
        if self.review.is_some() && !repeat && !modifiers.command {
            return self.review_key(key);
        } else if self.is_typing {
            return;
        }
        let is_asking = self.dialog.is_some() || self.prompt.is_some();
        let is_covered = is_asking || self.shows_help;
        let allowed = |command: &Command| match is_asking || self.review.is_some() {
            true => matches!(command, Command::Cancel | Command::Quit),
            false => !repeat || command.repeats(),
        };
        match keys::command(key, modifiers).filter(allowed) {
            Some(Command::Cancel) if self.is_opening() => self.stop_opening(),
            Some(Command::Cancel) if self.slow_work().is_some() && !is_covered => self.give_up(),
            Some(urgent @ (Command::Quit | Command::Help)) => self.queue.push_front(urgent),
            command => self.queue.extend(command),
        }
        self.run_queue();
    }

    fn run_queue(&mut self) {
        while let Some(&command) = self.queue.front() {
            if self.must_wait(command) {
                return;
            }
            self.queue.pop_front();
            if let Err(error) = self.perform(command) {
                self.notices.error(error);
            }
        }
    }

    /// The picture on show, if that is still this sketch's.
    pub fn shot(&self) -> Option<&Shot> {
        let shot = &self.picture.shown.as_ref()?.shot;
        (shot.state.entry == self.state.entry).then_some(shot)
    }

    pub fn scrub(&self) -> Option<&Scrub> {
        Some(&self.shot()?.scrub)
    }

    pub fn distance(&self) -> f64 {
        self.state.distance.unwrap_or(0.0)
    }

    /// Moves the scrub by hand, which stops it playing.
    pub fn scrub_to(&mut self, distance: f64) {
        if distance.is_finite() {
            self.state.distance = Some(distance + 0.0);
            self.playing = None;
        }
    }

    fn play(&mut self, context: &egui::Context) {
        let Some(((then, value), scrub)) = self.playing.zip(self.scrub()) else {
            return;
        };
        let [low, high] = scrub.range;
        let fastest = (scrub.step).map_or(f64::INFINITY, |step| step * PLAY_STEPS_PER_SECOND);
        let speed = ((high - low) / PLAY_SECONDS).min(fastest);
        let value = value + speed * then.elapsed().as_secs_f64();
        self.state.distance = Some(scrub.snapped(value));
        self.playing = (value < high).then(|| (Instant::now(), value));
        context.request_repaint_after(Duration::from_millis(20));
    }
}
