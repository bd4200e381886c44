//! What judges share: the trial, its tolerance, the verdict, and the comparison of two areas.

use glam::DVec2;
use skelbook_core::internal::{Dice, fill_by_winding};

use crate::debug::reference::Reference;
use crate::debug::regions::{less, moved, oriented, tangle, thick_pieces};
use crate::formats::feature::Geometry;
use crate::formats::strands::{is_closed, strands};
use crate::geometry::Shape;
use crate::skeleton::{Event, EventKind, Offsetter, Side, Skeleton};
use crate::sketch::hunt::Failure;
use crate::sketch::{Result, counted, rounded};

/// The tolerance that is left open is this share of the diagonal, which is ample for `f32`…
const DIAGONAL_SHARE: f64 = 2e-5;
/// …or the last decimal place that the answer uses, up to this share.
const PRINTING_SHARE: f64 = 3e-3;

/// An answer that reaches this many diagonals away is too far off to be cut against the shape.
const FAR_OFF: f64 = 1e5;

/// To see whether a skeleton is unique, vertices are moved by this share of the diagonal…
const SHAKE_SHARE: f64 = 1e-6;
/// …or this share of the shortest edge if that is less.
const SHAKE_EDGE_SHARE: f64 = 1e-4;

/// One question, and how strictly its answer is taken.
pub struct Trial<'a> {
    pub reference: &'a Reference,
    pub distance: f64,
    /// If the user has set none, the judge chooses.
    pub tolerance: Option<f64>,
}

#[derive(Default)]
pub struct Verdict {
    pub failure: Option<Failure>,
    pub tolerance: f64,
    /// What the answer has and should not.
    pub extra: Geometry,
    /// What it should have and does not.
    pub missing: Geometry,
    /// The worst point, and how far off it is.
    pub worst: Option<(DVec2, f64)>,
    /// Why it passes although it differs from ours.
    pub excuse: Option<&'static str>,
    /// Whether it fails only by being a sound answer to another question.
    pub is_only_different: bool,
}

/// How far the `numbers` of an answer may be off through rounding, in a figure of this `size`.
pub fn rounding(size: f64, numbers: impl Iterator<Item = f64> + Clone) -> f64 {
    // Some writers give numbers under 1 more decimals than the others.
    let least = f64::from(numbers.clone().any(|number| number.abs() >= 1.0));
    let is_grain = |grain: &f64| {
        let mut units = numbers
            .clone()
            .filter(|number| number.abs() >= least)
            .map(|number| number / grain);
        units.all(|units| (units - units.round()).abs() <= 1e-5)
    };
    let grain = (0..7).map(|decimals| 0.1_f64.powi(decimals)).find(is_grain);
    (DIAGONAL_SHARE * size).max(grain.unwrap_or(0.0).min(PRINTING_SHARE * size))
}

/// The shape with its last digits changed, in `ways` and in their opposites. A tie that one shake tips
/// one way, its opposite tips the other.
pub fn shaken(reference: &Reference, ways: u64, tolerance: f64) -> impl Iterator<Item = Offsetter> {
    let lengths = reference
        .shape()
        .edges()
        .map(|(from, to)| from.position.distance(to.position));
    let shortest = lengths
        .filter(|&length| length > 0.0)
        .fold(f64::INFINITY, f64::min);
    let radius = (SHAKE_SHARE * reference.diagonal)
        .min(SHAKE_EDGE_SHARE * shortest)
        .min(tolerance / 20.0);
    (0..ways)
        .flat_map(|seed| [(seed, 1.0), (seed, -1.0)])
        .map(move |(seed, sign)| {
            let mut dice = Dice::new("shake", seed);
            // Vertices at one place move together, or a repeated one would become an edge.
            let mut steps = foldhash::HashMap::default();
            let shape = moved(reference.shape(), |at| {
                let step = dice.in_disc(radius);
                at + sign * *steps.entry(at.to_array().map(f64::to_bits)).or_insert(step)
            });
            Offsetter::with_options(shape, reference.mitred.options().clone())
        })
}

pub fn places(geometry: &Geometry) -> Vec<DVec2> {
    let points = strands(std::slice::from_ref(geometry)).flat_map(|strand| strand.points);
    points.map(|at| at.truncate()).collect()
}

pub fn place_text(at: DVec2) -> String {
    format!("({}, {})", rounded(at.x, 6), rounded(at.y, 6))
}

/// Such as "the split at 1.6, vertex 4".
pub fn event_name(skeleton: &Skeleton, event: &Event) -> String {
    let kind = match event.kind {
        EventKind::Split => "split".into(),
        other => format!("{} event", other.name()),
    };
    let start = event.arc.map(|arc| skeleton.arcs()[arc.index()].from);
    let vertex = start.and_then(|node| skeleton.nodes()[node.index()].vertex);
    let subject = match (vertex, event.face) {
        (Some(vertex), _) if event.kind != EventKind::Edge => format!(", vertex {vertex}"),
        (_, Some(face)) => format!(", edge {}", skeleton.faces()[face.index()].edge),
        _ => String::new(),
    };
    format!(
        "the {kind} at {}{subject}",
        rounded(skeleton.side().sign() * event.distance, 3)
    )
}

