//! What the vertices of a shape stand for. Points and lines are kept in a shape too, so that they
//! are generated, edited, saved and reduced as polygons are.

use glam::DVec3;

use super::{Result, Source};
use crate::formats::feature::{Geometry, Numbers, Path};
use crate::formats::limits::Budget;
use crate::formats::rings::{is_usable, polygons_of_loose, shape_of};
use crate::formats::shape_wkt;
use crate::formats::strands::{StrandKind, merged, strands};
use crate::formats::wkt::{geometry_wkt, members, parse_geometry, points_wkt};
use crate::geometry::{Polygon, Ring, Shape, validate};

crate::choice! {
    pub(crate) enum Form {
        Polygon = "polygon",
        /// Two areas. The rings of the first polygon bound A, and all the others B.
        Pair = "pair",
        Points = "points",
        /// Each ring is a line, without its closing edge.
        Line = "line",
    }
}

/// A and B of a pair.
pub(crate) fn operands(pair: &Shape) -> [Shape; 2] {
    let (first, rest) = pair.polygons.split_at(pair.polygons.len().min(1));
    [first, rest].map(|polygons| {
        let rings = Geometry::from(&Shape {
            polygons: polygons.to_vec(),
        })
        .polygons
        .concat();
        shape_of(&polygons_of_loose(rings))
    })
}

pub(crate) fn pair_of(operands: [Shape; 2]) -> Shape {
    let polygon = |shape: Shape| Polygon {
        rings: shape.rings().cloned().collect(),
    };
    Shape {
        polygons: operands.map(polygon).into(),
    }
}

impl Form {
    pub fn is_area(self) -> bool {
        matches!(self, Self::Polygon | Self::Pair)
    }

    /// The fewest vertices that a ring may have.
    pub fn least_vertices(self) -> usize {
        match self {
            Self::Polygon | Self::Pair => 3,
            Self::Line => 2,
            Self::Points => 1,
        }
    }

    /// Whether nothing of `shape` is too small to be what it stands for.
    pub fn is_whole(self, shape: &Shape) -> bool {
        shape.polygons.len() > usize::from(self == Self::Pair)
            && shape
                .rings()
                .all(|ring| ring.vertices.len() >= self.least_vertices())
    }

    pub fn is_valid(self, shape: &Shape) -> bool {
        match self {
            Self::Polygon => validate(shape).is_ok(),
            Self::Pair => operands(shape)
                .iter()
                .all(|operand| validate(operand).is_ok()),
            Self::Points | Self::Line => true,
        }
    }

    pub fn geometry(self, shape: &Shape) -> Geometry {
        let path = |ring: &Ring| ring.points().map(|at| at.extend(0.0)).collect::<Path>();
        let mut geometry = Geometry::default();
        match self {
            Self::Polygon => geometry = shape.into(),
            Self::Pair => geometry = merged(operands(shape).each_ref().map(Geometry::from).iter()),
            Self::Points => geometry.points = shape.rings().flat_map(path).collect(),
            Self::Line => geometry.lines = shape.rings().map(path).collect(),
        }
        geometry
    }

    /// `shape` as the user gets it printed or copied.
    pub fn wkt(self, shape: &Shape) -> String {
        match self {
            Self::Polygon => shape_wkt(shape),
            Self::Pair => {
                let [a, b] = operands(shape).map(|operand| geometry_wkt(&(&operand).into()));
                format!("GEOMETRYCOLLECTION ({a}, {b})")
            }
            Self::Points => points_wkt(&self.geometry(shape).points),
            Self::Line => geometry_wkt(&self.geometry(shape)),
        }
    }

    /// Reads files as they are given, with no projection. Polygons have a reader of their own.
    pub(super) fn read(self, sources: &[Source]) -> Result<Shape> {
        let mut features = Vec::new();
        for source in sources {
            features.extend(source.features()?);
        }
        let named = |fault: &str| {
            let names = Vec::from_iter(sources.iter().map(Source::name)).join(", ");
            format!("{names}: {fault}").into()
        };
        if !strands(&features)
            .flat_map(|strand| strand.points)
            .copied()
            .all(is_usable)
        {
            return Err(named("a coordinate is no number, or is too large"));
        }
        let ring = |points: &[DVec3]| Ring::from_points(points.iter().map(|at| at.truncate()));
        let (shape, wanted) = match self {
            Self::Points => {
                let all =
                    Vec::from_iter(strands(&features).flat_map(|strand| strand.points).copied());
                (Shape::from_rings([ring(&all)]), "points")
            }
            Self::Line => {
                let paths = strands(&features).filter(|strand| strand.kind != StrandKind::Points);
                let polygons = paths.map(|path| Polygon {
                    rings: vec![ring(path.points)],
                });
                (
                    Shape {
                        polygons: polygons.collect(),
                    },
                    "a line",
                )
            }
            _ => (
                read_pair(sources, features)?,
                "two polygons: in two files, as two features, or as GEOMETRYCOLLECTION (A, B)",
            ),
        };
        match self.is_whole(&shape) {
            true => Ok(shape),
            false => Err(named(&format!("expected {wanted}"))),
        }
    }
}

/// An empty shape unless there are plainly two.
fn read_pair(sources: &[Source], mut features: Vec<Geometry>) -> Result<Shape> {
    match (sources, &features[..]) {
        ([a, b], _) => features = vec![merged(a.features()?.iter()), merged(b.features()?.iter())],
        ([only], [feature]) => {
            let text = only.input().text();
            let member = |text| parse_geometry(text, Numbers::Usable, &mut Budget::default());
            let alone = |rings: &Vec<Path>| Geometry {
                polygons: vec![rings.clone()],
                ..Geometry::default()
            };
            features = match members(&text) {
                Some(members) => members.into_iter().map(member).collect::<Result<_, _>>()?,
                None => feature.polygons.iter().map(alone).collect(),
            };
        }
        _ => {}
    }
    Ok(match &features[..] {
        [a, b] if !a.polygons.is_empty() && !b.polygons.is_empty() => {
            pair_of([a, b].map(|operand| shape_of(&operand.polygons)))
        }
        _ => Shape::default(),
    })
}
