//! Shapes made of the cells of a grid.

use std::collections::{BTreeMap, HashSet};

use glam::{DVec2, IVec2};

use super::{CENTRE, REACH, dice::Dice};
use crate::geometry::{Bounds, Shape};

/// A cell's neighbours in order round it; the even ones share a side with it.
const AROUND: [[i32; 2]; 8] = [
    [1, 0],
    [1, 1],
    [0, 1],
    [-1, 1],
    [-1, 0],
    [-1, -1],
    [0, -1],
    [1, -1],
];

/// The cells grow faster in number than the corners do.
const MAX_CORNERS: usize = 100_000;

/// A polyomino of about `points` corners (4 to 100,000). Its coordinates are exact, so its parallel
/// edges meet head on and its events tie exactly.
pub fn grid(points: usize, seed: u64) -> Shape {
    let cells = grow(points.clamp(4, MAX_CORNERS), &mut Dice::new("grid", seed));
    let corners = trace(&cells);
    let Some(bounds) = Bounds::around(corners.iter().copied()) else {
        return Shape::default();
    };
    // A multiple of 1/64 is exact in binary, so the corners lie exactly on the grid.
    let fit = 2.0 * REACH / bounds.size().max_element();
    let cell = if fit >= 2.0 {
        fit.floor()
    } else {
        (fit * 64.0).floor() / 64.0
    };
    Shape::from_points(
        corners
            .iter()
            .map(|&at| CENTRE + (at - bounds.centre()) * cell),
    )
}

/// Adds cells that enclose nothing and touch no other by a corner alone, until there are enough corners.
fn grow(target: usize, dice: &mut Dice) -> HashSet<IVec2> {
    let mut cells = HashSet::from([IVec2::ZERO]);
    let sides = |cell: IVec2| {
        AROUND
            .iter()
            .step_by(2)
            .map(move |&step| cell + IVec2::from(step))
    };
    let mut frontier: Vec<IVec2> = sides(IVec2::ZERO).collect();
    let mut corners = 4;
    while corners < target && !frontier.is_empty() {
        let cell = frontier.swap_remove(dice.below(frontier.len()));
        let filled = AROUND.map(|step| cells.contains(&(cell + IVec2::from(step))));
        let runs = (0..8)
            .filter(|&i| filled[i] && !filled[(i + 1) % 8])
            .count();
        if runs != 1 || !cells.insert(cell) {
            continue;
        }
        // A grid point is a corner when an odd number of its four cells are filled.
        for quadrant in [0, 2, 4, 6] {
            let was_corner = (0..3).filter(|i| filled[(quadrant + i) % 8]).count() % 2 == 1;
            corners = if was_corner { corners - 1 } else { corners + 1 };
        }
        frontier.extend(sides(cell).filter(|side| !cells.contains(side)));
    }
    cells
}

/// The corners of the outline, anticlockwise from the lowest of the leftmost.
fn trace(cells: &HashSet<IVec2>) -> Vec<DVec2> {
    let mut headings = BTreeMap::new();
    for &cell in cells {
        let mut corner = cell;
        for heading in [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y] {
            if !cells.contains(&(cell - heading.perp())) {
                headings.insert(corner.to_array(), heading);
            }
            corner += heading;
        }
    }
    let mut corners = Vec::new();
    let mut at = IVec2::from(headings.keys().next().copied().unwrap_or_default());
    let mut previous = IVec2::ZERO;
    while let Some(heading) = headings.remove(&at.to_array()) {
        if heading != previous {
            corners.push(at.as_dvec2());
        }
        at += heading;
        previous = heading;
    }
    corners
}
