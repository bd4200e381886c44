//! Whether an answer is the convex hull of some points.
//!
//! It may be a ring, open or closed, in either winding and with points in line; a line or a point
//! where that is all there is; or the hull's corners as points in any order.

use glam::{DVec2, DVec3};
use skelbook_core::internal::{by_x_then_y, orient};

use super::verdict::places;
use super::{Judge, Trial, Verdict};
use crate::debug::regions::{edges, gap, polygons, probes};
use crate::formats::feature::Geometry;
use crate::geometry::Shape;
use crate::sketch::pointer::fills;
use crate::sketch::{Form, Result};

pub struct Hull;

/// Anticlockwise, by Andrew's method.
fn corners(mut points: Vec<DVec2>) -> Vec<DVec2> {
    points.sort_by(|&a, &b| by_x_then_y(a, b));
    points.dedup();
    if points.len() < 3 {
        return points;
    }
    let mut hull = Vec::new();
    for _half in 0..2 {
        let fixed = hull.len();
        for &point in &points {
            while matches!(hull[fixed..], [.., a, b] if orient(a, b, point) <= 0.0) {
                hull.pop();
            }
            hull.push(point);
        }
        hull.pop();
        points.reverse();
    }
    hull
}

fn geometry_of(corners: Vec<DVec2>) -> Geometry {
    let path = Vec::<DVec3>::from_iter(corners.iter().map(|at| at.extend(0.0)));
    match corners.len() {
        0 | 1 => Geometry {
            points: path,
            ..Geometry::default()
        },
        2 => Geometry {
            lines: vec![path],
            ..Geometry::default()
        },
        _ => (&Shape::from_points(corners)).into(),
    }
}

fn given(trial: &Trial) -> Vec<DVec2> {
    Vec::from_iter(
        trial
            .reference
            .shape()
            .vertices()
            .map(|vertex| vertex.position),
    )
}

impl Judge for Hull {
    fn form(&self) -> Form {
        Form::Points
    }

    fn ours(&self, trial: &Trial) -> Result<Geometry> {
        Ok(geometry_of(corners(given(trial))))
    }

    fn judge(&self, trial: &Trial, ours: &Geometry, theirs: &Geometry) -> Result<Verdict> {
        let tolerance = trial.tolerance_for(ours, theirs);
        let answered = places(theirs);
        let ring = match theirs.points.len() == answered.len() {
            true => Shape::from_points(corners(answered.clone())),
            false => Shape::from_points(answered.clone()),
        };
        let right = Shape::from_points(places(ours));
        let kinds = [
            "the hull reaches too far",
            "the hull leaves a part out",
            "the hull's outline crosses itself or runs round twice",
        ];
        let areas = trial.compare_areas(&polygons(ours), &ring, tolerance, kinds)?;

        // A hull may have no area, and a spike of one has none, so the outlines are compared too.
        let furthest = |points: &mut dyn Iterator<Item = DVec2>, other: &Shape| {
            let edges = edges(other);
            let gaps = points.map(|at| (at, gap(at, &edges).min(f64::MAX)));
            gaps.filter(|(_, gap)| *gap > tolerance)
                .max_by(|a, b| a.1.total_cmp(&b.1))
        };
        let is_inside = |at| ring.polygons.iter().any(|part| fills(part, at));
        if let Some((at, off)) = furthest(
            &mut places(ours).into_iter().filter(|&at| !is_inside(at)),
            &ring,
        ) {
            let number = given(trial)
                .iter()
                .position(|&point| point == at)
                .unwrap_or_default();
            let off = if answered.is_empty() {
                trial.reference.diagonal
            } else {
                off
            };
            let mut verdict =
                areas.failing(&format!("point {number} lies outside the hull"), (at, off));
            if let Some(failure) = &mut verdict.failure {
                failure.kind = "a point lies outside the hull".into();
            }
            return Ok(verdict);
        }
        Ok(
            match furthest(&mut ring.rings().flat_map(probes).chain(answered), &right) {
                Some(worst) => areas.failing("the outline strays from the convex hull", worst),
                None => areas,
            },
        )
    }

    /// The points that are furthest left, down, right and up.
    fn example(&self, trial: &Trial) -> Geometry {
        let furthest = |way: DVec2| {
            given(trial)
                .into_iter()
                .max_by(|a, b| a.dot(way).total_cmp(&b.dot(way)))
        };
        geometry_of(corners(
            [-DVec2::X, -DVec2::Y, DVec2::X, DVec2::Y]
                .into_iter()
                .filter_map(furthest)
                .collect(),
        ))
    }
}
