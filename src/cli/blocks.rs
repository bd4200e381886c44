//! `skelbook blocks`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::destination::{Destination, Format};
use super::progress::Progress;
use super::setup::open_input;
use super::values::{coordinates, number, one_of};
use super::{exit_status, say, say_each, usage};
use crate::city::inset_blocks;
use crate::formats::blocks::{
    Land, WholeBlocks, blocks_csv, blocks_geojson, blocks_svg, blocks_wkt,
};
use crate::formats::{Coordinates, Input, RoadFile, RoadOptions, read_roads, read_widths};
use crate::formats::{roads_csv, roads_geojson, roads_wkt};
use crate::geometry::Shape;
use crate::roads::{Artifacts, Block, ClassSet, GraphOptions, Levels, Prune, StreetGraph, Widths};
use crate::sketch::{Book, Result};

/// Blocks inset between reports of progress.
const BLOCKS_PER_REPORT: usize = 4096;

/// No block is this many metres across.
const MAX_INSET: f64 = 1e6;

#[derive(clap::Args)]
#[command(after_help = "\
Prints one POLYGON a line, in metres. With --inset a block may give several, or none.

Examples:
  skelbook blocks town.osm.pbf -o blocks.geojson
  skelbook blocks town.osm.pbf --inset roads --widths primary=14+3 -o blocks.svg
  skelbook blocks links.shp --levels flat --inset 4
  skelbook blocks town.osm.pbf --classes default,service --crop 24.93,60.16,24.96,60.18
  skelbook blocks town.osm.pbf --roads -o streets.csv")]
pub(super) struct Args {
    /// OpenStreetMap PBF or XML, GeoJSON, a shapefile, WKT lines, CSV or a sample; - is standard input
    file: PathBuf,
    /// Whether bridges and tunnels are left out (ground), or bound blocks like other roads (flat)
    #[arg(long, default_value = Levels::default().name(), ignore_case = true,
        value_parser = one_of(Levels::NAMES, Levels::from_name))]
    levels: Levels,
    /// Pull each block back by D metres, or with `roads` by each road's width and pavement
    #[arg(long, value_name = "D|roads", allow_hyphen_values = true, value_parser = inset)]
    inset: Option<Inset>,
    /// Changes to the width table: CLASS=WIDTH[+PAVEMENT],... or a CSV of class,width,pavement
    #[arg(long, value_name = "CHANGES|FILE")]
    widths: Option<String>,
    /// Take a road's width from its `width` or `lanes`, where it has them
    #[arg(long)]
    tagged_widths: bool,
    /// The classes to read: names, `default` or `all`; -NAME takes one away
    #[arg(
        long,
        value_name = "CLASS,...",
        default_value_t,
        allow_hyphen_values = true
    )]
    classes: ClassSet,
    /// Cut the roads to a box, in the file's coordinates
    #[arg(long, value_name = "XMIN,YMIN,XMAX,YMAX", allow_hyphen_values = true)]
    crop: Option<String>,
    /// Remove streets that join no others (orphans), or all dead ends; those that stay cut slots
    #[arg(long, default_value = Prune::default().name(), ignore_case = true,
        value_parser = one_of(Prune::NAMES, Prune::from_name))]
    prune: Prune,
    /// Join roads that miss each other by less than this many metres [default: 0.01]
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    #[arg(value_parser = number(0.0.., "expected a distance of 0 or more"))]
    snap: Option<f64>,
    /// Whether the coordinates are degrees
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = coordinates())]
    coordinates: Coordinates,
    /// Write the roads that were read, and not their blocks
    #[arg(long, conflicts_with_all = ["inset", "levels", "prune", "snap"])]
    roads: bool,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, PartialEq)]
enum Inset {
    Roads,
    Even(f64),
}

fn inset(text: &str) -> Result<Inset, &'static str> {
    match text.parse::<f64>() {
        Ok(distance) if distance.abs() <= MAX_INSET => Ok(Inset::Even(distance)),
        _ if text.eq_ignore_ascii_case("roads") => Ok(Inset::Roads),
        _ => Err("expected a distance of up to a million metres, or `roads`"),
    }
}

