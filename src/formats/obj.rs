//! Roofs and solids as Wavefront OBJ.

use std::fmt::Write;

use glam::DVec3;

use super::text::Number;
use crate::geometry::UpAxis;
use crate::skeleton::Roof;

/// One object for each roof, named by its number.
pub(crate) fn roofs_obj(roofs: &[(usize, Roof)], up: UpAxis) -> String {
    let meshes = roofs
        .iter()
        .map(|(number, roof)| (*number, &roof.vertices[..], &roof.triangles[..]));
    meshes_obj(&format!("skelbook roof, format 1, {up:?} up"), meshes, up)
}

/// A comment, then an object for each number with its vertices and triangles.
pub(super) fn meshes_obj<'a>(
    comment: &str,
    meshes: impl Iterator<Item = (usize, &'a [DVec3], &'a [[u32; 3]])>,
    up: UpAxis,
) -> String {
    let mut text = format!("# {comment}\n");
    let mut first = 1;
    // Writing to a string cannot fail.
    for (number, vertices, triangles) in meshes {
        let _ = writeln!(text, "o shape_{number}");
        for vertex in vertices {
            let [x, y, z] = up.join(vertex.truncate(), vertex.z).to_array().map(Number);
            let _ = writeln!(text, "v {x} {y} {z}");
        }
        for triangle in triangles {
            let [a, b, c] = triangle.map(|corner| first + corner as usize);
            let _ = writeln!(text, "f {a} {b} {c}");
        }
        first += vertices.len();
    }
    text
}
