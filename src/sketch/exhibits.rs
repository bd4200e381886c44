//! What `inspect` and `compare` tell the window and the commands, besides their pictures.

use std::iter::{once, repeat};
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::answer::Kept;
use super::{Frame, Param, Result};
use crate::formats::feature::{Geometry, Path};
use crate::formats::log::Drawing;
use crate::scene::Colour;

/// The switches of the layers that are known only once the input has been read.
pub(crate) const HIDDEN: Param<String> = Param::text(
    "hidden",
    "",
    "The layers to leave out, with commas between their names",
);

/// Where a hunt and the timeline look.
pub(crate) const SIDES: Param<&str> = Param::choice(
    "sides",
    &["both", "shrink", "inflate"],
    "Which offsets the hunt and the timeline ask the program for",
);

/// What the host does for a sketch beyond drawing it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    Plain,
    /// It takes any file, as given, and follows logs as they grow.
    Inspects,
    /// It takes a program or a result, and can survey the answers.
    Compares(fn(&Frame, Reach) -> Result<Survey>),
}

/// How much of the timeline to survey.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// From 0 to the current distance, to find where its fault begins.
    UpToHere,
    Whole,
}

/// Where along the timeline a program is right and wrong.
#[derive(Clone, Debug, Default)]
pub(crate) struct Survey {
    /// Stretches of the distance, each with whether the program is right there.
    pub stretches: Vec<([f64; 2], bool)>,
    /// On each side where it goes wrong: the first distance, and the event there in words.
    pub onsets: Vec<(f64, String)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Exhibits {
    pub layers: Vec<NamedLayer>,
    pub findings: Vec<Finding>,
    /// The answer that the picture shows.
    pub answer: Option<Arc<Kept>>,
}

#[derive(Clone, Debug)]
pub(crate) struct NamedLayer {
    pub name: String,
    pub colour: Colour,
    pub is_shown: bool,
    pub drawing: Drawing,
}

/// Something that is wrong.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub text: String,
    /// Where to look, and about how large the thing there is.
    pub place: Option<(DVec2, f64)>,
    pub selection: Option<u64>,
}

impl Finding {
    pub fn new(text: impl ToString) -> Self {
        Self {
            text: text.to_string(),
            place: None,
            selection: None,
        }
    }
}

/// The selection that stands for a vertex of a layer. In the first layer it is the vertex's number.
pub(crate) fn selection_of(layer: usize, vertex: usize) -> u64 {
    (layer as u64) << 32 | vertex as u64
}

/// The layer and the vertex of a selection.
pub(crate) fn selected(selection: u64) -> (usize, usize) {
    ((selection >> 32) as usize, selection as u32 as usize)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StrandKind {
    Outline,
    Hole,
    Line,
    Points,
}

/// A ring, a line or some points, in a drawing whose vertices are numbered throughout.
#[derive(Clone, Copy)]
pub(crate) struct Strand<'a> {
    pub kind: StrandKind,
    /// Without a ring's closing point.
    pub points: &'a [DVec3],
    /// The number of the first of them.
    pub first: usize,
    /// Whether it is a ring that lacks its closing point.
    pub is_open: bool,
}

impl Strand<'_> {
    pub fn is_ring(&self) -> bool {
        matches!(self.kind, StrandKind::Outline | StrandKind::Hole)
    }

    /// The index of the vertex that an edge leads to from `index`.
    pub fn after(&self, index: usize) -> Option<usize> {
        match self.kind {
            StrandKind::Points => None,
            StrandKind::Line => Some(index + 1).filter(|&next| next < self.points.len()),
            _ => Some((index + 1) % self.points.len()),
        }
    }

    /// The index of the vertex from which an edge leads to `index`.
    pub fn before(&self, index: usize) -> Option<usize> {
        match self.kind {
            StrandKind::Points => None,
            StrandKind::Line => index.checked_sub(1),
            _ => Some(index.checked_sub(1).unwrap_or(self.points.len() - 1)),
        }
    }
}

/// The strands that have points: of each geometry its rings, then its lines, then its points.
pub(crate) fn strands(drawing: &[Geometry]) -> impl Iterator<Item = Strand<'_>> {
    let kinds = || once(StrandKind::Outline).chain(repeat(StrandKind::Hole));
    let paths = drawing.iter().flat_map(move |geometry| {
        let rings = (geometry.polygons.iter()).flat_map(move |rings| kinds().zip(rings));
        let lines = repeat(StrandKind::Line).zip(&geometry.lines);
        let points = (StrandKind::Points, &geometry.points);
        rings.chain(lines).chain([points])
    });
    let paths = paths.filter(|(_, path)| !path.is_empty());
    let mut first = 0;
    paths.map(move |(kind, path)| {
        let mut strand = Strand {
            kind,
            points: path,
            first,
            is_open: false,
        };
        if strand.is_ring() && path.len() > 1 {
            let [start, end] = [path[0], path[path.len() - 1]].map(|at| at.truncate());
            strand.is_open = start != end && !(start.is_nan() && end.is_nan());
            strand.points = &path[..path.len() - usize::from(!strand.is_open)];
        }
        first += strand.points.len();
        strand
    })
}

/// The vertex of a drawing that has this number.
pub(crate) fn vertex_of(drawing: &[Geometry], number: usize) -> Option<DVec3> {
    let strand = strands(drawing).find(|strand| number < strand.first + strand.points.len())?;
    Some(strand.points[number - strand.first])
}

pub(crate) fn vertex_count(drawing: &[Geometry]) -> usize {
    strands(drawing).map(|strand| strand.points.len()).sum()
}

/// All of `geometries` as one.
pub(crate) fn merged<'a>(geometries: impl Iterator<Item = &'a Geometry>) -> Geometry {
    let mut all = Geometry::default();
    geometries.for_each(|geometry| all.append(geometry));
    all
}

/// The polygons of `geometry`, and a polygon for each of its closed lines.
pub(crate) fn areas(geometry: &Geometry) -> Vec<Vec<Path>> {
    let is_closed = |line: &&Path| line.len() > 3 && line.first() == line.last();
    let closed = geometry.lines.iter().filter(is_closed);
    let closed = closed.map(|line| vec![line.clone()]);
    geometry.polygons.iter().cloned().chain(closed).collect()
}
