use glam::DVec2;
use skelbook_core::internal::BoxIndex;

use super::error::require;
use super::grid::{Grid, SIDES, moved};
use super::{JoinRules, Placement, SourceCity, StitchError, TileOptions, cut, matching, windows};
use crate::geometry::Bounds;
use crate::parallel;
use crate::roads::{LayeredGraph, Levels, Network};

/// The most road segments in a new city, which then takes about a gigabyte.
const MAX_SEGMENTS: usize = 4_000_000;

/// One cell of the new city.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tile {
    /// Its place in the new city.
    pub bounds: Bounds,
    /// The index of its source.
    pub source: usize,
    /// What it shows of that source, measured from the source's [middle](SourceCity::middle).
    pub window: Bounds,
    /// Tiles with the same number are cut from one window, and have no seam between them.
    pub region: usize,
}

/// Tiles laid side by side, with their roads cut at the seams and not yet joined.
#[derive(Clone, Debug)]
pub struct Mosaic {
    tiles: Vec<Tile>,
    pub(super) grid: Grid,
    pub(super) network: Network,
    pub(super) source_of: Vec<usize>,
    pub(super) graph: LayeredGraph,
    pub(super) span_index: BoxIndex,
}

impl Mosaic {
    /// Chooses a window for each tile, preferring those whose roads meet under `joins`.
    pub fn new(
        sources: &[&SourceCity],
        options: &TileOptions,
        joins: &JoinRules,
        seed: u64,
    ) -> Result<Self, StitchError> {
        options.check()?;
        let counts = (options.shares).counts(sources.len(), options.columns * options.rows)?;
        let with_windows = |grid: Grid| {
            let draw = |(index, region): (usize, &super::grid::Region)| {
                windows::draw(sources[region.source], &grid, index, options, seed)
            };
            // In small batches, so that a hopeless search stops early.
            let size = 2 * rayon::current_num_threads();
            let drawn = parallel::map_in_batches(size, grid.regions.iter().enumerate(), draw);
            let candidates = drawn.collect::<Result<Vec<_>, _>>()?;
            Ok::<_, StitchError>((grid, candidates))
        };
        let (grid, candidates) = match options.placement {
            Placement::Random => with_windows(Grid::scattered(options, &counts, seed))?,
            Placement::Grouped => {
                let grouped =
                    |by_columns| with_windows(Grid::grouped(options, &counts, by_columns));
                let by_columns = options.size.x >= options.size.y;
                grouped(by_columns).or_else(|error| grouped(!by_columns).map_err(|_| error))?
            }
        };
        let shifts = matching::choose(sources, &grid, &candidates, joins);
        Self::cut(sources, grid, &shifts)
    }

    fn cut(sources: &[&SourceCity], grid: Grid, shifts: &[DVec2]) -> Result<Self, StitchError> {
        let tile = |(tile, &region): (usize, &usize)| Tile {
            bounds: grid.tile_bounds(tile),
            source: grid.regions[region].source,
            window: moved(grid.tile_bounds(tile), shifts[region]),
            region,
        };
        let tiles: Vec<Tile> = grid.region_of.iter().enumerate().map(tile).collect();
        let segments_of = |tile: &Tile| sources[tile.source].segments_near(tile.window).count();
        let segments: usize = parallel::map(&tiles, segments_of).iter().sum();
        require(segments <= MAX_SEGMENTS, || {
            format!(
                "the city would have about {segments} road segments, and {MAX_SEGMENTS} is the \
                 limit; make it smaller or include fewer classes"
            )
        })?;

        let pieces = parallel::map(grid.regions.iter().enumerate(), |(at, region)| {
            cut::roads(sources[region.source], &grid, at, shifts[at])
        });
        let source_of = (pieces.iter().zip(&grid.regions))
            .flat_map(|(roads, region)| std::iter::repeat_n(region.source, roads.len()))
            .collect();
        let network: Network = pieces.into_iter().flatten().collect();
        require(!network.roads.is_empty(), || {
            "every window that was drawn is empty; ask for more nodes in a tile".into()
        })?;
        let graph = LayeredGraph::new(&network, Levels::Ground)?;
        Ok(Self {
            tiles,
            grid,
            network,
            source_of,
            span_index: graph.span_index(),
            graph,
        })
    }

    /// The whole city's box.
    pub fn bounds(&self) -> Bounds {
        self.grid.bounds
    }

    /// The tiles, row by row from the south-west.
    pub fn tiles(&self) -> &[Tile] {
        &self.tiles
    }

    /// The tile that holds `point`.
    pub fn tile_at(&self, point: DVec2) -> Option<&Tile> {
        (self.bounds().contains(point)).then(|| &self.tiles[self.grid.tile_at(point)])
    }

    /// Each side that tiles from different windows share.
    pub fn seams(&self) -> impl Iterator<Item = [DVec2; 2]> + '_ {
        self.tiles.iter().enumerate().flat_map(move |(at, tile)| {
            let Bounds { min, max } = tile.bounds;
            (SIDES.filter(move |&side| side % 2 == 1 && self.grid.across_seam(at, side).is_some()))
                .map(move |side| [[max.with_y(min.y), max.with_x(min.x)][side / 2], max])
        })
    }
}
