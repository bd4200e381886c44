//! A city prepared for looking at: what is in a view, in no more detail than the view can show.

use std::sync::{Arc, Mutex, OnceLock};

use foldhash::HashSet;
use glam::DVec2;
use skelbook_core::internal::RankedLines;

use super::{Inset, InsetError, Insetter};
use crate::geometry::{Bounds, Shape};
use crate::parallel;
use crate::platform::locked;
use crate::roads::{Block, RoadClass, StreetGraph, Widths};

/// The blocks and streets of a graph, for drawing.
#[derive(Debug)]
pub struct Atlas {
    blocks: Vec<Block>,
    outer_face: Shape,
    rings: RankedLines,
    /// Where each block's rings start in `rings`, and where the last one's end.
    first_ring: Vec<usize>,
    /// Runs of streets of one road, by class.
    streets: Vec<RankedLines>,
}

/// Something to fill for a block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Patch {
    /// The block with this index.
    Block(usize),
    /// A square of small blocks, and the one that stands for them all.
    Square(usize, Bounds),
}

impl Atlas {
    /// Finds the blocks of `graph` and ranks all points by how much they show.
    pub fn new(graph: &StreetGraph) -> Self {
        let blocks = graph.blocks();
        let (mut rings, mut first_ring) = (RankedLines::default(), vec![0]);
        for block in &blocks {
            for ring in &block.polygon.rings {
                rings.push(ring.points().chain(ring.points().take(1)));
            }
            first_ring.push(rings.bounds().len());
        }
        let mut streets: Vec<_> = RoadClass::all().map(|_| RankedLines::default()).collect();
        let streets_in_order = graph.streets();
        for run in streets_in_order.chunk_by(|a, b| a.class == b.class && a.ends[1] == b.ends[0]) {
            let nodes =
                std::iter::once(run[0].ends[0]).chain(run.iter().map(|street| street.ends[1]));
            streets[run[0].class as usize].push(nodes.map(|node| graph.nodes()[node as usize]));
        }
        Self {
            blocks,
            outer_face: graph.outer_face(),
            rings,
            first_ring,
            streets,
        }
    }

    /// All the blocks.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// See [`StreetGraph::outer_face`].
    pub fn outer_face(&self) -> &Shape {
        &self.outer_face
    }

    /// The area that this share of the blocks do not exceed; 0 if there are none.
    pub fn area_quantile(&self, share: f64) -> f64 {
        let mut areas: Vec<f64> = self.blocks.iter().map(|block| block.area).collect();
        let Some(last) = areas.len().checked_sub(1) else {
            return 0.0;
        };
        let rank = ((share * last as f64) as usize).min(last);
        *areas.select_nth_unstable_by(rank, f64::total_cmp).1
    }

    /// The indices of the blocks whose boxes meet `window`.
    pub fn blocks_in(&self, window: Bounds) -> Vec<usize> {
        (0..self.blocks.len())
            .filter(|&index| self.blocks[index].bounds.intersects(window))
            .collect()
    }

    /// The block that `point` is in.
    pub fn block_at(&self, point: DVec2) -> Option<&Block> {
        self.blocks.iter().find(|block| block.contains(point))
    }

    /// `blocks` as about `most` patches or fewer: if there are more, small ones merge into squares.
    pub fn patches(&self, blocks: &[usize], most: usize) -> Vec<Patch> {
        if blocks.len() <= most {
            return blocks.iter().copied().map(Patch::Block).collect();
        }
        let mut sizes = Vec::from_iter(blocks.iter().map(|&index| self.blocks[index].area));
        let (small, ..) = sizes.select_nth_unstable_by(blocks.len() - 1 - most / 4, f64::total_cmp);
        // Half powers of two keep the squares still while the view moves.
        let side = ((small.iter().sum::<f64>() / most as f64).log2().ceil() / 2.0).exp2();
        let (mut taken, mut squares, mut large) = (HashSet::default(), Vec::new(), Vec::new());
        for &index in blocks {
            let block = &self.blocks[index];
            let square = (block.centre / side).floor();
            if block.area > side * side {
                large.push(Patch::Block(index));
            } else if taken.insert(square.as_i64vec2()) {
                let [min, max] = [square * side, (square + 1.0) * side];
                squares.push(Patch::Square(index, Bounds { min, max }));
            }
        }
        [squares, large].concat()
    }

    /// The rings of a block, to within `tolerance`. Each ends on its first point.
    pub fn rings(
        &self,
        block: usize,
        tolerance: f64,
    ) -> impl Iterator<Item = impl Iterator<Item = DVec2>> {
        (self.first_ring[block]..self.first_ring[block + 1])
            .map(move |ring| self.rings.line(ring, tolerance))
    }

    /// The same as one ring that fills alike, going out to each hole and back.
    pub fn joined_rings(&self, block: usize, tolerance: f64) -> impl Iterator<Item = DVec2> {
        let start = self.rings(block, tolerance).flatten().next();
        self.rings(block, tolerance)
            .flat_map(move |ring| ring.chain(start))
    }

    /// The lines of the streets of one class that may show in `window`, to within `tolerance`.
    pub fn streets(
        &self,
        class: RoadClass,
        window: Bounds,
        tolerance: f64,
    ) -> impl Iterator<Item = impl Iterator<Item = DVec2>> {
        let lines = &self.streets[class as usize];
        let boxes = lines.bounds().iter().enumerate();
        let shown = boxes.filter(move |(_, bounds)| bounds.intersects(window));
        shown.map(move |(index, _)| lines.line(index, tolerance))
    }
}

/// The insets of an [`Atlas`] for scrubbing. A block's skeletons are built when it is first asked
/// for, and its latest inset is kept.
#[derive(Debug)]
pub struct LiveInsets {
    atlas: Arc<Atlas>,
    widths: Widths,
    slots: Vec<OnceLock<Box<Slot>>>,
}

#[derive(Debug)]
struct Slot {
    insetter: Insetter,
    latest: Mutex<Option<(f64, Arc<Inset>)>>,
}

impl LiveInsets {
    /// Builds nothing yet.
    pub fn new(atlas: Arc<Atlas>, widths: Widths) -> Self {
        let slots = atlas.blocks.iter().map(|_| OnceLock::new()).collect();
        Self {
            atlas,
            widths,
            slots,
        }
    }

    /// The insets of the `blocks` with these indices, by `scale` times their setbacks, on all cores.
    pub fn of(&self, blocks: &[usize], scale: f64) -> Result<Vec<Arc<Inset>>, InsetError> {
        let inset = |&index: &usize| {
            let slot = self.slots[index].get_or_init(|| {
                let insetter = Insetter::new(&self.atlas.blocks[index], &self.widths);
                let latest = Mutex::default();
                Box::new(Slot { insetter, latest })
            });
            let mut latest = locked(&slot.latest);
            if let Some((known, inset)) = &*latest
                && *known == scale
            {
                return Ok(inset.clone());
            }
            let inset = Arc::new(slot.insetter.inset(scale)?);
            *latest = Some((scale, inset.clone()));
            Ok(inset)
        };
        parallel::map(blocks, inset).into_iter().collect()
    }
}
