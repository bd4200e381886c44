//! A skeleton that is kept, and what is read off it.

use std::sync::Mutex;

use pyo3::prelude::*;

use super::geometry::{Shapes, with_warnings};
use super::wkb::{self, Wkb};
use super::work::{Results, value_error};
use crate::cli::polygons::batch::Job;
use crate::cli::polygons::outlines::Outlines;
use crate::platform::locked;
use crate::skeleton::Side;
use crate::sketch::{Result, guarded};

/// An arc, the distances at its ends, and the edges on its left and right.
type Arc = (Wkb, [f64; 2], [u32; 2]);

#[pyclass(frozen, module = "skelbook._native")]
pub(super) struct Skeleton {
    job: Mutex<Job<'static>>,
    side: Side,
    horizon: Option<f64>,
    has_z: bool,
}

#[pyfunction]
pub(super) fn skeletons(
    py: Python,
    shapes: Shapes,
    outward: bool,
    horizon: Option<f64>,
) -> PyResult<Results<Skeleton>> {
    if let Some(horizon) = horizon.filter(|&it| !(it > 0.0 && it.is_finite())) {
        return Err(value_error(format!(
            "the horizon is {horizon}; expected a distance above 0"
        )));
    }
    let side = if outward { Side::Outward } else { Side::Inward };
    shapes.map(py, move |given, is_wanted| {
        let has_z = given.has_z;
        let job = if outward {
            given.job(true, None)?
        } else {
            given.area_job()?
        };
        job.offsetter.skeleton_while(side, is_wanted)?;
        Outlines::new(&job, side, horizon)?;
        let ((), warnings) = with_warnings((), &job)?;
        let job = Mutex::new(job);
        Ok((
            Skeleton {
                job,
                side,
                horizon,
                has_z,
            },
            warnings,
        ))
    })
}

impl Skeleton {
    fn read<T: Send>(
        &self,
        py: Python,
        read: impl FnOnce(&Job) -> Result<T> + Send,
    ) -> PyResult<T> {
        py.detach(|| guarded(|| read(&locked(&self.job))))
            .map_err(value_error)
    }
}

#[pymethods]
impl Skeleton {
    fn offset(&self, py: Python, distance: f64) -> PyResult<Wkb> {
        self.read(py, |job| {
            Ok(wkb::of_shape(
                &job.offsetter.offset(distance)?.shape,
                self.has_z,
            ))
        })
    }

    fn arcs(&self, py: Python) -> PyResult<Vec<Arc>> {
        self.read(py, |job| {
            let outlines = Outlines::new(job, self.side, self.horizon)?;
            let arcs = outlines.arcs().map(|arc| {
                (
                    wkb::of_lines(&[arc.ends], self.has_z),
                    arc.distances,
                    arc.edges,
                )
            });
            Ok(arcs.collect())
        })
    }

    /// Each with its edge, which the core has not.
    fn faces(&self, py: Python) -> PyResult<Vec<(Wkb, Option<u32>)>> {
        self.read(py, |job| {
            let regions = Outlines::new(job, self.side, self.horizon)?.regions()?;
            Ok(Vec::from_iter(
                regions
                    .iter()
                    .map(|it| (wkb::of_shape(&it.shape, false), it.edge)),
            ))
        })
    }

    /// The kind, distance, x and y of each.
    fn events(&self, py: Python) -> PyResult<Vec<(&'static str, f64, f64, f64)>> {
        self.read(py, |job| {
            let events = job.offsetter.skeleton(self.side)?.events().iter();
            Ok(Vec::from_iter(events.map(|it| {
                (it.kind.name(), it.distance, it.position.x, it.position.y)
            })))
        })
    }
}
