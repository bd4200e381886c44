//! What is worked out once for a drawing, so that painting it costs only what is in view.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use glam::DVec2;
use skelbook_core::internal::RankedLines;

use super::flaws::{Flaw, flaws};
use super::mesh::{self, Mesh};
use crate::formats::feature::Geometry;
use crate::formats::log::{Drawing, Features};
use crate::formats::rings::{is_usable, ring_along};
use crate::formats::strands::{StrandKind, strands};
use crate::geometry::Bounds;
use crate::platform::locked;
use crate::scene::gpu::WeakCache;

/// The edges in a run: the unit in which a long path is left out of view.
const RUN: usize = 256;

/// A drawing with fewer vertices is studied again sooner than it is looked up.
const WORTH_KEEPING: usize = 200;

/// A ring, a line, or a part of either between vertices that are no numbers.
pub(super) struct Piece {
    /// The number of the geometry that it is of.
    pub geometry: usize,
    pub kind: StrandKind,
    pub bounds: Bounds,
    /// Of a whole ring: positive if it runs anticlockwise.
    pub area: f64,
    runs: Range<usize>,
}

#[derive(Default)]
pub(super) struct Study {
    pub pieces: Vec<Piece>,
    pub points: Vec<DVec2>,
    pub flaws: Vec<Flaw>,
    pub mesh: Option<Mesh>,
    pub vertices: usize,
    runs: RankedLines,
}

impl Study {
    pub fn new(drawing: &[Geometry], may_be_mesh: bool) -> Self {
        let (mesh, of_mesh) = may_be_mesh.then(|| mesh::study(drawing)).flatten().unzip();
        let mut study = Self {
            flaws: of_mesh.unwrap_or_else(|| flaws(drawing)),
            mesh,
            ..Self::default()
        };
        let geometries = drawing.chunks(1).enumerate();
        for (geometry, strand) in
            geometries.flat_map(|(number, one)| std::iter::repeat(number).zip(strands(one)))
        {
            study.vertices += strand.points.len();
            let mut path = strand.points.to_vec();
            if strand.kind == StrandKind::Points {
                let usable = path.into_iter().filter(|&at| is_usable(at));
                study.points.extend(usable.map(|at| at.truncate()));
                continue;
            }
            path.extend(strand.is_ring().then_some(strand.points[0]));
            let is_whole = path.iter().all(|&at| is_usable(at));
            for piece in path.split(|&at| !is_usable(at)) {
                let Some(bounds) = Bounds::around(piece.iter().map(|at| at.truncate())) else {
                    continue;
                };
                let first_run = study.runs.bounds().len();
                for start in (0..piece.len().max(2) - 1).step_by(RUN) {
                    let run = &piece[start..piece.len().min(start + RUN + 1)];
                    study.runs.push(run.iter().map(|at| at.truncate()));
                }
                let (kind, area) = match is_whole && strand.is_ring() {
                    true => (strand.kind, ring_along(piece).signed_area()),
                    false => (StrandKind::Line, 0.0),
                };
                study.pieces.push(Piece {
                    geometry,
                    kind,
                    bounds,
                    area,
                    runs: first_run..study.runs.bounds().len(),
                });
            }
        }
        study
    }

    /// Enough of a piece's points to stay within `tolerance` of it inside `window`.
    pub fn thinned(&self, piece: &Piece, window: Bounds, tolerance: f64) -> Vec<DVec2> {
        let mut points = Vec::new();
        for run in piece.runs.clone() {
            let is_in_view = self.runs.bounds()[run].intersects(window);
            // A run begins where the one before ends.
            points.pop();
            let tolerance = if is_in_view { tolerance } else { f64::INFINITY };
            points.extend(self.runs.line(run, tolerance));
        }
        points
    }
}

/// The studies of the large drawings that still exist.
pub(super) struct Studies {
    known: Mutex<WeakCache<Features, Arc<Study>>>,
    may_be_meshes: bool,
}

impl Studies {
    pub fn new(may_be_meshes: bool) -> Self {
        Self {
            known: Mutex::default(),
            may_be_meshes,
        }
    }
    pub fn of(&self, drawing: &Drawing) -> Arc<Study> {
        if let Some(study) = locked(&self.known).find(drawing) {
            return study.clone();
        }
        let study = Arc::new(Study::new(drawing, self.may_be_meshes));
        if study.vertices >= WORTH_KEEPING {
            let mut known = locked(&self.known);
            known.tidy();
            known.get(drawing, |_| study.clone());
        }
        study
    }
}
