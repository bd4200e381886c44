//! `skelbook offset`

use std::process::ExitCode;

use skelbook_core::internal::shortcut;

use super::batch::{Batch, Feature, Job, Shapes};
use super::joins::Joins;
use crate::cli::destination::{Destination, Format};
use crate::cli::values::finite;
use crate::cli::{say, usage};
use crate::formats::geojson::{cut_at_antimeridian, shape_json};
use crate::formats::number_text;
use crate::formats::polygon_csv::{VERSION, VERSION_COLUMN, numbered_vertices};
use crate::formats::svg::SvgStyle;
use crate::formats::wkt::multipolygon_wkt;
use crate::skeleton::Offset;
use crate::sketch::{Book, Result};

const INSET: SvgStyle = SvgStyle::line("#0096b4", 1.25);
const OUTSET: SvgStyle = SvgStyle::line("#e07010", 1.25);

#[derive(clap::Args)]
#[command(after_help = "\
Prints one MULTIPOLYGON for each shape and distance, in order.

Examples:
  skelbook offset plot.wkt --distance 2.5
  skelbook offset plot.csv --distance 1,2,-3 --mitre-limit 2 -o contours.svg
  skelbook offset parcels.geojson --distance 3 -o setbacks.geojson
  skelbook offset parcels.geojson --distance 1 --weights setbacks --step-angle 5 -o plots.geojson
  skelbook offset paths.geojson --lines --merge --join round --distance -1.5 -o paved.geojson
  skelbook offset plate.svg --nest --units mm --distance -0.1 --cut -o kerf.svg
  echo 'POLYGON ((0 0, 9 0, 9 4, 0 4))' | skelbook offset - -d 1")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    shapes: Shapes,
    /// How far to move the edges: positive shrinks, negative inflates, 0 only repairs
    #[arg(long, short, required = true, value_name = "D[,D...]", value_delimiter = ',', allow_hyphen_values = true, value_parser = finite)]
    distance: Vec<f64>,
    /// Repeat the last step between distances until nothing is left, for pockets and plotter fills
    #[arg(long)]
    repeat: bool,
    /// Write an SVG that is ready to cut: only the results, unfilled, with their ids, and holes first
    #[arg(long)]
    cut: bool,
    #[command(flatten)]
    joins: Joins,
    #[command(flatten)]
    destination: Destination,
}

pub(in crate::cli) fn run(book: &Book, args: Args) -> Result<ExitCode> {
    let format = args.destination.format()?;
    if format == Format::Obj {
        return Err(usage(
            "an offset has no mesh; `skelbook skeleton` writes a roof as OBJ",
        ));
    }
    args.destination.check(&args.shapes.file)?;
    if args.cut && format != Format::Svg {
        return Err(usage(
            "--cut writes SVG; name an .svg file with -o, or give `--format svg`",
        ));
    }
    let distances = &Distances::new(args.distance, args.repeat)?;
    let furthest =
        (distances.given.iter()).fold(0.0_f64, |most, distance| most.max(distance.abs()));
    let options = args
        .joins
        .applied_to(args.shapes.options())?
        .with_reach((!args.repeat).then_some(furthest));
    let keeps_crs = args.destination.keeps_crs()?;
    let mut batch = Batch::open_with(book, &args.shapes, format, options, args.joins.lines)?
        .keeping_crs(keeps_crs);
    if args.joins.lines && distances.given.iter().all(|&distance| distance >= 0.0) {
        say(format_args!(
            "warning: lines have no inside; a negative distance thickens them"
        ));
    }
    let text = match format {
        Format::GeoJson => batch.geojson(|job| features(job, distances))?,
        Format::Svg if args.cut => cutting_file(&mut batch, distances)?,
        Format::Svg => svg(&mut batch, distances)?,
        Format::Csv => {
            let header = format!(
                "shape,input,distance,polygon,ring,x,y,z,weight,source_edge,{VERSION_COLUMN}\n"
            );
            header + &batch.text(|job| rows(job, distances))?
        }
        Format::Wkt | Format::Obj => batch.text(|job| lines(job, distances))?,
    };
    args.destination.write(&text)?;
    Ok(batch.exit_status())
}

struct Distances {
    given: Vec<f64>,
    /// The step by which they go on.
    step: Option<f64>,
}

impl Distances {
    /// No cutter makes more passes.
    const MOST: usize = 10_000;

    /// More offsets than this are sooner read off one skeleton than made one by one.
    const FEW: usize = 2;

    fn new(given: Vec<f64>, repeats: bool) -> Result<Self> {
        let step = match given[..] {
            _ if !repeats => None,
            [only] if only > 0.0 => Some(only),
            [.., before, last] if last > before => Some(last - before),
            _ => {
                return Err(usage(
                    "--repeat needs a last step that shrinks, as in `--distance 2` or `--distance 1,3`",
                ));
            }
        };
        Ok(Self { given, step })
    }

