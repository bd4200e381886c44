//! The middle of a shape. Dragging prunes its twigs.

use skelbook::skeleton::{CentrePoint, CentrelineOptions, Offset};
use skelbook::sketch::prelude::*;

use super::common::{self, OUTLINE};

const EXTEND: Param<bool> = Param::flag("extend", false, "Carry the ends on to the outline");
const BY_WIDTH: Param<bool> = Param::flag(
    "by-width",
    false,
    "Prune each twig by the width where it starts, and not by the dragged length",
);

const LINES: Layer = Layer::new("centreline", palette::CYAN);
const MAIN: Layer = Layer::new("main path", palette::YELLOW);
const WIDTHS: Layer = Layer::new("widths", palette::CYAN.alpha(0.22));
const PRUNED: Layer = Layer::new("pruned twigs", palette::RED.alpha(0.55)).debug();

/// The least room between the centres of two discs, in pixels.
const DISC_ROOM: f64 = 30.0;

type Lines = Vec<Vec<CentrePoint>>;

pub struct Middle;

impl Sketch for Middle {
    fn about(&self) -> About {
        let summary = "The middle of a shape; drag to prune its twigs";
        About::new("centreline", summary)
            .params(&[EXTEND, BY_WIDTH])
            .preset("generator", "simple")
            .preset("points", "120")
            .seed(3)
            .layers(&[OUTLINE, LINES, MAIN, WIDTHS, PRUNED])
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        let size = frame.shape().bounds().map_or(1.0, Bounds::diagonal);
        Ok(Scrub::new("prune", 0.0..=size / 3.0).starting_at(round_to_digits(size / 12.0, 2)))
    }

    fn shown_offset(&self, _frame: &Frame) -> Result<Offset> {
        Err("This sketch shows no offset. `skelbook centreline` writes what it shows.".into())
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        common::draw_outline(frame, scene);
        let kept = lines(frame, |_| {})?;
        draw_widths(frame, scene.on(&WIDTHS), &kept);
        if frame.shows(&PRUNED) {
            let all = lines(frame, |options| {
                options.prune = Some(0.0);
                options.extend = false;
            })?;
            draw_lines(scene, &all, PRUNED.stroke(1.0));
        }
        draw_lines(scene.on(&LINES), &kept, LINES.stroke(2.0));
        let main = lines(frame, |options| options.main = true)?;
        draw_lines(scene.on(&MAIN), &main, MAIN.stroke(3.0));
        scene.stat("lines", kept.len());
        Ok(())
    }

    /// A row for each point of each line.
    fn table(&self, frame: &Frame) -> Result<Table> {
        let mut table = Table::new(&["line", "x", "y", "width"]);
        for (number, line) in lines(frame, |_| {})?.iter().enumerate() {
            for point in line {
                table.push(&[&number, &point.position.x, &point.position.y, &point.width]);
            }
        }
        Ok(table)
    }
}

/// The lines that the settings ask for, after a `change` to them.
fn lines(frame: &Frame, change: impl FnOnce(&mut CentrelineOptions)) -> Result<Lines> {
    let centreline = frame.cached("centreline", frame.shape_key(), || {
        Ok(frame.offsetter()?.centreline()?)
    })?;
    let mut options = CentrelineOptions::default();
    options.prune = (!frame.get(&BY_WIDTH)).then_some(frame.distance().max(0.0));
    options.extend = frame.get(&EXTEND);
    change(&mut options);
    Ok(centreline.lines(&options)?)
}

fn draw_lines(scene: &mut Scene, lines: &Lines, stroke: Stroke) {
    for line in lines {
        scene.polyline(line.iter().map(|point| point.position), stroke);
    }
}

/// A disc as wide as the shape, at points far enough apart to tell them apart.
fn draw_widths(frame: &Frame, scene: &mut Scene, lines: &Lines) {
    let room = DISC_ROOM * frame.view().pixel();
    let mut last = DVec2::INFINITY;
    for point in lines.iter().flatten() {
        let radius = point.width / 2.0;
        if point.position.distance(last) > room.max(radius) {
            last = point.position;
            let turns = (0..60).map(|step| f64::from(6 * step).to_radians());
            let rim = turns.map(|angle| point.position + DVec2::from_angle(angle) * radius);
            scene.fill_ring(rim.clone(), WIDTHS.colour.alpha(0.04));
            scene.ring(rim, WIDTHS.stroke(1.0));
        }
    }
}
