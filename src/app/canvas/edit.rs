//! Editing the shape: moving, inserting and deleting vertices, and drawing rings.

use glam::DVec2;
use skelbook_core::internal::share_along;

use super::{Canvas, Grip, Tool};
use crate::app::session::Session;
use crate::geometry::{Polygon, Ring, Shape, Vertex};
use crate::scene::View;
use crate::sketch::pointer::{REACH, edge_at, fills, vertex_at};
use crate::sketch::{Form, Result};

/// Grid lines are at least this many pixels apart.
const GRID_PIXELS: f64 = 18.0;

/// A grid whose spacing is 1, 2 or 5 times a power of ten, to suit the zoom.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    digit: f64,
    power: i32,
}

impl Grid {
    pub fn of(view: &View) -> Self {
        let least = GRID_PIXELS * view.pixel();
        let power = least.log10().floor() as i32;
        let grids = [1.0, 2.0, 5.0].map(|digit| Self { digit, power });
        let next_power = Self { digit: 10.0, power };
        (grids.into_iter().find(|grid| grid.line(1.0) >= least)).unwrap_or(next_power)
    }

    /// The coordinate of a line. Dividing gives 0.3 where multiplying gives 0.30000000000000004.
    pub fn line(self, number: f64) -> f64 {
        let scale = 10_f64.powi(self.power.abs());
        match self.power < 0 {
            true => number * self.digit / scale,
            false => number * self.digit * scale,
        }
    }

    fn snap(self, point: DVec2) -> DVec2 {
        point.map(|along| self.line((along / self.line(1.0)).round()) + 0.0)
    }
}

/// The polygon, the ring and the place in it of the vertex with a number.
fn locate(shape: &Shape, mut number: usize) -> Option<[usize; 3]> {
    for (polygon, rings) in shape.polygons.iter().enumerate() {
        for (ring, vertices) in rings.rings.iter().enumerate() {
            match number.checked_sub(vertices.vertices.len()) {
                Some(rest) => number = rest,
                None => return Some([polygon, ring, number]),
            }
        }
    }
    None
}

/// Splits an edge where it is nearest to `near`. Both halves keep its weight.
fn with_vertex(shape: &Shape, edge: usize, near: DVec2) -> Option<Shape> {
    let (from, to) = shape.edges().nth(edge)?;
    let share = share_along(near, [from.position, to.position]);
    let vertex = Vertex {
        position: from.position.lerp(to.position, share),
        height: from.height + (to.height - from.height) * share,
        weight: from.weight,
    };
    let [polygon, ring, index] = locate(shape, edge)?;
    let mut shape = shape.clone();
    (shape.polygons[polygon].rings[ring].vertices).insert(index + 1, vertex);
    Some(shape)
}

/// A triangle goes as a whole, and an outline takes its holes along. `None` if nothing is left.
fn without_vertex(shape: &Shape, form: Form, number: usize) -> Option<Shape> {
    let [polygon, ring, index] = locate(shape, number)?;
    let mut shape = shape.clone();
    let rings = &mut shape.polygons[polygon].rings;
    if rings[ring].vertices.len() > form.least_vertices() {
        rings[ring].vertices.remove(index);
    } else if ring > 0 || form != Form::Polygon && rings.len() > 1 {
        rings.remove(ring);
    } else {
        shape.polygons.remove(polygon);
    }
    form.is_whole(&shape).then_some(shape)
}

/// A ring that starts inside a polygon is a hole in it; any other is a new part.
fn with_ring(shape: &Shape, corners: &[DVec2]) -> Shape {
    let holds_start = |polygon: &&mut Polygon| fills(polygon, corners[0]);
    let (mut shape, ring) = (shape.clone(), Ring::from_points(corners.iter().copied()));
    match shape.polygons.iter_mut().find(holds_start) {
        Some(polygon) => polygon.rings.push(ring),
        None => shape.polygons.push(Polygon { rings: vec![ring] }),
    }
    shape
}

impl Canvas {
    pub fn toggle_tool(&mut self, session: &Session, tool: Tool) -> Result<()> {
        if !session.state.is_polygon() && tool != Tool::Ruler {
            return Err("This sketch has no polygon to edit".into());
        }
        let is_on = self.tool == tool;
        self.set_tool(if is_on { Tool::Scrub } else { tool });
        self.follows = false;
        Ok(())
    }

    /// The place at `height` under `pixel`, on the grid if that is on.
    pub(super) fn place(&self, session: &Session, pixel: DVec2, height: f64) -> Option<DVec2> {
        let view = session.view()?;
        let place = view.on_level(pixel, height)?;
        Some(match self.snaps {
            true => Grid::of(&view).snap(place),
            false => place,
        })
    }

    pub fn pointed_vertex(&self, session: &Session) -> Option<usize> {
        vertex_at(session.state.shape()?, &session.view()?, self.pointer?)
    }

