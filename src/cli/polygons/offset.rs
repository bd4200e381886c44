//! `skelbook offset`

use std::process::ExitCode;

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
  echo 'POLYGON ((0 0, 9 0, 9 4, 0 4))' | skelbook offset - -d 1")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    shapes: Shapes,
    /// How far to move the edges: positive shrinks, negative inflates, 0 only repairs
    #[arg(long, short, required = true, value_name = "D[,D...]", value_delimiter = ',', allow_hyphen_values = true, value_parser = finite)]
    distance: Vec<f64>,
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
    let distances = &args.distance[..];
    let furthest = distances.iter().copied().map(f64::abs).fold(0.0, f64::max);
    let options = args.shapes.options().with_reach(Some(furthest));
    let options = args.joins.applied_to(options)?;
    let mut batch = Batch::open_with(book, &args.shapes, format, options, args.joins.lines)?;
    if args.joins.lines && distances.iter().all(|&distance| distance >= 0.0) {
        say("warning: lines have no inside; a negative distance thickens them");
    }
    let text = match format {
        Format::GeoJson => batch.geojson(|job| features(job, distances))?,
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

/// The offset in the coordinates of the output.
fn offset(job: &Job, distance: f64) -> Result<Offset> {
    let mut offset = job.offsetter.offset(distance)?;
    offset.shape = job.placed(offset.shape);
    Ok(offset)
}

fn lines(job: &Job, distances: &[f64]) -> Result<String> {
    let line = |&distance| Ok(multipolygon_wkt(&offset(job, distance)?.shape, job.up()) + "\n");
    distances.iter().map(line).collect()
}

fn features(job: &Job, distances: &[f64]) -> Result<Vec<Feature>> {
    let feature = |&distance: &f64| {
        let Offset {
            mut shape, edges, ..
        } = offset(job, distance)?;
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
        Ok(job.feature(shape_json(&shape, job.up()), ours))
    };
    distances.iter().map(feature).collect()
}

fn rows(job: &Job, distances: &[f64]) -> Result<String> {
    let mut text = String::new();
    let first = (job.number - 1) * distances.len() + 1;
    for (&distance, shape) in distances.iter().zip(first..) {
        let offset = offset(job, distance)?;
        let start = format!("{shape},{},{}", job.number, number_text(distance));
        for ((polygon, ring, vertex), edge) in numbered_vertices(&offset.shape).zip(&offset.edges) {
            let at = job.up().join(vertex.position, vertex.height);
            let numbers = [at.x, at.y, at.z, vertex.weight].map(number_text).join(",");
            text += &format!("{start},{polygon},{ring},{numbers},{edge},{VERSION}\n");
        }
    }
    Ok(text)
}

fn svg(batch: &mut Batch, distances: &[f64]) -> Result<String> {
    let shapes = batch.run(|job| {
        let shape_at = |&distance| Ok(offset(job, distance)?.shape);
        let offsets: Result<Vec<_>> = distances.iter().map(shape_at).collect();
        Ok((job.title(), job.drawn_input()?, offsets?))
    })?;
    let mut drawing = batch.drawing();
    for (title, input, _) in &shapes {
        drawing.shape(title.clone(), input, SvgStyle::INPUT);
    }
    for (title, _, offsets) in &shapes {
        for (offset, &distance) in offsets.iter().zip(distances) {
            let style = if distance < 0.0 { OUTSET } else { INSET };
            drawing.shape(format!("{title} at {distance}"), offset, style);
        }
    }
    Ok(drawing.finish(shapes.iter().flat_map(|shape| &shape.2).collect()))
}
