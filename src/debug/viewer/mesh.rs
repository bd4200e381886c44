//! Polygons that share edges, as the cells of a mesh: a triangulation, or a Voronoi diagram.

use std::cmp::{max, min};
use std::hash::BuildHasher;

use glam::{DVec2, DVec3};
use skelbook_core::internal::fill_by_winding;

use super::flaws::{Flaw, MAX_FLAWS, flaws};
use crate::debug::regions::{bounds_of, oriented};
use crate::formats::feature::{Geometry, Path};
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

/// The bounds of the polygons, if at least half of them share an edge with another, without being the same.
fn bounds_if_joined(drawing: &[Geometry]) -> Option<Bounds> {
    let is_cell = |rings: &&Vec<Path>| {
        rings.iter().any(|ring| !ring.is_empty()) && rings.iter().flatten().all(|&at| is_usable(at))
    };
    let cells = drawing
        .iter()
        .flat_map(|geometry| &geometry.polygons)
        .filter(is_cell);
    let bounds = Bounds::around(
        cells
            .clone()
            .flat_map(|rings| &rings[0])
            .map(|at| at.truncate()),
    )?;
    let grain = GRAIN_SHARE * bounds.diagonal();
    let square = |at: &DVec3| {
        ((at.truncate() - bounds.min) / grain)
            .round()
            .as_ivec2()
            .to_array()
    };
    // Any layer is put through this test, so it keeps only a hash of each edge.
    let mut edges = Vec::with_capacity(cells.clone().flatten().map(Vec::len).sum());
    let mut count = 0_u32;
    for rings in cells {
        for ring in rings {
            let ends = ring
                .iter()
                .zip(ring.iter().cycle().skip(1))
                .map(|(from, to)| [square(from), square(to)]);
            let hash = |[a, b]: [_; 2]| {
                foldhash::quality::FixedState::default().hash_one([min(a, b), max(a, b)])
            };
            edges.extend(ends.filter(|[a, b]| a != b).map(|ends| (hash(ends), count)));
        }
        count += 1;
    }
    // From here on each edge is known by the first cell that has it.
    edges.sort_unstable();
    for same in edges.chunk_by_mut(|a, b| a.0 == b.0) {
        let first = u64::from(same[0].1);
        same.iter_mut().for_each(|edge| edge.0 = first);
    }
    edges.sort_unstable_by_key(|&(first, cell)| (cell, first));
    let mut is_joined = vec![false; count as usize];
    for own in edges
        .chunk_by(|a, b| a.1 == b.1)
        .filter(|own| own[0] != own[own.len() - 1])
    {
        for &(other, cell) in own {
            (is_joined[other as usize], is_joined[cell as usize]) = (true, true);
        }
    }
    let joined = is_joined.iter().filter(|&&is_joined| is_joined).count();
    (count > 1 && 2 * joined >= is_joined.len()).then_some(bounds)
}

/// The mesh and all its flaws, if `drawing` is one.
pub(super) fn study(drawing: &[Geometry]) -> Option<(Mesh, Vec<Flaw>)> {
    drawing
        .iter()
        .flat_map(|geometry| &geometry.polygons)
        .nth(1)?;
    let bounds = bounds_if_joined(drawing)?;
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
