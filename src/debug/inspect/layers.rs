//! From the open files and the step to the layers on show.

use std::sync::Arc;

use super::{LISTS, Lists};
use crate::formats::as_given::AsGiven;
use crate::formats::feature::Geometry;
use crate::formats::log::Log;
use crate::formats::strands::strands;
use crate::formats::wkt::geometry_wkt;
use crate::geometry::corners::offset_parallel;
use crate::geometry::generators::Generator;
use crate::geometry::{Bounds, Shape};
use crate::scene::layers::{SceneLayer, listable, lists};
use crate::scene::palette;
use crate::sketch::{Frame, Result, Source};

/// The open files, each with its name.
pub(super) struct Files(pub Vec<(String, Arc<AsGiven>)>);

impl Files {
    pub fn read(frame: &Frame) -> Result<Self> {
        if frame.sources().is_empty() {
            let example = frame.cached("example", frame.seed(), || Ok(example(frame.seed())))?;
            return Ok(Self(vec![("example".into(), example.shared())]));
        }
        let read = |source: &Source| {
            let file = source.as_given()?;
            let joining = frame.get(&LISTS);
            if !file.is_bare || joining == Lists::Rings {
                return Ok((source.name().into(), file));
            }
            let key = (source.clone(), joining);
            let unjoined = frame.cached("reading", key, || {
                Ok(unjoined(&file, joining == Lists::Lines))
            })?;
            Ok((source.name().into(), unjoined.shared()))
        };
        let files = frame.sources().iter().map(read);
        files.collect::<Result<_>>().map(Self)
    }

    pub fn logs(&self) -> impl Iterator<Item = &Log> + Clone {
        self.0.iter().map(|(_, file)| &file.log)
    }

    pub fn last_step(&self) -> usize {
        self.logs().map(|log| log.last_step).max().unwrap_or(0)
    }

    /// The step that the scrub is on.
    pub fn step(&self, frame: &Frame) -> usize {
        (frame.distance().round() as usize).min(self.last_step())
    }

    pub fn bounds(&self) -> Option<Bounds> {
        let boxes = self.logs().filter_map(|log| log.bounds);
        Bounds::around(boxes.flat_map(|bounds| [bounds.min, bounds.max]))
    }

    /// Every layer as it is in `step`. One that is drawn only later is there, and empty.
    pub fn layers(&self, frame: &Frame, step: usize) -> Vec<SceneLayer> {
        let mut layers: Vec<SceneLayer> = Vec::new();
        for (file_name, file) in &self.0 {
            for layer in &file.log.layers {
                let plain = match layer.name.as_str() {
                    "" => listable(file_name),
                    name => listable(name),
                };
                let numbered = (2..).map(|number| format!("{plain} ({number})"));
                let mut names = std::iter::once(plain.clone()).chain(numbered);
                let name = names
                    .find(|name| layers.iter().all(|other| other.name != *name))
                    .unwrap_or_default();
                let drawing = layer.at(step).map(|(_, drawing)| drawing.clone());
                layers.push(SceneLayer {
                    colour: palette::series(layers.len()),
                    is_shown: !lists(frame.settings().hidden(), &name),
                    drawing: drawing.unwrap_or_default(),
                    name,
                });
            }
        }
        layers
    }
}

/// A bare list's rings as open lines, or as points.
fn unjoined(file: &AsGiven, as_lines: bool) -> AsGiven {
    let mut geometry = Geometry::default();
    for (_, drawing) in file.log.layers.iter().filter_map(|layer| layer.at(0)) {
        for strand in strands(drawing) {
            match as_lines {
                true => geometry.lines.push(strand.points.to_vec()),
                false => geometry.points.extend(strand.points),
            }
        }
    }
    AsGiven::of_log(Log::of(vec![geometry], []))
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
    let mut log = Log::default();
    log.read_on(&text);
    AsGiven::of_log(log)
}
