//! Shapes that break geometry code: with points in line or repeated, holes that touch, shared edges,
//! edges that cross at a hair's angle, and large coordinates.

use glam::DVec2;
use skelbook_core::internal::{Dice, polar};

use super::reference::{REPAIR, made_valid};
use super::regions::{edges, moved};
use crate::geometry::generators::{CANVAS, Generator};
use crate::geometry::{Ring, Shape, Vertex, validate};
use crate::sketch::form::pair_of;
use crate::sketch::{Form, POINTS, Param, Result, Settings};

const AWKWARD: [&str; 4] = ["lattice", "touching", "turned", "far"];
const USUAL: usize = Generator::NAMES.len();

/// `all`, the usual generators, and then the awkward ones.
const NAMES: [&str; 1 + USUAL + AWKWARD.len()] = {
    let mut names = ["all"; 1 + USUAL + AWKWARD.len()];
    let (usual, awkward) = names.split_at_mut(1).1.split_at_mut(USUAL);
    usual.copy_from_slice(Generator::NAMES);
    awkward.copy_from_slice(&AWKWARD);
    names
};
pub const GENERATOR: Param<&str> = Param::choice(
    "generator",
    &NAMES,
    "The kind of shape to make; all takes each in turn",
)
.regenerates();

/// So many shapes are made before one that is not valid, or has nothing left, is given up on.
const ATTEMPTS: u64 = 20;

/// What a hunt draws its shapes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Stock {
    /// The usual generators, whose shapes may have several parts.
    Usual,
    /// The awkward ones too, and of any shape only the largest part.
    Awkward,
}

pub fn generate(settings: &Settings, seed: u64, form: Form, stock: Stock) -> Result<Shape> {
    let mut points = settings.get(&POINTS);
    let mut kind = settings.get(&GENERATOR);
    if kind == "all" {
        // Awkward shapes find most, so they come twice.
        let mut kinds = NAMES[1..=USUAL].to_vec();
        if stock == Stock::Awkward {
            kinds.extend(AWKWARD.repeat(2));
        }
        let count = kinds.len() as u64;
        kind = kinds[(seed % count) as usize];
        // Holes, parts and ties need more vertices than a first look does, so the size varies too.
        points *= (1 + seed / count % 3) as usize;
    }
    let repairs = settings.get(&REPAIR);
    if let (Stock::Usual, Some(generator)) = (stock, Generator::from_name(kind)) {
        let shape = generator.generate(points, seed);
        return if repairs {
            made_valid(&shape, form)
        } else {
            Ok(shape)
        };
    }
    let mut maker = Maker {
        dice: Dice::new("awkward", seed),
        points,
        repairs,
    };
    for _ in 0..ATTEMPTS {
        let shape = maker.shape(kind, form)?;
        if form.is_whole(&shape) && (!repairs || form.is_valid(&shape)) {
            return Ok(shape);
        }
    }
    maker.shape("star", form)
}

struct Maker {
    dice: Dice,
    points: usize,
    repairs: bool,
}

impl Maker {
    fn one_of<T: Copy>(&mut self, things: &[T]) -> T {
        things[self.dice.below(things.len())]
    }

    fn shape(&mut self, kind: &str, form: Form) -> Result<Shape> {
        let plain = match kind {
            "turned" => self.one_of(&["lattice", "touching"]),
            "far" => self.one_of(&["lattice", "touching", "simple", "holes"]),
            other => other,
        };
        let shape = match form {
            Form::Polygon => self.polygon(plain)?,
            Form::Pair => self.pair(plain, kind == "turned")?,
            Form::Points => self.cloud(plain)?,
            Form::Line => {
                let mut line = self
                    .polygon(plain)?
                    .rings()
                    .next()
                    .cloned()
                    .unwrap_or_default();
                line.vertices.truncate((line.vertices.len() * 3 / 4).max(2));
                Shape::from_rings([line])
            }
        };
        Ok(match kind {
            // What was exactly in line is now so only to the last digits.
            "turned" if form != Form::Pair => turned(&shape, self.dice.unit()),
            // Tenths are no exact numbers either, and nor is a map grid's origin near.
            "far" => {
                let scale = self.one_of(&[1.0, 0.1, 1000.0]);
                let origin = self.one_of(&[
                    [500_000.0, 6_670_000.0],
                    [-8_200_000.0, 4_900_000.0],
                    [1e8, 1e8],
                ]);
                moved(&shape, |at| at * scale + DVec2::from(origin))
            }
            _ => shape,
        })
    }

    /// The side of the lattice's squares. It is so coarse that much coincides.
    fn spacing(&self) -> f64 {
        let squares = (1.6 * (self.points as f64).sqrt()).ceil().max(4.0);
        (CANVAS / squares / 4.0).floor().max(0.25) * 4.0
    }

