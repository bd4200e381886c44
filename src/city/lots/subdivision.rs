//! Land cut by fences into faces, which then merge until each is a lot or is left open.
//!
//! The methods only propose fences. As the faces are those of one plane graph, they cannot overlap
//! and must add up to the land, wherever the fences run.

use glam::DVec2;
use skelbook_core::internal::{HalfEdges, NONE, SimpleRings, node};

use super::cell::{Cell, CellVertex, FENCE_SNAP, is_thin};
use super::{LandUse, LotOptions, Parcel};
use crate::city::segment_grid::Segment;
use crate::geometry::{NodingError, snap_tolerance};
use crate::sort;

/// A sliver that has joined a sliver may still be one. After so many tries it is left open.
const JOINING_ROUNDS: usize = 4;

/// A courtyard may have a way in, but no more than this share of its border is the land's.
const MOST_EXPOSURE: f64 = 0.1;

/// What lies on the left of a half-edge.
#[derive(Clone, Copy)]
struct LeftSide {
    is_land: bool,
    road: u32,
}

pub(super) struct Subdivision {
    points: Vec<DVec2>,
    edges: Vec<[u32; 2]>,
    sides: Vec<[LeftSide; 2]>,
    mesh: HalfEdges,
}

impl Subdivision {
    pub fn new(land: &Cell, fences: &[Segment]) -> Result<Self, NodingError> {
        let roads: Vec<u32> = land.roads().collect();
        let lines = land.segments().chain(fences.iter().copied());
        let points: Vec<DVec2> = lines.flatten().collect();
        let segments = Vec::from_iter((0..points.len() as u32).step_by(2).map(|at| [at, at + 1]));
        let snap = FENCE_SNAP.max(snap_tolerance(land.bounds()));
        let graph = node(&points, &segments, snap)?;
        let mesh = HalfEdges::new(&graph.points, &graph.edges);

        let side = LeftSide {
            is_land: false,
            road: NONE,
        };
        let mut sides = vec![[side; 2]; graph.edges.len()];
        let mut is_border = vec![false; graph.edges.len()];
        for piece in &graph.pieces {
            if let Some(&road) = roads.get(piece.segment as usize) {
                is_border[piece.half as usize / 2] ^= true;
                sides.as_flattened_mut()[piece.half as usize].road = road;
            }
        }
        let mut seen = vec![false; mesh.faces.len()];
        seen[0] = true;
        let mut pending = vec![(0, false)];
        while let Some((face, is_land)) = pending.pop() {
            for half in mesh.around(face).map(|half| half as usize) {
                sides.as_flattened_mut()[half].is_land = is_land;
                let beyond = mesh.face_of[half ^ 1];
                if !std::mem::replace(&mut seen[beyond as usize], true) {
                    pending.push((beyond, is_land != is_border[half / 2]));
                }
            }
        }
        Ok(Self {
            points: graph.points,
            edges: graph.edges,
            sides,
            mesh,
        })
    }

    fn side(&self, half: u32) -> LeftSide {
        self.sides.as_flattened()[half as usize]
    }

    fn origin(&self, half: u32) -> DVec2 {
        self.points[self.edges.as_flattened()[half as usize] as usize]
    }

    fn length(&self, half: u32) -> f64 {
        self.origin(half).distance(self.origin(half ^ 1))
    }

    /// For each face, its cell if it is land.
    pub fn cells(&self) -> Vec<Option<Cell>> {
        let mut rings = SimpleRings::new(&self.mesh, &self.points, &self.edges);
        let vertex = |&half: &u32| CellVertex {
            at: self.origin(half),
            road: self.side(half).road,
        };
        let cell = |face: u32| {
            let first = self.mesh.around(face).next();
            first.filter(|&half| self.side(half).is_land)?;
            let rings = rings.of(face).map(|ring| ring.iter().map(vertex).collect());
            let rings = rings.collect();
            Some(Cell { rings })
        };
        (0..self.mesh.faces.len() as u32).map(cell).collect()
    }

    /// Takes down the fences between faces of one group. Returns whether there were any.
    fn unite(&mut self, same_group: impl Fn(u32, u32) -> bool) -> bool {
        let falls = |(faces, sides): (&[u32], &[LeftSide; 2])| {
            faces[0] != faces[1]
                && sides.iter().all(|side| side.is_land)
                && same_group(faces[0], faces[1])
        };
        let sides = self.mesh.face_of.chunks_exact(2).zip(&self.sides);
        let fallen: Vec<bool> = sides.map(falls).collect();
        if !fallen.contains(&true) {
            return false;
        }
        let (mut for_edges, mut for_sides) = (fallen.iter(), fallen.iter());
        self.edges.retain(|_| for_edges.next() == Some(&false));
        self.sides.retain(|_| for_sides.next() == Some(&false));
        self.mesh = HalfEdges::new(&self.points, &self.edges);
        true
    }

