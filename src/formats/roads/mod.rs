//! Road networks from a file of any format.

mod attributes;
mod overture;
mod sources;
mod table;
pub(super) mod tags;
mod widths;
mod write;

use glam::DVec2;

use super::counts::several;
use super::crs::{advice_on_degrees, fits_lon_lat};
use super::error::quoted;
use super::feature::Numbers;
use super::feature_files::read_features;
use super::format::Format;
use super::{Coordinates, Crs, FormatError, Input, Place, Projection, wkt_column};
use crate::geometry::Bounds;
use crate::roads::{ClassSet, Network, Road};
use attributes::{MAX_NAME_LETTERS, class_named, nearest_class};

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
}

impl RoadOptions {
    /// These options with other `classes`.
    pub fn with_classes(self, classes: ClassSet) -> Self {
        Self { classes, ..self }
    }

    /// These options with other `coordinates`.
    pub fn with_coordinates(self, coordinates: Coordinates) -> Self {
        Self {
            coordinates,
            ..self
        }
    }

    /// These options cropping to `XMIN,YMIN,XMAX,YMAX`, or to nothing if `text` is blank.
    pub fn with_crop(self, text: &str) -> Result<Self, FormatError> {
        let words = text.split([',', ' ']).filter(|word| !word.is_empty());
        let crop = match words
            .map(str::parse)
            .collect::<Result<Vec<f64>, _>>()
            .as_deref()
        {
            Ok([]) => None,
            Ok(&[left, bottom, right, top]) if left < right && bottom < top => Some(Bounds {
                min: DVec2::new(left, bottom),
                max: DVec2::new(right, top),
            }),
            _ => {
                let found = quoted(text);
                return Err(FormatError::new(format!(
                    "expected a box as XMIN,YMIN,XMAX,YMAX, found {found}"
                )));
            }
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

/// What a reader found, in the file's coordinates.
#[derive(Default)]
struct Found {
    roads: Vec<Road>,
    crs: Crs,
    has_classes: bool,
    /// Roads that were left out for their class.
    unchosen: usize,
    /// The first few words that name no class, and where each first stands.
    unknown_classes: Vec<(String, Place)>,
    warnings: Vec<String>,
    errors: Vec<FormatError>,
}

impl Found {
    /// Adds a warning such as "skipped 3 points", unless there are none.
    fn warn(&mut self, before: &str, count: usize, noun: &str, after: &str) {
        if count > 0 {
            self.warnings
                .push(format!("{before} {}{after}", several(count, noun)));
        }
    }

    fn note_class(&mut self, value: &str, place: Place) {
        const MOST_NAMED: usize = 8;
        if self.unknown_classes.len() < MOST_NAMED
            && !value.trim().is_empty()
            && class_named(value).is_none()
            && self.unknown_classes.iter().all(|(known, _)| known != value)
        {
            self.unknown_classes.push((value.to_owned(), place));
        }
    }

    fn warn_of_unknown_classes(&mut self) {
        self.warnings
            .extend(self.unknown_classes.iter().map(|(value, place)| {
                let hint = nearest_class(value).map(|class| format!("; did you mean `{class}`?"));
                let (value, hint) = (quoted(value), hint.unwrap_or_default());
                format!("the class {value} ({place}) is unknown, and counts as `other`{hint}")
            }));
    }

    /// Keeps the roads that pass `test`, and says how many did not.
    fn keep(&mut self, test: impl Fn(&Road) -> bool) -> usize {
        let before = self.roads.len();
        self.roads.retain(test);
        before - self.roads.len()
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
            sources::from_osm(input, format, options.classes, progress)
        }
        Format::Csv if let Some(text) = wkt_column::text_without(input) => {
            table::read(&text, progress)
        }
        Format::Svg => Err(FormatError::wrong_kind(
            "expected roads, found SVG, which is read only for polygons",
        )),
        _ => read_features(input, format, Numbers::Usable).and_then(sources::from_features),
    };
    let named = |error: FormatError| error.in_file(input.name());
    let mut found = found.map_err(named)?;
    found.errors = found.errors.into_iter().map(named).collect();
    let names = || found.roads.iter().filter_map(|road| road.name.as_deref());
    let too_long = names()
        .filter(|name| name.chars().count() > MAX_NAME_LETTERS)
        .count();
    if format.is_text() && !names().all(str::is_ascii) {
        found.warnings.extend(input.encoding_warning());
    }
    found.warn(
        "cut",
        too_long,
        "name",
        &format!(" after {MAX_NAME_LETTERS} letters"),
    );
    finish(found, options).map_err(named)
}

fn finish(mut found: Found, options: &RoadOptions) -> Result<RoadFile, FormatError> {
    let stubs = found.keep(|road| road.points.len() > 1);
    found.warn("skipped", stubs, "road", " of fewer than two points");
    if found.has_classes {
        found.warn_of_unknown_classes();
        let unchosen = found.keep(|road| options.classes.contains(road.class));
        found.warn(
            "left out",
            unchosen,
            "road",
            " outside the chosen classes; choose `all` to keep them",
        );
        found.unchosen += unchosen;
    } else if options.classes != ClassSet::default() && options.classes != ClassSet::ALL {
        found
            .warnings
            .push("the file gives no classes, so all its roads are used".into());
    }
    let mut network = Network { roads: found.roads };
    let Some(bounds) = network.bounds() else {
        let why = match found.unchosen {
            0 if stubs > 0 => "found none with two points".to_owned(),
            0 => "found none".to_owned(),
            others => format!(
                "found only {} outside the chosen classes ({})",
                several(others, "road"),
                options.classes
            ),
        };
        let nothing = FormatError::new(format!("expected roads, {why}"));
        return Err(found.errors.into_iter().next().unwrap_or(nothing));
    };
    let span = format!(
        "{},{},{},{}",
        bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y
    );
    let points = network.roads.iter().flat_map(Road::plan);
    let crs = (found.crs).settled(options.coordinates, points, &mut found.warnings);
    let in_degrees = fits_lon_lat(bounds.min) && fits_lon_lat(bounds.max);
    let advice = |corner| advice_on_degrees(corner, options.coordinates);
    match (&crs, advice(bounds.min).or(advice(bounds.max))) {
        (Crs::LonLat, Some(hint)) => {
            return Err(FormatError::new(format!(
                "expected longitude and latitude, but the roads span {span}; {hint}"
            )));
        }
        (Crs::Unknown, _)
            if in_degrees
                && bounds.diagonal() < 1.0
                && options.coordinates == Coordinates::Auto =>
        {
            found.warnings.push("the roads span less than a metre; if they are in degrees, give `--coordinates lonlat`".into());
        }
        _ => {}
    }
    if let Some(crop) = options.crop {
        network = network.cropped(crop);
        if network.roads.is_empty() {
            return Err(FormatError::new(format!(
                "no road lies in the box to crop to; the roads span {span}"
            )));
        }
    }
    let projection = crs.projection(network.roads.iter().flat_map(Road::plan));
    for point in network.roads.iter_mut().flat_map(|road| &mut road.points) {
        *point = projection.to_metres(point.truncate()).extend(point.z);
    }
    Ok(RoadFile {
        network,
        projection,
        warnings: found.warnings,
        errors: found.errors,
    })
}
