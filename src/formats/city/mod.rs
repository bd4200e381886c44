//! Lots and 3D cities going out, and the pictures and models for them coming in.

mod faces;
mod glb;
mod glb_buffer;
mod gltf_reader;
mod obj;
mod obj_check;
mod obj_reader;
mod picture;
mod plan;

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashMap;
use glam::Vec3;

use super::limits::{MAX_MODEL_VERTICES, MAX_MODELS, at_most};
use super::{FormatError, Input};
use crate::city::model::{Material, Solid};
use crate::city::{Picture, Prefab};
pub use glb::city_glb;
pub(crate) use glb::lay_out_glb;
pub(crate) use obj::lay_out_obj;
pub use obj::{ObjFiles, city_obj};
pub use picture::read_picture;
pub use plan::city_geojson;
pub(crate) use plan::{city_plan, lots_csv, lots_geojson, lots_svg, lots_wkt};

/// The version of what the exporters add to their formats.
const VERSION: u32 = 1;

const MODEL_EXTENSIONS: [&str; 3] = ["obj", "gltf", "glb"];

/// The files that `list` names, with commas between. A folder stands for the models in it.
pub(crate) fn model_files(list: &str) -> Result<Vec<PathBuf>, FormatError> {
    let names: Vec<&str> = match Path::new(list).exists() {
        true => vec![list],
        false => list.split(',').map(str::trim).collect(),
    };
    let mut files = Vec::new();
    for name in names.into_iter().filter(|name| !name.is_empty()) {
        at_most(files.len(), MAX_MODELS, "models")?;
        let Ok(folder) = std::fs::read_dir(name) else {
            files.push(name.into());
            continue;
        };
        let is_model = |path: &PathBuf| MODEL_EXTENSIONS.contains(&&*super::extension(path));
        let paths = folder.flatten().map(|entry| entry.path());
        let mut found: Vec<PathBuf> = paths.filter(is_model).collect();
        if found.is_empty() {
            return Err(format_error!("this folder has no .obj, .gltf or .glb file").in_file(name));
        }
        found.sort();
        files.extend(found);
    }
    at_most(files.len(), MAX_MODELS, "models").map(|()| files)
}

/// Reads a building from OBJ, glTF or GLB. It must have y up and its front towards +z.
///
/// ```
/// let cabin = skelbook::formats::read_prefab("tests/fixtures/models/cabin.obj")?;
/// assert_eq!(cabin.size().to_array(), [6.0, 8.0, 5.0]);
/// # Ok::<(), skelbook::formats::FormatError>(())
/// ```
pub fn read_prefab(path: impl AsRef<Path>) -> Result<Prefab, FormatError> {
    read_model(path.as_ref(), &Folder::of(path.as_ref()))
}

/// The materials, textures and buffers that a model asks for, up to its first fault.
pub(crate) fn files_beside_model(path: &Path) -> Vec<PathBuf> {
    let folder = Folder::of(path);
    // `read_prefab` reports the fault, and mending the file that is at fault must be noticed.
    drop(read_model(path, &folder));
    folder.asked.into_inner()
}

/// Where a model lies, and the files that it has asked for there.
struct Folder {
    path: PathBuf,
    asked: RefCell<Vec<PathBuf>>,
}

impl Folder {
    fn of(model: &Path) -> Self {
        Self {
            path: model.parent().unwrap_or(Path::new("")).into(),
            asked: RefCell::default(),
        }
    }
}

fn read_model(path: &Path, folder: &Folder) -> Result<Prefab, FormatError> {
    let input = Input::open_plain(path)?;
    let mut warnings = Vec::new();
    let solid = match input.extension().as_str() {
        "obj" => obj_reader::read(&input, folder, &mut warnings),
        "gltf" | "glb" => gltf_reader::read(&input, folder),
        _ => Err(FormatError::new("expected a model as .obj, .gltf or .glb")),
    };
    let name = path.file_name().unwrap_or_default().display().to_string();
    let solid = (solid.and_then(checked)).map_err(|error| error.in_file(input.name()))?;
    let named = |warning| format!("{}: {warning}", input.name());
    Ok(Prefab {
        warnings: warnings.into_iter().map(named).collect(),
        ..Prefab::new(name, solid)
    })
}

