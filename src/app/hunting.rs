//! The hunt, while the window goes on.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::jobs::Task;
use super::session::Session;
use crate::sketch::hunt::{Hunt, Quarry};
use crate::sketch::{Find, counted};

#[derive(Default)]
pub(super) struct Hunting(Option<(Arc<Hunt>, Task<Option<Find>>)>);

impl Hunting {
    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    /// How far it has come, in words.
    pub fn progress(&self) -> Option<String> {
        let (hunt, _) = self.0.as_ref()?;
        Some(match hunt.reducing.load(Relaxed) {
            0 => counted(hunt.tried.load(Relaxed), "try", "tries"),
            left => format!("found one; down to {}", counted(left, "vertex", "vertices")),
        })
    }

    pub fn toggle(&mut self, session: &Session) {
        if let Some((hunt, _)) = &self.0 {
            return hunt.stop.store(true, Relaxed);
        }
        let mut state = session.state.clone();
        let mut quarry = Quarry::Shape;
        if !state.has_own_shape() {
            quarry = Quarry::Seeds;
            state.seed = state.seed.wrapping_add(1);
            if state.hunts_distances() {
                state.distance = None;
            }
        }
        let hunt = Arc::new(Hunt::default());
        let shared = hunt.clone();
        let task = (session.jobs).start(move |_| shared.run(&state, quarry, u64::MAX));
        self.0 = Some((hunt, task));
    }

    /// Shows what was found, once the hunt has ended.
    pub fn update(&mut self, session: &mut Session) {
        let Some(found) = self.0.as_ref().and_then(|(_, task)| task.poll()) else {
            return;
        };
        let tried = (self.0.take()).map_or(0, |(hunt, _)| hunt.tried.load(Relaxed));
        match found {
            Ok(Some(find)) => {
                session.notices.lasting(&find);
                session.history.seeds.push(session.state.seed);
                session.change_to(find.state);
            }
            Ok(None) => {
                let mut text = format!("Nothing failed in {}", counted(tried, "try", "tries"));
                if session.state.has_own_shape() {
                    text += ". After G, the hunt tries generated shapes.";
                }
                session.notices.info(text);
            }
            Err(error) => session.notices.error(error),
        }
    }
}
