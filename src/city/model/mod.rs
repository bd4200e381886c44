//! Things in space, as both the window and the exporters want them: z up, in metres.

mod material;
mod packed;
mod solid;
mod spool;

use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3};
use serde_json::Value;

pub use material::Picture;
pub(crate) use material::{Material, Rgb};
pub(super) use solid::{Builder, Paint};
pub(crate) use solid::{Part, Solid};
pub(crate) use spool::{Spool, Store};

/// One use of a [`Solid`].
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub name: String,
    pub solid: Arc<Solid>,
    /// Where the solid's origin is.
    pub at: DVec2,
    /// How high that is.
    pub base: f64,
    /// The unit direction of the solid's x axis.
    pub along: DVec2,
    pub scale: f64,
    /// What is known about it, for whoever imports it.
    pub extras: Vec<(&'static str, Value)>,
}

impl Instance {
    pub fn new(name: String, solid: Arc<Solid>, at: DVec2) -> Self {
        Self {
            name,
            solid,
            at,
            base: 0.0,
            along: DVec2::X,
            scale: 1.0,
            extras: Vec::new(),
        }
    }

    /// Where a point of the solid is in the world.
    pub fn place(&self, point: Vec3) -> DVec3 {
        let point = point.as_dvec3() * self.scale;
        (self.at + self.along.rotate(point.truncate())).extend(self.base + point.z)
    }
}

/// A named part of a city in 3D, such as its trees.
#[derive(Clone, Debug)]
pub struct Group {
    pub(crate) name: &'static str,
    pub(crate) nodes: Vec<Instance>,
    triangles: usize,
    /// Whether nothing lies under it, so that none of it may be left out from afar.
    pub(crate) is_unbroken: bool,
}

impl Group {
    /// Nodes with nothing to show are left out.
    pub(super) fn new(name: &'static str, mut nodes: Vec<Instance>) -> Arc<Self> {
        nodes.retain(|node| !node.solid.parts.is_empty());
        let parts = nodes.iter().flat_map(|node| &node.solid.parts);
        let triangles = parts.map(|part| part.triangle_count()).sum();
        Arc::new(Self {
            name,
            nodes,
            triangles,
            is_unbroken: false,
        })
    }

    pub(super) fn unbroken(name: &'static str, nodes: Vec<Instance>) -> Arc<Self> {
        let mut group = Self::new(name, nodes);
        Arc::make_mut(&mut group).is_unbroken = true;
        group
    }

    /// How many things are in it.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// How many triangles it shows, counting each copy of a shared shape.
    pub fn triangle_count(&self) -> usize {
        self.triangles
    }
}

/// A city in 3D.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Model {
    /// The point of the map that files put at their origin, as their numbers have few digits.
    pub origin: DVec2,
    /// Its parts.
    pub groups: Vec<Arc<Group>>,
}

impl Model {
    /// A model of `groups`, centred on `origin`.
    pub fn new(origin: DVec2, groups: Vec<Arc<Group>>) -> Self {
        Self { origin, groups }
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = &Instance> {
        self.groups.iter().flat_map(|group| &group.nodes)
    }
}
