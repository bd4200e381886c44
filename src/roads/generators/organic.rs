//! Roads that grow a step at a time, sprout side streets, and end where they meet another.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::DVec2;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use skelbook_core::internal::{HashGrid, box_of};

use super::{SPACING, heading};
use crate::roads::{Network, Road, RoadClass};

/// The length of a segment. Side streets sprout at every second one.
const STEP: f64 = SPACING / 2.0;

/// A tip that comes this close to a node joins it. Over half a step, so it cannot slip between two.
const REACH: f64 = 0.8 * STEP;

/// Even the smallest network grows until it has some blocks.
const MIN_LOOPS: usize = 3;

/// The land that grown streets take, in square metres a segment.
const AREA_PER_SEGMENT: f64 = 1.05 * STEP * STEP;

/// The time that a step takes beyond the town's edge: so long that the town fills in first.
const COUNTRY_PACE: u32 = 400;

const SPROUT_CHANCE: f64 = 0.85;
const DEAD_END_CHANCE: f64 = 0.12;

/// The growing end of a road.
#[derive(Clone, Copy)]
struct Tip {
    position: DVec2,
    angle: f64,
    /// The turn at each step, which itself drifts, so that roads curve rather than zigzag.
    bend: f64,
    class: RoadClass,
    road: Option<usize>,
    steps: u32,
}

struct Growth {
    network: Network,
    segments: usize,
    loops: usize,
    /// How far the town should reach.
    radius: f64,
    nodes: HashGrid<DVec2>,
    tips: Vec<Tip>,
    /// When each tip next grows.
    queue: BinaryHeap<Reverse<(u32, usize)>>,
}

pub(super) fn grow(segments: usize, random: &mut ChaCha8Rng) -> Network {
    let mut growth = Growth {
        radius: (segments as f64 * AREA_PER_SEGMENT / PI).sqrt(),
        network: Network::default(),
        segments: 0,
        loops: 0,
        nodes: HashGrid::new(2.0 * REACH),
        tips: Vec::new(),
        queue: BinaryHeap::new(),
    };
    growth.add_node(DVec2::ZERO);
    let (start, arms) = (random.random_range(0.0..TAU), random.random_range(3..=4));
    for arm in 0..arms {
        let angle = start + TAU * f64::from(arm) / f64::from(arms);
        growth.sprout(DVec2::ZERO, angle, RoadClass::Primary, 0);
    }
    while growth.segments < segments || growth.loops < MIN_LOOPS {
        let Some(Reverse((time, tip))) = growth.queue.pop() else {
            break;
        };
        growth.advance(tip, time, random);
    }
    growth.network
}

/// The time that a step takes. Main roads run ahead, and side streets fill in behind them.
fn pace(class: RoadClass) -> u32 {
    match class {
        RoadClass::Primary => 2,
        RoadClass::Secondary => 3,
        RoadClass::Tertiary => 6,
        _ => 12,
    }
}

impl Growth {
    fn add_node(&mut self, point: DVec2) {
        self.nodes.insert(box_of([point; 2]), point);
    }

    fn node_near(&self, point: DVec2) -> Option<DVec2> {
        let nodes = self.nodes.near(box_of([point; 2]).grown(REACH));
        let gap = |node: &DVec2| node.distance_squared(point);
        let nearest = nodes.min_by(|a, b| gap(a).total_cmp(&gap(b)));
        nearest.filter(|node| gap(node) < REACH * REACH)
    }

    fn sprout(&mut self, position: DVec2, angle: f64, class: RoadClass, time: u32) {
        self.queue.push(Reverse((time, self.tips.len())));
        self.tips.push(Tip {
            position,
            angle,
            bend: 0.0,
            class,
            road: None,
            steps: 0,
        });
    }

    fn advance(&mut self, index: usize, time: u32, random: &mut ChaCha8Rng) {
        let mut tip = self.tips[index];
        let minor = tip.class == RoadClass::Residential;
        tip.bend = 0.7 * tip.bend + random.random_range(-0.07..0.07);
        tip.angle += tip.bend;
        let ahead = tip.position + heading(tip.angle) * STEP * random.random_range(0.85..1.15);
        let met = self.node_near(ahead);
        if met.is_some() && minor && (tip.steps == 0 || random.random_bool(DEAD_END_CHANCE)) {
            return;
        }
        let roads = &mut self.network.roads;
        let road = *tip.road.get_or_insert_with(|| {
            roads.push(Road::from_points([tip.position], tip.class));
            roads.len() - 1
        });
        tip.position = met.unwrap_or(ahead);
        tip.steps += 1;
        roads[road].points.push(tip.position.extend(0.0));
        self.segments += 1;
        if met.is_some() {
            self.loops += 1;
            return;
        }
        self.add_node(ahead);
        self.tips[index] = tip;
        let in_town = ahead.length() < self.radius * random.random_range(0.9..1.1);
        let time = time + if in_town { 0 } else { COUNTRY_PACE };
        self.queue.push(Reverse((time + pace(tip.class), index)));
        for side in [-FRAC_PI_2, FRAC_PI_2] {
            if tip.steps.is_multiple_of(2) && random.random_bool(SPROUT_CHANCE) {
                let class = match (tip.class, random.random_range(0..100)) {
                    (RoadClass::Primary, 0..2) => RoadClass::Primary,
                    (RoadClass::Primary, 2..8) | (RoadClass::Secondary, 0..4) => {
                        RoadClass::Secondary
                    }
                    (RoadClass::Primary | RoadClass::Secondary, 0..18) | (_, 0..2) => {
                        RoadClass::Tertiary
                    }
                    _ => RoadClass::Residential,
                };
                let angle = tip.angle + side + random.random_range(-0.2..0.2);
                self.sprout(ahead, angle, class, time + pace(class));
            }
        }
    }
}
