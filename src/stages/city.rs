//! From lots to a city in 3D.

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use super::scenery::show;
use super::stitch::Roads;
pub use super::terrain::heights;
use super::{land_use, lots, road_mesh, stitch, terrain};
use crate::city::model::{Spool, Store};
use crate::city::road_mesh::{Grading, RoadLayout, RoadMesh};
use crate::city::{
    self, BuildingOptions, Buildings, GroundOptions, Group, Lots, Model, Picture, Prefab, Relief,
    RoofKind, Setting,
};
use crate::formats::{files_beside_model, model_files, read_picture, read_prefab};
use crate::roads::RoadClass;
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
    pub const MAX_SLOPE: Param<f64> = Param::number("max-slope", 17.0, 0.0..=60.0, "Steeper land is left to trees, in degrees");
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
                .param(&land_use::FOOTPRINTS)
        })
        .section("Terrain", |about| terrain::declare(about).param(&MAX_SLOPE))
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
    pub(crate) relief: Option<Cached<Relief>>,
    spool: Option<Arc<Spool>>,
    /// Warnings of the terrain and the files.
    doubts: Vec<String>,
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
    terrain::file(frame)?;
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
    let is_flat = terrain::terrain(frame)?.is_none();
    if needs_model || !is_flat {
        // Meshing takes much memory for a while, so it is done before the lots take theirs.
        streets(frame, &roads, store)?;
    }
    let lots = lots::lots(frame, &roads, &lot_options)?;
    let network = roads.network();
    let relief = if is_flat {
        None
    } else {
        relief(frame, &lots, streets(frame, &roads, store)?)?
    };
    let footprints = stitch::footprints(frame)?;
    let key = (
        lots.clone(),
        relief.clone(),
        footprints.clone(),
        prefabs.clone(),
        options,
    );
    let buildings = frame.cached("building", key, || {
        let setting = Setting {
            relief: relief.as_deref(),
            footprints: &footprints,
            store,
        };
        let progress = |share| frame.progress("building", share);
        let built =
            Buildings::new_with_progress(&lots, network, &prefabs, &options, setting, &progress);
        Ok(built?)
    })?;
    let per_hectare = frame.get(&TREES);
    let trees = frame.cached("planting trees", (buildings.clone(), per_hectare), || {
        let progress = |share| frame.progress("planting trees", share);
        let planted = city::trees_with_progress(
            &lots,
            &buildings,
            relief.as_deref(),
            per_hectare,
            frame.seed(),
            &progress,
        );
        Ok(planted?)
    })?;
    let mut doubts = Vec::from_iter(terrain::warning(frame, &roads));
    for (file, source) in land_use::footprints(frame)?.iter().zip(frame.sources()) {
        doubts.extend(
            file.1
                .iter()
                .map(|warning| format!("{}: {warning}", source.name())),
        );
    }
    Ok(Town {
        trees: Arc::clone(&trees),
        roads,
        lots,
        prefabs,
        buildings,
        relief,
        spool,
        doubts,
    })
}

impl Town {
    /// A line for each of the models that stands on no lot, and for whatever else is amiss.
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
        let own = self.buildings.warnings.iter().chain(&self.doubts).cloned();
        left_out.map(unused).chain(own).collect()
    }

    /// The ground, pavements, roads, buildings and trees, in that order.
    pub fn model(&self, frame: &Frame) -> Result<Model> {
        let (Self { roads, lots, .. }, options) = (self, ground_options(frame)?);
        let store = self.spool.as_ref();
        let progress = |share| frame.progress("paving", share);
        let [ground, pavements] = match &self.relief {
            Some(relief) => {
                let key = (self.buildings.clone(), options.clone());
                let yard = |parcel| self.buildings.on(parcel)?.yard;
                let paint = || Ok(relief.painted(lots, &options, &yard, store, &progress)?);
                (*frame.cached("paving", key, paint)?).clone()
            }
            None => {
                let key = (lots.clone(), options.clone());
                let ground =
                    frame.cached("ground", key, || Ok(city::flat_ground(lots, &options)?))?;
                let pave = || Ok(city::pavements_with_progress(lots, store, &progress)?);
                [ground, frame.cached("paving", lots.clone(), pave)?]
                    .map(|group| Arc::clone(&group))
            }
        };
        let streets = streets(frame, roads, store)?;
        let groups = [
            &ground,
            &pavements,
            &streets.group,
            &self.buildings.group,
            &self.trees,
        ];
        Ok(Model::new(
            lots.bounds.centre(),
            groups.map(Arc::clone).into(),
        ))
    }
}

struct Streets {
    group: Arc<Group>,
    /// On a terrain, what the ground must fit.
    graded: Option<(Arc<Grading>, RoadMesh)>,
}

fn streets(frame: &Frame, roads: &Roads, store: Store) -> Result<Cached<Streets>> {
    let (ramps, terrain) = (frame.get(&road_mesh::RAMPS), terrain::terrain(frame)?);
    let options = road_mesh::options(frame, frame.get(&road_mesh::SETBACK))?;
    let files =
        RoadClass::all().map(|class| road_mesh::watch(frame, &options.textures.of(class).texture));
    let key = (
        roads.clone(),
        terrain.clone(),
        ramps,
        options.clone(),
        Vec::from_iter(files),
    );
    frame.cached("meshing roads", key, || {
        let network = roads.network();
        let layout = RoadLayout::on(terrain.as_deref(), network, &options.widths, ramps)?;
        let grading = terrain
            .map(|terrain| Grading::new(&layout, network, &options.widths, terrain.shared()));
        let progress = |share| frame.progress("meshing roads", share);
        let mesh = layout.mesh_with_progress(&options, grading.as_ref(), &progress)?;
        drop(layout);
        let load = |path: &Path| read_picture(path);
        let progress = |share| frame.progress("laying roads", share);
        Ok(Streets {
            group: city::streets_with_progress(&mesh, network, load, store, &progress)?,
            graded: grading.map(|grading| (grading.into(), mesh)),
        })
    })
}

fn relief(
    frame: &Frame,
    lots: &Cached<Lots>,
    streets: Cached<Streets>,
) -> Result<Option<Cached<Relief>>> {
    let Some((grading, mesh)) = &streets.graded else {
        return Ok(None);
    };
    let steepest = libm::tan(frame.get(&MAX_SLOPE).to_radians());
    let relief = frame.cached(
        "shaping the ground",
        (lots.clone(), streets.clone(), steepest),
        || {
            let progress = |share| frame.progress("shaping the ground", share);
            Ok(Relief::new(
                lots,
                grading.clone(),
                mesh,
                steepest,
                &progress,
            )?)
        },
    );
    relief.map(Some)
}
