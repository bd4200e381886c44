//! The first mesh: a triangulation of the region to be swept, by one pass from left to right.
//!
//! The line meets the region in *strips*. Behind each strip lies a chain of corners that are not yet
//! covered, and every new corner clips as many ears off its chain as it can (Hertel and Mehlhorn,
//! 1983). All tests are exact, so on a plane graph nothing can fail.

use glam::DVec2;

use super::NONE;
use super::loops::arriving_walls;
use super::mesh::{Beyond, DIRECTIONS, Mesh, MeshSide};
use crate::geometry::predicates::{by_x_then_y, orient, precedes};

/// Listed in the order in which corners at one point are visited.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// Both walls come from the left, and close a strip.
    End,
    /// Both come from the left, and two strips join.
    Join,
    /// On the floor of a strip.
    Floor,
    /// On its ceiling.
    Ceiling,
    /// Both walls go right, and part a strip.
    Part,
    /// Both go right, and open a strip.
    Start,
}

/// A corner of what is still uncovered, and the edge that leaves it. At first, link `i` is wall `i`.
#[derive(Clone, Copy)]
struct Link {
    point: u32,
    previous: u32,
    next: u32,
    /// `VOID` on a diagonal with no triangle on either side yet.
    beyond: Beyond,
    /// The link on the other side of such a diagonal.
    partner: u32,
}

#[derive(Clone, Copy)]
struct Strip {
    /// `None` below everything.
    floor: Option<[DVec2; 2]>,
    ceiling: u32,
    /// The link visited last.
    latest: u32,
}

struct Sweep<'a> {
    points: &'a [DVec2],
    mesh: Mesh,
    links: Vec<Link>,
    strips: Vec<Strip>,
    /// The open strips, bottom to top.
    open: Vec<u32>,
    strip_of_wall: Vec<u32>,
    /// The first link of the chain round the outside.
    hull: u32,
}

/// Covers what lies to the left of `walls` within their convex hull. Wall `i` becomes face `i`.
///
/// If the outside is on their left, also returns the hull clockwise: each point, and what lies within.
pub fn triangulate(points: &[DVec2], walls: &[[u32; 2]]) -> Option<(Mesh, Vec<(u32, Beyond)>)> {
    let arriving = arriving_walls(points, walls)?;
    let link = |(wall, &previous): (u32, &u32)| {
        let beyond = Beyond::wall(wall);
        Link {
            point: walls[wall as usize][0],
            previous,
            next: NONE,
            beyond,
            partner: NONE,
        }
    };
    let mut links = Vec::with_capacity(walls.len() * 3 / 2);
    links.extend((0..).zip(&arriving).map(link));
    (0..)
        .zip(&arriving)
        .for_each(|(wall, &previous)| links[previous as usize].next = wall);

    let corner = |wall: u32| {
        let [before, [here, after]] =
            [arriving[wall as usize], wall].map(|wall| walls[wall as usize]);
        [before[0], here, after].map(|point| points[point as usize])
    };
    let mut order: Vec<(i64, u32, Kind)> = Vec::with_capacity(walls.len());
    order.extend(
        (0..walls.len() as u32).map(|wall| (sort_key(corner(wall)[1].x), wall, kind(corner(wall)))),
    );
    order.sort_unstable_by_key(|entry| entry.0);
    for upright in order
        .chunk_by_mut(|a, b| a.0 == b.0)
        .filter(|run| run.len() > 1)
    {
        upright.sort_unstable_by(|a, b| {
            by_x_then_y(corner(a.1)[1], corner(b.1)[1]).then((a.2, a.1).cmp(&(b.2, b.1)))
        });
    }

    let mut sweep = Sweep {
        points,
        mesh: Mesh {
            triangles: Vec::with_capacity(walls.len() + 8),
        },
        links,
        strips: Vec::with_capacity(walls.len() / 2 + 1),
        open: Vec::with_capacity(16),
        strip_of_wall: vec![NONE; walls.len()],
        hull: NONE,
    };
    for (_, wall, kind) in order {
        let [_, here, after] = corner(wall);
        sweep.visit(kind, arriving[wall as usize], wall, [here, after])?;
    }
    let chain = std::iter::successors(sweep.links.get(sweep.hull as usize), |link| {
        sweep.links.get(link.next as usize)
    });
    let hull = chain
        .filter(|link| link.next != NONE)
        .map(|link| (link.point, link.beyond))
        .collect();
    Some((sweep.mesh, hull))
}

