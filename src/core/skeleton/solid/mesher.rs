//! The facets of a solid: the faces between one level and the next, the top, and what lies below.

use foldhash::HashMap;
use glam::{DVec2, DVec3};

use super::fans::Fans;
use super::options::Level;
use super::{CLOSEST, Solid, SolidOptions};
use crate::geometry::Shape;
use crate::skeleton::face_rings::{Corner, FROM_OUTLINE};
use crate::skeleton::facets::{Facet, drop_passing_corners, link_rings};
use crate::skeleton::wavefront::PathId;
use crate::skeleton::{Skeleton, SkeletonError};

pub struct Mesher<'a> {
    skeleton: &'a Skeleton,
    levels: Vec<Level>,
    walls: f64,
    /// Each corner as (x, y, distance). The nodes come first.
    places: Vec<DVec3>,
    /// The corner at which a path crosses a level.
    crossings: HashMap<(PathId, usize), u32>,
}

impl<'a> Mesher<'a> {
    pub fn new(skeleton: &'a Skeleton, options: &SolidOptions) -> Self {
        Self {
            skeleton,
            levels: options.levels(CLOSEST * skeleton.slack()),
            walls: options.walls,
            places: skeleton.node_places(),
            crossings: HashMap::default(),
        }
    }

    /// The walls stand on `footprint`, or else right under the eaves.
    pub fn finish(mut self, footprint: Option<&Shape>) -> Result<Solid, SkeletonError> {
        let bases = self.skeleton.bases.iter();
        let eaves = bases.map(|ends| ends.map(|node| node.index() as u32));
        let eaves = link_rings(eaves.collect(), None);
        let mut triangles = Vec::new();
        for facet in self.roof(&eaves)? {
            triangles.extend(self.skeleton.cover(facet, &self.places)?);
        }
        let floor = match footprint.filter(|_| self.walls > 0.0) {
            Some(footprint) => {
                let rings = self.add_outline(footprint);
                let reversed = |ring: &Vec<u32>| ring.iter().rev().copied().collect();
                let soffit = eaves.into_iter().chain(rings.iter().map(reversed));
                triangles.extend(self.cover_underside(soffit.collect())?);
                self.cover_underside(rings)?
            }
            None => self.cover_underside(eaves)?,
        };
        let mut vertices: Vec<DVec3> = self.places.iter().map(|&at| self.lift(at)).collect();
        if self.walls > 0.0 {
            triangles.extend(lower_on_walls(&floor, &mut vertices)?);
        } else {
            triangles.extend(floor);
        }

        let whole = Fans::of(&triangles).map_err(|at| not_closed(vertices[at as usize]))?;
        let originals = whole.originals.iter();
        let vertices: Vec<DVec3> = originals.map(|&at| vertices[at as usize]).collect();
        match whole.rim.first() {
            Some(&[at, _]) => Err(not_closed(vertices[at as usize])),
            None => Ok(Solid {
                vertices,
                triangles: whole.triangles,
            }),
        }
    }

    /// All that lies above the `eaves`.
    fn roof(&mut self, eaves: &[Vec<u32>]) -> Result<Vec<Facet>, SkeletonError> {
        let skeleton = self.skeleton;
        let slopes = self.levels.partition_point(|level| level.slope > 0.0);
        if slopes == 0 {
            return Ok(vec![level_facet(eaves.to_vec())]);
        } else if slopes == self.levels.len() {
            skeleton.check_closed()?;
        }
        let mut facets = Vec::new();
        let mut top = Vec::new();
        let mut low = FROM_OUTLINE;
        for band in 0..slopes {
            // Events just above a level count as passed, so that they leave no slivers there.
            let above = self.levels.get(band + 1);
            let high = above.map_or(f64::INFINITY, |level| level.distance + skeleton.slack());
            for face in skeleton.faces.ids() {
                let mut steps = Vec::new();
                for step in skeleton.face_steps(face, [low, high]) {
                    let [from, to] = step.map(|corner| self.number(corner, band));
                    steps.push([from, to]);
                    if band + 1 == slopes && matches!(step, [Corner::Top(_), Corner::Top(_)]) {
                        top.push([to, from]);
                    }
                }
                facets.push(Facet {
                    rings: link_rings(steps, None),
                    face: Some(face),
                });
            }
            low = high;
        }
        facets.push(level_facet(link_rings(top, None)));
        drop_passing_corners(&mut facets, &self.places);
        Ok(facets)
    }

