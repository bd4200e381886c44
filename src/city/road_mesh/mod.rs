//! Road surfaces as textured triangles: a ribbon along each road and a patch at each junction.
//!
//! A [`RoadLayout`] finds the junctions and lifts the bridges, once. Its [`mesh`](RoadLayout::mesh)
//! is then made for any widths and setback, from convex pieces. Wherever two pieces on one level
//! would overlap, the later is cut away, so the surface is covered exactly once.
//!
//! ```
//! use skelbook::city::road_mesh::{MeshOptions, RoadLayout};
//! use skelbook::roads::{Levels, Network, Road, RoadClass};
//!
//! let street = |from, to| Road::from_points([from, to], RoadClass::Residential);
//! let cross = Network::from_iter([street((-50.0, 0.0), (50.0, 0.0)), street((0.0, -50.0), (0.0, 50.0))]);
//! let mesh = RoadLayout::new(&cross, Levels::Ground)?.mesh(&MeshOptions::default())?;
//! assert_eq!(mesh.junctions[0].arms.len(), 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bridges;
mod build;
mod clearance;
mod error;
mod grading;
mod layout;
mod mesh;
mod options;
mod overlap;
mod patch;
mod piece;
mod ribbon;
mod setback;
mod spans;
mod structure;
mod texture;
mod welding;

pub use error::MeshError;
pub(crate) use grading::Grading;
pub use layout::RoadLayout;
pub use mesh::{Arm, Junction, RoadMesh, RoadPart};
pub use options::MeshOptions;
pub use piece::PartKind;
pub use texture::{Paving, RoadTexture, RoadTextures};
