//! Geometry to and from the WKB that shapely reads and writes.

use std::borrow::Cow;

use glam::DVec3;

use crate::formats::feature::{Geometry, Path};
use crate::formats::limits::{Budget, coordinate};
use crate::formats::wkb::{HAS_Z, parse_bytes};
use crate::geometry::{Polygon, Ring, Shape, Vertex};
use crate::sketch::Result;

const LITTLE_ENDIAN: u8 = 1;
const LINE: u32 = 2;
const POLYGON: u32 = 3;

/// A type's code and this make the code of its collection.
const MULTI: u32 = 3;

/// Python gets this as `bytes`.
pub(super) type Wkb = Cow<'static, [u8]>;

/// A geometry that can be computed with, and whether it has heights.
pub(super) fn read(wkb: &[u8]) -> Result<(Geometry, bool)> {
    let (mut geometry, _) = parse_bytes(wkb, &mut Budget::default())?;
    // WKB has no other way to say that a point is empty.
    geometry
        .points
        .retain(|at| !(at.x.is_nan() && at.y.is_nan()));
    for number in geometry.points.iter().flat_map(DVec3::to_array) {
        coordinate(number)?;
    }
    if let Some(fault) = geometry.fault() {
        return Err(fault.into());
    }
    let code = wkb[1..]
        .first_chunk()
        .copied()
        .map_or(0, u32::from_le_bytes);
    Ok((geometry, code & HAS_Z != 0))
}

/// A polygon from the bytes of a numpy array of x and y, whose closed rings have these `sizes`.
pub(super) fn read_rings(bytes: &[u8], sizes: &[usize]) -> Result<Shape> {
    let (mut points, _) = bytes.as_chunks().0.as_chunks();
    let vertex = |point: &[[u8; 8]; 2]| Vertex::new(point.map(f64::from_ne_bytes));
    let mut rings = Vec::with_capacity(sizes.len());
    for &size in sizes.iter().filter(|&&size| size > 0) {
        let vertices = Vec::from_iter(points[..size - 1].iter().map(vertex));
        for vertex in &vertices {
            coordinate(vertex.position.x)?;
            coordinate(vertex.position.y)?;
        }
        rings.push(Ring { vertices });
        points = &points[size..];
    }
    Ok(Shape {
        polygons: vec![Polygon { rings }],
    })
}

/// A polygon, or a multipolygon if there are several.
pub(super) fn of_shape(shape: &Shape, has_z: bool) -> Wkb {
    let mut writer = Writer::new(has_z, shape.vertex_count());
    writer.one_or_many(POLYGON, &shape.polygons, |writer, polygon: &Polygon| {
        writer.count(polygon.rings.len());
        for ring in &polygon.rings {
            writer.count(ring.vertices.len() + 1);
            for vertex in ring.vertices.iter().chain(ring.vertices.first()) {
                writer.point(vertex.position.extend(vertex.height));
            }
        }
    });
    writer.bytes.into()
}

/// A line, or a multiline if there are several.
pub(super) fn of_lines(lines: &[Path], has_z: bool) -> Wkb {
    let mut writer = Writer::new(has_z, lines.iter().map(Vec::len).sum());
    writer.one_or_many(LINE, lines, |writer, line| {
        writer.count(line.len());
        line.iter().for_each(|&point| writer.point(point));
    });
    writer.bytes.into()
}

struct Writer {
    bytes: Vec<u8>,
    has_z: bool,
}

impl Writer {
    fn new(has_z: bool, points: usize) -> Self {
        let bytes = Vec::with_capacity((points + 2) * size_of::<DVec3>());
        Self { bytes, has_z }
    }

    fn one_or_many<T>(&mut self, code: u32, parts: &[T], write: impl Fn(&mut Self, &T)) {
        if parts.len() != 1 {
            self.start(if parts.is_empty() { code } else { code + MULTI });
            self.count(parts.len());
        }
        for part in parts {
            self.start(code);
            write(self, part);
        }
    }

    fn start(&mut self, code: u32) {
        let flag = if self.has_z { HAS_Z } else { 0 };
        self.bytes.push(LITTLE_ENDIAN);
        self.bytes.extend((code | flag).to_le_bytes());
    }

    fn count(&mut self, count: usize) {
        self.bytes.extend((count as u32).to_le_bytes());
    }

    fn point(&mut self, point: DVec3) {
        self.bytes.extend(point.x.to_le_bytes());
        self.bytes.extend(point.y.to_le_bytes());
        if self.has_z {
            self.bytes.extend(point.z.to_le_bytes());
        }
    }
}