fn checked(mut solid: Solid) -> Result<Solid, FormatError> {
    /// Beyond this, single precision could overflow in a normal.
    const FARTHEST: f32 = 1e8;
    solid.parts.retain(|part| !part.triangles.is_empty());
    if solid.parts.is_empty() {
        bail!("expected a model with triangles, found none");
    }
    for part in &mut solid.parts {
        let places = part.positions.iter().flat_map(|at| at.to_array());
        let mut numbers = places.chain(part.uvs.iter().flat_map(|uv| uv.to_array()));
        if let Some(bad) = numbers.find(|number| !(-FARTHEST..=FARTHEST).contains(number)) {
            bail!("expected coordinates within ±{FARTHEST:e}, found {bad}");
        }
        part.given_normals = part.completed_normals();
    }
    Ok(solid)
}

fn check_model_size(vertices: usize, triangles: usize) -> Result<(), FormatError> {
    at_most(vertices, MAX_MODEL_VERTICES, "vertices in a model")?;
    at_most(triangles, 2 * MAX_MODEL_VERTICES, "triangles in a model")
}

/// The file that a model in `folder` refers to.
fn path_beside(folder: &Folder, reference: &str) -> PathBuf {
    let reference = reference.replace('\\', "/");
    // On Windows `/a` is relative too, and `c:a` leaves the folder.
    let stays_local = !reference.starts_with('/') && !reference.contains(':');
    // Exporters often leave the path that the file had on its author's machine.
    let file_name = reference.rsplit(['/', ':']).next().unwrap_or_default();
    let given = Some(folder.path.join(&reference)).filter(|path| stays_local && path.is_file());
    let path = given.unwrap_or(folder.path.join(file_name));
    folder.asked.borrow_mut().push(path.clone());
    path
}

fn open_needed(path: &Path) -> Result<Input, FormatError> {
    Input::open_plain(path).map_err(|error| format_error!("needs {error}"))
}

fn from_y_up([x, y, z]: [f32; 3]) -> Vec3 {
    Vec3::new(x, -z, y)
}

fn to_y_up<T: std::ops::Sub<Output = T> + Default>([x, y, z]: [T; 3]) -> [T; 3] {
    [x, z, T::default() - y]
}

/// Numbers shared things in the order that they are first seen.
struct Interner<'a, T> {
    items: Vec<&'a T>,
    numbers: HashMap<usize, usize>,
}

impl<'a, T> Interner<'a, T> {
    fn of(all: impl Iterator<Item = &'a Arc<T>>) -> Self {
        let (mut items, mut numbers) = (Vec::new(), HashMap::default());
        for item in all {
            numbers.entry(Arc::as_ptr(item).addr()).or_insert_with(|| {
                items.push(&**item);
                items.len() - 1
            });
        }
        Self { items, numbers }
    }

    fn number(&self, item: &Arc<T>) -> usize {
        self.numbers[&Arc::as_ptr(item).addr()]
    }
}

fn pictures_of<'a>(materials: &Interner<'a, Material>) -> Interner<'a, Picture> {
    Interner::of(materials.items.iter().flat_map(|each| each.pictures()))
}

/// An sRGB channel as light, from 0 to 1.
fn to_linear(channel: u8) -> f64 {
    match f64::from(channel) / 255.0 {
        share @ ..0.04045 => share / 12.92,
        share => libm::pow((share + 0.055) / 1.055, 2.4),
    }
}

fn from_linear(light: f32) -> u8 {
    let share = match f64::from(light) {
        light @ ..0.003_130_8 => light * 12.92,
        light => 1.055 * libm::pow(light, 1.0 / 2.4) - 0.055,
    };
    (share * 255.0 + 0.5) as u8
}
