//! Roofs as Wavefront OBJ.

use std::fmt::Write;

use super::text::Number;
use crate::geometry::UpAxis;
use crate::skeleton::Roof;

/// One object for each roof, named by its number.
pub(crate) fn roofs_obj(roofs: &[(usize, Roof)], up: UpAxis) -> String {
    let mut text = format!("# skelbook roof, format 1, {up:?} up\n");
    let mut first = 1;
    // Writing to a string cannot fail.
    for (number, roof) in roofs {
        let _ = writeln!(text, "o shape_{number}");
        for vertex in &roof.vertices {
            let [x, y, z] = up.join(vertex.truncate(), vertex.z).to_array().map(Number);
            let _ = writeln!(text, "v {x} {y} {z}");
        }
        for triangle in &roof.triangles {
            let [a, b, c] = triangle.map(|corner| first + corner as usize);
            let _ = writeln!(text, "f {a} {b} {c}");
        }
        first += roof.vertices.len();
    }
    text
}
