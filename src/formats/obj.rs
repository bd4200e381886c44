//! Writes Wavefront OBJ, for roofs, solids and cities.

use std::fmt::{self, Write};

use glam::DVec3;

use super::text::Number;
use crate::geometry::UpAxis;
use crate::skeleton::Roof;

/// An OBJ, or a stretch of one.
pub(super) struct ObjWriter {
    pub text: String,
    /// The number of the current mesh's first vertex. OBJ counts from 1, through the whole file.
    pub first_vertex: usize,
}

impl ObjWriter {
    pub fn starting_at(first_vertex: usize) -> Self {
        let text = String::new();
        Self { text, first_vertex }
    }

    pub fn line(&mut self, line: fmt::Arguments) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "{line}");
    }

    /// A statement such as `v 1 2 3`.
    pub fn numbers(&mut self, keyword: &str, numbers: &[f64]) {
        self.text += keyword;
        for &number in numbers {
            self.text.push(' ');
            Number(number).push_to(&mut self.text);
        }
        self.text.push('\n');
    }

    /// A triangle of the current mesh. If `is_textured`, each vertex has a `vt` and a `vn` too.
    pub fn face(&mut self, corners: [u32; 3], is_textured: bool) {
        let [a, b, c] = corners.map(|corner| self.first_vertex + corner as usize);
        match is_textured {
            true => self.line(format_args!("f {a}/{a}/{a} {b}/{b}/{b} {c}/{c}/{c}")),
            false => self.line(format_args!("f {a} {b} {c}")),
        }
    }
}

/// One object for each roof, named by its number.
pub(crate) fn roofs_obj(roofs: &[(usize, Roof)], up: UpAxis) -> String {
    let roofs = roofs.iter();
    let meshes = roofs.map(|(number, roof)| (*number, &roof.vertices[..], &roof.triangles[..]));
    meshes_obj(&format!("skelbook roof, format 1, {up:?} up"), meshes, up)
}

/// A comment, then an object for each number with its vertices and triangles.
pub(super) fn meshes_obj<'a>(
    comment: &str,
    meshes: impl Iterator<Item = (usize, &'a [DVec3], &'a [[u32; 3]])>,
    up: UpAxis,
) -> String {
    let mut obj = ObjWriter::starting_at(1);
    obj.line(format_args!("# {comment}"));
    for (number, vertices, triangles) in meshes {
        obj.line(format_args!("o shape_{number}"));
        for vertex in vertices {
            obj.numbers("v", &up.join(vertex.truncate(), vertex.z).to_array());
        }
        for &triangle in triangles {
            obj.face(triangle, false);
        }
        obj.first_vertex += vertices.len();
    }
    obj.text
}
