//! Copying and pasting geometry, and taking it from one sketch to another.

use super::commands::{Copied, Notation};
use super::session::Session;
use crate::debug::{Compare, set_result};
use crate::formats::feature::Geometry;
use crate::formats::rings::{is_usable, shape_of};
use crate::formats::strands::{areas, merged, vertex_count};
use crate::formats::wkt::geometry_wkt;
use crate::formats::{lists, parse_shape, shape_wkt};
use crate::platform::clipboard;
use crate::scene::layers::{SceneLayer, selected};
use crate::sketch::case::{from_link, is_link, to_link};
use crate::sketch::{Form, Result, Source, State, counted};

fn pasted(name: &str) -> Result<Source> {
    let text = Some(clipboard::get()?).filter(|text| !text.trim().is_empty());
    Source::from_bytes(name, text.ok_or("There is no text to paste")?.into_bytes())
}

fn nothing_pasted(error: impl std::fmt::Display) -> String {
    format!("Nothing was pasted: {error}")
}

/// Fails unless something of `source` can be drawn, and all of it.
fn check_drawable(source: &Source) -> Result<()> {
    let file = source.as_given()?;
    match file.errors.first() {
        Some(error) => Err(error.clone().into()),
        None if file.log.layers.is_empty() => Ok(parse_shape(&source.input().text()).map(drop)?),
        None => Ok(()),
    }
}

/// The layer that was clicked last, or else the first on show that `suits`, with its number.
pub(super) fn chosen_layer(
    session: &Session,
    suits: impl Fn(&Geometry) -> bool,
) -> Option<(usize, &SceneLayer)> {
    let layers = session.shot()?.scene.layers.iter().enumerate();
    let mut shown = layers.filter(|(_, layer)| layer.is_shown && !layer.drawing.is_empty());
    let clicked = session
        .state
        .selection
        .map(|selection| selected(selection).0);
    (shown.clone().find(|&(number, _)| Some(number) == clicked))
        .or_else(|| shown.find(|(_, layer)| layer.drawing.iter().any(&suits)))
}

/// Takes the chosen layer's polygons, and its closed lines, to the polygon sketches.
pub(super) fn take_polygon(session: &mut Session) -> Result<()> {
    let chosen = chosen_layer(session, |geometry| !areas(geometry).is_empty());
    let (_, layer) = chosen.ok_or("No layer here has a polygon")?;
    let polygons: Vec<_> = layer.drawing.iter().flat_map(areas).collect();
    let name = layer.name.clone();
    if polygons.is_empty() {
        return Err(format!("The layer `{name}` has no polygon").into());
    } else if !polygons.iter().flatten().flatten().copied().all(is_usable) {
        let fault = "has coordinates that cannot be offset; see its faults";
        return Err(format!("The layer `{name}` {fault}").into());
    }
    session.open_shape(shape_of(&polygons), name)
}

pub(super) fn copy(session: &mut Session, what: Copied, notation: Notation) {
    let state = session.state.clone();
    let layer = chosen_layer(session, |_| true).map(|(_, layer)| layer.drawing.clone());
    let mut vertices = state.shape().into_iter().flat_map(|shape| shape.vertices());
    if what == Copied::Shape && vertices.any(|vertex| vertex.weight != 1.0) {
        session
            .notices
            .info("The copy has no weights; S saves them");
    }
    drop(vertices);
    session.jobs.report(move |job| {
        let mut geometry = match (what, state.shape(), &layer) {
            (Copied::Offset, ..) if !state.takes_logs() => {
                let offset = state.in_job(job, |sketch, frame| sketch.shown_offset(frame))?;
                Geometry::from(&offset.shape)
            }
            (Copied::Shape, Some(shape), _) => state.form().geometry(shape),
            (Copied::Shape, None, Some(drawing)) => merged(drawing.iter()),
            _ => return Err("This sketch has no polygon to copy".into()),
        };
        if let Some(units) = state.units() {
            units.restore(&mut geometry);
        }
        let (text, name) = match notation {
            Notation::Wkt
                if what == Copied::Shape
                    && state.form() != Form::Polygon
                    && let Some(shape) = state.shape() =>
            {
                (state.form().wkt(shape), "WKT")
            }
            Notation::Wkt if state.takes_logs() => (geometry_wkt(&geometry), "WKT"),
            Notation::Wkt => (shape_wkt(&shape_of(&geometry.polygons)), "WKT"),
            Notation::List => (lists::write(&geometry), "a list"),
        };
        clipboard::set(&text)?;
        let vertices = counted(vertex_count(&[geometry]), "vertex", "vertices");
        Ok(format!("Copied {vertices} as {name}"))
    });
}

pub(super) fn copy_link(session: &mut Session) {
    let state = session.state.clone();
    session.jobs.report(move |job| {
        // A program's answer goes along, as in a case.
        let shot = state.shoot_in(job);
        clipboard::set(&to_link(&shot.state, shot.scene.attachment.as_deref())?)?;
        Ok("Copied a link".into())
    });
}

/// A link is opened, and polygons become the shape. Anything else, and anything pasted among logs, is a new layer.
pub(super) fn paste(session: &mut Session) -> Result<()> {
    let is_among_logs = session.state.takes_logs();
    let inspector = match is_among_logs {
        true => Some(session.state.clone()),
        false => session.book.inspector().transpose()?,
    };
    let polygons = session.polygon_state();
    let is_fitted = session.is_fitted;
    session.open_with(move |book, _| {
        let source = pasted("pasted shape")?;
        if is_link(&source.input().text()) {
            return from_link(book, &source.input().text());
        }
        if let Some(state) = polygons
            .as_ref()
            .ok()
            .filter(|state| state.form() != Form::Polygon)
        {
            return Ok(book.open_in(state, vec![source]).map_err(nothing_pasted)?);
        }
        let is_for = |state: &State| is_among_logs || state.entry.sketch().accepts(&source);
        let shape = parse_shape(&source.input().text());
        let Some(mut state) = inspector.filter(|state| shape.is_err() || is_for(state)) else {
            shape.map_err(nothing_pasted)?;
            return book.open_in(&polygons?, vec![source]);
        };
        check_drawable(&source).map_err(nothing_pasted)?;
        state.sources.push(source);
        state.camera = state.camera.filter(|_| !is_fitted);
        Ok(state.into())
    });
    Ok(())
}

/// The state of `compare` on the shape that was last in use.
pub(super) fn comparing_state(session: &mut Session) -> Result<State> {
    let entry = session
        .book
        .entries
        .iter()
        .find(|entry| entry.is::<Compare>());
    let name = entry
        .ok_or("This sketchbook has no `compare`")?
        .about()
        .name;
    session.history.turn_to(&session.book, &session.state, name)
}

/// Lays the pasted geometry over the shape's offset, in `compare`.
pub(super) fn paste_result(session: &mut Session) -> Result<()> {
    let mut state = comparing_state(session)?;
    session.read_then(
        move |_, _| {
            set_result(&mut state, &pasted("the pasted result")?).map_err(nothing_pasted)?;
            state.distance = None;
            Ok(state.into())
        },
        |session, state| {
            session.change_to(state);
            session.state.guest = None;
        },
    );
    Ok(())
}
