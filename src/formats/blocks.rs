//! Writes blocks, whole or inset. Numbers are metres, but for GeoJSON from a place on the globe.

use std::fmt::Write;
use std::io;

use super::geojson::{GeoJsonWriter, shape_json};
use super::polygon_csv::{VERSION, VERSION_COLUMN, numbered_vertices};
use super::svg::{SvgStyle, SvgWriter};
use super::text::Number;
use super::{Contents, Projection, Properties, RoadFile, polygon_wkt};
use crate::geometry::{Shape, UpAxis};
use crate::parallel::{self, LARGE_BATCH};
use crate::roads::{Artifact, Block, BlockSide, Network, StreetGraph};

const BLOCK_STYLE: SvgStyle = SvgStyle::line("#3d7a52", 0.4).filled("#cfe3d4");
const ARTIFACT_STYLE: SvgStyle = BLOCK_STYLE.filled("#8fcf7a");
const ROAD_STYLE: SvgStyle = SvgStyle::line("#707070", 0.4);

/// A block, and the land to write for it.
pub(crate) struct Land<'a> {
    pub index: usize,
    pub block: &'a Block,
    pub shape: Shape,
    pub artifact: Option<Artifact>,
}

impl Land<'_> {
    fn kind(&self) -> &'static str {
        self.artifact.map_or("block", Artifact::name)
    }

    fn street_names<'n>(&self, network: &'n Network) -> Vec<&'n str> {
        let name = |side: &BlockSide| network.roads[side.road as usize].name.as_deref();
        let mut names = Vec::from_iter(self.block.sides().filter_map(name));
        names.sort();
        names.dedup();
        names
    }
}

/// Those that an inset has not used up.
fn remaining<'a>(lands: &'a [Land<'a>]) -> impl Iterator<Item = &'a Land<'a>> + Clone {
    lands.iter().filter(|land| !land.shape.polygons.is_empty())
}

/// The blocks of a graph as WKT, which needs nothing of them but their polygons.
pub(crate) struct WholeBlocks<'a>(pub &'a StreetGraph);

impl Contents for WholeBlocks<'_> {
    fn write_to(&self, out: &mut dyn io::Write) -> io::Result<()> {
        let mut polygons = self.0.block_polygons();
        polygons.try_for_each(|polygon| writeln!(out, "{}", polygon_wkt(&polygon)))
    }
}

pub(crate) fn blocks_wkt(lands: &[Land]) -> String {
    let polygons = lands.iter().flat_map(|land| &land.shape.polygons);
    parallel::map_in_batches(LARGE_BATCH, polygons, |polygon| polygon_wkt(polygon) + "\n").collect()
}

pub(crate) fn blocks_geojson(lands: &[Land], file: &RoadFile) -> String {
    let place = |point| file.projection.to_geojson(point);
    let mut writer = GeoJsonWriter::new(&file.projection.geojson_crs());
    for land in remaining(lands) {
        let mut shape = land.shape.clone();
        shape.vertices_mut().for_each(|vertex| {
            vertex.position = place(vertex.position);
            vertex.height = file.projection.height_to_geojson(vertex.height);
        });
        let streets = land.street_names(&file.network).join("; ");
        let centre = place(land.block.centre);
        let properties: [(_, serde_json::Value); 7] = [
            ("block", land.index.into()),
            ("area", land.shape.area().into()),
            ("block_area", land.block.area.into()),
            ("centre_x", centre.x.into()),
            ("centre_y", centre.y.into()),
            ("streets", streets.into()),
            ("kind", land.kind().into()),
        ];
        let properties = Properties::of(properties);
        writer.add(shape_json(&shape, UpAxis::Z), &properties);
    }
    writer.finish()
}

pub(crate) fn blocks_svg(lands: &[Land], network: &Network) -> String {
    let mut drawing = SvgWriter::default();
    for land in remaining(lands) {
        let (area, streets) = (land.shape.area(), land.street_names(network).join(", "));
        let title = format!("{} {}, {area:.0} m²\n{streets}", land.kind(), land.index);
        let style = land.artifact.map_or(BLOCK_STYLE, |_| ARTIFACT_STYLE);
        drawing.shape(title.trim_end().to_owned(), &land.shape, style);
    }
    let lines = network.roads.iter().map(|road| road.plan().collect());
    drawing.lines("roads".into(), lines.collect(), ROAD_STYLE);
    drawing.finish(remaining(lands).map(|land| &land.shape).collect())
}

/// What ends the header and each row of a table whose metres count from an origin of our choosing.
pub(super) fn origin_columns(projection: &Projection) -> [String; 2] {
    let columns = |origin: glam::DVec2| {
        [
            ",origin_lon,origin_lat".into(),
            format!(",{},{}", Number(origin.x), Number(origin.y)),
        ]
    };
    projection.local_origin().map(columns).unwrap_or_default()
}

/// A row for each vertex. `shape` is the block's number.
pub(crate) fn blocks_csv(lands: &[Land], projection: &Projection) -> String {
    let [origin_titles, origin] = origin_columns(projection);
    let mut text = format!(
        "shape,polygon,ring,x,y,z,area,block_area,centre_x,centre_y,{VERSION_COLUMN},kind{origin_titles}\n"
    );
    for land @ Land { index, block, .. } in lands {
        let kind = land.kind();
        let centre = block.centre;
        let figures = [land.shape.area(), block.area, centre.x, centre.y];
        let figures = figures.map(super::number_text).join(",");
        for (polygon, ring, vertex) in numbered_vertices(&land.shape) {
            let [x, y, z] = [vertex.position.x, vertex.position.y, vertex.height].map(Number);
            // Writing to a string cannot fail.
            let _ = writeln!(
                text,
                "{index},{polygon},{ring},{x},{y},{z},{figures},{VERSION},{kind}{origin}"
            );
        }
    }
    text
}
