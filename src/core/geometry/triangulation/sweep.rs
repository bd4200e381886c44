//! A triangulation by one pass from left to right.
//!
//! The line meets the region in *strips*. Behind each strip lies a chain of corners that are not yet
//! covered, and every new corner clips as many ears off its chain as it can (Hertel and Mehlhorn,
//! 1983). All tests are exact, so on a plane graph nothing can fail.

use glam::DVec2;

use super::loops::arriving_walls;
use super::mesh::{Beyond, Mesh, MeshSide, VertexId};
use crate::geometry::ids::{Id, IdVec, id_type};
use crate::geometry::predicates::{orient, precedes};

id_type! {
    /// A [`Link`]. The first are the walls, in order.
    LinkId
}

id_type! {
    /// A [`Strip`].
    StripId
}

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

/// A corner of what is still uncovered, and the edge that leaves it.
#[derive(Clone, Copy)]
struct Link {
    point: u32,
    previous: LinkId,
    next: LinkId,
    /// `VOID` on a diagonal with no triangle on either side yet.
    beyond: Beyond,
    /// The link on the other side of such a diagonal.
    partner: LinkId,
}

#[derive(Clone, Copy)]
struct Strip {
    /// `None` below everything.
    floor: Option<[DVec2; 2]>,
    ceiling: LinkId,
    /// The link visited last.
    latest: LinkId,
}

struct Sweep<'a> {
    points: &'a [DVec2],
    mesh: Mesh,
    links: IdVec<LinkId, Link>,
    strips: IdVec<StripId, Strip>,
    /// The open strips, bottom to top.
    open: Vec<StripId>,
    strip_of_wall: IdVec<LinkId, StripId>,
    /// The first link of the chain round the outside.
    hull: LinkId,
}