/// An integer in the same order as `value`.
fn sort_key(value: f64) -> i64 {
    let bits = (value + 0.0).to_bits() as i64;
    bits ^ (bits >> 63 & i64::MAX)
}

fn kind([before, here, after]: [DVec2; 3]) -> Kind {
    match (precedes(before, here), precedes(after, here)) {
        (true, false) => Kind::Floor,
        (false, true) => Kind::Ceiling,
        (true, true) if orient(before, here, after) > 0.0 => Kind::End,
        (true, true) => Kind::Join,
        (false, false) if orient(before, here, after) > 0.0 => Kind::Start,
        (false, false) => Kind::Part,
    }
}

impl Sweep<'_> {
    /// Visits the corner between two walls. `ray` is the wall that leaves it.
    fn visit(&mut self, kind: Kind, arriving: u32, leaving: u32, ray: [DVec2; 2]) -> Option<()> {
        let (above, below) = (
            self.strip_of_wall[arriving as usize],
            self.strip_of_wall[leaving as usize],
        );
        match kind {
            Kind::Floor => {
                self.clip_behind(leaving);
                self.strips.get_mut(above as usize)?.floor = Some(ray);
                self.strips[above as usize].latest = leaving;
                self.strip_of_wall[leaving as usize] = above;
            }
            Kind::Ceiling => {
                self.clip_ahead(leaving);
                self.set_ceiling(below, arriving, leaving)?;
            }
            Kind::Start => self.open_strip(self.strips_below(ray), ray, leaving, arriving),
            Kind::Part => self.part(arriving, leaving, ray)?,
            Kind::End | Kind::Join => {
                self.clip_behind(leaving);
                if kind == Kind::Join {
                    self.clip_ahead(leaving);
                    self.set_ceiling(below, self.strips.get(above as usize)?.ceiling, leaving)?;
                }
                let first = self.strips_below([ray[0]; 2]);
                let place = self.open[first..]
                    .iter()
                    .position(|&strip| strip == above)?;
                self.open.remove(first + place);
            }
        }
        Some(())
    }

    /// How many open strips have their floor below the start of `ray`, or below the ray itself.
    fn strips_below(&self, ray: [DVec2; 2]) -> usize {
        self.open.partition_point(|&strip| {
            self.strips[strip as usize].floor.is_none_or(|[a, b]| {
                let side = if b == ray[0] {
                    0.0
                } else {
                    orient(a, b, ray[0])
                };
                side > 0.0 || (a == ray[0] && orient(a, b, ray[1]) > 0.0)
            })
        })
    }

    fn open_strip(&mut self, place: usize, floor: [DVec2; 2], leaving: u32, ceiling: u32) {
        let strip = self.strips.len() as u32;
        self.strips.push(Strip {
            floor: Some(floor),
            ceiling,
            latest: leaving,
        });
        self.open.insert(place, strip);
        self.strip_of_wall[leaving as usize] = strip;
        self.set_ceiling(strip, ceiling, leaving);
    }

    fn set_ceiling(&mut self, strip: u32, ceiling: u32, latest: u32) -> Option<()> {
        let state = self.strips.get_mut(strip as usize)?;
        (state.ceiling, state.latest) = (ceiling, latest);
        if let Some(owner) = self.strip_of_wall.get_mut(ceiling as usize) {
            *owner = strip;
        }
        Some(())
    }

    /// Cuts a strip's chain in two, along a diagonal from the corner to the latest link.
    ///
    /// ```text
    ///   upper_end --> leaving -->
    ///      latest <-- lower_end <--
    /// ```
    fn part(&mut self, arriving: u32, leaving: u32, ray: [DVec2; 2]) -> Option<()> {
        let lower_end = self.duplicate(leaving);
        if self.strips.is_empty() {
            self.strips.push(Strip {
                floor: None,
                ceiling: NONE,
                latest: NONE,
            });
            self.open.push(0);
            self.hull = leaving;
        }
        let place = self.strips_below(ray);
        let strip = *self.open.get(place.checked_sub(1)?)?;
        let Strip {
            ceiling, latest, ..
        } = self.strips[strip as usize];
        if latest != NONE {
            let upper_end = self.duplicate(latest);
            if self.hull == latest {
                self.hull = upper_end;
            }
            for (from, to, partner) in [
                (upper_end, leaving, lower_end),
                (lower_end, latest, upper_end),
            ] {
                let link = &mut self.links[from as usize];
                (link.next, link.partner) = (to, partner);
                self.links[to as usize].previous = from;
            }
            self.clip_behind(leaving);
            self.clip_ahead(lower_end);
        }
        self.open_strip(place, ray, leaving, ceiling);
        self.set_ceiling(strip, arriving, lower_end)
    }

    /// A new link at the same point, which takes over the edge that arrives there.
    fn duplicate(&mut self, link: u32) -> u32 {
        let copy = self.links.len() as u32;
        let previous = std::mem::replace(&mut self.links[link as usize].previous, NONE);
        let point = self.links[link as usize].point;
        self.links.push(Link {
            point,
            previous,
            next: NONE,
            beyond: Beyond::VOID,
            partner: NONE,
        });
        if let Some(previous) = self.links.get_mut(previous as usize) {
            previous.next = copy;
        }
        copy
    }

    fn position(&self, link: u32) -> Option<DVec2> {
        Some(self.points[self.links.get(link as usize)?.point as usize])
    }

    fn clip_behind(&mut self, link: u32) -> Option<()> {
        let here = self.position(link)?;
        loop {
            let ear = self.links[link as usize].previous;
            let (middle, far) = (
                self.position(ear)?,
                self.position(self.links[ear as usize].previous)?,
            );
            (precedes(far, here) && orient(far, middle, here) > 0.0).then(|| self.clip(ear))??;
        }
    }

    fn clip_ahead(&mut self, link: u32) -> Option<()> {
        let here = self.position(link)?;
        loop {
            let ear = self.links[link as usize].next;
            let (middle, far) = (
                self.position(ear)?,
                self.position(self.links[ear as usize].next)?,
            );
            (precedes(far, here) && orient(here, middle, far) > 0.0).then(|| self.clip(ear))??;
        }
    }

    /// Covers the corner at `ear` with a triangle. `None` if that was the last of its loop.
    fn clip(&mut self, ear: u32) -> Option<()> {
        let Link { previous, next, .. } = self.links[ear as usize];
        let side = self
            .mesh
            .add([previous, ear, next].map(|link| self.links[link as usize].point + DIRECTIONS));
        self.cover(previous, side);
        self.cover(ear, side.next());
        if self.links[next as usize].next == previous {
            self.cover(next, side.previous());
            return None;
        }
        let link = &mut self.links[previous as usize];
        (link.next, link.beyond) = (next, Beyond::spoke(side.previous()));
        self.links[next as usize].previous = previous;
        Some(())
    }

    fn cover(&mut self, link: u32, side: MeshSide) {
        match self.links[link as usize] {
            Link {
                beyond: Beyond::VOID,
                partner,
                ..
            } => self.links[partner as usize].beyond = Beyond::spoke(side),
            Link { beyond, .. } => self.mesh.attach(side, beyond),
        }
    }
}