    /// Takes hold of the vertex at `pixel`, or of a new one if an edge is there or the shape is points.
    pub(super) fn grip_vertex(&mut self, session: &mut Session, pixel: DVec2) -> Option<Grip> {
        if let Some(vertex) = self.pointed_vertex(session) {
            return Some(Grip::Vertex(vertex, false));
        }
        let (shape, view) = (session.state.shape()?, session.view()?);
        if session.state.form() == Form::Points {
            let mut shape = shape.clone();
            shape
                .rings_mut()
                .last()?
                .vertices
                .push(Vertex::new(self.place(session, pixel, 0.0)?));
            let last = shape.vertex_count() - 1;
            session.edit(shape);
            return Some(Grip::Vertex(last, true));
        }
        // A line has no closing edge.
        let is_drawn = |&edge: &usize| {
            session.state.form().is_area()
                || locate(shape, edge + 1).is_some_and(|next| next[2] > 0)
        };
        let edge = edge_at(shape, &view, pixel).filter(is_drawn)?;
        let (from, to) = shape.edges().nth(edge)?;
        let near = view.on_level(pixel, from.height.midpoint(to.height))?;
        session.edit(with_vertex(shape, edge, near)?);
        Some(Grip::Vertex(edge + 1, true))
    }

    pub(super) fn move_vertex(&mut self, session: &mut Session, number: usize, pixel: DVec2) {
        let mut shape = session.state.shape().cloned().unwrap_or_default();
        let Some(vertex) = shape.vertices_mut().nth(number) else {
            return;
        };
        let place = self.place(session, pixel, vertex.height);
        if let Some(place) = place.filter(|&place| place != vertex.position) {
            vertex.position = place;
            session.state.reshape(shape);
        }
    }

    pub fn delete_vertex(&mut self, session: &mut Session) -> Result<()> {
        if self.tool == Tool::Ring {
            self.take_back_corner();
        } else if let Some((shape, vertex)) =
            session.state.shape().zip(self.pointed_vertex(session))
        {
            session.edit(
                without_vertex(shape, session.state.form(), vertex)
                    .ok_or("There are no vertices to spare")?,
            );
        }
        Ok(())
    }

    pub(super) fn extend_ring(&mut self, session: &mut Session, pixel: DVec2) {
        let first = self.ring.first().zip(session.view());
        let first = first.and_then(|(&first, view)| view.project(first));
        if first.is_some_and(|first| first.distance(pixel) <= REACH) {
            self.close_ring(session);
        } else if let Some(place) = self.place(session, pixel, 0.0)
            && self.ring.last() != Some(&place)
        {
            self.ring.push(place);
        }
    }

    pub fn close_ring(&mut self, session: &mut Session) {
        if let Some(shape) = session
            .state
            .shape()
            .filter(|_| self.ring.len() >= session.state.form().least_vertices())
        {
            session.edit(with_ring(shape, &self.ring));
            self.set_tool(Tool::Edit);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square() -> Shape {
        Shape::from_points([[0.0, 0.0], [8.0, 0.0], [8.0, 8.0], [0.0, 8.0]])
    }

    fn triangle(x: f64) -> [DVec2; 3] {
        [[x, 2.0], [x + 2.0, 2.0], [x, 4.0]].map(DVec2::from)
    }

    #[test]
    fn a_vertex_inserted_in_the_closing_edge_keeps_its_weight() {
        let mut shape = square();
        shape.polygons[0].rings[0].vertices[3].weight = 2.5;
        let shape = with_vertex(&shape, 3, DVec2::new(-1.0, 2.0)).unwrap();
        let last = shape.vertices().last().unwrap();
        assert_eq!((last.position, last.weight), (DVec2::new(0.0, 2.0), 2.5));
    }

    #[test]
    fn a_ring_is_a_hole_inside_and_a_part_outside() {
        assert_eq!(with_ring(&square(), &triangle(2.0)).area(), 62.0);
        assert_eq!(with_ring(&square(), &triangle(12.0)).area(), 66.0);
        assert_eq!(with_ring(&square(), &triangle(-12.0)).area(), 66.0);
    }

    #[test]
    fn deleting_takes_a_whole_triangle_but_never_the_last() {
        let holed = with_ring(&square(), &triangle(2.0));
        assert_eq!(without_vertex(&holed, Form::Polygon, 5), Some(square()));
        let halved = without_vertex(&square(), Form::Polygon, 0).unwrap();
        assert_eq!(halved.area(), 32.0);
        assert_eq!(without_vertex(&halved, Form::Polygon, 0), None);
    }

    #[test]
    fn snapping_gives_short_decimals() {
        let grid = Grid {
            digit: 1.0,
            power: -1,
        };
        assert_eq!(grid.snap(DVec2::new(0.31, -0.68)), DVec2::new(0.3, -0.7));
    }
}
