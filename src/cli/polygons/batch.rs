//! Works on every shape of a file in parallel, and reports on them in order.

use std::cell::RefCell;
use std::f64::consts::FRAC_PI_3;
use std::path::PathBuf;
use std::process::ExitCode;

use glam::{DVec2, DVec3};
use serde_json::Value;

use crate::cli::destination::Format;
use crate::cli::reading::Reading;
use crate::cli::setup::open_input;
use crate::cli::values::number;
use crate::cli::{exit_status, say, say_each};
use crate::formats::geojson::{GeoJsonWriter, JsonGeometry};
use crate::formats::page::{Page, PaperUnit};
use crate::formats::svg::SvgWriter;
use crate::formats::weights::weigh;
use crate::formats::{
    Coordinates, Crs, Projection, Properties, ShapeFile, ShapeOptions, ShapeRecord, read_shapes,
};
use crate::geometry::{Shape, UpAxis};
use crate::parallel;
use crate::skeleton::{Offset, Offsetter, Options, Side, Skeleton};
use crate::sketch::{Book, Result, counted};

/// A shape so large that its plane stretches it by this share gets a warning.
const NOTABLE_STRETCH: f64 = 0.005;

/// Of the overruns at one distance, only this many of the largest are named.
const MOST_OVERRUNS: usize = 4;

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
    #[command(flatten)]
    pub reading: Reading,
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
    /// The same for GeoJSON, under the name that the file gave them.
    Kept,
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
    unit: Option<PaperUnit>,
    target: Target,
    all_good: bool,
    /// A second run over the shapes does not repeat what the first has said.
    reported: bool,
}

