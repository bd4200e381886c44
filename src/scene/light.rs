//! How meshes are lit, by the rasteriser and on the graphics card alike.

use glam::Vec3;

/// The unit vector to the sun of a scene that has none of its own: high, and to the right of the
/// opening view.
pub const SUN: Vec3 = Vec3::new(0.48, -0.6, 0.64);
pub const SUNLIGHT: Vec3 = Vec3::new(0.56, 0.53, 0.47);
pub const SKYLIGHT: Vec3 = Vec3::new(0.58, 0.6, 0.65);
/// What a wall gets from the sunlit ground.
pub const BOUNCE: f32 = 0.17;
/// A wall's foot sees this much less of the sky, and this many metres up it sees it all.
pub const DUSK: (f32, f32) = (0.3, 9.0);

/// A point looks for the sun this many texels off its surface, which would otherwise shade itself.
pub const STAND_OFF: f64 = 1.4;
/// A point this many steps of height below the shadow map is still in the sun.
pub const LEEWAY: f64 = 3.0;
