//! The ground of one site as triangles, each of which lies in one parcel or in the pavement.

use std::collections::VecDeque;
use std::ops::Range;

use foldhash::{HashMap, HashSet};
use glam::{DVec2, DVec3, Vec3};
use skelbook_core::internal::{BoxIndex, NONE};
use spade::handles::{FaceHandle, InnerTag};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::triangle::Triangle;
use crate::city::error::Fault;
use crate::city::segment_grid::{Segment, SegmentGrid, steps, within};
use crate::city::{LandUse, Site};
use crate::geometry::Bounds;

/// A border gets a point at least every so many metres: along a road, and between two parcels.
const KERB_STEP: f64 = 20.0;
pub(in crate::city) const BORDER_STEP: f64 = 32.0;

/// What a triangle lies in, if no parcel.
pub(super) const PAVEMENT: u32 = NONE;
const OUTSIDE: u32 = NONE - 1;

/// Triangles are indexed in runs of at most this many, which saves most of the index's memory.
const RUN: usize = 16;

/// The square metres below which a triangle is only rounding along a straight border.
const SLIVER: f64 = 1e-7;

#[derive(Clone, Copy, Debug)]
pub(super) struct Facet {
    /// Anticlockwise.
    pub corners: [u32; 3],
    /// The index of its parcel in the site, or [`PAVEMENT`].
    pub parcel: u32,
}

#[derive(Debug)]
pub(super) struct Surface {
    pub origin: DVec2,
    /// From the origin. Those that lie under the middles of roads come first.
    pub points: Vec<Vec3>,
    pub outline_points: usize,
    /// In the order of their parcels.
    pub facets: Vec<Facet>,
    /// The edges of waters and of the whole map, each with the parcel on its left.
    pub rims: Vec<([u32; 2], u32)>,
    /// Stretches of the facets that lie close together.
    pub runs: Vec<Range<u32>>,
    index: BoxIndex,
}

/// Points and the edges between them, each edge with what lies on its left.
#[derive(Default)]
struct Plan {
    points: Vec<DVec2>,
    numbers: HashMap<[u64; 2], u32>,
    edges: Vec<([u32; 2], u32)>,
}

#[inline]
fn key(point: DVec2) -> [u64; 2] {
    [(point.x + 0.0).to_bits(), (point.y + 0.0).to_bits()]
}

impl Plan {
    fn number(&mut self, point: DVec2) -> u32 {
        *self.numbers.entry(key(point)).or_insert_with(|| {
            self.points.push(point);
            self.points.len() as u32 - 1
        })
    }

    fn add(&mut self, edge: Segment, step: f64, left: u32) {
        let mut from = self.number(edge[0]);
        for point in steps(edge, step).skip(1).chain([edge[1]]) {
            let to = self.number(point);
            self.edges.push(([from, to], left));
            from = to;
        }
    }

    /// Delaunay triangles that keep to the edges, each with what it lies in.
    fn facets(&self, origin: DVec2) -> Result<Vec<Facet>, Fault> {
        let point = |&at: &DVec2| spade::mitigate_underflow(Point2::new(at.x, at.y));
        let mut seen = HashSet::default();
        let ends = self.edges.iter().map(|&([a, b], _)| [a.min(b), a.max(b)]);
        let ends = ends.filter(|&[a, b]| a != b && seen.insert([a, b]));
        // Borders cross only by rounding, where the edges on either side still hold the line.
        let mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::try_bulk_load_cdt(
            self.points.iter().map(point).collect(),
            ends.map(|[a, b]| [a as usize, b as usize]).collect(),
            |_| {},
        )?;
        if mesh.num_vertices() != self.points.len() {
            return Err(format!("its points near {origin} are too close to tell apart").into());
        }

        // What lies beside each edge spreads over the triangles until it meets another edge.
        let (mut lies_in, mut pending) = (vec![None; mesh.num_all_faces()], VecDeque::new());
        let vertices = Vec::from_iter(mesh.fixed_vertices());
        for &([from, to], left) in self.edges.iter().rev() {
            let edge = mesh.get_edge_from_neighbors(vertices[from as usize], vertices[to as usize]);
            let beyond = edge
                .filter(|_| left == PAVEMENT)
                .map(|edge| (edge.rev(), OUTSIDE));
            for (edge, what) in edge.map(|edge| (edge, left)).into_iter().chain(beyond) {
                if let Some(face) = edge.face().as_inner() {
                    lies_in[face.index()].get_or_insert(what);
                    pending.push_back(face);
                }
            }
        }
        while let Some(face) = pending.pop_front() {
            let open = face
                .adjacent_edges()
                .into_iter()
                .filter(|edge| !edge.is_constraint_edge());
            for next in open.filter_map(|edge| edge.rev().face().as_inner()) {
                if lies_in[next.index()].is_none() {
                    lies_in[next.index()] = lies_in[face.index()];
                    pending.push_back(next);
                }
            }
        }
        let facet = |face: FaceHandle<'_, InnerTag, _, _, _, _>| {
            let first = face.adjacent_edge();
            let [a, b, c] = [
                first.from().index(),
                first.to().index(),
                first.prev().from().index(),
            ];
            let size = (self.points[b] - self.points[a]).perp_dot(self.points[c] - self.points[a]);
            let parcel = lies_in[face.index()].unwrap_or(PAVEMENT);
            let corners = [a as u32, b as u32, c as u32];
            (size > 2.0 * SLIVER && parcel != OUTSIDE).then_some(Facet { corners, parcel })
        };
        Ok(mesh.inner_faces().filter_map(facet).collect())
    }
}

