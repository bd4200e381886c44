//! Prints the roof of an L-shaped house as a Wavefront OBJ, with z up.

use skelbook_core::geometry::{Ring, Shape};
use skelbook_core::skeleton::{Options, Side, Skeleton, SkeletonError};

fn main() -> Result<(), SkeletonError> {
    let corners = [(0, 0), (12, 0), (12, 5), (6, 5), (6, 10), (0, 10)];
    let mut walls = Ring::from_points(corners.map(|(x, y)| (f64::from(x), f64::from(y))));
    // An edge of weight 0 stays still, which makes a gable.
    for gable in [1, 4] {
        walls.vertices[gable].weight = 0.0;
    }
    let house = Shape::from_rings([walls]);
    let roof = Skeleton::build(&house, Side::Inward, &Options::default())?.roof(35.0)?;

    for vertex in &roof.vertices {
        println!("v {} {} {}", vertex.x, vertex.y, vertex.z);
    }
    for [a, b, c] in &roof.triangles {
        println!("f {} {} {}", a + 1, b + 1, c + 1);
    }
    Ok(())
}
