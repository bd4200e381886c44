//! Showing one step of some logs: their layers exactly as given, and what is wrong with them.

mod flaws;
mod mesh;
mod paint;
mod pointing;
mod study;
mod switches;
mod table;
mod vertices;

use std::sync::Arc;

use crate::formats::as_given::AsGiven;
use crate::formats::counts::grouped;
use crate::formats::log::{Drawing, Log, LogLayer, without_time};
use crate::formats::number_text;
use crate::formats::strands::vertex_of;
use crate::scene::Finding;
use crate::scene::layers::{listable, lists, selected, selection_of};
use crate::sketch::prelude::*;
use flaws::MAX_FLAWS;
use paint::Painter;
use study::{Studies, Study};
use switches::{GHOST, WINDING};
pub(super) use switches::{LISTS, declare};

/// The most lines of a step's notes that the caption shows, and the most letters of each.
const CAPTION: (usize, usize) = (10, 200);

/// Against the ground, a colour of this relative luminance has a contrast of 7 to 1.
const READABLE_LUMINANCE: f64 = 0.35;

pub(super) struct Viewer {
    /// Each with its name.
    files: Vec<(String, Arc<AsGiven>)>,
    pub step: usize,
    /// Layers that come before the files', and are the same in every step.
    pub fixed: Vec<(&'static str, Colour, Drawing)>,
    /// Whether to draw as older cases were drawn.
    pub is_classic: bool,
    /// Where in the series of colours the logs' layers begin.
    pub first_colour: usize,
}

/// A layer as it is in one step.
struct Shown<'a> {
    name: String,
    colour: Colour,
    is_on: bool,
    drawing: Drawing,
    /// A fixed layer has none.
    history: Option<(&'a Log, &'a LogLayer)>,
}

/// The `index`th colour of the usual series, lightened until it is easy to read.
fn readable_colour(index: usize) -> Colour {
    let luminance = |colour: &Colour| {
        let [r, g, b] =
            [colour.r, colour.g, colour.b].map(|level| libm::pow(f64::from(level) / 255.0, 2.2));
        0.2126 * r + 0.7152 * g + 0.0722 * b
    };
    let mut lighter =
        (0..20).map(|step| palette::series(index).mix(palette::WHITE, f64::from(step) / 20.0));
    lighter
        .find(|colour| luminance(colour) >= READABLE_LUMINANCE)
        .unwrap_or(palette::WHITE)
}

impl Viewer {
    /// A `step` that is negative or past the end stands for the last.
    pub fn new(files: Vec<(String, Arc<AsGiven>)>, step: f64) -> Self {
        let mut viewer = Self {
            files,
            step: 0,
            fixed: Vec::new(),
            is_classic: false,
            first_colour: 0,
        };
        viewer.step = viewer.last_step().min(if step < 0.0 {
            usize::MAX
        } else {
            step as usize
        });
        viewer
    }

    pub fn logs(&self) -> impl Iterator<Item = &Log> + Clone {
        self.files.iter().map(|(_, file)| &file.log)
    }

    pub fn last_step(&self) -> usize {
        self.logs().map(|log| log.last_step).max().unwrap_or(0)
    }

    /// Around all that the logs draw in any step.
    pub fn bounds(&self) -> Option<Bounds> {
        let boxes = self.logs().filter_map(|log| log.bounds);
        Bounds::around(boxes.flat_map(|bounds| [bounds.min, bounds.max]))
    }

