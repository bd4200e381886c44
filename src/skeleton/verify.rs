//! The certificate: a linear-time proof that the result is a sound wavefront.
//!
//! Each face is cut into trapezoids, one for each span. If every face is closed and its spans cover
//! its arcs exactly once, the trapezoids add up to the region between the outline and the last
//! front, counted with sign. If none is inside out, they therefore tile it, with no gap or overlap.

use glam::DVec2;

use super::{Face, Skeleton, SkeletonError};

pub(super) type Verdict = Result<(), SkeletonError>;

pub(super) fn require(
    holds: bool,
    reason: &'static str,
    position: DVec2,
    distance: f64,
) -> Verdict {
    if holds {
        Ok(())
    } else {
        Err(SkeletonError::Unsound {
            reason,
            position,
            distance,
        })
    }
}

impl Skeleton {
    /// Checks that every node lies at weight × distance from the edges of its faces, and that the
    /// faces tile the swept region, to within [`Skeleton::tolerance`].
    ///
    /// [`Skeleton::build`] returns only skeletons that pass.
    pub fn verify(&self) -> Verdict {
        self.verify_nodes()?;
        self.verify_faces_close()?;
        self.verify_spans()?;
        self.verify_last_front()
    }

    pub(super) fn allowance(&self, position: DVec2) -> f64 {
        self.tolerance() * self.source.tolerances.growth_at(position)
    }

    fn verify_nodes(&self) -> Verdict {
        let is_on = |face: u32, position: DVec2, distance: f64, allowance: f64| {
            let Face { normal, weight, .. } = self.faces[face as usize];
            let base = &self.nodes[self.bases[face as usize][0] as usize];
            let error =
                (position - base.position).dot(normal) - weight * (distance - base.distance);
            error.abs() <= allowance
        };
        for path in &self.paths {
            let from = &self.nodes[path.from as usize];
            let (end, time) = match self.nodes.get(path.to as usize) {
                Some(to) => (to.position, to.distance),
                None => (self.path_point(path, self.reach()), self.reach()),
            };
            for (position, distance) in [(from.position, from.distance), (end, time)] {
                let allowance = self.allowance(position);
                let holds = is_on(path.left, position, distance, allowance)
                    && is_on(path.right, position, distance, allowance);
                require(holds, "a node is off its edge's line", position, distance)?;
            }
            require(path.born <= path.died, "an arc runs backwards", end, time)?;
        }
        Ok(())
    }

    /// Round a closed face, every node is entered as often as it is left.
    fn verify_faces_close(&self) -> Verdict {
        let mark = |node: u32| {
            let mixed = u64::from(node).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (mixed ^ mixed >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9)
        };
        let step = |from: u32, to: u32| mark(to).wrapping_sub(mark(from));
        let mut sums: Vec<u64> = self
            .bases
            .iter()
            .map(|base| step(base[0], base[1]))
            .collect();
        for path in &self.paths {
            let step = step(path.from, path.to);
            sums[path.left as usize] = sums[path.left as usize].wrapping_add(step);
            sums[path.right as usize] = sums[path.right as usize].wrapping_sub(step);
        }
        let mut faces = self.faces.iter().zip(sums);
        faces.try_for_each(|(face, sum)| require(sum == 0, "a face is not closed", face.start, 0.0))
    }

    fn verify_spans(&self) -> Verdict {
        let mut covered: Vec<[f64; 2]> = self.paths.iter().map(|path| [path.born; 2]).collect();
        let reach = self.reach();
        for span in &self.spans {
            let (tail, head) = (
                &self.paths[span.tail as usize],
                &self.paths[span.head as usize],
            );
            let place = self.path_point(tail, span.since);
            let follows_on = std::mem::replace(&mut covered[span.tail as usize][0], span.until)
                == span.since
                && std::mem::replace(&mut covered[span.head as usize][1], span.until) == span.since;
            require(
                follows_on && tail.right == head.left,
                "the front is broken",
                place,
                span.since,
            )?;

            // An error in time moves a fast vertex further than a slow one.
            let haste = (tail.velocity.abs() + head.velocity.abs()).max_element();
            let haste = self.source.tolerances.time_for(haste).max(1.0);
            let along = self.faces[tail.right as usize].along();
            for time in [span.since, span.until.min(reach)] {
                let place = self.path_point(tail, time);
                let width = (self.path_point(head, time) - place).dot(along);
                let holds = width >= -self.tolerance() || width >= -self.allowance(place) * haste;
                require(holds, "an edge has turned round", place, time)?;
            }
        }
        let mut lives = self.paths.iter().zip(covered);
        lives.try_for_each(|(path, covered)| {
            let place = self.nodes[path.from as usize].position;
            require(
                covered == [path.died; 2],
                "the front is broken",
                place,
                path.born,
            )
        })
    }
}
