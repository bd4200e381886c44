//! Solids are closed and manifold, and hold the volume that the offsets sweep.

use std::collections::HashSet;

use rand::RngExt;
use skelbook::geometry::{Ring, Shape};
use skelbook::skeleton::{Offsetter, Options, Side, Skeleton, SkeletonError, Solid, SolidOptions};

use super::families::{FAMILIES, Family, Outcome, Random, try_seeds};

fn inward(shape: &Shape) -> Skeleton {
    Skeleton::build(shape, Side::Inward, &Options::default()).unwrap()
}

fn house(weights: [f64; 4]) -> Shape {
    let mut shape = Shape::from_points([(0.0, 0.0), (10.0, 0.0), (10.0, 4.0), (0.0, 4.0)]);
    for (vertex, weight) in shape.vertices_mut().zip(weights) {
        vertex.weight = weight;
    }
    shape
}

fn form(change: impl FnOnce(&mut SolidOptions)) -> SolidOptions {
    let mut options = SolidOptions::default();
    change(&mut options);
    options
}

/// The sides that have no triangle beyond them. No side may be used twice, and there may be no fin.
fn open_sides(triangles: &[[u32; 3]]) -> Outcome<Vec<[u32; 2]>> {
    let mut sides = HashSet::new();
    let mut corners = HashSet::new();
    for &[a, b, c] in triangles {
        let mut sorted = [a, b, c];
        sorted.sort_unstable();
        let mut own = [[a, b], [b, c], [c, a]].into_iter();
        if !corners.insert(sorted) || !own.all(|side| side[0] != side[1] && sides.insert(side)) {
            return Err(format!("the triangle {sorted:?} is one too many").into());
        }
    }
    let open = sides.iter().filter(|&&[a, b]| !sides.contains(&[b, a]));
    Ok(open.copied().collect())
}

#[track_caller]
fn closed(shape: &Shape, options: &SolidOptions) -> Solid {
    let solid = inward(shape).solid(options).unwrap();
    assert_eq!(open_sides(&solid.triangles).unwrap().len(), 0);
    solid
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-9, "{found}, not {expected}");
}

/// The integral of the offset's area. Between events that is a quadratic, which two samples decide.
fn swept(skeleton: &Skeleton, [from, to]: [f64; 2]) -> Outcome<f64> {
    let events = skeleton.events().iter().map(|event| event.distance);
    let mut stops = vec![from];
    stops.extend(events.filter(|&distance| from < distance && distance < to));
    stops.push(to);
    stops.dedup();
    let mut sum = 0.0;
    for &[low, high] in stops.array_windows() {
        let half = (high - low) / 2.0;
        for side in [-half, half] {
            sum += half * skeleton.offset(low + half + side / 3f64.sqrt())?.area();
        }
    }
    Ok(sum)
}

/// An event's distance, that nudged, or any other: levels at events are where meshes break.
fn awkward_level(skeleton: &Skeleton, random: &mut Random) -> f64 {
    let events = skeleton.events();
    let event = events.get(random.random_range(0..events.len().max(1)));
    let distance = event.map_or(1.0, |event| event.distance);
    let nudge = libm::pow(10.0, random.random_range(-12.0..-5.0));
    let factors = [1.0, 1.0 - nudge, 1.0 + nudge, random.random_range(0.2..1.0)];
    distance * factors[random.random_range(0..factors.len())]
}

