//! The default tooltips: the numbers of a vertex, an event or an edge.

use glam::DVec2;

use super::param::Value;
use super::pointer::{edge_at, vertex_at, within_reach};
use super::{Frame, Hover, Pointer, Scrub, Tick, rounded};
use crate::geometry::Vertex;
use crate::geometry::corners::corners;
use crate::skeleton::Side;

/// Enough to tell map coordinates apart to the millimetre.
const DIGITS: usize = 10;

fn pair(point: DVec2, digits: usize) -> String {
    format!("{}, {}", rounded(point.x, digits), rounded(point.y, digits))
}

/// The tooltip of an edge: a heading, its length and direction, and a last line.
fn edge_hover(heading: String, (from, to): (&Vertex, &Vertex), last: String) -> Hover {
    let run = to.position - from.position;
    let length = rounded(run.length(), 7);
    let direction = rounded(run.to_angle().to_degrees(), 6);
    let text = format!("{heading}\nlength: {length}\ndirection: {direction}°\n{last}");
    Hover::new(text).marking([from, to])
}

impl Tick {
    pub(crate) fn hover(&self, scrub_label: &str) -> Hover {
        if let Some(text) = &self.text {
            return Hover::new(format!("{scrub_label} {}\n{text}", self.at));
        }
        let (kind, at) = (self.kind, rounded(self.at, DIGITS));
        let position = pair(self.position, DIGITS);
        let mut text = format!("{kind} event\n{scrub_label}: {at}\nposition: {position}");
        if let Some(edge) = self.edge {
            text += &format!("\nedge: {edge}");
        }
        Hover::new(text).marking([self.position])
    }
}

impl Frame<'_> {
    /// The numbers of the shape's vertex, event or edge under the pointer, or of the offset's.
    pub fn describe_shape(&self, at: &Pointer) -> Option<Hover> {
        (self.describe_vertex(at))
            .or_else(|| self.describe_event(at))
            .or_else(|| self.describe_edge(at))
            .or_else(|| self.describe_offset(at))
    }

    fn describe_vertex(&self, at: &Pointer) -> Option<Hover> {
        let index = self.vertex_at(at)?;
        let vertex = self.shape().vertices().nth(index)?;
        let corners = self.cached("corners", self.shape_key(), || Ok(corners(self.shape())));
        let corner = *corners.ok()?.get(index)?;
        let mut text = format!(
            "vertex {index}\nposition: {}\nangle: {}°{}\nspeed: {}\nnormal: {}",
            pair(vertex.position, DIGITS),
            rounded(corner.angle, 6),
            if corner.reflex { ", reflex" } else { "" },
            rounded(corner.speed, 6),
            pair(corner.normal, 4),
        );
        if vertex.height != 0.0 {
            text += &format!("\nheight: {}", rounded(vertex.height, 6));
        }
        Some(Hover::new(text).marking([vertex]))
    }

    fn describe_edge(&self, at: &Pointer) -> Option<Hover> {
        let index = self.edge_at(at)?;
        let edge = self.shape().edges().nth(index)?;
        let weight = format!("weight: {}", rounded(edge.0.weight, 6));
        Some(edge_hover(format!("edge {index}"), edge, weight))
    }

    fn describe_offset(&self, at: &Pointer) -> Option<Hover> {
        let is_hidden = self.settings().value("show.offset") == Some(&Value::Flag(false));
        // An offset that fails is reported when it is drawn.
        let offset = (!is_hidden).then(|| self.scrubbed_offset())?.ok()??;
        let source = |edge: usize| offset.edges.get(edge).map_or("none".into(), u32::to_string);
        if let Some(index) = vertex_at(&offset.shape, self.view(), at.pixel) {
            let vertex = offset.shape.vertices().nth(index)?;
            let before = (corners(&offset.shape).iter()).position(|corner| corner.next == index)?;
            let position = pair(vertex.position, DIGITS);
            let mut text = format!("offset vertex {index}\nposition: {position}");
            text += &format!("\nbetween: edges {} and {}", source(before), source(index));
            if let Some(arc) = offset.arcs.get(index).copied().flatten() {
                let skeleton = self.skeleton(Side::of(self.distance())).ok()?;
                let start = &skeleton[skeleton.arcs().get(arc.index())?.from];
                let distance = rounded(skeleton.side().sign() * start.distance, 6);
                text += &match start.vertex {
                    Some(vertex) => format!("\nfrom: vertex {vertex}"),
                    None => format!("\nfrom: the event at {distance}"),
                };
            }
            return Some(Hover::new(text).marking([vertex]));
        }
        let index = edge_at(&offset.shape, self.view(), at.pixel)?;
        let edge = offset.shape.edges().nth(index)?;
        let origin = format!("from: edge {}", source(index));
        Some(edge_hover(format!("offset edge {index}"), edge, origin))
    }

    fn describe_event(&self, at: &Pointer) -> Option<Hover> {
        // An event's place in a 3D view depends on what the sketch takes as height.
        if self.view().camera().orbits() {
            return None;
        }
        let nearest = |scrub: Scrub| {
            let gaps = scrub.ticks.iter().map(|tick| {
                let on_this_side = !scrub.is_offset || (tick.at < 0.0) == (self.distance() < 0.0);
                let pixel = self.view().project(tick.position)?;
                on_this_side.then(|| pixel.distance(at.pixel))
            });
            Some(scrub.ticks[within_reach(gaps)?].hover(scrub.label))
        };
        // A scrub that fails is reported when it is drawn.
        let own = (self.polygon_sketch()).and_then(|sketch| sketch.scrub(self).ok());
        own.and_then(nearest)
            .or_else(|| nearest(self.distance_scrub()))
    }
}
