//! Whether an answer is triangles that cover a polygon exactly once.
//!
//! Their order, winding and diagonals do not matter, and nor do added points or triangles with no area.

use super::verdict::place_text;
use super::{Judge, Trial, Verdict};
use crate::debug::reference::made_valid;
use crate::debug::regions::polygons;
use crate::formats::feature::Geometry;
use crate::formats::rings::ring_along;
use crate::geometry::{Polygon, Ring, Shape};
use crate::sketch::hunt::Failure;
use crate::sketch::{Form, Result};

pub struct Triangles;

fn each_alone(rings: impl Iterator<Item = Ring>) -> Shape {
    Shape {
        polygons: rings.map(|ring| Polygon { rings: vec![ring] }).collect(),
    }
}

impl Judge for Triangles {
    /// The area to cover. Diagonals of ours would be one right choice of many, and only hide theirs.
    fn ours(&self, trial: &Trial) -> Result<Geometry> {
        Ok((&made_valid(trial.reference.shape(), Form::Polygon)?).into())
    }

    fn judge(&self, trial: &Trial, ours: &Geometry, theirs: &Geometry) -> Result<Verdict> {
        let tolerance = trial.tolerance_for(ours, theirs);
        let paths = theirs.polygons.iter().flatten().chain(&theirs.lines);
        let pieces = each_alone(
            paths
                .filter(|path| !path.is_empty())
                .map(|path| ring_along(path)),
        );
        if let Some(piece) = pieces.rings().find(|ring| ring.vertices.len() > 3) {
            let (corners, first) = (piece.vertices.len(), piece.vertices[0].position);
            let kind = "a piece that is no triangle";
            return Ok(Verdict {
                failure: Some(Failure {
                    kind: kind.into(),
                    text: format!(
                        "{kind}: it has {corners} corners, from {}",
                        place_text(first)
                    ),
                }),
                extra: (&Shape::from_rings([piece.clone()])).into(),
                worst: Some((first, 0.0)),
                ..Verdict::default()
            });
        }
        let kinds = [
            "triangles reach outside the polygon",
            "triangles leave a gap",
            "triangles overlap",
        ];

        Ok(trial
            .compare_areas(&polygons(ours), &pieces, tolerance, kinds)?
            .minding_lines(theirs))
    }

    /// A fan from the first vertex, which is right for convex polygons.
    fn example(&self, trial: &Trial) -> Geometry {
        let outline = Vec::from_iter(
            trial
                .reference
                .shape()
                .rings()
                .take(1)
                .flat_map(Ring::points),
        );
        let fan = outline
            .windows(2)
            .skip(1)
            .map(|edge| Ring::from_points([outline[0], edge[0], edge[1]]));
        (&each_alone(fan)).into()
    }
}
