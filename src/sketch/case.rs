//! Saved cases: a PNG whose text chunk holds the state that it was drawn from.

use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::state::Figure;
use super::{Book, Opened, Origin, Result, Shot, Source, State};
use crate::formats::ShapeOptions;
use crate::geometry::{Polygon, Ring, Shape, UpAxis, Vertex};
use crate::scene::{Camera, Image};

const KEYWORD: &str = "skelbook";
const VERSION: u64 = 1;

/// An input larger than this is named by its path and hash, not carried.
const MAX_CARRIED_BYTES: usize = 1_000_000;

/// No screen or print needs more device pixels along a pixel.
pub(crate) const DENSITIES: std::ops::RangeInclusive<f64> = 0.25..=8.0;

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
    camera: Option<Camera>,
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
}

#[derive(Serialize, Deserialize)]
struct InputRecord {
    name: String,
    hash: String,
    #[serde(flatten)]
    content: Content,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Content {
    Sample(String),
    Base64(String),
    Path(PathBuf),
}

impl InputRecord {
    fn new(source: &Source) -> Self {
        let bytes = source.input().bytes();
        // A shapefile means something else without the files beside it.
        let stays = bytes.len() > MAX_CARRIED_BYTES || source.input().extension() == "shp";
        let content = match (&source.sample, &source.path) {
            (Some(sample), _) => Content::Sample(sample.name().into()),
            (_, Some(path)) if stays => Content::Path(path.to_string_lossy().as_ref().into()),
            _ => Content::Base64(STANDARD.encode(bytes)),
        };
        Self {
            name: source.name().into(),
            hash: format!("{:016x}", source.hash),
            content,
        }
    }

    fn source(&self, book: &Book, case: &Path) -> Result<Source> {
        let source = match &self.content {
            Content::Sample(name) => book.sample_source(name)?,
            Content::Base64(data) => Source::from_bytes(&self.name, STANDARD.decode(data)?)?,
            Content::Path(path) => {
                let beside = case.with_file_name(path.file_name().unwrap_or_default());
                let found = [path, &beside].into_iter().find(|path| path.is_file());
                Source::open(found.ok_or_else(|| {
                    let path = path.display();
                    format!("its input {path} is missing; a copy beside the picture would do")
                })?)?
            }
        };
        if format!("{:016x}", source.hash) != self.hash {
            return Err(format!("its input {} has changed since it was saved", self.name).into());
        }
        Ok(source)
    }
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
    fn new(state: &State, table: bool) -> Self {
        let mut inputs: Vec<_> = state.opened().iter().map(InputRecord::new).collect();
        let is_large = |source: &Source| {
            source.path.is_some() && source.input().bytes().len() > MAX_CARRIED_BYTES
        };
        let carried = (state.figure.as_ref()).filter(|_| !state.opened().iter().any(is_large));
        if carried.is_some() {
            inputs.clear();
        }
        Self {
            version: VERSION,
            sketch: state.sketch().into(),
            parameters: (state.settings.entries.iter())
                .map(|entry| (entry.key.clone(), serde_json::json!(entry.value)))
                .collect(),
            seed: state.seed,
            distance: state.distance,
            selection: state.selection,
            camera: state.camera,
            size: state.size,
            density: state.density,
            table,
            origin: (carried.filter(|figure| figure.origin != Origin::Generated))
                .map(|_| state.subject_name()),
            shape: carried.map(|figure| to_polygons(&figure.shape)),
            reading: (state.reading.coordinates.to_possible_value())
                .filter(|_| state.reading != ShapeOptions::default())
                .map(|word| (word.get_name().into(), state.reading.up == UpAxis::Y)),
            inputs,
        }
    }

    fn open(self, book: &Book, case: &Path) -> Result<Opened> {
        let mut opened = Opened::from(book.state(&self.sketch)?);
        for (key, value) in &self.parameters {
            let text = value.as_str().map_or_else(|| value.to_string(), Into::into);
            // A sketch may drop a parameter without spoiling its old cases; the pixels decide.
            match opened.state.settings.value(key) {
                Some(_) => opened.state.settings.set(key, &text)?,
                None => opened
                    .warnings
                    .push(format!("`{key}` is no longer a setting")),
            }
        }
        if let Some((coordinates, is_y_up)) = &self.reading {
            opened.state.reading = ShapeOptions {
                coordinates: ValueEnum::from_str(coordinates, true)?,
                up: if *is_y_up { UpAxis::Y } else { UpAxis::Z },
            };
        }
        let sources = self.inputs.iter().map(|input| input.source(book, case));
        let sources: Vec<Source> = sources.collect::<Result<_>>()?;
        if !sources.is_empty() {
            opened.state = book.open_in(&opened.state, sources)?.state;
        }
        if !DENSITIES.contains(&self.density) || self.camera.is_some_and(|c| !c.is_sound()) {
            return Err("its camera or density is out of range".into());
        }
        let state = &mut opened.state;
        if let Some(polygons) = self.shape.filter(|_| state.is_polygon()) {
            let origin = self.origin.map_or(Origin::Generated, Origin::Other);
            state.figure = Some(Figure::new(to_shape(polygons), origin));
        }
        state.density = self.density;
        state.set_size(self.size[0], self.size[1])?;
        (state.seed, state.distance) = (self.seed, self.distance);
        (state.selection, state.camera) = (self.selection, self.camera);
        Ok(opened)
    }
}

/// `image` as a PNG that carries `state`, and says whether a CSV belongs beside it.
pub(crate) fn encode(image: &Image, state: &State, table: bool) -> Result<Vec<u8>> {
    // The chunk holds Latin-1 only, and JSON can escape the rest.
    let mut text = String::new();
    for unit in serde_json::to_string(&Record::new(state, table))?.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte) if byte.is_ascii() => text.push(byte.into()),
            _ => text += &format!("\\u{unit:04x}"),
        }
    }
    Ok(image.to_png_with_text(Some((KEYWORD, &text)))?)
}

pub(crate) struct Case {
    pub opened: Opened,
    pub has_table: bool,
}

/// The case in the PNG that was read from `path`, or `None` if it is only a picture.
pub(crate) fn decode(book: &Book, png: &[u8], path: &Path) -> Result<Option<Case>> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u64,
    }
    let Some(text) = Image::png_text(png, KEYWORD)? else {
        return Ok(None);
    };
    let damaged = |error| format!("its state is damaged ({error})");
    let Versioned { version } = serde_json::from_str(&text).map_err(damaged)?;
    if version != VERSION {
        return Err(format!("its format is version {version}; this build reads {VERSION}").into());
    }
    let record: Record = serde_json::from_str(&text).map_err(damaged)?;
    Ok(Some(Case {
        has_table: record.table,
        opened: record.open(book, path)?,
    }))
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

impl Shot {
    /// The picture as a PNG that opens again as this very view.
    pub fn png(&self) -> Result<Vec<u8>> {
        encode(&self.image(), &self.state, false)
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
