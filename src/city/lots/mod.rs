//! Divides blocks into lots.

mod cell;
mod cut;
mod greens;
mod land;
mod measured_ring;
mod obb;
mod options;
mod strips;
mod subdivision;

use glam::DVec2;
use skelbook_core::internal::box_of;

use super::error::Fault;
use super::progress::map_with_progress;
use super::{CityError, Insetter, MAX_LOTS};
use crate::geometry::{Bounds, Polygon, Shape};
use crate::roads::{Block, GraphOptions, Level, Network, RoadClass, StreetGraph, Widths};
use crate::sort;
pub use cell::Front;
pub(super) use cell::{Cell, CellVertex, ring_edges};
use greens::Greens;
use land::Obstacles;
pub(super) use land::without;
pub use options::{LotOptions, Method};
use strips::Depth;
use subdivision::Subdivision;

/// The outskirts reach this many depths past the last road, so that its plots back onto open land.
const OUTSKIRT_DEPTHS: f64 = 2.5;

/// On a map of more metres across than this, snapping would move borders by over a centimetre.
const WIDEST_MAP: f64 = 1e8;

/// What a [`Parcel`] is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LandUse {
    /// Building. It has a front on a street.
    Lot,
    /// Land with lots round it.
    Courtyard,
    /// Any other free land: fields, verges, medians, and scraps too small for a lot.
    Open,
    /// Under a bridge, or within the setback of a road that does not bound the block.
    Covered,
}

impl LandUse {
    /// Its name in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lot => "lot",
            Self::Courtyard => "courtyard",
            Self::Open => "open",
            Self::Covered => "covered",
        }
    }
}

/// One piece of a divided block.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parcel {
    pub(super) cell: Cell,
    /// What it is for.
    pub land_use: LandUse,
    /// The side that faces the street. Every lot has one, and nothing else has.
    pub front: Option<Front>,
    /// In square metres.
    pub area: f64,
    /// The box around it.
    pub bounds: Bounds,
}

impl Parcel {
    fn new(cell: Cell, land_use: LandUse, front: Option<Front>) -> Self {
        Self {
            land_use,
            front,
            area: cell.area(),
            bounds: cell.bounds(),
            cell,
        }
    }

    /// Its valid polygon. Neighbours have the same vertices along the border that they share.
    pub fn polygon(&self) -> Polygon {
        self.cell.polygon()
    }

    /// The corners of its outline, anticlockwise.
    pub fn outline(&self) -> impl Iterator<Item = DVec2> + Clone {
        self.cell.rings[0].iter().map(|vertex| vertex.at)
    }

    /// Whether `point` is in it.
    pub fn contains(&self, point: DVec2) -> bool {
        self.bounds.contains(point) && self.cell.contains(point)
    }
}

/// A block and its parcels, or the outskirts, which lie outside all blocks.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// The block's index in [`StreetGraph::blocks`], or `None` for the outskirts.
    pub block: Option<usize>,
    /// The block, to the middle of its roads.
    pub outline: Polygon,
    /// The block, pulled back from its roads. The parcels fill it exactly.
    pub inset: Shape,
    /// Whether it has only plots along its roads, being very large or the outskirts.
    pub is_roadside: bool,
    /// The box around it.
    pub bounds: Bounds,
    /// Its pieces.
    pub parcels: Vec<Parcel>,
}

/// All the land beside and between some roads, divided. It is in plan: heights are left out.
///
/// ```
/// use skelbook::city::{LotOptions, Lots};
/// use skelbook::roads::{Network, Road, RoadClass, Widths};
///
/// let corners = [(0., 0.), (100., 0.), (100., 60.), (0., 60.), (0., 0.)];
/// let network = Network { roads: vec![Road::from_points(corners, RoadClass::Residential)] };
/// let lots = Lots::new(&network, &Widths::default(), &LotOptions::default(), &|_| {})?;
/// assert_eq!(lots.sites[0].parcels.len(), 10);
/// # Ok::<(), skelbook::city::CityError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lots {
    /// The blocks in order, then the outskirts.
    pub sites: Vec<Site>,
    /// The box that they fill.
    pub bounds: Bounds,
    /// A failure for each block that is missing from `sites`.
    pub errors: Vec<CityError>,
}

