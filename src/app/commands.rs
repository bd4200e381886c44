//! What keys and buttons do.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use super::App;
use super::canvas::Tool;
use super::clipboard::{Copied, Notation};
use super::ui::{Drawer, OpenDialog};
use crate::geometry::Shape;
use crate::sketch::hunt::{Hunt, Quarry};
use crate::sketch::{Action, Figure, LOOK, Origin, Result, State, counted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Command {
    /// To the next event, or the previous.
    Step(bool),
    Play,
    Zero,
    Follow,
    Fit,
    Look,
    Events,
    Help,
    Cancel,
    /// To the next sketch, or the previous.
    Turn(bool),
    Show(&'static str),
    Reset,
    Hunt,
    Generate,
    EarlierSeed,
    Edit,
    Delete,
    NewRing,
    CloseRing,
    Snap,
    Undo,
    Redo,
    Copy(Copied, Notation),
    Paste,
    PasteResult,
    /// A layer's polygon, to the polygon sketches.
    Take,
    Run,
    Ruler,
    GoTo,
    Coordinates,
    Open,
    Save,
    Export,
    SaveSettings,
    Cases,
    Review,
    Resume,
    Quit,
}

impl Command {
    /// Whether holding its key down does it again and again.
    pub fn repeats(self) -> bool {
        use Command::*;
        matches!(self, Step(_) | Generate | EarlierSeed | Undo | Redo)
    }
}

impl App {
    /// Whether `command` would act on a shape or a timeline that is not there yet.
    pub fn must_wait(&self, command: Command) -> bool {
        use Command::*;
        let is_missing = match command {
            Step(_) | Play | Zero => self.state.distance.is_none() || !self.shows_this_subject(),
            Turn(_) | Show(_) | Generate | Copy(..) | Save | Export | Delete | PasteResult
            | GoTo | Coordinates | Hunt => self.state.is_polygon() && self.state.figure.is_none(),
            Take => !self.is_shown(),
            Undo | Redo | Reset | Edit | NewRing | Paste => false,
            _ => return false,
        };
        self.is_opening() || is_missing && !self.is_shown()
    }

    pub fn perform(&mut self, command: Command) -> Result<()> {
        match command {
            Command::Step(forwards) => self.step(forwards),
            Command::Play => self.toggle_play(),
            Command::Zero => self.scrub_to(self.scrub().map_or(0.0, |scrub| scrub.snapped(0.0))),
            Command::Follow => self.canvas.follows = !self.canvas.follows,
            Command::Fit => self.state.camera = None,
            Command::Look => {
                let is_clean = self.state.settings.is_clean();
                let look = if is_clean { "debug" } else { "clean" };
                if self.state.set(LOOK.spec.name, look).is_err() {
                    self.notices.info("This sketch has no debug layers");
                }
            }
            Command::Events => self.drawer.toggle(Drawer::Events),
            Command::Cases => {
                self.drawer.toggle(Drawer::Cases);
                self.list_cases();
            }
            Command::Review => self.start_review(),
            Command::Resume => self.resume()?,
            Command::Help => self.shows_help = !self.shows_help,
            Command::Cancel => self.cancel(),
            Command::Turn(forwards) => {
                let names: Vec<_> = self.book.names().collect();
                let here = names.iter().position(|&name| name == self.state.sketch());
                let step = if forwards { 1 } else { names.len() - 1 };
                let name = names[(here.unwrap_or(0) + step) % names.len()];
                self.show_sketch(name)?;
            }
            Command::Show(name) => self.show_sketch(name)?,
            Command::Reset => self.change_to(self.book.state(self.state.sketch())?),
            Command::Hunt => self.toggle_hunt(),
            Command::Generate => self.reseed(self.state.seed.wrapping_add(1)),
            Command::EarlierSeed => {
                let earlier = self.history.seeds.pop();
                self.history.remember(&self.state);
                (self.state).set_seed(earlier.unwrap_or(self.state.seed.saturating_sub(1)));
            }
            Command::Edit => self.toggle_tool(Tool::Edit)?,
            Command::NewRing => self.toggle_tool(Tool::Ring)?,
            Command::CloseRing => self.close_ring(),
            Command::Delete => self.delete_vertex()?,
            Command::Snap => self.canvas.snaps = !self.canvas.snaps,
            Command::Undo if self.canvas.take_back_corner() => {}
            Command::Undo | Command::Redo => {
                match self.history.travel(&self.state, command == Command::Undo) {
                    Some(state) => self.go_to(state),
                    None => self
                        .notices
                        .info(format!("{command:?}: there is nothing left")),
                }
            }
            Command::Copy(what, notation) => self.copy(what, notation)?,
            Command::Paste => self.paste()?,
            Command::PasteResult => self.paste_result()?,
            Command::Take => self.take_polygon()?,
            Command::Run => self.ask_program(),
            Command::Ruler => self.toggle_tool(Tool::Ruler)?,
            Command::GoTo => self.ask_vertex_number()?,
            Command::Coordinates => self.ask_coordinates()?,
            Command::Open => self.dialog = Some(OpenDialog::new(self.state.opened())),
            Command::Save | Command::Export | Command::SaveSettings => self.save(command),
            Command::Quit => self.quitting = true,
        }
        Ok(())
    }

    /// Replaces the state with one of another subject or sketch.
    pub fn go_to(&mut self, state: State) {
        self.history.leave(&self.state);
        let reference = self.picture.reference.as_ref();
        if reference.is_some_and(|old| old.state.entry != state.entry) {
            self.picture.compare_with(None);
        }
        self.canvas.visited = None;
        if !state.is_polygon() {
            self.canvas.set_tool(Tool::Scrub);
        }
        self.picture.is_fitted &= state.camera == self.state.camera;
        self.state = State {
            size: self.state.size,
            density: self.state.density,
            reading: self.state.reading,
            program: self.state.program.take(),
            ..state
        };
        self.playing = None;
    }

    /// The same, in a way that can be undone.
    pub fn change_to(&mut self, state: State) {
        self.history.remember(&self.state);
        self.go_to(state);
    }

    pub fn reseed(&mut self, seed: u64) {
        self.history.remember(&self.state);
        self.history.seeds.push(self.state.seed);
        self.state.set_seed(seed);
    }

    /// Turns to a sketch. A shape that was merely generated goes along only if it makes that sketch's point.
    fn show_sketch(&mut self, name: &str) -> Result<()> {
        let mut state = self.history.turn_to(&self.book, &self.state, name)?;
        if self.picture.is_fitted {
            state.camera = None;
        }
        state.program.clone_from(&self.state.program);
        let is_lent = |figure: &Figure| {
            figure.origin == Origin::Generated
                && figure.maker.is_some_and(|maker| maker != state.sketch())
        };
        if !state.figure.as_ref().is_some_and(is_lent) {
            self.go_to(state);
            return Ok(());
        }
        let own_seed = state.about().seed;
        self.read_then(
            move |_, cache| {
                // A sketch that fails on the shape keeps it, and so shows its failure.
                if let Ok(false) =
                    state.with_frame(cache, |sketch, frame| sketch.suits_shape(frame))
                {
                    state.set_seed(own_seed);
                    state.distance = None;
                }
                Ok(state.into())
            },
            |app, opened| match opened.state.figure {
                Some(_) => app.go_to(opened.state),
                None => app.change_to(opened.state),
            },
        );
        Ok(())
    }

    /// The state that a polygon from elsewhere should open in.
    pub fn polygon_state(&self) -> Result<State> {
        let last = self
            .history
            .last_polygon()
            .filter(|_| !self.state.is_polygon());
        self.book.polygon_state(last.unwrap_or(&self.state))
    }

    pub fn open_shape(&mut self, shape: Shape, name: String) -> Result<()> {
        let mut state = self.polygon_state()?;
        state.set_figure(shape, Origin::Other(name));
        self.change_to(state);
        self.notices.info("Opened as a polygon. Ctrl+Z goes back.");
        Ok(())
    }

    /// Does what a sketch asked for.
    pub fn act(&mut self, action: Action) -> Result<()> {
        match action {
            Action::Open(shape) => {
                let name = format!("shape from {}", self.state.sketch());
                return self.open_shape(shape, name);
            }
            Action::Reshape(_) => self.history.remember_once(&self.state, "sketch"),
            _ => {}
        }
        self.state.apply(action)
    }

    fn step(&mut self, forwards: bool) {
        let Some(scrub) = self.scrub() else { return };
        let Some(next) = scrub.next(self.distance(), forwards) else {
            return;
        };
        if let Some(tick) = scrub.ticks_at(next).first() {
            self.bring_into_view(tick.position);
        }
        self.scrub_to(next);
    }

    fn toggle_play(&mut self) {
        let Some(scrub) = self.scrub() else { return };
        let is_at_end = self.distance() >= scrub.snapped(scrub.range[1]);
        let from = if is_at_end {
            scrub.snapped(0.0)
        } else {
            self.distance()
        };
        self.playing = self.playing.is_none().then(|| (Instant::now(), from));
    }

    /// Closes whatever is topmost.
    fn cancel(&mut self) {
        if self.dialog.take().is_some()
            || self.prompt.take().is_some()
            || std::mem::take(&mut self.shows_help)
        {
        } else if self.hunt.is_some() {
            self.toggle_hunt();
        } else if self.canvas.tool != Tool::Scrub {
            self.canvas.set_tool(Tool::Scrub);
        } else if self.picture.reference.is_some() {
            self.picture.compare_with(None);
        } else {
            self.notices.clear();
            (self.playing, self.state.selection) = (None, None);
            self.canvas.follows = false;
            self.canvas.visited = None;
        }
    }

    fn toggle_hunt(&mut self) {
        if let Some(hunt) = &self.hunt {
            return hunt.stop.store(true, Relaxed);
        }
        let hunt = Arc::new(Hunt::default());
        self.hunt = Some(hunt.clone());
        let mut state = self.state.clone();
        let mut quarry = Quarry::Shape;
        if !state.has_own_shape() {
            quarry = Quarry::Seeds;
            state.seed = state.seed.wrapping_add(1);
            // A comparison chooses distances to suit each shape.
            state.distance = state.distance.filter(|_| !state.compares());
        }
        let search = move || hunt.run(&state, quarry, u64::MAX);
        self.tasks.run(search, |app, found| {
            let tried = app.hunt.take().map_or(0, |hunt| hunt.tried.load(Relaxed));
            if let Some(find) = found? {
                app.notices.lasting(&find);
                app.history.seeds.push(app.state.seed);
                app.change_to(find.state);
            } else {
                let mut text = format!("Nothing failed in {}", counted(tried, "try", "tries"));
                if app.state.has_own_shape() {
                    text += ". After G, the hunt tries generated shapes.";
                }
                app.notices.info(text);
            }
            Ok(())
        });
    }
}