/// One shape, in metres on its own plane.
pub(crate) struct Job<'a> {
    /// Counts from 1, bad shapes included.
    pub number: usize,
    pub record: &'a ShapeRecord,
    pub offsetter: Offsetter,
    projection: Projection,
    takes_lines: bool,
    up: UpAxis,
    target: &'a Target,
    warnings: RefCell<Vec<String>>,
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
            lines,
            ..shapes.reading.options()
        };
        let mut file = read_shapes(&input, &reading)?;
        let name = input.name().to_owned();
        say_each(&format!("warning: {name}"), &file.warnings);
        let plane = file.projection();
        let assumed = match file.crs {
            Crs::LonLat if reading.coordinates == Coordinates::Auto => {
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
        if let Some(surprise) = file
            .page
            .filter(|_| reading.unit.is_none())
            .as_ref()
            .and_then(Page::surprise)
        {
            say(format_args!("note: {name}: {surprise}"));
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
            unit: reading.unit,
            target,
            all_good: true,
            reported: false,
        })
    }

    /// With `keeps`, GeoJSON stays in the file's own coordinates, and names them as the file did.
    pub fn keeping_crs(mut self, keeps: bool) -> Self {
        if keeps {
            self.target = Target::Kept;
        }
        self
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
                takes_lines: self.takes_lines,
                up: self.file.up,
                target: &self.target,
                warnings: RefCell::default(),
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
        let crs = match (&self.target, &self.file.crs_name) {
            (Target::LonLat, _) => Crs::LonLat,
            (Target::Kept, Some(name)) => Crs::called(name),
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
        SvgWriter::on(
            self.file
                .page
                .filter(|_| matches!(self.file.crs, Crs::Unknown)),
            self.unit,
        )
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
    /// A shape that comes from no file, and stays in its own coordinates.
    #[cfg(feature = "python")]
    pub fn alone(shape: Shape, options: Options) -> Self {
        static NO_RECORD: std::sync::LazyLock<ShapeRecord> =
            std::sync::LazyLock::new(|| ShapeRecord {
                shape: Shape::default(),
                properties: Properties::default(),
                id: None,
                place: crate::formats::Place::Line(1),
            });
        Self {
            number: 1,
            record: &NO_RECORD,
            offsetter: Offsetter::with_options(shape, options),
            projection: Projection::default(),
            takes_lines: true,
            up: UpAxis::Z,
            target: &Target::Source,
            warnings: RefCell::default(),
        }
    }

    /// Says `warning` once, with the shape's place in the file, if the work on the shape succeeds.
    pub fn warn(&self, warning: impl Into<String>) {
        let warning = warning.into();
        let mut warnings = self.warnings.borrow_mut();
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    /// The offset in the coordinates of the output. No skeleton is built if `shortcut` does without.
    pub fn offset(
        &self,
        distance: f64,
        shortcut: fn(&Offsetter, f64) -> Option<Offset>,
        is_wanted: &dyn Fn() -> bool,
    ) -> Result<Offset> {
        let offsetter = &self.offsetter;
        let weights = || offsetter.shape().vertices().map(|vertex| vertex.weight);
        // Only unequal weights overrun each other, and it takes the skeleton to find where.
        let is_even = weights().zip(weights().skip(1)).all(|(a, b)| a == b);
        let quick = is_even.then(|| shortcut(offsetter, distance));
        let mut offset = match quick.flatten() {
            Some(offset) => offset,
            None if distance == 0.0 || !distance.is_finite() => offsetter.offset(distance)?,
            None => {
                let skeleton = offsetter.skeleton_while(Side::of(distance), is_wanted)?;
                let offset = skeleton.offset(distance.abs())?;
                if !is_even {
                    self.warn_of_overruns(skeleton, distance.abs());
                }
                offset
            }
        };
        offset.shape = self.placed(offset.shape);
        Ok(offset)
    }

    /// Warns of the edges that are overrun at `distance`.
    pub fn warn_of_overruns(&self, skeleton: &Skeleton, distance: f64) {
        let overruns = match skeleton.overruns(distance) {
            Ok(overruns) => overruns,
            Err(error) => return self.warn(format!("setbacks cannot be checked: {error}")),
        };
        for overrun in overruns.iter().take(MOST_OVERRUNS) {
            let degrees = overrun.bend.to_degrees().floor() + 1.0;
            self.warn(format!(
                "{overrun}; `--step-angle {degrees}` keeps them apart"
            ));
        }
        if overruns.len() > MOST_OVERRUNS {
            self.warn("more edges lose their setbacks in the same way");
        }
    }

    /// The same for all distances up to `furthest`, of which it tries a few.
    pub fn warn_of_overruns_within(&self, skeleton: &Skeleton, furthest: f64) {
        for share in [0.1, 0.3, 0.6, 1.0] {
            self.warn_of_overruns(skeleton, share * furthest);
        }
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let vertices = self.offsetter.shape().vertices();
        let stretches = vertices.map(|vertex| self.projection.stretch(vertex.position));
        let stretch = stretches.fold(0.0, f64::max);
        let shortfall = 100.0 * stretch / (1.0 + stretch);
        let too_large = (stretch > NOTABLE_STRETCH).then(|| {
            format!(
                "the shape is so large that distances at its edge fall short by {shortfall:.1}%"
            )
        });
        let of_repair = self.offsetter.warnings().iter().cloned();
        of_repair.chain(too_large).chain(self.warnings.take())
    }

    /// The input in the coordinates of the output. It is repaired unless that would drop its lines.
    pub fn drawn_input(&self) -> Result<Shape> {
        let shape = match self.takes_lines {
            true => self.offsetter.shape().clone(),
            false => self.offsetter.offset(0.0)?.shape,
        };
        Ok(self.placed(shape))
    }

    /// The axis that heights are written on.
    pub fn up(&self) -> UpAxis {
        self.up
    }

    /// Whether the output is GeoJSON in longitude and latitude.
    pub fn is_on_globe(&self) -> bool {
        matches!(self.target, Target::LonLat)
    }

    /// From this shape's plane to the coordinates of the output.
    pub fn place(&self, metres: DVec2) -> DVec2 {
        let source = || self.projection.to_source(metres);
        match self.target {
            Target::Source | Target::Kept => source(),
            Target::LonLat => self.projection.to_geojson(metres),
            Target::Plane(plane) => plane.to_metres(source()),
        }
    }

    /// A point with its height, as the output holds it.
    pub fn place_in_space(&self, metres: DVec2, height: f64) -> DVec3 {
        self.up()
            .join(self.place(metres), self.place_height(height))
    }

    fn place_height(&self, metres: f64) -> f64 {
        match self.target {
            Target::Source | Target::Kept => metres / self.projection.metres_per_height(),
            Target::LonLat | Target::Plane(_) => metres,
        }
    }

    pub fn placed(&self, mut shape: Shape) -> Shape {
        for vertex in shape.vertices_mut() {
            vertex.position = self.place(vertex.position);
            vertex.height = self.place_height(vertex.height);
        }
        shape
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
