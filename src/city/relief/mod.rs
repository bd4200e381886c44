//! The finished ground of a city on a terrain, which buildings and trees stand on.

mod painting;
mod sinking;
mod surface;
mod triangle;

use std::ops::Range;
use std::sync::Arc;

use glam::DVec2;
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
use surface::Surface;
use triangle::Triangle;

/// Open land has a point at most every so many metres.
const FINEST_SPACING: f64 = 12.0;

/// It has about this many points in all, and one more for each parcel.
const OPEN_POINTS: usize = 30_000;

/// A parcel of no more facets than this is searched without the index.
const FEW_FACETS: usize = 48;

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
#[derive(Clone, Debug, Default)]
struct Lie {
    /// The index of its site, and its facets there.
    site: u32,
    facets: Range<u32>,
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
        let shape = |(index, site): (usize, &Site)| {
            let height = |point| grading.land(point) + PAVEMENT_LEVEL;
            let mut surface =
                Surface::new(site, spacing, height).map_err(|fault| CityError::Block {
                    centre: site.bounds.centre(),
                    cause: format!("its ground cannot be shaped: {fault}"),
                })?;
            let lies = lies(index, site, &surface, &grading);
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
        let shaped = map_with_progress(
            lots.sites.iter().enumerate().rev().collect(),
            progress,
            shape,
        );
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

    /// Shows `visit` the triangles whose boxes touch `window`, until it returns true. With the number
    /// of a `parcel`, only those in that need be shown.
    fn search(
        &self,
        parcel: Option<usize>,
        window: Bounds,
        visit: &mut dyn FnMut(&Triangle) -> bool,
    ) {
        let mut is_in = |surface: &Surface, facets: Range<u32>| {
            for facet in facets {
                let triangle = surface.triangle(facet);
                if triangle.is_near(window) && visit(&triangle) {
                    return true;
                }
            }
            false
        };
        match parcel.map(|parcel| &self.lies[parcel]) {
            Some(lie) if lie.facets.len() <= FEW_FACETS => {
                is_in(&self.surfaces[lie.site as usize], lie.facets.clone())
            }
            _ => (self.index.touching(window).map(|site| &self.surfaces[site]))
                .any(|surface| surface.near(window).any(|run| is_in(surface, run))),
        };
    }

    /// The height of the land at `point`, which is in the parcel with this number or on its border.
    pub fn height(&self, parcel: usize, point: DVec2) -> f64 {
        /// Points have single precision, so one on a border may be this many metres beyond it.
        const SLACK: f64 = 0.05;
        let (mut nearest, mut height) = (f64::NEG_INFINITY, None);
        self.search(
            Some(parcel),
            box_of([point; 2]).grown(SLACK),
            &mut |triangle| {
                let depth = triangle.shares(point).min_element();
                if depth > nearest {
                    (nearest, height) = (depth, Some(triangle.height(point)));
                }
                depth > -1e-4
            },
        );
        height.unwrap_or_else(|| self.grading.land(point) + PAVEMENT_LEVEL)
    }

    /// The lowest and the highest land within the outline of `cell`, which may be known to be in one `parcel`.
    pub(super) fn range(&self, parcel: Option<usize>, cell: &Cell) -> [f64; 2] {
        let (mut clipper, mut range) = (Clipper::default(), None);
        self.search(parcel, cell.bounds(), &mut |triangle| {
            for &point in clipper.clip(cell.rings[0].iter().map(|vertex| vertex.at), &triangle.plan)
            {
                let height = triangle.height(point);
                let [low, high] = range.unwrap_or([height; 2]);
                range = Some([height.min(low), height.max(high)]);
            }
            false
        });
        range.unwrap_or_else(|| [self.grading.land(cell.rings[0][0].at); 2])
    }

    /// Whether the parcel with this number is too steep to build on.
    pub fn is_steep(&self, parcel: usize) -> bool {
        f64::from(self.lies[parcel].slope) > self.steepest
    }

    /// Whether the natural ground at `point` is as steep as that.
    pub fn is_steep_at(&self, point: DVec2) -> bool {
        self.grading.terrain.slope(point) > self.steepest
    }

    /// The level of that parcel, if it is water.
    pub fn water_level(&self, parcel: usize) -> Option<f64> {
        self.lies[parcel].water.map(f64::from)
    }
}

fn lies(index: usize, site: &Site, surface: &Surface, grading: &Grading) -> Vec<Lie> {
    let mut lies = vec![Lie::default(); site.parcels.len()];
    // The middle of its largest triangle is safely within a parcel.
    let mut largest = vec![(0.0, site.bounds.centre()); lies.len()];
    for (facet, number) in surface.facets.iter().zip(0..) {
        let at = facet.parcel as usize;
        if let Some(lie) = lies.get_mut(at) {
            let triangle = surface.triangle(number);
            let first = if lie.facets.is_empty() {
                number
            } else {
                lie.facets.start
            };
            (lie.site, lie.facets) = (index as u32, first..number + 1);
            lie.slope += (triangle.tilt().length() / (2.0 * site.parcels[at].area)) as f32;
            if triangle.size() > largest[at].0 {
                largest[at] = (triangle.size(), triangle.plan.iter().sum::<DVec2>() / 3.0);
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
