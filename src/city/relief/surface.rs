//! The ground of one site as triangles, each of which lies in one parcel or in the pavement.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use glam::{DVec2, DVec3, Vec3};
use skelbook_core::internal::{BoxIndex, NONE};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use crate::city::error::Fault;
use crate::city::segment_grid::{Segment, SegmentGrid, steps, within};
use crate::city::{LandUse, Site};
use crate::geometry::Bounds;

/// Borders get a point at least every so many metres.
pub(in crate::city) const BORDER_STEP: f64 = 16.0;

/// What a triangle lies in, if no parcel.
pub(super) const PAVEMENT: u32 = NONE;
const OUTSIDE: u32 = NONE - 1;

/// Triangles are indexed in runs of this many, which saves most of the index's memory.
const RUN: usize = 8;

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
    /// From the origin. The site's outline, which lies under its roads, comes first.
    pub points: Vec<Vec3>,
    pub outline_points: usize,
    pub facets: Vec<Facet>,
    /// The edges of waters and of the whole map, each with the parcel on its left.
    pub rims: Vec<([u32; 2], u32)>,
    index: BoxIndex,
}

/// Points and the edges between them, each edge with what lies on its left.
#[derive(Default)]
struct Plan {
    points: Vec<DVec2>,
    numbers: HashMap<[u64; 2], u32>,
    edges: Vec<([u32; 2], u32)>,
}

impl Plan {
    fn number(&mut self, point: DVec2) -> u32 {
        let key = (point + 0.0).to_array().map(f64::to_bits);
        *self.numbers.entry(key).or_insert_with(|| {
            self.points.push(point);
            self.points.len() as u32 - 1
        })
    }

    fn add(&mut self, edge: Segment, left: u32) {
        let mut from = self.number(edge[0]);
        for point in steps(edge, BORDER_STEP).skip(1).chain([edge[1]]) {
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
            ends.map(|ends| ends.map(|end| end as usize)).collect(),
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
        let faces = mesh.inner_faces().filter(|face| face.area() > SLIVER);
        let facets = faces.map(|face| Facet {
            corners: face.vertices().map(|vertex| vertex.index() as u32),
            parcel: lies_in[face.index()].unwrap_or(PAVEMENT),
        });
        Ok(facets.filter(|facet| facet.parcel != OUTSIDE).collect())
    }
}

/// A place's rank along a curve that keeps neighbours together (Morton's), to a few metres.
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
                plan.add(ends.map(|end| end.position), PAVEMENT);
            }
        }
        let outline_points = plan.points.len();
        for (parcel, index) in site.parcels.iter().zip(0..) {
            parcel
                .cell
                .segments()
                .for_each(|edge| plan.add(edge, index));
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
        plan.numbers = HashMap::default();

        let origin = site.bounds.centre();
        let places = |facet: &Facet| facet.corners.map(|at| plan.points[at as usize]);
        let mut facets = plan.facets(origin)?;
        let middle = |facet: &Facet| places(facet).iter().sum::<DVec2>() / 3.0;
        facets.sort_by_cached_key(|facet| z_order(middle(facet) - site.bounds.min));
        facets.shrink_to_fit();
        let around =
            |run: &[Facet]| Bounds::around(run.iter().flat_map(places)).expect("no run is empty");
        let is_rim = |&(ends, left): &([u32; 2], u32)| {
            let parcel = site.parcels.get(left as usize);
            parcel.is_some_and(|parcel| parcel.land_use == LandUse::Water)
                || is_on_frame(site, ends.map(|end| plan.points[end as usize]))
        };
        let point = |&at: &DVec2| (at - origin).extend(height(at)).as_vec3();
        Ok(Self {
            origin,
            points: plan.points.iter().map(point).collect(),
            outline_points,
            rims: plan.edges.iter().copied().filter(is_rim).collect(),
            index: BoxIndex::new(facets.chunks(RUN).map(around)),
            facets,
        })
    }

    pub fn point(&self, number: u32) -> DVec3 {
        self.points[number as usize].as_dvec3() + self.origin.extend(0.0)
    }

    pub fn corners(&self, facet: &Facet) -> [DVec3; 3] {
        facet.corners.map(|corner| self.point(corner))
    }

    /// The facets in `window`, and some others.
    pub fn near(&self, window: Bounds) -> impl Iterator<Item = &Facet> {
        (self.index.touching(window)).flat_map(|run| self.facets[run * RUN..].iter().take(RUN))
    }
}

/// Whether an edge of the outskirts runs along the side of the map.
pub(super) fn is_on_frame(site: &Site, [a, b]: Segment) -> bool {
    /// The frame is an inset too, and so is good only to the snapping of roads.
    const SLACK: f64 = 0.1;
    site.block.is_none() && !site.bounds.grown(-SLACK).contains(a.midpoint(b))
}

/// The share that each corner of a triangle has in `point`, in plan.
pub(super) fn shares(corners: [DVec3; 3], point: DVec2) -> DVec3 {
    let [a, b, c] = corners.map(|corner| corner.truncate() - point);
    let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
    areas / areas.element_sum()
}

/// The height of a triangle over `point`, which is in it but for rounding.
pub(super) fn height_in(corners: [DVec3; 3], point: DVec2) -> f64 {
    let shares = shares(corners, point).max(DVec3::ZERO);
    shares.dot(corners.map(|corner| corner.z).into()) / shares.element_sum()
}

pub(super) fn box_round(corners: [DVec3; 3]) -> Bounds {
    let [a, b, c] = corners.map(DVec3::truncate);
    Bounds {
        min: a.min(b).min(c),
        max: a.max(b).max(c),
    }
}
