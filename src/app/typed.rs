//! What is asked for in a prompt, and what is done with the answer.

use glam::DVec3;

use super::App;
use super::ui::Prompt;
use crate::formats::feature::Geometry;
use crate::formats::limits::coordinate;
use crate::formats::number_text;
use crate::formats::rings::is_usable;
use crate::sketch::exhibits::{selection_of, vertex_count, vertex_of};
use crate::sketch::program::Program;
use crate::sketch::{Result, State};

impl App {
    pub fn ask_vertex_number(&mut self) -> Result<()> {
        let none = "There are no vertices to go to";
        let mut title = "Go to a vertex".to_owned();
        let (layer, drawing) = match self.chosen_layer(|_| true) {
            Some((number, layer)) => {
                title += &format!(" of {}", layer.name);
                (number, layer.drawing.clone())
            }
            None => (
                0,
                vec![Geometry::from(self.state.shape().ok_or(none)?)].into(),
            ),
        };
        let last = vertex_count(&drawing).checked_sub(1).ok_or(none)?;
        let allowed = format!("a number from 0 to {last}");
        let words = [title, format!("Type {allowed}, then Enter"), String::new()];
        self.prompt = Some(Prompt::new(words, move |app, text| {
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
            app.move_camera(|camera, _| camera.visit(at.truncate(), size));
            app.state.selection = Some(selection_of(layer, number));
            app.canvas.visited = Some(number).filter(|_| app.state.is_polygon());
            Ok(())
        }));
        Ok(())
    }

    pub fn ask_coordinates(&mut self) -> Result<()> {
        let shape = self.state.shape().cloned();
        let shape = shape.ok_or("This sketch has no polygon to edit")?;
        let selected = self.state.selection.map(|number| number as usize);
        let number = self.pointed_vertex().or(selected);
        let found = number.and_then(|number| Some((number, *shape.vertices().nth(number)?)));
        let (number, vertex) = found.ok_or("Point at a vertex first, or choose one with J")?;
        let place = vertex.position.extend(vertex.height);
        let numbers = place.to_array().map(number_text);
        let shown = &numbers[..2 + usize::from(place.z != 0.0)];
        let words = [
            format!("Vertex {number}"),
            "x and y, and the height if you like; then Enter".into(),
            shown.join(", "),
        ];
        self.prompt = Some(Prompt::new(words, move |app, text| {
            let typed = typed_place(text, vertex.height)?;
            let mut shape = shape.clone();
            if let Some(vertex) = shape.vertices_mut().nth(number) {
                (vertex.position, vertex.height) = (typed.truncate(), typed.z);
            }
            app.edit(shape);
            Ok(())
        }));
        Ok(())
    }

    /// The state of `compare` on the shape that was last in use.
    pub fn comparing_state(&mut self) -> Result<State> {
        let comparer = self.book.comparer();
        let name = comparer
            .ok_or("This sketchbook has no `compare`")??
            .sketch();
        self.history.turn_to(&self.book, &self.state, name)
    }

    pub fn ask_program(&mut self) {
        let command = self.state.program.as_ref().map_or("", Program::command);
        let hint = "It gets lines of DISTANCE WKT, and answers each with a line of WKT. Enter starts it; an empty line stops it.";
        let words = ["Run a program", hint, command].map(String::from);
        self.prompt = Some(Prompt::new(words, |app, command| {
            let program = (!command.is_empty()).then(|| Program::new(command));
            let program = program.transpose()?;
            let state = app.comparing_state()?;
            app.go_to(state);
            app.state.program = program;
            Ok(())
        }));
    }
}

/// Two or three numbers, with any brackets and commas.
fn typed_place(text: &str, height: f64) -> Result<DVec3> {
    let text = text.replace('−', "-");
    let words = text
        .split([' ', ',', ';', '(', ')', '[', ']', '{', '}'])
        .filter(|word| !word.is_empty());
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
