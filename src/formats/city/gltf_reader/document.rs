//! The parts of a glTF document that a building needs, and its binary data.
//!
//! The `gltf` crate panics on several kinds of damaged file, so every index is checked here.

use std::collections::HashMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::Deserialize;

use super::super::{Folder, open_needed, path_beside};
use crate::formats::FormatError;
use crate::formats::json::Counts;
use crate::formats::limits::{MAX_FILE_BYTES, MAX_MODEL_PARTS, at_most};

macro_rules! records {
    ($($name:ident { $($field:ident: $type:ty),* })*) => {$(
        #[derive(Default, Deserialize)]
        #[serde(default, rename_all = "camelCase")]
        pub(super) struct $name { $(pub $field: $type),* }
    )*};
}

records! {
    Document {
        asset: Asset, extensions_required: Vec<String>, scene: usize, scenes: Vec<Scene>, nodes: Vec<Node>,
        meshes: Vec<Mesh>, accessors: Vec<Accessor>, buffer_views: Vec<View>, buffers: Vec<Link>,
        materials: Vec<Material>, textures: Vec<Texture>, images: Vec<Link>
    }
    Asset { version: String }
    Scene { nodes: Vec<usize> }
    Node {
        children: Vec<usize>, mesh: Option<usize>, matrix: Option<[f32; 16]>,
        translation: [f32; 3], rotation: Option<[f32; 4]>, scale: Option<[f32; 3]>
    }
    Mesh { primitives: Vec<Primitive> }
    Primitive { attributes: HashMap<String, usize>, indices: Option<usize>, material: Option<usize>, mode: Option<u32> }
    Accessor {
        buffer_view: Option<usize>, byte_offset: usize, component_type: u32, normalized: bool, count: usize,
        r#type: String, sparse: Option<serde::de::IgnoredAny>
    }
    View { buffer: usize, byte_offset: usize, byte_length: usize, byte_stride: Option<usize> }
    Link { uri: Option<String>, buffer_view: Option<usize> }
    Material { name: Option<String>, pbr_metallic_roughness: Surface, double_sided: bool }
    Surface { base_color_factor: Option<[f32; 4]>, base_color_texture: Option<TextureUse>, roughness_factor: Option<f64> }
    TextureUse { index: usize, tex_coord: usize, extensions: TextureExtensions }
    TextureTransform { offset: [f32; 2], rotation: f32, scale: Option<[f32; 2]>, tex_coord: Option<usize> }
    Texture { source: Option<usize> }
}

#[derive(Default, Deserialize)]
pub(super) struct TextureExtensions {
    #[serde(default, rename = "KHR_texture_transform")]
    pub transform: TextureTransform,
}

/// The extensions that a model may require.
const SUPPORTED: [&str; 2] = ["KHR_mesh_quantization", "KHR_texture_transform"];

/// Reads the number at the start of some bytes.
type Decoder = fn(&[u8]) -> f32;

pub(super) fn item<'a, T>(list: &'a [T], index: usize, what: &str) -> Result<&'a T, FormatError> {
    (list.get(index))
        .ok_or_else(|| format_error!("it refers to {what} {index}, which it does not have"))
}

/// A document with its buffers loaded.
pub(super) struct File<'a> {
    pub document: Document,
    buffers: Vec<Vec<u8>>,
    folder: &'a Folder,
}

/// The JSON and the binary chunk of a GLB.
fn chunks(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    fn chunk(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
        let length = u32::from_le_bytes(*bytes.first_chunk()?);
        bytes.get(8..)?.split_at_checked(length as usize)
    }
    let (json, rest) = chunk(bytes.get(12..)?)?;
    match rest {
        [] => Some((json, rest)),
        _ => Some((json, chunk(rest)?.0)),
    }
}

