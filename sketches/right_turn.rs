//! Which road is the first on the right, when roads climb and fall.

use skelbook::geometry::UpAxis;
use skelbook::roads::Approach;
use skelbook::sketch::prelude::*;

const EXITS: Param<usize> = Param::count("roads", 5, 1..=24, "How many roads leave the crossroad");
const STEEPEST: Param<f64> = Param::number(
    "steepest",
    30.0,
    0.0..=80.0,
    "The greatest slope, in degrees",
);
const UP: Param<UpAxis> = Param::one_of("up", "The up axis of the coordinates in the table");

const INCOMING: Layer = Layer::new("incoming road", palette::CYAN);
const ROADS: Layer = Layer::new("roads", palette::WHITE);
const WINNER: Layer = Layer::new("first on the right", palette::GREEN);
const PLANE: Layer = Layer::new("plane", palette::BLUE);
const PROJECTED: Layer = Layer::new("projected roads", palette::YELLOW);
const NORMAL: Layer = Layer::new("horizontal normal", palette::MAGENTA).debug();
const LEVEL: Layer = Layer::new("level ground", palette::FAINT).debug();

const CENTRE: DVec3 = DVec3::ZERO;

pub struct RightTurn;

impl Sketch for RightTurn {
    fn about(&self) -> About {
        let summary = "The first road on the right at a sloping crossroad";
        About::new("right-turn", summary)
            .subject(Subject::Generated)
            .param(&EXITS)
            .param(&STEEPEST)
            .param(&UP)
            .layers(&[INCOMING, ROADS, WINNER, PLANE, PROJECTED, NORMAL, LEVEL])
    }

    fn scrub(&self, _frame: &Frame) -> Result<Scrub> {
        Ok(Scrub::new("swing", -180.0..=180.0).starting_at(0.0))
    }

    fn extent(&self, _frame: &Frame) -> Result<Extent> {
        let max = DVec2::splat(0.88);
        Ok(Extent::solid(Bounds { min: -max, max }, -0.3..=0.3))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let (approach, exits) = crossroad(frame)?;
        let up = frame.get(&UP);
        let in_plane = |at: DVec2| z_up(up, approach.back * at.x + approach.right * at.y);
        draw_planes(scene, in_plane);
        for (rank, turn) in approach.turns(&exits).iter().enumerate() {
            let end = z_up(up, exits[turn.exit]);
            let angle = format!("{:.1}°", turn.angle);
            draw_projection(scene, end, z_up(up, turn.projected), &angle);
            if rank == 0 && frame.shows(&WINNER) {
                let sweep = arc(turn.angle.rem_euclid(360.0)).map(|at| in_plane(at * 0.3));
                scene.fill_ring(sweep.clone().chain([CENTRE]), WINNER.colour.alpha(0.25));
                scene.polyline(sweep, WINNER.colour);
                scene.arrow(CENTRE, end, WINNER.stroke(4.0));
                let note = format!("The first road on the right is {angle} from the way back");
                scene.note(note);
            } else {
                scene.on(&ROADS).arrow(CENTRE, end, ROADS.stroke(2.0));
            }
        }
        let from = in_plane(DVec2::X);
        let incoming = scene.on(&INCOMING);
        incoming.line(from, CENTRE, INCOMING.stroke(4.0));
        incoming.arrow(from, from * 0.5, INCOMING.stroke(4.0));
        incoming.label_towards(from, from, "the way back, 0°", INCOMING.colour);
        scene.marker(CENTRE, Marker::Dot, 5.0, palette::WHITE);
        Ok(())
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let (approach, exits) = crossroad(frame)?;
        let turns = approach.turns(&exits);
        let rows = Rows::new(turns.iter().zip(1..))
            .column("rank", |(_, rank)| rank)
            .column("road", |(turn, _)| turn.exit)
            .column("x", |(turn, _)| exits[turn.exit].x)
            .column("y", |(turn, _)| exits[turn.exit].y)
            .column("z", |(turn, _)| exits[turn.exit].z)
            .column("projected_x", |(turn, _)| turn.projected.x)
            .column("projected_y", |(turn, _)| turn.projected.y)
            .column("projected_z", |(turn, _)| turn.projected.z)
            .column("angle", |(turn, _)| turn.angle);
        Ok(rows.into_table())
    }
}

/// The incoming road, swung round by the scrub, and the far ends of the other roads.
fn crossroad(frame: &Frame) -> Result<(Approach, Vec<DVec3>)> {
    let up = frame.get(&UP);
    let (first, exits) =
        Approach::generate(frame.get(&EXITS), frame.get(&STEEPEST), up, frame.seed());
    let (from, height) = up.split(first.back);
    let swung = DVec2::from_angle(frame.distance().to_radians()).rotate(from);
    let approach = Approach::new(up.join(swung, height), first.centre, up);
    Ok((approach.ok_or("the incoming road is upright")?, exits))
}

/// A point of the crossroad in the scene's coordinates.
fn z_up(up: UpAxis, point: DVec3) -> DVec3 {
    let (position, height) = up.split(point);
    position.extend(height)
}

/// Directions from 0 to `degrees`.
fn arc(degrees: f64) -> impl Iterator<Item = DVec2> + Clone {
    (0..=72).map(move |step| DVec2::from_angle((degrees * f64::from(step) / 72.0).to_radians()))
}

/// Level ground, and the sloping plane in which the angles are measured.
fn draw_planes(scene: &mut Scene, in_plane: impl Fn(DVec2) -> DVec3) {
    let dashes = LEVEL.stroke(1.0).dashed();
    let cross = [[-DVec2::X, DVec2::X], [-DVec2::Y, DVec2::Y]];
    scene.on(&LEVEL).polyline(arc(360.0), dashes);
    scene.on(&LEVEL).segments(cross, dashes);
    let plane = scene.on(&PLANE);
    plane.fill_ring(arc(360.0).map(&in_plane), PLANE.colour.alpha(0.13));
    plane.polyline(arc(360.0).map(&in_plane), PLANE.colour.alpha(0.7));
    let right = in_plane(DVec2::Y * 0.5);
    scene.on(&NORMAL).arrow(CENTRE, right, NORMAL.stroke(1.5));
}

fn draw_projection(scene: &mut Scene, end: DVec3, projected: DVec3, angle: &str) {
    let scene = scene.on(&PROJECTED);
    let faint = Stroke::new(PROJECTED.colour.alpha(0.5), 1.0);
    scene.line(CENTRE, projected, PROJECTED.stroke(1.5));
    scene.line(end, projected, faint.dashed());
    scene.marker(projected, Marker::Dot, 2.5, PROJECTED.colour);
    scene.label_towards(projected, projected, angle, PROJECTED.colour);
}
