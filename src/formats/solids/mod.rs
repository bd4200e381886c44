//! Closed solids as OBJ, STL and GLB, measured from an origin that the file states.

mod glb;
mod grid;

use glam::{DVec2, DVec3};

use super::obj::meshes_obj;
use super::{FormatError, Projection, Properties, number_text};
use crate::geometry::{Bounds, UpAxis};
use crate::skeleton::Solid;
use grid::{Grid, Taken};

const VERSION: u32 = 1;

/// Within this many metres of 0, single precision is still good to a millimetre.
const NEAR: f64 = 10_000.0;

/// Within this many of its own sizes of 0, a small shape still keeps four digits.
const NEAR_SIZES: f64 = 1000.0;

const STL_HEADER_BYTES: usize = 80;

/// The solid of one shape of a file, in metres on the file's plane.
pub(crate) struct NamedSolid {
    pub number: usize,
    pub name: String,
    pub properties: Properties,
    pub solid: Solid,
}

pub(crate) struct Solids {
    solids: Vec<NamedSolid>,
    grid: Grid,
    /// What (0, 0) stands for, in the coordinates of the input.
    pub origin: DVec2,
    origin_lon_lat: Option<DVec2>,
}

impl Solids {
    /// `origin` is in the coordinates of the input. With none, solids that lie far from 0 are
    /// measured from their middle.
    pub fn new(
        mut solids: Vec<NamedSolid>,
        plane: &Projection,
        origin: Option<DVec2>,
    ) -> Result<Self, FormatError> {
        solids.retain(|named| !named.solid.triangles.is_empty());
        let vertices = solids.iter().flat_map(|named| &named.solid.vertices);
        let bounds = Bounds::around(vertices.map(|vertex| vertex.truncate()));
        let middle = bounds.map_or(DVec2::ZERO, origin_for);
        let shift = origin.map_or(middle, |origin| plane.to_metres(origin));
        let mut reach = DVec3::ZERO;
        for vertex in (solids.iter_mut()).flat_map(|named| &mut named.solid.vertices) {
            *vertex -= shift.extend(0.0);
            if !vertex.as_vec3().is_finite() {
                let [x, y, z] = vertex.to_array();
                bail!(
                    "a vertex lies at {x:e} {y:e} {z:e} from the origin, which a mesh cannot hold"
                );
            }
            reach = reach.max(vertex.abs());
        }
        let grid = Grid::reaching(reach);
        for named in &mut solids {
            grid.part(&mut named.solid.vertices, &mut Taken::default());
        }
        Ok(Self {
            solids,
            grid,
            origin: origin.unwrap_or_else(|| plane.to_source(shift)),
            origin_lon_lat: plane.to_lon_lat(shift),
        })
    }

    fn heading(&self, up: UpAxis) -> String {
        let [x, y] = self.origin.to_array().map(number_text);
        format!("skelbook solid, format {VERSION}, {up:?} up, origin {x} {y}")
    }

    pub fn obj(&self, up: UpAxis) -> String {
        let meshes = self.solids.iter().map(|named| {
            let solid = &named.solid;
            (named.number, &solid.vertices[..], &solid.triangles[..])
        });
        meshes_obj(&self.heading(up), meshes, up)
    }

    /// Binary STL.
    pub fn stl(mut self, up: UpAxis) -> Result<Vec<u8>, FormatError> {
        let counts = self.solids.iter().map(|named| named.solid.triangles.len());
        let count = u32::try_from(counts.sum::<usize>())
            .map_err(|_| FormatError::new("there are more triangles than an STL can hold"))?;
        // Without its commas, the heading has room for every digit of the origin.
        let mut file = self.heading(up).replace(',', "").into_bytes();
        file.resize(STL_HEADER_BYTES, b' ');
        file.extend(count.to_le_bytes());
        // STL has no objects, so neighbours that share a corner would be read as one.
        let mut taken = Taken::default();
        for NamedSolid { solid, .. } in &mut self.solids {
            self.grid.part(&mut solid.vertices, &mut taken);
            for triangle in &solid.triangles {
                let place = |corner: u32| self.grid.snap(solid.vertices[corner as usize], up);
                let [a, b, c] = triangle.map(|corner| place(corner).as_dvec3());
                let normal = (b - a).cross(c - a).normalize_or_zero();
                let numbers = [normal, a, b, c].map(|vector| vector.as_vec3().to_array());
                file.extend(numbers.as_flattened().iter().flat_map(|x| x.to_le_bytes()));
                file.extend([0; 2]);
            }
        }
        Ok(file)
    }
}

/// 0, or a round point in the middle of bounds that lie far from it.
fn origin_for(bounds: Bounds) -> DVec2 {
    let size = bounds.diagonal();
    if bounds.centre().length() <= NEAR.max(size).min(NEAR_SIZES * size) {
        return DVec2::ZERO;
    }
    let decimals = (-libm::log10(size)).ceil().max(0.0);
    let scale = libm::pow(10.0, decimals);
    (bounds.centre() * scale).round() / scale
}