    /// The most that one shape may have.
    fn most(&self) -> usize {
        self.step
            .map_or(self.given.len(), |_| Self::MOST.max(self.given.len()))
    }

    /// What `write` makes of each distance and its offset, in the coordinates of the output.
    fn map<T>(&self, job: &Job, mut write: impl FnMut(f64, Offset) -> T) -> Result<Vec<T>> {
        let given = self
            .given
            .iter()
            .map(|&distance| Ok(write(distance, self.offset(job, distance)?)));
        let mut written = given.collect::<Result<Vec<T>>>()?;
        let Some((step, last)) = self.step.zip(self.given.last()) else {
            return Ok(written);
        };
        let after = |count: usize| last + step * count as f64;
        let is_left = |distance| {
            job.offsetter
                .offset(distance)
                .map(|offset| !offset.shape.polygons.is_empty())
        };
        let room = self.most() - written.len();
        if is_left(after(room + 1))? {
            return Err(format!(
                "something is still left after {} steps of {step}",
                self.most()
            )
            .into());
        }
        for distance in (1..=room).map(after) {
            let offset = self.offset(job, distance)?;
            if offset.shape.polygons.is_empty() {
                break;
            }
            written.push(write(distance, offset));
        }
        Ok(written)
    }

    fn offset(&self, job: &Job, distance: f64) -> Result<Offset> {
        let shortcut = if self.most() <= Self::FEW {
            shortcut
        } else {
            |_: &_, _| None
        };
        job.offset(distance, shortcut, &|| true)
    }
}

fn lines(job: &Job, distances: &Distances) -> Result<String> {
    let lines = distances.map(job, |_, offset| {
        multipolygon_wkt(&offset.shape, job.up()) + "\n"
    })?;
    Ok(lines.into_iter().collect())
}

fn features(job: &Job, distances: &Distances) -> Result<Vec<Feature>> {
    distances.map(job, |distance, offset| {
        let (mut shape, edges) = (offset.shape, offset.edges);
        let mut sources: Vec<_> = edges.iter().copied().map(Some).collect();
        // The writer would cut it too, but would leave the list of edges as it was.
        if job.is_on_globe()
            && let Some((pieces, own)) = cut_at_antimeridian(&shape)
        {
            shape = pieces;
            sources = own.into_iter().map(|edge| Some(edges[edge?])).collect();
        }
        let ours = [
            ("offset_distance", distance.into()),
            ("source_edges", sources.into()),
        ];
        job.feature(shape_json(&shape, job.up()), ours)
    })
}

fn rows(job: &Job, distances: &Distances) -> Result<String> {
    let mut text = String::new();
    let mut shape = (job.number - 1) * distances.most();
    distances.map(job, |distance, offset| {
        shape += 1;
        let start = format!("{shape},{},{}", job.number, number_text(distance));
        for ((polygon, ring, vertex), edge) in numbered_vertices(&offset.shape).zip(&offset.edges) {
            let at = job.up().join(vertex.position, vertex.height);
            let numbers = [at.x, at.y, at.z, vertex.weight].map(number_text).join(",");
            text += &format!("{start},{polygon},{ring},{numbers},{edge},{VERSION}\n");
        }
    })?;
    Ok(text)
}

fn cutting_file(batch: &mut Batch, distances: &Distances) -> Result<String> {
    let parts = batch.run(|job| {
        let id = job
            .record
            .id()
            .or(job.record.properties.get("id"))
            .unwrap_or_default();
        distances.map(job, |distance, offset| {
            if offset.shape.polygons.is_empty() {
                job.warn(format!("nothing is left to cut at {distance}"));
            }
            (id.to_string(), offset.shape)
        })
    })?;
    Ok(batch.drawing().for_cutting(parts.concat()))
}

fn svg(batch: &mut Batch, distances: &Distances) -> Result<String> {
    let shapes = batch.run(|job| {
        let offsets = distances.map(job, |distance, offset| (offset.shape, distance))?;
        Ok((job.title(), job.drawn_input()?, offsets))
    })?;
    let mut drawing = batch.drawing();
    for (title, input, _) in &shapes {
        drawing.shape(title.clone(), input, SvgStyle::INPUT);
    }
    for (title, _, offsets) in &shapes {
        for &(ref offset, distance) in offsets {
            let style = if distance < 0.0 { OUTSET } else { INSET };
            drawing.shape(format!("{title} at {distance}"), offset, style);
        }
    }
    let offsets = shapes.iter().flat_map(|(_, _, offsets)| offsets);
    Ok(drawing.finish(offsets.map(|(shape, _)| shape).collect()))
}
