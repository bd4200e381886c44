//! Widens a chain into convex pieces.
//!
//! A gentle bend is mitred. A sharper one is mitred on the inside and rounded on the outside, so
//! the width holds. Where a segment is too short for the inner mitre, the pieces are left to
//! overlap there, and are trimmed with all the others.

use glam::{DVec2, DVec3};

use super::PartKind;
use super::layout::Chain;
use super::piece::{Corner, Piece, Rank, TOLERANCE, arc, turn};

/// The sharpest bend that is mitred on the outside too, in radians. It bulges by 1.5%.
const GENTLE: f64 = 0.35;
/// A mouth keeps this many metres from a bend, so that it lies square across one segment.
const OFF_BEND: f64 = 0.02;

/// A chain with a point at each mouth, ready to be widened.
pub(super) struct Ribbon<'a> {
    chain: &'a Chain,
    half_width: f64,
    stations: Vec<Station>,
    /// The stations between which it belongs to no junction.
    mouths: [usize; 2],
}

struct Station {
    at: DVec3,
    along: f64,
    /// The chain's segment that leaves it (for the last, that reaches it), and its direction.
    segment: usize,
    heading: DVec2,
    /// The bend, positive to the left.
    angle: f64,
    /// How far back along both segments the inner kerbs meet, if there is room for that.
    mitre: Option<f64>,
}

/// Where a ribbon stops at a junction.
pub(super) struct Mouth {
    /// Right and left, looking away from the junction.
    pub kerbs: [DVec3; 2],
    pub setback: f64,
    /// How far the kerbs behind it stray from straight lines to the junction, roughly.
    pub bow: f64,
    pub road: u32,
    /// Whether its road is on the ground at the junction, and at the mouth.
    pub on_ground: [bool; 2],
}

impl Mouth {
    pub fn half_width(&self) -> f64 {
        self.kerbs[0].distance(self.kerbs[1]) / 2.0
    }
}

impl<'a> Ribbon<'a> {
    pub fn new(chain: &'a Chain, half_width: f64, span: [f64; 2]) -> Self {
        let station = |at: DVec3, along: f64, segment: usize| Station {
            at,
            along,
            segment,
            heading: chain.heading(segment),
            angle: 0.0,
            mitre: None,
        };
        let last = chain.roads.len() - 1;
        let mut stations: Vec<Station> = (chain.points.iter().zip(&chain.along).enumerate())
            .map(|(at, (&point, &along))| station(point, along, at.min(last)))
            .collect();
        let mouths = span.map(|mut along| {
            let segment = chain.segment_at(along);
            if along > 0.0 && along < chain.length() {
                let (from, to) = (chain.along[segment], chain.along[segment + 1]);
                let room = OFF_BEND.min((to - from) / 2.0);
                along = along.max(from + room).min(to - room);
            }
            let at = stations.partition_point(|station| station.along < along);
            if stations.get(at).map(|station| station.along) != Some(along) {
                stations.insert(at, station(chain.point_at(along), along, segment));
            }
            at
        });
        for at in 1..stations.len() - 1 {
            let angle = turn(stations[at - 1].heading, stations[at].heading);
            stations[at].angle = angle;
            stations[at].mitre = Some(half_width * libm::tan(angle.abs() / 2.0));
        }
        for at in 1..stations.len() {
            let room = stations[at].along - stations[at - 1].along - 100.0 * TOLERANCE;
            // A mitre leaves each segment's inner corner to the other, which must reach that far.
            for station in &mut stations[at - 1..=at] {
                if half_width * libm::sin(station.angle.abs()) > room.max(0.0) {
                    station.mitre = None;
                }
            }
            for _ in 0..2 {
                let [a, b] = [at - 1, at].map(|at| stations[at].mitre.unwrap_or(0.0));
                if a + b > room.max(0.0) {
                    stations[at - usize::from(a > b)].mitre = None;
                }
            }
        }
        Self {
            chain,
            half_width,
            stations,
            mouths,
        }
    }

    /// The right and left kerbs at a station, for the segment that has this `heading`.
    fn kerbs(&self, station: &Station, heading: DVec2) -> [DVec3; 2] {
        let across = heading.perp() * self.half_width;
        let slide = station.mitre.unwrap_or(0.0) * station.angle.signum();
        let mitred = station.heading.perp() * self.half_width + station.heading * slide;
        [-1.0, 1.0].map(|side| {
            let is_inner = side * station.angle > 0.0;
            let shared = station.mitre.is_some() && (is_inner || station.angle.abs() <= GENTLE);
            station.at + (if shared { mitred } else { across } * side).extend(0.0)
        })
    }

