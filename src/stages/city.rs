//! From lots to a city in 3D.

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use super::scenery::show;
use super::stitch::Roads;
use super::{lots, road_mesh, stitch};
use crate::city::model::{Spool, Store};
use crate::city::road_mesh::RoadLayout;
use crate::city::{
    self, BuildingOptions, Buildings, GroundOptions, Group, Lots, Model, Picture, Prefab, RoofKind,
};
use crate::formats::{files_beside_model, model_files, read_picture, read_prefab};
use crate::roads::{Levels, RoadClass};
use crate::sketch::{About, Cached, Frame, Param, Result};

const USUAL: BuildingOptions = BuildingOptions::USUAL;

#[rustfmt::skip]
mod params {
    use super::{GroundOptions, Param, USUAL};

    pub const SETBACK: Param<f64> = Param::number("setback", USUAL.setback, 0.0..=50.0,
        "From the front of its lot to a house or a model, in metres");
    pub const TERRACE_SETBACK: Param<f64> = Param::number("terrace-setback", USUAL.terrace_setback, 0.0..=50.0,
        "From the front of its lot to a terrace or a tower, in metres");
    pub const GAP: Param<f64> = Param::number("gap", USUAL.gap, 0.0..=20.0,
        "The least gap beside and behind a house or a model, in metres");
    pub const TERRACE_DEPTH: Param<f64> = Param::number("terrace-depth", USUAL.terrace_depth, 6.0..=60.0,
        "About how far a terrace reaches back, in metres");
    pub const MIN_STOREYS: Param<usize> = Param::count("min-storeys", USUAL.min_storeys, 1..=100, "The fewest storeys");
    pub const MAX_STOREYS: Param<usize> = Param::count("max-storeys", USUAL.max_storeys, 1..=100, "The most storeys");
    pub const STOREY_HEIGHT: Param<f64> = Param::number("storey-height", USUAL.storey_height, 2.0..=6.0,
        "The height of a storey, in metres");
    pub const ROOF: Param<&str> = Param::choice("roof", &["mixed", "flat", "hipped", "gabled"], "The roofs of generated buildings");
    pub const PITCH: Param<f64> = Param::number("pitch", USUAL.pitch, 5.0..=60.0, "The slope of roofs, in degrees");
    pub const TOWERS: Param<f64> = Param::number("towers", USUAL.towers, 0.0..=1.0, "The share of lots with a tower, where one fits");
    pub const TERRACES: Param<f64> = Param::number("terraces", USUAL.terraces, 0.0..=1.0,
        "The share of lots built wall to wall; the rest have houses");
    pub const PARKS: Param<f64> = Param::number("parks", USUAL.parks, 0.0..=1.0, "The share of blocks left as parks");
    pub const MODELS: Param<String> = Param::text("models", "",
        "Your own buildings: .obj, .gltf or .glb files or folders, with commas between");
    pub const MODEL_SHARE: Param<f64> = Param::number("model-share", USUAL.prefab_share, 0.0..=1.0,
        "The share of lots that get a model, if one fits");
    pub const MODEL_SCALE: Param<f64> = Param::number("model-scale", USUAL.prefab_scale, 0.001..=1000.0,
        "The metres in one of the models' units").logarithmic();
    pub const GENERATE: Param<bool> = Param::flag("generate", USUAL.generate, "Generate a building for each lot that gets no model");
    pub const DETAILS: Param<&str> = Param::choice("details", &["auto", "on", "off"],
        "Gardens, hedges and chimneys; auto leaves them out of a very large city");
    pub const NODES: Param<&str> = Param::choice("nodes", &["blocks", "buildings"],
        "Export a node for each block's generated buildings, or for each one");
    pub const TREES: Param<f64> = Param::number("trees", 70.0, 0.0..=400.0, "Trees on each hectare of open land");
    pub const COLOUR: Param<String> = Param::text("ground-colour", "grass", "The ground's colour, as #rrggbb, or grass");
    pub const TEXTURE: Param<String> = Param::text("ground-texture", "", "A PNG or JPEG for the ground, in place of its colour");
    pub const NORMAL: Param<String> = Param::text("ground-normal", "", "A normal map for the exported ground");
    pub const OCCLUSION: Param<String> = Param::text("ground-occlusion", "", "An occlusion map for the exported ground");
    pub const TILE: Param<f64> = Param::number("ground-tile", GroundOptions::USUAL_TILE, 0.0..=10_000.0,
        "The metres that the ground's pictures cover; 0 is the whole plane").logarithmic().blank_means("all");
}
use params::*;

