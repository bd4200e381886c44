//! What must hold of the mesh after every change to it, and a sweep of shapes that checks so.
//!
//! The check visits the whole mesh each time, so it is compiled only into unit tests. It looks at
//! how things are joined. Where they lie is for the certificate to judge.

use super::{Beyond, Real, StopId, VertexId, Wavefront};

impl<R: Real> Wavefront<'_, R> {
    pub(super) fn assert_sane(&self) {
        self.mesh.assert_joined(|a, b| self.coincide(a, b));
        for side in self.mesh.live_sides() {
            let [tail, head, _] = self.mesh.corners_from(side);
            let beyond = self.mesh.beyond(side);
            assert!(
                !self.spare_movers.contains(&tail),
                "a corner has been given up"
            );
            if self.mover(tail).is_stopped() {
                assert!(
                    self.stopped.contains(&tail),
                    "a stopped corner is forgotten"
                );
            }
            if beyond == Beyond::VOID {
                assert!(
                    self.voids.contains(&side),
                    "a side of no length is forgotten"
                );
                assert!(
                    self.coincide(tail, head),
                    "a side of no length has two ends"
                );
            }
            if let Some(face) = beyond.face() {
                for (end, hand) in [(self.mover(tail), 1), (self.mover(head), 0)] {
                    assert!(
                        end.is_stopped() || end.faces[hand] == face,
                        "a vertex has left its wall"
                    );
                }
            }
        }
    }

    /// During an event, vertices that have met keep their own numbers but share a stop.
    fn coincide(&self, a: VertexId, b: VertexId) -> bool {
        let place = |vertex| {
            let mut stop: StopId = self.mover(vertex).stop;
            while self.trace.stops.get(stop)?.same_as != stop {
                stop = self.trace.stops[stop].same_as;
            }
            Some(stop)
        };
        a == b || (place(a).is_some() && place(a) == place(b))
    }
}

mod tests {
    use super::*;
    use crate::DVec2;
    use crate::geometry::generators::{self, Generator};
    use crate::geometry::triangulation::{Mesh, MeshSide};
    use crate::geometry::{Dice, Ring, Shape, polar};
    use crate::skeleton::source::Source;
    use crate::skeleton::{FaceId, Join, Options, Precision, Side, Skeleton};

    /// Sweeps both sides in both number types, with mitres, bevels and arcs.
    fn sweep(shape: &Shape) {
        let bevelled = Options::default().with_mitre_limit(Some(1.5));
        let round = Options::default()
            .with_join(Join::Round)
            .with_arc_tolerance(0.1);
        for side in [Side::Inward, Side::Outward] {
            Skeleton::build(shape, side, &bevelled).unwrap();
            Skeleton::build(shape, side, &round).unwrap();
            for first in [Precision::Double, Precision::DoubleDouble] {
                Skeleton::build_from(shape, side, &Options::default(), first).unwrap();
            }
        }
    }

    #[test]
    fn the_mesh_stays_sane_on_generated_shapes() {
        for generator in Generator::ALL {
            for seed in 0..25 {
                let shape = generator.generate(8 + seed as usize, seed);
                sweep(&shape);
                sweep(&generators::with_random_weights(shape, seed));
            }
        }
    }

    #[test]
    fn the_mesh_stays_sane_on_shapes_full_of_ties() {
        for corners in 3..40 {
            let point = |index, radius| polar(radius, f64::from(index) / f64::from(corners));
            sweep(&Shape::from_points(
                (0..corners).map(|index| point(index, 1.0)),
            ));
            let radius = |index| f64::from(1 + index % 2);
            sweep(&Shape::from_points(
                (0..corners).map(|index| point(index, radius(index))),
            ));
        }
        // On a small lattice, rings cross, touch and double back, and many events fall together.
        for seed in 0..1000 {
            let mut dice = Dice::new("lattice", seed);
            let corners = 4 + dice.below(8);
            let point = |_| (dice.below(5) as f64, dice.below(5) as f64);
            let mut shape = Shape::from_points((0..corners).map(point));
            sweep(&shape);
            shape
                .vertices_mut()
                .for_each(|vertex| vertex.weight = dice.below(3) as f64);
            sweep(&shape);
        }
    }

    #[test]
    fn the_mesh_stays_sane_when_a_fan_is_handed_on() {
        let arc = (0..=600).map(|step| polar(100.0, f64::from(step) / 1200.0));
        let hole = (0..600).map(|step| polar(20.0, f64::from(step) / 600.0) + 50.0 * DVec2::Y);
        let shape = Shape::from_rings([Ring::from_points(arc), Ring::from_points(hole)]);
        Skeleton::build(&shape, Side::Inward, &Options::default()).unwrap();
    }

    /// Damages the first side that `is_wanted`, and lets the sweep go on.
    fn sweep_after(is_wanted: fn(Beyond) -> bool, damage: fn(&mut Mesh, MeshSide)) {
        let source = Source::new(&generators::star(40, 1), &Options::default()).unwrap();
        let job = source.job(Side::Inward, source.tolerances.passes()[0], &|| true);
        let mut front = Wavefront::<f64>::start(job).unwrap();
        let side = front
            .mesh
            .live_sides()
            .find(|&side| is_wanted(front.mesh.beyond(side)));
        damage(&mut front.mesh, side.unwrap());
        front.advance(f64::INFINITY).unwrap();
    }

    #[test]
    #[should_panic(expected = "a spoke is not mutual")]
    fn a_spoke_that_is_joined_one_way_is_caught() {
        sweep_after(
            |beyond| beyond.twin().is_some(),
            |mesh, side| {
                let twin = mesh.beyond(side).twin().unwrap();
                mesh.triangle_mut(side.triangle()).beyond[side.index()] =
                    Beyond::spoke(twin.next());
            },
        );
    }

    #[test]
    #[should_panic(expected = "a vertex has left its wall")]
    fn a_wall_of_the_wrong_face_is_caught() {
        sweep_after(
            |beyond| beyond.face() == Some(FaceId::from_index(0)),
            |mesh, side| mesh.attach(side, Beyond::sweeping(FaceId::from_index(20))),
        );
    }
}
