//! The sketch `inspect`.

mod flaws;
mod layers;
mod paint;
mod pointing;
mod study;
mod vertices;

use std::sync::Arc;

use crate::formats::counts::grouped;
use crate::formats::kind::FileKind;
use crate::formats::number_text;
use crate::formats::rings::shape_of;
use crate::formats::strands::{vertex_count, vertex_of};
use crate::formats::wkt::geometry_wkt;
use crate::scene::Finding;
use crate::scene::layers::{SceneLayer, selected, selection_of};
use crate::sketch::prelude::*;
use flaws::{Flaw, MAX_FLAWS};
use layers::Files;
use pointing::pointed;
use study::{Studies, Study};

const SPREAD: Param<f64> = Param::number(
    "spread",
    0.0,
    0.0..=80.0,
    "Move vertices that share a pixel this many pixels apart, to show their order",
)
.blank_means("off");
crate::choice! {
    enum Lists { Rings = "rings", Lines = "lines", Points = "points" }
}
const LISTS: Param<Lists> = Param::one_of("lists", "What a bare list of coordinates is taken for");

const FAULTS: Layer = Layer::new("faults", palette::RED);
const CLOSE: Layer = Layer::new("close vertices", palette::YELLOW);
const NUMBERS: Layer = Layer::new("numbers", palette::GREY).debug();
const DIRECTION: Layer = Layer::new("direction", palette::GREY).debug();
const WINDING: Layer = Layer::new("winding and area", palette::GREY).debug();
const GHOST: Layer = Layer::new("step before", palette::FAINT).hidden();

/// The most lines of a step's notes that the caption shows, and the most letters of each.
const CAPTION: (usize, usize) = (10, 200);

/// Shows points, lines and rings exactly as they were given, and marks what is wrong with them.
///
/// Each file, and each name in a [log](super::log), is a layer. The distance is the log's step.
#[derive(Clone, Copy, Debug)]
pub struct Inspect;

impl Sketch for Inspect {
    fn about(&self) -> About {
        let summary = "Any geometry or program's log, exactly as given, with its faults marked";
        About::new("inspect", summary)
            .subject(Subject::Logs)
            .seed(6)
            .param(&SPREAD)
            .param(&LISTS)
            .layers(&[FAULTS, CLOSE, NUMBERS, DIRECTION, WINDING, GHOST])
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let files = Files::read(frame)?;
        let step = files.step(frame);
        let layers = files.layers(frame, step);
        let shown = studied(frame, &layers)?;
        caption(scene, &files, step);
        if frame.shows(&GHOST) && step > 0 {
            draw_ghosts(frame, scene, &files.layers(frame, step - 1), &layers)?;
        }
        for (_, layer, study) in &shown {
            let stroke = Stroke::new(layer.colour, 1.5);
            let colours = [layer.colour, layer.colour.alpha(0.08)];
            paint::geometry(scene, frame.view(), study, stroke, colours);
        }
        scene.end_geometry();

        draw_selection(frame, scene, &layers);
        paint::windings(frame.view(), scene.on(&WINDING), &shown);
        let mut has_room = true;
        for (_, layer, _) in &shown {
            has_room &= paint::vertices(frame, scene, layer);
        }
        // Where labels crowd the earlier stay, and a fault has its ring and its place in the list.
        for (_, _, study) in &shown {
            paint::flaws(frame, scene, study);
        }
        if !has_room {
            scene.stat("vertex marks", "zoom in");
        }
        let vertices = shown.iter().map(|(.., study)| study.vertices);
        scene.stat("vertices", vertices.sum::<usize>());
        scene.findings = findings(&files, &shown);
        scene.stat("faults", scene.findings.len());
        for layer in &layers {
            scene.add_layer(&layer.name, layer.colour, layer.drawing.clone());
        }
        Ok(())
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let files = Files::read(frame)?;
        let layers = files.layers(frame, files.step(frame));
        let mut table = Table::new(&["layer", "vertices", "area", "faults", "wkt"]);
        for (_, layer, study) in studied(frame, &layers)? {
            let mut first = 0;
            for geometry in layer.drawing.iter() {
                let count = vertex_count(std::slice::from_ref(geometry));
                let is_own = |flaw: &&Flaw| (first..first + count).contains(&flaw.vertex);
                let own = study.flaws.iter().filter(is_own);
                let faults = Vec::from_iter(own.map(|flaw| flaw.text.as_str())).join("; ");
                let area = shape_of(&geometry.polygons).area();
                table.push(&[&layer.name, &count, &area, &faults, &geometry_wkt(geometry)]);
                first += count;
            }
        }
        Ok(table)
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        let last = Files::read(frame)?.last_step() as f64;
        let scrub = Scrub::new("step", 0.0..=last);
        Ok(scrub.in_steps(1.0).starting_at(last))
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        let bounds = Files::read(frame)?.bounds();
        Ok(bounds.map_or(frame.shape_extent(), Extent::flat))
    }

