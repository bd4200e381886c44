//! Setting stopped corners in motion: as a mitre, or as two vertices with a cap, step or bevel between.

use super::joints::mitre;
use super::mesh::{Beyond, MeshSide};
use super::trace::Span;
use super::{Line, Mover, NONE, Path, Real, Stuck, Vector, Wavefront};
use crate::skeleton::{Face, FaceKind};

impl<R: Real> Wavefront<'_, R> {
    /// Gives each wedge of triangles round a stopped vertex a moving vertex of its own.
    pub(super) fn restart_corners(&mut self) -> Result<(), Stuck> {
        let mut fan = std::mem::take(&mut self.scratch);
        for index in 0..self.changed.len() {
            let triangle = self.changed[index];
            if self.mesh.triangle(triangle).removed {
                continue;
            }
            for corner in [0, 1, 2].map(|index| MeshSide::new(triangle, index)) {
                if self.mover(self.mesh.corner(corner)).is_stopped() {
                    let restarted = self.mesh.fan(corner, &mut fan) && self.restart(&fan).is_some();
                    if !restarted {
                        return Err(self.stuck("a corner has no width", triangle));
                    }
                }
            }
        }
        self.scratch = fan;
        Ok(())
    }

    fn restart(&mut self, fan: &[MeshSide]) -> Option<()> {
        let after = self.mesh.beyond(*fan.first()?).face()?;
        let before = self.mesh.beyond(fan.last()?.previous()).face()?;
        let site = *self.mover(self.mesh.corner(fan[0]));
        let (arriving, leaving) = (self.lines[before as usize], self.lines[after as usize]);
        let face = if let Some(face) = self.survivor(site.stop, before, after) {
            face
        } else if let Some((kind, line)) = self.filler(&arriving, &leaving, fan) {
            let owner = if arriving.weight < leaving.weight {
                after
            } else {
                before
            };
            self.add_face(kind, line, owner, site.stop)
        } else {
            let vertex = self.launch(&site, before, after)?;
            fan.iter()
                .for_each(|&corner| self.mesh.set_corner(corner, vertex));
            return Some(());
        };
        let (spoke, _) = self.spoke_facing(self.lines[face as usize].normal(), fan);
        let ends = [
            self.launch(&site, before, face)?,
            self.launch(&site, face, after)?,
        ];
        self.open_fan(fan, spoke, ends, face);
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

    fn spoke_end(&self, fan: &[MeshSide], spoke: usize) -> u32 {
        let end = fan
            .get(spoke)
            .map_or_else(|| fan[spoke - 1].previous(), |corner| corner.next());
        self.mesh.corner(end)
    }

    /// Widens one spoke of a fan into a triangle that stands on the new wall.
    ///
    /// ```text
    ///          end                       end
    ///   later   |  earlier       later   / \   earlier
    ///           |           =>          /   \
    ///   ----- corner -----      ---- first - second ----
    /// ```
    fn open_fan(&mut self, fan: &[MeshSide], spoke: usize, [first, second]: [u32; 2], face: u32) {
        let (earlier, later) = fan.split_at(spoke);
        let outermost = [fan[0], fan[fan.len() - 1].previous()].map(|wall| self.mesh.beyond(wall));
        let towards_end = earlier
            .last()
            .map_or(outermost[0], |corner| Beyond::spoke(corner.previous()));
        let from_end = later
            .first()
            .map_or(outermost[1], |&corner| Beyond::spoke(corner));
        let wall = self.mesh.add([first, second, self.spoke_end(fan, spoke)]);
        self.mesh.attach(wall, Beyond::wall(face));
        self.mesh.attach(wall.next(), towards_end);
        self.mesh.attach(wall.previous(), from_end);
        earlier
            .iter()
            .for_each(|&corner| self.mesh.set_corner(corner, second));
        later
            .iter()
            .for_each(|&corner| self.mesh.set_corner(corner, first));
        self.mesh.triangle_mut(wall.triangle()).changed = true;
        self.changed.push(wall.triangle());
    }

    fn add_face(&mut self, kind: FaceKind, line: Line<R>, owner: u32, stop: u32) -> u32 {
        let position = self.trace.stops[stop as usize].position;
        self.trace.faces.push(Face {
            edge: self.trace.faces[owner as usize].edge,
            kind,
            start: position,
            end: position,
            normal: line.normal().rounded(),
            weight: line.weight.rounded() * self.job.frame.speed,
        });
        self.trace.bases.push([stop; 2]);
        self.lines.push(line);
        self.lines.len() as u32 - 1
    }

    /// A new vertex at `site` between two faces, unless their walls lie on each other.
    fn launch(&mut self, site: &Mover<R>, left: u32, right: u32) -> Option<u32> {
        let velocity = mitre(&self.lines[left as usize], &self.lines[right as usize]);
        let speed = velocity.rounded().abs().element_sum();
        if !speed.is_finite() {
            return None;
        }
        let path = self.trace.paths.len() as u32;
        self.trace.paths.push(Path {
            from: site.stop,
            to: NONE,
            born: self.world_time(),
            died: f64::INFINITY,
            velocity: velocity.rounded() * self.job.frame.speed,
            left,
            right,
            arc: NONE,
        });
        let mover = Mover {
            origin: site.origin,
            velocity,
            born: self.now,
            speed,
            path,
            stop: NONE,
            faces: [left, right],
        };
        let vertex = self.spare_movers.pop().unwrap_or(self.movers.len() as u32);
        match self.movers.get_mut(vertex as usize) {
            Some(spare) => *spare = mover,
            None => self.movers.push(mover),
        }
        Some(vertex)
    }

    /// Records the triangle's walls that have a new vertex at either end.
    pub(super) fn open_spans(&mut self, triangle: u32, first_new_path: u32) {
        for side in [0, 1, 2].map(|index| MeshSide::new(triangle, index)) {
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
