//! The sketch `inspect`.

use std::sync::Arc;

use super::viewer::{self, Viewer};
use crate::formats::as_given::AsGiven;
use crate::formats::kind::FileKind;
use crate::formats::log::{Dialect, Joining, Log};
use crate::formats::wkt::geometry_wkt;
use crate::geometry::corners::offset_parallel;
use crate::geometry::generators::Generator;
use crate::sketch::prelude::*;

pub(crate) const FIND: Param<String> = Param::text(
    "find",
    "",
    "Mark the steps whose notes hold this text, so that the arrow keys go to them",
);
const CLASSIC: Param<bool> = Param::flag(
    "classic",
    false,
    "Draw as older cases were drawn: only lines of NAME: WKT, no meshes, and darker colours",
)
.in_older_cases("true");

/// Shows points, lines and rings exactly as they were given, and marks what is wrong with them.
///
/// Each file, and each name in a [log](super::log), is a layer. The distance is the log's step.
#[derive(Clone, Copy, Debug)]
pub struct Inspect;

impl Sketch for Inspect {
    fn about(&self) -> About {
        let summary = "Any geometry or program's log, exactly as given, with its faults marked";
        let about = About::new("inspect", summary)
            .subject(Subject::Logs)
            .seed(6);
        viewer::declare(about.param(&FIND)).param(&CLASSIC)
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let viewer = viewer(frame)?;
        let wanted = frame.get(&FIND).to_lowercase();
        viewer.caption(scene, "", |note| holds(note, &wanted));
        if viewer.bounds().is_none() {
            scene.note("Nothing is drawn yet. A line such as `name: POINT (1 2)` would be.");
        }
        scene.notes(viewer.logs().flat_map(Log::losses));
        if !wanted.is_empty() {
            let steps = counted(self.scrub(frame)?.ticks().len(), "step has", "steps have");
            scene.note(format!("{steps} `{wanted}` in a note"));
        }
        viewer.draw(frame, scene)
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        viewer(frame)?.table(frame)
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        let viewer = viewer(frame)?;
        let last = viewer.last_step() as f64;
        let scrub = Scrub::new("step", 0.0..=last)
            .in_steps(1.0)
            .starting_at(last);
        let wanted = frame.get(&FIND).to_lowercase();
        if wanted.is_empty() {
            return Ok(scrub);
        }
        let key = (
            frame.sources().to_vec(),
            frame.seed(),
            wanted.clone(),
            frame.get(&CLASSIC),
        );
        let searched = frame.cached("searching", key, || {
            let found = Vec::from_iter(viewer.logs().flat_map(|log| log.search(&wanted)));
            let first = found
                .iter()
                .map(|(step, _)| *step as f64)
                .fold(last, f64::min);
            Ok(scrub
                .starting_at(first)
                .with_ticks(found.into_iter().map(|(step, note)| Tick {
                    text: Some(format!("{note:.200}")),
                    ..Tick::new(step as f64, "note", palette::YELLOW, DVec2::NAN)
                })))
        });
        Ok((*searched?).clone())
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        Ok(viewer(frame)?
            .bounds()
            .map_or(frame.shape_extent(), Extent::flat))
    }

    fn describe(&self, frame: &Frame, at: &Pointer) -> Result<Option<Hover>> {
        Ok(viewer(frame)?.pointed(frame, at).map(|(_, hover)| hover))
    }

    fn click(&self, frame: &Frame, at: &Pointer) -> Result<Option<Action>> {
        let selection = viewer(frame)?
            .pointed(frame, at)
            .map(|(selection, _)| selection);
        Ok(Some(Action::Select(selection)))
    }

    /// Logs, and what no other sketch would show whole: points, and mixed kinds.
    fn accepts(&self, source: &Source) -> bool {
        matches!(source.kind(), FileKind::Log | FileKind::Mixed)
    }
}

/// `wanted` is in lower case. Nothing is wanted if it is empty.
fn holds(note: &str, wanted: &str) -> bool {
    !wanted.is_empty() && note.to_lowercase().contains(wanted)
}

fn viewer(frame: &Frame) -> Result<Viewer> {
    let dialect = Dialect {
        is_classic: frame.get(&CLASSIC),
        joining: frame.get(&viewer::LISTS),
    };
    let mut files = Vec::new();
    for source in frame.sources() {
        files.push((source.name().into(), read(frame, source, dialect)?));
    }
    if files.is_empty() {
        let example = frame.cached("example", frame.seed(), || Ok(example(frame.seed())))?;
        files.push(("example".into(), example.shared()));
    }
    let mut viewer = Viewer::new(files, frame.distance().round().max(0.0));
    viewer.is_classic = dialect.is_classic;
    Ok(viewer)
}

fn read(frame: &Frame, source: &Source, dialect: Dialect) -> Result<Arc<AsGiven>> {
    let usual = source.as_given()?;
    if dialect == Dialect::default() || !usual.is_log && !usual.is_bare {
        return Ok(usual);
    }
    let file = frame.cached("reading", (source.clone(), dialect), || {
        let file = AsGiven::read(source.input(), dialect)?;
        if !file.is_bare || dialect.joining == Joining::Rings {
            return Ok(file);
        }
        let drawings = file
            .log
            .layers
            .iter()
            .map(|layer| file.log.drawing(layer, 0));
        let unjoined = drawings.map(|drawing| dialect.joining.apply(&drawing));
        Ok(AsGiven::of_log(Log::of(unjoined.collect(), [])))
    });
    Ok(file?.shared())
}

/// The log of a naive offset that goes wrong, to show when no file is open.
fn example(seed: u64) -> AsGiven {
    let wkt = |shape: &Shape| geometry_wkt(&shape.into());
    let shape = Generator::Star.generate(10, seed);
    let mut text = format!("shape: {}\n", wkt(&shape));
    for distance in (1..=8).map(|step| f64::from(step) * 12.0) {
        let offset = offset_parallel(&shape, distance);
        text += &format!("---\nnaive offset: {}\n", wkt(&offset.shape));
        text += &format!("An example: every edge moved in by {distance}.\n");
        text += "For your own: my_program | skelbook inspect --input -\n";
    }
    AsGiven::of_log(Log::read(&text, Dialect::default()))
}