fn percent_decoded(uri: &str) -> String {
    let mut pieces = uri.split('%');
    let mut bytes: Vec<u8> = pieces.next().unwrap_or_default().into();
    for piece in pieces {
        match u8::from_str_radix(piece.get(..2).unwrap_or_default(), 16) {
            Ok(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            Err(_) => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into()
}

impl<'a> File<'a> {
    pub fn open(input: &crate::formats::Input, folder: &'a Folder) -> Result<Self, FormatError> {
        let (json, binary) = if input.bytes().starts_with(b"glTF") {
            let truncated = || FormatError::new("the GLB is truncated");
            let (json, binary) = chunks(input.bytes()).ok_or_else(truncated)?;
            (String::from_utf8_lossy(json), binary)
        } else {
            (input.text(), &[][..])
        };
        let counts = Counts::of(&json);
        let parts = usize::max(counts.objects + counts.arrays / 2, counts.values / 8);
        at_most(parts, MAX_MODEL_PARTS, "objects in its JSON")?;
        let document: Document = serde_json::from_str(json.trim_end_matches('\0'))
            .map_err(|error| format_error!("not readable glTF: {error}"))?;
        if !document.asset.version.starts_with("2.") {
            bail!("expected glTF of version 2");
        }
        let mut required = document.extensions_required.iter();
        if let Some(name) = required.find(|name| !SUPPORTED.contains(&name.as_str())) {
            let name = crate::formats::error::quoted(name);
            bail!("it needs the extension {name}; export it without");
        }
        let mut file = Self {
            document,
            buffers: Vec::new(),
            folder,
        };
        let mut binary = Some(binary);
        let mut held = 0;
        for buffer in &file.document.buffers {
            let bytes = match &buffer.uri {
                Some(uri) => file.fetch(uri)?,
                None => binary.take().unwrap_or_default().into(),
            };
            held += bytes.len();
            at_most(held, MAX_FILE_BYTES as usize, "bytes in its buffers")?;
            file.buffers.push(bytes);
        }
        Ok(file)
    }

    /// Data that is embedded, or in a file beside the model. Nothing is ever downloaded.
    fn fetch(&self, uri: &str) -> Result<Vec<u8>, FormatError> {
        let Some((_, data)) =
            (uri.strip_prefix("data:")).and_then(|rest| rest.split_once(";base64,"))
        else {
            let path = path_beside(self.folder, &percent_decoded(uri));
            return Ok(open_needed(&path)?.bytes().into());
        };
        let damaged = |error| format_error!("its embedded data is damaged: {error}");
        STANDARD.decode(data).map_err(damaged)
    }

    fn view(&self, index: usize) -> Result<(&[u8], Option<usize>), FormatError> {
        let view = item(&self.document.buffer_views, index, "buffer view")?;
        let rest = item(&self.buffers, view.buffer, "buffer")?.get(view.byte_offset..);
        let bytes = rest.and_then(|rest| rest.get(..view.byte_length));
        let overrun = || format_error!("buffer view {index} runs past the end of its data");
        Ok((bytes.ok_or_else(overrun)?, view.byte_stride))
    }

    pub fn image(&self, index: usize) -> Result<Vec<u8>, FormatError> {
        let image = item(&self.document.images, index, "image")?;
        match image.buffer_view {
            Some(view) => Ok(self.view(view)?.0.into()),
            None => self.fetch(image.uri.as_deref().unwrap_or_default()),
        }
    }

    /// How many elements an accessor says that it has.
    pub fn count(&self, index: usize) -> Result<usize, FormatError> {
        Ok(item(&self.document.accessors, index, "accessor")?.count)
    }

    /// The first `N` numbers of each element of an accessor, whose count has been checked.
    pub fn read<const N: usize>(&self, index: usize) -> Result<Vec<[f32; N]>, FormatError> {
        let accessor = item(&self.document.accessors, index, "accessor")?;
        let faulty = |fault: &str| format_error!("accessor {index} {fault}");
        let mut widths = (1..).zip(["SCALAR", "VEC2", "VEC3", "VEC4"]);
        let width = widths.find(|&(width, name)| name == accessor.r#type && width >= N);
        let (width, _) = width.ok_or_else(|| faulty("is of the wrong type"))?;
        let (size, whole, number): (usize, f32, Decoder) = match accessor.component_type {
            5120 => (1, 127.0, |b| (b[0] as i8).into()),
            5121 => (1, 255.0, |b| b[0].into()),
            5122 => (2, 32_767.0, |b| i16::from_le_bytes([b[0], b[1]]).into()),
            5123 => (2, 65_535.0, |b| u16::from_le_bytes([b[0], b[1]]).into()),
            // An index is exact in single precision, as models have fewer than 2²⁴ vertices.
            5125 => (4, 1.0, |b| {
                u32::from_le_bytes([b[0], b[1], b[2], b[3]]) as f32
            }),
            5126 => (4, 1.0, |b| f32::from_le_bytes([b[0], b[1], b[2], b[3]])),
            _ => return Err(faulty("has an unknown component type")),
        };
        let view = accessor.buffer_view.filter(|_| accessor.sparse.is_none());
        let (bytes, stride) =
            self.view(view.ok_or_else(|| faulty("is sparse; export the model without that"))?)?;
        let element = |at: usize| {
            let start = at.checked_mul(stride.unwrap_or(width * size))?;
            let bytes = (bytes.get(accessor.byte_offset..)?.get(start..)?).get(..N * size)?;
            let scale = if accessor.normalized { whole } else { 1.0 };
            let component = |axis: usize| number(&bytes[axis * size..]) / scale;
            Some(std::array::from_fn(component))
        };
        let elements: Option<_> = (0..accessor.count).map(element).collect();
        elements.ok_or_else(|| faulty("runs past the end of its data"))
    }
}
