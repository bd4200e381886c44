//! Setting stopped corners in motion: as a mitre, or as several vertices with added walls between.

use super::fans::WIDE_FAN;
use super::joints::{Filler, facet, mitre};
use super::trace::Span;
use super::{Line, Mover, Path, PathId, Real, StopId, Stuck, Vector, Wavefront};
use crate::geometry::ids::Id;
use crate::geometry::triangulation::{Beyond, MeshSide, TriangleId, VertexId};
use crate::skeleton::{ArcId, Face, FaceId, FaceKind};

impl<R: Real> Wavefront<'_, R> {
    /// Gives each wedge of triangles round a stopped vertex a moving vertex of its own.
    pub(super) fn restart_corners(&mut self) -> Result<(), Stuck> {
        let mut fan = std::mem::take(&mut self.scratch);
        for index in 0..self.changed.len() {
            let triangle = self.changed[index];
            if self.mesh.triangle(triangle).removed {
                continue;
            }
            for corner in triangle.sides() {
                if self.mover(self.mesh.corner(corner)).is_stopped() {
                    let restarted =
                        self.mesh.fan(corner, &mut fan) && self.restart(&mut fan).is_some();
                    if !restarted {
                        return Err(self.stuck("a corner has no width", triangle));
                    }
                    if self.trace.faces.len() > self.most_faces {
                        return Err(self.stuck("edges are added without end", triangle));
                    }
                    self.mesh_changed();
                    if fan.len() > WIDE_FAN && self.now > R::ZERO {
                        self.wide_fans.push(corner);
                    }
                }
            }
        }
        self.scratch = fan;
        Ok(())
    }

    fn restart(&mut self, fan: &mut Vec<MeshSide>) -> Option<()> {
        let mut after = self.mesh.beyond(*fan.first()?).face()?;
        let before = self.mesh.beyond(fan.last()?.previous()).face()?;
        let stopped = self.mesh.corner(fan[0]);
        let site = *self.mover(stopped);
        let (arriving, leaving) = (self.lines[before], self.lines[after]);
        let owner = if arriving.weight < leaving.weight {
            after
        } else {
            before
        };
        let face = match self.survivor(site.stop, before, after) {
            Some(face) => face,
            None if self.is_inside_out(&arriving, &leaving, fan) => return None,
            None => match self.filler(site.stop, [before, after], fan) {
                Some(Filler::One(kind, line)) => self.add_face(kind, line, owner, site.stop),
                Some(Filler::Arc(turn, parts)) => {
                    let add_facet = |front: &mut Self, part: usize| {
                        let line = facet(&arriving, &leaving, turn, part as f64 / parts as f64);
                        front.add_face(FaceKind::Facet, line, owner, site.stop)
                    };
                    // Facets are split off from the end, and the rest of the corner stays stopped.
                    for part in (2..parts).rev() {
                        let face = add_facet(self, part);
                        let ends = [stopped, self.launch(&site, face, after)?];
                        let wall = self.open_fan(fan, ends, face);
                        self.mesh.fan(wall, fan).then_some(())?;
                        after = face;
                    }
                    add_facet(self, 1)
                }
                None => {
                    let vertex = self.launch(&site, before, after)?;
                    fan.iter()
                        .for_each(|&corner| self.mesh.set_corner(corner, vertex));
                    return Some(());
                }
            },
        };
        let ends = [
            self.launch(&site, before, face)?,
            self.launch(&site, face, after)?,
        ];
        self.open_fan(fan, ends, face);
        Some(())
    }

    /// Which of the fan's spokes, its two walls included, points most nearly along `direction`,
    /// and the cosine between them.
    pub(super) fn spoke_facing(&self, direction: Vector<R>, fan: &[MeshSide]) -> (usize, f64) {
        let cosine = |spoke: usize| {
            let run = self.heading(self.mesh.corner(fan[0]), self.spoke_end(fan, spoke));
            run.rounded().normalize_or_zero().dot(direction.rounded())
        };
        let spokes = (0..=fan.len()).map(|spoke| (spoke, cosine(spoke)));
        spokes.fold((0, f64::NEG_INFINITY), |best, other| {
            if other.1 > best.1 { other } else { best }
        })
    }

    fn spoke_end(&self, fan: &[MeshSide], spoke: usize) -> VertexId {
        let end = fan
            .get(spoke)
            .map_or_else(|| fan[spoke - 1].previous(), |corner| corner.next());
        self.mesh.corner(end)
    }

    /// Widens the spoke that a new wall faces into a triangle that stands on it. Returns the wall.
    ///
    /// ```text
    ///          end                       end
    ///   later   |  earlier       later   / \   earlier
    ///           |           =>          /   \
    ///   ----- corner -----      ---- first - second ----
    /// ```
    fn open_fan(
        &mut self,
        fan: &[MeshSide],
        [first, second]: [VertexId; 2],
        face: FaceId,
    ) -> MeshSide {
        let (spoke, _) = self.spoke_facing(self.lines[face].normal(), fan);
        let (earlier, later) = fan.split_at(spoke);
        let outermost = [fan[0], fan[fan.len() - 1].previous()].map(|wall| self.mesh.beyond(wall));
        let towards_end = earlier
            .last()
            .map_or(outermost[0], |corner| Beyond::spoke(corner.previous()));
        let from_end = later
            .first()
            .map_or(outermost[1], |&corner| Beyond::spoke(corner));
        let wall = self.mesh.add([first, second, self.spoke_end(fan, spoke)]);
        self.mesh.attach(wall, Beyond::sweeping(face));
        self.mesh.attach(wall.next(), towards_end);
        self.mesh.attach(wall.previous(), from_end);
        earlier
            .iter()
            .for_each(|&corner| self.mesh.set_corner(corner, second));
        later
            .iter()
            .for_each(|&corner| self.mesh.set_corner(corner, first));
        self.mark_changed(wall.triangle());
        wall
    }

    fn add_face(&mut self, kind: FaceKind, line: Line<R>, owner: FaceId, stop: StopId) -> FaceId {
        let position = self.trace.stops[stop].position;
        let edge = self.trace.faces[owner].edge;
        self.trace.faces.push(Face {
            edge,
            kind,
            start: position,
            end: position,
            normal: line.normal().rounded(),
            weight: line.weight.rounded() * self.job.units.speed,
        });
        self.trace.bases.push([stop; 2]);
        self.lines.add(line)
    }

    /// A new vertex at `site` between two faces, unless their walls lie on each other.
    fn launch(&mut self, site: &Mover<R>, left: FaceId, right: FaceId) -> Option<VertexId> {
        let velocity = mitre(&self.lines[left], &self.lines[right]);
        let speed = velocity.rounded().abs().element_sum();
        if !speed.is_finite() {
            return None;
        }
        let path = self.trace.paths.add(Path {
            from: site.stop,
            to: StopId::NONE,
            born: self.world_time(),
            died: f64::INFINITY,
            velocity: velocity.rounded() * self.job.units.speed,
            left,
            right,
            arc: ArcId::NONE,
        });
        let mover = Mover {
            origin: site.origin,
            velocity,
            born: self.now,
            speed,
            path,
            stop: StopId::NONE,
            faces: [left, right],
        };
        let Some(spare) = self.spare_movers.pop() else {
            return Some(self.movers.add(mover));
        };
        self.movers[spare] = mover;
        Some(spare)
    }

    /// Records the triangle's walls that have a new vertex at either end.
    pub(super) fn open_spans(&mut self, triangle: TriangleId, first_new_path: PathId) {
        for side in triangle.sides() {
            if self.mesh.beyond(side).face().is_some() {
                let [tail, head] =
                    [side, side.next()].map(|end| self.mover(self.mesh.corner(end)).path);
                if tail.max(head) >= first_new_path {
                    let since = self.world_time();
                    self.trace.spans.push(Span {
                        tail,
                        head,
                        since,
                        until: f64::INFINITY,
                    });
                }
            }
        }
    }
}
