//! A roof closed into a solid, with its floor and walls.

mod fans;
mod mesher;
mod options;

use glam::DVec3;

use super::{FaceKind, Offsetter, Side, Skeleton, SkeletonError};
use crate::geometry::Shape;
use mesher::Mesher;
pub use options::SolidOptions;
use options::require;

/// Things within this many verify tolerances of each other cannot be told apart in a solid.
const CLOSEST: f64 = 4.0;

/// A closed triangle mesh, z up, with its foot at height 0.
///
/// It is manifold: each edge joins two triangles, and the triangles round a vertex form one fan.
/// Where the solid touches itself, each side has vertices of its own at the same place.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Solid {
    /// The corners of the triangles.
    pub vertices: Vec<DVec3>,
    /// Anticlockwise seen from outside.
    pub triangles: Vec<[u32; 3]>,
}

impl Solid {
    /// The space that it encloses.
    pub fn volume(&self) -> f64 {
        // Each triangle stands on its shadow, which map coordinates do not round away.
        let column = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|corner| self.vertices[corner as usize]);
            (b - a).cross(c - a).z * (a.z + b.z + c.z) / 6.0
        };
        self.triangles.iter().map(column).sum()
    }

    /// The height of its top.
    pub fn height(&self) -> f64 {
        self.vertices.iter().map(|at| at.z).fold(0.0, f64::max)
    }
}

impl Skeleton {
    /// The solid whose section at each height is an offset of the shape. The skeleton must be inward.
    ///
    /// An edge of weight w has w times the run for the same rise, so weight 0 makes a gable. The
    /// shape's heights and needles are left out. A shape with no area gives an empty solid.
    ///
    /// ```
    /// use skelbook_core::geometry::Shape;
    /// use skelbook_core::skeleton::{Options, Side, Skeleton, SolidOptions};
    ///
    /// let square = Shape::from_points([(0.0, 0.0), (6.0, 0.0), (6.0, 6.0), (0.0, 6.0)]);
    /// let skeleton = Skeleton::build(&square, Side::Inward, &Options::default())?;
    /// let mut options = SolidOptions::default();
    /// options.walls = 2.0;
    /// assert_eq!(skeleton.solid(&options)?.volume(), 36.0 * 2.0 + 36.0);
    ///
    /// let bevelled = skeleton.solid(&options.rounded(0.5))?;
    /// assert_eq!(bevelled.height(), 2.5);
    /// # Ok::<(), skelbook_core::skeleton::SkeletonError>(())
    /// ```
    pub fn solid(&self, options: &SolidOptions) -> Result<Solid, SkeletonError> {
        options.check()?;
        if self.side() == Side::Outward {
            self.check_closed()?;
        }
        let footprint = self.offset(0.0)?.shape;
        if footprint.polygons.is_empty() {
            return Ok(Solid::default());
        }
        let is_flat = options.levels(CLOSEST * self.slack()).remove(0).slope == 0.0;
        let has_volume = !is_flat || options.walls > 0.0;
        let expected = "more than 0 under a flat roof";
        require(has_volume, "height of the walls", options.walls, expected)?;

        let build = |shape: &Shape| Self::build(shape, Side::Inward, &self.source.options);
        if !is_flat && options.overhang > CLOSEST * self.tolerance() {
            let eaves = self.inflated_evenly(&footprint, options.overhang)?;
            return Mesher::new(&build(&eaves)?, options).finish(Some(&footprint));
        }
        let faces = self.faces().iter();
        let edges = faces.filter(|face| face.kind == FaceKind::Edge).count();
        if edges == footprint.vertex_count() {
            Mesher::new(self, options).finish(None)
        } else {
            // The two walls of a needle would lie back to back.
            Mesher::new(&build(&footprint)?, options).finish(None)
        }
    }

    /// Nodes that differ in distance by no more than this are at one level.
    fn slack(&self) -> f64 {
        self.source.tolerances.time_for(self.tolerance())
    }

    /// `shape` with every edge moved out by `distance`, gables too, and still with its weight.
    fn inflated_evenly(&self, shape: &Shape, distance: f64) -> Result<Shape, SkeletonError> {
        let mut even = shape.clone();
        let weights: Vec<f64> = even
            .vertices_mut()
            .map(|vertex| std::mem::replace(&mut vertex.weight, 1.0))
            .collect();
        let offsetter = Offsetter::with_options(even, self.source.options.clone());
        let mut offset = offsetter.offset(-distance)?;
        for (vertex, &edge) in offset.shape.vertices_mut().zip(&offset.edges) {
            vertex.weight = weights[edge as usize];
        }
        Ok(offset.shape)
    }
}
