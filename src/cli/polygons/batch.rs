//! Works on every shape of a file in parallel, and reports on them in order.

use std::f64::consts::FRAC_PI_3;
use std::path::PathBuf;
use std::process::ExitCode;

use glam::{DVec2, DVec3};
use serde_json::Value;

use crate::cli::destination::Format;
use crate::cli::setup::open_input;
use crate::cli::values::{coordinates, number, up_axis};
use crate::cli::{exit_status, say, say_each};
use crate::formats::geojson::{GeoJsonWriter, JsonGeometry};
use crate::formats::rings::moved;
use crate::formats::svg::SvgWriter;
use crate::formats::weights::weigh;
use crate::formats::{
    Coordinates, Crs, Projection, Properties, ShapeFile, ShapeOptions, ShapeRecord, read_shapes,
};
use crate::geometry::{Shape, UpAxis};
use crate::parallel;
use crate::skeleton::{Offsetter, Options};
use crate::sketch::{Book, Result, counted};

/// A shape so large that its plane stretches it by this share gets a warning.
const NOTABLE_STRETCH: f64 = 0.005;

/// Each thread takes this many shapes between passing results on, so that their memory is used again.
const SHAPES_PER_THREAD: usize = 512;

#[derive(clap::Args)]
pub(super) struct Shapes {
    /// WKT, CSV, GeoJSON, a shapefile, SVG, OpenStreetMap buildings or a sample; - is standard input
    pub file: PathBuf,
    /// Cut off corners that would move more than this many times the distance [default: no limit]
    #[arg(long, alias = "miter-limit", value_name = "RATIO")]
    #[arg(value_parser = number(1.0.., "expected a number of at least 1"))]
    mitre_limit: Option<f64>,
    /// Join edges of different weight by a step where they bend by less than this
    #[arg(long, value_name = "DEGREES", default_value_t = 0.0)]
    #[arg(value_parser = number(0.0..=60.0, "expected 0 to 60 degrees"))]
    step_angle: f64,
    /// Take the edges' weights from this property: one number, or a list with one for each edge
    #[arg(long, value_name = "PROPERTY")]
    weights: Option<String>,
    /// Whether the coordinates are degrees, which makes distances metres
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = coordinates())]
    coordinates: Coordinates,
    /// The axis that is the height, in 3D input and in output
    #[arg(long, value_name = "y|z", default_value = "z", value_parser = up_axis)]
    pub up: UpAxis,
    /// Take all shapes of the file as the parts of one
    #[arg(long)]
    merge: bool,
}

impl Shapes {
    /// Whether a flag asks for another offset than the plain one.
    pub fn shapes_the_front(&self) -> bool {
        self.mitre_limit.is_some() || self.step_angle != 0.0 || self.weights.is_some()
    }

    pub fn options(&self) -> Options {
        // In radians, 60° rounds to just over the limit.
        let step_angle = self.step_angle.to_radians().min(FRAC_PI_3);
        let options = Options::default().with_mitre_limit(self.mitre_limit);
        options.with_step_angle(step_angle)
    }
}

/// The coordinates that results are written in.
enum Target {
    Source,
    /// GeoJSON is in degrees wherever the place on the globe is known.
    LonLat,
    /// Drawings and meshes are in metres, on one plane for the whole file.
    Plane(Projection),
}

pub(super) struct Batch {
    name: String,
    file: ShapeFile,
    options: Options,
    takes_lines: bool,
    target: Target,
    all_good: bool,
    /// A second run over the shapes does not repeat what the first has said.
    reported: bool,
}

/// One shape, in metres on its own plane.
pub(super) struct Job<'a> {
    /// Counts from 1, bad shapes included.
    pub number: usize,
    pub record: &'a ShapeRecord,
    pub offsetter: Offsetter,
    projection: Projection,
    batch: &'a Batch,
}

/// A GeoJSON feature: geometry, properties, and id as JSON.
pub(super) type Feature = (JsonGeometry, Properties, Option<String>);

