//! Height maps: a 16-bit PNG, which is stretched over the city, or a GeoTIFF, which says where it is.

mod geotiff;
mod pixels;

use std::sync::Arc;

use glam::{DAffine2, DVec2};

use super::{Crs, FormatError, Input, Projection};
use crate::city::{Cover, Terrain};
use crate::geometry::Bounds;
use crate::roads::{Network, Road};
use pixels::Pixels;

#[derive(Debug)]
pub(crate) struct HeightMap {
    name: String,
    pixels: Pixels,
    /// Its coordinate system, and the way from that to pixels. A PNG has none.
    placement: Option<(Crs, DAffine2)>,
}

/// What a height map is laid under.
pub(crate) struct Underlay<'a> {
    pub network: &'a Network,
    pub projection: &'a Projection,
    /// All the ground, which reaches beyond the roads.
    pub bounds: Bounds,
    pub cover: Arc<Cover>,
    /// The metres that white stands for in a PNG.
    pub white: f64,
}

impl HeightMap {
    pub fn read(input: &Input) -> Result<Self, FormatError> {
        let read = match input.bytes() {
            bytes @ [0x89, b'P', b'N', b'G', ..] => {
                Pixels::of_png(bytes).map(|pixels| (pixels, None))
            }
            bytes @ ([b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..]) => {
                geotiff::read(bytes)
                    .map(|(pixels, crs, to_pixels)| (pixels, Some((crs, to_pixels))))
            }
            _ => Err(FormatError::new(
                "expected a height map as a 16-bit PNG or a GeoTIFF; `gdal_translate FILE heights.tif` converts others",
            )),
        };
        let (pixels, placement) = read.map_err(|error| error.in_file(input.name()))?;
        Ok(Self {
            name: input.name().into(),
            pixels,
            placement,
        })
    }

    /// The terrain under a city. The map must have a height wherever there are roads, and between them.
    pub fn terrain(&self, city: Underlay) -> Result<Terrain, FormatError> {
        self.laid_under(city)
            .map_err(|error| error.in_file(&self.name))
    }

    fn laid_under(&self, city: Underlay) -> Result<Terrain, FormatError> {
        let Underlay {
            network,
            projection,
            bounds,
            ..
        } = city;
        let size = self.pixels.size();
        let stretched = DAffine2::from_scale(size / bounds.size() * DVec2::new(1.0, -1.0))
            * DAffine2::from_translation(-bounds.min.with_y(bounds.max.y));
        let (crs, to_pixels, scale) = match &self.placement {
            Some((crs, to_pixels)) => (Some(crs), *to_pixels, 1.0),
            None => (None, stretched, city.white),
        };
        let is_on_globe = projection.to_lon_lat(bounds.centre()).is_some();
        match crs {
            Some(crs) if crs.is_angular() && !is_on_globe => bail!(
                "it is in degrees, and the roads have no place on the globe; a 16-bit PNG fits any city"
            ),
            Some(crs) if is_on_globe && !crs.is_on_globe() => bail!(
                "it names no coordinate system that is known, so it cannot be put under the roads; `gdalwarp -t_srs EPSG:4326` or `gdal_edit -a_srs` gives it one"
            ),
            _ => {}
        }
        // Roads that are in no known system are taken to be in the map's.
        let on_map = |point: DVec2| match crs {
            Some(crs) if is_on_globe => (projection.to_lon_lat(point))
                .and_then(|angles| crs.place_of(angles))
                .unwrap_or(DVec2::NAN),
            Some(_) => projection.to_source(point),
            None => point,
        };
        let pixel = |point| to_pixels.transform_point2(on_map(point));
        let frame = Bounds {
            min: DVec2::ZERO,
            max: size,
        };
        let mut points = network.roads.iter().flat_map(Road::plan);
        if let Some(stray) = points.find(|&at| !frame.grown(0.5).contains(pixel(at))) {
            let corners = frame
                .corners()
                .map(|at| to_pixels.inverse().transform_point2(at));
            let Bounds { min, max } = Bounds::around(corners).unwrap_or(frame);
            let [min, max, stray] = [min, max, on_map(stray)].map(coordinates);
            bail!(
                "it does not cover the city: it spans {min} to {max}, and there is a road at {stray}; use a larger map, or `crop` the roads"
            );
        }
        let town = network.bounds().unwrap_or(bounds);
        let height = |point| self.pixels.height(pixel(point)) * scale;
        let is_needed = |point| town.contains(point) && frame.contains(pixel(point));
        Terrain::surveyed(bounds, city.cover, &height, &is_needed).map_err(|hole| {
            let [column, row] = pixel(hole).floor().to_array();
            format_error!("it has a hole under the city, near column {column} of row {row}; `gdal_fillnodata` fills holes")
        })
    }
}

fn coordinates(point: DVec2) -> String {
    let [x, y] = point.to_array().map(|number| (number * 1e4).round() / 1e4);
    format!("({x}, {y})")
}