fn check_family(family: &Family, seed: u64) -> Outcome {
    let (shape, corners, mut random) = family.case_on_map(seed);
    let given = Skeleton::build(&shape, Side::Inward, &corners)?;
    let footprint = given.offset(0.0)?.shape;
    let skeleton = Skeleton::build(&footprint, Side::Inward, &corners)?;
    let size = footprint.bounds().map_or(0.0, |bounds| bounds.diagonal());
    let is_open = skeleton.arcs().iter().any(|arc| arc.to.is_none());
    if !is_open {
        let roof = skeleton.roof(45.0)?;
        let open = open_sides(&roof.triangles)?;
        if open.len() != footprint.vertex_count() {
            return Err(format!("the roof has {} open sides", open.len()).into());
        }
    }

    let mut levels = [0, 1].map(|_| awkward_level(&skeleton, &mut random));
    levels.sort_by(f64::total_cmp);
    let [bend, cap] = levels;
    let is_capped = is_open || random.random();
    let top = if is_capped {
        cap
    } else {
        skeleton.max_distance().max(bend)
    };
    let steeper = 2f64.atan().to_degrees();
    let mut options = form(|options| {
        options.bends = vec![(bend, steeper)];
        options.max_height = is_capped.then_some(bend + 2.0 * (cap - bend));
        options.walls = if random.random() { size } else { 0.0 };
    });
    let expected = options.walls * footprint.area()
        + swept(&skeleton, [0.0, bend])?
        + 2.0 * swept(&skeleton, [bend, top])?;
    let solid = match given.solid(&options) {
        // A cap at an event within rounding of the outline leaves nothing.
        Err(SkeletonError::OutOfRange { .. }) if cap < 4.0 * given.tolerance() => return Ok(()),
        solid => solid?,
    };
    let allowance = 100.0 * skeleton.tolerance() * size * size.max(top);
    if !open_sides(&solid.triangles)?.is_empty() || (solid.volume() - expected).abs() > allowance {
        return Err(format!("the volume is {}, not {expected}", solid.volume()).into());
    }

    options.overhang = size / f64::from(random.random_range(4..40));
    options.max_height = Some(size / 8.0);
    let wide = given.solid(&options)?;
    match open_sides(&wide.triangles)?.len() {
        0 => Ok(()),
        count => Err(format!("{count} sides are open under an overhang").into()),
    }
}

#[test]
fn every_family_gives_closed_solids_of_the_swept_volume() {
    try_seeds(60, check_family);
}

#[test]
#[ignore = "takes a minute"]
fn many_more_shapes_give_closed_solids() {
    try_seeds(2000, check_family);
}

/// Two upright edges of this shape lie at one place, so its cap touches itself there.
#[test]
fn a_cap_may_touch_itself() {
    let family = FAMILIES.iter().find(|each| each.name == "weighted scraps");
    check_family(family.unwrap(), 610).unwrap();
}

#[test]
fn a_ridge_at_map_coordinates_has_no_fin() {
    let shape = Shape::from_points([
        (500005.6568542, 5000011.3137085),
        (500008.4852814, 5000012.4852814),
        (500011.3137085, 5000011.3137085),
        (500012.4852814, 5000008.4852814),
        (500011.3137085, 5000005.6568542),
        (500002.8284271, 4999997.1715729),
        (500000.0, 4999996.0),
        (499997.1715729, 4999997.1715729),
        (499996.0, 5000000.0),
        (499997.1715729, 5000002.8284271),
    ]);
    let roof = inward(&shape).roof(45.0).unwrap();
    assert_eq!(open_sides(&roof.triangles).unwrap().len(), 10);
    closed(&shape, &SolidOptions::default());
}

/// Rounding has left a corner of one slope exactly on that slope's own valley.
#[test]
fn a_slope_may_be_pinched_shut() {
    let mut shape = Shape::from_points([
        (-17.81, 1.71),
        (-19.93, -1.69),
        (-21.62, -0.62),
        (-23.75, -4.02),
        (-22.05, -5.08),
        (-23.11, -6.77),
        (-19.72, -8.89),
        (-20.78, -10.59),
        (-17.39, -12.71),
        (-11.03, -2.54),
    ]);
    for gable in [2, 7, 9] {
        shape.polygons[0].rings[0].vertices[gable].weight = 0.0;
    }
    let volume = closed(&shape, &SolidOptions::default()).volume();
    assert_near(volume, swept(&inward(&shape), [0.0, 5.0]).unwrap());
}

#[test]
fn hips_gables_and_caps_have_their_volumes() {
    let volume = |weights, options: &SolidOptions| closed(&house(weights), options).volume();
    let gabled = [1.0, 0.0, 1.0, 0.0];
    let capped = |height| form(|options| options.max_height = Some(height));
    assert_near(
        volume([1.0; 4], &SolidOptions::default()),
        24.0 + 32.0 / 3.0,
    );
    assert_near(volume(gabled, &SolidOptions::default()), 40.0);
    assert_near(volume(gabled, &capped(1.0)), 30.0);
    assert_near(volume(gabled, &capped(2.0)), 40.0);
    assert_near(volume(gabled, &capped(99.0)), 40.0);
    assert_near(volume([0.0; 4], &capped(3.0)), 120.0);
    assert_near(volume([2.0, 0.0, 0.0, 0.0], &SolidOptions::default()), 40.0);
    // A floor, a top and four sides, with nothing left of the ridge.
    assert_eq!(closed(&house(gabled), &capped(1.0)).triangles.len(), 12);
}

