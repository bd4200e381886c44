use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::source::Source;
use super::wavefront::shortcut_offset;
use super::{Offset, Options, Precision, Side, Skeleton, SkeletonError};
use crate::geometry::Shape;

/// A shape that can be offset by any distance. Each side's skeleton is built when first needed.
///
/// ```
/// use skelbook_core::{geometry::Shape, skeleton::Offsetter};
///
/// let square = Offsetter::new(Shape::from_points([(0.0, 0.0), (4.0, 0.0), (4.0, 4.0), (0.0, 4.0)]));
/// assert_eq!(square.offset(1.0)?.area(), 4.0);
/// assert_eq!(square.offset(-1.0)?.area(), 36.0);
/// # Ok::<(), skelbook_core::skeleton::SkeletonError>(())
/// ```
#[derive(Debug)]
pub struct Offsetter {
    shape: Shape,
    options: Options,
    source: OnceLock<Result<Arc<Source>, SkeletonError>>,
    skeletons: [OnceLock<Result<Skeleton, SkeletonError>>; 2],
    /// Held while a side is built, so that other threads wait for it.
    building: [Mutex<()>; 2],
}

impl Offsetter {
    /// An offsetter that mitres every corner.
    pub fn new(shape: impl Into<Shape>) -> Self {
        Self::with_options(shape, Options::default())
    }

    /// An offsetter that treats corners as `options` say.
    pub fn with_options(shape: impl Into<Shape>, options: Options) -> Self {
        Self {
            shape: shape.into(),
            options,
            source: OnceLock::new(),
            skeletons: Default::default(),
            building: Default::default(),
        }
    }

    /// The shape as it was given.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// The options as they were given.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// What is dropped or changed to make the shape usable. This builds no skeleton.
    pub fn warnings(&self) -> &[String] {
        self.source().map_or(&[], |source| &source.warnings)
    }

    /// The skeleton on one side. The first call builds it.
    pub fn skeleton(&self, side: Side) -> Result<&Skeleton, SkeletonError> {
        self.skeleton_while(side, || true)
    }

    /// Like [`Offsetter::skeleton`], but asks `is_wanted` now and then, and gives up with
    /// [`SkeletonError::Cancelled`] if it says no. A later call starts afresh.
    pub fn skeleton_while(
        &self,
        side: Side,
        is_wanted: impl Fn() -> bool,
    ) -> Result<&Skeleton, SkeletonError> {
        let slot = &self.skeletons[side as usize];
        if slot.get().is_none() {
            let _turn = self.building[side as usize]
                .lock()
                .unwrap_or_else(PoisonError::into_inner);
            if slot.get().is_none() {
                match Skeleton::of_source(self.source()?, side, Precision::Double, &is_wanted) {
                    Err(SkeletonError::Cancelled) => return Err(SkeletonError::Cancelled),
                    built => slot.get_or_init(|| built),
                };
            }
        }
        slot.wait().as_ref().map_err(Clone::clone)
    }

    /// The shape shrunk by a positive `distance` or inflated by a negative one. At 0 it is only repaired.
    pub fn offset(&self, distance: f64) -> Result<Offset, SkeletonError> {
        if !distance.is_finite() {
            return Err(SkeletonError::OutOfRange {
                name: "distance",
                value: distance,
                expected: "a finite number",
            });
        }
        if distance == 0.0 {
            return Ok(Offset::of_outline(&self.source()?.outline));
        }
        self.skeleton(Side::of(distance))?.offset(distance.abs())
    }

    pub(super) fn source(&self) -> Result<&Arc<Source>, SkeletonError> {
        let repair = || Source::new(&self.shape, &self.options).map(Arc::new);
        self.source
            .get_or_init(repair)
            .as_ref()
            .map_err(Clone::clone)
    }
}

/// Like [`Offsetter::offset`], but with no [`Offset::arcs`], and several times as fast for a shape that
/// is offset by only one or two small distances. Set a [reach](Options::reach) as well, to keep the
/// sweep short where one is needed after all.
pub fn offset_once(offsetter: &Offsetter, distance: f64) -> Result<Offset, SkeletonError> {
    if let Some(offset) = shortcut(offsetter, distance) {
        return Ok(offset);
    }
    let mut offset = offsetter.offset(distance)?;
    offset.arcs.fill(None);
    Ok(offset)
}

/// The offset, if it can be had with no skeleton. Any error is left for the full sweep to report.
pub fn shortcut(offsetter: &Offsetter, distance: f64) -> Option<Offset> {
    shortcut_offset(
        offsetter.source().ok()?,
        Side::of(distance),
        distance.abs(),
        true,
    )
}

/// The same, sooner, for a caller that has not promised an order of rings and vertices.
pub fn shortcut_in_any_order(offsetter: &Offsetter, distance: f64) -> Option<Offset> {
    shortcut_offset(
        offsetter.source().ok()?,
        Side::of(distance),
        distance.abs(),
        false,
    )
}
