//! Saved cases: a PNG whose text chunk holds the state that it was drawn from.

mod input;
mod link;

use std::path::Path;
use std::sync::Arc;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::figure::Figure;
use super::{Book, Opened, Origin, Result, Shot, Source, State};
use crate::formats::json::Counts;
use crate::formats::limits::{MAX_SETTINGS_BYTES, at_most};
use crate::formats::page::PaperUnit;
use crate::formats::{Coordinates, ShapeOptions};
use crate::geometry::{Polygon, Ring, Shape, UpAxis, Vertex};
use crate::scene::{Attachment, Image, MAX_TEXT_BYTES, SavedCamera, Slider};
pub(crate) use input::MAX_CARRIED_BYTES;
use input::{InputRecord, MAX_INPUTS};
pub(crate) use link::{from_link, is_link, to_link};

const KEYWORD: &str = "skelbook";
const VERSION: u64 = 1;

/// More lists than this fit in a case's text only if most are empty.
const MAX_LISTS: usize = 8_000_000;

/// No screen or print needs more device pixels along a pixel.
pub(crate) const DENSITIES: std::ops::RangeInclusive<f64> = 0.25..=8.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// To draw this very picture again, and perhaps its table.
    Case { has_table: bool },
    /// To go on working, with the files as they will be then.
    Resuming,
}

/// Polygons of rings of `[x, y, height, weight]`.
type Polygons = Vec<Vec<Vec<[f64; 4]>>>;

#[derive(Serialize, Deserialize)]
struct Record {
    version: u64,
    sketch: String,
    parameters: serde_json::Map<String, serde_json::Value>,
    seed: u64,
    distance: Option<f64>,
    selection: Option<u64>,
    camera: Option<SavedCamera>,
    size: [u32; 2],
    density: f64,
    /// Whether a CSV was saved beside the picture.
    table: bool,
    /// Where the shape came from, unless it was generated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    origin: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    shape: Option<Polygons>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    inputs: Vec<InputRecord>,
    /// How polygon inputs were read: `--coordinates`, and whether `--up` was y.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    reading: Option<(String, bool)>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    nest: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    units: Option<String>,
    #[serde(default, rename = "answer", skip_serializing_if = "Option::is_none")]
    attachment: Option<Attachment>,
}

fn to_polygons(shape: &Shape) -> Polygons {
    let vertex = |v: &Vertex| [v.position.x, v.position.y, v.height, v.weight];
    let ring = |ring: &Ring| ring.vertices.iter().map(vertex).collect();
    let polygon = |polygon: &Polygon| polygon.rings.iter().map(ring).collect();
    shape.polygons.iter().map(polygon).collect()
}

fn to_shape(polygons: Polygons) -> Shape {
    let vertex = |[x, y, height, weight]: [f64; 4]| Vertex {
        position: [x, y].into(),
        height,
        weight,
    };
    let ring = |vertices: Vec<_>| Ring {
        vertices: vertices.into_iter().map(vertex).collect(),
    };
    let polygon = |rings: Vec<_>| Polygon {
        rings: rings.into_iter().map(ring).collect(),
    };
    Shape {
        polygons: polygons.into_iter().map(polygon).collect(),
    }
}

