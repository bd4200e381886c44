//! Rows of lots along the streets, from the skeleton's faces (after Vanegas et al., 2012).
//!
//! The faces between two street corners make a strip. At a corner two strips meet on a diagonal
//! seam, which would leave triangular lots, so the longer strip takes the whole corner. Each strip
//! is then sliced square to its street:
//!
//! ```text
//!     |                          |
//!     | short  n-------          +--------n--+--+--
//!     |      /                   |  |  |  |  |  |
//!     |    /     long            |  |  |  |  |  |
//!     +----------------          +--+--+--+--+--+--
//! ```

use std::ops::Range;

use foldhash::HashMap;
use glam::DVec2;
use skelbook_core::internal::{Dice, NONE};

use super::LotOptions;
use super::cell::{Cell, FENCE_SNAP};
use super::measured_ring::MeasuredRing;
use crate::city::error::Fault;
use crate::city::segment_grid::{Segment, SegmentGrid};
use crate::geometry::Shape;
use crate::skeleton::{Options, Side, Skeleton};
use crate::sort;

/// Keeps the tip of a hairpin from spearing a courtyard.
const MITRE_LIMIT: f64 = 2.0;

/// A seam that gains less depth than this for each metre of its length is the line where two rows
/// back onto each other, and stays. It is the sine of half of 47°.
const LEAST_SEAM_RISE: f64 = 0.4;

/// A slanting fence may be this many times as long as its strip is deep.
const LONGEST_FENCE: f64 = 3.0;

/// At full irregularity the shallowest roadside plot lacks this share of the depth.
const MOST_SHORTFALL: f64 = 0.6;

/// A plot gets a back fence of its own if the cosine between its sides is over this.
const PARALLEL_SIDES: f64 = 0.9;

/// How far back from the street lots go.
#[derive(Clone, Copy)]
pub(super) struct Depth {
    pub most: f64,
    /// Whether each lot stops short by a random amount.
    pub is_ragged: bool,
}

struct Strip {
    ring: usize,
    /// Its edges on the boundary. The numbers may go round past the last.
    edges: Range<usize>,
    /// The stretch of the boundary that is still its own.
    marks: Range<f64>,
    is_built: bool,
    next: usize,
}

/// The part of an arc between two strips that is within the depth.
struct Seam {
    ends: Segment,
    depth: f64,
}

/// The fences that divide `land` into rows.
pub(super) fn fences(
    land: &Cell,
    depth: Depth,
    options: &LotOptions,
) -> Result<Vec<Segment>, Fault> {
    let shape = Shape::from(land.polygon());
    let corners = Options::default().with_mitre_limit(Some(MITRE_LIMIT));
    let skeleton = Skeleton::build(&shape, Side::Inward, &corners)?;
    let rings = Vec::from_iter(land.rings.iter().map(|ring| MeasuredRing::new(ring)));
    let (mut strips, strip_of_edge) = strips(&rings);

    let mut walls: Vec<Segment> = land.segments().collect();
    let border = walls.len();
    let mut seams = seams(&skeleton, &strip_of_edge, depth.most);
    let length = |strip: &Strip| strip.marks.end - strip.marks.start;
    let lengths: Vec<f64> = strips.iter().map(length).collect();
    for before in 0..strips.len() {
        let after = strips[before].next;
        let rank = |strip: usize| (strips[strip].is_built, lengths[strip]);
        let is_lesser = rank(before) < rank(after);
        let loser = if is_lesser { before } else { after };
        let (ring, vertex) = (&rings[strips[after].ring], strips[after].edges.start);
        if ring.turn(vertex).y > 0.5
            && let Some(between) = seams.get_mut(&pair(before, after))
            && let Some(inner) = remove_diagonal(between, ring.vertices[vertex].at)
            && let Some((foot, mark)) = ring.foot(strips[loser].edges.clone(), inner)
        {
            walls.push([inner, foot]);
            match loser == before {
                true => strips[loser].marks.end = mark,
                false => strips[loser].marks.start = mark,
            }
        }
    }
    let mut seams: Vec<_> = seams.into_iter().collect();
    sort::by_key(&mut seams, |(pair, _)| *pair);
    let seams = seams.into_iter().flat_map(|(_, seams)| seams);
    walls.extend(seams.map(|seam| seam.ends));
    let back = skeleton.offset(depth.most)?.shape;
    walls.extend(back.edges().map(|(a, b)| [a.position, b.position]));

    let reach = depth.most.min(skeleton.max_distance());
    let mut walls = SegmentGrid::new(LONGEST_FENCE * reach, walls);
    for strip in strips.iter().filter(|strip| strip.is_built) {
        let row = Row {
            ring: &rings[strip.ring],
            longest: LONGEST_FENCE * reach,
            depth,
            options,
        };
        row.slice(strip, &mut walls);
    }
    Ok(walls.segments()[border..].to_vec())
}

fn pair(a: usize, b: usize) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