#[test]
fn an_overhang_reaches_past_gables_too() {
    let options = form(|options| {
        options.walls = 3.0;
        options.overhang = 1.0;
    });
    let solid = closed(&house([1.0, 0.0, 1.0, 0.0]), &options);
    assert_near(solid.volume(), 40.0 * 3.0 + 12.0 * 9.0);
    assert_near(solid.height(), 6.0);
}

#[test]
fn a_rounded_bevel_is_nearly_a_quarter_circle() {
    let options = SolidOptions::default().rounded(2.0);
    let barrel = closed(&house([1.0, 0.0, 1.0, 0.0]), &options);
    let half_cylinder = 10.0 * 2.0 * std::f64::consts::PI;
    assert!((0.99..1.0).contains(&(barrel.volume() / half_cylinder)));
    for vertex in barrel.vertices {
        assert_near((vertex.y - 2.0).hypot(vertex.z), 2.0);
    }
}

#[test]
fn the_foot_is_at_zero_whatever_the_heights() {
    let mut shape = house([1.0; 4]);
    shape.vertices_mut().for_each(|vertex| vertex.height = 5.0);
    let solid = closed(&shape, &SolidOptions::default());
    let heights: HashSet<_> = solid.vertices.iter().map(|at| at.z.to_string()).collect();
    assert_eq!(heights, ["0", "2"].map(String::from).into());
}

#[test]
fn rings_that_touch_get_vertices_of_their_own() {
    let mut shape = house([1.0; 4]);
    let hole = Ring::from_points([(5.0, 0.0), (6.0, 2.0), (4.0, 2.0)]);
    shape.polygons[0].rings.push(hole);
    let options = form(|options| {
        options.walls = 2.0;
        options.pitch = 0.0;
    });
    let prism = closed(&shape, &options);
    assert_near(prism.volume(), 38.0 * 2.0);
    // Parted where it touches, it is a sphere and not a torus.
    assert_eq!(prism.vertices.len() - prism.triangles.len() / 2, 2);
}

#[test]
fn hip_ends_are_the_ends_of_wings() {
    let ends = |points: &[(f64, f64)]| inward(&Shape::from_points(points.to_vec())).hip_ends();
    let kinked = [(0., 0.), (9., 0.), (9.1, 2.), (9., 4.), (0., 4.)];
    let bent = [(0., 0.), (9., 0.), (9., 3.), (4., 3.), (4., 9.), (0., 9.)];
    assert_eq!(ends(&kinked), [1, 2, 4]);
    assert_eq!(ends(&bent), [1, 4]);
    assert_eq!(ends(&[(0., 0.), (4., 0.), (2., 4.)]), [0; 0]);
}

#[test]
fn what_cannot_be_a_solid_is_refused() {
    let refusal = |weights, change: fn(&mut SolidOptions)| {
        let solid = inward(&house(weights)).solid(&form(change));
        solid.unwrap_err().to_string()
    };
    let level = [1.0; 4];
    assert!(refusal([0.0; 4], |_| {}).contains("stays open"));
    assert!(refusal(level, |form| form.pitch = 90.0).contains("pitch is 90"));
    assert!(refusal(level, |form| form.pitch = 0.0).contains("flat roof"));
    assert!(refusal(level, |form| form.walls = f64::NAN).contains("walls is NaN"));
    assert!(refusal(level, |form| form.overhang = -1.0).contains("overhang is -1"));
    assert!(refusal(level, |form| form.bends = vec![(2.0, 9.0), (1.0, 9.0)]).contains("bend is 1"));
    let offsetter = Offsetter::new(house(level));
    let outward = offsetter.skeleton(Side::Outward).unwrap();
    let capped = form(|form| form.max_height = Some(1.0));
    assert!(matches!(
        outward.solid(&capped),
        Err(SkeletonError::OpenRoof { .. })
    ));
}
