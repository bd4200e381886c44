//! Which road is the first on the right, when roads climb and fall.

use skelbook::geometry::UpAxis;
use skelbook::roads::{Approach, Turn};
use skelbook::sketch::prelude::*;

const EXITS: Param<usize> = Param::count("roads", 5, 1..=24, "How many roads leave the crossroad");
const STEEPEST: Param<f64> = Param::number(
    "steepest",
    30.0,
    0.0..=80.0,
    "The greatest slope, in degrees",
);
const UP: Param<&str> = Param::choice(
    "up",
    &["z", "y"],
    "The up axis of the coordinates in the table",
);

const INCOMING: Layer = Layer::new("incoming road", palette::CYAN);
const ROADS: Layer = Layer::new("roads", palette::WHITE);
const WINNER: Layer = Layer::new("first on the right", palette::GREEN);
const PLANE: Layer = Layer::new("plane", palette::BLUE);
const PROJECTED: Layer = Layer::new("projected roads", palette::YELLOW);
const NORMAL: Layer = Layer::new("horizontal normal", palette::MAGENTA).debug();
const LEVEL: Layer = Layer::new("level ground", palette::FAINT).debug();

pub struct RightTurn;

struct Crossroad {
    up: UpAxis,
    approach: Approach,
    exits: Vec<DVec3>,
    turns: Vec<Turn>,
}

/// The crossroad of the seed, with the incoming road swung round it by the scrub.
fn crossroad(frame: &Frame) -> Result<Crossroad> {
    let up = if frame.get(&UP) == "y" {
        UpAxis::Y
    } else {
        UpAxis::Z
    };
    let (approach, exits) =
        Approach::generate(frame.get(&EXITS), frame.get(&STEEPEST), up, frame.seed());
    let (from, height) = up.split(approach.back);
    let from = up.join(
        DVec2::from_angle(frame.distance().to_radians()).rotate(from),
        height,
    );
    let approach =
        Approach::new(from, approach.centre, up).ok_or("the incoming road is upright")?;
    Ok(Crossroad {
        up,
        approach,
        turns: approach.turns(&exits),
        exits,
    })
}

/// Directions from 0 to `degrees`.
fn arc(degrees: f64) -> impl Iterator<Item = DVec2> + Clone {
    (0..=72).map(move |step| DVec2::from_angle((degrees * f64::from(step) / 72.0).to_radians()))
}

impl Sketch for RightTurn {
    fn about(&self) -> About {
        About::new(
            "right-turn",
            "The first road on the right at a sloping crossroad",
        )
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
        Ok(Extent::solid(
            Bounds {
                min: DVec2::splat(-0.88),
                max: DVec2::splat(0.88),
            },
            -0.3..=0.3,
        ))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let Crossroad {
            up,
            approach,
            exits,
            turns,
        } = crossroad(frame)?;
        let shown = |point: DVec3| {
            let (position, height) = up.split(point);
            position.extend(height)
        };
        let in_plane = |at: DVec2| shown(approach.back * at.x + approach.right * at.y);
        let (centre, from) = (DVec3::ZERO, in_plane(DVec2::X));
        if frame.shows(&LEVEL) {
            scene.polyline(arc(360.0), Stroke::new(LEVEL.colour, 1.0).dashed());
            scene.segments(
                [[-DVec2::X, DVec2::X], [-DVec2::Y, DVec2::Y]],
                Stroke::new(LEVEL.colour, 1.0).dashed(),
            );
        }
        if frame.shows(&PLANE) {
            scene.fill_ring(arc(360.0).map(in_plane), PLANE.colour.alpha(0.13));
            scene.polyline(arc(360.0).map(in_plane), PLANE.colour.alpha(0.7));
        }
        if frame.shows(&NORMAL) {
            scene.arrow(
                centre,
                in_plane(DVec2::Y * 0.5),
                Stroke::new(NORMAL.colour, 1.5),
            );
        }
        for (rank, turn) in turns.iter().enumerate() {
            let (end, projected) = (shown(exits[turn.exit]), shown(turn.projected));
            let wins = rank == 0 && frame.shows(&WINNER);
            if frame.shows(&PROJECTED) {
                scene.line(centre, projected, Stroke::new(PROJECTED.colour, 1.5));
                scene.line(
                    end,
                    projected,
                    Stroke::new(PROJECTED.colour.alpha(0.5), 1.0).dashed(),
                );
                scene.marker(projected, Marker::Dot, 2.5, PROJECTED.colour);
                scene.label_towards(
                    projected,
                    projected,
                    format!("{:.1}°", turn.angle),
                    PROJECTED.colour,
                );
            }
            if wins {
                let sweep = arc(turn.angle.rem_euclid(360.0)).map(|at| in_plane(at * 0.3));
                scene.fill_ring(sweep.clone().chain([centre]), WINNER.colour.alpha(0.25));
                scene.polyline(sweep, WINNER.colour);
                scene.arrow(centre, end, Stroke::new(WINNER.colour, 4.0));
                scene.note(format!(
                    "The first road on the right is {:.1}° from the way back",
                    turn.angle
                ));
            } else if frame.shows(&ROADS) {
                scene.arrow(centre, end, Stroke::new(ROADS.colour, 2.0));
            }
        }
        if frame.shows(&INCOMING) {
            scene.line(from, centre, Stroke::new(INCOMING.colour, 4.0));
            scene.arrow(from, from * 0.5, Stroke::new(INCOMING.colour, 4.0));
            scene.label_towards(from, from, "the way back, 0°", INCOMING.colour);
        }
        scene.marker(centre, Marker::Dot, 5.0, palette::WHITE);
        Ok(())
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let Crossroad { exits, turns, .. } = crossroad(frame)?;
        let mut table = Table::new(&[
            "rank",
            "road",
            "x",
            "y",
            "z",
            "projected_x",
            "projected_y",
            "projected_z",
            "angle",
        ]);
        for (turn, rank) in turns.iter().zip(1..) {
            let (end, flat) = (exits[turn.exit], turn.projected);
            table.push(&[
                &rank,
                &turn.exit,
                &end.x,
                &end.y,
                &end.z,
                &flat.x,
                &flat.y,
                &flat.z,
                &turn.angle,
            ]);
        }
        Ok(table)
    }
}