pub(super) fn run(book: &Book, args: Args) -> Result<ExitCode> {
    let format = args.destination.format()?;
    if format == Format::Obj || (args.roads && format == Format::Svg) {
        return Err(usage(
            "expected WKT, GeoJSON or CSV for the output, or SVG for blocks",
        ));
    }
    args.destination.check(&args.file)?;
    let widths = match &args.widths {
        None => Widths::default(),
        Some(_) if args.inset != Some(Inset::Roads) => {
            return Err(usage("--widths needs `--inset roads`"));
        }
        Some(changes) if changes.contains('=') && !Path::new(changes).is_file() => {
            changes.parse().map_err(usage)?
        }
        Some(path) => {
            args.destination.check(path.as_ref())?;
            read_widths(&Input::open(path)?)?
        }
    };
    let crop = args.crop.as_deref().unwrap_or_default();
    let mut options = RoadOptions::default().with_crop(crop).map_err(usage)?;
    options.tagged_widths = args.tagged_widths;
    let options = options
        .with_classes(args.classes)
        .with_coordinates(args.coordinates);

    let (progress, input) = (Progress::new(), open_input(book, &args.file)?);
    let file = read_roads(&input, &options, &|share| progress.show("reading", share));
    progress.clear();
    let (mut file, name) = (file?, input.name().to_owned());
    drop(input);
    say_each(&format!("warning: {name}"), &file.warnings);
    say_each("error", &file.errors);
    file.projection = args.destination.placing(&file.projection)?;
    if args.roads {
        args.destination.write(&roads_text(&file, format))?;
        return Ok(exit_status(file.errors.is_empty()));
    }

    progress.show("finding blocks", 0.0);
    let options = GraphOptions::default()
        .with_levels(args.levels)
        .with_prune(args.prune)
        .with_snap(args.snap);
    let graph = StreetGraph::new(&file.network, &options);
    progress.clear();
    let graph = graph.map_err(|error| format!("{name}: {error}"))?;
    if graph.block_polygons().next().is_none() {
        say(format_args!("warning: {name}: the roads enclose no block"));
    }
    if format == Format::Wkt && args.inset.is_none() {
        args.destination.write(&WholeBlocks(&graph))?;
        return Ok(exit_status(file.errors.is_empty()));
    }
    let blocks = graph.blocks();
    drop(graph);
    let whole = |block: &Block| Some(block.polygon.clone().into());
    let shapes = match args.inset {
        None => blocks.iter().map(whole).collect(),
        Some(Inset::Roads) => inset_all(&blocks, &widths, 1.0, &progress),
        Some(Inset::Even(distance)) => inset_all(&blocks, &Widths::UNIT, distance, &progress),
    };
    let artifacts = Artifacts::of(&file.network);
    let land = |((index, block), shape): ((usize, _), Option<Shape>)| {
        Some(Land {
            index,
            block,
            shape: shape?,
            artifact: artifacts.kind(block),
        })
    };
    let lands = Vec::from_iter(blocks.iter().enumerate().zip(shapes).filter_map(land));
    args.destination.write(&match format {
        Format::GeoJson => blocks_geojson(&lands, &file),
        Format::Svg => blocks_svg(&lands, &file.network),
        Format::Csv => blocks_csv(&lands, &file.projection),
        _ => blocks_wkt(&lands),
    })?;
    let is_whole = lands.len() == blocks.len();
    Ok(exit_status(file.errors.is_empty() && is_whole))
}

fn roads_text(file: &RoadFile, format: Format) -> String {
    match format {
        Format::GeoJson => roads_geojson(&file.network, &file.projection),
        Format::Csv => roads_csv(&file.network),
        _ => roads_wkt(&file.network),
    }
}

/// Each block's inset. One that has failed is reported.
fn inset_all(
    blocks: &[Block],
    widths: &Widths,
    scale: f64,
    progress: &Progress,
) -> Vec<Option<Shape>> {
    let mut shapes = Vec::new();
    for some in blocks.chunks(BLOCKS_PER_REPORT) {
        progress.show("insetting", shapes.len() as f64 / blocks.len() as f64);
        for inset in inset_blocks(some, widths, scale) {
            if let Err(error) = &inset {
                progress.clear();
                say(format_args!("error: {error}"));
            }
            shapes.push(inset.ok().map(|inset| inset.shape));
        }
    }
    progress.clear();
    shapes
}
