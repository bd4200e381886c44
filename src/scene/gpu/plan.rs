//! All that a card needs to be told for one picture.

use std::sync::{Arc, Mutex};

use glam::{DVec3, Mat4, Vec2, Vec3};
use skelbook_core::internal::box_of;

use super::super::drawing::Drawing;
use super::super::labels;
use super::super::list::{Item, Kind};
use super::super::raster::{GRAIN, Stamp, line_lift};
use super::super::sunlight::LOWEST_CASTER;
use super::grid::{Placement, extent_of};
use super::{Quads, Solid, Tiles, WeakCache};
use crate::platform::locked;
use crate::scene::light::{STAND_OFF, SUN, SUNLIGHT};
use crate::scene::{Colour, Mesh, Scene, Sunlight, View};
use crate::sort;

pub(crate) struct Plan {
    /// In device pixels.
    pub size: [usize; 2],
    pub background: Colour,
    pub steps: Vec<Step>,
    pub text_patches: Vec<TextPatch>,
    /// For solids, which are placed in pixels beside the view's centre.
    pub to_clip: Mat4,
    /// The nearness at the front of the depth buffer.
    pub nearest: f32,
    /// The share by which a line is brought nearer, for each device pixel that it reaches.
    pub lift: f32,
    pub sun_direction: Vec3,
    pub sun_colour: Vec3,
    pub outdoors: Option<Outdoors>,
}

pub(crate) struct Outdoors {
    pub shadows: Arc<Shadows>,
    /// From a solid's place in the picture to the clip space of the shadows.
    pub to_map: Mat4,
    /// How many pixels off its surface a point looks for the sun.
    pub stand_off: f32,
    /// The height of the view's centre, and of a pixel, in metres.
    pub heights: Vec2,
}

/// A shadow map to draw. An equal one need not be drawn again.
#[derive(PartialEq)]
pub(crate) struct Shadows {
    pub size: [usize; 2],
    pub to_clip: Mat4,
    pub casters: Vec<Placed>,
}

pub(crate) enum Step {
    Quads(PlacedQuads),
    Solids(Vec<Placed>),
}

pub(crate) struct PlacedQuads {
    pub quads: Arc<Quads>,
    /// To device pixels.
    pub placement: Placement,
    /// A sheet's widths, in device pixels.
    pub widths: Option<Vec<f32>>,
}

pub(crate) struct Placed {
    pub solid: Arc<Solid>,
    pub placement: Placement,
    pub is_rough: bool,
    /// From afar, a road and the ground under it are at one depth. The higher layer wins.
    pub layer: usize,
}

impl PartialEq for Placed {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.solid, &other.solid)
            && (self.placement, self.is_rough) == (other.placement, other.is_rough)
    }
}

/// A line of text, as pixels whose colour is multiplied by their opacity.
pub(crate) struct TextPatch {
    pub corner: [i32; 2],
    pub size: [usize; 2],
    pub pixels: Vec<[u8; 4]>,
}

/// Makes plans, and remembers which meshes it has packed.
pub(crate) struct Planner {
    /// Past this many triangles in one layer of tiles, the further tiles are drawn roughly.
    most_triangles: usize,
    packed: Mutex<WeakCache<Mesh, Arc<Solid>>>,
}

impl Planner {
    pub fn new(most_triangles: usize) -> Self {
        Self {
            most_triangles,
            packed: Mutex::default(),
        }
    }

