//! Halves land again and again, across the long side of its smallest oriented box.

use glam::DVec2;
use skelbook_core::internal::{Dice, box_of, by_x_then_y, orient};

use super::LotOptions;
use super::cell::{Cell, FENCE_SNAP};
use crate::city::segment_grid::Segment;
use crate::geometry::{Bounds, NodingError};
use crate::sort;

/// At full irregularity a cut strays this share of the box's side from its middle.
const MOST_STRAY: f64 = 0.2;

/// Whether `cell` is on a street, and too large or too wide for a lot.
pub(super) fn needs_splitting(cell: &Cell, options: &LotOptions) -> bool {
    cell.front(options.min_width).is_some_and(|front| {
        cell.area() > options.max_area || front.width() > options.max_width + FENCE_SNAP
    })
}

/// Adds fences until no piece of `land` needs splitting, or can bear it.
pub(super) fn split(
    land: Cell,
    options: &LotOptions,
    fences: &mut Vec<Segment>,
) -> Result<(), NodingError> {
    let mut dice = Dice::at("obb", options.seed, land.rings[0][0].at);
    let mut pending = vec![land];
    while let Some(cell) = pending.pop() {
        if needs_splitting(&cell, options)
            && let Some((chords, pieces)) = best_cut(&cell, options, &mut dice)?
        {
            fences.extend(chords);
            pending.extend(pieces);
        }
    }
    Ok(())
}

type Cut = (Vec<Segment>, Vec<Cell>);

/// The first cut that leaves only lots: across the long side, then turned, then square to the
/// street. Failing that, land that is too large gets the cut that wastes least.
fn best_cut(
    cell: &Cell,
    options: &LotOptions,
    dice: &mut Dice,
) -> Result<Option<Cut>, NodingError> {
    let (centre, [long, short]) = smallest_box(cell);
    let stray = dice.between(-MOST_STRAY, MOST_STRAY) * options.irregularity;
    let across = |side: DVec2| (centre + side * stray, side.perp().normalize_or(DVec2::X));
    let square = (cell.front(options.min_width)).map(|front| (front.middle(), front.along.perp()));
    let mut best: Option<(f64, Cut)> = None;
    for (through, direction) in [across(long), across(short)].into_iter().chain(square) {
        let cut = cell.cut(through, direction)?;
        let (sound, waste): (Vec<&Cell>, Vec<&Cell>) =
            (cut.1.iter()).partition(|piece| piece.front_if_sound(options).is_some());
        let wasted: f64 = waste.iter().map(|piece| piece.area()).sum();
        if sound.len() >= 2 && wasted < options.min_area / 2.0 {
            return Ok(Some(cut));
        }
        // A cut that only shaves a crumb off would be made for ever.
        let shrinks = |piece: &Cell| piece.area() < cell.area() - options.min_area / 2.0;
        if cut.1.iter().all(shrinks) && best.as_ref().is_none_or(|best| wasted < best.0) {
            best = Some((wasted, cut));
        }
    }
    let is_too_large = cell.area() > options.max_area;
    Ok(best.filter(|_| is_too_large).map(|(_, cut)| cut))
}

/// The centre of the rectangle of least area round `cell`, then its long and its short side.
fn smallest_box(cell: &Cell) -> (DVec2, [DVec2; 2]) {
    let hull = convex_hull(cell.rings[0].iter().map(|vertex| vertex.at).collect());
    let mut best = (f64::INFINITY, hull[0], [DVec2::X, DVec2::Y]);
    for (&start, &end) in hull.iter().zip(hull.iter().cycle().skip(1)) {
        let along = (end - start).normalize_or(DVec2::X);
        let local = |&point: &DVec2| along.with_y(-along.y).rotate(point - start);
        let bounds = (hull.iter().map(local)).fold(box_of([DVec2::ZERO; 2]), Bounds::including);
        let size = bounds.size();
        if size.element_product() < best.0 {
            let mut sides = [along * size.x, along.perp() * size.y];
            if size.y > size.x {
                sides.reverse();
            }
            let centre = start + along.rotate(bounds.min.midpoint(bounds.max));
            best = (size.element_product(), centre, sides);
        }
    }
    (best.1, best.2)
}

/// Andrew's monotone chain.
fn convex_hull(mut points: Vec<DVec2>) -> Vec<DVec2> {
    sort::by(&mut points, |&a, &b| by_x_then_y(a, b));
    let mut hull: Vec<DVec2> = Vec::with_capacity(points.len() + 1);
    for _ in 0..2 {
        let floor = hull.len();
        for &point in &points {
            while let [.., a, b] = hull[floor..]
                && orient(a, b, point) <= 0.0
            {
                hull.pop();
            }
            hull.push(point);
        }
        hull.pop();
        points.reverse();
    }
    hull
}
