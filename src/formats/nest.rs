//! Parts for cutting, from a drawing that has only lines: those whose ends meet become outlines, and an
//! outline inside another becomes a hole.

use glam::{DVec2, DVec3};
use skelbook_core::internal::{BoxIndex, Nesting, box_of, nesting};

use super::counts::several;
use super::feature::{Feature, FeatureSet, Geometry, Path};
use super::rings::ring_along;
use super::{FormatError, Place};
use crate::geometry::{Bounds, Invalidity, Polygon, Ring, Shape, validate};

/// Ends meet if they are within this share of the drawing's diagonal, which allows for the rounding
/// of five digits.
const MEETING_SHARE: f64 = 1e-4;

/// At most so many ends are tried as the partner of one.
const MAX_PARTNERS: usize = 32;

/// An outline that lacks less than this share of the area of the one round it is that one, drawn twice.
const TWIN_SHARE: f64 = 1e-6;

/// The narrowest gap is looked for among so many loose ends.
const MAX_LOOSE_ENDS: usize = 2000;

/// A line or a ring, with the number of its feature.
struct Piece {
    points: Path,
    weights: Vec<f64>,
    feature: usize,
}

/// Leaves only polygons in `set`. Each belongs to the feature that its outline starts in.
pub(super) fn nest(set: &mut FeatureSet) -> Result<(), FormatError> {
    let (mut rings, mut lines) = (Vec::new(), Vec::new());
    let mut places = Vec::new();
    for (feature, own) in set.features.iter_mut().enumerate() {
        // Without it, an outline could pass for a hole.
        let own = own.as_mut().map_err(|error| error.clone())?;
        own.fault.take().map_or(Ok(()), |fault| Err(*fault))?;
        let mut weights = std::mem::take(&mut own.weights).into_iter();
        let mut piece = |points| Piece {
            points,
            weights: weights.next().unwrap_or_default(),
            feature,
        };
        rings.extend(own.geometry.polygons.drain(..).flatten().map(&mut piece));
        lines.extend(own.geometry.lines.drain(..).map(piece));
        places.push(own.place);
    }
    let points = rings.iter().chain(&lines).flat_map(|piece| &piece.points);
    let size = Bounds::around(points.map(|at| at.truncate())).map_or(0.0, Bounds::diagonal);
    rings.extend(joined(lines, MEETING_SHARE * size, &places)?);
    rings.sort_by_key(|ring| ring.feature);

    let (outlines, nested) = without_twins(&mut rings);
    let mut holes = vec![Vec::new(); rings.len()];
    let is_outline = |ring: &usize| nested[*ring].depth.is_multiple_of(2);
    for ring in (0..rings.len()).filter(|ring| !is_outline(ring)) {
        holes[nested[ring].parent.unwrap_or(ring)].push(ring);
    }
    let mut all = Shape::default();
    for outline in (0..rings.len()).filter(is_outline) {
        let members = || std::iter::once(outline).chain(holes[outline].iter().copied());
        let Ok(feature) = &mut set.features[rings[outline].feature] else {
            continue;
        };
        all.polygons.push(Polygon {
            rings: members().map(|ring| outlines[ring].clone()).collect(),
        });
        let mut weights = std::mem::take(&mut feature.weights).into_vec();
        weights.extend(members().map(|ring| std::mem::take(&mut rings[ring].weights)));
        feature.weights = weights.into();
        (feature.geometry.polygons).push(
            members()
                .map(|ring| std::mem::take(&mut rings[ring].points))
                .collect(),
        );
    }
    if let Err(Invalidity {
        position: DVec2 { x, y },
        ..
    }) = validate(&all)
    {
        set.warnings.push(format!(
            "outlines cross or touch at {x:.3} {y:.3}, so which are holes is in doubt"
        ));
    }
    let is_used_up = |feature: &Feature| feature.geometry == Geometry::default();
    set.features
        .retain(|feature| !feature.as_ref().is_ok_and(is_used_up));
    Ok(())
}

/// Drops each ring that repeats the one round it, as a part's fill and its stroke may. Gives the rest as
/// rings, and how they lie.
fn without_twins(pieces: &mut Vec<Piece>) -> (Vec<Ring>, Vec<Nesting>) {
    pieces.retain(|piece| piece.points.len() > 2);
    let rings =
        |pieces: &[Piece]| Vec::from_iter(pieces.iter().map(|piece| ring_along(&piece.points)));
    let all = rings(pieces);
    let area = |ring: usize| all[ring].signed_area().abs();
    let is_twin = |(ring, place): (usize, Nesting)| {
        place
            .parent
            .is_some_and(|outer| area(ring) >= (1.0 - TWIN_SHARE) * area(outer))
    };
    let mut twins = nesting(&all).into_iter().enumerate().map(is_twin);
    pieces.retain(|_| twins.next() == Some(false));
    let kept = rings(pieces);
    let nested = nesting(&kept);
    (kept, nested)
}

