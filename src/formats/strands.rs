//! Walking the rings, lines and points of a drawing, whose vertices are numbered throughout.

use std::iter::{once, repeat};

use glam::DVec3;

use super::feature::{Geometry, Path};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StrandKind {
    Outline,
    Hole,
    Line,
    Points,
}

/// A ring, a line or some points.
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

pub(crate) fn is_closed(line: &Path) -> bool {
    line.len() > 3 && line.first() == line.last()
}

/// The polygons of `geometry`, and a polygon for each of its closed lines.
#[cfg(feature = "app")]
pub(crate) fn areas(geometry: &Geometry) -> Vec<Vec<Path>> {
    let closed = geometry.lines.iter().filter(|line| is_closed(line));
    let closed = closed.map(|line| vec![line.clone()]);
    geometry.polygons.iter().cloned().chain(closed).collect()
}
