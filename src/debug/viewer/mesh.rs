//! Polygons that share edges, as the cells of a mesh: a triangulation, or a Voronoi diagram.

use foldhash::HashMap;
use glam::DVec2;
use skelbook_core::internal::fill_by_winding;

use super::flaws::{Flaw, MAX_FLAWS, flaws};
use crate::debug::regions::{bounds_of, oriented};
use crate::formats::feature::Geometry;
use crate::formats::rings::{is_usable, shape_of};
use crate::formats::strands::vertex_count;
use crate::geometry::{Bounds, Polygon, Ring, Shape};
use crate::sketch::rounded;

/// Places that agree to this share of the mesh's size are one, and a thinner overlap or gap is none.
/// That allows for coordinates that were printed with six digits.
const GRAIN_SHARE: f64 = 1e-5;

/// If more of the cells than this share run against the others, their direction means nothing.
const MOST_FLIPPED_SHARE: f64 = 1.0 / 3.0;

#[derive(Default)]
pub(super) struct Mesh {
    pub overlaps: Shape,
    pub gaps: Shape,
    pub flipped: Shape,
}

/// A polygon, and the number of its first vertex.
type Cell = (usize, Polygon);

/// `drawing` with each polygon as a geometry of its own. Its vertices keep their numbers.
fn parted(drawing: &[Geometry]) -> Vec<Geometry> {
    let mut parts = Vec::new();
    for Geometry {
        polygons,
        lines,
        points,
    } in drawing.iter().cloned()
    {
        parts.extend(polygons.into_iter().map(|rings| Geometry {
            polygons: vec![rings],
            ..Geometry::default()
        }));
        if !lines.is_empty() || !points.is_empty() {
            parts.push(Geometry {
                polygons: Vec::new(),
                lines,
                points,
            });
        }
    }
    parts
}

/// Whether at least half of the `cells` share an edge with another, without being the same.
fn share_edges(cells: &[Cell], bounds: Bounds) -> bool {
    let grain = GRAIN_SHARE * bounds.diagonal();
    let square = |at: DVec2| ((at - bounds.min) / grain).round().as_i64vec2().to_array();
    let mut owners: HashMap<_, usize> = HashMap::default();
    let mut is_joined = vec![false; cells.len()];
    for (number, (_, cell)) in cells.iter().enumerate() {
        let mut neighbours = Vec::new();
        for (from, to) in cell.rings.iter().flat_map(Ring::edges) {
            let [a, b] = [from, to].map(|end| square(end.position));
            if a != b {
                neighbours.push(*owners.entry([a.min(b), a.max(b)]).or_insert(number));
            }
        }
        if neighbours.iter().any(|&other| other != neighbours[0]) {
            for other in neighbours.into_iter().filter(|&other| other != number) {
                (is_joined[number], is_joined[other]) = (true, true);
            }
        }
    }
    2 * is_joined.iter().filter(|&&is_joined| is_joined).count() >= cells.len()
}

/// The mesh and all its flaws, if `drawing` is one.
pub(super) fn study(drawing: &[Geometry]) -> Option<(Mesh, Vec<Flaw>)> {
    if drawing
        .iter()
        .map(|geometry| geometry.polygons.len())
        .sum::<usize>()
        < 2
    {
        return None;
    }
    let parts = parted(drawing);
    let mut cells: Vec<Cell> = Vec::new();
    let mut first = 0;
    for part in &parts {
        if part.positions().all(is_usable) {
            cells.extend(
                shape_of(&part.polygons)
                    .polygons
                    .pop()
                    .map(|cell| (first, cell)),
            );
        }
        first += vertex_count(std::slice::from_ref(part));
    }
    let bounds = Bounds::around(cells.iter().flat_map(|(_, cell)| cell.rings[0].points()))?;
    if !share_edges(&cells, bounds) {
        return None;
    }
    let mut found = flaws(&parts);
    let mut mesh = Mesh::default();
    let mut add = |kind, vertex: Option<usize>, piece: &Polygon, text: String| {
        let Some(bounds) = bounds_of(piece).filter(|_| found.len() < MAX_FLAWS) else {
            return;
        };
        let outline = &piece.rings[0];
        let middle = outline.points().sum::<DVec2>() / outline.vertices.len() as f64;
        let is_near = |cell: &&Cell| bounds_of(&cell.1).is_some_and(|own| own.intersects(bounds));
        let vertex = vertex
            .or_else(|| Some(cells.iter().find(is_near)?.0))
            .unwrap_or(0);
        found.push(Flaw {
            kind,
            text,
            vertex,
            position: Some(middle),
            size: bounds.diagonal(),
        });
    };
    let grain = GRAIN_SHARE * bounds.diagonal();
    for (first, cell) in flipped(&cells, grain) {
        add(
            "flipped",
            Some(*first),
            cell,
            format!("the cell from vertex {first} runs against the others"),
        );
        mesh.flipped.polygons.push(cell.clone());
    }
    match overlaps_and_gaps(&cells, grain) {
        Ok(pieces) => [mesh.overlaps, mesh.gaps] = pieces,
        Err(error) => add(
            "tangle",
            None,
            &cells[0].1,
            format!("overlaps and gaps could not be looked for: {error}"),
        ),
    }
    for (kind, words, pieces) in [
        ("overlap", "cells overlap", &mesh.overlaps),
        ("gap", "cells leave a gap", &mesh.gaps),
    ] {
        for piece in &pieces.polygons {
            add(
                kind,
                None,
                piece,
                format!("{words}, with an area of {}", rounded(piece.area(), 4)),
            );
        }
    }
    Some((mesh, found))
}

fn is_thick(piece: &Polygon, grain: f64) -> bool {
    let edges = piece.rings.iter().flat_map(Ring::edges);
    let perimeter: f64 = edges
        .map(|(from, to)| from.position.distance(to.position))
        .sum();
    2.0 * piece.area() > grain * perimeter
}

fn flipped(cells: &[Cell], grain: f64) -> Vec<&Cell> {
    let thick = cells.iter().filter(|(_, cell)| is_thick(cell, grain));
    let (left, right): (Vec<_>, Vec<_>) =
        thick.partition(|(_, cell)| cell.rings[0].signed_area() > 0.0);
    let all = (left.len() + right.len()) as f64;
    let fewer = if left.len() < right.len() {
        left
    } else {
        right
    };
    if fewer.len() as f64 <= MOST_FLIPPED_SHARE * all {
        fewer
    } else {
        Vec::new()
    }
}

/// What is covered twice, and what the cells surround but neither cover nor leave as a hole of their own.
fn overlaps_and_gaps(cells: &[Cell], grain: f64) -> crate::sketch::Result<[Shape; 2]> {
    let all = Shape {
        polygons: cells.iter().map(|(_, cell)| cell.clone()).collect(),
    };
    let rings = oriented(&all);
    let outlines = Vec::from_iter(
        rings
            .iter()
            .filter(|ring| ring.signed_area() > 0.0)
            .cloned(),
    );
    let covered = fill_by_winding(&outlines, |turns| turns > 0)?;
    let holes = covered.polygons.iter().flat_map(|piece| &piece.rings[1..]);
    let gaps = Shape {
        polygons: holes
            .map(|hole| Polygon {
                rings: vec![hole.clone()],
            })
            .collect(),
    };
    Ok(
        [fill_by_winding(&rings, |turns| turns > 1)?, gaps].map(|mut pieces| {
            pieces.polygons.retain(|piece| is_thick(piece, grain));
            pieces
        }),
    )
}
