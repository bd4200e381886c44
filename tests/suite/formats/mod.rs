//! Polygon files as people have them.

mod attributes;
mod buildings;
mod csv;
mod cutting;
mod forms;
mod fuzz;
mod geojson;
mod limits;
mod lists;
mod map_data;
mod printed;
mod shapefile;
mod svg;
mod systems;
mod wkt;
pub mod wrappers;

use skelbook::formats::{FormatError, Input, ShapeFile, ShapeOptions, read_shapes};
use skelbook::geometry::Shape;
use skelbook::sketch::{Book, Cache};

use crate::polygon_commands::run;
use crate::sketchbook::onion::Onion;

/// Small files as GDAL, Overpass and drawing programs write them. Tests run in the package's folder.
const MAPS: &str = "tests/fixtures/maps";

fn map_bytes(name: &str) -> Vec<u8> {
    std::fs::read(format!("{MAPS}/{name}")).unwrap()
}

fn map_file(name: &str) -> ShapeFile {
    let input = Input::open(format!("{MAPS}/{name}")).unwrap();
    read_shapes(&input, &ShapeOptions::default()).unwrap()
}

/// Runs a command whose second word is one of those files.
#[track_caller]
fn on_map(command: &str) -> (String, String) {
    run(&command.replacen(' ', &format!(" {MAPS}/"), 1), "")
}

fn read(name: &str, bytes: impl Into<Vec<u8>>) -> Result<ShapeFile, FormatError> {
    read_shapes(&Input::from_bytes(name, bytes)?, &ShapeOptions::default())
}

/// The shapes of a file that must have no bad one, as one shape.
#[track_caller]
fn shape(name: &str, bytes: impl Into<Vec<u8>>) -> Shape {
    let file = read(name, bytes).unwrap();
    assert_eq!(file.errors().next(), None);
    file.merged()
}

#[track_caller]
fn assert_refused(name: &str, bytes: impl Into<Vec<u8>>, expected: &str) {
    let message = read(name, bytes).unwrap_err().to_string();
    assert!(
        message.starts_with(name) && message.contains(expected),
        "{message}"
    );
}

/// What the many spellings in these tests all mean.
fn triangle() -> Shape {
    Shape::from_points([(0.0, -1.0), (1200.5, 0.0), (0.25, 3.0)])
}

fn areas(file: &ShapeFile) -> Vec<Option<f64>> {
    file.records
        .iter()
        .map(|record| Some(record.as_ref().ok()?.shape.area()))
        .collect()
}

/// A sketch of `shape`, as SVG.
fn export(shape: &Shape) -> String {
    let mut state = Book::new().sketch(Onion).state("onion").unwrap();
    state.set_shape(shape.clone());
    state.shoot(&Cache::new()).svg().unwrap()
}
