//! The finished ground of a city on a terrain, which buildings and trees stand on.

mod painting;
mod sinking;
mod surface;

use std::sync::Arc;

use glam::{DVec2, DVec3};
use skelbook_core::internal::{BoxIndex, box_of};

use super::clip::Clipper;
use super::ground::PAVEMENT_LEVEL;
use super::lots::Cell;
use super::progress::{Progress, map_with_progress};
use super::road_mesh::{Grading, RoadMesh};
use super::{CityError, LandUse, Lots, Site};
use crate::geometry::Bounds;
pub(crate) use painting::Yard;
use sinking::Pavings;
pub(super) use surface::BORDER_STEP;
use surface::{Surface, box_round, height_in, shares};

/// Open land has a point at most every so many metres.
const FINEST_SPACING: f64 = 12.0;

/// It has about this many points in all, and one more for each parcel.
const OPEN_POINTS: usize = 30_000;

/// Land stands at least this many metres above the water beside it.
const FREEBOARD: f64 = 0.15;

#[derive(Debug)]
pub(crate) struct Relief {
    pub grading: Arc<Grading>,
    /// For each site of the lots.
    surfaces: Vec<Surface>,
    index: BoxIndex,
    /// For each parcel of the lots.
    lies: Vec<Lie>,
    /// The most rise for each metre of land that is built on.
    steepest: f64,
}

/// How a parcel lies.
#[derive(Clone, Copy, Debug, Default)]
struct Lie {
    /// Its mean rise for each metre.
    slope: f32,
    /// Its level, if it is water.
    water: Option<f32>,
}

impl Relief {
    /// The ground of `lots`, which fits under the roads of `mesh`. `steepest` is a rise for each metre.
    pub fn new(
        lots: &Lots,
        grading: Arc<Grading>,
        mesh: &RoadMesh,
        steepest: f64,
        progress: Progress,
    ) -> Result<Self, CityError> {
        let points = OPEN_POINTS + lots.parcels().count();
        let spacing =
            FINEST_SPACING.max((lots.bounds.size().element_product() / points as f64).sqrt());
        let pavings = Pavings::of(mesh);
        let shape = |site: &Site| {
            let height = |point| grading.land(point) + PAVEMENT_LEVEL;
            let mut surface =
                Surface::new(site, spacing, height).map_err(|fault| CityError::Block {
                    centre: site.bounds.centre(),
                    cause: format!("its ground cannot be shaped: {fault}"),
                })?;
            let lies = lies(site, &surface, &grading);
            for &(ends, parcel) in &surface.rims {
                if let Some(level) = lies.get(parcel as usize).and_then(|lie| lie.water) {
                    let point = &mut surface.points[ends[0] as usize];
                    point.z = point.z.max(level + FREEBOARD as f32);
                }
            }
            pavings.press(&mut surface);
            Ok((surface, lies))
        };
        // The outskirts take longest, so they start first.
        let shaped = map_with_progress(lots.sites.iter().rev().collect(), progress, shape);
        let shaped: Result<(Vec<_>, Vec<_>), CityError> = shaped.into_iter().rev().collect();
        let (surfaces, lies) = shaped?;
        Ok(Self {
            grading,
            surfaces,
            index: BoxIndex::new(lots.sites.iter().map(|site| site.bounds)),
            lies: lies.concat(),
            steepest,
        })
    }

    /// The triangles whose boxes touch `window`.
    fn near(&self, window: Bounds) -> impl Iterator<Item = [DVec3; 3]> {
        let surfaces = self.index.touching(window).map(|site| &self.surfaces[site]);
        let all = surfaces
            .flat_map(move |surface| surface.near(window).map(|facet| surface.corners(facet)));
        all.filter(move |&corners| box_round(corners).intersects(window))
    }

    /// The height of the land at `point`.
    pub fn height(&self, point: DVec2) -> f64 {
        /// A point on a border may miss the triangles on both sides by this share of them.
        const SLACK: f64 = 1e-3;
        let mut near = self.near(box_of([point; 2]).grown(SLACK));
        match near.find(|&corners| shares(corners, point).min_element() >= -SLACK) {
            Some(corners) => height_in(corners, point),
            None => self.grading.land(point) + PAVEMENT_LEVEL,
        }
    }

    /// The lowest and the highest land within the outline of `cell`.
    pub(super) fn range(&self, cell: &Cell) -> [f64; 2] {
        let (mut clipper, mut range) = (Clipper::default(), None);
        for corners in self.near(cell.bounds()) {
            let outline = cell.rings[0].iter().map(|vertex| vertex.at);
            for &point in clipper.clip(outline, &corners.map(DVec3::truncate)) {
                let height = height_in(corners, point);
                let [low, high] = range.unwrap_or([height; 2]);
                range = Some([height.min(low), height.max(high)]);
            }
        }
        range.unwrap_or_else(|| [self.height(cell.rings[0][0].at); 2])
    }

    /// Whether the parcel with this number is too steep to build on.
    pub fn is_steep(&self, parcel: usize) -> bool {
        f64::from(self.lies[parcel].slope) > self.steepest
    }

    /// Whether the natural ground at `point` is as steep as that.
    pub fn is_steep_at(&self, point: DVec2) -> bool {
        let height = |step: DVec2| self.grading.terrain.height(point + step);
        (DVec2::from(DVec2::AXES.map(height)) - height(DVec2::ZERO)).length() > self.steepest
    }

    /// The level of that parcel, if it is water.
    pub fn water_level(&self, parcel: usize) -> Option<f64> {
        self.lies[parcel].water.map(f64::from)
    }
}

fn lies(site: &Site, surface: &Surface, grading: &Grading) -> Vec<Lie> {
    let mut lies = vec![Lie::default(); site.parcels.len()];
    // The middle of its largest triangle is safely within a parcel.
    let mut largest = vec![(0.0, site.bounds.centre()); lies.len()];
    for facet in &surface.facets {
        let at = facet.parcel as usize;
        if let Some(parcel) = site.parcels.get(at) {
            let [a, b, c] = surface.corners(facet);
            let normal = (b - a).cross(c - a);
            lies[at].slope += (normal.truncate().length() / (2.0 * parcel.area)) as f32;
            if normal.z > largest[at].0 {
                largest[at] = (normal.z, (a + b + c).truncate() / 3.0);
            }
        }
    }
    for ((lie, parcel), (_, middle)) in lies.iter_mut().zip(&site.parcels).zip(largest) {
        if parcel.land_use == LandUse::Water {
            let terrain = &grading.terrain;
            let level = terrain.water_level(middle);
            lie.water = Some(level.unwrap_or_else(|| terrain.height(middle)) as f32);
        }
    }
    lies
}
