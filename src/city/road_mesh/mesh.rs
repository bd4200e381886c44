use foldhash::HashMap;
use glam::{DVec2, DVec3};

use super::RoadTexture;
use super::piece::{Corner, PartKind};
use crate::roads::{Level, RoadClass};

/// All the triangles of one kind, class and level.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RoadPart {
    /// Ribbons, patches or what carries them.
    pub kind: PartKind,
    /// The class of the roads; for a patch, of its widest.
    pub class: RoadClass,
    /// Ground or bridge.
    pub level: Level,
    /// What to cover it with.
    pub texture: RoadTexture,
    /// Vertices in metres, z up.
    pub positions: Vec<DVec3>,
    /// Texture coordinates for each vertex.
    pub uvs: Vec<DVec2>,
    /// Indices of vertices, anticlockwise from above or outside.
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle, the index of its road in the network.
    pub roads: Vec<u32>,
}

impl RoadPart {
    pub(super) fn empty(
        kind: PartKind,
        class: RoadClass,
        level: Level,
        texture: RoadTexture,
    ) -> Self {
        Self {
            kind,
            class,
            level,
            texture,
            positions: Vec::new(),
            uvs: Vec::new(),
            triangles: Vec::new(),
            roads: Vec::new(),
        }
    }

    /// The corners of each triangle.
    pub fn corners(&self) -> impl ExactSizeIterator<Item = [DVec3; 3]> + '_ {
        (self.triangles.iter()).map(|triangle| triangle.map(|at| self.positions[at as usize]))
    }

    /// Its triangles in order, in runs of at most `most` that hang together.
    pub(in crate::city) fn runs(&self, most: usize) -> impl Iterator<Item = &[[u32; 3]]> {
        let touch = |a: &[u32; 3], b: &[u32; 3]| a.iter().any(|corner| b.contains(corner));
        (self.triangles.chunk_by(touch)).flat_map(move |strip| strip.chunks(most))
    }

    /// Adds triangles and their roads, sharing the vertices that are equal.
    pub(super) fn extend(&mut self, triangles: impl Iterator<Item = ([Corner; 3], u32)>) {
        // Equal vertices come close together, and a small table stays in the processor's cache.
        const REMEMBERED: usize = 2048;
        let mut known = HashMap::default();
        for (corners, road) in triangles {
            if known.len() > REMEMBERED {
                known.clear();
            }
            let vertices = corners.map(|Corner { at, uv }| {
                let key = [at.x, at.y, at.z, uv.x, uv.y].map(f64::to_bits);
                *known.entry(key).or_insert_with(|| {
                    self.positions.push(at);
                    self.uvs.push(uv);
                    self.positions.len() as u32 - 1
                })
            });
            self.triangles.push(vertices);
            self.roads.push(road);
        }
    }
}

/// Where a road leaves a junction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Arm {
    /// The index of the road in the network.
    pub road: u32,
    /// How far along it the patch reaches, in metres.
    pub setback: f64,
    /// The right and left kerbs there, looking away from the junction.
    pub mouth: [DVec3; 2],
}

/// A place where roads meet, or where one changes its class.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Junction {
    /// Where their middle lines meet.
    pub centre: DVec3,
    /// The roads, anticlockwise.
    pub arms: Vec<Arm>,
}

/// The surface of a road network.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RoadMesh {
    /// The triangles. No part is empty.
    pub parts: Vec<RoadPart>,
    /// The junctions.
    pub junctions: Vec<Junction>,
}

impl RoadMesh {
    /// The part and number of the highest triangle of road over `point`. It looks at them all.
    pub fn triangle_at(&self, point: DVec2) -> Option<(&RoadPart, usize)> {
        let holds = |corners: &[DVec3; 3]| {
            let [a, b, c] = corners.map(|corner| corner.truncate() - point);
            a.perp_dot(b).min(b.perp_dot(c)).min(c.perp_dot(a)) >= 0.0
        };
        let surfaces = (self.parts.iter()).filter(|part| part.kind != PartKind::Structure);
        let found = surfaces.flat_map(|part| {
            let triangles = part.corners().enumerate();
            let over = triangles.filter(|(_, corners)| holds(corners));
            over.map(move |(at, corners)| (corners[0].z, (part, at)))
        });
        found.max_by(|a, b| a.0.total_cmp(&b.0)).map(|top| top.1)
    }

    /// The number of triangles in all parts.
    pub fn triangle_count(&self) -> usize {
        self.parts.iter().map(|part| part.triangles.len()).sum()
    }
}
