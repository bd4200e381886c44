//! Split events: when a reflex vertex reaches each edge's line, and why all but one do not count.
//!
//! ```text
//!   ----+-------------  the edge's line, which moves towards the vertex at its weight w
//!        \ φ
//!         \  d          they meet at distance  d sin φ / (w + s sin φ)
//!          o            the vertex, of speed s
//! ```

use glam::DVec2;

use crate::geometry::Groups;
use crate::skeleton::{ArcId, Event, FaceId, Skeleton};

/// What becomes of a vertex's meeting with an edge's line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The vertex lands on the edge and splits it.
    Splits,
    /// It would be the first to land, but another event ends the vertex before then.
    Overtaken,
    /// It would land on the edge, but reaches another first.
    Later,
    /// It reaches the line beyond the ends of the moved edge, or after the edge has gone.
    Outside,
    /// It starts behind the edge or outruns it, so they never meet.
    Behind,
}

impl Verdict {
    /// One lower-case word.
    pub fn name(self) -> &'static str {
        match self {
            Self::Splits => "splits",
            Self::Overtaken => "overtaken",
            Self::Later => "later",
            Self::Outside => "outside",
            Self::Behind => "behind",
        }
    }
}

/// A reflex vertex and an edge that it might split.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// The path of the vertex.
    pub arc: ArcId,
    /// The face of the edge.
    pub face: FaceId,
    /// Whether it is the split, and if not, why.
    pub verdict: Verdict,
    /// The length of the path to the edge's line when the vertex sets out: `d`.
    pub length: f64,
    /// The angle between path and line in degrees, negative if the path leads away: `φ`.
    pub angle: f64,
    /// When the vertex meets the moving line. Of no use if the verdict is [`Verdict::Behind`].
    pub distance: f64,
    /// Where it does so.
    pub position: DVec2,
    /// The moved edge at that distance, or the nearest piece of it; `None` if nothing is left.
    pub moved_edge: Option<[DVec2; 2]>,
    /// Whether this is the first edge that the path crosses before anything has moved.
    pub in_line_of_sight: bool,
}

/// Works out split events one vertex at a time.
///
/// Arrivals come from the formula alone. The skeleton supplies what no formula can: how long the
/// vertex lives, and where earlier events have left each edge's ends.
///
/// ```
/// use skelbook_core::geometry::Shape;
/// use skelbook_core::skeleton::predict::{SplitPredictor, Verdict};
/// use skelbook_core::skeleton::{Options, Side, Skeleton};
///
/// let notched = Shape::from_points([(0., 0.), (20., 0.), (20., 9.), (10., 2.), (0., 9.)]);
/// let skeleton = Skeleton::build(&notched, Side::Inward, &Options::default())?;
/// let predictor = SplitPredictor::new(&skeleton);
/// let best = predictor.candidates(predictor.reflex_arcs().next().unwrap())[0];
/// assert_eq!((best.verdict, skeleton.faces()[best.face.index()].edge), (Verdict::Splits, 0));
/// # Ok::<(), skelbook_core::skeleton::SkeletonError>(())
/// ```
#[derive(Debug)]
pub struct SplitPredictor<'a> {
    skeleton: &'a Skeleton,
    spans_of_face: Groups,
}

impl<'a> SplitPredictor<'a> {
    /// Prepares for questions about `skeleton`.
    pub fn new(skeleton: &'a Skeleton) -> Self {
        let faces = skeleton
            .spans
            .iter()
            .map(|span| skeleton.paths[span.tail].right.index() as u32);
        Self {
            skeleton,
            spans_of_face: Groups::by_key(skeleton.faces.len(), faces),
        }
    }

