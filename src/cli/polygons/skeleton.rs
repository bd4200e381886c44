//! `skelbook skeleton`

use std::process::ExitCode;

use serde_json::{Value, json};

use super::batch::{Batch, Feature, Job, Shapes};
use super::joins::Joins;
use super::outlines::{Outlines, Region};
use crate::cli::destination::{Destination, Format, write};
use crate::cli::usage;
use crate::cli::values::number;
use crate::formats::geojson::{JsonGeometry, shape_json};
use crate::formats::obj::roofs_obj;
use crate::formats::polygon_csv::{VERSION, VERSION_COLUMN};
use crate::formats::svg::SvgStyle;
use crate::formats::wkt::{line_wkt, lines_wkt, multipolygon_wkt, polygon_wkt_with};
use crate::formats::{Properties, number_text};
use crate::skeleton::{EventKind, Roof, Side};
use crate::sketch::{Book, Result};

const ARCS: SvgStyle = SvgStyle::line("#d03030", 1.0);
const FACES: SvgStyle = ARCS.filled("#f6dcd4");

const SUMMARY_VERSION: u32 = 1;

#[derive(clap::Args)]
#[command(after_help = "\
Prints one MULTILINESTRING of arcs for each shape, in order.

Examples:
  skelbook skeleton plot.wkt --summary
  skelbook skeleton plot.wkt --outward -o skeleton.svg
  skelbook skeleton parcels.geojson --faces -o faces.geojson
  skelbook skeleton house.csv --pitch 35 --up y -o roof.obj")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    shapes: Shapes,
    /// Print one JSON object of counts for each shape
    #[arg(long)]
    summary: bool,
    /// Write the faces, as polygons, instead of the arcs
    #[arg(long)]
    faces: bool,
    /// Take the skeleton outside the shape, as --lines does too
    #[arg(long)]
    outward: bool,
    /// Cut the skeleton off at this distance; inward, --faces adds the core that is left [default: a quarter of the diagonal, if it is endless]
    #[arg(long, value_name = "D")]
    #[arg(value_parser = number(0f64.next_up().., "expected a distance above 0"))]
    horizon: Option<f64>,
    /// The slope of an OBJ roof over edges of weight 1; weight 0 makes a gable
    #[arg(long, value_name = "DEGREES", default_value_t = 45.0)]
    #[arg(value_parser = number(0.0..90.0, "expected at least 0 and less than 90 degrees"))]
    pitch: f64,
    #[command(flatten)]
    joins: Joins,
    #[command(flatten)]
    destination: Destination,
}

pub(in crate::cli) fn run(book: &Book, args: Args) -> Result<ExitCode> {
    let only_summary = args.summary && !args.destination.is_geometry_file();
    let format = match only_summary {
        true => Format::Wkt,
        false => args.destination.format()?,
    };
    if format == Format::Obj && args.side() == Side::Outward {
        return Err(usage(
            "a roof stands on the inward skeleton; leave out --outward and --lines",
        ));
    }
    args.destination.check(&args.shapes.file)?;
    let options = args.joins.applied_to(args.shapes.options())?;
    let keeps_crs = args.destination.keeps_crs()?;
    let mut batch = Batch::open_with(book, &args.shapes, format, options, args.joins.lines)?
        .keeping_crs(keeps_crs);
    let batch = &mut batch;
    if only_summary {
        args.destination.write(&args.summaries(batch)?)?;
        return Ok(batch.exit_status());
    }
    let text = match format {
        Format::Wkt => batch.text(|job| Ok(args.wkt(&args.outlines(job)?)? + "\n"))?,
        Format::GeoJson => batch.geojson(|job| args.features(&args.outlines(job)?))?,
        Format::Csv => {
            let header = format!(
                "shape,kind,from_distance,to_distance,left_edge,right_edge,reflex,wkt,{VERSION_COLUMN}\n"
            );
            header + &batch.text(|job| args.rows(&args.outlines(job)?))?
        }
        Format::Svg => args.svg(batch)?,
        Format::Obj => roofs_obj(
            &batch.run(|job| Ok((job.number, roof(job, args.pitch)?)))?,
            args.shapes.reading.up,
        ),
    };
    args.destination.write(&text)?;
    if args.summary {
        write(None, &args.summaries(batch)?)?;
    }
    Ok(batch.exit_status())
}

fn roof(job: &Job, pitch: f64) -> Result<Roof> {
    let skeleton = job.offsetter.skeleton(Side::Inward)?;
    job.warn_of_overruns_within(skeleton, skeleton.max_distance());
    let mut roof = skeleton.roof(pitch)?;
    for vertex in &mut roof.vertices {
        *vertex = job.place(vertex.truncate()).extend(vertex.z);
    }
    Ok(roof)
}

impl Args {
    fn side(&self) -> Side {
        if self.outward || self.joins.lines {
            Side::Outward
        } else {
            Side::Inward
        }
    }

    fn outlines<'a>(&self, job: &'a Job<'a>) -> Result<Outlines<'a>> {
        Outlines::new(job, self.side(), self.horizon)
    }

