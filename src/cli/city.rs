//! `skelbook lots` and `skelbook city`. They run the stages of the sketches of those names.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use skelbook_core::internal::subtract;

use super::destination::{Destination, Format, check_output};
use super::progress::Progress;
use super::setup::key_and_value;
use super::values::coordinates;
use super::{exit_status, say, say_each, usage};
use crate::city::model::Spool;
use crate::city::{LotOptions, Lots, Method, Model};
use crate::formats::city::{
    city_plan, lay_out_glb, lay_out_obj, lots_csv, lots_geojson, lots_svg, lots_wkt,
};
use crate::formats::extension;
use crate::formats::kind::FileKind;
use crate::formats::rings::moved;
use crate::formats::{
    Contents, Coordinates, Output, Projection, ShapeOptions, read_shapes, write_through_links,
};
use crate::geometry::Shape;
use crate::roads::{Network, Pattern};
use crate::scene::Scene;
use crate::sketch::{About, Book, Cache, Frame, Job, Result, Sketch, Source, State, Subject};
use crate::stages::{city, generated, land_use, lots, reading, road_mesh, stitch, terrain};

#[derive(clap::Args)]
struct Settings {
    /// Road files or samples. One is used as it is, and several are stitched; - is standard input.
    /// With none, `--set pattern=NAME` generates the streets
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How blocks are divided [default: skeleton]
    #[arg(long, value_parser = Method::NAMES.to_vec(), ignore_case = true)]
    method: Option<String>,
    /// The seed for every random choice [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Set a parameter; `skelbook list lots` and `skelbook list city` show the keys
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
    /// A TOML file of the same keys; --set overrides it
    #[arg(long, value_name = "FILE.toml")]
    settings: Option<PathBuf>,
    /// Whether the coordinates are degrees
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = coordinates())]
    coordinates: Coordinates,
}

#[derive(clap::Args)]
#[command(after_help = "\
Prints one POLYGON a line, in metres. A file of polygons is divided as if streets ran round each.

Examples:
  skelbook lots town.osm.pbf -o lots.geojson
  skelbook lots town.osm.pbf --method offset --set depth=20 --all -o lots.svg
  skelbook lots streets.csv --method obb --seed 7 --set max-area=600
  skelbook lots field.geojson --set depth=30 -o plots.geojson")]
pub(super) struct LotsArgs {
    #[command(flatten)]
    settings: Settings,
    /// Write courtyards and open land too, so that the polygons fill their blocks
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    destination: Destination,
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  skelbook city town.osm.pbf -o town.glb
  skelbook city town.osm.pbf --set terrain=heights.tif --set footprints=true -o real.glb
  skelbook city --set pattern=radial --set terrain=hills --seed 8 -o new.glb
  skelbook city portland.osm.pbf porto.osm.pbf --set columns=5 --set rows=5 -o new.glb
  skelbook city town.osm.pbf --set models=houses/ --set ground-texture=soil.png -o town.obj
  skelbook city town.osm.pbf --settings town.toml -o town.geojson")]
pub(super) struct CityArgs {
    #[command(flatten)]
    settings: Settings,
    /// Where to write: .glb, .obj (with its .mtl and textures beside it) or .geojson
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,
    /// Write GeoJSON in the input's own coordinate system, and not in longitude and latitude
    #[arg(long)]
    keep_crs: bool,
}

/// Declares the parameters of some stages, so that a state can hold them. It is never drawn.
struct Stages(About);

impl Sketch for Stages {
    fn about(&self) -> About {
        self.0.clone().subject(Subject::Files { defaults: &[] })
    }

