//! Chooses, of the windows drawn for each region, those whose roads meet best at the seams.
//!
//! Each region in turn takes the window that suits its neighbours' present ones, until none
//! changes. Every change raises the sum of the seams' scores less the cost of repetition, so the
//! result is a local optimum.

use glam::DVec2;
use skelbook_core::internal::box_of;

use super::grid::{Grid, SIDES, moved};
use super::joins::RoadEnd;
use super::{JoinRules, SourceCity};
use crate::{parallel, sort};

/// Roads this many metres out of line across a seam no longer count as meeting.
const MISS: f64 = 70.0;

/// What a meeting of different classes is worth, beside one of the same class.
const OTHER_CLASS: f64 = 0.85;

/// A seam is scored as if it had this many more ends, all unmet, or one lucky pair would beat a
/// dozen good ones, and the emptiest windows would win.
const PHANTOM_ENDS: f64 = 8.0;

/// What it costs a tile to show the very same streets as one nearby. A seam scores up to 1.
const REPETITION: f64 = 0.4;

/// How many tiles away a repetition is noticed.
const NEARBY: f64 = 3.0;

/// Choices settle in two to five sweeps.
const MAX_SWEEPS: usize = 8;

/// The roads cut by each side of a tile, in order along it. Empty where there is no seam.
type Border = [Vec<RoadEnd>; 4];

/// The shift of each region, out of its `candidates`.
pub(super) fn choose(
    sources: &[&SourceCity],
    grid: &Grid,
    candidates: &[Vec<DVec2>],
    joins: &JoinRules,
) -> Vec<DVec2> {
    let borders_of = |(tile, &region): (usize, &usize)| -> Vec<Border> {
        let source = sources[grid.regions[region].source];
        let border = |&shift| std::array::from_fn(|side| tips(source, grid, tile, side, shift));
        candidates[region].iter().map(border).collect()
    };
    let borders = parallel::map(grid.region_of.iter().enumerate(), borders_of);

    let mut chosen = vec![0; candidates.len()];
    for _ in 0..MAX_SWEEPS {
        let mut changed = false;
        for (index, region) in grid.regions.iter().enumerate() {
            let twins = twins(grid, index, |other| candidates[other][chosen[other]]);
            let repeated = |shift: DVec2| -> f64 {
                let shared = |twin: &DVec2| 1.0 - (shift - twin).abs() / grid.tile_size;
                let area = |twin| shared(twin).max(DVec2::ZERO).element_product();
                twins.iter().map(area).sum()
            };
            let score = |candidate: usize| -> f64 {
                let sides = (region.tiles.iter()).flat_map(|&tile| SIDES.map(move |s| (tile, s)));
                let seams = sides.filter_map(|(tile, side)| {
                    let other = grid.across_seam(tile, side)?;
                    let theirs = &borders[other][chosen[grid.region_of[other]]][side ^ 1];
                    let ours = &borders[tile][candidate][side];
                    Some(seam_score(ours, theirs, 1 - side / 2, joins))
                });
                seams.sum::<f64>() - REPETITION * repeated(candidates[index][candidate])
            };
            let scores: Vec<f64> = (0..candidates[index].len()).map(score).collect();
            for (candidate, &score) in scores.iter().enumerate() {
                if score > scores[chosen[index]] {
                    (chosen[index], changed) = (candidate, true);
                }
            }
        }
        if !changed {
            break;
        }
    }
    (candidates.iter().zip(chosen))
        .map(|(shifts, at)| shifts[at])
        .collect()
}

/// The shifts at which a tile of `region` would show just what a nearby tile does.
fn twins(grid: &Grid, region: usize, shift_of: impl Fn(usize) -> DVec2) -> Vec<DVec2> {
    let (own, mut twins) = (&grid.regions[region], Vec::new());
    for &tile in &own.tiles {
        let centre = grid.tile_bounds(tile).centre();
        let reach = grid.tile_size * NEARBY;
        for tile in grid.tiles_in(box_of([centre - reach, centre + reach])) {
            let other = grid.region_of[tile];
            if other != region && grid.regions[other].source == own.source {
                twins.push(grid.tile_bounds(tile).centre() + shift_of(other) - centre);
            }
        }
    }
    twins
}

fn tips(source: &SourceCity, grid: &Grid, tile: usize, side: usize, shift: DVec2) -> Vec<RoadEnd> {
    if grid.across_seam(tile, side).is_none() {
        return Vec::new();
    }
    let (mut line, across, along) = (moved(grid.kept(tile), shift), side / 2, 1 - side / 2);
    let level = [line.min, line.max][side % 2][across];
    (line.min[across], line.max[across]) = (level, level);
    let crossing = |segment| {
        let (road, [from, to], _) = source.segment(segment);
        let is_beyond = [from, to].map(|end| (end[across] > level) == (side % 2 == 1));
        let share = (level - from[across]) / (to[across] - from[across]);
        let place = from.lerp(to, share).truncate();
        let on_side = (line.min[along]..=line.max[along]).contains(&place[along]);
        (is_beyond[0] != is_beyond[1] && on_side)
            .then(|| RoadEnd::new(place - shift, road, is_beyond[1]))
    };
    let mut tips: Vec<RoadEnd> = source.segments_near(line).filter_map(crossing).collect();
    sort::by_number(&mut tips, |tip| tip.place[along]);
    tips
}

/// From 0 to 1: how nearly each end on either side faces one that it may join.
fn seam_score(ours: &[RoadEnd], theirs: &[RoadEnd], along: usize, joins: &JoinRules) -> f64 {
    let met = |ends: &[RoadEnd], others: &[RoadEnd]| -> f64 {
        let best = |end: &RoadEnd| {
            let miss = |other: &RoadEnd| (other.place[along] - end.place[along]) / MISS;
            let first = others.partition_point(|other| miss(other) < -1.0);
            let near = others[first..].iter().take_while(|other| miss(other) < 1.0);
            let worth = |other: &RoadEnd| {
                (1.0 - miss(other).abs())
                    * [OTHER_CLASS, 1.0][usize::from(other.class == end.class)]
            };
            let fitting = near.filter(|other| joins.fit(end, other));
            fitting.map(worth).fold(0.0, f64::max)
        };
        ends.iter().map(best).sum()
    };
    (met(ours, theirs) + met(theirs, ours)) / ((ours.len() + theirs.len()) as f64 + PHANTOM_ENDS)
}