impl Lots {
    /// Divides every block, on all cores. `progress` is told the share that is done.
    pub fn new(
        network: &Network,
        widths: &Widths,
        options: &LotOptions,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Self, CityError> {
        check_room(network, options)?;
        let graph = StreetGraph::new(network, &GraphOptions::default())?;
        let setbacks = RoadClass::all().map(|class| widths.of(class).setback());
        let widest = setbacks.fold(0.0, f64::max);
        let bounds = network.bounds().unwrap_or(box_of([DVec2::ZERO; 2]));
        let bounds = bounds.grown(2.0 * widest + OUTSKIRT_DEPTHS * options.depth);
        let obstacles = Obstacles::new(network, widths);

        // The outskirts take longest, so they start first.
        let outskirts = land::outskirts(&graph, bounds, widths).map(|block| (None, block));
        let blocks = graph.blocks();
        let greens = (options.green_islands).then(|| Greens::new(network, &blocks));
        let greens = greens.transpose()?;
        let blocks = (0..).map(Some).zip(blocks);
        let blocks: Vec<(Option<usize>, Block)> = outskirts.into_iter().chain(blocks).collect();
        drop(graph);
        let greens = greens.as_ref();
        let divide = |(index, block)| Site::new(index, block, widths, &obstacles, greens, options);
        let (mut sites, mut errors) = (Vec::new(), Vec::new());
        for site in map_with_progress(blocks, progress, divide) {
            match site {
                Ok(site) => sites.push(site),
                Err(error) => errors.push(error),
            }
        }
        sort::by_key(&mut sites, |site| site.block.is_none());
        Ok(Self {
            sites,
            bounds,
            errors,
        })
    }

    /// Every parcel with its site, in the order that numbers them.
    pub fn parcels(&self) -> impl Iterator<Item = (&Site, &Parcel)> + Clone {
        (self.sites.iter()).flat_map(|site| site.parcels.iter().map(move |parcel| (site, parcel)))
    }

    /// How many of the parcels are lots.
    pub fn count(&self) -> usize {
        self.parcels().filter_map(|(_, lot)| lot.front).count()
    }

    /// The parcel that `point` is in, with its number.
    pub fn parcel_at(&self, point: DVec2) -> Option<(usize, &Parcel)> {
        let mut parcels = self.parcels().map(|(_, parcel)| parcel).enumerate();
        parcels.find(|(_, parcel)| parcel.contains(point))
    }
}

/// The length of both sides of the roads that lots may front.
pub(super) fn frontage(network: &Network, options: &LotOptions) -> f64 {
    let streets = (network.roads.iter())
        .filter(|road| road.level == Level::Ground && options.build_on.contains(road.class));
    2.0 * streets.map(|road| road.length()).sum::<f64>()
}

fn check_room(network: &Network, options: &LotOptions) -> Result<(), CityError> {
    options.check()?;
    let room = frontage(network, options) / options.min_width;
    let size = network.bounds().map_or(DVec2::ZERO, Bounds::size);
    match size.max_element() {
        _ if room > MAX_LOTS as f64 => Err(CityError::TooMany(room)),
        side if side > WIDEST_MAP => Err(CityError::TooWide(side, WIDEST_MAP)),
        _ => Ok(()),
    }
}

impl Site {
    fn new(
        index: Option<usize>,
        mut block: Block,
        widths: &Widths,
        obstacles: &Obstacles,
        greens: Option<&Greens>,
        options: &LotOptions,
    ) -> Result<Self, CityError> {
        land::standardise(&mut block);
        let inset = Insetter::new(&block, widths).inset(1.0)?;
        let is_roadside = index.is_none() || block.area > options.large_block;
        let parcels = || -> Result<Vec<Parcel>, Fault> {
            let [free, covered] = obstacles.divide(&inset, options.build_on)?;
            let mut parcels = Vec::new();
            for land in free {
                // No road or bridge crosses free land, so one corner tells which face it is in.
                let is_green = greens.is_some_and(|greens| greens.contains(land.rings[0][0].at));
                match land.touches_street() && !is_green && (index.is_some() || options.roadside) {
                    true => parcels.extend(divide(&land, is_roadside, options)?),
                    false => parcels.push(Parcel::new(land, LandUse::Open, None)),
                }
            }
            for cell in covered {
                parcels.push(Parcel::new(cell, LandUse::Covered, None));
            }
            Ok(parcels)
        };
        let parcels = parcels().map_err(|fault| CityError::Block {
            centre: block.centre,
            cause: fault.to_string(),
        })?;
        Ok(Self {
            block: index,
            outline: block.polygon,
            inset: inset.shape,
            is_roadside,
            bounds: block.bounds,
            parcels,
        })
    }
}

fn divide(land: &Cell, is_roadside: bool, options: &LotOptions) -> Result<Vec<Parcel>, Fault> {
    let is_ragged = is_roadside;
    let rows = |most: f64| strips::fences(land, Depth { most, is_ragged }, options);
    let mut fences = match options.method {
        _ if is_roadside => rows(options.depth)?,
        Method::Offset => rows(options.depth)?,
        // Any deeper, and lots of the usual width would be too large.
        Method::Skeleton => rows(options.max_area / options.usual_width())?,
        Method::Obb => Vec::new(),
    };
    let mut subdivision = Subdivision::new(land, &fences)?;
    let mut cells = subdivision.cells();
    let planned = fences.len();
    for cell in cells.iter().flatten() {
        if obb::needs_splitting(cell, options) {
            obb::split(cell.clone(), options, &mut fences)?;
        }
    }
    if fences.len() > planned {
        subdivision = Subdivision::new(land, &fences)?;
        cells = subdivision.cells();
    }
    let inner = match is_roadside {
        true => LandUse::Open,
        false => LandUse::Courtyard,
    };
    Ok(subdivision.into_parcels(cells, inner, options))
}