    /// `None` if the zoom is too deep for the card to put everything in its place.
    pub fn plan(&self, scene: &Scene, view: &View) -> Option<Plan> {
        let centre = DVec3::from(view.camera().centre);
        let solids = self.choose(
            (&scene.meshes, &scene.tiles),
            centre,
            |extent| view.may_see(extent),
            |solid| (solid.grid).placed(view.beside_centre(solid.grid.centre), view.pixel()),
        );
        let device_pixel = view.pixel() / view.density();
        let finest = solids.iter().map(|placed| placed.solid.grid.finest_pixel());
        let mut finest = finest.fold(0.0, f64::max);
        let extents = solids.iter().map(|placed| placed.solid.extent);
        let heights = extent_of(extents.clone().flatten()).map(|corner| corner.z);
        let orbits = view.camera().orbits();
        let mut nearest = if orbits { view.nearest(extents) } else { 1.0 };

        let mut solids = Some(solids);
        let mut steps = Vec::new();
        let is_kept = |item: &Item| matches!(item.kind, Kind::Meshes | Kind::Sheet(_));
        for items in (scene.items).chunk_by(|a, b| !is_kept(a) && !is_kept(b)) {
            steps.push(match items[0].kind {
                Kind::Meshes => Step::Solids(solids.take().unwrap_or_default()),
                Kind::Sheet(index) => {
                    let (sheet, widths) = &scene.sheets[index];
                    finest = finest.max(sheet.quads().finest_pixel());
                    sheet_step(sheet.quads(), widths, view)
                }
                _ => {
                    let quads = Quads::of_drawing(&Drawing::new(scene, items, view, GRAIN));
                    let ends = quads.list.iter().flat_map(|quad| quad.nearness);
                    nearest = nearest.max(ends.fold(0.0, f32::max).into());
                    Step::Quads(PlacedQuads {
                        placement: quads.grid.placed(quads.grid.centre, 1.0),
                        quads: quads.into(),
                        widths: None,
                    })
                }
            });
        }
        let sunlight = scene.sunlight.as_deref();
        let texts = labels::place(scene, view);
        let lettering = |text| Stamp::new(text).lettering(scene.background());
        (device_pixel >= finest).then(|| Plan {
            size: view.device_size(),
            background: scene.background(),
            steps,
            text_patches: texts.iter().map(lettering).collect(),
            to_clip: view.to_clip(nearest, heights),
            // From straight above nothing hides a line, so all go to the very front.
            nearest: if orbits { nearest as f32 } else { 0.0 },
            lift: line_lift(view),
            sun_direction: sunlight.map_or(SUN, |sun| sun.direction),
            sun_colour: sunlight.map_or(SUNLIGHT, |sun| sun.colour),
            outdoors: sunlight.map(|sun| Outdoors {
                shadows: self.shadows(sun).into(),
                to_map: sun.to_clip(centre, view.pixel()),
                stand_off: (STAND_OFF * sun.texel / view.pixel()) as f32,
                heights: Vec2::new(centre.z as f32, view.pixel() as f32),
            }),
        })
    }

    fn shadows(&self, sun: &Sunlight) -> Shadows {
        let centre = sun.window.centre().extend(sun.levels.map);
        let casts = |[min, max]: [DVec3; 2]| {
            let own = box_of([min.truncate(), max.truncate()]);
            let slid = (max.z - sun.levels.lowest).max(sun.levels.map - min.z) * sun.slide.length();
            max.z > sun.levels.lowest + LOWEST_CASTER && own.intersects(sun.window.grown(slid))
        };
        let place = |solid: &Solid| solid.grid.placed(solid.grid.centre - centre, 1.0);
        Shadows {
            size: sun.size,
            to_clip: sun.to_clip(centre, 1.0),
            casters: self.choose((&sun.meshes, &sun.tiles), centre, casts, place),
        }
    }

    /// The solids whose extents are wanted, in full detail as far from `centre` as can be afforded.
    fn choose(
        &self,
        (meshes, layers): (&[Arc<Mesh>], &[Tiles]),
        centre: DVec3,
        is_wanted: impl Fn([DVec3; 2]) -> bool,
        place: impl Fn(&Solid) -> Placement,
    ) -> Vec<Placed> {
        let placed = |solid: &Arc<Solid>, is_rough, layer| Placed {
            placement: place(solid),
            solid: solid.clone(),
            is_rough,
            layer,
        };
        let packed = self.pack(meshes);
        let packed = packed.iter().filter(|solid| is_wanted(solid.extent));
        let mut chosen: Vec<Placed> = packed.map(|solid| placed(solid, false, 0)).collect();
        for (layer, tiles) in layers.iter().enumerate() {
            let mut tiles = Vec::from_iter(tiles.iter().filter(|tile| is_wanted(tile.extent)));
            let distance = |tile: &Solid| {
                let [min, max] = tile.extent;
                centre.clamp(min, max).distance_squared(centre)
            };
            sort::by_number(&mut tiles, |tile| distance(tile));
            let mut total = 0;
            for tile in tiles {
                chosen.push(placed(tile, total > self.most_triangles, layer));
                total += tile.triangles;
            }
        }
        chosen
    }

    fn pack(&self, meshes: &[Arc<Mesh>]) -> Vec<Arc<Solid>> {
        let mut packed = locked(&self.packed);
        packed.tidy();
        let pack = |mesh: &Arc<Mesh>| {
            let solid = |_: &Mesh| Solid::new(std::slice::from_ref(mesh), |_| true).into();
            packed.get(mesh, solid).clone()
        };
        meshes.iter().map(pack).collect()
    }
}

fn sheet_step(quads: &Arc<Quads>, widths: &[f64], view: &View) -> Step {
    let centre = view.beside_centre(quads.grid.centre);
    let world = quads.grid.placed(centre, view.pixel() / view.density());
    let y_down = Vec3::new(1.0, -1.0, 0.0);
    let middle = (view.size() * view.density() / 2.0).as_vec2();
    let in_device = |width: &f64| (width * view.density()) as f32;
    Step::Quads(PlacedQuads {
        quads: quads.clone(),
        placement: Placement {
            scale: world.scale * y_down,
            shift: world.shift * y_down + middle.extend(0.0),
            ..world
        },
        widths: Some(widths.iter().map(in_device).collect()),
    })
}
