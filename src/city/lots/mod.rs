//! Divides blocks into lots.

mod cell;
mod cover;
mod cut;
mod greens;
mod land;
mod live;
mod measured_ring;
mod obb;
mod options;
mod strips;
mod subdivision;

use glam::DVec2;
use skelbook_core::internal::box_of;

use super::error::Fault;
use super::progress::{Progress, map_with_progress};
use super::segment_grid::Segment;
use super::{CityError, Insetter, MAX_LOTS};
use crate::geometry::{Bounds, Polygon, Ring, Shape};
use crate::roads::{
    Block, BlockSide, GraphOptions, Level, Network, Road, RoadClass, StreetGraph, Widths,
};
use crate::sort;
pub use cell::Front;
pub(super) use cell::{Cell, CellVertex, ring_edges};
pub(crate) use cover::{Cover, edges};
use greens::Greens;
pub(super) use land::without;
use land::{FreeLand, Obstacles};
pub(crate) use live::LiveLots;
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
    /// A lake, a river or the sea of a street map.
    Water,
    /// One of its parks.
    Park,
    /// One of its woods.
    Wood,
    /// Its railway land.
    Railway,
}

impl LandUse {
    /// Its name in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lot => "lot",
            Self::Courtyard => "courtyard",
            Self::Open => "open",
            Self::Covered => "covered",
            Self::Water => "water",
            Self::Park => "park",
            Self::Wood => "wood",
            Self::Railway => "railway",
        }
    }

    /// Whether it is one that a street map gives.
    pub(crate) fn is_mapped(self) -> bool {
        matches!(self, Self::Water | Self::Park | Self::Wood | Self::Railway)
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
    /// The main roads within its outline, which a terrain must follow as it does those round it.
    pub(super) highways: Vec<Segment>,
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
        Self::beside(&Cover::default(), network, widths, options, progress)
    }

    /// The same, but no lot lies in an area of `cover`.
    pub(crate) fn beside(
        cover: &Cover,
        network: &Network,
        widths: &Widths,
        options: &LotOptions,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Self, CityError> {
        check_room(network, options)?;
        let graph = StreetGraph::new(network, &GraphOptions::default())?;
        let bounds = Self::reach(network, widths, options.depth);

        // The outskirts take longest, so they start first.
        let outskirts = land::outskirts(&graph, bounds, widths).map(|block| (None, block));
        let blocks = graph.blocks();
        let surroundings = Surroundings::new(network, widths, cover, &blocks, options)?;
        let blocks = (0..).map(Some).zip(blocks);
        let blocks: Vec<(Option<usize>, Block)> = outskirts.into_iter().chain(blocks).collect();
        drop(graph);
        let divide = |(index, block)| Site::new(index, block, &surroundings, options);
        Ok(Self::of_sites(
            map_with_progress(blocks, progress, divide),
            bounds,
        ))
    }

    /// Divides each polygon of `shape` as if it were a block with a street along every edge. Also
    /// gives those streets.
    pub(crate) fn within(
        shape: &Shape,
        options: &LotOptions,
        progress: Progress,
    ) -> Result<(Self, Network), CityError> {
        let street = |ring: &Ring| {
            Road::from_points(ring.points().chain(ring.points().take(1)), RoadClass::Road)
        };
        let network = Network::from_iter(shape.rings().map(street));
        check_room(&network, options)?;
        let mut roads = shape
            .rings()
            .zip(0..)
            .flat_map(|(ring, road)| ring.points().map(move |_| road));
        let cells = shape
            .polygons
            .iter()
            .map(|polygon| Cell::new(polygon, &mut roads));
        let site = |(index, land): (usize, Cell)| {
            let (bounds, is_roadside) = (land.bounds(), land.area() > options.large_block);
            Ok(Site {
                block: Some(index),
                highways: Vec::new(),
                outline: land.polygon(),
                inset: land.polygon().into(),
                is_roadside,
                bounds,
                parcels: divide(&land, is_roadside, options).map_err(in_block(bounds.centre()))?,
            })
        };
        let sites = map_with_progress(cells.enumerate().collect(), progress, site);
        let bounds = shape.bounds().unwrap_or(box_of([DVec2::ZERO; 2]));
        Ok((Self::of_sites(sites, bounds), network))
    }

    fn of_sites(divided: Vec<Result<Site, CityError>>, bounds: Bounds) -> Self {
        let (mut sites, mut errors) = (Vec::new(), Vec::new());
        for site in divided {
            match site {
                Ok(site) => sites.push(site),
                Err(error) => errors.push(error),
            }
        }
        sort::by_key(&mut sites, |site| site.block.is_none());
        Self {
            sites,
            bounds,
            errors,
        }
    }

    /// The [`bounds`](Self::bounds) of lots of this `depth`.
    pub(crate) fn reach(network: &Network, widths: &Widths, depth: f64) -> Bounds {
        let profiles = RoadClass::all().map(|class| widths.of(class));
        let profiles = profiles.chain(network.roads.iter().map(|road| widths.of_road(road)));
        let widest = profiles
            .map(|profile| profile.setback())
            .fold(0.0, f64::max);
        let bounds = network.bounds().unwrap_or(box_of([DVec2::ZERO; 2]));
        bounds.grown(2.0 * widest + OUTSKIRT_DEPTHS * depth)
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

/// What all blocks of a city share.
struct Surroundings<'a> {
    network: &'a Network,
    widths: &'a Widths,
    cover: &'a Cover,
    obstacles: Obstacles,
    greens: Option<Greens>,
}

impl<'a> Surroundings<'a> {
    fn new(
        network: &'a Network,
        widths: &'a Widths,
        cover: &'a Cover,
        blocks: &[Block],
        options: &LotOptions,
    ) -> Result<Self, CityError> {
        let greens =
            (options.green_islands).then(|| Greens::new(network, blocks, options.shun_expressways));
        Ok(Self {
            network,
            widths,
            cover,
            obstacles: Obstacles::new(network, widths),
            greens: greens.transpose()?,
        })
    }
}

fn in_block(centre: DVec2) -> impl Fn(Fault) -> CityError {
    move |fault| CityError::Block {
        centre,
        cause: fault.to_string(),
    }
}

impl Site {
    fn new(
        index: Option<usize>,
        mut block: Block,
        around: &Surroundings,
        options: &LotOptions,
    ) -> Result<Self, CityError> {
        land::standardise(&mut block);
        let inset = Insetter::new(&block, around.widths).inset(1.0)?;
        let is_roadside = index.is_none() || block.area > options.large_block;
        let may_front = |side: &BlockSide| {
            let road = around.network.roads.get(side.road as usize);
            let is_shunned =
                options.shun_expressways && road.is_some_and(|road| road.is_expressway);
            options.build_on.contains(side.class) && !is_shunned
        };
        let parcels = || -> Result<Vec<Parcel>, Fault> {
            let (mut free, mut set_aside) = (FreeLand::new(&inset, may_front), Vec::new());
            let areas = around.cover.within(block.bounds.grown(1.0));
            // Water goes on under a bridge, but no trees do. A pond in a park is water.
            use LandUse::{Covered, Park, Railway, Water, Wood};
            for land_use in [Water, Covered, Railway, Wood, Park] {
                let own = areas.iter().filter(|area| area.0 == land_use);
                let taken = free.take(match land_use {
                    Covered => around.obstacles.over(&free.shape),
                    _ => own.map(|area| area.1.clone()).collect(),
                })?;
                set_aside.extend(
                    taken
                        .into_iter()
                        .map(|cell| Parcel::new(cell, land_use, None)),
                );
            }
            let mut parcels = Vec::new();
            for land in free.cells() {
                // No road or bridge crosses free land, so one corner tells which face it is in.
                let is_green =
                    (around.greens.iter()).any(|greens| greens.contains(land.rings[0][0].at));
                match land.touches_street() && !is_green && (index.is_some() || options.roadside) {
                    true => parcels.extend(divide(&land, is_roadside, options)?),
                    false => parcels.push(Parcel::new(land, LandUse::Open, None)),
                }
            }
            parcels.extend(set_aside);
            parcels.shrink_to_fit();
            Ok(parcels)
        };
        let parcels = parcels().map_err(in_block(block.centre))?;
        Ok(Self {
            block: index,
            highways: land::inner_highways(&block),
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
