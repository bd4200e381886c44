//! What is wrong with geometry as it was given.

use std::ops::ControlFlow::{self, Break, Continue};

use glam::{DVec2, DVec3};
use skelbook_core::internal::{crossing_point, for_close_pairs, nesting, segments_cross};

use crate::formats::feature::Geometry;
use crate::formats::rings::{is_usable, ring_along, shape_of};
use crate::formats::strands::{Strand, StrandKind, strands, vertex_count};
use crate::geometry::{Ring, validate};

/// The search of one layer stops at this many.
pub(super) const MAX_FLAWS: usize = 1000;

/// An outline that turns back to within this many radians makes a spike.
const SPIKE_ANGLE: f64 = 1e-9;

pub(super) struct Flaw {
    /// A word or two for the picture.
    pub kind: &'static str,
    pub text: String,
    pub vertex: usize,
    /// There is none if no point near it is a number.
    pub position: Option<DVec2>,
    /// The length of an edge there.
    pub size: f64,
}

#[derive(Default)]
struct Search {
    found: Vec<Flaw>,
    /// The number in the drawing of the current geometry's first vertex.
    first: usize,
}

pub(super) fn flaws(drawing: &[Geometry]) -> Vec<Flaw> {
    let mut search = Search::default();
    for geometry in drawing {
        if search.geometry(geometry).is_break() {
            break;
        }
    }
    search.found
}

/// Whether to go on searching after finding so many.
fn go_on(found: usize) -> ControlFlow<()> {
    match found < MAX_FLAWS {
        true => Continue(()),
        false => Break(()),
    }
}

fn place(point: DVec3) -> Option<DVec2> {
    is_usable(point).then_some(point.truncate())
}

impl Search {
    fn geometry(&mut self, geometry: &Geometry) -> ControlFlow<()> {
        let strands: Vec<Strand> = strands(std::slice::from_ref(geometry)).collect();
        let before = self.found.len();
        for strand in &strands {
            self.vertices(strand)?;
        }
        self.crossings(&strands)?;
        if geometry.positions().all(is_usable) {
            self.holes(&strands)?;
            let is_harmless = |flaw: &Flaw| matches!(flaw.kind, "repeat" | "open");
            if self.found[before..].iter().all(is_harmless) {
                self.contacts(geometry, &strands)?;
            }
        }
        self.first += vertex_count(std::slice::from_ref(geometry));
        Continue(())
    }

    fn number(&self, strand: &Strand, index: usize) -> usize {
        self.first + strand.first + index
    }

    /// Adds a flaw at `position`, or else at the vertex `index`, or at the last good one before it.
    fn add(
        &mut self,
        kind: &'static str,
        (strand, index): (&Strand, usize),
        position: Option<DVec2>,
        text: String,
    ) -> ControlFlow<()> {
        let (earlier, later) = strand.points.split_at(index + 1);
        let mut nearby = earlier.iter().rev().chain(later).copied().filter_map(place);
        let vertex = nearby.next().filter(|_| strand.kind != StrandKind::Points);
        let gaps = |at: DVec2| nearby.take(8).map(move |other| at.distance(other));
        let size = vertex.and_then(|at| gaps(at).find(|&gap| gap > 0.0));
        self.found.push(Flaw {
            kind,
            text,
            vertex: self.number(strand, index),
            position: position.or(vertex),
            size: size.unwrap_or(0.0),
        });
        go_on(self.found.len())
    }

    fn vertices(&mut self, strand: &Strand) -> ControlFlow<()> {
        let at = |index: usize| strand.points[index].truncate();
        let count = strand.points.len();
        // Repeats are passed over, so that a spike whose tip is repeated is still found.
        let mut backwards = (0..count).rev().map(at);
        let mut previous = backwards.find(|&point| strand.is_ring() && point != at(0));
        let mut corners = 0;
        for index in 0..count {
            let here = at(index);
            let number = self.number(strand, index);
            let next = strand.after(index).filter(|&next| next != index);
            if !is_usable(strand.points[index]) {
                let kind = if here.is_nan() { "NaN" } else { "too large" };
                let text = format!("vertex {number} is {:?}, {:?}", here.x, here.y);
                self.add(kind, (strand, index), None, text)?;
            } else if let Some(next) = next.filter(|&next| at(next) == here) {
                let repeat = self.number(strand, next);
                let text = format!("vertex {repeat} repeats vertex {number}");
                self.add("repeat", (strand, index), None, text)?;
                continue;
            } else if let Some((previous, next)) = previous.zip(next.map(at))
                && is_spike(previous - here, next - here)
            {
                let text = format!("a spike turns back at vertex {number}");
                self.add("spike", (strand, index), None, text)?;
            }
            previous = Some(here);
            corners += 1;
        }
        let [first, last] = [0, count - 1].map(|index| self.number(strand, index));
        if strand.is_open {
            let text = format!("the ring is open: vertex {last} is not where vertex {first} is");
            self.add("open", (strand, count - 1), None, text)?;
        }
        if strand.is_ring() && corners < 3 {
            let text = format!("the ring from vertex {first} has fewer than three corners");
            self.add("too short", (strand, 0), None, text)?;
        }
        Continue(())
    }

