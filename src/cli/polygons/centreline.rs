//! `skelbook centreline`

use std::process::ExitCode;

use serde_json::Value;

use super::batch::{Batch, Feature, Job, Shapes};
use crate::cli::destination::{Destination, Format};
use crate::cli::usage;
use crate::cli::values::length;
use crate::formats::feature::Path;
use crate::formats::geojson::{JsonGeometry, cut_lines};
use crate::formats::number_text;
use crate::formats::polygon_csv::{VERSION, VERSION_COLUMN};
use crate::formats::svg::SvgStyle;
use crate::formats::wkt::{line_wkt, lines_wkt};
use crate::skeleton::{CentrePoint, CentrelineOptions};
use crate::sketch::{Book, Result};

const LINES: SvgStyle = SvgStyle::line("#d03030", 1.5);

type Line = Vec<CentrePoint>;

#[derive(clap::Args)]
#[command(mut_arg("mitre_limit", |flag| flag.hide(true)))]
#[command(mut_arg("step_angle", |flag| flag.hide(true)))]
#[command(mut_arg("weights", |flag| flag.hide(true)))]
#[command(after_help = "\
Prints one MULTILINESTRING for each shape, in order; with --main, one LINESTRING.
GeoJSON and CSV also hold the shape's width at each point.

Examples:
  skelbook centreline rivers.geojson -o rivers-middle.geojson
  skelbook centreline lake.wkt --prune 200 -o lake.svg
  echo 'POLYGON ((0 0, 10 0, 10 4, 0 4))' | skelbook centreline - --main --extend")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    shapes: Shapes,
    /// Only the one main path
    #[arg(long)]
    main: bool,
    /// Carry each free end on to the middle of the outline's end
    #[arg(long)]
    extend: bool,
    /// Leave out twigs shorter than this [default: a length that suits the width at each twig]
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true, value_parser = length)]
    prune: Option<f64>,
    #[command(flatten)]
    destination: Destination,
}

pub(in crate::cli) fn run(book: &Book, args: Args) -> Result<ExitCode> {
    let format = args.destination.format()?;
    if format == Format::Obj {
        return Err(usage(
            "a centreline has no mesh; `skelbook roof` writes one",
        ));
    } else if args.shapes.shapes_the_front() {
        return Err(usage(
            "a centreline keeps to the middle; leave out --mitre-limit, --step-angle and --weights",
        ));
    }
    args.destination.check(&args.shapes.file)?;
    let keeps_crs = args.destination.keeps_crs()?;
    let mut batch = Batch::open(book, &args.shapes, format)?.keeping_crs(keeps_crs);
    let text = match format {
        Format::GeoJson => batch.geojson(|job| Ok(vec![args.feature(job)?]))?,
        Format::Svg => args.svg(&mut batch)?,
        Format::Csv => {
            let header = format!("shape,line,x,y,z,width,{VERSION_COLUMN}\n");
            header + &batch.text(|job| args.rows(job))?
        }
        Format::Wkt | Format::Obj => batch.text(|job| Ok(args.wkt(job)? + "\n"))?,
    };
    args.destination.write(&text)?;
    Ok(batch.exit_status())
}

/// The line in the coordinates of the output.
fn path(job: &Job, line: &Line) -> Path {
    let place = |point: &CentrePoint| job.place_in_space(point.position, point.height);
    line.iter().map(place).collect()
}

fn paths(job: &Job, lines: &[Line]) -> Vec<Path> {
    lines.iter().map(|line| path(job, line)).collect()
}

impl Args {
    fn lines(&self, job: &Job) -> Result<Vec<Line>> {
        let mut options = CentrelineOptions::default();
        options.prune = self.prune;
        options.main = self.main;
        options.extend = self.extend;
        let lines = job.offsetter.centreline()?.lines(&options)?;
        if lines.is_empty() {
            job.warn("the shape has no area, or is too thin to measure, and so has no centreline");
        }
        Ok(lines)
    }

    fn wkt(&self, job: &Job) -> Result<String> {
        let mut paths = paths(job, &self.lines(job)?);
        if self.main {
            return Ok(line_wkt(&paths.pop().unwrap_or_default()));
        }
        Ok(lines_wkt(&paths))
    }

    /// The widths are nested as the coordinates are.
    fn feature(&self, job: &Job) -> Result<Feature> {
        let lines = self.lines(job)?;
        let mut paths = paths(job, &lines);
        // The same paths with widths for heights, so that both are cut alike.
        let mut measured = paths.clone();
        for (at, point) in measured.iter_mut().flatten().zip(lines.iter().flatten()) {
            at.z = point.width;
        }
        if job.is_on_globe() && paths.iter().flatten().any(|at| at.x.abs() > 180.0) {
            paths = cut_lines(&paths);
            measured = cut_lines(&measured);
        }
        let widths_of = |path: &Path| Value::from_iter(path.iter().map(|at| at.z));
        let widths = match &measured[..] {
            [path] => widths_of(path),
            paths => paths.iter().map(widths_of).collect(),
        };
        Ok(job.feature(JsonGeometry::Lines(paths), [("widths", widths)]))
    }

    fn rows(&self, job: &Job) -> Result<String> {
        let mut text = String::new();
        for (number, line) in self.lines(job)?.iter().enumerate() {
            for (at, point) in path(job, line).into_iter().zip(line) {
                let numbers = [at.x, at.y, at.z, point.width].map(number_text).join(",");
                text += &format!("{},{number},{numbers},{VERSION}\n", job.number);
            }
        }
        Ok(text)
    }

    fn svg(&self, batch: &mut Batch) -> Result<String> {
        let shapes = batch.run(|job| {
            let stroke = |line: &Line| line.iter().map(|at| job.place(at.position)).collect();
            let strokes: Vec<_> = self.lines(job)?.iter().map(stroke).collect();
            Ok((job.title(), job.drawn_input()?, strokes))
        })?;
        let mut drawing = batch.drawing();
        for (title, shape, strokes) in &shapes {
            drawing.shape(title.clone(), shape, SvgStyle::INPUT);
            drawing.lines(format!("centreline of {title}"), strokes.clone(), LINES);
        }
        Ok(drawing.finish(shapes.iter().map(|(_, shape, _)| shape).collect()))
    }
}
