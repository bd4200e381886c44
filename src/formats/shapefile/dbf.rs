//! The table of properties beside a shapefile. A cell that is not what its column says spoils no other.

use chrono::{DateTime, NaiveDate};
use foldhash::HashSet;
use serde_json::Value;

use super::code_page::CodePage;
use super::number_at;
use crate::formats::counts::several;
use crate::formats::limits::Budget;
use crate::formats::properties::{NAME_OVERHEAD, free_name};
use crate::formats::{FormatError, Properties};

/// The length of the header, and of the description of each column after it.
const BLOCK_BYTES: usize = 32;
const END_OF_COLUMNS: u8 = b'\r';
const LANGUAGE_AT: usize = 29;
const DELETED: u8 = b'*';

pub(super) struct Table {
    /// The properties of each shape, or `None` if it has been deleted.
    pub rows: Vec<Option<Properties>>,
    pub warnings: Vec<String>,
}

struct Column<'a> {
    name: &'a [u8],
    kind: u8,
    /// Its bytes within a row.
    span: std::ops::Range<usize>,
}

/// `label` is the text of the .cpg.
pub(super) fn read(dbf: &[u8], label: Option<&str>, shapes: usize) -> Result<Table, FormatError> {
    let (columns, rows) = layout(dbf).ok_or_else(|| FormatError::new("its header is damaged"))?;
    if number_at::<4>(dbf, 4) != Some(shapes) {
        let shapes = several(shapes, "shape");
        bail!("it has not one row for each of {shapes}");
    }
    let rows = rows.take(shapes);

    let of_text = || columns.iter().filter(|column| column.kind == b'C');
    let cells = (rows.clone()).flat_map(|row| of_text().map(|column| &row[column.span.clone()]));
    let texts = (columns.iter().map(|column| column.name)).chain(cells.map(unpadded));
    let (page, doubt) = CodePage::choose(label, dbf[LANGUAGE_AT], texts);

    let mut taken = HashSet::default();
    let mut is_taken = |name: &str| !taken.insert(name.to_owned());
    let name = |column: &Column| free_name(&page.decode(column.name), &mut is_taken);
    let names: Vec<String> = columns.iter().map(name).collect();
    let header_bytes: usize = names.iter().map(|name| name.len() + NAME_OVERHEAD).sum();
    Budget::default().take_properties(header_bytes.saturating_mul(shapes))?;
    let properties = |row: &[u8]| {
        let mut properties = Properties::default();
        for (name, column) in names.iter().zip(&columns) {
            properties.push_json(name, &json(column.kind, &row[column.span.clone()], page));
        }
        properties
    };
    let rows = rows.map(|row| (row[0] != DELETED).then(|| properties(row)));
    let rows = Vec::from_iter(rows);
    let mut warnings = Vec::from_iter(doubt);
    if rows.len() < shapes {
        let lost = several(shapes - rows.len(), "shape");
        let warning = format!("the .dbf is truncated, so it has no row for {lost}");
        warnings.push(warning);
    }
    Ok(Table { rows, warnings })
}

/// The columns, and the bytes of each row.
fn layout(dbf: &[u8]) -> Option<(Vec<Column<'_>>, std::slice::ChunksExact<'_, u8>)> {
    let (header, body) = dbf.split_at_checked(number_at::<2>(dbf, 8)?)?;
    let row_bytes = number_at::<2>(dbf, 10)?;
    let blocks = header.get(BLOCK_BYTES..)?.chunks_exact(BLOCK_BYTES);
    let (mut columns, mut start) = (Vec::new(), 1);
    for block in blocks.take_while(|block| block[0] != END_OF_COLUMNS) {
        let (kind, mut length) = (block[11].to_ascii_uppercase(), usize::from(block[16]));
        // Text has no decimals, so some writers count longer text on in their place.
        if kind == b'C' && start + number_at::<2>(block, 16)? <= row_bytes {
            length = number_at::<2>(block, 16)?;
        }
        // FoxPro keeps flags of its own in a column of kind 0.
        if kind != b'0' {
            columns.push(Column {
                name: unpadded(&block[..11]),
                kind,
                span: start..start + length,
            });
        }
        start += length;
    }
    (start <= row_bytes).then(|| (columns, body.chunks_exact(row_bytes)))
}

fn unpadded(cell: &[u8]) -> &[u8] {
    let text = cell.split(|&byte| byte == 0).next().unwrap_or_default();
    text.trim_ascii()
}

/// A cell as JSON. One that is not of its column's kind stays text.
fn json(kind: u8, cell: &[u8], page: CodePage) -> String {
    let text = page.decode(unpadded(cell));
    let value: Option<Value> = match (kind, cell.len()) {
        (b'I', 4) => (cell.first_chunk()).map(|&bytes| i32::from_le_bytes(bytes).into()),
        (b'B' | b'O', 8) => (cell.first_chunk()).map(|&bytes| f64::from_le_bytes(bytes).into()),
        (b'Y', 8) => (cell.first_chunk()).map(|&raw| (i64::from_le_bytes(raw) as f64 / 1e4).into()),
        (b'T', 8) => Some(moment(cell).into()),
        // These only point into a file of notes.
        (b'M' | b'G' | b'B' | b'P', _) => Some(Value::Null),
        _ if text.is_empty() => Some(Value::Null),
        (b'N' | b'F', _) if text.starts_with('*') => Some(Value::Null),
        (b'N' | b'F', _) => match whole_number(&text) {
            Some(number) => return number.to_string(),
            None => text.replace(',', ".").parse::<f64>().ok().map(Value::from),
        },
        (b'L', _) => Some(match text.to_ascii_uppercase().as_str() {
            "T" | "Y" | "1" => true.into(),
            "F" | "N" | "0" => false.into(),
            _ => Value::Null,
        }),
        (b'D', _) if text.trim_matches(['0', ' ', '/', '-', '*']).is_empty() => Some(Value::Null),
        (b'D', _) => {
            (NaiveDate::parse_from_str(&text, "%Y%m%d").ok()).map(|day| day.to_string().into())
        }
        _ => None,
    };
    value.unwrap_or_else(|| text.into()).to_string()
}

/// With all its digits, which a float would not hold.
fn whole_number(text: &str) -> Option<i128> {
    let (whole, decimals) = text.split_once(['.', ',']).unwrap_or((text, ""));
    let is_whole = decimals.bytes().all(|digit| digit == b'0');
    is_whole.then(|| whole.parse().ok())?
}

/// FoxPro gives a Julian day and the milliseconds since its midnight.
fn moment(cell: &[u8]) -> Option<String> {
    const JULIAN_1970: i64 = 2_440_588;
    let day = number_at::<4>(cell, 0).filter(|&day| day > 0)? as i64 - JULIAN_1970;
    let seconds = day * 86_400 + number_at::<4>(cell, 4)? as i64 / 1000;
    let moment = DateTime::from_timestamp(seconds, 0)?;
    Some(moment.format("%Y-%m-%dT%H:%M:%S").to_string())
}
