//! Setting the loops on the outline, and listing the splits that may happen.

use glam::DVec2;

use super::super::inspect::CLEARLY_OPEN;
use super::super::joints::{Corner, Filler, Rules, facet, mitre};
use super::super::{Line, Vector};
use super::{Forecast, Loops, Wall, WallId};
use crate::geometry::box_tree::{RoughBox, for_meeting_boxes};
use crate::geometry::ids::{Id, IdVec};
use crate::geometry::triangulation::arriving_walls;
use crate::skeleton::Side;
use crate::skeleton::source::Source;
use crate::skeleton::tolerance::{self, LINGERING_WEIGHT_SHARE, PASSED_TIES};

/// With more tries of a vertex against a wall than this for each wall, the full sweep is quicker.
const TRIES_PER_WALL: usize = 128;

/// Room is kept for one split for this many edges.
const EDGES_PER_SPLIT: usize = 8;

impl<'a> Loops<'a> {
    pub(super) fn start(source: &'a Source, side: Side, distance: f64) -> Option<Self> {
        let Source {
            outline,
            tolerances,
            units,
            ..
        } = source;
        let points = Vec::from_iter(
            outline
                .points
                .iter()
                .map(|at| units.to_working(at.position)),
        );
        let mut ends = Vec::with_capacity(outline.edges.len());
        let mut walls =
            IdVec::with_capacity(outline.edges.len() + outline.edges.len() / EDGES_PER_SPLIT);
        let tolerance = tolerances.tie() / units.length * tolerances.growth_after(side, distance);
        let snap = tolerances.snap / units.length;
        for (edge, hand) in source.swept_sides(side) {
            let [tail, head] = [edge.ends[hand], edge.ends[1 - hand]];
            let origin = points[tail as usize];
            let run = points[head as usize] - origin;
            let length = run.length();
            if length <= CLEARLY_OPEN * tolerance {
                return None;
            }
            let line = Line::new(
                Vector::of(run / length),
                edge.weight[hand] / units.speed,
                tolerance::slack(snap, length),
            );
            walls.push(Wall::new(line, origin, tail, edge.source[hand]));
            ends.push([tail, head]);
        }
        let arriving = arriving_walls(&points, &ends)?;
        let mut loops = Self {
            source,
            side,
            rules: Rules::new(&source.options),
            walls,
            first_fillers: Vec::with_capacity(ends.len() + 1),
            points,
            ends,
            has_mixed_weights: false,
            event_times: Vec::new(),
            forecasts: Default::default(),
            now: 0.0,
            end: distance / units.duration(),
            blur: 2.0 * PASSED_TIES * tolerance,
            tolerance,
            allowance: tolerances.verify() / units.length,
            tries_left: 0,
        };
        loops.join_corners(&arriving)?;
        loops.tries_left = TRIES_PER_WALL * loops.walls.len();
        let mut boxes = Vec::with_capacity(arriving.len());
        for wall in 0..arriving.len() {
            let own = loops.swept_box(WallId::from_index(wall));
            let fillers = loops.fillers(wall).map(|filler| loops.swept_box(filler));
            boxes.push(fillers.fold(own, RoughBox::union));
            // Fillers start with no width, and grow.
            loops.forecast_collapse(WallId::from_index(wall))?;
        }
        loops.forecast_splits(boxes, &arriving)?;
        Some(loops)
    }

    /// Links each wall of the outline to the `arriving` one, with whatever the rules put between them.
    fn join_corners(&mut self, arriving: &[u32]) -> Option<()> {
        let corner = Corner {
            join: Some(self.source.options.join),
            is_by_facet: false,
            is_from_event: false,
        };
        let mut filled = Vec::new();
        let mut count = arriving.len();
        self.first_fillers.push(WallId::from_index(count));
        for (after, &before) in self.walls.ids().zip(arriving) {
            let before = WallId::from_index(before as usize);
            let lines = [before, after].map(|wall| &self.walls[wall].line);
            let is_tip = || lines[0].along.cross(lines[1].along) <= 0.0;
            match self.rules.filler(lines, corner, is_tip) {
                None => self.launch(before, after)?,
                Some(filler) => {
                    count += match filler {
                        Filler::One(..) => 1,
                        Filler::Arc(_, parts) => parts - 1,
                    };
                    filled.push((before, after, filler));
                }
            }
            self.first_fillers.push(WallId::from_index(count));
        }
        // Growing by doubling would copy all the walls, and then leave much of the room unused.
        self.walls
            .reserve_exact(count + arriving.len() / EDGES_PER_SPLIT - arriving.len());
        (filled.into_iter())
            .try_for_each(|(before, after, filler)| self.fill(before, after, filler))
    }

    fn fill(&mut self, before: WallId, after: WallId, filler: Filler<f64>) -> Option<()> {
        let [arriving, leaving] = [before, after].map(|wall| self.walls[wall].line);
        let Wall { origin, stop, .. } = self.walls[after];
        let is_after_faster = arriving.weight < leaving.weight;
        let edge = self.walls[if is_after_faster { after } else { before }].edge;
        let mut latest = before;
        let mut add = |line, is_facet| {
            let wall = Wall::new(line, origin, stop, edge);
            let added = self.walls.add(Wall { is_facet, ..wall });
            self.launch(std::mem::replace(&mut latest, added), added)
        };
        match filler {
            Filler::One(_, line) => add(line, false)?,
            Filler::Arc(turn, parts) => (1..parts).try_for_each(|part| {
                let share = part as f64 / parts as f64;
                add(facet(&arriving, &leaving, turn, share), true)
            })?,
        }
        self.launch(latest, after)
    }

