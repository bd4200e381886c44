//! Many edges at one point, which the noder does not compare in pairs.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::f64::consts::TAU;
use std::ops::ControlFlow;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use skelbook::DVec2;
use skelbook::geometry::{InvalidityKind, Polygon, Ring, Shape, validate};
use skelbook_core::internal::{Graph, for_close_pairs, node, segments_cross, share_along};

const COUNT: usize = 10_000;
const CENTRE: DVec2 = DVec2::new(123.4567, -76.543_21);
const SNAP: f64 = 0.01;

fn rim(turns: f64) -> DVec2 {
    CENTRE + 1000.0 * DVec2::from_angle(TAU * turns)
}

fn turns(count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |index| index as f64 / count as f64)
}

fn numbered(lines: impl IntoIterator<Item = [DVec2; 2]>) -> (Vec<DVec2>, Vec<[u32; 2]>) {
    let points: Vec<DVec2> = lines.into_iter().flatten().collect();
    let firsts = (0..points.len() as u32).step_by(2);
    (points, firsts.map(|first| [first, first + 1]).collect())
}

fn noded(lines: impl IntoIterator<Item = [DVec2; 2]>, tolerance: f64) -> Graph {
    let (points, segments) = numbered(lines);
    node(&points, &segments, tolerance).unwrap()
}

/// The place and the degree of each point with more than one edge.
fn junctions(graph: &Graph) -> Vec<(DVec2, usize)> {
    let mut degrees = vec![0; graph.points.len()];
    for &end in graph.edges.as_flattened() {
        degrees[end as usize] += 1;
    }
    let points = graph.points.iter().copied().zip(degrees);
    points.filter(|&(_, degree)| degree > 1).collect()
}

#[track_caller]
fn assert_star(graph: &Graph, rays: usize, centre: DVec2, within: f64) {
    let [(place, degree)] = junctions(graph)[..] else {
        panic!("{} junctions", junctions(graph).len());
    };
    assert_eq!([degree, graph.edges.len()], [rays; 2]);
    assert!(place.distance(centre) <= within, "{place}");
}

#[test]
fn edges_that_end_at_one_point_stay_as_they_are() {
    let graph = noded(turns(COUNT).map(|turn| [rim(turn), CENTRE]), SNAP);
    assert_star(&graph, COUNT, CENTRE, 0.0);
}

#[test]
fn ends_that_nearly_meet_weld_to_the_first() {
    let near = |turn: f64| CENTRE + 0.004 * DVec2::from_angle(1e4 * turn);
    let graph = noded(turns(COUNT).map(|turn| [near(turn), rim(turn)]), SNAP);
    assert_star(&graph, COUNT, near(0.0), 0.0);
}

#[test]
fn edges_that_cross_at_one_point_are_cut_there_only() {
    let end = |index: usize| DVec2::new(index as f64 - 5000.0, 8192.0);
    let exact = noded((0..COUNT).map(|index| [end(index), -end(index)]), 1e-6);
    assert_star(&exact, 2 * COUNT, DVec2::ZERO, 1e-9);

    let diameters = || turns(COUNT).map(|turn| [rim(turn / 2.0), rim(turn / 2.0 + 0.5)]);
    assert_star(&noded(diameters(), 1e-7), 2 * COUNT, CENTRE, 1e-7);

    let rounded = diameters().map(|ends| ends.map(|end| (end * 1e3).round() / 1e3));
    assert_star(&noded(rounded, SNAP), 2 * COUNT, CENTRE, SNAP);
}

#[test]
fn an_edge_may_pass_through_two_knots() {
    let other = CENTRE + DVec2::X * 3000.0;
    let diameter = |turn: f64| [0.0001, 0.5001].map(|side| rim(turn / 2.0 + side));
    let first = turns(500).map(diameter);
    let second = turns(500).map(|turn| diameter(turn).map(|end| end - CENTRE + other));
    let through_both = [CENTRE - DVec2::X * 1500.0, other + DVec2::X * 1500.0];
    let graph = noded(first.chain(second).chain([through_both]), 1e-6);
    let degrees = Vec::from_iter(junctions(&graph).into_iter().map(|(_, degree)| degree));
    assert_eq!((degrees, graph.edges.len()), (vec![1002, 1002], 2003));
}

#[test]
fn a_short_spoke_on_a_long_one_is_found_among_many() {
    let blade = |turn: f64| Polygon {
        rings: vec![Ring::from_points([
            DVec2::ZERO,
            rim(turn) - CENTRE,
            rim(turn + 0.0001) - CENTRE,
        ])],
    };
    let mut wheel = Shape {
        polygons: turns(2000).map(blade).collect(),
    };
    assert_eq!(validate(&wheel), Ok(()));
    let rings = vec![Ring::from_points([(0.0, 0.0), (500.0, -0.1), (500.0, 0.0)])];
    wheel.polygons.push(Polygon { rings });
    assert_eq!(validate(&wheel).unwrap_err().kind, InvalidityKind::Overlap);
}

#[test]
fn no_close_pair_is_missed_round_several_hubs() {
    const REACH: f64 = 0.05;
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    for _ in 0..40 {
        let mut anywhere = || DVec2::new(random.random(), random.random()) * 100.0;
        let hubs = [anywhere(), anywhere(), anywhere()];
        let spread = anywhere().x / 100.0;
        let line = |index: usize| {
            let start = hubs.get(index % 5).copied().unwrap_or_else(&mut anywhere);
            [start, start + (anywhere() - 30.0) * spread]
        };
        let (points, segments) = numbered((0..700).map(line).chain([[hubs[0], hubs[1]]]));
        let graph = Graph::welded(&points, &segments);
        let mut visited = BTreeSet::new();
        let note = |a: u32, b: u32| {
            visited.insert([a.min(b), a.max(b)]);
            ControlFlow::<Infallible>::Continue(())
        };
        let is_fresh = |edge: usize| !edge.is_multiple_of(3);
        let ControlFlow::Continue(()) =
            for_close_pairs(&graph.points, &graph.edges, is_fresh, REACH, note);

        let ends_beside = |own: [u32; 2], other: [u32; 2]| {
            let [a, b] = graph.positions(other);
            let free_ends = own.into_iter().filter(|end| !other.contains(end));
            free_ends
                .map(|end| graph.points[end as usize])
                .any(|at| at.distance(a.lerp(b, share_along(at, [a, b]))) <= REACH)
        };
        for (second, &theirs) in graph.edges.iter().enumerate() {
            for (first, &own) in graph.edges[..second].iter().enumerate() {
                let meet = segments_cross(graph.positions(own), graph.positions(theirs))
                    || ends_beside(own, theirs)
                    || ends_beside(theirs, own);
                let is_wanted = meet && (is_fresh(first) || is_fresh(second));
                assert!(!is_wanted || visited.contains(&[first as u32, second as u32]));
            }
        }
    }
}
