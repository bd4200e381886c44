//! The functions that make a geometry of each geometry.

use clap::{Args, Command, FromArgMatches};
use glam::DVec2;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use skelbook_core::internal::shortcut_in_any_order;

use super::wkb::{self, Wkb};
use super::work::{Remarks, Results, for_each, interruptibly, value_error};
use crate::city::inset_blocks;
use crate::cli::polygons::batch::Job;
use crate::cli::polygons::joins::cap_for_points;
use crate::cli::polygons::roof_form::Form;
use crate::formats::Place;
use crate::formats::feature::{Feature, Path};
use crate::formats::shapes::shape_of_feature;
use crate::formats::weights::set_weights;
use crate::geometry::{Polygon, Ring, Shape, Vertex};
use crate::roads::{GraphOptions, Network, Road, RoadClass, StreetGraph, Widths};
use crate::skeleton::{Cap, CentrePoint, CentrelineOptions, Join, Offsetter, Options};
use crate::sketch::Result;

/// Geometries, and how their corners are treated.
#[derive(FromPyObject)]
pub(super) struct Shapes {
    wkb: Vec<Option<PyBackedBytes>>,
    /// Empty, or an entry for each geometry.
    weights: Vec<Option<Vec<f64>>>,
    join: String,
    cap: Option<String>,
    mitre_limit: Option<f64>,
    step_angle: f64,
    arc_tolerance: Option<f64>,
    /// Flat polygons may come here, with no WKB: how many rings each geometry has, and each ring's size.
    ring_counts: Vec<usize>,
    ring_sizes: Vec<usize>,
    ring_points: PyBackedBytes,
}

/// One of [`Shapes`].
pub(super) struct Given {
    pub position: usize,
    /// Its polygons, and then its lines and points as needles.
    shape: Shape,
    polygons: usize,
    weights: Option<Vec<f64>>,
    options: Options,
    pub has_z: bool,
}

impl Shapes {
    fn options(&self) -> Result<Options> {
        let unknown = |what: &str, names: &[&str], name: &str| {
            format!(
                "the {what} is {name:?}; expected one of {}",
                names.join(", ")
            )
        };
        let join = self.join.replace("miter", "mitre");
        let join = Join::from_name(&join).ok_or_else(|| unknown("join", Join::NAMES, &join))?;
        let cap = |name| Cap::from_name(name).ok_or_else(|| unknown("cap", Cap::NAMES, name));
        if self.mitre_limit.is_some() && join != Join::Mitre {
            return Err("a mitre limit is for mitres; leave it out, or leave out the join".into());
        } else if !(0.0..=60.0).contains(&self.step_angle) {
            return Err(format!("the step angle is {}; expected 0 to 60", self.step_angle).into());
        }
        let mut options = Options::default()
            .with_join(join)
            .with_cap(self.cap.as_deref().map(cap).transpose()?)
            .with_mitre_limit(self.mitre_limit)
            .with_step_angle(
                self.step_angle
                    .to_radians()
                    .min(std::f64::consts::FRAC_PI_3),
            );
        options.arc_tolerance = self.arc_tolerance.unwrap_or(options.arc_tolerance);
        // A bad option is the caller's mistake, and must not pass for a bad shape.
        Offsetter::with_options(Shape::default(), options.clone()).offset(0.0)?;
        Ok(options)
    }

    /// What `work` makes of each, with its warnings.
    pub fn map<T: Send + 'static>(
        self,
        py: Python,
        work: impl Fn(Given, &dyn Fn() -> bool) -> Result<(T, Vec<String>)> + Send + Sync + 'static,
    ) -> PyResult<Results<T>> {
        let options = self.options().map_err(value_error)?;
        let bytes = self.ring_points.len()
            + self
                .wkb
                .iter()
                .flatten()
                .map(|wkb| wkb.len())
                .sum::<usize>();
        let (mut next_ring, mut next_byte) = (0, 0);
        let item = |position: usize| {
            let rings = next_ring..next_ring + self.ring_counts.get(position).unwrap_or(&0);
            let first_byte = next_byte;
            next_ring = rings.end;
            next_byte += self.ring_sizes[rings.clone()].iter().sum::<usize>() * size_of::<DVec2>();
            (!rings.is_empty() || self.wkb[position].is_some())
                .then_some((position, rings, first_byte))
        };
        let items = (0..self.wkb.len()).map(item).collect();
        for_each(
            py,
            items,
            bytes,
            move |(position, rings, first_byte), is_wanted| {
                let (shape, polygons, has_z) = match &self.wkb[position] {
                    Some(wkb) => {
                        let (geometry, has_z) = wkb::read(wkb)?;
                        let has_points =
                            |rings: &&Vec<Path>| rings.iter().any(|ring| !ring.is_empty());
                        let polygons = geometry.polygons.iter().filter(has_points).count();
                        (
                            shape_of_feature(&Feature::new(geometry, Place::Line(1)), true),
                            polygons,
                            has_z,
                        )
                    }
                    None => (
                        wkb::read_rings(&self.ring_points[first_byte..], &self.ring_sizes[rings])?,
                        1,
                        false,
                    ),
                };
                let weights = self.weights.get(position).cloned().flatten();
                let options = options.clone();
                work(
                    Given {
                        position,
                        shape,
                        polygons,
                        weights,
                        options,
                        has_z,
                    },
                    is_wanted,
                )
            },
        )
    }
}