    fn draw(&self, _: &Frame, _: &mut Scene) -> Result<()> {
        Ok(())
    }
}

impl Settings {
    /// The parameters that `needed` declares, with these settings applied.
    fn state(&self, book: &Book, needed: About) -> Result<State> {
        // A settings file saved from the sketch of the same name also holds the keys of its view.
        // So where the book has that sketch, all of its keys are taken.
        let covers = |own: &&About| {
            let has = |wanted| own.params.iter().any(|(spec, _)| spec == wanted);
            own.name == needed.name && needed.params.iter().all(|(spec, _)| has(spec))
        };
        let own = book.entries.iter().map(|entry| entry.about()).find(covers);
        let mut about = own.unwrap_or(&needed).clone();
        // The sketch opens on hills, but an export is flat unless it is asked not to be.
        about.presets.retain(|&(key, _)| key != "terrain");
        let mut state = Book::new().sketch(Stages(about)).state(needed.name)?;
        if let Some(path) = &self.settings {
            state.set_from_file(path)?;
        }
        for (key, value) in &self.set {
            state.set(key, value).map_err(usage)?;
        }
        if let Some(method) = &self.method {
            state.set("method", method).map_err(usage)?;
        }
        state.reading.coordinates = self.coordinates;
        state.seed = self.seed.unwrap_or(state.seed);
        let sources = self.files.iter().map(|path| book.source(path));
        state.sources = sources.collect::<Result<_>>()?;
        Ok(state)
    }