    /// The faces beside `face`, each with the length of border that they share, longest first.
    fn neighbours(&self, face: u32) -> Vec<(u32, f64)> {
        let mut found: Vec<(u32, f64)> = Vec::new();
        for half in self.mesh.around(face) {
            let beyond = self.mesh.face_of[half as usize ^ 1];
            let length = self.length(half);
            match found.iter_mut().find(|known| known.0 == beyond) {
                Some(known) => known.1 += length,
                None if beyond != face => found.push((beyond, length)),
                None => {}
            }
        }
        sort::by(&mut found, |a, b| b.1.total_cmp(&a.1));
        found
    }

    /// Joins each sliver to the neighbour on a street that it shares most border with.
    fn join_slivers(&mut self, cells: &[Option<Cell>], options: &LotOptions) -> bool {
        #[derive(Clone, Copy, Default)]
        struct FaceStats {
            area: f64,
            perimeter: f64,
            on_street: bool,
            is_sound: bool,
            has_grown: bool,
        }
        let stats_of = |cell: &Cell| FaceStats {
            area: cell.area(),
            perimeter: cell.perimeter(),
            on_street: cell.touches_street(),
            is_sound: cell.front_if_sound(options).is_some(),
            has_grown: false,
        };
        let stats = cells.iter().map(|cell| cell.as_ref().map(stats_of));
        let mut stats: Vec<FaceStats> = stats.map(Option::unwrap_or_default).collect();
        let is_sliver = |&face: &usize| {
            let own = stats[face];
            let most = match own.on_street {
                true => options.max_area,
                false => options.min_area,
            };
            cells[face].is_some() && !own.is_sound && own.area < most
        };
        let mut slivers: Vec<usize> = (0..cells.len()).filter(is_sliver).collect();
        sort::by_number(&mut slivers, |&sliver| stats[sliver].area);

        let mut owners: Vec<u32> = (0..cells.len() as u32).collect();
        for face in slivers {
            let sliver = stats[face];
            let joined = |(beyond, shared): (u32, f64)| {
                let owner = owners[beyond as usize];
                let mut both = stats[owner as usize];
                both.area += sliver.area;
                both.perimeter += sliver.perimeter - 2.0 * shared;
                both.has_grown = true;
                let spoils = both.is_sound && is_thin(both.area, both.perimeter, options);
                (both.on_street && both.area <= options.max_area && !spoils)
                    .then_some((owner, both))
            };
            if !sliver.has_grown
                && let Some((owner, both)) =
                    self.neighbours(face as u32).into_iter().find_map(joined)
            {
                (owners[face], stats[owner as usize]) = (owner, both);
            }
        }
        self.unite(|a, b| owners[a as usize] == owners[b as usize])
    }

    /// The length of the land's border that a face has.
    fn exposure(&self, face: u32) -> f64 {
        let halves = self.mesh.around(face);
        let border = halves.filter(|&half| !self.side(half ^ 1).is_land);
        border.map(|half| self.length(half)).sum()
    }

    /// The lots and what is left. `cells` are this subdivision's. Land that lots surround is `inner`.
    pub fn into_parcels(
        mut self,
        mut cells: Vec<Option<Cell>>,
        inner: LandUse,
        options: &LotOptions,
    ) -> Vec<Parcel> {
        for _ in 0..JOINING_ROUNDS {
            if !self.join_slivers(&cells, options) {
                break;
            }
            cells = self.cells();
        }
        let lot = |cell: &Cell| {
            let front = cell.front_if_sound(options)?;
            (cell.area() <= options.max_area).then_some(front)
        };
        let fronts = cells.iter().map(|cell| cell.as_ref().and_then(lot));
        let is_lot: Vec<bool> = fronts.map(|front| front.is_some()).collect();
        if self.unite(|a, b| !is_lot[a as usize] && !is_lot[b as usize]) {
            cells = self.cells();
        }
        let parcel = |(face, cell): (u32, Option<Cell>)| {
            let cell = cell?;
            let front = lot(&cell);
            let land_use = match front {
                Some(_) => LandUse::Lot,
                None if self.exposure(face) < MOST_EXPOSURE * cell.perimeter() => inner,
                None => LandUse::Open,
            };
            Some(Parcel::new(cell, land_use, front))
        };
        (0..).zip(cells).filter_map(parcel).collect()
    }
}