/// The rings that `lines` make. Line `n` has the ends `2n` and `2n + 1`.
fn joined(mut lines: Vec<Piece>, reach: f64, places: &[Place]) -> Result<Vec<Piece>, FormatError> {
    // CAD drawings often hold a line twice, and dots that are lines of no length.
    let mut seen = foldhash::HashSet::default();
    lines.retain(|line| {
        let mut bits = Vec::from_iter(
            line.points
                .iter()
                .map(|at| (*at + 0.0).to_array().map(f64::to_bits)),
        );
        if bits.first() > bits.last() {
            bits.reverse();
        }
        bits.iter().any(|at| *at != bits[0]) && seen.insert(bits)
    });
    let ends = lines
        .iter()
        .flat_map(|line| [line.points[0], line.points[line.points.len() - 1]]);
    let ends = Vec::from_iter(ends.map(DVec3::truncate));
    let partners = partners(&ends, reach, |line| lines[line].points.len() > 2);
    let loose = Vec::from_iter((0..ends.len()).filter(|&end| partners[end].is_none()));
    if let Some((from, to)) = narrowest_gap(&loose, &ends) {
        let [x, y] = ends[from]
            .to_array()
            .map(|number| (number * 1e4).round() / 1e4);
        let width = format!("{:.2e}", ends[from].distance(ends[to]))
            .parse()
            .unwrap_or(f64::NAN);
        let open = several(loose.len() / 2, "open outline");
        let message = format!(
            "expected lines that close, found {open}; the narrowest gap is {width} wide, at {x} {y}"
        );
        return Err(FormatError::new(message).at(places[lines[from / 2].feature]));
    }
    let mut rings = Vec::new();
    for first in 0..lines.len() {
        let mut points = Path::new();
        let mut entry = 2 * first;
        while let Some(next) = partners[entry ^ 1].filter(|_| !lines[entry / 2].points.is_empty()) {
            let mut line = std::mem::take(&mut lines[entry / 2].points);
            if entry % 2 == 1 {
                line.reverse();
            }
            points.extend(&line[..line.len() - 1]);
            entry = next;
        }
        points.extend(points.first().copied());
        rings.push(Piece {
            points,
            weights: Vec::new(),
            feature: lines[first].feature,
        });
    }
    Ok(rings)
}

/// The end that each of `ends` meets. The nearest pairs are made first.
fn partners(ends: &[DVec2], reach: f64, may_close: impl Fn(usize) -> bool) -> Vec<Option<usize>> {
    let index = BoxIndex::new(ends.iter().map(|&at| box_of([at; 2])));
    let mut partners = vec![None; ends.len()];
    // Ends that coincide go first, so that a curve of tiny lines does not crowd out its true partners.
    for reach in [0.0, reach / 100.0, reach] {
        let mut pairs = Vec::new();
        for end in (0..ends.len()).filter(|&end| partners[end].is_none()) {
            let near = index
                .touching(box_of([ends[end]; 2]).grown(reach))
                .take(MAX_PARTNERS * MAX_PARTNERS);
            let free = near.filter(|&other| {
                other > end && partners[other].is_none() && (other != end ^ 1 || may_close(end / 2))
            });
            pairs.extend(free.take(MAX_PARTNERS).map(|other| {
                (
                    ends[end].distance(ends[other]),
                    other != end ^ 1,
                    end,
                    other,
                )
            }));
        }
        // A closed line stays closed, whatever else ends there.
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        for (_, _, end, other) in pairs {
            if partners[end].or(partners[other]).is_none() {
                (partners[end], partners[other]) = (Some(other), Some(end));
            }
        }
    }
    partners
}

fn narrowest_gap(loose: &[usize], ends: &[DVec2]) -> Option<(usize, usize)> {
    let loose = &loose[..loose.len().min(MAX_LOOSE_ENDS)];
    let pairs = (0..loose.len())
        .flat_map(|first| loose[first + 1..].iter().map(move |&to| (loose[first], to)));
    let width = |&(from, to): &(usize, usize)| ends[from].distance(ends[to]);
    pairs.min_by(|a, b| width(a).total_cmp(&width(b)))
}

/// Whether an outline of a feature that `is_unfilled` lies inside another feature.
pub(super) fn has_inner_outline(set: &FeatureSet, is_unfilled: impl Fn(&Feature) -> bool) -> bool {
    let outlines = set.usable().flat_map(|feature| {
        let firsts = feature
            .geometry
            .polygons
            .iter()
            .filter_map(|rings| rings.first());
        firsts.map(move |outline| (feature, ring_along(outline)))
    });
    let (features, rings): (Vec<_>, Vec<_>) = outlines.unzip();
    let is_inner = |(feature, place): (&&Feature, Nesting)| {
        is_unfilled(feature)
            && place
                .parent
                .is_some_and(|outer| features[outer].place != feature.place)
    };
    features.iter().any(|feature| is_unfilled(feature))
        && features.iter().zip(nesting(&rings)).any(is_inner)
}
