//! Seeded shapes that are full of ties and near ties.

use std::f64::consts::TAU;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use skelbook::DVec2;
use skelbook::geometry::{Polygon, Ring, Shape, Vertex, generators, repair};
use skelbook::skeleton::{Cap, Join, Options};

pub type Random = ChaCha8Rng;

pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

pub struct Family {
    pub name: &'static str,
    make: fn(&mut Random) -> Shape,
}

pub const FAMILIES: [Family; 22] = [
    Family {
        name: "lattice scraps",
        make: lattice_scraps,
    },
    Family {
        name: "weighted scraps",
        make: |random| some_whole_weights(lattice_scraps(random), random),
    },
    Family {
        name: "polyominoes",
        make: polyomino,
    },
    Family {
        name: "rotated polyominoes",
        make: rotated_polyomino,
    },
    Family {
        name: "triangle tilings",
        make: triangle_tiling,
    },
    Family {
        name: "octilinear tilings",
        make: octilinear_tiling,
    },
    Family {
        name: "regular polygons",
        make: regular_polygon,
    },
    Family {
        name: "regular stars",
        make: regular_star,
    },
    Family {
        name: "subdivided edges",
        make: subdivided,
    },
    Family {
        name: "near-parallel edges",
        make: near_parallel,
    },
    Family {
        name: "random weights",
        make: |random| weighted(general(random), random),
    },
    Family {
        name: "whole weights",
        make: whole_weights,
    },
    Family {
        name: "needles",
        make: needles,
    },
    Family {
        name: "lattice scribbles",
        make: lattice_scribble,
    },
    Family {
        name: "weighted scribbles",
        make: |random| some_whole_weights(lattice_scribble(random), random),
    },
    Family {
        name: "symmetric",
        make: |random| generators::symmetric(random.random_range(6..40), random.random()),
    },
    Family {
        name: "self-crossing",
        make: |random| generators::self_crossing(random.random_range(5..14), random.random()),
    },
    Family {
        name: "general",
        make: general,
    },
    Family {
        name: "curves",
        make: curve,
    },
    Family {
        name: "gears",
        make: gear,
    },
    Family {
        name: "densified",
        make: densified,
    },
    Family {
        name: "lines",
        make: lines,
    },
];

impl Family {
    /// The shape of this seed, and its options: one in five has a mitre limit, and of the rest one
    /// in eight has another join or cap.
    pub fn case(&self, seed: u64) -> (Shape, Options, Random) {
        let mut random = Random::seed_from_u64(seed);
        let shape = (self.make)(&mut random);
        let limit = random
            .random_bool(0.2)
            .then(|| pick(&[1.0, 1.2, 2.0, 4.0], &mut random));
        let mut options = Options::default().with_mitre_limit(limit);
        if limit.is_none() && seed % 8 == 7 {
            options.join = pick(Join::ALL, &mut random);
            options.cap = Some(pick(Cap::ALL, &mut random));
            options.arc_tolerance = pick(&[0.001, 0.02, 0.1], &mut random);
        }
        (shape, options, random)
    }

    /// The same, but for an odd seed turned and moved to map coordinates.
    pub fn case_on_map(&self, seed: u64) -> (Shape, Options, Random) {
        let (mut shape, options, mut random) = self.case(seed);
        if seed % 2 == 1 {
            let place = DVec2::new(500_000.0, 5_000_000.0);
            shape = mapped(turned(shape, &mut random), |point| point + place);
        }
        (shape, options, random)
    }
}

/// Fails with every fault that `check` finds in `count` seeds of each family.
pub fn try_seeds(count: u64, check: fn(&Family, u64) -> Outcome) {
    let faults_of = |family: &'static Family| {
        (0..count).into_par_iter().filter_map(move |seed| {
            let fault = check(family, seed).err()?;
            Some(format!("{}, seed {seed}: {fault}", family.name))
        })
    };
    let faults: Vec<String> = FAMILIES.par_iter().flat_map(faults_of).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

pub fn pick<T: Copy>(choices: &[T], random: &mut Random) -> T {
    *choices.choose(random).unwrap()
}

pub fn mapped(mut shape: Shape, mut map: impl FnMut(DVec2) -> DVec2) -> Shape {
    shape
        .vertices_mut()
        .for_each(|vertex| vertex.position = map(vertex.position));
    shape
}

fn direction(angle: f64) -> DVec2 {
    DVec2::new(libm::cos(angle), libm::sin(angle))
}

pub fn turned(shape: Shape, random: &mut Random) -> Shape {
    let turn = direction(random.random_range(0.0..TAU));
    mapped(shape, |point| turn.rotate(point))
}

