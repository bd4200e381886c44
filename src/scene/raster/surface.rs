//! The colour of a point of a triangle: its own, its texture's, and the light on it.

use glam::{DVec2, DVec3, Vec3};

use super::solid::Edges;
use crate::scene::{Colour, Mesh, Sunlight};

/// The unit vector to the sun: high, and to the right of the opening view.
const SUN: Vec3 = Vec3::new(0.48, -0.6, 0.64);
const SUNLIGHT: Vec3 = Vec3::new(0.56, 0.53, 0.47);
const SKYLIGHT: Vec3 = Vec3::new(0.58, 0.6, 0.65);
const BOUNCE: f32 = 0.17;

/// A triangle that shows, ready to be shaded.
pub(super) struct Surface<'a> {
    mesh: &'a Mesh,
    vertices: [usize; 3],
    edges: Edges,
    colours: [Vec3; 3],
    shaded: Option<Shaded<'a>>,
}

/// What shadows do to a triangle.
struct Shaded<'a> {
    sunlight: &'a Sunlight,
    normal: Vec3,
    /// The share of its light that comes straight from the sun.
    direct: Vec3,
}

impl Shaded<'_> {
    /// The share of the light that is left at `point`.
    fn left_at(&self, point: DVec3) -> Vec3 {
        /// A wall's foot sees this much less of the sky, and this many metres up it sees it all.
        const DUSK: (f32, f32) = (0.3, 9.0);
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
    (colour + 0.5)
        .extend(255.0)
        .to_array()
        .map(|channel| channel as u8)
}

impl<'a> Surface<'a> {
    pub fn new(
        mesh: &'a Mesh,
        vertices: [usize; 3],
        edges: Edges,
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
                sunlight,
                normal,
                direct: direct / light,
            });
        }
        let lit = |Colour { r, g, b, .. }| Vec3::new(r.into(), g.into(), b.into()) * light;
        Self {
            colours: vertices.map(|i| lit(*mesh.colours.get(i).unwrap_or(&mesh.colour))),
            mesh,
            vertices,
            edges,
            shaded,
        }
    }

    /// Its colour, if that is the same all over.
    pub fn plain(&self) -> Option<[u8; 4]> {
        let is_bare = self.mesh.texture.is_none() && self.shaded.is_none();
        (is_bare && self.colours == [self.colours[0]; 3]).then(|| pixel(self.colours[0]))
    }

    /// Its colour at a sample, where a pixel is `samples` wide.
    pub fn colour(&self, at: DVec2, samples: f64) -> [u8; 4] {
        let weights = self.edges.weights(at);
        let mut colour: Vec3 = (0..3).map(|i| self.colours[i] * weights[i] as f32).sum();
        if let Some(shaded) = &self.shaded {
            let corner = |i: usize| self.mesh.positions[self.vertices[i]] * weights[i];
            colour *= shaded.left_at((0..3).map(corner).sum());
        }
        let Some((uvs, texture)) = &self.mesh.texture else {
            return pixel(colour);
        };
        let uv_of = |weights: DVec3| (0..3).map(|i| uvs[self.vertices[i]] * weights[i]).sum();
        let uv: DVec2 = uv_of(weights);
        let change = |step: DVec2| (uv_of(self.edges.weights(at + step * samples)) - uv).abs();
        pixel(colour * texture.sample(uv, change(DVec2::X).max(change(DVec2::Y))))
    }
}