    /// The place of a corner of the band that starts at level `band`.
    fn number(&mut self, corner: Corner, band: usize) -> u32 {
        let (id, level) = match corner {
            Corner::Node(node) => return node.index() as u32,
            Corner::Bottom(path) => (path, band),
            Corner::Top(path) => (path, band + 1),
        };
        let path = &self.skeleton.paths[id];
        let distance = self.levels[level].distance;
        if path.born >= distance - self.skeleton.slack() {
            return path.from.index() as u32;
        }
        *self.crossings.entry((id, level)).or_insert_with(|| {
            let position = self.skeleton.path_point(path, distance);
            self.places.push(position.extend(distance));
            self.places.len() as u32 - 1
        })
    }

    /// The rings of `shape` at the height of the eaves. Rings that touch share that corner.
    fn add_outline(&mut self, shape: &Shape) -> Vec<Vec<u32>> {
        let mut numbers = HashMap::default();
        let mut number = |point: DVec2| {
            let key = point.to_array().map(f64::to_bits);
            *numbers.entry(key).or_insert_with(|| {
                self.places.push(point.extend(0.0));
                self.places.len() as u32 - 1
            })
        };
        let rings = shape.rings();
        rings
            .map(|ring| ring.points().map(&mut number).collect())
            .collect()
    }

    fn cover_underside(&self, rings: Vec<Vec<u32>>) -> Result<Vec<[u32; 3]>, SkeletonError> {
        let mut triangles = self.skeleton.cover(level_facet(rings), &self.places)?;
        triangles.iter_mut().for_each(|corners| corners.reverse());
        Ok(triangles)
    }

    fn lift(&self, place: DVec3) -> DVec3 {
        let slack = self.skeleton.slack();
        let is_reached = |level: &Level| level.distance <= place.z + slack;
        let index = self.levels.partition_point(is_reached) - 1;
        let level = self.levels[index];
        let run = place.z - level.distance;
        let is_on_level = index > 0 && run <= slack;
        let rise = if is_on_level { 0.0 } else { run * level.slope };
        place.with_z(self.walls + level.height + rise)
    }
}

fn level_facet(rings: Vec<Vec<u32>>) -> Facet {
    Facet { rings, face: None }
}

/// The floor at height 0, and the walls from its rim up to where it was.
fn lower_on_walls(
    floor: &[[u32; 3]],
    vertices: &mut Vec<DVec3>,
) -> Result<Vec<[u32; 3]>, SkeletonError> {
    // Where rings touch, four walls meet, and they need two upright edges.
    let floor = Fans::of(floor).map_err(|at| not_closed(vertices[at as usize]))?;
    let first = vertices.len() as u32;
    for &top in &floor.originals {
        vertices.push(vertices[top as usize].with_z(0.0));
    }
    let mut triangles = floor.triangles;
    for corner in triangles.as_flattened_mut() {
        *corner += first;
    }
    for side in floor.rim {
        let [foot_a, foot_b] = side.map(|corner| first + corner);
        let [top_a, top_b] = side.map(|corner| floor.originals[corner as usize]);
        triangles.extend([[foot_b, foot_a, top_a], [foot_b, top_a, top_b]]);
    }
    Ok(triangles)
}

fn not_closed(place: DVec3) -> SkeletonError {
    SkeletonError::Unsound {
        reason: "the triangles of the solid do not close",
        position: place.truncate(),
        distance: place.z,
    }
}