pub fn jittered(shape: Shape, amount: f64, random: &mut Random) -> Shape {
    mapped(shape, |point| {
        point + (DVec2::new(random.random(), random.random()) - 0.5) * amount
    })
}

pub fn general(random: &mut Random) -> Shape {
    let generate = pick(
        &[
            generators::star,
            generators::simple,
            generators::with_holes,
            generators::parts,
        ],
        random,
    );
    generate(random.random_range(3..40), random.random())
}

/// The union of a random choice of tiles from a grid, with or without its collinear vertices.
fn tiling(cell: &[&[(f64, f64)]], largest: u32, random: &mut Random) -> Shape {
    let (columns, rows) = (
        random.random_range(2..=largest),
        random.random_range(2..=largest),
    );
    let density = random.random_range(0.5..0.95);
    let mut polygons = Vec::new();
    for index in 0..columns * rows {
        let corner = DVec2::new(f64::from(index % columns), f64::from(index / columns));
        for tile in cell {
            if polygons.is_empty() || random.random_bool(density) {
                let ring = Ring::from_points(tile.iter().map(|&point| corner + DVec2::from(point)));
                polygons.push(Polygon { rings: vec![ring] });
            }
        }
    }
    let (mut shape, _) = repair(&Shape { polygons }).unwrap().outline.to_shape();
    if random.random_bool(0.6) {
        shape.rings_mut().for_each(drop_collinear);
    }
    shape
}

pub fn drop_collinear(ring: &mut Ring) {
    let points: Vec<DVec2> = ring.points().collect();
    let at = |index: usize| points[index % points.len()];
    let turns =
        |&index: &usize| (at(index + 1) - at(index)).perp_dot(at(index + 2) - at(index + 1)) != 0.0;
    *ring = Ring::from_points((0..points.len()).filter(turns).map(|index| at(index + 1)));
}

pub fn polyomino(random: &mut Random) -> Shape {
    tiling(
        &[&[(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)]],
        8,
        random,
    )
}

fn rotated_polyomino(random: &mut Random) -> Shape {
    turned(polyomino(random), random)
}

pub fn triangle_tiling(random: &mut Random) -> Shape {
    let halves: [&[_]; 2] = [
        &[(0.0, 0.0), (1.0, 0.0), (0.0, 1.0)],
        &[(1.0, 0.0), (1.0, 1.0), (0.0, 1.0)],
    ];
    mapped(tiling(&halves, 5, random), |point| {
        DVec2::X * point.x + direction(TAU / 6.0) * point.y
    })
}

pub fn octilinear_tiling(random: &mut Random) -> Shape {
    let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)];
    let quarters = [0, 1, 2, 3].map(|side| [corners[side], corners[(side + 1) % 4], (0.5, 0.5)]);
    tiling(&quarters.each_ref().map(|quarter| &quarter[..]), 4, random)
}

fn wheel(points: u32, radius: impl Fn(u32) -> f64) -> Ring {
    Ring::from_points(
        (0..points)
            .map(|index| direction(TAU * f64::from(index) / f64::from(points)) * radius(index)),
    )
}

fn regular_polygon(random: &mut Random) -> Shape {
    let most = pick(&[12, 12, 40, 200], random);
    let points = random.random_range(3..=most);
    let hole = random.random_bool(0.3).then(|| wheel(points, |_| 0.5));
    Shape::from_rings(std::iter::once(wheel(points, |_| 1.0)).chain(hole))
}

fn regular_star(random: &mut Random) -> Shape {
    let inner = pick(&[0.5, 0.1, 0.9, random.random_range(0.05..0.95)], random);
    let star = wheel(2 * random.random_range(3..20), |index| {
        if index % 2 == 0 { 1.0 } else { inner }
    });
    let frame = random.random_bool(0.3).then(|| wheel(4, |_| 2.0));
    Shape::from_rings(frame.into_iter().chain([star]))
}

/// Mostly a few dozen, and now and then enough for a curve's corners to count as gentle.
fn fine_count(random: &mut Random) -> u32 {
    let most = if random.random_bool(0.01) { 3000 } else { 60 };
    random.random_range(3..most)
}

/// A circle, half a disc, a ring or a stadium, perhaps turned or rounded to `f32`.
fn curve(random: &mut Random) -> Shape {
    let half = fine_count(random);
    let arc = |steps| {
        (0..=steps).map(move |step| direction(TAU / 2.0 * f64::from(step) / f64::from(half)))
    };
    let shape = match random.random_range(0..4) {
        0 => Shape::from_points(arc(2 * half - 1)),
        1 => Shape::from_points(arc(half)),
        2 => Shape::from_rings([wheel(half, |_| 1.0), wheel(half, |_| 0.6)]),
        _ => Shape::from_points(arc(half).chain(arc(half).map(|point| -point - 3.0 * DVec2::Y))),
    };
    match random.random_range(0..3) {
        0 => shape,
        1 => turned(shape, random),
        _ => mapped(shape, |point| point.as_vec2().as_dvec2()),
    }
}