/// The strips, and the one that each edge of the land is in.
fn strips(rings: &[MeasuredRing]) -> (Vec<Strip>, Vec<usize>) {
    let (mut strips, mut strip_of_edge) = (Vec::new(), Vec::new());
    for (index, ring) in rings.iter().enumerate() {
        let (count, first_edge, first_strip) =
            (ring.vertices.len(), strip_of_edge.len(), strips.len());
        strip_of_edge.resize(first_edge + count, 0);
        let mut corners = ring.corners();
        corners.extend(corners.is_empty().then_some(0));
        for (at, &start) in corners.iter().enumerate() {
            let end = corners.get(at + 1).copied().unwrap_or(corners[0] + count);
            (start..end).for_each(|edge| strip_of_edge[first_edge + edge % count] = strips.len());
            strips.push(Strip {
                ring: index,
                edges: start..end,
                marks: ring.mark(start)..ring.mark(end),
                is_built: ring.vertices[start].road != NONE,
                next: first_strip + (at + 1) % corners.len(),
            });
        }
    }
    (strips, strip_of_edge)
}

fn seams(
    skeleton: &Skeleton,
    strip_of_edge: &[usize],
    depth: f64,
) -> HashMap<[usize; 2], Vec<Seam>> {
    let mut seams: HashMap<_, Vec<Seam>> = HashMap::default();
    for arc in skeleton.arcs() {
        let [left, right] = [arc.left, arc.right]
            .map(|face| strip_of_edge[skeleton.faces()[face.index()].edge as usize]);
        let [from, to] =
            [arc.from, arc.to.unwrap_or(arc.from)].map(|id| skeleton.nodes()[id.index()]);
        if left != right && from.distance <= depth {
            let share = (depth - from.distance) / (to.distance - from.distance);
            let end = match to.distance > depth {
                true => from.position.lerp(to.position, share),
                false => to.position,
            };
            let seam = Seam {
                ends: [from.position, end],
                depth: to.distance.min(depth),
            };
            seams.entry(pair(left, right)).or_default().push(seam);
        }
    }
    seams
}

/// Removes the seams that lead steeply in from `corner`, and returns where they end.
fn remove_diagonal(seams: &mut Vec<Seam>, corner: DVec2) -> Option<DVec2> {
    let mut inner = None;
    while let Some(index) = seams.iter().position(|seam| {
        seam.ends[0].distance(inner.unwrap_or(corner)) < FENCE_SNAP
            && seam.depth >= LEAST_SEAM_RISE * seam.ends[1].distance(corner)
    }) {
        inner = Some(seams.remove(index).ends[1]);
    }
    inner
}

struct Row<'a> {
    ring: &'a MeasuredRing<'a>,
    longest: f64,
    depth: Depth,
    options: &'a LotOptions,
}

impl Row<'_> {
    /// How far a fence runs before it meets a wall.
    fn length(&self, (start, direction): (DVec2, DVec2), walls: &SegmentGrid) -> f64 {
        walls.cast(start, direction, 2.0 * FENCE_SNAP, self.longest)
    }

    /// How many lots suit a strip, given how deep it is.
    fn count(&self, marks: &Range<f64>, walls: &SegmentGrid) -> f64 {
        let (options, length) = (self.options, marks.end - marks.start);
        let deep = self.length(self.ring.fence_at(marks.start.midpoint(marks.end)), walls);
        // The margins leave room for uneven widths.
        let width = (options.usual_width())
            .max(1.3 * options.min_area / deep)
            .min(0.8 * options.max_area / deep);
        let fewest = (length / options.max_width).ceil();
        let most = (length / options.min_width).floor();
        (length / width).round().max(fewest).min(most)
    }

    fn slice(&self, strip: &Strip, walls: &mut SegmentGrid) {
        let (options, marks) = (self.options, &strip.marks);
        let count = self.count(marks, walls);
        let width = (marks.end - marks.start) / count;
        let slack = f64::min(width - options.min_width, options.max_width - width).max(0.0);
        let corner = self.ring.vertices[strip.edges.start].at;
        let mut dice = Dice::at("row", options.seed, corner);
        let is_loop = strip.edges.len() == self.ring.vertices.len();
        let between = (usize::from(!is_loop)..count as usize).map(|index| {
            let stray = dice.between(-0.5, 0.5) * slack * options.irregularity;
            self.ring
                .fence_at(marks.start + index as f64 * width + stray)
        });
        // Round the outside of a bend, plots end square and leave the wedge between them open.
        let end = |vertex: usize, edge: usize| {
            let is_square = self.depth.is_ragged && count >= 1.0 && self.ring.turn(vertex).y < -0.5;
            is_square.then(|| self.ring.fence_at_vertex(vertex, edge))
        };
        let first = end(strip.edges.start, strip.edges.start);
        let last = end(strip.edges.end, strip.edges.end - 1);
        let fences: Vec<_> = first.into_iter().chain(between).chain(last).collect();

        let mut previous: Option<(DVec2, DVec2, f64)> = None;
        for (start, direction) in fences {
            let length = self.length((start, direction), walls);
            walls.add([start, start + direction * length]);
            let shortfall = MOST_SHORTFALL * options.irregularity * dice.unit();
            let back = (self.depth.most * (1.0 - shortfall)).max(1.3 * options.min_area / width);
            if let Some((last_start, last_direction, last_length)) = previous
                && self.depth.is_ragged
                && direction.dot(last_direction) > PARALLEL_SIDES
                && back + 1.0 < length.min(last_length)
            {
                walls.add([last_start + last_direction * back, start + direction * back]);
            }
            previous = Some((start, direction, length));
        }
    }
}
