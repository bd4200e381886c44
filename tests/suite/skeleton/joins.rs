//! Round and bevelled offsets, against distances measured directly.

use rand::SeedableRng;
use skelbook::DVec2;
use skelbook::geometry::{Shape, Vertex};
use skelbook::skeleton::{Join, Offsetter, Options, Side};

use super::families::{Random, general, polyomino, weighted};

fn distance_to(shape: &Shape, point: DVec2) -> f64 {
    let to_edge = |(a, b): (&Vertex, &Vertex)| {
        let run = b.position - a.position;
        let share = (point - a.position).dot(run) / run.length_squared();
        point.distance(a.position + run * share.clamp(0.0, 1.0))
    };
    shape.edges().map(to_edge).fold(f64::INFINITY, f64::min)
}

#[test]
fn a_round_offset_keeps_its_distance_to_within_the_tolerance() {
    let mut furthest = 0.0_f64;
    for seed in 0..60 {
        let shape = [general, polyomino][seed % 2](&mut Random::seed_from_u64(seed as u64));
        let size = shape.bounds().unwrap().diagonal();
        let tolerance = [0.001, 0.0001, 0.05][seed % 3];
        let options = Options::default()
            .with_join(Join::Round)
            .with_arc_tolerance(tolerance);
        let offsetter = Offsetter::with_options(shape, options);
        let outline = offsetter.offset(0.0).unwrap().shape;
        for distance in [0.01, 0.06, -0.02, -0.4].map(|share| share * size) {
            for (a, b) in offsetter.offset(distance).unwrap().shape.edges() {
                for point in [a.position, a.position.midpoint(b.position)] {
                    let excess = distance_to(&outline, point) / distance.abs() - 1.0;
                    assert!(
                        (-1e-9..=tolerance + 1e-9).contains(&excess),
                        "seed {seed}: {excess}"
                    );
                    furthest = furthest.max(excess / tolerance);
                }
            }
        }
    }
    assert!(furthest > 0.9, "arcs have more facets than they need");
}

#[test]
fn a_bevel_joins_the_ends_of_its_edges_whatever_their_weights() {
    let mut square = Shape::from_points([(0.0, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0)]);
    square
        .vertices_mut()
        .zip([1.0, 2.0, 3.0, 4.0])
        .for_each(|(vertex, weight)| vertex.weight = weight);
    let offsetter = Offsetter::with_options(square, Options::default().with_join(Join::Bevel));
    let corners = (1.0 * 2.0 + 2.0 * 3.0 + 3.0 * 4.0 + 4.0 * 1.0) / 2.0;
    assert!((offsetter.offset(-1.0).unwrap().area() - (100.0 + 100.0 + corners)).abs() < 1e-9);
}

#[test]
fn a_step_angle_wider_than_a_facet_leaves_arcs_whole() {
    let options = Options::default()
        .with_join(Join::Round)
        .with_step_angle(0.4);
    for seed in 0..100 {
        let random = &mut Random::seed_from_u64(seed);
        let shape = weighted(general(random), random);
        let offsetter = Offsetter::with_options(shape, options.clone());
        for side in [Side::Inward, Side::Outward] {
            let skeleton = offsetter.skeleton(side).unwrap();
            assert_eq!(skeleton.verify(), Ok(()), "seed {seed}");
        }
    }
}
