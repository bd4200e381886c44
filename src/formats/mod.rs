//! Readers and writers. Files come in as an [`Input`], whose format is told from its contents.
//! Writers return text or bytes, which [`write_atomic`] puts on disk.
//!
//! ```
//! use skelbook::formats::{Input, ShapeOptions, read_shapes, shape_wkt};
//! use skelbook::skeleton::Offsetter;
//!
//! // `Input::open` would read a file.
//! let csv = "name,wkt\nMeadow,\"POLYGON ((0 0, 10 0, 10 4, 0 4))\"";
//! let file = read_shapes(&Input::from_bytes("plots.csv", csv)?, &ShapeOptions::default())?;
//! let plot = file.records[0].clone()?;
//! assert_eq!(plot.properties.get("name").unwrap(), "Meadow");
//!
//! let (shape, _way_back) = file.in_metres(&plot.shape);
//! let inset = Offsetter::new(shape).offset(1.0)?;
//! assert_eq!(shape_wkt(&inset.shape), "MULTIPOLYGON (((1 1, 9 1, 9 3, 1 3, 1 1)))");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | What | Read with | Write with |
//! |---|---|---|
//! | Polygons | [`read_shapes`], [`parse_shape`] | [`shape_wkt`], [`shape_csv`] |
//! | Roads | [`read_roads`], [`read_widths`] | [`roads_wkt`], [`roads_csv`], [`roads_geojson`] |
//! | Models and cities | [`read_prefab`], [`read_picture`] | [`city_glb`], [`city_obj`], [`city_geojson`] |
//!
//! A damaged file, or one past the limits in `docs/formats.md`, gives a [`FormatError`].

#[macro_use]
pub(crate) mod error;

pub(crate) mod as_given;
mod atomic;
pub(crate) mod blocks;
mod buildings;
pub(crate) mod city;
pub(crate) mod counts;
mod crs;
mod csv_table;
pub(crate) mod feature;
mod footprints;
pub(crate) mod format;
pub(crate) mod geojson;
mod glb;
mod height_map;
mod input;
pub(crate) mod json;
pub(crate) mod kind;
mod land_use;
pub(crate) mod limits;
pub(crate) mod lists;
pub(crate) mod log;
mod nest;
mod numerals;
pub(crate) mod obj;
mod osm;
pub(crate) mod page;
pub(crate) mod parse;
pub(crate) mod polygon_csv;
mod printed;
pub(crate) mod properties;
mod quotes;
pub(crate) mod rings;
mod road_stream;
mod roads;
pub(crate) mod roof_tags;
mod rows;
mod shapefile;
pub(crate) mod shapes;
pub(crate) mod solids;
pub(crate) mod strands;
pub(crate) mod svg;
mod tags;
mod text;
mod unsupported;
pub(crate) mod weights;
pub(crate) mod wkb;
pub(crate) mod wkt;
mod wkt_column;

pub use atomic::write_atomic;
pub use city::{ObjFiles, city_geojson, city_glb, city_obj, read_picture, read_prefab};
pub use crs::{Coordinates, Crs, MapGrid, Projection};
pub use error::{FormatError, Place};
pub use input::Input;
pub use polygon_csv::shape_csv;
pub use properties::Properties;
pub use roads::{
    RoadFile, RoadOptions, read_roads, read_widths, roads_csv, roads_geojson, roads_wkt,
};
pub use shapes::{ShapeFile, ShapeOptions, ShapeRecord, parse_shape, read_shapes};
pub use wkt::shape_wkt;

pub(crate) use atomic::{
    Contents, Output, failure_at, write_new, write_through_links, write_together,
};
pub(crate) use city::{files_beside_model, model_files};
#[cfg(feature = "app")]
pub(crate) use crs::fits_lon_lat;
pub(crate) use footprints::read_footprints;
pub(crate) use height_map::{HeightMap, Underlay};
pub(crate) use input::{GZIP_MAGIC, extension};
pub(crate) use land_use::read_cover;
pub(crate) use polygon_csv::{VERTEX_COLUMNS, vertex_rows};
pub(crate) use roads::road_rows;
#[cfg(feature = "app")]
pub(crate) use shapes::SHAPE_EXTENSIONS;
pub(crate) use svg::embed_shapes;
pub(crate) use text::{escape_xml, number_text, spreadsheet_safe, words};
pub(crate) use wkt::polygon_wkt;
