//! Formats that are recognised but not read, each with a way to convert it.

/// Keeps the coordinates, and names their system in a `crs`.
const TO_GEOJSON: &str = "ogr2ogr -f GeoJSON out.geojson FILE";
/// A small drawing would pass for degrees in GeoJSON.
const TO_CSV: &str = "ogr2ogr -f CSV -lco GEOMETRY=AS_WKT -nlt POLYGON out.csv FILE";

/// How a file starts, its format, and the command.
const STARTS: [(&[u8], &str, &str); 12] = [
    (
        b"SQLite format 3\0",
        "a GeoPackage or another SQLite database",
        TO_GEOJSON,
    ),
    (b"fgb\x03", "FlatGeobuf", TO_GEOJSON),
    (b"PAR1\x15", "Parquet", TO_GEOJSON),
    (b"ARROW1\0", "Arrow", TO_GEOJSON),
    (b"AutoCAD Binary DXF", "DXF", TO_CSV),
    (b"\xff\xe0\x04o5m", "o5m", "osmium cat FILE -o out.osm.pbf"),
    (b"BZh91AY&SY", "packed with bzip2", "bzip2 -dk FILE"),
    (b"\xfd7zXZ\0", "packed with xz", "xz -dk FILE"),
    (b"\x28\xb5\x2f\xfd", "packed with Zstandard", "zstd -d FILE"),
    (b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", "7z x FILE"),
    (b"Rar!\x1a\x07", "a RAR archive", "unrar x FILE"),
    (b"%PDF-", "PDF", "pdftocairo -svg FILE out.svg"),
];

/// What marks each kind of XML, and its name.
const XML_MARKS: [(&str, &str); 3] = [("<kml", "KML"), ("<gpx", "GPX"), ("opengis.net/gml", "GML")];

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
        None if start.starts_with(b"AC10") && head.contains('\0') => ("DWG", "dwg2dxf FILE"),
        None if is_xml && !head.contains("<osm") => {
            let (_, format) = XML_MARKS.iter().find(|(mark, _)| head.contains(mark))?;
            (*format, TO_GEOJSON)
        }
        None => return None,
    };
    Some(message(file, format, command))
}

/// The message for a zip archive that holds no shapefile, but files with these extensions.
pub(super) fn archive_refusal(file: &str, has: impl Fn(&str) -> bool) -> String {
    if has("kml") {
        message(file, "KMZ, or zipped KML", TO_GEOJSON)
    } else if has("gdbtable") {
        message(file, "a file geodatabase", TO_GEOJSON)
    } else {
        "this is a zip archive or a workbook with no shapefile in it; unpack it, or save it as CSV"
            .into()
    }
}

fn message(file: &str, format: &str, command: &str) -> String {
    let command = command.replace("FILE", &shlex::try_quote(file).unwrap_or(file.into()));
    format!("this is {format}, which is not read; convert it with `{command}`")
}

/// Its lines are pairs of a code and a value. Code 999 is a comment.
fn is_dxf(head: &str) -> bool {
    let mut lines = head.lines().map(str::trim);
    let mut pairs = std::iter::from_fn(|| lines.next().zip(lines.next()));
    pairs.find(|&(code, _)| code != "999") == Some(("0", "SECTION"))
}
