//! The smaller and rounder shapes that the reducer tries.

use std::convert::Infallible;
use std::ops::ControlFlow;

use glam::DVec2;
use skelbook_core::internal::{Dice, box_of, for_close_pairs, orient};

use crate::geometry::{Shape, Vertex};
use crate::sketch::Form;

/// No `f64` has more significant digits.
pub(super) const MAX_DIGITS: i32 = 17;

/// The multiple of 10 to the `power` that is nearest to `value`, with no stray last digits.
pub(super) fn to_power(value: f64, power: i32) -> f64 {
    let units = (value / 10_f64.powi(power)).round() + 0.0;
    format!("{units}e{power}").parse().unwrap_or(value)
}

pub(super) fn magnitude(value: f64) -> i32 {
    value.abs().max(f64::MIN_POSITIVE).log10().floor() as i32
}

/// Ever closer approximations to `value`, from a multiple of 10 to the `power`, without itself.
pub(super) fn rounder_than(value: f64, power: i32) -> Vec<f64> {
    let all = (0..MAX_DIGITS).map(|digits| to_power(value, power - digits));
    let mut rounder: Vec<f64> = all.take_while(|&other| other != value).collect();
    rounder.dedup();
    rounder
}

pub(super) fn mapped(shape: &Shape, place: impl Fn(DVec2) -> DVec2) -> Shape {
    let mut shape = shape.clone();
    for vertex in shape.vertices_mut() {
        vertex.position = place(vertex.position);
    }
    shape
}

/// How often a vertex lies on an edge that it does not begin or end. Each makes a tie.
pub(super) fn contacts(shape: &Shape) -> usize {
    let mut edges = Vec::new();
    for ring in shape.rings() {
        let [first, count] = [edges.len(), ring.vertices.len()].map(|number| number as u32);
        edges.extend((0..count).map(|index| [first + index, first + (index + 1) % count]));
    }
    let points: Vec<DVec2> = shape.vertices().map(|vertex| vertex.position).collect();
    let mut found = std::collections::BTreeSet::new();
    let collect = |a: u32, b: u32| {
        for (vertex, edge) in [(a, b), (b, a)] {
            let at = points[vertex as usize];
            let [from, to] = edges[edge as usize].map(|end| points[end as usize]);
            if !edges[edge as usize].contains(&vertex)
                && box_of([from, to]).contains(at)
                && orient(from, to, at) == 0.0
            {
                found.insert((vertex, edge));
            }
        }
        ControlFlow::<Infallible>::Continue(())
    };
    let ControlFlow::Continue(()) = for_close_pairs(&points, &edges, |_| true, 0.0, collect);
    found.len()
}

/// `shape` with only the vertices that `keep` names.
pub(super) fn subset(shape: &Shape, keep: impl Fn(usize) -> bool) -> Shape {
    let mut shape = shape.clone();
    let mut numbers = 0..;
    for ring in shape.rings_mut() {
        ring.vertices.retain(|_| numbers.next().is_some_and(&keep));
    }
    for polygon in &mut shape.polygons {
        polygon.rings.retain(|ring| !ring.vertices.is_empty());
    }
    shape.polygons.retain(|polygon| !polygon.rings.is_empty());
    shape
}

/// `shape` with a vertex fewer, or a ring if that has none to spare, and with some of the others
/// moved: by more as `wildness` goes from 0 to 1.
pub(super) fn varied(shape: &Shape, form: Form, wildness: f64, dice: &mut Dice) -> Option<Shape> {
    let size = shape.bounds()?.diagonal();
    let places = Vec::from_iter(shape.vertices().map(|vertex| vertex.position));
    let mut shape = shape.clone();
    let rings = shape.rings().count();
    let ring = &mut shape.rings_mut().nth(dice.below(rings))?.vertices;
    if ring.len() > form.least_vertices() {
        let lost = dice.below(ring.len());
        ring.rotate_left(lost);
        merge_first_edge(ring, dice);
    } else {
        ring.clear();
    }
    for vertex in shape.vertices_mut() {
        let axis = dice.below(2);
        match dice.unit() {
            chance if chance > wildness + 0.1 => {}
            // Faults that need a tie keep it where vertices stay in line with each other.
            _ if dice.unit() < 0.3 => {
                vertex.position[axis] = places[dice.below(places.len())][axis]
            }
            _ => vertex.position += dice.in_disc(size * (0.05 + 0.5 * wildness)),
        }
    }
    Some(subset(&shape, |_| true))
}

/// Puts one vertex in place of a ring's first two: the second, their middle, or the corner at which
/// the edges beside them would meet.
fn merge_first_edge(ring: &mut Vec<Vertex>, dice: &mut Dice) {
    let [before, first, second, after] =
        [ring.len() - 1, 0, 1, 2].map(|index| ring[index % ring.len()].position);
    let [way_in, way_out] = [first - before, after - second];
    let corner = first + way_in * (second - first).perp_dot(way_out) / way_in.perp_dot(way_out);
    ring.remove(0);
    ring[0].position = match dice.below(3) {
        0 => first.midpoint(second),
        1 if corner.distance(first) < 10.0 * before.distance(after) => corner,
        _ => second,
    };
}
