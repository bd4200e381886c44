use skelbook::geometry::Shape;
use skelbook::geometry::generators::{self, Generator};
use skelbook::skeleton::predict::{SplitPredictor, Verdict, collapses, piece_numbers};
use skelbook::skeleton::{EventKind, Options, Side, Skeleton};

/// Shapes in general position, every other one weighted, on both sides.
fn skeletons() -> impl Iterator<Item = (Shape, Skeleton)> {
    let kinds = [
        Generator::Star,
        Generator::Simple,
        Generator::Holes,
        Generator::Parts,
    ];
    (0..120).flat_map(move |seed| {
        let plain = kinds[seed as usize / 2 % 4].generate(12 + seed as usize / 3, seed);
        let shape = if seed % 2 == 0 {
            plain
        } else {
            generators::with_random_weights(plain, seed)
        };
        [Side::Inward, Side::Outward].map(|side| {
            (
                shape.clone(),
                Skeleton::build(&shape, side, &Options::default()).unwrap(),
            )
        })
    })
}

#[test]
fn predicted_splits_are_exactly_those_in_the_log() {
    let (mut splits, mut out_of_sight) = (0, 0);
    for (_, skeleton) in skeletons() {
        let predictor = SplitPredictor::new(&skeleton);
        let candidates = predictor
            .reflex_arcs()
            .flat_map(|arc| predictor.candidates(arc));
        let mut predicted: Vec<_> = candidates
            .filter(|c| c.verdict == Verdict::Splits)
            .collect();
        predicted.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        let logged: Vec<_> = skeleton
            .events()
            .iter()
            .filter(|e| e.kind == EventKind::Split)
            .collect();
        assert_eq!(predicted.len(), logged.len());
        for (split, event) in predicted.iter().zip(logged) {
            assert_eq!((Some(split.arc), Some(split.face)), (event.arc, event.face));
            // Scrubbing to the predicted distance puts the vertex in the circle.
            let slack = 1e-9 * (800.0 + event.position.length());
            assert!(
                skeleton
                    .arc_point(split.arc, split.distance)
                    .distance(split.position)
                    < slack
            );
            assert!(event.position.distance(split.position) < slack);

            let arc = skeleton.arcs()[split.arc.index()];
            let (sine, weight) = (
                split.angle.to_radians().sin(),
                skeleton.faces()[split.face.index()].weight,
            );
            let wait = split.length * sine / (weight + arc.velocity.length() * sine);
            assert!(
                (skeleton.nodes()[arc.from.index()].distance + wait - event.distance).abs() < slack
            );
            splits += 1;
            out_of_sight += usize::from(!split.in_line_of_sight);
        }
    }
    assert!(
        splits > 500 && (50..splits / 2).contains(&out_of_sight),
        "{splits} {out_of_sight}"
    );
}

#[test]
fn a_split_parts_the_shape_or_joins_two_rings() {
    let mut splits = 0;
    for (_, skeleton) in skeletons().filter(|(_, skeleton)| skeleton.side() == Side::Inward) {
        let rings = |distance: f64| skeleton.offset(distance).unwrap().shape.rings().count();
        for three in skeleton
            .events()
            .windows(3)
            .filter(|three| three[1].kind == EventKind::Split)
        {
            let [before, after] =
                [0, 2].map(|other| rings((three[other].distance + three[1].distance) / 2.0));
            assert_eq!(before.abs_diff(after), 1);
            splits += 1;
        }
    }
    assert!(splits > 100, "{splits}");
}

#[test]
fn every_loser_has_its_reason() {
    let verdicts = |points: &[(f64, f64)], vertex: u32| {
        let skeleton = Skeleton::build(
            &Shape::from_points(points.to_vec()),
            Side::Inward,
            &Options::default(),
        )
        .unwrap();
        let predictor = SplitPredictor::new(&skeleton);
        let starts_there = |arc: &skelbook::skeleton::ArcId| {
            skeleton.nodes()[skeleton.arcs()[arc.index()].from.index()].vertex == Some(vertex)
        };
        let mut found = predictor.candidates(predictor.reflex_arcs().find(starts_there).unwrap());
        found.sort_by_key(|candidate| skeleton.faces()[candidate.face.index()].edge);
        found
            .iter()
            .map(|candidate| candidate.verdict)
            .collect::<Vec<_>>()
    };
    use Verdict::*;
    let notched = [(0., 0.), (40., 0.), (40., 9.), (20., 2.), (0., 9.)];
    assert_eq!(verdicts(&notched, 3), [Splits, Outside, Outside]);
    // A tiny edge collapses before its reflex vertex gets anywhere near the floor.
    let nicked = [
        (0., 0.),
        (90., 0.),
        (90., 20.),
        (45., 20.),
        (44.9, 20.05),
        (0., 5.),
    ];
    assert_eq!(verdicts(&nicked, 3)[0], Overtaken);
    // A hook with the notch over both of its floors.
    let hook = [
        (0., 0.),
        (90., 0.),
        (90., 9.),
        (9., 9.),
        (9., 12.),
        (90., 12.),
        (90., 30.),
        (50., 14.),
        (0., 30.),
    ];
    let found = verdicts(&hook, 7);
    assert_eq!([found[0], found[2], found[4]], [Later, Behind, Splits]);
}

#[test]
fn the_first_collapse_happens_unless_a_split_comes_before_it() {
    let (mut kept, mut broken) = (0, 0);
    for (shape, skeleton) in skeletons() {
        let ours = collapses(&shape)
            .into_iter()
            .flatten()
            .filter(|c| c.side() == skeleton.side());
        let first = ours
            .clone()
            .min_by(|a, b| a.distance.abs().total_cmp(&b.distance.abs()));
        if let Some(event) = skeleton
            .events()
            .first()
            .filter(|event| event.kind != EventKind::Split)
        {
            let first = first.unwrap();
            assert!(first.happens_in(&skeleton) && first.position.distance(event.position) < 1e-6);
            kept += 1;
        }
        broken += ours
            .filter(|collapse| !collapse.happens_in(&skeleton))
            .count();
    }
    assert!(kept > 100 && broken > 100, "{kept} {broken}");
}

#[test]
fn a_piece_keeps_its_number_until_it_vanishes() {
    let lopsided = Shape::from_points([(0., 0.), (60., 0.), (60., 30.), (20., 2.), (0., 12.)]);
    let skeleton = Skeleton::build(&lopsided, Side::Inward, &Options::default()).unwrap();
    let right_to_left = |distance: f64| {
        let offset = skeleton.offset(distance).unwrap();
        let starts = offset
            .shape
            .polygons
            .iter()
            .map(|piece| piece.rings[0].vertices[0].position.x);
        let mut pieces: Vec<_> = starts.zip(piece_numbers(&skeleton, &offset)).collect();
        pieces.sort_by(|a, b| b.0.total_cmp(&a.0));
        pieces.into_iter().map(|piece| piece.1).collect::<Vec<_>>()
    };
    assert_eq!(
        [0.5, 2.0, 8.0].map(right_to_left),
        [vec![0], vec![0, 1], vec![0]]
    );
}