impl Record {
    fn new(state: &State, attachment: Option<&Arc<Attachment>>, purpose: Purpose) -> Self {
        let record = |source| InputRecord::new(source, state.takes_logs(), purpose);
        let mut inputs: Vec<_> = state.opened().iter().map(record).collect();
        let is_large = |source: &Source| {
            source.path.is_some() && source.input().bytes().len() > MAX_CARRIED_BYTES
        };
        let carried = (state.figure.as_ref()).filter(|_| !state.opened().iter().any(is_large));
        if carried.is_some() {
            inputs.clear();
        }
        let sliders = state.settings.sliders.iter().flatten();
        Self {
            version: VERSION,
            sketch: state.sketch().into(),
            parameters: (state.settings.entries.iter())
                .map(|entry| (entry.key.clone(), serde_json::json!(entry.value)))
                .chain(sliders.map(|(name, &value)| (name.clone(), value.into())))
                .collect(),
            seed: state.seed,
            distance: state.distance,
            selection: state.selection,
            camera: state.camera.map(SavedCamera::new),
            size: state.size,
            density: state.density,
            table: purpose == Purpose::Case { has_table: true },
            origin: (carried.filter(|figure| figure.origin != Origin::Generated))
                .map(|_| state.subject_name()),
            shape: carried.map(|figure| to_polygons(&figure.shape)),
            reading: Some(state.own_reading())
                .filter(|&reading| reading != ShapeOptions::default())
                .map(|reading| (reading.coordinates.name().into(), reading.up == UpAxis::Y)),
            nest: state.own_reading().nests,
            units: state.own_reading().unit.map(|unit| unit.0.into()),
            attachment: attachment.map(|kept| (**kept).clone()),
            inputs,
        }
    }

    fn open(self, book: &Book, case: &Path) -> Result<Opened> {
        let mut opened = Opened::from(book.state(&self.sketch)?);
        for setting in &mut opened.state.settings.entries {
            // A layer that the case does not know was not in its picture.
            if setting.is_layer() {
                setting.value = super::param::Value::Flag(false);
            } else if let Some(text) = setting.spec.in_older_cases {
                setting.value = setting.spec.parse(&setting.key, text)?;
            }
        }
        for (key, value) in &self.parameters {
            let text = value.as_str().map_or_else(|| value.to_string(), Into::into);
            // A sketch may drop a parameter without spoiling its old cases; the pixels decide.
            if opened.state.settings.value(key).is_some() || opened.state.settings.sliders.is_some()
            {
                opened.state.settings.set(key, &text)?;
            } else {
                (opened.warnings).push(format!("`{key}` is no longer a setting"));
            }
        }
        if let Some((coordinates, is_y_up)) = &self.reading {
            opened.state.reading = ShapeOptions {
                coordinates: Coordinates::from_name(coordinates)
                    .ok_or("its `reading` is damaged")?,
                up: if *is_y_up { UpAxis::Y } else { UpAxis::Z },
                lines: false,
                nests: self.nest,
                unit: self
                    .units
                    .as_deref()
                    .map(|name| PaperUnit::from_name(name).ok_or("its `units` are damaged"))
                    .transpose()?,
            };
        }
        let sources = input::sources(&self.inputs, book, case)?;
        if !sources.is_empty() {
            opened.state = State {
                settings: opened.state.settings.clone(),
                ..book.open_in(&opened.state, sources)?.state
            };
        }
        let camera = self.camera.map(SavedCamera::camera);
        if !DENSITIES.contains(&self.density) || camera.is_some_and(|c| !c.is_sound()) {
            return Err("its camera or density is out of range".into());
        }
        let state = &mut opened.state;
        if let Some(polygons) = self.shape.filter(|_| state.is_polygon()) {
            let origin = self.origin.map_or(Origin::Generated, Origin::Other);
            state.figure = Some(Figure::new(to_shape(polygons), origin));
        }
        if let Some(figure) = &mut state.figure {
            figure.attachment = self.attachment.map(Arc::new);
        }
        state.density = self.density;
        state.set_size(self.size[0], self.size[1])?;
        (state.seed, state.distance) = (self.seed, self.distance);
        (state.selection, state.camera) = (self.selection, camera);
        Ok(opened)
    }
}

fn damaged(error: serde_json::Error) -> String {
    format!("its state is damaged ({error})")
}