/// A place's rank along a curve that keeps neighbours together (Morton's), to a few metres.
#[inline]
fn z_order(place: DVec2) -> u64 {
    let spread = |metres: f64| {
        let masks = [
            (16, 0x0000_ffff_0000_ffff),
            (8, 0x00ff_00ff_00ff_00ff),
            (4, 0x0f0f_0f0f_0f0f_0f0f),
            (2, 0x3333_3333_3333_3333),
            (1, 0x5555_5555_5555_5555),
        ];
        let bits = u64::from((metres / 4.0) as u32);
        (masks.iter()).fold(bits, |bits, (shift, mask)| (bits | bits << shift) & mask)
    };
    spread(place.x) | spread(place.y) << 1
}

impl Surface {
    /// Wide parcels get points `spacing` apart within them, and every point gets its `height`.
    pub fn new(site: &Site, spacing: f64, height: impl Fn(DVec2) -> f64) -> Result<Self, Fault> {
        let mut plan = Plan::default();
        // The outskirts' own border is also their parcels'.
        for (index, ring) in site
            .outline
            .rings
            .iter()
            .enumerate()
            .skip(site.block.is_none().into())
        {
            let is_backwards = (ring.signed_area() > 0.0) != (index == 0);
            for (a, b) in ring.edges() {
                let ends = if is_backwards { [b, a] } else { [a, b] };
                plan.add(ends.map(|end| end.position), KERB_STEP, PAVEMENT);
            }
        }
        for point in (site.highways.iter()).flat_map(|&highway| steps(highway, KERB_STEP)) {
            plan.number(point);
        }
        let outline_points = plan.points.len();
        let borders = site
            .parcels
            .iter()
            .flat_map(|parcel| parcel.cell.segments());
        let borders = HashSet::from_iter(borders.map(|[a, b]| [key(a), key(b)]));
        for (parcel, index) in site.parcels.iter().zip(0..) {
            for [a, b] in parcel.cell.segments() {
                let is_shared = borders.contains(&[key(b), key(a)]);
                plan.add(
                    [a, b],
                    if is_shared { BORDER_STEP } else { KERB_STEP },
                    index,
                );
            }
            if parcel.area > 5.0 * spacing * spacing && parcel.land_use != LandUse::Water {
                let border = SegmentGrid::new(2.0 * spacing, parcel.cell.segments().collect());
                let room = spacing / 3.0;
                let is_clear = |&at: &DVec2| {
                    !(border.near([at; 2], room))
                        .any(|edge| within([at; 2], border.segments()[edge], room))
                };
                plan.points.extend(
                    parcel
                        .cell
                        .grid_points(spacing)
                        .into_iter()
                        .filter(is_clear),
                );
            }
        }
        drop((borders, std::mem::take(&mut plan.numbers)));

        let origin = site.bounds.centre();
        let mut facets = plan.facets(origin)?;
        let rank =
            |facet: &Facet| z_order(plan.points[facet.corners[0] as usize] - site.bounds.min);
        facets.sort_by_cached_key(|facet| (facet.parcel, rank(facet)));
        facets.shrink_to_fit();
        let mut runs: Vec<Range<u32>> = Vec::new();
        for run in (facets.chunk_by(|a, b| a.parcel == b.parcel)).flat_map(|own| own.chunks(RUN)) {
            let start = runs.last().map_or(0, |last| last.end);
            runs.push(start..start + run.len() as u32);
        }
        let around = |run: &Range<u32>| {
            let (mut min, mut max) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
            for facet in &facets[run.start as usize..run.end as usize] {
                for &corner in &facet.corners {
                    let point = plan.points[corner as usize];
                    (min, max) = (min.min(point), max.max(point));
                }
            }
            Bounds { min, max }
        };
        let is_rim = |&(ends, left): &([u32; 2], u32)| {
            let parcel = site.parcels.get(left as usize);
            parcel.is_some_and(|parcel| parcel.land_use == LandUse::Water)
                || is_on_frame(
                    site,
                    [plan.points[ends[0] as usize], plan.points[ends[1] as usize]],
                )
        };
        let point = |&at: &DVec2| (at - origin).extend(height(at)).as_vec3();
        Ok(Self {
            origin,
            points: plan.points.iter().map(point).collect(),
            outline_points,
            rims: plan.edges.iter().copied().filter(is_rim).collect(),
            index: BoxIndex::new(runs.iter().map(around)),
            runs,
            facets,
        })
    }

    #[inline]
    pub fn point(&self, number: u32) -> DVec3 {
        self.points[number as usize].as_dvec3() + self.origin.extend(0.0)
    }

    #[inline]
    pub fn triangle(&self, facet: u32) -> Triangle {
        let [a, b, c] = self.facets[facet as usize].corners;
        Triangle::new(self.point(a), self.point(b), self.point(c))
    }

    /// The runs that reach into `window`.
    pub fn near(&self, window: Bounds) -> impl Iterator<Item = Range<u32>> {
        (self.index.touching(window)).map(|run| self.runs[run].clone())
    }
}

/// Whether an edge of the outskirts runs along the side of the map.
pub(super) fn is_on_frame(site: &Site, [a, b]: Segment) -> bool {
    /// The frame is an inset too, and so is good only to the snapping of roads.
    const SLACK: f64 = 0.1;
    site.block.is_none() && !site.bounds.grown(-SLACK).contains(a.midpoint(b))
}