    /// Every layer as it is in `step`. One that is drawn only later is there, and empty.
    fn layers(&self, frame: &Frame, step: usize) -> Vec<Shown<'_>> {
        let mut layers: Vec<Shown> = Vec::new();
        let mut add = |plain: String, colour, drawing, history| {
            let numbered = (2..).map(|number| format!("{plain} ({number})"));
            let declared =
                |name: &String| !self.is_classic && frame.settings().declares_layer(name);
            let is_free =
                |name: &String| layers.iter().all(|other| other.name != *name) && !declared(name);
            let name = [plain.clone()]
                .into_iter()
                .chain(numbered)
                .find(is_free)
                .unwrap_or_default();
            let is_on = !lists(frame.settings().hidden(), &name);
            layers.push(Shown {
                name,
                colour,
                is_on,
                drawing,
                history,
            });
        };
        for (name, colour, drawing) in &self.fixed {
            add(name.to_string(), *colour, drawing.clone(), None);
        }
        let of_files = self
            .files
            .iter()
            .flat_map(|(name, file)| std::iter::repeat((name, &file.log)).zip(&file.log.layers));
        for (index, ((file_name, log), layer)) in (self.first_colour..).zip(of_files) {
            let name = listable(if layer.name.is_empty() {
                file_name
            } else {
                &layer.name
            });
            let colour = if self.is_classic {
                palette::series(index)
            } else {
                readable_colour(index)
            };
            add(name, colour, log.drawing(layer, step), Some((log, layer)));
        }
        layers
    }

    /// The layers that are switched on, each with its number and its study.
    fn studied<'a>(
        &self,
        frame: &Frame,
        layers: &'a [Shown],
    ) -> Result<Vec<(usize, &'a Shown<'a>, Arc<Study>)>> {
        let studies = frame.cached("looking for faults", self.is_classic, || {
            Ok(Studies::new(!self.is_classic))
        })?;
        let on = (0..).zip(layers).filter(|(_, layer)| layer.is_on);
        Ok(on
            .map(|(number, layer)| (number, layer, studies.of(&layer.drawing)))
            .collect())
    }

    /// The step, and its notes but for those that have been `said`. If they are too many, those that `come_first` do.
    pub fn caption(&self, scene: &mut Scene, said: &str, come_first: impl Fn(&str) -> bool) {
        if self.last_step() > 0 {
            scene.note(format!("Step {}", grouped(self.step)));
        }
        let (most_lines, most_letters) = CAPTION;
        let texts = Vec::from_iter(self.logs().map(|log| log.notes(self.step)));
        let is_new = |note: &&str| {
            !said
                .lines()
                .any(|line| without_time(line.trim()).ends_with(note))
        };
        let notes = texts.iter().flat_map(|text| text.lines()).filter(is_new);
        let count = notes.clone().count();
        let is_early = |note: &&str| count <= most_lines || come_first(note);
        let late = notes.clone().filter(|note| !is_early(note));
        for note in notes.filter(is_early).chain(late).take(most_lines) {
            scene.note(format!("{note:.most_letters$}").replace(char::is_control, " "));
        }
        if let more @ 1.. = count.saturating_sub(most_lines) {
            scene.note(format!("and {}", counted(more, "more note", "more notes")));
        }
    }

    /// The layers alone, with their labels.
    pub fn draw_plainly(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let layers = self.layers(frame, self.step);
        for (_, layer, study) in self.studied(frame, &layers)? {
            painter(frame, layer, &study).geometry(scene);
        }
        for layer in layers.iter().filter(|layer| !layer.name.is_empty()) {
            scene.add_layer(&layer.name, layer.colour, layer.drawing.clone());
            if let Some(values) = layer
                .history
                .and_then(|(_, history)| history.values)
                .filter(|_| layer.is_on)
            {
                paint::scale(scene, &layer.name, values);
            }
        }
        scene.last_step = self.last_step();
        Ok(())
    }

    /// The layers, the marks that explain them, and their faults.
    pub fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let layers = self.layers(frame, self.step);
        if frame.shows(&GHOST) && self.step > 0 {
            let before = self.layers(frame, self.step - 1);
            for (number, layer, study) in self.studied(frame, &before)? {
                if !Arc::ptr_eq(&layer.drawing, &layers[number].drawing) {
                    painter(frame, layer, &study).ghost(scene);
                }
            }
        }
        self.draw_plainly(frame, scene)?;
        scene.end_geometry();

        draw_selection(frame, scene, &layers);
        let studied = self.studied(frame, &layers)?;
        let painters = Vec::from_iter(
            studied
                .iter()
                .map(|(_, layer, study)| painter(frame, layer, study)),
        );
        paint::windings(scene.on(&WINDING), &painters);
        let mut has_room = true;
        for painter in &painters {
            has_room &= painter.vertices(scene);
        }
        // Where labels crowd the earlier stay, and a fault has its ring and its place in the list.
        painters.iter().for_each(|painter| painter.flaws(scene));
        if !has_room {
            scene.stat("vertex marks", "zoom in");
        }
        scene.stat(
            "vertices",
            studied
                .iter()
                .map(|(.., study)| study.vertices)
                .sum::<usize>(),
        );

        let errors = self.files.iter().flat_map(|(_, file)| &file.errors);
        scene
            .findings
            .extend(errors.take(MAX_FLAWS).map(Finding::new));
        scene
            .findings
            .extend(self.logs().flat_map(Log::losses).map(Finding::new));
        for (number, layer, study) in studied {
            scene
                .findings
                .extend(study.flaws.iter().map(|flaw| Finding {
                    text: format!("{}: {}", layer.name, flaw.text),
                    place: flaw.position.map(|at| (at, flaw.size)),
                    selection: Some(selection_of(number, flaw.vertex)),
                }));
            if study.flaws.len() >= MAX_FLAWS {
                scene.finding(Finding::new(format!(
                    "{}: the search stopped at {MAX_FLAWS} faults",
                    layer.name
                )));
            }
        }
        scene.stat("faults", scene.findings.len());
        Ok(())
    }

    /// The vertex under the pointer, or else the edge, with the selection that a click there makes.
    pub fn pointed(&self, frame: &Frame, at: &Pointer) -> Option<(u64, Hover)> {
        let layers = self.layers(frame, self.step);
        let on = (0..).zip(&layers).filter(|(_, layer)| layer.is_on);
        pointing::pointed(
            on.map(|(number, layer)| (number, &*layer.name, &*layer.drawing)),
            at,
        )
    }

    /// A row for each feature on show. A logger's lines are a record over time, so of those it also
    /// has the steps before.
    pub fn table(&self, frame: &Frame) -> Result<Table> {
        let layers = self.layers(frame, self.step);
        let is_record = self.logs().any(|log| log.has_prefixes);
        let mut table = table::new(self.is_classic);
        for (_, layer, study) in self.studied(frame, &layers)? {
            let mut step = 0;
            if let Some((log, history)) = layer.history {
                let mut steps = history.steps_to(self.step);
                step = steps.next_back().unwrap_or(0);
                for step in steps.filter(|_| is_record) {
                    let drawing = log.drawing(history, step);
                    table::add(
                        &mut table,
                        (&layer.name, step),
                        &drawing,
                        &Study::new(&drawing, true).flaws,
                    );
                }
            }
            table::add(
                &mut table,
                (&layer.name, step),
                &layer.drawing,
                &study.flaws,
            );
        }
        Ok(table)
    }
}

fn painter<'a>(frame: &'a Frame, layer: &'a Shown, study: &'a Study) -> Painter<'a> {
    Painter {
        frame,
        drawing: &layer.drawing,
        study,
        colour: layer.colour,
        values: layer.history.and_then(|(_, history)| history.values),
    }
}

fn draw_selection(frame: &Frame, scene: &mut Scene, layers: &[Shown]) {
    if let Some((layer, number)) = frame.selection().map(selected)
        && let Some(layer) = layers.get(layer).filter(|layer| layer.is_on)
        && let Some(at) = vertex_of(&layer.drawing, number)
    {
        scene.marker(at.truncate(), Marker::Circle, 11.0, palette::YELLOW);
        let [x, y] = [at.x, at.y].map(number_text);
        scene.note(format!("{}, vertex {number}: {x}, {y}", layer.name));
    }
}