/// Adds the parameters of every stage, from stitching to the ground.
pub fn declare(about: About) -> About {
    let about = about
        .section("Buildings", |about| {
            (about.param(&ROOF).params(&[MIN_STOREYS, MAX_STOREYS]))
                .params(&[TOWERS, TERRACES, PARKS, TREES])
        })
        .section("Proportions", |about| {
            (about.params(&[SETBACK, TERRACE_SETBACK, GAP, TERRACE_DEPTH]))
                .params(&[STOREY_HEIGHT, PITCH])
                .params(&[DETAILS, NODES])
        })
        .section("Your models", |about| {
            (about.param(&MODELS).params(&[MODEL_SHARE, MODEL_SCALE])).param(&GENERATE)
        })
        .section("Ground", |about| {
            (about.params(&[COLOUR, TEXTURE, NORMAL, OCCLUSION])).param(&TILE)
        });
    stitch::declare(lots::declare(about).section("Roads", |about| {
        road_mesh::declare(about).param(&road_mesh::SETBACK)
    }))
}

/// What stands where: all that a plan of the city needs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Town {
    /// The one file's roads, or several files' stitched.
    pub roads: Roads,
    /// The land along them.
    pub lots: Cached<Lots>,
    /// The user's models.
    pub prefabs: Cached<Vec<Prefab>>,
    /// What is built.
    pub buildings: Cached<Buildings>,
    /// What grows.
    pub trees: Arc<Group>,
    spool: Option<Arc<Spool>>,
}

/// The files of the user's models.
pub fn models(frame: &Frame) -> Result<Vec<PathBuf>> {
    Ok(model_files(&frame.get(&MODELS))?)
}

fn building_options(frame: &Frame) -> Result<BuildingOptions> {
    let options = BuildingOptions {
        setback: frame.get(&SETBACK),
        terrace_setback: frame.get(&TERRACE_SETBACK),
        gap: frame.get(&GAP),
        terrace_depth: frame.get(&TERRACE_DEPTH),
        min_storeys: frame.get(&MIN_STOREYS),
        max_storeys: frame.get(&MAX_STOREYS),
        storey_height: frame.get(&STOREY_HEIGHT),
        roof: RoofKind::from_name(frame.get(&ROOF)),
        pitch: frame.get(&PITCH),
        towers: frame.get(&TOWERS),
        terraces: frame.get(&TERRACES),
        parks: frame.get(&PARKS),
        prefab_share: frame.get(&MODEL_SHARE),
        prefab_scale: frame.get(&MODEL_SCALE),
        generate: frame.get(&GENERATE),
        details: Some(frame.get(&DETAILS))
            .filter(|&choice| choice != "auto")
            .map(|choice| choice == "on"),
        separate: frame.get(&NODES) == "buildings",
        seed: frame.seed(),
    };
    options.check()?;
    Ok(options)
}

fn ground_options(frame: &Frame) -> Result<GroundOptions> {
    let picture = |param: &Param<String>| -> Result<Option<Arc<Picture>>> {
        let path = frame.get(param);
        let read = || Ok(read_picture(&path)?);
        let read = (!path.is_empty())
            .then(|| frame.cached("reading a texture", frame.watch(path.as_ref()), read));
        Ok(read.transpose()?.map(|picture| Arc::clone(&picture)))
    };
    let mut options = GroundOptions {
        texture: picture(&TEXTURE)?,
        normal_map: picture(&NORMAL)?,
        occlusion_map: picture(&OCCLUSION)?,
        tile: Some(frame.get(&TILE)).filter(|&tile| tile > 0.0),
        ..GroundOptions::default()
    };
    if let Some(colour) = ground_colour(frame)? {
        (options.colour, options.is_grassy) = (colour, false);
    }
    Ok(options)
}

/// `None` is grass.
fn ground_colour(frame: &Frame) -> Result<Option<[u8; 3]>> {
    let text = frame.get(&COLOUR);
    let digits = text.trim().trim_start_matches('#');
    match u32::from_str_radix(digits, 16).map(u32::to_be_bytes) {
        Ok([_, colour @ ..]) if digits.len() == 6 && !digits.starts_with('+') => Ok(Some(colour)),
        _ if digits.eq_ignore_ascii_case("grass") => Ok(None),
        _ => Err(format!("`ground-colour` must be #rrggbb or grass, not `{text}`").into()),
    }
}

/// Fails if a parameter makes no sense. It reads no file.
pub(crate) fn check(frame: &Frame) -> Result<()> {
    lots::options(frame)?;
    building_options(frame)?;
    road_mesh::options(frame, 0.0)?;
    ground_colour(frame).map(drop)
}

/// The models in `files`, which are read again when they or their materials and textures change.
fn prefabs(frame: &Frame, files: &[PathBuf]) -> Result<Cached<Vec<Prefab>>> {
    let watch = |paths: &[PathBuf]| Vec::from_iter(paths.iter().map(|path| frame.watch(path)));
    // Only reading a model tells which other files it needs.
    let needs = frame.cached("reading models", watch(files), || {
        let beside = files.iter().flat_map(|file| files_beside_model(file));
        Ok(Vec::from_iter(beside))
    })?;
    frame.cached("reading models", (watch(files), watch(&needs)), || {
        files.iter().map(|file| Ok(read_prefab(file)?)).collect()
    })
}

