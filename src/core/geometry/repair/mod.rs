//! Turns any shape into a clean [`Outline`].

mod fill;
mod sides;

use glam::DVec2;

use super::clearance::{are_clear, filled_on_left};
use super::noding::{Graph, NodingError, node};
use super::predicates::MAX_COORDINATE;
use super::{
    Bounds, NONE, Outline, OutlineEdge, OutlinePoint, Polygon, Ring, Shape, Vertex, snap_tolerance,
};

/// Past this many warnings of one kind, the rest are only counted.
const MAX_WARNINGS: usize = 8;

/// With more rings than this, finding which lie in which could take longer than a whole repair.
const FEW_RINGS: usize = 64;

/// A shape after [`repair`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Repaired {
    /// Its boundary and needles.
    pub outline: Outline,
    /// What was dropped on the way.
    pub warnings: Vec<String>,
}

/// Why a shape cannot be repaired. Vertices are numbered from 0 through the whole shape.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RepairError {
    /// A coordinate or height is not finite, or is beyond [`MAX_COORDINATE`].
    #[error(
        "vertex {vertex} has the coordinate {value:e}; expected a finite number within ±{MAX_COORDINATE:e}"
    )]
    #[non_exhaustive]
    Coordinate {
        /// The vertex.
        vertex: u32,
        /// The coordinate.
        value: f64,
    },
    /// A weight is negative or not finite.
    #[error(
        "the edge from vertex {vertex} has the weight {value}; expected a finite number, 0 or more"
    )]
    #[non_exhaustive]
    Weight {
        /// The vertex that the edge leaves.
        vertex: u32,
        /// The weight.
        value: f64,
    },
    /// The edges could not be cut where they meet.
    #[error(transparent)]
    Noding(#[from] NodingError),
}

/// Cuts a shape's rings where they meet, fills each polygon even-odd, and unites the polygons.
///
/// Features within [`snap_tolerance`] of each other are joined; all other vertices keep their
/// exact places. Where one ring runs out and back over itself the stretch stays as a needle,
/// unless another polygon covers it. A stretch shared by two rings cancels.
///
/// ```
/// use skelbook_core::geometry::{Shape, repair};
///
/// let bow_tie = Shape::from_points([(0.0, 0.0), (2.0, 2.0), (2.0, 0.0), (0.0, 2.0)]);
/// let (triangles, _) = repair(&bow_tie)?.outline.to_shape();
/// assert_eq!((triangles.polygons.len(), triangles.area()), (2, 2.0));
/// # Ok::<(), skelbook_core::geometry::RepairError>(())
/// ```
pub fn repair(shape: &Shape) -> Result<Repaired, RepairError> {
    Ok(repair_with_dots(shape, false)?.0)
}

/// With `has_dots`, a polygon that is one point gets no warning, but is returned with its vertex's number.
pub fn repair_with_dots(
    shape: &Shape,
    has_dots: bool,
) -> Result<(Repaired, Vec<(Vertex, u32)>), RepairError> {
    if let Some(outline) = clean_outline(shape) {
        let warnings = Vec::new();
        return Ok((Repaired { outline, warnings }, Vec::new()));
    }
    let cut = CutShape::new(shape)?;
    let mut dropped = cut.dropped_rings(shape);
    let mut dots = Vec::new();
    dropped.retain(|&(corners, ring)| {
        let first = cut.input.partition_point(|edge| edge.ring < ring);
        let is_alone = || {
            shape.polygons[cut.input[first].polygon as usize]
                .rings
                .len()
                == 1
        };
        // As where edges coincide, the heaviest counts.
        let numbered = corners.vertices.iter().copied().zip(first as u32..);
        let heaviest = numbered.min_by(|a, b| b.0.weight.total_cmp(&a.0.weight));
        match heaviest {
            Some(dot) if has_dots && is_alone() => dots.push(dot),
            _ => return true,
        }
        false
    });
    let repaired = Repaired {
        outline: cut.outline(&cut.classify()),
        warnings: warnings(&dropped),
    };
    Ok((repaired, dots))
}

/// The outline of one polygon that clearly needs no repair, as most do.
fn clean_outline(shape: &Shape) -> Option<Outline> {
    let [Polygon { rings }] = &shape.polygons[..] else {
        return None;
    };
    let is_usable = |&vertex: &Vertex| check_vertex(vertex, 0).is_ok();
    let is_clean = rings.len() <= FEW_RINGS && shape.vertices().all(is_usable) && are_clear(rings);
    if !is_clean {
        return None;
    }
    let mut points = Vec::with_capacity(shape.vertex_count());
    let mut edges = Vec::with_capacity(points.capacity());
    for (ring, left) in rings.iter().zip(filled_on_left(rings)) {
        let first = points.len() as u32;
        let end = first + ring.vertices.len() as u32;
        let numbered = || ring.vertices.iter().zip(first..end);
        points.extend(numbered().map(|(vertex, number)| OutlinePoint {
            position: vertex.position,
            // Adding zero turns −0 into 0, as the mean of a full repair does.
            height: vertex.height + 0.0,
            vertex: Some(number),
        }));
        edges.extend(numbered().map(|(vertex, number)| OutlineEdge {
            ends: [number, if number + 1 == end { first } else { number + 1 }],
            filled: [left, !left],
            source: [number; 2],
            weight: [vertex.weight; 2],
        }));
    }
    Some(Outline { points, edges })
}