impl Given {
    fn has_needles(&self) -> bool {
        self.shape.polygons.len() > self.polygons
    }

    /// Its polygons. With `thickens`, its lines and points too.
    pub fn job(self, thickens: bool, reach: Option<f64>) -> Result<Job<'static>> {
        let has_needles = self.has_needles();
        let mut shape = self.shape;
        let mut options = self.options.with_reach(reach);
        if has_needles {
            options.cap = options.cap.or(Some(cap_for_points(options.join)));
        }
        if let Some(weights) = &self.weights {
            set_weights(&mut shape, weights, has_needles)
                .map_err(|expected| format!("expected {expected}, found {}", weights.len()))?;
        }
        if !thickens {
            shape.polygons.truncate(self.polygons);
        }
        Ok(Job::alone(shape, options))
    }

    /// Its polygons, with a warning if there is more.
    pub fn area_job(self) -> Result<Job<'static>> {
        let has_more = self.has_needles();
        let job = self.job(false, None)?;
        if has_more {
            job.warn("lines and points have no area, and are left out");
        }
        Ok(job)
    }
}

pub(super) fn with_warnings<T>(result: T, job: &Job) -> Result<(T, Vec<String>)> {
    Ok((result, job.warnings().collect()))
}

/// Each shape at its own distance.
#[pyfunction]
pub(super) fn offset(py: Python, shapes: Shapes, distances: Vec<f64>) -> PyResult<Results<Wkb>> {
    shapes.map(py, move |given, is_wanted| {
        let (distance, has_z) = (distances[given.position], given.has_z);
        let job = given.job(distance < 0.0, Some(distance.abs()))?;
        let offset = job.offset(distance, shortcut_in_any_order, is_wanted)?;
        with_warnings(wkb::of_shape(&offset.shape, has_z), &job)
    })
}

#[pyfunction]
pub(super) fn centreline(
    py: Python,
    shapes: Shapes,
    main: bool,
    extend: bool,
    prune: Option<f64>,
) -> PyResult<Results<Wkb>> {
    let mut options = CentrelineOptions::default();
    options.main = main;
    options.extend = extend;
    options.prune = prune;
    let of_nothing = Offsetter::new(Shape::default()).centreline();
    of_nothing
        .and_then(|it| it.lines(&options))
        .map_err(value_error)?;
    shapes.map(py, move |given, _| {
        let has_z = given.has_z;
        let job = given.area_job()?;
        let point = |point: &CentrePoint| point.position.extend(point.height);
        let lines = job.centreline(&options)?;
        let paths = Vec::from_iter(lines.iter().map(|line| line.iter().map(point).collect()));
        with_warnings(wkb::of_lines(&paths, has_z), &job)
    })
}

/// Each solid's triangles. `flags` are those of `skelbook roof`.
#[pyfunction]
pub(super) fn roof(py: Python, shapes: Shapes, flags: Vec<String>) -> PyResult<Results<Wkb>> {
    let command = Form::augment_args(Command::new("roof").no_binary_name(true));
    let matches = command.try_get_matches_from(flags).map_err(value_error)?;
    let form = Form::from_arg_matches(&matches).map_err(value_error)?;
    form.check().map_err(value_error)?;
    shapes.map(py, move |given, _| {
        let job = given.area_job()?;
        let solid = form.solid(&job)?;
        let vertex = |index: u32| {
            let at = solid.vertices[index as usize];
            Vertex {
                height: at.z,
                ..Vertex::new(at.truncate())
            }
        };
        let triangle = |corners: &[u32; 3]| Polygon {
            rings: vec![Ring {
                vertices: corners.map(vertex).into(),
            }],
        };
        let polygons = solid.triangles.iter().map(triangle).collect();
        with_warnings(wkb::of_shape(&Shape { polygons }, true), &job)
    })
}

/// The blocks that the lines enclose together, and the errors of the geometries that are left out.
#[pyfunction]
pub(super) fn blocks(
    py: Python,
    lines: Vec<Option<PyBackedBytes>>,
    inset: f64,
    snap: Option<f64>,
) -> PyResult<(Vec<Wkb>, Remarks)> {
    let work = move || {
        let mut roads = Vec::new();
        let mut errors = Vec::new();
        let mut has_heights = false;
        for (position, wkb) in lines.iter().enumerate() {
            match wkb.as_deref().map(wkb::read) {
                Some(Ok((geometry, has_z))) => {
                    has_heights |= has_z;
                    let paths = geometry
                        .polygons
                        .into_iter()
                        .flatten()
                        .chain(geometry.lines);
                    roads.extend(paths.map(|path| Road::new(path, RoadClass::default())));
                }
                Some(Err(error)) => errors.push((position, error.to_string())),
                None => {}
            }
        }
        let options = GraphOptions::default().with_snap(snap);
        let blocks = StreetGraph::new(&Network::from_iter(roads), &options)?.blocks();
        let mut shapes = Vec::new();
        if inset == 0.0 {
            shapes.extend(blocks.into_iter().map(|block| Shape::from(block.polygon)));
        } else {
            for inset in inset_blocks(&blocks, &Widths::UNIT, inset) {
                shapes.push(inset?.shape);
            }
        }
        let written = shapes.iter().map(|shape| wkb::of_shape(shape, has_heights));
        Ok((written.collect(), errors))
    };
    interruptibly(py, work, || {})
}