impl Trial<'_> {
    /// The tolerance for an answer that should be `ours`, or at least have the same corners.
    pub fn tolerance_for(&self, ours: &Geometry, theirs: &Geometry) -> f64 {
        let bits = |at: &DVec2| at.to_array().map(|number| (number + 0.0).to_bits());
        let given = self
            .reference
            .shape()
            .vertices()
            .map(|vertex| vertex.position);
        let exact: foldhash::HashSet<_> = given.chain(places(ours)).map(|at| bits(&at)).collect();
        let places = places(theirs);
        let numbers = places.iter().flat_map(|at| at.to_array());
        let size = self.reference.diagonal;
        // Where the figure is a mere point, or lies far out, its size says nothing of the last digit.
        let largest = numbers
            .clone()
            .fold(0.0, |largest: f64, number| largest.max(number.abs()));
        let floor = (DIAGONAL_SHARE * size).max(1e-12 * largest);
        self.tolerance.unwrap_or_else(|| {
            // Whole numbers that are just the right ones have not been rounded.
            if places.iter().all(|at| exact.contains(&bits(at))) {
                return floor;
            }
            let size = if size > 0.0 { size } else { largest };
            let single = (f64::from(f32::EPSILON) * largest).min(PRINTING_SHARE * size);
            let is_single = numbers
                .clone()
                .all(|it| (it as f32).to_string().parse() == Ok(it) || f64::from(it as f32) == it);
            floor
                .max(rounding(size, numbers))
                .max(if is_single { single } else { 0.0 })
        })
    }

    /// A point of `places` that is too far off for the exact arithmetic of the others to survive it.
    pub fn far_off(&self, mut places: impl Iterator<Item = DVec2>) -> Option<DVec2> {
        let reach = FAR_OFF * (self.reference.diagonal + self.distance.abs());
        let near = self.reference.shape().bounds()?.grown(reach);
        places.find(|&at| !near.contains(at))
    }

    /// Whether `theirs` covers just the area `right`, once. `kinds` are the words for what it has too
    /// much, for what it lacks, and for what it covers twice.
    pub fn compare_areas(
        &self,
        right: &Shape,
        theirs: &Shape,
        tolerance: f64,
        kinds: [&str; 3],
    ) -> Result<Verdict> {
        let mut verdict = Verdict {
            tolerance,
            ..Verdict::default()
        };
        if let Some(at) = self.far_off(theirs.vertices().map(|vertex| vertex.position)) {
            return Ok(verdict.failing(kinds[0], (at, at.length())));
        }
        let covered = fill_by_winding(&oriented(theirs), |turns| turns > 0)?;
        let extra = thick_pieces(less(&covered, right)?, tolerance)?;
        let missing = thick_pieces(less(right, &covered)?, tolerance)?;
        let twice = thick_pieces(tangle(theirs)?, tolerance)?;
        let pieces = [&extra, &missing, &twice].into_iter().zip(kinds);
        let largest = pieces
            .filter(|(pieces, _)| !pieces.polygons.is_empty())
            .max_by(|a, b| a.0.area().total_cmp(&b.0.area()));
        let Some((pieces, kind)) = largest else {
            return Ok(verdict);
        };
        let deepest = Skeleton::build(pieces, Side::Inward, &Default::default())?;
        let middle = deepest
            .nodes()
            .iter()
            .max_by(|a, b| a.distance.total_cmp(&b.distance));
        let (at, width) = middle.map_or((DVec2::ZERO, 0.0), |node| {
            (node.position, 2.0 * node.distance)
        });
        let text = format!(
            "{kind}: an area of {} around {}",
            rounded(pieces.area(), 4),
            place_text(at)
        );
        verdict.failure = Some(Failure {
            kind: kind.into(),
            text,
        });
        verdict.worst = Some((at, width));
        verdict.extra = (&extra).into();
        verdict.extra.append(&(&twice).into());
        verdict.missing = (&missing).into();
        Ok(verdict)
    }
}

impl Verdict {
    /// Fails for a fault of this `kind`, whose worst point is so far `off`.
    pub fn failing(self, kind: &str, (at, off): (DVec2, f64)) -> Self {
        let allowed = rounded(self.tolerance, 2);
        let text = format!(
            "{kind}: off by {} at {}, where {allowed} is allowed",
            rounded(off, 3),
            place_text(at)
        );
        Self {
            failure: Some(Failure {
                kind: kind.into(),
                text,
            }),
            worst: Some((at, off)),
            ..self
        }
    }

    /// Says so if an answer that should be an area fails and has lines, which count for nothing.
    pub fn minding_lines(mut self, theirs: &Geometry) -> Self {
        let open = theirs.lines.iter().filter(|line| !is_closed(line)).count();
        if let Some(failure) = self.failure.as_mut().filter(|_| open > 0) {
            let lines = counted(open, "open line", "open lines");
            let advice =
                "Close the rings of an area; judge=arcs takes the lines of a straight skeleton.";
            if theirs.polygons.is_empty() && open == theirs.lines.len() {
                failure.kind = "lines in place of an area".into();
                failure.text = format!(
                    "{}: the answer has {lines} and no polygon\n{advice}",
                    failure.kind
                );
                (self.worst, self.missing) = (None, Geometry::default());
            } else {
                failure.text += &format!("\nThe answer also has {lines}. {advice}");
            }
        }
        self
    }
}
