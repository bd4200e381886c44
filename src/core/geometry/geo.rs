//! Conversions to and from `geo-types`, which has no heights or weights.

use geo_types::{LineString, MultiPolygon};

use super::{Polygon, Ring, Shape};

impl From<&LineString> for Ring {
    fn from(line: &LineString) -> Self {
        let repeats_start = line.0.len() > 1 && line.is_closed();
        let corners = &line.0[..line.0.len() - usize::from(repeats_start)];
        Self::from_points(corners.iter().map(|corner| corner.x_y()))
    }
}

impl From<&Ring> for LineString {
    fn from(ring: &Ring) -> Self {
        let closed = ring.points().chain(ring.points().take(1));
        closed.map(|point| point.to_array()).collect()
    }
}

impl From<&geo_types::Polygon> for Polygon {
    fn from(polygon: &geo_types::Polygon) -> Self {
        let rings = std::iter::once(polygon.exterior()).chain(polygon.interiors());
        Self {
            rings: rings.map(Ring::from).collect(),
        }
    }
}

impl From<&Polygon> for geo_types::Polygon {
    fn from(polygon: &Polygon) -> Self {
        let mut rings = polygon.rings.iter().map(LineString::from);
        let outline = rings.next().unwrap_or_else(|| LineString::new(Vec::new()));
        Self::new(outline, rings.collect())
    }
}

impl From<&geo_types::Polygon> for Shape {
    fn from(polygon: &geo_types::Polygon) -> Self {
        Self {
            polygons: vec![polygon.into()],
        }
    }
}

impl From<&MultiPolygon> for Shape {
    fn from(parts: &MultiPolygon) -> Self {
        Self {
            polygons: parts.iter().map(Polygon::from).collect(),
        }
    }
}

impl From<geo_types::Polygon> for Shape {
    fn from(polygon: geo_types::Polygon) -> Self {
        Self::from(&polygon)
    }
}

impl From<MultiPolygon> for Shape {
    fn from(parts: MultiPolygon) -> Self {
        Self::from(&parts)
    }
}

impl From<Shape> for MultiPolygon {
    fn from(shape: Shape) -> Self {
        Self::from(&shape)
    }
}

impl From<&Shape> for geo_types::Geometry {
    fn from(shape: &Shape) -> Self {
        Self::MultiPolygon(shape.into())
    }
}

/// ```
/// use geo_types::{MultiPolygon, wkt};
/// use skelbook_core::skeleton::Offsetter;
///
/// let plot = wkt! { POLYGON((0. 0., 9. 0., 9. 9., 0. 9.), (4. 4., 4. 5., 5. 5., 5. 4.)) };
/// let inset = Offsetter::new(&plot).offset(1.0)?;
/// assert_eq!(
///     MultiPolygon::from(&inset.shape),
///     wkt! { MULTIPOLYGON(((1. 1., 8. 1., 8. 8., 1. 8.), (3. 3., 3. 6., 6. 6., 6. 3.))) },
/// );
/// # Ok::<(), skelbook_core::skeleton::SkeletonError>(())
/// ```
impl From<&Shape> for MultiPolygon {
    fn from(shape: &Shape) -> Self {
        Self(shape.polygons.iter().map(Into::into).collect())
    }
}