    fn summaries(&self, batch: &mut Batch) -> Result<String> {
        batch.text(|job| {
            let skeleton = self.outlines(job)?.skeleton;
            let kinds = skeleton.events().iter().map(|event| event.kind);
            let count = |kind| kinds.clone().filter(|&own| own == kind).count();
            let summary = json!({
                "version": SUMMARY_VERSION,
                "shape": job.number,
                "vertices": job.record.shape.vertex_count(),
                "nodes": skeleton.nodes().len(),
                "arcs": skeleton.arcs().len(),
                "faces": skeleton.faces().len(),
                "max_distance": skeleton.max_distance(),
                "area": job.offsetter.offset(0.0)?.area(),
                "events": {
                    "edge": count(EventKind::Edge),
                    "split": count(EventKind::Split),
                    "vertex": count(EventKind::Vertex),
                    "vanish": count(EventKind::Vanish),
                },
            });
            Ok(format!("{summary}\n"))
        })
    }

    /// Faces share edges, which the parts of a MULTIPOLYGON may not.
    fn wkt(&self, outlines: &Outlines) -> Result<String> {
        if !self.faces {
            return Ok(lines_wkt(
                &outlines.arcs().map(|arc| arc.ends).collect::<Vec<_>>(),
            ));
        }
        let faces: Vec<_> = outlines
            .regions()?
            .into_iter()
            .flat_map(|region| region.shape.polygons)
            .map(|polygon| polygon_wkt_with(&polygon, outlines.job.up()))
            .collect();
        Ok(match faces.is_empty() {
            true => "GEOMETRYCOLLECTION EMPTY".to_owned(),
            false => format!("GEOMETRYCOLLECTION ({})", faces.join(", ")),
        })
    }

    /// The shape goes with its arcs, so that the file opens again.
    fn features(&self, outlines: &Outlines) -> Result<Vec<Feature>> {
        let job = outlines.job;
        let own = |kind: &str| [("skeleton_part", kind.into()), ("shape", job.number.into())];
        if self.faces {
            let face = |Region { kind, edge, shape }| {
                let ours = own(kind).into_iter().chain([("source_edge", edge.into())]);
                (
                    shape_json(&shape, job.up()),
                    job.properties_with(ours),
                    None,
                )
            };
            return Ok(outlines.regions()?.into_iter().map(face).collect());
        }
        let shape = shape_json(&outlines.shape()?, job.up());
        let mut features = vec![job.feature(shape, own("outline"))];
        features.extend(outlines.arcs().map(|arc| {
            let numbers: [(&str, Value); 5] = [
                ("from_distance", arc.distances[0].into()),
                ("to_distance", arc.distances[1].into()),
                ("left_edge", arc.edges[0].into()),
                ("right_edge", arc.edges[1].into()),
                ("reflex", arc.arc.reflex.into()),
            ];
            let properties = Properties::of(own("arc").into_iter().chain(numbers));
            (JsonGeometry::Lines(vec![arc.ends]), properties, None)
        }));
        Ok(features)
    }

    fn rows(&self, outlines: &Outlines) -> Result<String> {
        let (shape, up) = (outlines.job.number, outlines.job.up());
        let row = |kind: &str, numbers: &str, wkt: String| {
            format!("{shape},{kind},{numbers},\"{wkt}\",{VERSION}\n")
        };
        if self.faces {
            let face = |Region { kind, edge, shape }| {
                let edge = edge.map_or(String::new(), |edge| edge.to_string());
                row(kind, &format!(",,{edge},,"), multipolygon_wkt(&shape, up))
            };
            return Ok(outlines.regions()?.into_iter().map(face).collect());
        }
        let mut text = row("outline", ",,,,", multipolygon_wkt(&outlines.shape()?, up));
        text.extend(outlines.arcs().map(|arc| {
            let ([from, to], [left, right]) = (arc.distances.map(number_text), arc.edges);
            let numbers = format!("{from},{to},{left},{right},{}", arc.arc.reflex);
            row("arc", &numbers, line_wkt(&arc.ends))
        }));
        Ok(text)
    }

    fn svg(&self, batch: &mut Batch) -> Result<String> {
        let shapes = batch.run(|job| {
            let outlines = self.outlines(job)?;
            let faces: Vec<_> = if self.faces {
                outlines.regions()?
            } else {
                Vec::new()
            };
            let arcs = if self.faces {
                Vec::new()
            } else {
                outlines.strokes()
            };
            Ok((job.title(), job.drawn_input()?, faces, arcs))
        })?;
        let mut drawing = batch.drawing();
        let mut carried = Vec::new();
        for (title, shape, faces, arcs) in &shapes {
            drawing.shape(title.clone(), shape, SvgStyle::INPUT);
            drawing.lines(format!("skeleton of {title}"), arcs.clone(), ARCS);
            for Region { kind, edge, shape } in faces {
                let name = edge.map_or((*kind).to_owned(), |edge| format!("edge {edge}"));
                drawing.shape(format!("{title}, {name}"), shape, FACES);
                carried.push(shape);
            }
            carried.extend((!self.faces).then_some(shape));
        }
        Ok(drawing.finish(carried))
    }
}
