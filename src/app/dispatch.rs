//! What each command does, by way of the parts that it concerns.

use super::autosave::Autosave;
use super::canvas::{Canvas, Tool};
use super::commands::Command;
use super::hunting::Hunting;
use super::picture::Picture;
use super::session::Session;
use super::ui::{Dialog, Drawer, Panels};
use super::{clipboard, files, playback, prompts};
use crate::platform::{IS_BROWSER, browser};
use crate::sketch::{LOOK, Result};

/// The parts that commands act on, besides the session.
pub(super) struct Parts {
    pub picture: Picture,
    pub canvas: Canvas,
    pub panels: Panels,
    pub dialog: Option<Dialog>,
    pub hunting: Hunting,
    pub autosave: Autosave,
    pub is_closing: bool,
}

/// Whether `command` would act on a shape or a timeline that is not there yet.
fn must_wait(session: &Session, command: Command) -> bool {
    use Command::*;
    let state = &session.state;
    let is_missing = match command {
        Step(_) | TraceStep(_) | Play | Zero => {
            state.distance.is_none() || !session.shows_this_subject()
        }
        Turn(_) | Show(_) | Generate | Copy(..) | CopyLink | Save | Export | Delete
        | PasteResult | GoTo | Coordinates | Hunt => state.is_polygon() && state.figure.is_none(),
        Take => true,
        Undo | Redo | Reset | Edit | NewRing | Paste | Fit => false,
        _ => return false,
    };
    session.is_opening() || is_missing && !session.is_shown()
}

impl Parts {
    pub fn run_commands(&mut self, session: &mut Session) {
        while let Some(&command) = session.commands.front()
            && !must_wait(session, command)
        {
            session.commands.pop_front();
            let outcome = self.perform(session, command);
            session.notices.check(outcome);
        }
    }

    fn perform(&mut self, session: &mut Session, command: Command) -> Result<()> {
        let Self { canvas, dialog, .. } = self;
        match command {
            Command::Open if IS_BROWSER => browser::send("pick", ""),
            Command::Run | Command::Cases | Command::Review | Command::Quit if IS_BROWSER => {
                return Err("That needs skelbook on the desktop".into());
            }
            Command::Step(forwards) => playback::step(session, forwards),
            Command::Play => session.is_playing = !session.is_playing,
            Command::Zero => {
                session.scrub_to(session.scrub().map_or(0.0, |scrub| scrub.snapped(0.0)))
            }
            Command::Follow => canvas.follows = !canvas.follows,
            Command::Fit => playback::fit(session),
            Command::TraceStep(forwards) => playback::trace_step(session, forwards)?,
            Command::Find => *dialog = Some(prompts::find(session)?.into()),
            Command::Look => {
                let is_clean = session.state.settings.is_clean();
                let look = if is_clean { "debug" } else { "clean" };
                if session.state.set(LOOK.spec.name, look).is_err() {
                    session.notices.info("This sketch has no debug layers");
                }
            }
            Command::Events => self.panels.toggle(Drawer::Events),
            Command::Cases => self.panels.toggle(Drawer::Cases),
            Command::Review => *dialog = Some(Dialog::review(session)),
            Command::Resume => self.autosave.resume(session)?,
            Command::Help if matches!(dialog, Some(Dialog::Help)) => *dialog = None,
            Command::Help => *dialog = Some(Dialog::Help),
            Command::Cancel => self.cancel(session),
            Command::Turn(forwards) => {
                let names: Vec<_> = session.book.names().collect();
                let here = names
                    .iter()
                    .position(|&name| name == session.state.sketch());
                let step = if forwards { 1 } else { names.len() - 1 };
                session.show_sketch(names[(here.unwrap_or(0) + step) % names.len()])?;
            }
            Command::Show(name) => session.show_sketch(name)?,
            Command::Reset => session.change_to(session.book.state(session.state.sketch())?),
            Command::Hunt => self.hunting.toggle(session),
            Command::Generate => session.reseed(session.state.seed.wrapping_add(1)),
            Command::EarlierSeed => {
                let earlier = session.history.seeds.pop();
                session.history.remember(&session.state);
                (session.state).set_seed(earlier.unwrap_or(session.state.seed.saturating_sub(1)));
            }
            Command::Edit => canvas.toggle_tool(session, Tool::Edit)?,
            Command::NewRing => canvas.toggle_tool(session, Tool::Ring)?,
            Command::Ruler => canvas.toggle_tool(session, Tool::Ruler)?,
            Command::CloseRing => canvas.close_ring(session),
            Command::Delete => canvas.delete_vertex(session)?,
            Command::Snap => canvas.snaps = !canvas.snaps,
            Command::Undo if canvas.take_back_corner() => {}
            Command::Undo | Command::Redo => {
                match session
                    .history
                    .travel(&session.state, command == Command::Undo)
                {
                    Some(state) => session.go_to(state),
                    None => (session.notices).info(format!("{command:?}: there is nothing left")),
                }
            }
            Command::Copy(what, notation) => clipboard::copy(session, what, notation),
            Command::CopyLink => clipboard::copy_link(session),
            Command::Paste => clipboard::paste(session)?,
            Command::PasteResult => clipboard::paste_result(session)?,
            Command::Take => clipboard::take_polygon(session)?,
            Command::Run => *dialog = Some(prompts::program(session).into()),
            Command::GoTo => {
                *dialog = Some(prompts::vertex_number(session)?.into());
                canvas.rings_selection = true;
            }
            Command::Coordinates => {
                *dialog =
                    Some(prompts::coordinates(session, canvas.pointed_vertex(session))?.into());
            }
            Command::Open => *dialog = Some(Dialog::open(session)),
            Command::Save | Command::Export | Command::SaveSettings => {
                files::save(session, command)
            }
            Command::Quit => self.is_closing = true,
        }
        Ok(())
    }

    /// Closes whatever is topmost.
    fn cancel(&mut self, session: &mut Session) {
        if self.dialog.is_some() {
            self.dialog = None;
        } else if self.hunting.is_on() {
            self.hunting.toggle(session);
        } else if self.canvas.tool != Tool::Scrub {
            self.canvas.set_tool(Tool::Scrub);
        } else if self.picture.reference.is_some() {
            self.picture.compare_with(None);
        } else {
            session.notices.clear();
            session.is_playing = false;
            session.state.selection = None;
            self.canvas.follows = false;
        }
    }
}
