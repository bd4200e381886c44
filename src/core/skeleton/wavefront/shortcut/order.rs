//! Putting the last loops and their vertices in the order that the full sweep gives them.
//!
//! That takes the loops in the order of their oldest spans. It follows each from that span, and starts
//! it at the first vertex that has left the oldest stop. Spans that open together do so in the order
//! of the first mesh, so where that could matter the mesh is made after all.

use std::cmp::Reverse;
use std::iter::successors;

use super::super::inspect::{CLEARLY_OPEN, is_thicker};
use super::super::{Vector, Wavefront};
use super::{Loops, WallId};
use crate::geometry::ids::{Id, IdVec};
use crate::geometry::predicates::is_anticlockwise;
use crate::geometry::triangulation::{Mesh, MeshSide, Triangle, TriangleId, mesh_left_of};
use crate::skeleton::Side;

/// A wall of a loop, and the stop that its tail has left.
#[derive(Clone, Copy)]
pub struct Member {
    pub wall: WallId,
    stop: u32,
}

/// When the full sweep would open a wall's span. It restarts the corners triangle by triangle, gives
/// each filler a new triangle, and then opens the spans from the last triangle to the first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Opening {
    /// By the first triangle at its corner.
    Filler(Reverse<MeshSide>, WallId),
    /// By its triangle, and its place there.
    Edge(Reverse<TriangleId>, MeshSide),
    /// By the later of the stops that its ends have left.
    Event(u32),
}

/// For each wall of a loop, the later of the stops that its ends have left.
fn span_stops(members: &[Member]) -> impl Iterator<Item = u32> {
    let heads = members[1..].iter().chain(&members[..1]);
    (members.iter().zip(heads)).map(|(tail, head)| tail.stop.max(head.stop))
}

impl Loops<'_> {
    /// The loops, each with the material on its left. `None` if their order hangs on a tie.
    pub(super) fn ordered_loops(&self) -> Option<Vec<Vec<Member>>> {
        let mut loops = self.loops();
        let mut has_choice = match &loops[..] {
            [] | [_] => false,
            // A hole follows its outline in any case.
            [first, second] => self.is_anticlockwise(first) == self.is_anticlockwise(second),
            _ => true,
        };
        for members in &loops {
            let stops = || members.iter().map(|member| member.stop);
            let oldest = stops().min()?;
            if self.event_time(oldest).is_none() {
                has_choice |= stops().filter(|&stop| stop == oldest).count() > 1;
            } else if stops().any(|stop| stop != oldest && self.are_tied(oldest, stop)) {
                return None;
            }
        }
        if has_choice {
            loops = self.by_oldest_span(loops)?;
        }
        for members in &mut loops {
            if self.side == Side::Outward {
                // The oldest span is then followed backwards, from its head.
                members.reverse();
                members.rotate_right(2);
            }
            let oldest = members.iter().map(|member| member.stop).min()?;
            let start = members.iter().position(|member| member.stop == oldest)?;
            members.rotate_left(start);
        }
        Some(loops)
    }

    /// The same loops as they come, which takes no mesh.
    pub(super) fn loops_in_any_order(&self) -> Vec<Vec<Member>> {
        let mut loops = self.loops();
        if self.side == Side::Outward {
            loops.iter_mut().for_each(|members| members.reverse());
        }
        loops
    }

    fn loops(&self) -> Vec<Vec<Member>> {
        // Following the walls themselves would wait for memory at every step.
        let mut links: IdVec<WallId, _> =
            (self.walls.iter().map(|at| (at.stop, at.next))).collect();
        let mut members = Vec::with_capacity(links.len());
        let mut loops = Vec::new();
        for mut wall in links.ids() {
            while let (stop, next) = links[wall]
                && next != WallId::NONE
            {
                members.push(Member { wall, stop });
                links[wall].1 = WallId::NONE;
                wall = next;
            }
            if !members.is_empty() {
                loops.push(members.clone());
                members.clear();
            }
        }
        loops
    }

    fn is_anticlockwise(&self, members: &[Member]) -> bool {
        is_anticlockwise(members.len(), |at| {
            self.walls[members[at].wall].tail_at(self.end)
        })
    }

    /// `None` for a point of the outline.
    fn event_time(&self, stop: u32) -> Option<f64> {
        let event = (stop as usize).checked_sub(self.points.len());
        event.map(|event| self.event_times[event])
    }

    /// Whether two events are so close that the full sweep might take the later one first.
    fn are_tied(&self, earlier: u32, later: u32) -> bool {
        let times = self.event_time(earlier).zip(self.event_time(later));
        times.is_some_and(|(earlier, later)| later - earlier <= self.blur)
    }

    /// Sorts the loops by their oldest spans, and starts each at that span's tail.
    fn by_oldest_span(&self, loops: Vec<Vec<Member>>) -> Option<Vec<Vec<Member>>> {
        // Ties are sought first, so that no mesh is made in vain.
        let mut births =
            Vec::from_iter(loops.iter().filter_map(|members| span_stops(members).min()));
        births.sort_unstable();
        if (births.array_windows()).any(|&[earlier, later]| self.are_tied(earlier, later)) {
            return None;
        }
        let openings = self.first_openings()?;
        let mut sorted = Vec::with_capacity(loops.len());
        for mut members in loops {
            let opening = |(stop, member): (u32, &Member)| match self.event_time(stop) {
                Some(_) => Opening::Event(stop),
                None => openings[member.wall],
            };
            let spans = span_stops(&members).zip(&members).map(opening);
            let (oldest, index) = spans.zip(0..).min()?;
            members.rotate_left(index);
            sorted.push((oldest, members));
        }
        sorted.sort_unstable_by_key(|&(oldest, _)| oldest);
        Some(sorted.into_iter().map(|(_, members)| members).collect())
    }

    /// The opening of each wall that there was at the start.
    fn first_openings(&self) -> Option<IdVec<WallId, Opening>> {
        let mesh = self.first_mesh()?;
        let mut openings = IdVec::from(vec![Opening::Event(0); self.walls.len()]);
        for triangle in mesh.triangles.ids() {
            for side in triangle.sides() {
                let Some(wall) = mesh.beyond(side).wall_number() else {
                    continue;
                };
                openings[WallId::from_index(wall)] = Opening::Edge(Reverse(triangle), side);
                if self.fillers(wall).len() > 0 {
                    let first = successors(Some(side), |&at| mesh.anticlockwise(at)).min()?;
                    for filler in self.fillers(wall) {
                        openings[filler] = Opening::Filler(Reverse(first), filler);
                    }
                }
            }
        }
        Some(openings)
    }

    fn first_mesh(&self) -> Option<Mesh> {
        let mesh = mesh_left_of(&self.points, &self.ends)?;
        let may_be_flat = |&Triangle { corners, .. }: &Triangle| {
            if corners.iter().any(|corner| corner.is_direction()) {
                return false;
            }
            let [a, b, c] = corners.map(|at| Vector::<f64>::of(self.points[at.point() as usize]));
            !is_thicker(b - a, c - a, CLEARLY_OPEN * self.tolerance)
        };
        if !mesh.triangles.iter().any(may_be_flat) {
            return Some(mesh);
        }
        let [first_pass, ..] = self.source.tolerances.passes();
        Wavefront::<f64>::first_mesh(self.source.job(self.side, first_pass, &|| true))
    }
}
