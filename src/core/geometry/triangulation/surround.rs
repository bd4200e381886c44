//! Closing an outward mesh with three points at infinity.

use glam::DVec2;

use super::mesh::{Beyond, DIRECTIONS, Mesh, MeshSide, VertexId};
use crate::geometry::ids::Id;

/// The points at infinity, clockwise, at angles that no drawn edge is likely to have.
pub const FAR_DIRECTIONS: [DVec2; DIRECTIONS] = [
    DVec2::new(0.921_060_994, 0.389_418_342),
    DVec2::new(-0.123_284_319, -0.992_371_390),
    DVec2::new(-0.797_776_674, 0.602_953_048),
];

/// Joins each edge of the clockwise `hull` to the direction that it faces best, by a triangle (a
/// *wing*). Where neighbouring wings face different directions, *gussets* fill the gap.
pub fn surround(mesh: &mut Mesh, points: &[DVec2], hull: &[(u32, Beyond)]) {
    let mut wings = Vec::with_capacity(hull.len());
    // If all points lie on one line, the hull crosses each gap out and back with nothing within.
    let mut unpaired: Vec<MeshSide> = Vec::new();
    for (&(tail, within), &(head, _)) in hull.iter().zip(hull.iter().cycle().skip(1)) {
        let run = points[head as usize] - points[tail as usize];
        let facing = |far: &usize| run.perp_dot(FAR_DIRECTIONS[*far]);
        let far = (0..DIRECTIONS)
            .max_by(|a, b| facing(a).total_cmp(&facing(b)))
            .unwrap_or(0);
        let [tail, head] = [tail, head].map(VertexId::of_point);
        let wing = mesh.add([tail, head, VertexId::from_index(far)]);
        if within != Beyond::VOID {
            mesh.attach(wing, within);
        } else if let Some(back) = unpaired.pop_if(|back| mesh.corner(*back) == head) {
            mesh.attach(wing, Beyond::spoke(back));
        } else {
            unpaired.push(wing);
        }
        wings.push(wing);
    }
    for (&wing, &following) in wings.iter().zip(wings.iter().cycle().skip(1)) {
        let [_, head, mut far] = mesh.corners_from(wing);
        let mut ray = wing.next();
        while far != mesh.corner(following.previous()) {
            let further = VertexId::from_index((far.index() + 1) % DIRECTIONS);
            let gusset = mesh.add([head, further, far]);
            mesh.attach(gusset.previous(), Beyond::spoke(ray));
            ray = gusset;
            far = further;
        }
        mesh.attach(following.previous(), Beyond::spoke(ray));
    }
}