fn gear(random: &mut Random) -> Shape {
    let teeth = 2 + fine_count(random) / 4;
    Shape::from_rings([wheel(4 * teeth, |index| {
        1.0 + 0.05 * f64::from(index / 2 % 2)
    })])
}

/// A polyomino with evenly spaced points along its edges.
fn densified(random: &mut Random) -> Shape {
    let pieces = 1 + fine_count(random) / 12;
    let mut shape = pick(&[polyomino, rotated_polyomino], random)(random);
    for ring in shape.rings_mut() {
        let points = |(a, b): (&Vertex, &Vertex)| {
            let (a, b) = (a.position, b.position);
            (0..pieces).map(move |piece| a.lerp(b, f64::from(piece) / f64::from(pieces)))
        };
        *ring = Ring::from_points(ring.edges().flat_map(points));
    }
    shape
}

/// A network of open lines on a tiny grid.
fn lines(random: &mut Random) -> Shape {
    let count = random.random_range(1..4);
    let line = |_| {
        lattice_scribble(random)
            .vertices()
            .copied()
            .take(5)
            .collect()
    };
    Shape::from_lines((0..count).map(line))
}

fn subdivided(random: &mut Random) -> Shape {
    let mut shape = pick(&[regular_star, general, rotated_polyomino], random)(random);
    for ring in shape.rings_mut() {
        let pieces = |(a, b): (&Vertex, &Vertex)| {
            let (a, b, count) = (a.position, b.position, random.random_range(1..=3));
            (0..count).map(move |piece| a.lerp(b, f64::from(piece) / f64::from(count)))
        };
        *ring = Ring::from_points(ring.edges().flat_map(pieces));
    }
    shape
}

/// A grid shape bent by anything from a thousandth down to rounding.
fn near_parallel(random: &mut Random) -> Shape {
    let shape = generators::grid(random.random_range(6..40), random.random());
    let amount =
        shape.bounds().unwrap().diagonal() * libm::pow(10.0, random.random_range(-16.0..-3.0));
    jittered(shape, amount, random)
}

pub fn weighted(mut shape: Shape, random: &mut Random) -> Shape {
    shape
        .vertices_mut()
        .for_each(|vertex| vertex.weight = random.random_range(0.3..3.0));
    shape
}

fn some_whole_weights(mut shape: Shape, random: &mut Random) -> Shape {
    let choices = pick(
        &[
            &[1.0, 2.0][..],
            &[0.0, 1.0, 1.0, 1.0],
            &[0.0, 1.0, 2.0, 3.0],
        ],
        random,
    );
    shape
        .vertices_mut()
        .for_each(|vertex| vertex.weight = pick(choices, random));
    shape
}

fn whole_weights(random: &mut Random) -> Shape {
    let shape = pick(&[polyomino, polyomino, regular_star, general], random)(random);
    some_whole_weights(shape, random)
}

fn needles(random: &mut Random) -> Shape {
    let shape = generators::needles(random.random_range(8..40), random.random());
    if random.random_bool(0.3) {
        weighted(shape, random)
    } else {
        shape
    }
}

/// A few rings of two to four points, often all on one line, as parts or as holes of a frame.
fn lattice_scraps(random: &mut Random) -> Shape {
    let rows = pick(&[1, 2, 4, 8], random);
    let mut rings = Vec::new();
    for _ in 0..random.random_range(2..6) {
        let (left, points) = (random.random_range(0..8), random.random_range(2..5));
        let mut point = || {
            (
                f64::from(left + random.random_range(0..3)),
                f64::from(random.random_range(0..rows)),
            )
        };
        rings.push(Ring::from_points((0..points).map(|_| point())));
    }
    if random.random_bool(0.3) {
        rings.push(Ring::from_points([
            (-1.0, -1.0),
            (9.0, -1.0),
            (9.0, 8.0),
            (-1.0, 8.0),
        ]));
        return Shape::from_rings(rings);
    }
    Shape {
        polygons: rings
            .into_iter()
            .map(|ring| Polygon { rings: vec![ring] })
            .collect(),
    }
}

/// A ring through random points of a tiny grid: it crosses, touches and retraces itself.
fn lattice_scribble(random: &mut Random) -> Shape {
    let (size, points) = (random.random_range(3..7), random.random_range(3..11));
    let mut coordinate = || f64::from(random.random_range(0..size));
    Shape::from_points((0..points).map(|_| (coordinate(), coordinate())))
}
