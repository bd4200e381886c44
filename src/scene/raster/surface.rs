//! The colour of a point of a triangle: its own, its texture's, and the light on it.

use std::ops::{Add, Mul};

use glam::{DVec2, DVec3, Vec3};

use super::edges::Edges;
use crate::scene::light::{BOUNCE, DUSK, SKYLIGHT, SUN, SUNLIGHT};
use crate::scene::{Colour, Mesh, Sunlight, Texture};

/// A quantity over a triangle, times its nearness, which makes it linear in the picture.
#[derive(Clone, Copy)]
struct Interpolant<T> {
    per_x: T,
    per_y: T,
    at_origin: T,
}

impl<T: Copy + Add<Output = T> + Mul<f64, Output = T>> Interpolant<T> {
    fn new(edges: &Edges, [a, b, c]: [T; 3]) -> Self {
        let [first, second, third] = edges.lines;
        let along = |axis: usize| a * first[axis] + b * second[axis] + c * third[axis];
        Self {
            per_x: along(0),
            per_y: along(1),
            at_origin: along(2),
        }
    }

    fn at(&self, at: DVec2) -> T {
        self.per_x * at.x + self.per_y * at.y + self.at_origin
    }
}

/// A triangle that shows, ready to be shaded.
#[derive(Clone, Copy)]
pub(super) struct Surface<'a> {
    nearness: Interpolant<f64>,
    colour: Vec3,
    /// In place of `colour`, if the corners differ.
    colours: Option<Interpolant<DVec3>>,
    texture: Option<(Interpolant<DVec2>, &'a Texture)>,
    shaded: Option<Shaded<'a>>,
}

/// What shadows do to a triangle.
#[derive(Clone, Copy)]
struct Shaded<'a> {
    position: Interpolant<DVec3>,
    sunlight: &'a Sunlight,
    normal: Vec3,
    /// The share of its light that comes straight from the sun.
    direct: Vec3,
}

impl Shaded<'_> {
    /// The share of the light that is left at `point`.
    fn left_at(&self, point: DVec3) -> Vec3 {
        let sun = match self.direct == Vec3::ZERO {
            true => 0.0,
            false => self.sunlight.reaching(point, self.normal.as_dvec3()),
        };
        let lowness = (1.0 - point.z as f32 / DUSK.1).clamp(0.0, 1.0);
        let sky = 1.0 - DUSK.0 * lowness * lowness * (1.0 - self.normal.z.abs());
        self.direct * sun + (1.0 - self.direct) * sky
    }
}

fn pixel(colour: Vec3) -> [u8; 4] {
    let channels = (colour + 0.5).extend(255.0);
    channels.to_array().map(|channel| channel as u8)
}

impl<'a> Surface<'a> {
    pub fn new(
        mesh: &'a Mesh,
        vertices: [usize; 3],
        edges: &Edges,
        sunlight: Option<&'a Sunlight>,
    ) -> Self {
        let (mut light, mut shaded) = (Vec3::ONE, None);
        if mesh.lit {
            let [a, b, c] = vertices.map(|i| mesh.positions[i]);
            let facing = (b - a).cross(c - a) * if edges.faces_the_eye() { 1.0 } else { -1.0 };
            let normal = facing.normalize_or_zero().as_vec3();
            let (sun, strength) =
                sunlight.map_or((SUN, SUNLIGHT), |sun| (sun.direction, sun.colour));
            let direct = strength * normal.dot(sun).max(0.0);
            // Outdoors, the sunlit ground lights the walls.
            let bounced = sunlight.map_or(0.0, |_| BOUNCE * (1.0 - normal.z));
            light = direct + SKYLIGHT * (0.8 + 0.2 * normal.z) + bounced;
            shaded = sunlight.map(|sunlight| Shaded {
                position: Interpolant::new(edges, [a, b, c]),
                sunlight,
                normal,
                direct: direct / light,
            });
        }
        let lit = |Colour { r, g, b, .. }| Vec3::new(r.into(), g.into(), b.into()) * light;
        let colours = vertices.map(|i| mesh.colour_at(i));
        let blend = || Interpolant::new(edges, colours.map(|colour| lit(colour).as_dvec3()));
        let mapping = |uvs: &[DVec2]| Interpolant::new(edges, vertices.map(|i| uvs[i]));
        Self {
            nearness: Interpolant::new(edges, [1.0; 3]),
            colour: lit(colours[0]),
            colours: (colours != [colours[0]; 3]).then(blend),
            texture: (mesh.texture.as_ref()).map(|(uvs, texture)| (mapping(uvs), &**texture)),
            shaded,
        }
    }

    /// Its colour, if that is the same all over.
    pub fn plain(&self) -> Option<[u8; 4]> {
        let is_bare = self.texture.is_none() && self.shaded.is_none();
        (is_bare && self.colours.is_none()).then(|| pixel(self.colour))
    }

    /// Its colour at a sample, where a pixel is `samples` wide.
    pub fn colour(&self, at: DVec2, samples: f64) -> [u8; 4] {
        let nearness = self.nearness.at(at);
        let depth = nearness.recip();
        let blended = |colours: &Interpolant<DVec3>| (colours.at(at) * depth).as_vec3();
        let mut colour = self.colours.as_ref().map_or(self.colour, blended);
        if let Some(shaded) = &self.shaded {
            colour *= shaded.left_at(shaded.position.at(at) * depth);
        }
        if let Some((uvs, texture)) = &self.texture {
            let uv = uvs.at(at) * depth;
            let change = |uv_step: DVec2, nearness_step: f64| {
                let scale = samples / (nearness + samples * nearness_step);
                ((uv_step - uv * nearness_step) * scale).abs()
            };
            let across = change(uvs.per_x, self.nearness.per_x);
            let down = change(uvs.per_y, self.nearness.per_y);
            colour *= texture.sample(uv, across.max(down));
        }
        pixel(colour)
    }
}
