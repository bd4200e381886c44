//! What is asked for in a prompt, and what is done with the answer.

use std::sync::Arc;

use glam::DVec3;

use super::clipboard::{chosen_layer, comparing_state};
use super::session::Session;
use crate::debug::{FIND, Inspect, Program, guest_of, solver_of, takes_program};

use crate::formats::limits::coordinate;
use crate::formats::number_text;
use crate::formats::rings::is_usable;
use crate::formats::strands::{vertex_count, vertex_of};
use crate::scene::layers::selection_of;
use crate::sketch::Result;

type Then = Box<dyn Fn(&mut Session, &str) -> Result<()>>;

/// One line of text that the user is asked for.
pub(super) struct Prompt {
    pub title: String,
    pub hint: String,
    pub text: String,
    /// If this fails, the prompt stays open and says why.
    pub then: Then,
}

pub(super) fn vertex_number(session: &Session) -> Result<Prompt> {
    let none = "There are no vertices to go to";
    let mut title = "Go to a vertex".to_owned();
    let (layer, drawing) =
        match chosen_layer(session, |_| true).filter(|_| !session.state.is_polygon()) {
            Some((number, layer)) => {
                title += &format!(" of {}", layer.name);
                (number, layer.drawing.clone())
            }
            None => (
                0,
                Arc::new(
                    session
                        .state
                        .form()
                        .geometry(session.state.shape().ok_or(none)?)
                        .into(),
                ),
            ),
        };
    let last = vertex_count(&drawing).checked_sub(1).ok_or(none)?;
    let allowed = format!("a number from 0 to {last}");
    let hint = format!("Type {allowed}, then Enter");
    let then: Then = Box::new(move |session, text| {
        let number = text.parse().ok();
        let found = number.and_then(|number| Some((number, vertex_of(&drawing, number)?)));
        let (number, at) = found.ok_or_else(|| format!("Expected {allowed}"))?;
        if !is_usable(at) {
            return Err(format!("Vertex {number} is at {}, {}", at.x, at.y).into());
        }
        let gap =
            |other| vertex_of(&drawing, other).map_or(0.0, |to| (to - at).truncate().length());
        let size = [number + 1, number.saturating_sub(1)]
            .map(gap)
            .into_iter()
            .fold(0.0, f64::max);
        session.move_camera(|camera, _| camera.visit(at.truncate(), size));
        session.state.selection = Some(selection_of(layer, number));
        Ok(())
    });
    Ok(Prompt {
        title,
        hint,
        text: String::new(),
        then,
    })
}

pub(super) fn coordinates(session: &Session, pointed: Option<usize>) -> Result<Prompt> {
    let shape = session.state.shape().cloned();
    let shape = shape.ok_or("This sketch has no polygon to edit")?;
    let selected = session.state.selection.map(|number| number as usize);
    let number = pointed.or(selected);
    let found = number.and_then(|number| Some((number, *shape.vertices().nth(number)?)));
    let (number, vertex) = found.ok_or("Point at a vertex first, or choose one with J")?;
    let place = vertex.position.extend(vertex.height);
    let numbers = place.to_array().map(number_text);
    let shown = &numbers[..2 + usize::from(place.z != 0.0)];
    let then: Then = Box::new(move |session, text| {
        let typed = typed_place(text, vertex.height)?;
        let mut shape = shape.clone();
        if let Some(vertex) = shape.vertices_mut().nth(number) {
            (vertex.position, vertex.height) = (typed.truncate(), typed.z);
        }
        session.edit(shape);
        Ok(())
    });
    Ok(Prompt {
        title: format!("Vertex {number}"),
        hint: "x and y, and the height if you like; then Enter".into(),
        text: shown.join(", "),
        then,
    })
}

pub(super) fn program(session: &Session) -> Prompt {
    let running = solver_of(session.state.guest.as_ref());
    Prompt {
        title: "Run a program".into(),
        hint: "It gets lines of DISTANCE WKT, and answers each with a line of WKT. Enter starts it; an empty line stops it.".into(),
        text: running.map_or("", |solver| solver.name()).into(),
        then: Box::new(|session, command| {
            let program = (!command.is_empty()).then(|| Program::new(command, &[]));
            let guest = program.transpose()?.map(guest_of);
            if !takes_program(&session.state) {
let state = comparing_state(session)?;
session.go_to(state);
}
            session.state.guest = guest;
            Ok(())
        }),
    }
}

pub(super) fn find(session: &Session) -> Result<Prompt> {
    if !session.state.entry.is::<Inspect>() {
        return Err("Notes are searched in `inspect`".into());
    }
    Ok(Prompt {
        title: "Search the notes".into(),
        hint: "The steps that hold this text are marked, and the arrow keys go to them. An empty line ends that.".into(),
        text: session.state.settings.get(&FIND),
        then: Box::new(|session, text| {
            // The sketch then starts at the first step that it finds.
            if !text.is_empty() { session.state.distance = None; }
            session.state.set(FIND.spec.name, text)
        }),
    })
}

/// Two or three numbers, with any brackets and commas.
fn typed_place(text: &str, height: f64) -> Result<DVec3> {
    let text = text.replace('−', "-");
    let words = crate::formats::words(&text, " ,;()[]{}");
    let number = |word: &str| {
        let value = word.parse().map_err(|_| format!("`{word}` is no number"))?;
        Ok(coordinate(value)?)
    };
    match words.map(number).collect::<Result<Vec<f64>>>()?[..] {
        [x, y] => Ok(DVec3::new(x, y, height)),
        [x, y, z] => Ok(DVec3::new(x, y, z)),
        _ => Err("Expected two or three numbers".into()),
    }
}
