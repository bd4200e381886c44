//! Joins the loose ends of a mosaic across its seams.

use glam::DVec2;
use skelbook_core::internal::{BoxIndex, box_of, segments_cross, share_along};

use super::curve::{REACHES, curve};
use super::joins::RoadEnd;
use super::{LinkOptions, Mosaic, StitchError};
use crate::geometry::Bounds;
use crate::roads::{Level, Network, Road};
use crate::{parallel, sort};

/// A link passes no point of another road closer than this many metres.
const CLEARANCE: f64 = 0.5;

/// Links from one end part at a slight angle, so they keep only so far apart that snapping does not
/// merge them.
const FORK_CLEARANCE: f64 = 0.03;

/// The cosine of the sharpest turn from a road into its link, 110°.
const SHARPEST_TURN: f64 = -0.342;

/// An end looks at only this many of the nearest that fit, which bounds the cost of long links.
const MOST_PARTNERS: usize = 16;

/// Covers the rounding of a cut, in metres, when an end is measured against a seam or the edge.
const CUT_ERROR: f64 = 1e-6;

/// A road's end near a seam.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LooseEnd {
    /// Where it is.
    pub position: DVec2,
    /// The index of its road.
    pub road: usize,
    /// How many links it got.
    pub links: usize,
}

/// A new road across a seam.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// The indices of the loose ends that it runs from and to.
    pub ends: [usize; 2],
    /// Its own index among the roads.
    pub road: usize,
}

/// A new city.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stitched {
    /// The tiles' roads, then the links.
    pub network: Network,
    /// The city's box.
    pub bounds: Bounds,
    /// The index of the source of each road that is not a link.
    pub source_of: Vec<usize>,
    /// Every loose end within reach of a seam, joined or not.
    pub ends: Vec<LooseEnd>,
    /// The links, in the order they were made.
    pub links: Vec<Link>,
    /// The share of all road length that is in the largest connected part, from 0 to 1.
    pub connected_share: f64,
}

impl Stitched {
    /// The share of the loose ends that got a link, from 0 to 1. With no loose ends it is 1.
    pub fn joined_share(&self) -> f64 {
        let unjoined = self.ends.iter().filter(|end| end.links == 0).count();
        1.0 - unjoined as f64 / self.ends.len().max(1) as f64
    }
}

struct End {
    tip: RoadEnd,
    node: u32,
    road: usize,
    region: usize,
    /// The way that its road would go on.
    heading: DVec2,
}

impl Mosaic {
    /// Joins loose ends across the seams, nearest first: in pairs, and then each end that is left
    /// to one that has room for another link. A link that would cross or graze a road is not made.
    pub fn link(&self, options: &LinkOptions) -> Result<Stitched, StitchError> {
        options.check(self.grid.gap)?;
        let ends = self.loose_ends(options.reach);
        let line = |pair: [usize; 2]| pair.map(|end| ends[end].tip.place);
        let pairs = self.fitting_pairs(&ends, options);
        let pair_index = BoxIndex::new(pairs.iter().map(|&pair| box_of(line(pair))));

        let (mut counts, mut made) = (vec![0; ends.len()], Vec::new());
        let mut is_made = vec![false; pairs.len()];
        for most in [1, options.per_end] {
            for (at, &[a, b]) in pairs.iter().enumerate() {
                let own = line([a, b]);
                let is_in_way =
                    |other: usize| is_made[other] && obstructs(line(pairs[other]), own, CLEARANCE);
                if counts[a].min(counts[b]) == 0
                    && counts[a].max(counts[b]) < most
                    && !pair_index.touching(box_of(own)).any(is_in_way)
                    && self.is_clear(own)
                {
                    (counts[a], counts[b], is_made[at]) = (counts[a] + 1, counts[b] + 1, true);
                    // A link runs with the traffic.
                    let is_backwards = ends[a].tip.flows_out == Some(false);
                    made.push(if is_backwards { [b, a] } else { [a, b] });
                }
            }
        }

        let mut network = self.network.clone();
        let first = network.roads.len();
        let linked = Vec::from_iter(made.iter().map(|pair| pair.map(|end| &ends[end])));
        (network.roads).extend(linked.iter().map(|&pair| self.road(pair)));
        if options.smooth {
            self.bend(&mut network.roads[first..], &linked, options.max_length);
        }
        let nodes = linked.iter().map(|pair| pair.map(|end| end.node));
        let lengths = network.roads[first..].iter().map(Road::length);
        let connected_share = self.graph.connected_share(nodes.zip(lengths));
        let loose = ends.iter().zip(counts).map(|(end, links)| LooseEnd {
            position: end.tip.place,
            road: end.road,
            links,
        });
        Ok(Stitched {
            network,
            bounds: self.bounds(),
            source_of: self.source_of.clone(),
            connected_share,
            ends: loose.collect(),
            links: (made.iter().zip(first..))
                .map(|(&ends, road)| Link { ends, road })
                .collect(),
        })
    }