    fn lattice_point(&mut self) -> DVec2 {
        let across = (CANVAS / self.spacing()) as usize + 1;
        DVec2::new(
            self.dice.below(across) as f64,
            self.dice.below(across) as f64,
        ) * self.spacing()
    }

    fn polygon(&mut self, kind: &str) -> Result<Shape> {
        let named = Generator::from_name(kind);
        let generator = named.unwrap_or_else(|| {
            self.one_of(&[Generator::Star, Generator::Simple, Generator::Symmetric])
        });
        let seed = (self.dice.unit() * (1_u64 << 40) as f64) as u64;
        let mut shape = generator.generate(self.points, seed);
        if named.is_none() {
            let spacing = self.spacing();
            shape = moved(&shape, |at| (at / spacing).round() * spacing);
        }
        if self.repairs {
            shape = made_valid(&shape, Form::Polygon)?;
        }
        shape.polygons.sort_by(|a, b| b.area().total_cmp(&a.area()));
        shape.polygons.truncate(1);
        if kind == "touching" {
            self.add_holes(&mut shape);
        }
        if named.is_none() {
            shape
                .rings_mut()
                .for_each(|ring| self.add_idle_vertices(ring));
        }
        Ok(shape)
    }

    /// Small triangles and squares wherever they fit, most with a corner on another ring.
    fn add_holes(&mut self, shape: &mut Shape) {
        const MOST_TRIES: usize = 120;
        let most_rings = shape.rings().count() + 1 + self.points / 6;
        let step = self.spacing() / 2.0;
        for _ in 0..MOST_TRIES {
            let edges = edges(shape);
            if edges.is_empty() || shape.rings().count() == most_rings {
                return;
            }
            let [from, to] = self.one_of(&edges);
            let anywhere = self.lattice_point();
            let first = self.one_of(&[from, from, from.midpoint(to), anywhere]);
            let corners = self.one_of(&[3, 3, 4]);
            let mut near = || {
                first
                    + DVec2::new(
                        self.dice.below(5) as f64 - 2.0,
                        self.dice.below(5) as f64 - 2.0,
                    ) * step
            };
            let mut hole = vec![first];
            hole.resize_with(corners, &mut near);
            shape.polygons[0].rings.push(Ring::from_points(hole));
            if validate(shape).is_err() {
                shape.polygons[0].rings.pop();
            }
        }
    }

    /// Repeats a few vertices, and halves a few edges.
    fn add_idle_vertices(&mut self, ring: &mut Ring) {
        let mut vertices = Vec::new();
        for (from, to) in ring.edges() {
            vertices.push(*from);
            match self.dice.unit() {
                ..0.04 => vertices.push(*from),
                ..0.16 => vertices.push(Vertex::new(from.position.midpoint(to.position))),
                _ => {}
            }
        }
        ring.vertices = vertices;
    }

    fn pair(&mut self, kind: &str, is_turned: bool) -> Result<Shape> {
        let a = self.polygon(kind)?;
        let step = (self.lattice_point() - self.lattice_point()) / 2.0;
        let b = match self.dice.below(6) {
            _ if is_turned => turned(&a, libm::pow(10.0, self.dice.between(-13.0, -2.0))),
            0 => moved(&a, |at| at + step),
            1 => moved(&a, |at| DVec2::new(CANVAS - at.x, at.y)),
            2 => moved(&self.polygon(kind)?, |at| at + step),
            _ => self.polygon(kind)?,
        };
        Ok(pair_of([a, b]))
    }

    fn cloud(&mut self, kind: &str) -> Result<Shape> {
        let mut points = Vec::new();
        match kind {
            "lattice" => points.resize_with(2 * self.points, || self.lattice_point()),
            // On one line or on a few, and sometimes all at one place.
            "touching" => {
                for _ in 0..self.one_of(&[1, 1, 2, 3]) {
                    let [from, to] = [(); 2].map(|()| self.lattice_point());
                    let count = 1 + self.dice.below(self.points);
                    points
                        .extend((0..count).map(|_| from.lerp(to, self.dice.below(9) as f64 / 8.0)));
                }
            }
            _ => {
                points.extend(self.polygon(kind)?.vertices().map(|vertex| vertex.position));
                points.extend(
                    (0..self.points).map(|_| self.dice.in_disc(CANVAS / 3.0) + CANVAS / 2.0),
                );
            }
        }
        for index in 1..points.len() {
            points.swap(index, self.dice.below(index + 1));
        }
        Ok(Shape::from_points(points))
    }
}

fn turned(shape: &Shape, turns: f64) -> Shape {
    let middle = DVec2::splat(CANVAS / 2.0);
    moved(shape, |at| middle + polar(1.0, turns).rotate(at - middle))
}