    /// The paths of the vertices that can split an edge on this side.
    pub fn reflex_arcs(&self) -> impl Iterator<Item = ArcId> + use<'a> {
        let arcs = self.skeleton.arcs.iter().enumerate();
        arcs.filter(|(_, arc)| arc.reflex)
            .map(|(index, _)| ArcId::from_index(index))
    }

    /// The event that ends a vertex, or `None` if it goes on for ever.
    pub fn end_of(&self, arc: ArcId) -> Option<&'a Event> {
        let events = &self.skeleton.events;
        let end = self.skeleton.arcs[arc].to?;
        events.get(events.binary_search_by_key(&end, |event| event.node).ok()?)
    }

    /// Every edge but the vertex's own two, in order of arrival, with those behind it last.
    /// It takes time in proportion to the number of edges.
    pub fn candidates(&self, arc: ArcId) -> Vec<Candidate> {
        let own = self.skeleton.arcs[arc];
        let faces = (0..self.skeleton.faces.len()).map(FaceId::from_index);
        let others = faces.filter(|&face| face != own.left && face != own.right);
        let mut all: Vec<Candidate> = others.map(|face| self.candidate(arc, face)).collect();
        let arrival = |c: &Candidate| {
            if c.verdict == Verdict::Behind {
                f64::INFINITY
            } else {
                c.distance
            }
        };
        all.sort_by(|a, b| arrival(a).total_cmp(&arrival(b)));

        let landing = all
            .iter_mut()
            .filter(|c| matches!(c.verdict, Verdict::Splits | Verdict::Overtaken));
        landing
            .skip(1)
            .for_each(|candidate| candidate.verdict = Verdict::Later);
        let crossed = all
            .iter_mut()
            .filter(|candidate| self.is_crossed(candidate));
        if let Some(nearest) = crossed.min_by(|a, b| a.length.total_cmp(&b.length)) {
            nearest.in_line_of_sight = true;
        }
        all
    }

    /// One edge, judged as if it had no rivals: it is never [`Verdict::Later`] or in line of sight.
    pub fn candidate(&self, arc: ArcId, face: FaceId) -> Candidate {
        let skeleton = self.skeleton;
        let path = &skeleton.arcs[arc];
        let edge = &skeleton.faces[face];
        let start = &skeleton.nodes[path.from];
        let gap = (start.position - edge.start).dot(edge.normal) - edge.weight * start.distance;
        let speed = path.velocity.length();
        let sine = -path.velocity.normalize_or_zero().dot(edge.normal);
        let wait = gap / (edge.weight + speed * sine);
        let mut candidate = Candidate {
            arc,
            face,
            verdict: Verdict::Behind,
            length: gap / sine,
            angle: libm::asin(sine.clamp(-1.0, 1.0)).to_degrees(),
            distance: start.distance + wait,
            position: start.position + path.velocity * wait,
            moved_edge: None,
            in_line_of_sight: false,
        };
        if gap > skeleton.tolerance() && wait > 0.0 && candidate.distance <= skeleton.reach() {
            self.judge(&mut candidate);
        }
        candidate
    }

    /// After the vertex's end the skeleton shows a world without it, so an edge is taken as it
    /// was just before then, and moved on from there.
    fn judge(&self, candidate: &mut Candidate) {
        let skeleton = self.skeleton;
        let tolerances = &skeleton.source.tolerances;
        let margin = skeleton.tolerance() * tolerances.growth_at(candidate.position);
        let moment = tolerances.time_for(margin);
        let end = self
            .end_of(candidate.arc)
            .map_or(f64::INFINITY, |event| event.distance);
        let as_of = (candidate.distance.min(end) - moment).max(0.0);

        let along = skeleton.faces[candidate.face].along();
        let place = |path| skeleton.path_point(&skeleton.paths[path], candidate.distance);
        let depth = |[tail, head]: &[DVec2; 2]| {
            (candidate.position - *tail)
                .dot(along)
                .min((*head - candidate.position).dot(along))
        };
        let piece = (self.spans_of_face[candidate.face.index() as u32].iter())
            .map(|&span| &skeleton.spans.as_slice()[span as usize])
            .filter(|span| span.since <= as_of && as_of < span.until)
            .map(|span| [place(span.tail), place(span.head)])
            .filter(|[tail, head]| (*head - *tail).dot(along) > 0.0)
            .max_by(|a, b| depth(a).total_cmp(&depth(b)));
        let lands = piece.is_some_and(|piece| depth(&piece) > margin);
        candidate.moved_edge = piece;
        candidate.verdict = match lands {
            false => Verdict::Outside,
            true if candidate.distance <= end + moment => Verdict::Splits,
            true => Verdict::Overtaken,
        };
    }

    fn is_crossed(&self, candidate: &Candidate) -> bool {
        let path = &self.skeleton.arcs[candidate.arc];
        let edge = &self.skeleton.faces[candidate.face];
        let start = &self.skeleton.nodes[path.from];
        let crossing = start.position + path.velocity.normalize_or_zero() * candidate.length;
        let faces_it =
            start.distance == 0.0 && candidate.angle > 0.0 && candidate.verdict != Verdict::Behind;
        faces_it && (crossing - edge.start).dot(crossing - edge.end) <= 0.0
    }
}