    /// Calls `work` with a frame that has these settings, and reports its progress.
    fn run<T>(
        &self,
        book: &Book,
        about: About,
        work: impl FnOnce(&Frame) -> Result<T>,
    ) -> Result<T> {
        let state = self.state(book, about)?;
        let job = Job::new(&Cache::new());
        let look = |progress: &Progress| {
            if let Some((task, share)) = job.progress() {
                progress.show(&task, share.unwrap_or(0.0));
            }
        };
        let frame = Frame::new(&state, &job);
        match (self.files.is_empty(), generated::pattern(&frame)) {
            (true, None) => Err(usage(format!(
                "give a road file, or `--set pattern=NAME` with one of {}",
                Pattern::NAMES.join(", ")
            ))),
            (false, Some(_)) => Err(usage(
                "`pattern` generates the streets, so it goes with no file",
            )),
            _ => Progress::during(look, || work(&frame)),
        }
    }
}

/// Prints what went wrong on the way to `lots`, and returns whether all was sound.
fn report(frame: &Frame, lots: &Lots) -> Result<bool> {
    let mut errors: Vec<String> = lots.errors.iter().map(ToString::to_string).collect();
    for (file, source) in reading::files(frame)?.iter().zip(frame.sources()) {
        let heading = format!("warning: {}", source.input().name());
        say_each(&heading, &file.warnings);
        errors.extend(file.errors.iter().map(ToString::to_string));
    }
    for (cover, source) in land_use::covers(frame)?.iter().zip(frame.sources()) {
        say_each(&format!("warning: {}", source.input().name()), &cover.1);
    }
    say_each("error", &errors);
    if lots.count() == 0 {
        say("warning: no lot fits along these roads; they are taken to be in metres");
    }
    Ok(errors.is_empty())
}

/// The lots of a file of polygons, as [`Lots::within`] gives them, and the way back to the globe.
fn own_lots(
    frame: &Frame,
    source: &Source,
    options: &LotOptions,
) -> Result<(Lots, Network, Projection)> {
    let reading = ShapeOptions::default().with_coordinates(frame.coordinates());
    let file = read_shapes(source.input(), &reading)?;
    say_each(
        &format!("warning: {}", source.input().name()),
        &file.warnings,
    );
    let (mut land, projection) = (Shape::default(), file.projection());
    // Each is repaired alone, so that neighbours stay apart.
    for record in &file.records {
        let shape = &record.as_ref().map_err(Clone::clone)?.shape;
        let shape = moved(shape.clone(), |point| projection.to_metres(point));
        land.polygons
            .extend(subtract(&shape, shape.polygons.len())?.0.polygons);
    }
    let divided = Lots::within(&land, options, &|share| frame.progress("dividing", share));
    let (lots, network) = divided?;
    Ok((lots, network, projection))
}

pub(super) fn run_lots(book: &Book, args: LotsArgs) -> Result<ExitCode> {
    let format = args.destination.format()?;
    if format == Format::Obj {
        return Err(usage(
            "expected WKT, GeoJSON, CSV or SVG for lots; `skelbook city` writes OBJ",
        ));
    }
    (args.settings.files.iter()).try_for_each(|file| args.destination.check(file))?;
    let about = stitch::declare(lots::declare(About::new("lots", "")).param(&road_mesh::WIDTHS));
    let (text, is_sound) = args.settings.run(book, about, |frame| {
        let options = lots::options(frame).map_err(usage)?;
        let text = |lots: &Lots, network: &Network, projection: &Projection| -> Result<String> {
            let projection = args.destination.placing(projection)?;
            Ok(match format {
                Format::GeoJson => lots_geojson(lots, network, &projection, args.all),
                Format::Csv => lots_csv(lots, network, &projection, args.all),
                Format::Svg => lots_svg(lots, network, args.all),
                _ => lots_wkt(lots, args.all),
            })
        };
        match (stitch::roads(frame), frame.sources()) {
            (Err(_), [source]) if source.kind() == FileKind::Polygons => {
                let (lots, network, projection) = own_lots(frame, source, &options)?;
                say_each("error", &lots.errors);
                if lots.count() == 0 {
                    say("warning: no lot fits in these polygons; they are taken to be in metres");
                }
                Ok((text(&lots, &network, &projection)?, lots.errors.is_empty()))
            }
            (roads, _) => {
                let roads = roads?;
                let lots = lots::lots(frame, &roads, &options)?;
                Ok((
                    text(&lots, roads.network(), &roads.projection())?,
                    report(frame, &lots)?,
                ))
            }
        }
    })?;
    args.destination.write(&text)?;
    Ok(exit_status(is_sound))
}

pub(super) fn run_city(book: &Book, args: CityArgs) -> Result<ExitCode> {
    let (settings, output) = (args.settings, args.output);
    let extension = extension(&output);
    if !["glb", "obj", "geojson", "json"].contains(&&*extension) {
        let output = output.display();
        return Err(usage(format!("{output}: expected .glb, .obj or .geojson")));
    }
    let about = city::declare(About::new("city", ""));
    let (model, projection, is_sound) = settings.run(book, about, |frame| {
        for input in settings.files.iter().chain(&city::models(frame)?) {
            check_output(&output, input)?;
        }
        city::check(frame).map_err(usage)?;
        if let Some(heights) = terrain::file(frame)? {
            check_output(&output, heights.as_ref())?;
        }
        // If the folder takes no file, writing the output will say so.
        let spool = Spool::beside(&output).ok();
        let is_plan = extension.ends_with("json");
        let town = city::town_in(frame, spool, !is_plan)?;
        let is_sound = report(frame, &town.lots)?;
        say_each("warning", town.warnings());
        let projection = town.roads.projection().keeping_crs(args.keep_crs);
        if !is_plan {
            return Ok((Some(town.model(frame)?), projection, is_sound));
        }
        let network = town.roads.network();
        let (lots, buildings) = (&town.lots, &town.buildings);
        let plan = city_plan(
            network,
            lots,
            buildings,
            &town.trees,
            town.relief.as_deref(),
            &projection,
        );
        write_through_links(&[(&output, &plan)])?;
        Ok((None, projection, is_sound))
    })?;
    // By now the lots and the road mesh are freed.
    match model {
        Some(model) if extension == "obj" => write_obj(&model, &output)?,
        Some(model) => write_through_links(&[(&output, &lay_out_glb(&model, &projection)?)])?,
        None => {}
    }
    Ok(exit_status(is_sound))
}

fn write_obj(model: &Model, output: &Path) -> Result<()> {
    let stem = output.file_stem().unwrap_or_default().to_string_lossy();
    let (obj, beside) = lay_out_obj(model, &stem);
    let paths = Vec::from_iter(beside.iter().map(|(name, _)| output.with_file_name(name)));
    let mut files: Vec<Output<dyn Contents>> = (paths.iter().zip(&beside))
        .map(|(path, (_, bytes))| (&**path, bytes as &dyn Contents))
        .collect();
    files.push((output, &obj));
    Ok(write_through_links(&files)?)
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    #[derive(Parser)]
    struct Line {
        #[command(flatten)]
        settings: Settings,
    }

    #[test]
    fn a_book_with_no_city_sketch_or_sample_still_divides_blocks() -> Result<()> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("ring.wkt");
        std::fs::write(&path, "LINESTRING (0 0, 90 0, 90 60, 0 60, 0 0)")?;
        let Line { settings } = Line::try_parse_from(["lots".as_ref(), path.as_os_str()])?;
        let about = stitch::declare(About::new("lots", ""));
        let bounds = settings.run(&Book::new(), about, |frame| stitch::roads(frame)?.bounds())?;
        assert_eq!(bounds.size(), glam::DVec2::new(90.0, 60.0));
        Ok(())
    }
}