    /// Dead ends within `reach` of a seam. Roads that leave the city are not loose.
    fn loose_ends(&self, reach: f64) -> Vec<End> {
        let (graph, inside) = (&self.graph, self.bounds().grown(-CUT_ERROR));
        let end = |halves: &[u32]| {
            let &[half] = halves else { return None };
            let (node, road) = (graph.origin(half), graph.leg_of(half).road as usize);
            let place = graph.place(node);
            let is_loose =
                inside.contains(place) && self.grid.is_near_seam(place, reach + CUT_ERROR);
            is_loose.then(|| End {
                tip: RoadEnd::new(place, &self.network.roads[road], half % 2 == 1),
                node,
                road,
                region: self.grid.region_of[self.grid.tile_at(place)],
                heading: (place - graph.place(graph.origin(half ^ 1))).normalize(),
            })
        };
        graph.leaving().iter().filter_map(end).collect()
    }

    /// The pairs of ends that the settings allow, shortest first.
    fn fitting_pairs(&self, ends: &[End], options: &LinkOptions) -> Vec<[usize; 2]> {
        let spot = |end: &End| box_of([end.tip.place; 2]);
        let index = BoxIndex::new(ends.iter().map(spot));
        type Pair = (f64, [usize; 2]);
        let by_length = |a: &Pair, b: &Pair| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
        let from = |first: usize| {
            let a = &ends[first];
            let near = index.touching(spot(a).grown(options.max_length));
            let fitting = near.filter_map(|second| {
                let b = &ends[second];
                let (way, length) = (b.tip.place - a.tip.place).normalize_and_length();
                let fits = a.region != b.region
                    && length <= options.max_length
                    && way.dot(a.heading).min(-way.dot(b.heading)) >= SHARPEST_TURN
                    && options.joins.fit(&a.tip, &b.tip);
                fits.then_some((length, [first.min(second), first.max(second)]))
            });
            let mut fitting: Vec<_> = fitting.collect();
            if fitting.len() > MOST_PARTNERS {
                fitting.select_nth_unstable_by(MOST_PARTNERS, by_length);
                fitting.truncate(MOST_PARTNERS);
            }
            fitting
        };
        let mut pairs = parallel::map(0..ends.len(), from).concat();
        sort::by(&mut pairs, by_length);
        pairs.dedup();
        pairs.into_iter().map(|(_, pair)| pair).collect()
    }

    /// Gives each of the straight `links` the fullest curve that keeps clear of all roads and links.
    fn bend(&self, links: &mut [Road], ends: &[[&End; 2]], max_length: f64) {
        let room = |(link, [a, b]): (&Road, &[&End; 2])| {
            box_of([a.tip.place, b.tip.place]).grown(REACHES[0] * link.length() + CLEARANCE)
        };
        let rooms: Vec<Bounds> = links.iter().zip(ends).map(room).collect();
        let index = BoxIndex::new(rooms.iter().copied());
        for (at, own) in ends.iter().enumerate() {
            let is_free = |curved: &Road| {
                let is_in_way = |other: usize| {
                    let is_shared = |end: &&End| own.iter().any(|own| own.node == end.node);
                    let forks = ends[other].iter().any(is_shared);
                    let gap = if forks { FORK_CLEARANCE } else { CLEARANCE };
                    let meets = |a, b| obstructs(a, b, gap) || obstructs(b, a, gap);
                    let mut theirs = links[other].segments();
                    other != at && theirs.any(|a| curved.segments().any(|b| meets(a, b)))
                };
                curved.length() <= max_length
                    && curved.segments().all(|line| self.is_clear(line))
                    && !index.touching(rooms[at]).any(is_in_way)
            };
            let points = own.map(|end| self.graph.nodes[end.node as usize]);
            let curved = |reach| links[at].along(curve(points, own.map(|end| end.heading), reach));
            if let Some(link) = REACHES.into_iter().map(curved).find(is_free) {
                links[at] = link;
            }
        }
    }

    fn is_clear(&self, link: [DVec2; 2]) -> bool {
        let mut near = self.span_index.touching(box_of(link).grown(CLEARANCE));
        !near.any(|leg| obstructs(self.graph.line(&self.graph.legs[leg]), link, CLEARANCE))
    }

    /// A link takes after the lesser of its roads, and leaves the ground only if both do.
    fn road(&self, ends: [&End; 2]) -> Road {
        let [a, b] = ends.map(|end| &self.network.roads[end.road]);
        let points = ends.map(|end| self.graph.nodes[end.node as usize]);
        let is_level = a.level == b.level;
        Road {
            one_way: a.one_way && b.one_way,
            level: if is_level { a.level } else { Level::Ground },
            ..if a.class >= b.class { a } else { b }.along(points.into())
        }
    }
}

/// Whether `road` crosses `link`, or ends within `gap` beside it.
fn obstructs(road: [DVec2; 2], link: [DVec2; 2], gap: f64) -> bool {
    let grazes = |point: DVec2| {
        let share = share_along(point, link);
        let is_beside = share > 0.0 && share < 1.0 && !link.contains(&point);
        is_beside && link[0].lerp(link[1], share).distance(point) < gap
    };
    segments_cross(road, link) || road.into_iter().any(grazes)
}