/// Reading and writing both ask this, so that whatever is saved opens again.
fn check_limits(text: &str) -> Result<()> {
    #[derive(Deserialize)]
    struct Bulk<'a> {
        #[serde(borrow)]
        parameters: &'a RawValue,
        #[serde(default)]
        inputs: Vec<IgnoredAny>,
    }
    let mebibytes = text.len().div_ceil(1 << 20);
    at_most(mebibytes, MAX_TEXT_BYTES >> 20, "MiB of state")?;
    let Bulk { parameters, inputs } = serde_json::from_str(text).map_err(damaged)?;
    let bytes = parameters.get().len();
    at_most(bytes, MAX_SETTINGS_BYTES, "bytes of settings")?;
    at_most(inputs.len(), MAX_INPUTS, "inputs")?;
    at_most(Counts::of(text).arrays, MAX_LISTS, "vertices and rings")?;
    Ok(())
}

/// `state` as JSON in ASCII, which is what a PNG's text chunk can hold.
pub(crate) fn to_text(
    state: &State,
    attachment: Option<&Arc<Attachment>>,
    purpose: Purpose,
) -> Result<String> {
    let mut text = serde_json::to_string(&Record::new(state, attachment, purpose))?;
    if !text.is_ascii() {
        for unit in std::mem::take(&mut text).encode_utf16() {
            match u8::try_from(unit) {
                Ok(byte) if byte.is_ascii() => text.push(byte.into()),
                _ => text += &format!("\\u{unit:04x}"),
            }
        }
    }
    let advice = "copy the shape to a file and open that, as a case names a large file by its path";
    check_limits(&text)
        .map_err(|error| format!("the case would not open again: {error}; {advice}"))?;
    Ok(text)
}

/// `image` as a PNG that carries the state of `shot`, and says whether a CSV belongs beside it.
pub(crate) fn encode(image: &Image, shot: &Shot, has_table: bool) -> Result<Vec<u8>> {
    let attachment = shot.scene.attachment.as_ref();
    // A slider that was left alone is saved too, as its program may come to give another default.
    let mut state = shot.state.clone();
    let value = |slider: &Slider| (slider.name.clone(), shot.state.settings.slider(slider));
    if let Some(sliders) = &mut state.settings.sliders {
        sliders.extend(shot.scene.sliders.iter().map(value));
    }
    let text = to_text(&state, attachment, Purpose::Case { has_table })?;
    Ok(image.to_png_with_text(Some((KEYWORD, &text)))?)
}

pub(crate) struct Case {
    pub opened: Opened,
    pub has_table: bool,
}

/// The case in the PNG that was read from `path`, or `None` if it is only a picture.
pub(crate) fn decode(book: &Book, png: &[u8], path: &Path) -> Result<Option<Case>> {
    (Image::png_text(png, KEYWORD)?.map(|text| from_text(book, &text, path))).transpose()
}

/// The case that `text` describes, which was read from `path`.
pub(crate) fn from_text(book: &Book, text: &str, path: &Path) -> Result<Case> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u64,
    }
    let Versioned { version } = serde_json::from_str(text).map_err(damaged)?;
    if version != VERSION {
        return Err(format!("its format is version {version}; this build reads {VERSION}").into());
    }
    check_limits(text)?;
    let record: Record = serde_json::from_str(text).map_err(damaged)?;
    Ok(Case {
        has_table: record.table,
        opened: record.open(book, path)?,
    })
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    crate::formats::extension(path) == extension
}

impl Shot {
    /// The picture as a PNG that opens again as this very view.
    pub fn png(&self) -> Result<Vec<u8>> {
        encode(&self.image(), self, false)
    }
}

impl Book {
    /// The state in a saved PNG.
    pub fn open_case(&self, path: impl AsRef<Path>) -> Result<State> {
        Ok(self.read_case(path.as_ref())?.state)
    }

    pub(crate) fn read_case(&self, path: &Path) -> Result<Opened> {
        let input = crate::formats::Input::open(path)?;
        let plain = "this picture holds no state; only those that skelbook saved can be opened";
        let case = decode(self, input.bytes(), path).and_then(|case| Ok(case.ok_or(plain)?));
        Ok((case.map_err(|error| format!("{}: {error}", path.display()))?).opened)
    }
}
