//! What the polygon sketches all draw the same way.

use skelbook::skeleton::{Arc, ArcId, Skeleton};
use skelbook::sketch::prelude::*;

pub const OUTLINE: Layer = Layer::new("outline", palette::WHITE);
pub const OFFSET: Layer = Layer::new("offset", palette::CYAN);

pub fn draw_outline(frame: &Frame, scene: &mut Scene) {
    if frame.shows(&OUTLINE) {
        scene.outline(frame.shape(), Stroke::new(OUTLINE.colour, 1.5));
    }
}

pub fn draw_offset(frame: &Frame, scene: &mut Scene, offset: &Shape) {
    if frame.shows(&OFFSET) {
        scene.fill(offset, OFFSET.colour.alpha(0.07));
        scene.outline(offset, Stroke::new(OFFSET.colour, 1.75));
    }
}

/// The skeleton on the side that the scrub is on.
pub fn skeleton<'a>(frame: &'a Frame) -> Result<&'a Skeleton> {
    frame.skeleton(Side::of(frame.distance()))
}

/// The arcs that have begun by `distance`, each with the stretch covered so far.
pub fn paths(skeleton: &Skeleton, distance: f64) -> impl Iterator<Item = (&Arc, [DVec2; 2])> {
    (skeleton.arcs().iter().enumerate()).filter_map(move |(index, arc)| {
        let from = &skeleton.nodes()[arc.from.index()];
        let to = skeleton.arc_point(ArcId::from_index(index), distance);
        (from.distance <= distance).then_some((arc, [from.position, to]))
    })
}

/// From 1 down to 0.3 as the shape's edges grow short on screen: a factor for markers and widths.
pub fn roominess(frame: &Frame) -> f64 {
    let perimeter: f64 = frame
        .shape()
        .edges()
        .map(|(a, b)| a.position.distance(b.position))
        .sum();
    let pixels = perimeter / frame.shape().vertex_count().max(1) as f64 / frame.view().pixel();
    (pixels / 40.0).sqrt().clamp(0.3, 1.0)
}

/// A table cell that is empty for `None`.
pub fn cell(value: Option<impl ToString>) -> String {
    value.map_or_else(String::new, |value| value.to_string())
}
