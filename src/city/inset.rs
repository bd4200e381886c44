//! Pulls a block back from each of its roads by that road's own setback.
//!
//! One weighted offset will not do. Where a wide road runs almost straight on into a narrow one,
//! their two lines meet far from the junction: the wide one takes the other's frontage, or the
//! narrow one runs over the wide road. And once a short wide side has collapsed, nothing keeps the
//! block off it. So the block shrinks evenly by its least setback, each wider class of road is
//! thickened by its own, and those strips are taken away:
//!
//! ```text
//!     ------------+
//!        strip    |  step, one setback past the junction
//!     . . . . . . +------------
//!     ========o----------------
//!       wide      narrow
//! ```

use glam::DVec2;
use skelbook_core::internal::subtract;

use super::error::{Fault, InsetError};
use crate::geometry::{Polygon, Ring, Shape};
use crate::parallel;
use crate::roads::{Block, BlockSide, Widths};
use crate::skeleton::{Offsetter, Options, SkeletonError};

/// Corners are cut off this many setbacks from a bend, so a hairpin does not spear the block.
const MITRE_LIMIT: f64 = 2.0;

/// The land of a block that is clear of its roads.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Inset {
    /// Valid polygons with anticlockwise outlines; none if the roads cover the block.
    pub shape: Shape,
    /// For each edge of the shape, the side of the block that it fronts, with its road and class.
    /// A step, a cut corner and the end of a slot front the road that makes them.
    pub frontages: Vec<BlockSide>,
}

impl Inset {
    /// Each edge of `shape` lies on one of `edges`, which numbers `sides`.
    fn new(shape: Shape, edges: &[u32], sides: &[BlockSide]) -> Self {
        let frontages = edges.iter().map(|&edge| sides[edge as usize]).collect();
        Self { shape, frontages }
    }
}

/// Insets one block by any share of its setbacks. Its skeletons are built once, when first needed.
///
/// No point of an inset is nearer to one of the block's roads than that road's setback.
#[derive(Debug)]
pub struct Insetter {
    centre: DVec2,
    block: MovingShape,
    wider_roads: Vec<MovingShape>,
}

/// A shape that is offset by one setback.
#[derive(Debug)]
struct MovingShape {
    offsetter: Offsetter,
    /// Positive for the block, which shrinks, and negative for roads, which thicken.
    distance: f64,
    /// The side of the block that each of the shape's edges is.
    sides: Vec<BlockSide>,
}

impl MovingShape {
    fn new(shape: Shape, distance: f64, sides: Vec<BlockSide>) -> Self {
        let options = Options::default().with_mitre_limit(Some(MITRE_LIMIT));
        Self {
            offsetter: Offsetter::with_options(shape, options),
            distance,
            sides,
        }
    }

    /// The roads of `block` that are `chosen`, as needles.
    fn of_roads(block: &Block, setback: f64, chosen: impl Fn(&BlockSide) -> bool) -> Self {
        let walks = block.walks.iter();
        let steps = walks.flat_map(|walk| walk.iter().zip(walk.iter().cycle().skip(1)));
        let (mut shape, mut sides) = (Shape::default(), Vec::new());
        for (side, next) in steps.filter(|(side, _)| chosen(side)) {
            let vertices = vec![side.vertex(), next.vertex()];
            let rings = vec![Ring { vertices }];
            shape.polygons.push(Polygon { rings });
            sides.extend([*side; 2]);
        }
        Self::new(shape, -setback, sides)
    }

    fn offset(&self, scale: f64) -> Result<Inset, SkeletonError> {
        let offset = self.offsetter.offset(self.distance * scale)?;
        Ok(Inset::new(offset.shape, &offset.edges, &self.sides))
    }
}

impl Insetter {
    /// Prepares to inset `block`. With [`Widths::UNIT`] all sides move alike.
    pub fn new(block: &Block, widths: &Widths) -> Self {
        let setback_of = |side: &BlockSide| side.setback(widths);
        let mut setbacks: Vec<f64> = block.sides().map(setback_of).collect();
        setbacks.sort_by(f64::total_cmp);
        setbacks.dedup();
        let (least, wider) = setbacks.split_first().unwrap_or((&0.0, &[]));
        let roads = |&setback: &f64| {
            MovingShape::of_roads(block, setback, |side| setback_of(side) == setback)
        };
        let sides = block.sides().copied().collect();
        Self {
            centre: block.centre,
            block: MovingShape::new(block.to_shape(&Widths::UNIT), *least, sides),
            wider_roads: wider.iter().map(roads).collect(),
        }
    }

    /// The inset by `scale` times each setback. A negative scale inflates the block by its least.
    pub fn inset(&self, scale: f64) -> Result<Inset, InsetError> {
        self.combine(scale).map_err(|cause| InsetError {
            centre: self.centre,
            cause: cause.to_string(),
        })
    }

    fn combine(&self, scale: f64) -> Result<Inset, Fault> {
        let mut all = self.block.offset(scale)?;
        let land = all.shape.polygons.len();
        if land == 0 || scale <= 0.0 || self.wider_roads.is_empty() {
            return Ok(all);
        }
        for roads in &self.wider_roads {
            let strips = roads.offset(scale)?;
            all.shape.polygons.extend(strips.shape.polygons);
            all.frontages.extend(strips.frontages);
        }
        let (shape, edges) = subtract(&all.shape, land)?;
        Ok(Inset::new(shape, &edges, &all.frontages))
    }
}

/// The inset of each block by `scale` times its setbacks, in order, worked out on all cores.
///
/// ```
/// use skelbook::city::inset_blocks;
/// use skelbook::roads::{GraphOptions, Network, Road, RoadClass, StreetGraph, Widths};
///
/// let corners = [(0., 0.), (50., 0.), (50., 50.), (0., 50.), (0., 0.)];
/// let network = Network { roads: vec![Road::from_points(corners, RoadClass::Residential)] };
/// let blocks = StreetGraph::new(&network, &GraphOptions::default())?.blocks();
/// let inset = inset_blocks(&blocks, &Widths::default(), 1.0).remove(0)?;
/// assert_eq!(inset.shape.area().round(), 40.0 * 40.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn inset_blocks(
    blocks: &[Block],
    widths: &Widths,
    scale: f64,
) -> Vec<Result<Inset, InsetError>> {
    parallel::map(blocks, |block| Insetter::new(block, widths).inset(scale))
}
