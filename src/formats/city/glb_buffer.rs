//! The vertices and triangles of a GLB, and their accessors. They are laid out first and encoded only as
//! they are written, so that a city is never in memory twice.

use std::fmt;
use std::io::{self, Write};
use std::sync::LazyLock;

use glam::Vec3;
use serde_json::json;

use super::{to_linear, to_y_up};
use crate::city::model::Part;
use crate::formats::glb::{FLOAT, UNSIGNED_BYTE, UNSIGNED_INT, UNSIGNED_SHORT};

/// Only the ground has a normal map, and its picture lies with east to the right.
const TANGENT: [f32; 4] = [1.0, 0.0, 0.0, 1.0];

/// The linear value of each sRGB one.
static LIGHT: LazyLock<[u8; 256]> =
    LazyLock::new(|| std::array::from_fn(|channel| (to_linear(channel as u8) * 255.0 + 0.5) as u8));

/// What one accessor holds of a [`Part`].
#[derive(Clone, Copy)]
pub(super) enum Data {
    Positions,
    Normals,
    Uvs,
    Colours,
    Tangents,
    ShortIndices,
    LongIndices,
}

impl Data {
    /// The accessor's `componentType` and `type`.
    fn form(self) -> (u32, &'static str) {
        match self {
            Self::Positions | Self::Normals => (FLOAT, "VEC3"),
            Self::Uvs => (FLOAT, "VEC2"),
            Self::Colours => (UNSIGNED_BYTE, "VEC4"),
            Self::Tangents => (FLOAT, "VEC4"),
            Self::ShortIndices => (UNSIGNED_SHORT, "SCALAR"),
            Self::LongIndices => (UNSIGNED_INT, "SCALAR"),
        }
    }

    fn count(self, part: &Part) -> usize {
        match self.is_indices() {
            true => 3 * part.triangle_count(),
            false => part.vertex_count(),
        }
    }

    fn is_indices(self) -> bool {
        matches!(self, Self::ShortIndices | Self::LongIndices)
    }

    fn element_bytes(self) -> usize {
        match self {
            Self::ShortIndices => 2,
            Self::Colours | Self::LongIndices => 4,
            Self::Uvs => 8,
            Self::Positions | Self::Normals => 12,
            Self::Tangents => 16,
        }
    }

    /// Its bytes, with padding.
    fn length(self, part: &Part) -> usize {
        (self.count(part) * self.element_bytes()).next_multiple_of(4)
    }

    fn encode(self, part: &Part, bytes: &mut Vec<u8>) {
        let vector = |vector: &Vec3| to_y_up(vector.to_array());
        let corners = part.triangles.iter().flatten();
        match self {
            Self::Positions => push_floats(bytes, part.positions.iter().map(vector)),
            Self::Normals => push_floats(bytes, part.normals().iter().map(vector)),
            Self::Uvs => push_floats(bytes, part.uvs.iter().map(|uv| uv.to_array())),
            Self::Tangents => push_floats(bytes, part.positions.iter().map(|_| TANGENT)),
            Self::Colours => bytes.extend(part.tints.runs().flat_map(|(tint, count)| {
                let [red, green, blue] = tint.map(|channel| LIGHT[usize::from(channel)]);
                std::iter::repeat_n([red, green, blue, 255], count).flatten()
            })),
            Self::ShortIndices => bytes.extend(corners.flat_map(|at| (at as u16).to_le_bytes())),
            Self::LongIndices => bytes.extend(corners.flat_map(u32::to_le_bytes)),
        }
    }
}

fn push_floats<const N: usize>(bytes: &mut Vec<u8>, elements: impl Iterator<Item = [f32; N]>) {
    for element in elements {
        bytes.extend_from_slice(element.map(f32::to_le_bytes).as_flattened());
    }
}

/// A buffer view, which holds all the data of one stride.
pub(super) struct View {
    /// The bytes from vertex to vertex. Indices have none.
    pub stride: Option<usize>,
    pub length: usize,
}

struct Accessor<'a> {
    part: &'a Part,
    data: Data,
    view: u8,
    offset: usize,
}

impl fmt::Display for Accessor<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { view, offset, .. } = self;
        let (component, shape) = self.data.form();
        let count = self.data.count(self.part);
        write!(
            out,
            r#"{{"bufferView":{view},"byteOffset":{offset},"componentType":{component},"count":{count},"type":"{shape}""#
        )?;
        match self.data {
            Data::Positions => {
                let [min, max] = range_of(self.part).map(|corner| json!(corner.to_array()));
                write!(out, r#","min":{min},"max":{max}}}"#)
            }
            Data::Colours => out.write_str(r#","normalized":true}"#),
            _ => out.write_str("}"),
        }
    }
}

fn range_of(part: &Part) -> [Vec3; 2] {
    let [a, b] = part.extent().map(|at| Vec3::from(to_y_up(at.to_array())));
    [a.min(b), a.max(b)]
}

#[derive(Default)]
pub(super) struct Buffer<'a> {
    pub views: Vec<View>,
    accessors: Vec<Accessor<'a>>,
}

impl<'a> Buffer<'a> {
    /// Makes room for `data`, and returns the number of its accessor.
    pub fn add(&mut self, data: Data, part: &'a Part) -> usize {
        let stride = (!data.is_indices()).then(|| data.element_bytes());
        let known = self.views.iter().position(|view| view.stride == stride);
        let view = known.unwrap_or_else(|| {
            self.views.push(View { stride, length: 0 });
            self.views.len() - 1
        });
        self.accessors.push(Accessor {
            part,
            data,
            view: view as u8,
            offset: self.views[view].length,
        });
        self.views[view].length += data.length(part);
        self.accessors.len() - 1
    }

    /// The `accessors` member of the JSON in pieces, if there are any.
    pub fn accessors(&self) -> impl Iterator<Item = String> {
        let starts = std::iter::once(r#","accessors":["#).chain(std::iter::repeat(","));
        let piece = |(start, accessor)| format!("{start}{accessor}");
        let end = (!self.accessors.is_empty()).then(|| "]".into());
        starts.zip(&self.accessors).map(piece).chain(end)
    }

    pub fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut bytes = Vec::new();
        for view in 0..self.views.len() as u8 {
            for &Accessor { data, part, .. } in self.accessors.iter().filter(|own| own.view == view)
            {
                bytes.clear();
                match data {
                    // Tints never leave memory.
                    Data::Colours => data.encode(part, &mut bytes),
                    _ => data.encode(&*part.loaded()?, &mut bytes),
                }
                bytes.resize(data.length(part), 0);
                out.write_all(&bytes)?;
            }
        }
        Ok(())
    }
}