/// Covers what lies to the left of `walls` within their convex hull.
///
/// If the outside is on their left, also returns the hull clockwise: each point, and what lies within.
pub fn triangulate(points: &[DVec2], walls: &[[u32; 2]]) -> Option<(Mesh, Vec<(u32, Beyond)>)> {
    let as_link = |wall: u32| LinkId::from_index(wall as usize);
    let arriving: IdVec<LinkId, LinkId> = arriving_walls(points, walls)?
        .into_iter()
        .map(as_link)
        .collect();
    let link = |wall: LinkId| Link {
        point: walls[wall.index()][0],
        previous: arriving[wall],
        next: LinkId::NONE,
        beyond: Beyond::wall(wall.index()),
        partner: LinkId::NONE,
    };
    let mut links = IdVec::with_capacity(walls.len() * 3 / 2);
    links.extend(arriving.ids().map(link));
    for wall in arriving.ids() {
        links[arriving[wall]].next = wall;
    }

    let corner = |wall: LinkId| {
        let [before, _] = walls[arriving[wall].index()];
        let [here, after] = walls[wall.index()];
        [before, here, after].map(|point| points[point as usize])
    };
    let entry = |wall| {
        let corner = corner(wall);
        (corner[1].to_array().map(sort_key), kind(corner), wall)
    };
    let mut order: Vec<([i64; 2], Kind, LinkId)> = arriving.ids().map(entry).collect();
    order.sort_unstable_by_key(|entry| entry.0[0]);
    for upright in order.chunk_by_mut(|a, b| a.0[0] == b.0[0]) {
        upright.sort_unstable();
    }

    let mut sweep = Sweep {
        points,
        mesh: Mesh::with_capacity(walls.len() + 8),
        links,
        strips: IdVec::with_capacity(walls.len() / 2 + 1),
        open: Vec::with_capacity(16),
        strip_of_wall: vec![StripId::NONE; walls.len()].into(),
        hull: LinkId::NONE,
    };
    for (_, kind, wall) in order {
        let [_, here, after] = corner(wall);
        sweep.visit(kind, arriving[wall], wall, [here, after])?;
    }
    let chain = std::iter::successors(sweep.links.get(sweep.hull), |link| {
        sweep.links.get(link.next)
    });
    let hull = chain
        .filter(|link| link.next != LinkId::NONE)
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
    fn visit(
        &mut self,
        kind: Kind,
        arriving: LinkId,
        leaving: LinkId,
        ray: [DVec2; 2],
    ) -> Option<()> {
        let above = self.strip_of_wall[arriving];
        let below = self.strip_of_wall[leaving];
        match kind {
            Kind::Floor => {
                self.clip_behind(leaving);
                self.strips.get_mut(above)?.floor = Some(ray);
                self.strips[above].latest = leaving;
                self.strip_of_wall[leaving] = above;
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
                    self.set_ceiling(below, self.strips.get(above)?.ceiling, leaving)?;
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
            self.strips[strip].floor.is_none_or(|[a, b]| {
                let side = if b == ray[0] {
                    0.0
                } else {
                    orient(a, b, ray[0])
                };
                side > 0.0 || (a == ray[0] && orient(a, b, ray[1]) > 0.0)
            })
        })
    }

    fn open_strip(&mut self, place: usize, floor: [DVec2; 2], leaving: LinkId, ceiling: LinkId) {
        let strip = self.strips.add(Strip {
            floor: Some(floor),
            ceiling,
            latest: leaving,
        });
        self.open.insert(place, strip);
        self.strip_of_wall[leaving] = strip;
        self.set_ceiling(strip, ceiling, leaving);
    }

    fn set_ceiling(&mut self, strip: StripId, ceiling: LinkId, latest: LinkId) -> Option<()> {
        let state = self.strips.get_mut(strip)?;
        state.ceiling = ceiling;
        state.latest = latest;
        if let Some(owner) = self.strip_of_wall.get_mut(ceiling) {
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
    fn part(&mut self, arriving: LinkId, leaving: LinkId, ray: [DVec2; 2]) -> Option<()> {
        let lower_end = self.duplicate(leaving);
        if self.strips.is_empty() {
            let outside = self.strips.add(Strip {
                floor: None,
                ceiling: LinkId::NONE,
                latest: LinkId::NONE,
            });
            self.open.push(outside);
            self.hull = leaving;
        }
        let place = self.strips_below(ray);
        let strip = *self.open.get(place.checked_sub(1)?)?;
        let Strip {
            ceiling, latest, ..
        } = self.strips[strip];
        if latest != LinkId::NONE {
            let upper_end = self.duplicate(latest);
            if self.hull == latest {
                self.hull = upper_end;
            }
            for (from, to, partner) in [
                (upper_end, leaving, lower_end),
                (lower_end, latest, upper_end),
            ] {
                let link = &mut self.links[from];
                link.next = to;
                link.partner = partner;
                self.links[to].previous = from;
            }
            self.clip_behind(leaving);
            self.clip_ahead(lower_end);
        }
        self.open_strip(place, ray, leaving, ceiling);
        self.set_ceiling(strip, arriving, lower_end)
    }

    /// A new link at the same point, which takes over the edge that arrives there.
    fn duplicate(&mut self, link: LinkId) -> LinkId {
        let previous = std::mem::replace(&mut self.links[link].previous, LinkId::NONE);
        let point = self.links[link].point;
        let copy = self.links.add(Link {
            point,
            previous,
            next: LinkId::NONE,
            beyond: Beyond::VOID,
            partner: LinkId::NONE,
        });
        if let Some(previous) = self.links.get_mut(previous) {
            previous.next = copy;
        }
        copy
    }

    fn position(&self, link: LinkId) -> Option<DVec2> {
        Some(self.points[self.links.get(link)?.point as usize])
    }

    /// Clips ears off the chain that arrives at `link`, for as long as they are convex.
    fn clip_behind(&mut self, link: LinkId) {
        while let Some(here) = self.position(link)
            && let ear = self.links[link].previous
            && let Some(middle) = self.position(ear)
            && let Some(far) = self.position(self.links[ear].previous)
            && precedes(far, here)
            && orient(far, middle, here) > 0.0
            && self.clip(ear)
        {}
    }

    /// The same for the chain that leaves `link`.
    fn clip_ahead(&mut self, link: LinkId) {
        while let Some(here) = self.position(link)
            && let ear = self.links[link].next
            && let Some(middle) = self.position(ear)
            && let Some(far) = self.position(self.links[ear].next)
            && precedes(far, here)
            && orient(here, middle, far) > 0.0
            && self.clip(ear)
        {}
    }

    /// Covers the corner at `ear` with a triangle. False if that was the last of its loop.
    fn clip(&mut self, ear: LinkId) -> bool {
        let Link { previous, next, .. } = self.links[ear];
        let side = self
            .mesh
            .add([previous, ear, next].map(|link| VertexId::of_point(self.links[link].point)));
        self.cover(previous, side);
        self.cover(ear, side.next());
        if self.links[next].next == previous {
            self.cover(next, side.previous());
            return false;
        }
        let link = &mut self.links[previous];
        link.next = next;
        link.beyond = Beyond::spoke(side.previous());
        self.links[next].previous = previous;
        true
    }

    fn cover(&mut self, link: LinkId, side: MeshSide) {
        match self.links[link] {
            Link {
                beyond: Beyond::VOID,
                partner,
                ..
            } => self.links[partner].beyond = Beyond::spoke(side),
            Link { beyond, .. } => self.mesh.attach(side, beyond),
        }
    }
}
