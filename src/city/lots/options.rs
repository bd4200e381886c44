use crate::city::CityError;
use crate::roads::{ClassSet, RoadClass};

/// No width or depth is less than the first or more than the second, in metres.
const LENGTHS: (f64, f64) = (0.5, 10_000.0);

/// How a block is divided.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Strips from the skeleton's faces, which meet back to back.
    #[default]
    Skeleton,
    /// A ring of set depth round a courtyard.
    Offset,
    /// Halves, again and again, across the long side of the smallest box that fits.
    Obb,
}

skelbook_core::name_variants!(Method {
    Skeleton: "skeleton",
    Offset: "offset",
    Obb: "obb",
});

/// The rules for lots. Lengths are metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LotOptions {
    /// How blocks are divided.
    pub method: Method,
    /// No lot is smaller.
    pub min_area: f64,
    /// No lot is larger.
    pub max_area: f64,
    /// No lot has a narrower front.
    pub min_width: f64,
    /// A lot with a wider front is split, unless that would make a sliver.
    pub max_width: f64,
    /// The depth of [`Method::Offset`]'s ring, and of the deepest roadside plots.
    pub depth: f64,
    /// From 0 for even lots to 1 for as uneven as the limits allow.
    pub irregularity: f64,
    /// The classes of road that a lot may front.
    pub build_on: ClassSet,
    /// A block of more area than this gets only plots along its roads.
    pub large_block: f64,
    /// Whether there are plots along the roads outside all blocks.
    pub roadside: bool,
    /// Whether medians, traffic islands, the middles of roundabouts and interchanges get no lots.
    pub green_islands: bool,
    /// Whether no lot may front an expressway, whatever its class.
    pub shun_expressways: bool,
    /// The seed for all that is irregular.
    pub seed: u64,
}

impl Default for LotOptions {
    fn default() -> Self {
        use RoadClass::{Motorway, MotorwayLink, TrunkLink};
        let has_doors = |class: &RoadClass| !matches!(class, Motorway | MotorwayLink | TrunkLink);
        Self {
            build_on: RoadClass::all().filter(has_doors).collect(),
            ..Self::USUAL
        }
    }
}

impl LotOptions {
    /// The default numbers, which parameters need as constants.
    pub(crate) const USUAL: Self = Self {
        method: Method::Skeleton,
        min_area: 100.0,
        max_area: 1200.0,
        min_width: 9.0,
        max_width: 27.0,
        depth: 28.0,
        irregularity: 0.6,
        build_on: ClassSet::ALL,
        large_block: 50_000.0,
        roadside: true,
        green_islands: true,
        shun_expressways: true,
        seed: 1,
    };

    /// The default of `build_on`, as text.
    pub(crate) const USUAL_CLASSES: &str = "all, -motorway, -motorway_link, -trunk_link";

    /// These options for lots `factor` times as wide and as deep.
    pub fn scaled(self, factor: f64) -> Self {
        Self {
            min_area: self.min_area * factor * factor,
            max_area: self.max_area * factor * factor,
            min_width: self.min_width * factor,
            max_width: self.max_width * factor,
            depth: self.depth * factor,
            ..self
        }
    }

    pub(super) fn usual_width(&self) -> f64 {
        self.min_width.midpoint(self.max_width)
    }

    /// Fails if no lot could keep these rules.
    pub fn check(&self) -> Result<(), CityError> {
        let (least, most) = LENGTHS;
        CityError::check_ranges(&[
            ("min-width", self.min_width, least, most),
            ("max-width", self.max_width, least, most),
            ("depth", self.depth, least, most),
            ("min-area", self.min_area, least * least, most * most),
            ("max-area", self.max_area, least * least, most * most),
            ("irregularity", self.irregularity, 0.0, 1.0),
            ("large-block", self.large_block, 0.0, f64::INFINITY),
        ])?;
        let square = self.min_width * self.min_width;
        CityError::check_order("`min-width`", "max-width", [self.min_width, self.max_width])?;
        CityError::check_order("`min-area`", "max-area", [self.min_area, self.max_area])?;
        CityError::check_order("`min-width` squared", "max-area", [square, self.max_area])
    }
}
