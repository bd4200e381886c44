//! A warning for weights that will not give each edge its own setback.
//!
//! Between edges that are nearly in line but move at different speeds, the mitre races along them.
//! One edge then takes the other's place almost at once.

use super::tolerance::{SAME_WEIGHT_SHARE, slack};
use crate::geometry::{Ring, Shape, Vertex};

/// Neighbours that bend by less than this many degrees are nearly in line.
const NEARLY_STRAIGHT: f64 = 10.0;

/// Names the widest such bend that `step_angle` leaves mitred. `snap` is the shape's snap tolerance.
pub fn overrun_warning(shape: &Shape, step_angle: f64, snap: f64) -> Option<String> {
    let mut overruns = Vec::new();
    let mut first_vertex = 0;
    for ring in shape.rings() {
        let found = bends_that_overrun(ring, snap).filter(|&(_, bend)| bend > step_angle);
        overruns.extend(found.map(|(vertex, bend)| (first_vertex + vertex, bend.to_degrees())));
        first_vertex += ring.vertices.len();
    }
    let (vertex, bend) = overruns.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let others = match overruns.len() - 1 {
        0 => String::new(),
        more => format!(" and {more} more"),
    };
    Some(format!(
        "at vertex {vertex}{others}, edges of different weight are nearly in line, so one overruns the other; \
         a step angle of {}° keeps them apart",
        bend.floor() + 1.0
    ))
}

fn bends_that_overrun(ring: &Ring, snap: f64) -> impl Iterator<Item = (usize, f64)> {
    let run = |(a, b): (&Vertex, &Vertex)| (b.position - a.position, a.weight);
    let edges =
        (ring.edges().map(run).enumerate()).filter(move |(_, (run, _))| run.length() > snap);
    let pairs = edges.clone().zip(edges.cycle().skip(1));
    pairs.filter_map(
        move |((_, (before, arriving)), (vertex, (after, leaving)))| {
            let bend = before.perp_dot(after).abs().atan2(before.dot(after));
            // The engine makes a step of its own where rounding could explain the bend.
            let is_bent = bend > 2.0 * slack(snap, before.length().min(after.length()));
            let lead =
                arriving.max(leaving) * (bend.cos() - SAME_WEIGHT_SHARE) - arriving.min(leaving);
            (is_bent && bend.to_degrees() < NEARLY_STRAIGHT && lead > 0.0).then_some((vertex, bend))
        },
    )
}
