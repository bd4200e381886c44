//! What must hold of any road mesh.

use skelbook::city::road_mesh::{MeshOptions, PartKind, RoadMesh};
use skelbook::roads::{Level, Levels, Network};
use skelbook::{DVec2, DVec3};

use super::plane::{Buckets, bucketed, crossing, distance, lines};

/// Triangles may overlap, and leave cracks, by this many metres.
const CRACK: f64 = 1e-4;
/// A curved kerb is cut short by this share of the half width and this many metres.
const CHORD: (f64, f64) = (0.01, 0.07);

type Triangle = [DVec2; 3];

fn plan(corners: [DVec3; 3]) -> Triangle {
    corners.map(DVec3::truncate)
}

/// How far `points` reach into a triangle, past the side that they pass least.
fn depth(triangle: Triangle, points: &[DVec2]) -> f64 {
    let past = |side: usize| {
        let way = (triangle[(side + 1) % 3] - triangle[side]).normalize();
        let each = points
            .iter()
            .map(|&point| way.perp_dot(point - triangle[side]));
        each.fold(f64::MIN, f64::max)
    };
    past(0).min(past(1)).min(past(2))
}

pub struct Surface {
    triangles: Vec<([DVec3; 3], Level)>,
    buckets: Buckets<usize>,
}

impl Surface {
    pub fn new(mesh: &RoadMesh) -> Self {
        let parts = mesh
            .parts
            .iter()
            .filter(|part| part.kind != PartKind::Structure);
        let triangles: Vec<_> = parts
            .flat_map(|part| part.corners().map(|corners| (corners, part.level)))
            .collect();
        let buckets = Buckets::new(triangles.iter().map(|each| plan(each.0)).zip(0..));
        Self { triangles, buckets }
    }

    /// The height and level of each triangle over `point`.
    pub fn over(&self, point: DVec2) -> impl Iterator<Item = (f64, Level)> + '_ {
        let near = self.buckets.near(&[point]).map(|at| self.triangles[at]);
        let holds = move |own @ [a, b, c]: Triangle| {
            let depth = depth(own, &[point]);
            let is_beside = |side| distance(point, side) < CRACK;
            depth >= 0.0 || depth > -CRACK && [[a, b], [b, c], [c, a]].into_iter().any(is_beside)
        };
        near.filter(move |each| holds(plan(each.0)))
            .map(move |([a, b, c], level)| {
                let normal = (b - a).cross(c - a);
                (
                    a.z - normal.truncate().dot(point - a.truncate()) / normal.z,
                    level,
                )
            })
    }

    pub fn area(&self) -> f64 {
        let twice = |[a, b, c]: Triangle| (b - a).perp_dot(c - a);
        self.triangles
            .iter()
            .map(|each| twice(plan(each.0)) / 2.0)
            .sum()
    }

    fn flips_and_overlaps(&self, faults: &mut Vec<String>) {
        for (at, &(corners, level)) in self.triangles.iter().enumerate() {
            let own @ [a, b, c] = plan(corners);
            if (b - a).perp_dot(c - a) <= 0.0 {
                faults.push(format!("a flipped triangle at {a}"));
            }
            let (min, max) = (a.min(b).min(c), a.max(b).max(c));
            for other in self.buckets.near(&own).filter(|&other| other < at) {
                let (theirs @ [p, q, r], their_level) =
                    (plan(self.triangles[other].0), self.triangles[other].1);
                if [level, their_level] == [Level::Ground; 2]
                    && p.min(q).min(r).cmplt(max).all()
                    && p.max(q).max(r).cmpgt(min).all()
                    && depth(own, &theirs).min(depth(theirs, &own)) > CRACK
                {
                    faults.push(format!("an overlap of {own:?} and {theirs:?}"));
                }
            }
        }
    }
}

/// Every broken rule, in words.
pub fn faults(
    network: &Network,
    levels: Levels,
    options: &MeshOptions,
    mesh: &RoadMesh,
) -> Vec<String> {
    let (surface, mut faults) = (Surface::new(mesh), Vec::new());
    surface.flips_and_overlaps(&mut faults);

    let is_drawn = |level| levels == Levels::Flat || level != Level::Tunnel;
    for road in network.roads.iter().filter(|road| is_drawn(road.level)) {
        let half = options.widths.of(road.class).width / 2.0;
        let reach = half * (1.0 - CHORD.0) - CHORD.1;
        // Noding moves points by a centimetre or two, which would turn a very short line.
        for [a, b] in lines(road).filter(|[a, b]| reach > 0.0 && a.distance(*b) > 1.0) {
            let (way, length) = (b - a).normalize_and_length();
            let stops = [0.15, 1.0, 3.0, 7.0, length / 2.0]
                .into_iter()
                .filter(|&stop| stop <= length / 2.0);
            for middle in stops.flat_map(|stop| [a + way * stop, b - way * stop]) {
                for point in
                    [-1.0, -0.4, 0.0, 0.4, 1.0].map(|side| middle + way.perp() * side * reach)
                {
                    if surface.over(point).next().is_none() {
                        faults.push(format!("a gap at {point}, beside {middle} on {a} {b}"));
                    }
                }
            }
        }
    }

    for part in &mesh.parts {
        assert!(part.uvs.len() == part.positions.len() && part.roads.len() == part.triangles.len());
        assert!(
            part.positions.iter().all(|p| p.is_finite())
                && part.uvs.iter().all(|uv| uv.is_finite())
        );
        let half = options.widths.of(part.class).width / 2.0;
        let triangles = part.corners().zip(&part.roads);
        for (corners, &road) in triangles.filter(|_| part.kind == PartKind::Ribbon) {
            let road = &network.roads[road as usize];
            let is_beside = |&point: &DVec2| {
                lines(road).any(|line| distance(point, line) < 1.016 * half + 0.05)
            };
            if road.class != part.class || !plan(corners).iter().all(is_beside) {
                faults.push(format!("a ribbon strays from its road at {}", corners[0]));
            }
        }
    }
    faults
}

/// At each place where a bridge crosses a ground road, how far the top is above the bottom.
pub fn clearances(network: &Network, mesh: &RoadMesh) -> Vec<(DVec2, f64)> {
    let (surface, all, mut found) = (Surface::new(mesh), bucketed(network), Vec::new());
    let bridges = network
        .roads
        .iter()
        .filter(|road| road.level == Level::Bridge);
    for line in bridges.flat_map(lines) {
        let below = all
            .near(&line)
            .filter(|other| network.roads[other.1].level == Level::Ground);
        for point in below.filter_map(|other| crossing(line, other.0)) {
            let top = surface
                .over(point)
                .map(|over| over.0)
                .fold(f64::MIN, f64::max);
            let bottom = surface
                .over(point)
                .map(|over| over.0)
                .fold(f64::MAX, f64::min);
            found.push((point, top - bottom));
        }
    }
    found
}
