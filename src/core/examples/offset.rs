//! Shrinks an hourglass step by step. It splits at its waist, and then both halves vanish.

use skelbook_core::geometry::Shape;
use skelbook_core::skeleton::{Offsetter, Side, SkeletonError};

fn main() -> Result<(), SkeletonError> {
    let corners = [(0, 0), (10, 0), (6, 6), (10, 12), (0, 12), (4, 6)];
    let points = corners.map(|(x, y)| (f64::from(x), f64::from(y)));
    let hourglass = Offsetter::new(Shape::from_points(points));

    for distance in [-1.0, 0.0, 0.5, 1.0, 2.0, 3.0] {
        let offset = hourglass.offset(distance)?;
        let pieces = offset.shape.polygons.len();
        println!(
            "at {distance:4}: area {:6.2}, pieces {pieces}",
            offset.area()
        );
    }
    for event in hourglass.skeleton(Side::Inward)?.events() {
        println!("{} event at {:.3}", event.kind.name(), event.distance);
    }
    Ok(())
}