    /// The mouth at the chain's first (0) or last (1) end.
    pub fn mouth(&self, end: usize) -> Mouth {
        let (at, last) = (self.mouths[end], self.stations.len() - 1);
        let (station, root) = (&self.stations[at], &self.stations[[0, last][end]]);
        let mut kerbs = self.kerbs(station, station.heading);
        kerbs.rotate_left(end);
        let chord = (station.at - root.at).truncate().normalize_or_zero();
        let stray = |station: &Station| {
            chord.perp_dot((station.at - root.at).truncate()).abs()
                + self.half_width * (1.0 - chord.dot(station.heading) * [1.0, -1.0][end])
        };
        let stub = &self.stations[[0..at + 1, at..last + 1][end].clone()];
        let (road, on_ground) = self.chain.roads[root.segment];
        Mouth {
            kerbs,
            setback: (station.along - root.along).abs(),
            bow: stub.iter().map(stray).fold(0.0, f64::max),
            road,
            on_ground: [on_ground, self.chain.roads[station.segment].1],
        }
    }

    /// The pieces between the mouths, whose texture repeats every `repeat` metres.
    pub fn body(&self, repeat: f64) -> Vec<Piece> {
        self.pieces(self.mouths[0]..self.mouths[1], repeat)
    }

    /// The pieces between an end's mouth and its junction, sloping evenly as a patch does.
    pub fn stub(&self, end: usize) -> Vec<Piece> {
        let stops = [0, self.mouths[0], self.mouths[1], self.stations.len() - 1];
        let (first, last) = (stops[2 * end], stops[2 * end + 1]);
        let (from, to) = (&self.stations[first], &self.stations[last]);
        let mut pieces = self.pieces(first..last, 1.0);
        for Corner { at, uv } in pieces.iter_mut().flat_map(|piece| &mut piece.corners) {
            at.z =
                from.at.z + (to.at.z - from.at.z) * (uv.y - from.along) / (to.along - from.along);
        }
        pieces
    }

    fn pieces(&self, segments: std::ops::Range<usize>, repeat: f64) -> Vec<Piece> {
        let mut pieces = Vec::with_capacity(segments.len());
        for at in segments {
            let (from, to) = (&self.stations[at], &self.stations[at + 1]);
            let (road, on_ground) = self.chain.roads[from.segment];
            let rank = Rank {
                on_ground,
                kind: PartKind::Ribbon,
                is_filler: false,
                class: self.chain.class,
            };
            let piece = |corners| Piece {
                corners,
                rank,
                road,
            };
            let uv = |station: &Station, u: f64| DVec2::new(u, station.along / repeat);
            let corner = |station: &Station, at: DVec3, u: f64| Corner::new(at, uv(station, u));
            // A rounded bend's cut is bent at the middle line.
            let elbow = |station: &Station| {
                let is_bent = station.mitre.is_some() && station.angle.abs() > GENTLE;
                is_bent.then(|| corner(station, station.at, 0.5))
            };
            let [near_right, near_left] = self.kerbs(from, from.heading);
            let [far_right, far_left] = self.kerbs(to, from.heading);
            let mut corners = vec![corner(from, near_right, 1.0), corner(to, far_right, 1.0)];
            corners.extend(elbow(to));
            corners.extend([corner(to, far_left, 0.0), corner(from, near_left, 0.0)]);
            corners.extend(elbow(from));
            pieces.push(piece(corners));

            if to.angle.abs() > GENTLE || to.mitre.is_none() && to.angle != 0.0 {
                let outer = usize::from(to.angle < 0.0);
                let radius = from.heading.perp() * self.half_width * -to.angle.signum();
                let rim = std::iter::once([far_right, far_left][outer])
                    .chain(arc(radius, to.angle).map(|(spoke, _)| to.at + spoke.extend(0.0)))
                    .chain([self.kerbs(to, to.heading)[outer]]);
                let mut wedge = vec![corner(to, to.at, 0.5)];
                wedge.extend(rim.map(|point| corner(to, point, [1.0, 0.0][outer])));
                if outer == 1 {
                    wedge[1..].reverse();
                }
                pieces.push(piece(wedge));
            }
        }
        pieces
    }
}