type Pair = (&'static str, Value);

impl Batch {
    pub fn open(book: &Book, shapes: &Shapes, format: Format) -> Result<Self> {
        Self::open_with(book, shapes, format, shapes.options(), false)
    }

    /// With `lines`, those are read too.
    pub fn open_with(
        book: &Book,
        shapes: &Shapes,
        format: Format,
        options: Options,
        lines: bool,
    ) -> Result<Self> {
        let input = open_input(book, &shapes.file)?;
        let reading = ShapeOptions {
            coordinates: shapes.coordinates,
            up: shapes.up,
            lines,
        };
        let mut file = read_shapes(&input, &reading)?;
        let name = input.name().to_owned();
        say_each(&format!("warning: {name}"), &file.warnings);
        let plane = file.projection();
        let assumed = match file.crs {
            Crs::LonLat if shapes.coordinates == Coordinates::Auto => {
                Some("in longitude and latitude")
            }
            Crs::Projected(_) if plane.to_metres(DVec2::ONE) != DVec2::ONE => {
                Some("not in metres on the ground")
            }
            _ => None,
        };
        if let Some(units) = assumed {
            say(format_args!(
                "note: {name} is {units}; distances are in metres (`--coordinates planar` overrides)"
            ));
        }
        let on_globe = matches!(plane.geojson_crs(), Crs::LonLat);
        let target = match format {
            Format::Svg | Format::Obj => Target::Plane(plane),
            Format::GeoJson if on_globe => Target::LonLat,
            _ => Target::Source,
        };
        if let Some(property) = &shapes.weights {
            for slot in &mut file.records {
                if let Ok(record) = slot
                    && let Err(error) = weigh(record, property, lines)
                {
                    *slot = Err(error.in_file(&name));
                }
            }
        }
        if shapes.merge {
            merge(&mut file);
        }
        Ok(Self {
            name,
            file,
            options,
            takes_lines: lines,
            target,
            all_good: true,
            reported: false,
        })
    }

    /// The results for the shapes that `work` succeeds on. It is an error if there are none.
    pub fn run<T: Send>(&mut self, work: impl Fn(&Job) -> Result<T> + Sync) -> Result<Vec<T>> {
        let mut results = Vec::new();
        self.for_each(&work, &mut |result| results.push(result))?;
        Ok(results)
    }

    /// The texts that [`Batch::run`] would give, joined.
    pub fn text(&mut self, work: impl Fn(&Job) -> Result<String> + Sync) -> Result<String> {
        let mut text = String::new();
        self.for_each(&work, &mut |piece| text += &piece)?;
        Ok(text)
    }

    /// It takes `dyn`, so that it is compiled once for each type of result and not for each caller.
    fn for_each<T: Send>(
        &mut self,
        work: &(dyn Fn(&Job) -> Result<T> + Sync),
        take: &mut dyn FnMut(T),
    ) -> Result<()> {
        let repeated = std::mem::replace(&mut self.reported, true);
        let records = &self.file.records;
        let attempt = |index: usize| -> Result<_> {
            let record = records[index].as_ref().map_err(Clone::clone)?;
            let (shape, projection) = self.file.in_metres(&record.shape);
            let offsetter = Offsetter::with_options(shape, self.options.clone());
            let job = Job {
                number: index + 1,
                record,
                offsetter,
                projection,
                batch: self,
            };
            let named = |text: String| format!("{}, {}: {text}", self.name, record.place);
            let result = work(&job).map_err(|error| named(error.to_string()))?;
            Ok((result, job.warnings().map(named).collect::<Vec<_>>()))
        };
        let total = records.len();
        let step = SHAPES_PER_THREAD * rayon::current_num_threads();
        let outcomes = parallel::map_in_batches(step, 0..total, attempt);

        let mut failed = total;
        for outcome in outcomes {
            match outcome {
                Ok((result, warnings)) => {
                    say_each("warning", warnings.iter().filter(|_| !repeated));
                    take(result);
                    failed -= 1;
                }
                Err(error) if total == 1 => return Err(error),
                Err(_) if repeated => {}
                Err(error) => say(format_args!("error: {error}")),
            }
        }
        let tally = format!("{failed} of {} failed", counted(total, "shape", "shapes"));
        if failed == total {
            return Err(tally.into());
        } else if failed > 0 && !repeated {
            say(format_args!("{tally}; the others are done"));
            self.all_good = false;
        }
        Ok(())
    }

    /// A FeatureCollection of what `work` makes of each shape.
    pub fn geojson(
        &mut self,
        work: impl Fn(&Job) -> Result<Vec<Feature>> + Sync,
    ) -> Result<String> {
        let crs = match self.target {
            Target::LonLat => Crs::LonLat,
            _ => self.file.crs.clone(),
        };
        let mut writer = GeoJsonWriter::new(&crs);
        let as_text = |(geometry, properties, id): Feature| {
            GeoJsonWriter::feature(&crs, geometry, &properties, id.as_deref())
        };
        self.for_each(
            &|job| Ok(Vec::from_iter(work(job)?.into_iter().map(as_text))),
            &mut |features| features.iter().for_each(|feature| writer.push(feature)),
        )?;
        Ok(writer.finish())
    }

    /// An empty drawing, on the input's page if that has a size on paper.
    pub fn drawing(&self) -> SvgWriter {
        let mut drawing = SvgWriter::default();
        drawing.paper = (self.file.page).filter(|_| matches!(self.file.crs, Crs::Unknown));
        drawing
    }

    /// The plane that drawings and meshes are on.
    pub fn plane(&self) -> Projection {
        match &self.target {
            Target::Plane(plane) => plane.clone(),
            _ => Projection::default(),
        }
    }

    pub fn exit_status(&self) -> ExitCode {
        exit_status(self.all_good)
    }
}

fn merge(file: &mut ShapeFile) {
    let (good, bad): (Vec<_>, _) = std::mem::take(&mut file.records)
        .into_iter()
        .partition(Result::is_ok);
    let whole = good.into_iter().flatten().reduce(|mut whole, part| {
        whole.shape.polygons.extend(part.shape.polygons);
        ShapeRecord {
            properties: Properties::default(),
            id: None,
            ..whole
        }
    });
    file.records = whole.map(Ok).into_iter().chain::<Vec<_>>(bad).collect();
}

impl Job<'_> {
    fn warnings(&self) -> impl Iterator<Item = String> {
        let vertices = self.offsetter.shape().vertices();
        let stretches = vertices.map(|vertex| self.projection.stretch(vertex.position));
        let stretch = stretches.fold(0.0, f64::max);
        let shortfall = 100.0 * stretch / (1.0 + stretch);
        let too_large = (stretch > NOTABLE_STRETCH).then(|| {
            format!(
                "the shape is so large that distances at its edge fall short by {shortfall:.1}%"
            )
        });
        self.offsetter.warnings().iter().cloned().chain(too_large)
    }

    /// The input in the coordinates of the output. It is repaired unless that would drop its lines.
    pub fn drawn_input(&self) -> Result<Shape> {
        let shape = match self.batch.takes_lines {
            true => self.offsetter.shape().clone(),
            false => self.offsetter.offset(0.0)?.shape,
        };
        Ok(self.placed(shape))
    }

    /// The axis that heights are written on.
    pub fn up(&self) -> UpAxis {
        self.batch.file.up
    }

    /// Whether the output is GeoJSON in longitude and latitude.
    pub fn is_on_globe(&self) -> bool {
        matches!(self.batch.target, Target::LonLat)
    }

    /// From this shape's plane to the coordinates of the output.
    pub fn place(&self, metres: DVec2) -> DVec2 {
        let source = || self.projection.to_source(metres);
        match &self.batch.target {
            Target::Source => source(),
            Target::LonLat => self.projection.to_geojson(metres),
            Target::Plane(plane) => plane.to_metres(source()),
        }
    }

    /// A point with its height, as the output holds it.
    pub fn place_in_space(&self, metres: DVec2, height: f64) -> DVec3 {
        self.up().join(self.place(metres), height)
    }

    pub fn placed(&self, shape: Shape) -> Shape {
        moved(shape, |at| self.place(at))
    }

    /// The shape's name if it has one, for a title.
    pub fn title(&self) -> String {
        let properties = &self.record.properties;
        let key = (properties.names()).find(|key| key.eq_ignore_ascii_case("name"));
        key.and_then(|key| properties.get(&key))
            .map_or_else(|| format!("shape {}", self.number), String::from)
    }

    /// The shape's own properties and then `ours`, which step aside from any name already taken.
    pub fn properties_with(&self, ours: impl IntoIterator<Item = Pair>) -> Properties {
        self.record.properties.with(ours)
    }

    /// `geometry` with the shape's id, its properties and `ours`.
    pub fn feature<const N: usize>(&self, geometry: JsonGeometry, ours: [Pair; N]) -> Feature {
        (geometry, self.properties_with(ours), self.record.id.clone())
    }
}