    /// Links two walls, and sets the vertex between them going. It gives up at a wall that hardly moves.
    #[inline]
    pub(super) fn launch(&mut self, before: WallId, after: WallId) -> Option<()> {
        self.link(before, after);
        let velocity = mitre(&self.walls[before].line, &self.walls[after].line).rounded();
        self.walls[after].velocity = velocity;
        let slowest = LINGERING_WEIGHT_SHARE * self.source.tolerances.top_weight;
        let is_moving = self.walls[after].line.weight * self.source.units.speed >= slowest;
        (is_moving & velocity.is_finite()).then_some(())
    }

    #[inline]
    fn with_fillers(&self, wall: usize) -> impl Iterator<Item = WallId> + use<> {
        self.fillers(wall).chain([WallId::from_index(wall)])
    }

    /// Between equal weights, only the reflex vertices of the outline can split a wall, and no wall
    /// grows but by them. Between others an event can make more, which this misses.
    fn forecast_splits(&mut self, boxes: Vec<RoughBox>, arriving: &[u32]) -> Option<()> {
        let mut pairs = Vec::new();
        let mut note = |first: usize, second: usize| {
            if arriving[second] != first as u32 && arriving[first] != second as u32 {
                pairs.push([first as u32, second as u32]);
            }
            Some(())
        };
        (1..boxes.len()).try_for_each(|second| note(second - 1, second))?;
        for_meeting_boxes(boxes.into_iter(), note)?;

        let mut forecasts = Vec::new();
        let size = |wall: u32| 1 + self.fillers(wall as usize).len();
        let tries = pairs
            .iter()
            .map(|&[first, second]| 2 * size(first) * size(second));
        self.tries_left = self.tries_left.checked_sub(tries.sum())?;
        let mut velocities = Vec::new();
        for (corner, targets) in pairs.into_iter().flat_map(|[a, b]| [(a, b), (b, a)]) {
            let wall = &self.walls[WallId::from_index(corner as usize)];
            if self.walls[wall.previous].along().perp_dot(wall.along()) >= 0.0
                && self.fillers(corner as usize).len() == 0
            {
                continue;
            }
            velocities.clear();
            let tails = self.with_fillers(corner as usize);
            tails.for_each(|tail| velocities.push((tail, self.walls[tail].velocity)));
            self.with_fillers(targets as usize).for_each(|target| {
                self.for_landings(wall.origin, &velocities, target, |wall, time| {
                    forecasts.push(Forecast::new(time, wall, target));
                });
            });
        }
        self.forecasts.extend(forecasts);
        Some(())
    }

    /// How fast the wall grows at its tail and at its head. An end that moves towards the other counts
    /// as still, since an event may stop it.
    #[inline]
    fn spread(&self, wall: &Wall) -> [f64; 2] {
        let head = &self.walls[wall.next];
        [-wall.velocity, head.velocity].map(|velocity| velocity.dot(wall.along()).max(0.0))
    }

    #[inline]
    fn swept_box(&self, wall: WallId) -> RoughBox {
        let wall = &self.walls[wall];
        let (tail, head) = (wall.origin, self.walls[wall.next].origin);
        let [back, on] = self
            .spread(wall)
            .map(|speed| wall.along() * speed * self.end);
        let depth = wall.along().perp() * wall.line.weight * self.end;
        let corners = [tail, head, tail + depth - back, head + depth + on];
        RoughBox::around(corners, self.allowance)
    }

    /// Tells when each vertex from `origin` reaches the line of `target`, if that is in time and on the wall.
    #[inline]
    fn for_landings(
        &self,
        origin: DVec2,
        velocities: &[(WallId, DVec2)],
        target: WallId,
        mut found: impl FnMut(WallId, f64),
    ) {
        let target = &self.walls[target];
        let height = target.clearance(origin, 0.0);
        if height <= self.tolerance {
            return;
        }
        let along = target.along();
        let [past_tail, past_head] =
            [target, &self.walls[target.next]].map(|end| (origin - end.origin).dot(along));
        let [back, on] = self.spread(target);
        for &(wall, velocity) in velocities {
            let closing = target.line.weight - along.perp_dot(velocity);
            let sliding = along.dot(velocity);
            // The time is height ÷ closing, but few vertices are worth that division.
            let is_in_time = height <= closing * (self.end + self.blur);
            let is_past_tail =
                (past_tail + self.allowance) * closing + (sliding + back) * height >= 0.0;
            let is_before_head =
                (past_head - self.allowance) * closing + (sliding - on) * height <= 0.0;
            if is_in_time & is_past_tail & is_before_head {
                found(wall, height / closing);
            }
        }
    }
}

impl Wall {
    fn new(line: Line<f64>, origin: DVec2, stop: u32, edge: u32) -> Self {
        Self {
            line,
            level: line.along.rounded().perp_dot(origin),
            origin,
            velocity: DVec2::ZERO,
            born: 0.0,
            stop,
            edge,
            previous: WallId::NONE,
            next: WallId::NONE,
            next_piece: WallId::NONE,
            is_facet: false,
            is_stopped: false,
        }
    }
}
