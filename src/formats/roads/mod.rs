//! The lines among a file's features, as a network of roads in metres.

mod features;
mod overture;
mod widths;
mod write;

use glam::DVec2;

use super::crs::{advice_on_degrees, fits_lon_lat};
use super::error::quoted;
use super::format::Format;
use super::parse::{self, Wanted};
use super::road_stream::{self, RoadSet};
use super::{Coordinates, Crs, FormatError, Input, Projection, wkt_column, words};
use crate::geometry::Bounds;
use crate::roads::{ClassSet, Network, Road};

pub use widths::read_widths;
pub(crate) use write::{attributes as road_attributes, road_rows};
pub use write::{roads_csv, roads_geojson, roads_wkt};

/// Which of a file's roads to read.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RoadOptions {
    /// The classes to keep. A file without classes is used whole.
    pub classes: ClassSet,
    /// A box to cut the roads to, in the file's own coordinates.
    pub crop: Option<Bounds>,
    /// Whether coordinates are degrees.
    pub coordinates: Coordinates,
    /// Whether `width`, or else `lanes`, gives a road its own width.
    pub tagged_widths: bool,
}

impl RoadOptions {
    /// These options with other `classes`.
    pub fn with_classes(self, classes: ClassSet) -> Self {
        Self { classes, ..self }
    }

    /// These options with other `coordinates`.
    pub fn with_coordinates(mut self, coordinates: Coordinates) -> Self {
        self.coordinates = coordinates;
        self
    }

    /// These options cropping to `XMIN,YMIN,XMAX,YMAX`, or to nothing if `text` is blank.
    pub fn with_crop(self, text: &str) -> Result<Self, FormatError> {
        let numbers: Result<Vec<f64>, _> = words(text, ", ").map(str::parse).collect();
        let crop = match numbers.as_deref() {
            Ok([]) => None,
            Ok(&[left, bottom, right, top]) if left < right && bottom < top => Some(Bounds {
                min: DVec2::new(left, bottom),
                max: DVec2::new(right, top),
            }),
            _ => bail!(
                "expected a box as XMIN,YMIN,XMAX,YMAX, found {}",
                quoted(text)
            ),
        };
        Ok(Self { crop, ..self })
    }
}

/// The roads of one file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RoadFile {
    /// The roads, in metres if the file has a coordinate system.
    pub network: Network,
    /// The way from the network's metres back to the file's coordinates and the globe.
    pub projection: Projection,
    /// What was skipped or assumed.
    pub warnings: Vec<String>,
    /// The features that could not be read.
    pub errors: Vec<FormatError>,
}

impl From<Network> for RoadFile {
    fn from(network: Network) -> Self {
        Self {
            network,
            ..Self::default()
        }
    }
}

/// Reads the roads of a file in any format, which is told from its contents.
///
/// `progress` is given the share that is done, now and then.
///
/// ```
/// use skelbook::formats::{Input, RoadOptions, read_roads};
///
/// let input = Input::from_bytes("lane.csv", "road,x,y,class\n1,0,0,primary\n1,30,40,primary\n")?;
/// let file = read_roads(&input, &RoadOptions::default(), &|_| {})?;
/// assert_eq!(file.network.roads[0].length(), 50.0);
/// # Ok::<(), skelbook::formats::FormatError>(())
/// ```
pub fn read_roads(
    input: &Input,
    options: &RoadOptions,
    progress: &dyn Fn(f64),
) -> Result<RoadFile, FormatError> {
    let format = Format::of(input)?;
    let found = match format {
        Format::OsmPbf | Format::OsmText => {
            road_stream::read_osm(input, format, options.classes, progress)
        }
        Format::Csv if let Some(text) = wkt_column::text_without(input) => {
            road_stream::read_table(&text, progress)
        }
        Format::Svg => Err(FormatError::wrong_kind(
            "expected roads, found SVG, which is read only for polygons",
        )),
        _ => parse::features(input, Wanted::Everything).and_then(features::roads_among),
    };
    let named = |error: FormatError| error.in_file(input.name());
    let mut file = found
        .and_then(|found| found.select(options.classes, input, format))
        .and_then(|found| in_metres(found, options))
        .map_err(named)?;
    file.errors = file.errors.into_iter().map(named).collect();
    Ok(file)
}

fn in_metres(mut found: RoadSet, options: &RoadOptions) -> Result<RoadFile, FormatError> {
    let mut network = Network { roads: found.roads };
    if !options.tagged_widths {
        network.roads.iter_mut().for_each(|road| road.width = None);
    }
    let bounds = network.bounds().expect("`select` leaves at least one road");
    let Bounds { min, max } = bounds;
    let span = format!("{},{},{},{}", min.x, min.y, max.x, max.y);
    let points = network.roads.iter().flat_map(Road::plan);
    let crs = (found.crs).settled(options.coordinates, points, &mut found.warnings);
    let looks_like_degrees = fits_lon_lat(min) && fits_lon_lat(max) && bounds.diagonal() < 1.0;
    let advice = |corner| advice_on_degrees(corner, options.coordinates);
    match (&crs, advice(bounds.min).or(advice(bounds.max))) {
        (Crs::LonLat, Some(hint)) => {
            bail!("expected longitude and latitude, but the roads span {span}; {hint}");
        }
        (Crs::Unknown, _) if looks_like_degrees && options.coordinates == Coordinates::Auto => {
            found.warnings.push("the roads span less than a metre; if they are in degrees, give `--coordinates lonlat`".into());
        }
        _ => {}
    }
    if let Some(crop) = options.crop {
        network = network.cropped(crop);
        if network.roads.is_empty() {
            bail!("no road lies in the box to crop to; the roads span {span}");
        }
    }
    let projection = crs.projection(network.roads.iter().flat_map(Road::plan));
    for point in network.roads.iter_mut().flat_map(|road| &mut road.points) {
        *point = projection
            .to_metres(point.truncate())
            .extend(point.z * projection.metres_per_height());
    }
    Ok(RoadFile {
        network,
        projection,
        warnings: found.warnings,
        errors: found.errors,
    })
}