    fn describe(&self, frame: &Frame, at: &Pointer) -> Result<Option<Hover>> {
        Ok(pointed(frame, at)?.map(|(_, hover)| hover))
    }

    fn click(&self, frame: &Frame, at: &Pointer) -> Result<Option<Action>> {
        let selection = pointed(frame, at)?.map(|(selection, _)| selection);
        Ok(Some(Action::Select(selection)))
    }

    /// Logs, and what no other sketch would show whole: points, and mixed kinds.
    fn accepts(&self, source: &Source) -> bool {
        matches!(source.kind(), FileKind::Log | FileKind::Mixed)
    }
}

/// A layer that is switched on, with its number.
type Shown<'a> = (usize, &'a SceneLayer, Arc<Study>);

fn studied<'a>(frame: &Frame, layers: &'a [SceneLayer]) -> Result<Vec<Shown<'a>>> {
    let studies = frame.cached("looking for faults", (), || Ok(Studies::default()))?;
    let shown = (0..).zip(layers).filter(|(_, layer)| layer.is_shown);
    let study = |(number, layer): (_, &'a SceneLayer)| (number, layer, studies.of(&layer.drawing));
    Ok(shown.map(study).collect())
}

fn caption(scene: &mut Scene, files: &Files, step: usize) {
    if files.last_step() > 0 {
        scene.note(format!("Step {}", grouped(step)));
    }
    let (most_lines, most_letters) = CAPTION;
    let notes = files.logs().flat_map(|log| log.notes(step));
    for note in notes.clone().take(most_lines) {
        scene.note(format!("{note:.most_letters$}").replace(char::is_control, " "));
    }
    if let more @ 1.. = notes.count().saturating_sub(most_lines) {
        scene.note(format!("and {}", counted(more, "more note", "more notes")));
    }
    if files.bounds().is_none() {
        scene.note("Nothing is drawn yet. A line such as `name: POINT (1 2)` would be.");
    }
    scene.notes(files.logs().flat_map(|log| log.losses()));
}

/// What the layers that have just changed showed `before`.
fn draw_ghosts(
    frame: &Frame,
    scene: &mut Scene,
    before: &[SceneLayer],
    now: &[SceneLayer],
) -> Result<()> {
    for (number, layer, study) in studied(frame, before)? {
        if !Arc::ptr_eq(&layer.drawing, &now[number].drawing) {
            let ink = layer.colour.alpha(0.45);
            let dashes = Stroke::from(ink).dashed();
            paint::geometry(scene, frame.view(), &study, dashes, [ink, ink.alpha(0.0)]);
        }
    }
    Ok(())
}

fn draw_selection(frame: &Frame, scene: &mut Scene, layers: &[SceneLayer]) {
    if let Some((layer, number)) = frame.selection().map(selected)
        && let Some(layer) = layers.get(layer).filter(|layer| layer.is_shown)
        && let Some(at) = vertex_of(&layer.drawing, number)
    {
        scene.marker(at.truncate(), Marker::Circle, 11.0, palette::YELLOW);
        let [x, y] = [at.x, at.y].map(number_text);
        scene.note(format!("{}, vertex {number}: {x}, {y}", layer.name));
    }
}

fn findings(files: &Files, shown: &[Shown]) -> Vec<Finding> {
    let errors = files.0.iter().flat_map(|(_, file)| &file.errors);
    let mut findings: Vec<Finding> = errors.take(MAX_FLAWS).map(Finding::new).collect();
    findings.extend(files.logs().flat_map(|log| log.losses()).map(Finding::new));
    for (number, layer, study) in shown {
        findings.extend(study.flaws.iter().map(|flaw| Finding {
            text: format!("{}: {}", layer.name, flaw.text),
            place: flaw.position.map(|at| (at, flaw.size)),
            selection: Some(selection_of(*number, flaw.vertex)),
        }));
        if study.flaws.len() == MAX_FLAWS {
            let text = format!("{}: the search stopped at {MAX_FLAWS} faults", layer.name);
            findings.push(Finding::new(text));
        }
    }
    findings
}