/// The town that the parameters ask for. Mistakes in them are reported before any long work.
pub fn town(frame: &Frame) -> Result<Town> {
    town_in(frame, None, false)
}

/// The same. With a `spool` its shapes are fit only for export.
pub(crate) fn town_in(frame: &Frame, spool: Option<Arc<Spool>>, needs_model: bool) -> Result<Town> {
    let store = spool.as_ref();
    let lot_options = lots::options(frame)?;
    let options = building_options(frame)?;
    let files = models(frame)?;
    ground_options(frame)?;
    let prefabs = prefabs(frame, &files)?;
    let roads = stitch::roads(frame)?;
    frame.cached("measuring roads", (roads.clone(), lot_options), || {
        Ok(Buildings::check_room(roads.network(), &lot_options)?)
    })?;
    if needs_model {
        // Meshing takes much memory for a while, so it is done before the lots take theirs.
        streets(frame, &roads, store)?;
    }
    let lots = lots::lots(frame, &roads, &lot_options)?;
    let network = roads.network();
    let buildings = frame.cached("building", (lots.clone(), prefabs.clone(), options), || {
        let progress = |share| frame.progress("building", share);
        let built =
            Buildings::new_with_progress(&lots, network, &prefabs, &options, store, &progress);
        Ok(built?)
    })?;
    let per_hectare = frame.get(&TREES);
    let trees = frame.cached("planting trees", (buildings.clone(), per_hectare), || {
        let progress = |share| frame.progress("planting trees", share);
        let planted =
            city::trees_with_progress(&lots, &buildings, per_hectare, frame.seed(), &progress);
        Ok(planted?)
    })?;
    Ok(Town {
        trees: Arc::clone(&trees),
        roads,
        lots,
        prefabs,
        buildings,
        spool,
    })
}

impl Town {
    /// A line for each of the models that stands on no lot.
    pub fn warnings(&self) -> Vec<String> {
        let mut is_used = vec![false; self.prefabs.len()];
        for building in &self.buildings.list {
            if let city::BuildingKind::Prefab(index) = building.kind {
                is_used[index] = true;
            }
        }
        let unused = |(prefab, _): (&Prefab, _)| {
            let [width, depth, _] = prefab.size().to_array();
            let name = prefab.name();
            format!(
                "{name} stands on no lot; it is {width:.1} by {depth:.1} units, see `model-scale`"
            )
        };
        let left_out = (self.prefabs.iter().zip(is_used)).filter(|(_, is_used)| !is_used);
        let own = self.buildings.warnings.iter().cloned();
        left_out.map(unused).chain(own).collect()
    }

    /// The ground, pavements, roads, buildings and trees, in that order.
    pub fn model(&self, frame: &Frame) -> Result<Model> {
        let (Self { roads, lots, .. }, options) = (self, ground_options(frame)?);
        let ground = frame.cached("ground", (lots.bounds, options.clone()), || {
            Ok(city::ground(lots.bounds, &options)?)
        })?;
        let pavements = frame.cached("paving", lots.clone(), || {
            let progress = |share| frame.progress("paving", share);
            Ok(city::pavements_with_progress(
                lots,
                self.spool.as_ref(),
                &progress,
            )?)
        })?;
        let streets = streets(frame, roads, self.spool.as_ref())?;
        let buildings = &self.buildings.group;
        let groups = [&*ground, &*pavements, &*streets, buildings, &self.trees].map(Arc::clone);
        Ok(Model::new(lots.bounds.centre(), groups.into()))
    }
}

fn streets(frame: &Frame, roads: &Roads, store: Store) -> Result<Cached<Arc<Group>>> {
    let ramps = frame.get(&road_mesh::RAMPS);
    let options = road_mesh::options(frame, frame.get(&road_mesh::SETBACK))?;
    let files =
        RoadClass::all().map(|class| road_mesh::watch(frame, &options.textures.of(class).texture));
    let key = (roads.clone(), ramps, options.clone(), Vec::from_iter(files));
    frame.cached("meshing roads", key, || {
        let mesh = RoadLayout::with_ramps(&roads.network().levelled(), Levels::Ground, ramps)?
            .mesh_with_progress(&options, &|share| frame.progress("meshing roads", share))?;
        let load = |path: &Path| read_picture(path);
        let progress = |share| frame.progress("laying roads", share);
        Ok(city::streets_with_progress(
            &mesh,
            roads.network(),
            load,
            store,
            &progress,
        )?)
    })
}
