//! Open lines and networks of them, thickened. A line is a ring that runs out and back.

use skelbook::geometry::{Vertex, generators};
use skelbook::skeleton::{Cap, Offset, Offsetter, Options};
use skelbook::sketch::prelude::*;
use skelbook::stages::reading;

use super::common::{self, OFFSET, draw_offset};
use super::joins::{ARC_TOLERANCE, JOIN};

const CAP: Param<Cap> = Param::one_of("cap", "The outline of the lines' ends");

const LINES: Layer = Layer::new("lines", palette::WHITE);
const PATHS: Layer = Layer::new("paths", palette::FAINT).debug();

pub struct Lines;

impl Sketch for Lines {
    fn about(&self) -> About {
        let summary = "Thicken open lines: random ones, or those of a road file";
        let about = About::new("lines", summary)
            .subject(Subject::Files { defaults: &[] })
            .param(&JOIN)
            .param(&CAP)
            .param(&ARC_TOLERANCE)
            .preset("join", "round")
            .preset("cap", "round")
            .layers(&[LINES, OFFSET, PATHS]);
        reading::declare(about)
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        let lines = lines(frame)?;
        let length = common::perimeter(&lines);
        // At this width the lines would cover about as much as their box.
        let widest = (bounds(&lines)?.diagonal().powi(2) / length / 2.0).min(length / 4.0);
        let start = round_to_digits(widest / 4.0, 2);
        Ok(Scrub::new("half width", 0.0..=widest).starting_at(start))
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        let margin = self.scrub(frame)?.range().end() / 3.0;
        Ok(Extent::flat(bounds(&*lines(frame)?)?.grown(margin)))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let offsetter = offsetter(frame)?;
        common::draw_paths(frame, scene.on(&PATHS), offsetter.skeleton(Side::Outward)?);
        let offset = self.shown_offset(frame)?;
        draw_offset(scene, &offset.shape);
        let stroke = LINES.stroke(1.25);
        scene.on(&LINES).outline(offsetter.shape(), stroke);
        scene.stat("area", rounded(offset.area(), 6));
        scene.notes(reading::faults(frame)?);
        Ok(())
    }

    fn shown_offset(&self, frame: &Frame) -> Result<Offset> {
        Ok(offsetter(frame)?.offset(-frame.distance().abs())?)
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        Ok(Table::of_vertices(&self.shown_offset(frame)?.shape))
    }
}

fn bounds(lines: &Shape) -> Result<Bounds> {
    Ok(lines.bounds().ok_or("there are no lines")?)
}

/// The roads of the open files, or else stretches of random polygons.
fn lines(frame: &Frame) -> Result<Cached<Shape>> {
    let files = reading::files(frame)?;
    frame.cached("lines", (files.clone(), frame.seed()), || {
        if files.is_empty() {
            let stretch = |line| {
                let polygon =
                    generators::simple(9, frame.seed().wrapping_mul(2).wrapping_add(line));
                polygon.vertices().copied().take(5).collect()
            };
            return Ok(Shape::from_lines([0, 1].map(stretch)));
        }
        let roads = files.iter().flat_map(|file| &file.network.roads);
        let lines = roads.map(|road| road.plan().map(Vertex::new).collect());
        Ok(Shape::from_lines(lines))
    })
}

fn offsetter(frame: &Frame) -> Result<Cached<Offsetter>> {
    let lines = lines(frame)?;
    let options = Options::default()
        .with_join(frame.get(&JOIN))
        .with_cap(Some(frame.get(&CAP)))
        .with_arc_tolerance(frame.get(&ARC_TOLERANCE));
    frame.cached("skeleton", (lines.clone(), options.clone()), || {
        Ok(Offsetter::with_options((*lines).clone(), options))
    })
}
