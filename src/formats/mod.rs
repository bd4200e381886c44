//! Readers and writers. Every file comes in as an [`Input`] and goes out through [`write_atomic`]
//! or [`write_new`].

mod atomic;
pub(crate) mod blocks;
mod buildings;
pub(crate) mod city;
pub(crate) mod crs;
pub(crate) mod error;
pub(crate) mod feature;
pub(crate) mod format;
pub(crate) mod geojson;
mod input;
pub mod limits;
pub(crate) mod numerals;
pub(crate) mod obj;
pub(crate) mod osm;
pub(crate) mod polygon_csv;
mod rings;
mod roads;
mod shapes;
pub(crate) mod sheet;
mod shp;
mod stereographic;
pub(crate) mod svg;
pub(crate) mod text;
pub(crate) mod wkt;
pub(crate) mod wkt_column;

pub(crate) use atomic::write_together;
pub use atomic::{write_atomic, write_new, write_through_links};
pub use city::{city_geojson, city_glb, city_obj, model_files, read_picture, read_prefab};
pub use crs::{Crs, MapGrid, Projection};
pub use error::{FormatError, Place};
pub use feature::Properties;
pub use input::Input;
pub use polygon_csv::{VERTEX_COLUMNS, shape_csv, vertex_csv, vertex_rows};
pub use roads::{
    RoadFile, RoadOptions, read_roads, read_widths, roads_csv, roads_geojson, roads_wkt,
};
pub use shapes::{
    Coordinates, ReadOptions, SHAPE_EXTENSIONS, ShapeFile, ShapeRecord, parse_shape, read_shapes,
};
pub use svg::embed_shapes;
pub use text::{escape_xml, number_text, spreadsheet_safe};
pub use wkt::{polygon_wkt, to_wkt};
