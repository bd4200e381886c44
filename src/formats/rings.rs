//! Between the closed paths of files and the open rings of shapes.

use skelbook_core::internal::nesting;

use super::feature::{Geometry, Path};
use crate::geometry::{MAX_COORDINATE, Polygon, Ring, Shape, UpAxis, Vertex};
use crate::sort;

/// Each ring of `polygon` with its first point repeated.
pub(super) fn closed_paths(polygon: &Polygon, up: UpAxis) -> Vec<Path> {
    let path = |ring: &Ring| {
        let vertices = ring.vertices.iter().chain(ring.vertices.first());
        Vec::from_iter(vertices.map(|vertex| up.join(vertex.position, vertex.height)))
    };
    polygon.rings.iter().map(path).collect()
}

pub(super) fn has_heights<'a>(paths: impl IntoIterator<Item = &'a Path>) -> bool {
    paths.into_iter().flatten().any(|point| point.z != 0.0)
}

pub(super) fn vertices_along(path: &[glam::DVec3]) -> Vec<Vertex> {
    let vertex = |point: &glam::DVec3| Vertex {
        height: point.z,
        ..Vertex::new(point.truncate())
    };
    path.iter().map(vertex).collect()
}

/// The ring along `path`, closed or not.
pub(crate) fn ring_along(path: &[glam::DVec3]) -> Ring {
    let open = match path {
        [first, .., last] if first == last => &path[..path.len() - 1],
        _ => path,
    };
    let vertices = vertices_along(open);
    Ring { vertices }
}

/// The shape of these polygons, without the empty rings and polygons.
pub(crate) fn shape_of(polygons: &[Vec<Path>]) -> Shape {
    let polygon = |paths: &Vec<Path>| {
        let paths = paths.iter().filter(|path| !path.is_empty());
        let rings = Vec::from_iter(paths.map(|path| ring_along(path)));
        (!rings.is_empty()).then_some(Polygon { rings })
    };
    let mut shape = Shape {
        polygons: Vec::with_capacity(polygons.len()),
    };
    shape.polygons.extend(polygons.iter().filter_map(polygon));
    shape
}

/// Sorts loose rings into polygons. One that lies in no outline is an outline, whatever it claims.
///
/// `may_be_hole` gets a ring's index; any other ring is an outline wherever it lies.
pub(super) fn group_into_polygons(
    paths: Vec<Path>,
    may_be_hole: impl Fn(usize) -> bool,
) -> Vec<Vec<Path>> {
    let rings: Vec<Ring> = paths.iter().map(|path| ring_along(path)).collect();
    let nested = nesting(&rings);
    let mut outermost_first: Vec<(usize, Path)> = paths.into_iter().enumerate().collect();
    sort::by_key(&mut outermost_first, |&(ring, _)| nested[ring].depth);

    let mut polygons: Vec<Vec<Path>> = Vec::new();
    let mut outline_of: Vec<Option<usize>> = vec![None; rings.len()];
    for (ring, path) in outermost_first {
        match nested[ring].parent.and_then(|parent| outline_of[parent]) {
            Some(polygon) if may_be_hole(ring) => polygons[polygon].push(path),
            _ => {
                outline_of[ring] = Some(polygons.len());
                polygons.push(vec![path]);
            }
        }
    }
    polygons
}

/// Polygons of rings in Esri's formats, whose holes run anticlockwise. Not every writer knows that,
/// so if all rings run alike, nesting decides.
pub(super) fn polygons_by_winding(rings: Vec<Path>) -> Vec<Vec<Path>> {
    if !rings.iter().flatten().copied().all(is_usable) {
        return vec![rings];
    }
    let is_anticlockwise = |path: &Path| ring_along(path).signed_area() > 0.0;
    let is_hole: Vec<bool> = rings.iter().map(is_anticlockwise).collect();
    let is_trusted = is_hole.first() == Some(&false) && is_hole.contains(&true);
    group_into_polygons(rings, |ring| !is_trusted || is_hole[ring])
}

/// Polygons of rings that came with no structure and may lack their closing points. A ring inside
/// another is a hole.
pub(crate) fn polygons_of_loose(mut rings: Vec<Path>) -> Vec<Vec<Path>> {
    for ring in &mut rings {
        if ring.first() != ring.last() {
            ring.push(ring[0]);
        }
    }
    match rings.iter().flatten().copied().all(is_usable) {
        true => group_into_polygons(rings, |_| true),
        false => rings.into_iter().map(|ring| vec![ring]).collect(),
    }
}

/// `shape` with each vertex moved to the `place` of its position.
pub(crate) fn moved(mut shape: Shape, place: impl Fn(glam::DVec2) -> glam::DVec2) -> Shape {
    for vertex in shape.vertices_mut() {
        vertex.position = place(vertex.position);
    }
    shape
}

/// Whether geometry can be done with a point's place on the ground.
pub(crate) fn is_usable(point: glam::DVec3) -> bool {
    point.x.abs() <= MAX_COORDINATE && point.y.abs() <= MAX_COORDINATE
}

impl From<&Shape> for Geometry {
    fn from(shape: &Shape) -> Self {
        let closed = |polygon| closed_paths(polygon, UpAxis::Z);
        Self {
            polygons: shape.polygons.iter().map(closed).collect(),
            ..Self::default()
        }
    }
}
