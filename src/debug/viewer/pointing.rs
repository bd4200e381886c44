//! What is under the pointer, and its numbers.

use glam::DVec2;
use skelbook_core::internal::share_along;

use super::paint::winding_and_area;
use crate::formats::log::Features;
use crate::formats::number_text;
use crate::formats::rings::{is_usable, ring_along};
use crate::formats::strands::{Strand, strands, vertex_count};
use crate::scene::layers::selection_of;
use crate::sketch::{Hover, Pointer, rounded};

/// The end of the edge that leaves a vertex, if there is one and it is a number.
fn edge_end(strand: &Strand, index: usize) -> Option<DVec2> {
    let end = strand.points[strand.after(index)?];
    is_usable(end).then_some(end.truncate())
}

/// Each layer comes with its number and its name.
pub(super) fn pointed<'a>(
    layers: impl Iterator<Item = (usize, &'a str, &'a Features)>,
    at: &Pointer,
) -> Option<(u64, Hover)> {
    let mut best = None;
    // Whether it is an edge, and the gap: any vertex within reach ranks before any edge.
    let mut least = (true, at.reach);
    for layer @ (_, _, drawing) in layers {
        for strand in strands(drawing) {
            for (index, point) in strand.points.iter().enumerate() {
                let start = point.truncate();
                let end = edge_end(&strand, index).unwrap_or(start);
                let foot = start.lerp(end, share_along(at.position, [start, end]));
                let rank = match start.distance(at.position) {
                    gap if gap <= at.reach => (false, gap),
                    _ => (true, foot.distance(at.position)),
                };
                // Of equals the last wins, which is drawn on top.
                if rank <= least {
                    least = rank;
                    best = Some((layer, strand, index));
                }
            }
        }
    }
    let ((number, name, drawing), strand, index) = best?;
    let mut hover = hover(name, &strand, index, least.0);
    let mut passed = 0;
    let geometry = drawing.chunks(1).position(|one| {
        passed += vertex_count(one);
        passed > strand.first
    });
    if let Some(mark) = geometry.and_then(|geometry| drawing.mark(geometry)) {
        hover
            .text
            .extend(mark.label.as_ref().map(|label| format!("\nlabel: {label}")));
        hover
            .text
            .extend(mark.value.map(|value| format!("\nvalue: {value}")));
    }
    Some((selection_of(number, strand.first + index), hover))
}

/// The numbers of a vertex, with all their digits, or of the edge that leaves it.
fn hover(layer: &str, strand: &Strand, index: usize, is_edge: bool) -> Hover {
    let number = strand.first + index;
    let start = strand.points[index];
    let end = edge_end(strand, index).filter(|_| is_edge);
    let mut text = match end.map(|end| end - start.truncate()) {
        Some(run) => {
            let length = rounded(run.length(), 9);
            let direction = rounded(run.to_angle().to_degrees(), 6);
            format!("{layer}, edge {number}\nlength: {length}\ndirection: {direction}°")
        }
        None => {
            let [x, y, z] = start.to_array().map(number_text);
            let height = (start.z != 0.0).then(|| format!("\nz: {z}"));
            let height = height.unwrap_or_default();
            format!("{layer}, vertex {number}\nx: {x}\ny: {y}{height}")
        }
    };
    if strand.is_ring() {
        let area = ring_along(strand.points).signed_area();
        text += &format!("\nring: {}", winding_and_area(area));
    }
    Hover::new(text).marking([start.truncate()].into_iter().chain(end))
}
