//! Telling formats apart by what they hold, as standard input has no name and names can be wrong.

use super::csv_table::DELIMITERS;
use super::limits::check_rows;
use super::{
    FormatError, Input, geojson, json, lists, shapefile, svg, text, unsupported, wkb, wkt,
    wkt_column,
};

/// How much of a file's start is looked at.
const HEAD_BYTES: usize = 1 << 16;

/// Members that mark JSON as a document, and not a bare list of coordinates.
const DOCUMENT_KEYS: [&str; 7] = [
    "\"type\"",
    "\"features\"",
    "\"coordinates\"",
    "\"geometry\"",
    "\"geometries\"",
    "\"properties\"",
    "\"spatialReference\"",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Wkt,
    Csv,
    /// Or Esri's JSON.
    GeoJson,
    Svg,
    /// Loose or zipped.
    Shapefile,
    /// XML, or Overpass's JSON.
    OsmText,
    OsmPbf,
    /// Coordinates as programs print them.
    Lists,
    /// The `d` of an SVG path, alone.
    SvgPath,
    HexWkb,
}

impl Format {
    pub fn of(input: &Input) -> Result<Self, FormatError> {
        let within_limits = |format| match format {
            Self::Csv => check_rows(input.bytes(), &DELIMITERS).map(|()| format),
            _ => Ok(format),
        };
        (Self::detect(input).map_err(FormatError::new))
            .and_then(within_limits)
            .map_err(|error| error.in_file(input.name()))
    }

    /// Whether a file of this format is text, whose encoding may have had to be guessed.
    pub fn is_text(self) -> bool {
        !matches!(self, Self::Shapefile | Self::OsmPbf)
    }

    fn detect(input: &Input) -> Result<Self, String> {
        let bytes = input.bytes();
        let extension = input.extension();
        if matches!(extension.as_str(), "shx" | "dbf" | "prj" | "cpg") {
            return Err("this is a shapefile's companion; open the .shp file instead".into());
        } else if bytes.starts_with(&shapefile::MAGIC) || bytes.starts_with(shapefile::ZIP_MAGIC) {
            return Ok(Self::Shapefile);
        } else if bytes.get(6..15) == Some(b"OSMHeader") {
            return Ok(Self::OsmPbf);
        }
        let head = text::decode(&bytes[..bytes.len().min(HEAD_BYTES)]);
        if let Some(refusal) = unsupported::refusal(input.name(), bytes, &head) {
            return Err(refusal);
        }
        let mut lines = head.lines().map(str::trim);
        let first = lines.find(|line| !line.is_empty() && !line.starts_with('#'));
        let unknown = "expected WKT, CSV, GeoJSON, SVG, a shapefile or OpenStreetMap data";
        match first.unwrap_or_default() {
            "" if bytes.len() <= HEAD_BYTES => Err("the file is empty".into()),
            _ if head.contains('\0') => Err(format!(
                "{unknown}, found NUL bytes, as in other binary data"
            )),
            line if line.starts_with('{') && json::has_member(&head, "elements") => {
                Ok(Self::OsmText)
            }
            line if line.starts_with(['{', '[', '\u{1e}']) && extension != "csv" => {
                let is_document = DOCUMENT_KEYS.iter().any(|key| head.contains(key))
                    || geojson::esri::is_evident(&String::from_iter(head.split_whitespace()));
                Ok(match !is_document && lists::is_bracketed(&head) {
                    true => Self::Lists,
                    false => Self::GeoJson,
                })
            }
            line if line.starts_with('<') => match (head.find("<svg"), head.find("<osm")) {
                (Some(_), _) => Ok(Self::Svg),
                (_, Some(_)) => Ok(Self::OsmText),
                _ if extension == "svg" => Ok(Self::Svg),
                // Python, Ruby and Qt print an object between angle brackets.
                _ if line.contains('(') && !head.contains("</") && !head.contains("/>") => {
                    Ok(Self::Lists)
                }
                _ => Err(format!("{unknown}, found other XML")),
            },
            line if lists::is_constructor(line) => Ok(Self::Lists),
            _ if wkt::starts_geometry(head.trim_start()) => Ok(Self::Wkt),
            line if wkb::starts_geometry(line) => Ok(Self::HexWkb),
            line if svg::starts_path_data(line) => Ok(Self::SvgPath),
            _ => Ok(match extension.as_str() {
                "wkt" | "ewkt" => Self::Wkt,
                "json" | "geojson" => Self::GeoJson,
                "svg" => Self::Svg,
                "shp" => Self::Shapefile,
                "csv" | "tsv" => Self::Csv,
                _ if lists::is_bracketed(&head) && !wkt_column::is_present(&head) => Self::Lists,
                _ => Self::Csv,
            }),
        }
    }
}