fn warnings(dropped: &[(&Ring, u32)]) -> Vec<String> {
    let describe = |&(corners, ring): &(&Ring, u32)| match corners.points().next() {
        Some(DVec2 { x, y }) => {
            format!("ring {ring} is the single point ({x}, {y}) and was dropped")
        }
        None => format!("ring {ring} has no points and was dropped"),
    };
    let mut warnings: Vec<String> = dropped.iter().take(MAX_WARNINGS).map(describe).collect();
    match dropped.len() - warnings.len() {
        0 => {}
        more => warnings.push(format!(
            "{more} more rings of at most one point were dropped"
        )),
    }
    warnings
}

/// The first `kept` polygons of `shape` less all the others, and the input edge of each edge.
pub fn subtract(shape: &Shape, kept: usize) -> Result<(Shape, Vec<u32>), RepairError> {
    let cut = CutShape::new(shape)?;
    Ok(cut
        .outline(&sides::assign(&cut, &fill::fill(&cut, kept)))
        .to_shape())
}

/// An input edge, numbered like the vertex that it leaves.
#[derive(Clone, Copy)]
pub(super) struct InputEdge {
    pub start: Vertex,
    pub ring: u32,
    pub polygon: u32,
}

/// A shape cut into a plane graph.
pub(super) struct CutShape {
    pub input: Vec<InputEdge>,
    segments: Vec<[u32; 2]>,
    pub graph: Graph,
}

impl CutShape {
    pub fn new(shape: &Shape) -> Result<Self, RepairError> {
        let count = shape.vertex_count();
        let mut input = Vec::with_capacity(count);
        let mut segments = Vec::with_capacity(count);
        let polygons = shape.polygons.iter().zip(0..);
        let rings =
            polygons.flat_map(|(part, polygon)| part.rings.iter().map(move |ring| (ring, polygon)));
        for ((corners, polygon), ring) in rings.zip(0..) {
            let first = input.len() as u32;
            let end = first + corners.vertices.len() as u32;
            for (&start, vertex) in corners.vertices.iter().zip(first..) {
                check_vertex(start, vertex)?;
                input.push(InputEdge {
                    start,
                    ring,
                    polygon,
                });
                segments.push([vertex, if vertex + 1 == end { first } else { vertex + 1 }]);
            }
        }
        let points: Vec<DVec2> = input.iter().map(|edge| edge.start.position).collect();
        let tolerance = Bounds::around(points.iter().copied()).map_or(0.0, snap_tolerance);
        let graph = node(&points, &segments, tolerance)?;
        Ok(Self {
            input,
            segments,
            graph,
        })
    }

    /// The input edge that a piece of the graph came from.
    pub fn source(&self, piece: u32) -> &InputEdge {
        &self.input[self.graph.pieces[piece as usize].segment as usize]
    }

    /// What each edge of the graph is in the outline, with the graph's point numbers.
    pub fn classify(&self) -> Vec<Option<OutlineEdge>> {
        sides::assign(self, &fill::fill(self, usize::MAX))
    }

    fn outline(&self, classified: &[Option<OutlineEdge>]) -> Outline {
        let mut points = self.points();
        let mut edges = Vec::with_capacity(classified.len());
        edges.extend(classified.iter().flatten());
        if edges.len() < classified.len() {
            let mut new_index = vec![NONE; points.len()];
            for end in edges.iter().flat_map(|edge: &OutlineEdge| edge.ends) {
                new_index[end as usize] = 0;
            }
            let mut used = new_index.iter();
            points.retain(|_| used.next() != Some(&NONE));
            for (index, new) in new_index
                .iter_mut()
                .filter(|index| **index != NONE)
                .zip(0..)
            {
                *index = new;
            }
            for edge in &mut edges {
                edge.ends = edge.ends.map(|end| new_index[end as usize]);
            }
        }
        Outline { points, edges }
    }

    fn points(&self) -> Vec<OutlinePoint> {
        let graph = &self.graph;
        let heights = graph.heights(&self.segments, |vertex| {
            let Vertex {
                position, height, ..
            } = self.input[vertex].start;
            position.extend(height)
        });
        let point = |(&position, height)| OutlinePoint {
            position,
            height,
            vertex: None,
        };
        let mut points: Vec<OutlinePoint> = graph.points.iter().zip(heights).map(point).collect();
        for (&index, vertex) in graph.point_of.iter().zip(0..) {
            if let Some(point) = points.get_mut(index as usize) {
                point.vertex.get_or_insert(vertex);
            }
        }
        points
    }

    /// The rings that have no edge left, each with its number.
    fn dropped_rings<'a>(&self, shape: &'a Shape) -> Vec<(&'a Ring, u32)> {
        let mut rings_left = (0..self.graph.pieces.len() as u32)
            .map(|piece| self.source(piece).ring)
            .peekable();
        shape
            .rings()
            .zip(0..)
            .filter(|&(_, ring)| std::iter::from_fn(|| rings_left.next_if_eq(&ring)).count() == 0)
            .collect()
    }
}

fn check_vertex(
    Vertex {
        position,
        height,
        weight,
    }: Vertex,
    vertex: u32,
) -> Result<(), RepairError> {
    let out_of_range = |value: &f64| value.is_nan() || value.abs() > MAX_COORDINATE;
    if let Some(value) = [position.x, position.y, height]
        .into_iter()
        .find(out_of_range)
    {
        return Err(RepairError::Coordinate { vertex, value });
    }
    if !weight.is_finite() || weight < 0.0 {
        return Err(RepairError::Weight {
            vertex,
            value: weight,
        });
    }
    Ok(())
}