    /// Rings may cross no ring of their geometry, and a line may not cross itself.
    fn crossings(&mut self, strands: &[Strand]) -> ControlFlow<()> {
        let mut points = Vec::new();
        let mut edges = Vec::new();
        let mut owners = Vec::new();
        for (owner, strand) in strands.iter().enumerate() {
            if strand.kind == StrandKind::Points {
                continue;
            }
            let first = points.len();
            let places = strand.points.iter().copied().map(place);
            let stand_in = places.clone().flatten().next().unwrap_or_default();
            points.extend(places.map(|place| place.unwrap_or(stand_in)));
            for index in 0..strand.points.len() {
                let is_sound = |&next: &usize| {
                    is_usable(strand.points[index])
                        && is_usable(strand.points[next])
                        && points[first + index] != points[first + next]
                };
                if let Some(next) = strand.after(index).filter(is_sound) {
                    edges.push([index, next].map(|end| (first + end) as u32));
                    owners.push((owner, index));
                }
            }
        }
        let line = |edge: u32| edges[edge as usize].map(|end| points[end as usize]);
        let mut pairs = std::collections::BTreeSet::new();
        let collect = |a: u32, b: u32| {
            let [one, other] = [a, b].map(|edge| owners[edge as usize].0);
            if (one == other || strands[one].is_ring() && strands[other].is_ring())
                && segments_cross(line(a), line(b))
            {
                pairs.insert([a.min(b), a.max(b)]);
            }
            go_on(pairs.len())
        };
        if edges.len() < 3 {
            return Continue(());
        }
        let searched = for_close_pairs(&points, &edges, |_| true, 0.0, collect);
        for [a, b] in pairs {
            let [one, other] = [a, b].map(|edge| owners[edge as usize]);
            let [first, second] = [one, other].map(|(owner, at)| self.number(&strands[owner], at));
            let text = format!("edges {first} and {second} cross");
            let at = crossing_point(line(a), line(b));
            self.add("crossing", (&strands[one.0], one.1), Some(at), text)?;
        }
        searched
    }

    fn holes(&mut self, strands: &[Strand]) -> ControlFlow<()> {
        let polygons = strands.chunk_by(|_, next| next.kind == StrandKind::Hole);
        for polygon in polygons.filter(|rings| rings.len() > 1) {
            let rings: Vec<Ring> = polygon.iter().map(|ring| ring_along(ring.points)).collect();
            for (hole, nested) in polygon.iter().zip(nesting(&rings)).skip(1) {
                let fault = match nested.parent {
                    Some(0) => continue,
                    Some(_) => "lies in another hole",
                    None => "lies outside its ring",
                };
                let text = format!("the hole from vertex {} {fault}", self.number(hole, 0));
                self.add("stray hole", (hole, 0), None, text)?;
            }
        }
        Continue(())
    }

    /// The rarer ways in which polygons are invalid, such as rings that touch themselves.
    fn contacts(&mut self, geometry: &Geometry, strands: &[Strand]) -> ControlFlow<()> {
        let Err(fault) = validate(&shape_of(&geometry.polygons)) else {
            return Continue(());
        };
        let edge = fault.edge as usize;
        let strand = &strands[strands.partition_point(|strand| strand.first <= edge) - 1];
        let index = (edge - strand.first).min(strand.points.len() - 1);
        let text = format!("{} by edge {}", fault.kind, self.number(strand, index));
        self.add("invalid", (strand, index), Some(fault.position), text)
    }
}

fn is_spike(back: DVec2, on: DVec2) -> bool {
    back.perp_dot(on).abs() < SPIKE_ANGLE * back.dot(on)
}
