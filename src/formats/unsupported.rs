//! Formats that are recognised but not read, each with a way to convert it.

use std::path::Path;

const GEODATABASE: &str = "a file geodatabase";

/// Keeps the coordinates, and names their system in a `crs`.
const TO_GEOJSON: &str = "ogr2ogr -f GeoJSON out.geojson FILE";
/// The same for a file of several layers, which `ogr2ogr` cannot put into one GeoJSON file.
const MERGED: &str = "ogrmerge.py -single -f GeoJSON -o out.geojson FILE";
/// A small drawing would pass for degrees in GeoJSON. Its outlines are lines and arcs, to be joined.
const TO_CSV: &str = "ogr2ogr -f CSV -lco GEOMETRY=AS_WKT out.csv FILE";
/// GDAL is seldom built with these two formats.
const FROM_PARQUET: &str = "python3 -c \"import geopandas, sys; geopandas.read_parquet(sys.argv[1]).to_file('out.geojson')\" FILE";
const FROM_ARROW: &str = "python3 -c \"import geopandas, sys; geopandas.read_feather(sys.argv[1]).to_file('out.geojson')\" FILE";

/// How a file starts, its format, and the command.
const STARTS: [(&[u8], &str, &str); 10] = [
    (
        b"SQLite format 3\0",
        "a GeoPackage or another SQLite database",
        MERGED,
    ),
    (b"fgb\x03", "FlatGeobuf", TO_GEOJSON),
    (b"PAR1\x15", "Parquet", FROM_PARQUET),
    (b"ARROW1\0", "Arrow", FROM_ARROW),
    (b"\xff\xe0\x04o5m", "o5m", "osmium cat FILE -o out.osm.pbf"),
    (b"BZh91AY&SY", "packed with bzip2", "bzip2 -dk FILE"),
    (b"\xfd7zXZ\0", "packed with xz", "xz -dk FILE"),
    (b"\x28\xb5\x2f\xfd", "packed with Zstandard", "zstd -d FILE"),
    (b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", "7z x FILE"),
    (b"%PDF-", "PDF", "pdftocairo -svg FILE out.svg"),
];

/// What marks each kind of XML, its name, and the command. The first that fits counts.
const XML_MARKS: [(&str, &str, &str); 5] = [
    ("<kml", "KML", MERGED),
    (
        "<trkseg",
        "GPX",
        "ogr2ogr -f GeoJSON out.geojson FILE tracks",
    ),
    (
        "<rtept",
        "GPX",
        "ogr2ogr -f GeoJSON out.geojson FILE routes",
    ),
    ("<gpx", "GPX", MERGED),
    ("opengis.net/gml", "GML", MERGED),
];

/// The message for a file called `file` that is in such a format. `head` is its start as text.
pub(super) fn refusal(file: &str, bytes: &[u8], head: &str) -> Option<String> {
    let mut start = bytes[..bytes.len().min(32)].to_vec();
    // The fourth byte of bzip2 is the size of its blocks.
    if let [b'B', b'Z', b'h', size, ..] = &mut start[..] {
        *size = b'9';
    }
    let is_xml = head.trim_start().starts_with('<') && !head.contains("<svg");
    let known = STARTS.iter().find(|(magic, ..)| start.starts_with(magic));
    let (format, command) = match known {
        Some(&(_, format, command)) => (format, command),
        None if is_dxf(head) => ("DXF", TO_CSV),
        None if start.starts_with(b"AC10") && head.contains('\0')
            || start.starts_with(b"AutoCAD Binary DXF") =>
        {
            return Some(
                "this is DWG or binary DXF, which is not read; save it as SVG, or as DXF in text"
                    .into(),
            );
        }
        None if start.starts_with(b"Rar!\x1a\x07") => {
            return Some("this is a RAR archive, which is not read; unpack it".into());
        }
        None if head.trim_start().starts_with('{')
            && String::from_iter(head.split_whitespace()).contains("\"type\":\"Topology\"")
            && head.contains("\"arcs\"") =>
        {
            ("TopoJSON", MERGED)
        }
        None if is_xml && !head.contains("<osm") => {
            let &(_, format, command) = XML_MARKS.iter().find(|(mark, ..)| head.contains(mark))?;
            (format, command)
        }
        None => return None,
    };
    Some(message(file, format, command))
}

/// The message for a zip archive with no shapefile. `first` gives the stem of a file in it, by its extension.
pub(super) fn archive_refusal<'a>(file: &str, first: impl Fn(&str) -> Option<&'a str>) -> String {
    // The braces let the archive have any name.
    let within = |path: &str| format!("/vsizip/{{{file}}}/{path}");
    match (
        first("kml"), first("gdbtable").and_then(|table| table.rsplit_once('/'))) {
        (Some(_), _) if file.to_lowercase().ends_with(".kmz") => message(file, "KMZ", MERGED),
        (Some(stem), _) => message(&within(&format!("{stem}.kml")), "zipped KML", MERGED),
        (_, Some((folder, _))) => message(&within(folder), GEODATABASE, MERGED),
        _ => "this is a zip archive or a workbook with no shapefile in it; unpack it, or save it as CSV".into(),
    }
}

pub(super) fn folder_refusal(folder: &Path) -> String {
    match folder.join("a00000001.gdbtable").exists() {
        true => message(&folder.display().to_string(), GEODATABASE, MERGED),
        false => "expected a file, found a folder".into(),
    }
}

fn message(file: &str, format: &str, command: &str) -> String {
    let then = if command == TO_CSV {
        ", and read that with `--nest` or `--lines`"
    } else {
        ""
    };
    let file = file.replace(char::is_control, " ");
    let command = command.replace("FILE", &shlex::try_quote(&file).unwrap_or_default());
    format!("this is {format}, which is not read; convert it with `{command}`{then}")
}

/// Its lines are pairs of a code and a value. Code 999 is a comment.
fn is_dxf(head: &str) -> bool {
    let mut lines = head.lines().map(str::trim);
    let mut pairs = std::iter::from_fn(|| lines.next().zip(lines.next()));
    pairs.find(|&(code, _)| code != "999") == Some(("0", "SECTION"))
}
