//! Copying and pasting geometry, and taking it from one sketch to another.

#[cfg(target_os = "linux")]
pub(super) use super::x11::{clipboard_get, clipboard_set};
#[cfg(not(target_os = "linux"))]
pub(super) use others::{clipboard_get, clipboard_set};

use super::App;
use crate::formats::feature::Geometry;
use crate::formats::rings::{is_usable, shape_of};
use crate::formats::wkt::geometry_wkt;
use crate::formats::{lists, parse_shape, shape_wkt};
use crate::sketch::exhibits::{NamedLayer, areas, merged, selected, vertex_count};
use crate::sketch::{Result, Source, State, counted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Copied {
    Shape,
    Offset,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    Wkt,
    List,
}

#[cfg(not(target_os = "linux"))]
mod others {
    use macroquad::miniquad::window;

    use crate::sketch::Result;

    pub fn clipboard_get() -> Result<String> {
        Ok(window::clipboard_get().unwrap_or_default())
    }

    pub fn clipboard_set(text: &str) -> Result<()> {
        window::clipboard_set(text);
        Ok(())
    }
}

fn pasted(name: &str) -> Result<Source> {
    let text = Some(clipboard_get()?).filter(|text| !text.trim().is_empty());
    Source::from_bytes(name, text.ok_or("There is no text to paste")?.into_bytes())
}

fn nothing_pasted(error: impl std::fmt::Display) -> String {
    format!("Nothing was pasted: {error}")
}

/// Fails unless `inspect` would draw something of `source`, and all of it.
fn check_drawable(source: &Source) -> Result<()> {
    let file = source.as_given()?;
    match file.errors.first() {
        Some(error) => Err(error.clone().into()),
        None if file.log.layers.is_empty() => Ok(parse_shape(&source.input().text()).map(drop)?),
        None => Ok(()),
    }
}

impl App {
    /// The layer that was clicked last, or else the first on show that `suits`, with its number.
    pub fn chosen_layer(&self, suits: impl Fn(&Geometry) -> bool) -> Option<(usize, &NamedLayer)> {
        let layers = self.shot()?.exhibits.layers.iter().enumerate();
        let mut shown = layers.filter(|(_, layer)| layer.is_shown);
        let clicked = self.state.selection.map(|selection| selected(selection).0);
        (shown.clone().find(|&(number, _)| Some(number) == clicked))
            .or_else(|| shown.find(|(_, layer)| layer.drawing.iter().any(&suits)))
    }

    /// Takes the chosen layer's polygons, and its closed lines, to the polygon sketches.
    pub fn take_polygon(&mut self) -> Result<()> {
        let chosen = self.chosen_layer(|geometry| !areas(geometry).is_empty());
        let (_, layer) = chosen.ok_or("No layer here has a polygon")?;
        let polygons: Vec<_> = layer.drawing.iter().flat_map(areas).collect();
        let name = layer.name.clone();
        if polygons.is_empty() {
            return Err(format!("The layer `{name}` has no polygon").into());
        } else if !polygons.iter().flatten().flatten().copied().all(is_usable) {
            let fault = "has coordinates that cannot be offset; see its faults";
            return Err(format!("The layer `{name}` {fault}").into());
        }
        self.open_shape(shape_of(&polygons), name)
    }

    pub fn copy(&mut self, what: Copied, notation: Notation) -> Result<()> {
        let nothing = "This sketch has no polygon to copy";
        if what == Copied::Shape
            && let Some((_, layer)) = self.chosen_layer(|_| true)
        {
            return self.put(&merged(layer.drawing.iter()), notation, geometry_wkt);
        }
        let shape = self.state.shape().ok_or(nothing)?;
        let put = move |app: &mut App, mut geometry: Geometry| {
            app.to_source_units(&mut geometry);
            app.put(&geometry, notation, |geometry| {
                shape_wkt(&shape_of(&geometry.polygons))
            })
        };
        if what == Copied::Shape {
            let geometry = Geometry::from(shape);
            if shape.vertices().any(|vertex| vertex.weight != 1.0) {
                self.notices.info("The copy has no weights; S saves them");
            }
            return put(self, geometry);
        }
        let (state, cache) = (self.state.clone(), self.errand());
        let offset = move || state.with_frame(&cache, |sketch, frame| sketch.shown_offset(frame));
        self.tasks
            .run(offset, move |app, offset| put(app, (&offset?.shape).into()));
        Ok(())
    }

    fn put(
        &mut self,
        geometry: &Geometry,
        notation: Notation,
        wkt: fn(&Geometry) -> String,
    ) -> Result<()> {
        let (text, name) = match notation {
            Notation::Wkt => (wkt(geometry), "WKT"),
            Notation::List => (lists::write(geometry), "a list"),
        };
        clipboard_set(&text)?;
        let count = vertex_count(std::slice::from_ref(geometry));
        let vertices = counted(count, "vertex", "vertices");
        self.notices.info(format!("Copied {vertices} as {name}"));
        Ok(())
    }

    /// Polygons become the shape. Anything else, and anything pasted into `inspect`, is a new layer.
    pub fn paste(&mut self) -> Result<()> {
        let source = pasted("pasted shape")?;
        let inspector = match self.state.inspects() {
            true => Some(self.state.clone()),
            false => self.book.inspector().transpose()?,
        };
        let is_for_inspector =
            |state: &State| self.state.inspects() || state.entry.sketch().accepts(&source);
        match (parse_shape(&source.input().text()), inspector) {
            (Ok(_), inspector) if !inspector.as_ref().is_some_and(is_for_inspector) => {
                let opened = self.book.open_in(&self.polygon_state()?, vec![source])?;
                self.notices.report(&opened);
                self.change_to(opened.state);
            }
            (_, Some(mut state)) => {
                check_drawable(&source).map_err(nothing_pasted)?;
                state.sources.push(source);
                state.camera = state.camera.filter(|_| !self.picture.is_fitted);
                self.change_to(state);
            }
            (shape, None) => shape.map(drop).map_err(nothing_pasted)?,
        }
        Ok(())
    }

    /// Lays the pasted geometry over the shape's offset, in `compare`.
    pub fn paste_result(&mut self) -> Result<()> {
        let mut state = self.comparing_state()?;
        let result = pasted("the pasted result")?;
        state.set_result(&result).map_err(nothing_pasted)?;
        state.distance = None;
        self.change_to(state);
        self.state.program = None;
        Ok(())
    }
}
