//! What is under the pointer, and its numbers.

use glam::DVec2;
use skelbook_core::internal::share_along;

use super::layers::Files;
use super::paint::winding_and_area;
use crate::formats::number_text;
use crate::formats::rings::{is_usable, ring_along};
use crate::formats::strands::{Strand, strands};
use crate::scene::layers::selection_of;
use crate::sketch::{Frame, Hover, Pointer, Result, rounded};

/// The end of the edge that leaves a vertex, if there is one and it is a number.
fn edge_end(strand: &Strand, index: usize) -> Option<DVec2> {
    let end = strand.points[strand.after(index)?];
    is_usable(end).then_some(end.truncate())
}

/// The vertex under the pointer, or else the edge, with the selection that a click there makes.
pub(super) fn pointed(frame: &Frame, at: &Pointer) -> Result<Option<(u64, Hover)>> {
    let files = Files::read(frame)?;
    let layers = files.layers(frame, files.step(frame));
    let mut best = None;
    // Whether it is an edge, and the gap: any vertex within reach ranks before any edge.
    let mut least = (true, at.reach);
    for (number, layer) in (0..).zip(&layers).filter(|(_, layer)| layer.is_shown) {
        for strand in strands(&layer.drawing) {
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
                    best = Some((number, strand, index));
                }
            }
        }
    }
    Ok(best.map(|(layer, strand, index)| {
        let hover = hover(&layers[layer].name, &strand, index, least.0);
        (selection_of(layer, strand.first + index), hover)
    }))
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
