//! The table of properties beside a shapefile.

use std::io::Cursor;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use serde_json::Value;
use shapefile::dbase::{self, FieldValue};

use super::counts::several;
use super::limits::Budget;
use super::properties::NAME_OVERHEAD;
use super::{Input, Properties};

/// The properties of each shape, and a warning if their encoding was a guess.
type Table = (Vec<Properties>, Option<&'static str>);

pub(super) fn read(
    dbf: &Input,
    code_page: Option<Input>,
    shapes: usize,
) -> Result<Table, Box<dyn std::error::Error>> {
    let known = encoding(dbf.bytes(), code_page);
    let encoding = dbase::encoding::EncodingRs::from(known.unwrap_or(WINDOWS_1252));
    let builder = dbase::ReaderBuilder::new().with_encoding(encoding);
    let mut reader = builder.build(Cursor::new(dbf.bytes()))?;
    let names: Vec<String> = (reader.fields().iter())
        .map(|field| field.name().to_owned())
        .collect();
    let header_bytes: usize = names.iter().map(|name| name.len() + NAME_OVERHEAD).sum();
    Budget::default().take_properties(header_bytes.saturating_mul(shapes))?;

    let row = |mut record: dbase::Record| {
        let value = |name| Some((name, json_value(record.remove(String::as_str(name))?)));
        Properties::of(names.iter().filter_map(value))
    };
    let records = reader.iter_records().take(shapes + 1);
    let rows: Vec<_> = records
        .map(|record| record.map(row))
        .collect::<Result<_, _>>()?;
    if rows.len() != shapes {
        return Err(format!(
            "it has not one row for each of {}",
            several(shapes, "shape")
        )
        .into());
    }
    let is_guess = known.is_none() && !rows.iter().all(|row| row.as_json().is_ascii());
    let warning = "no .cpg names the encoding of the .dbf, so it is taken for Windows-1252";
    Ok((rows, is_guess.then_some(warning)))
}

/// The encoding that the .cpg names, or failing that UTF-8 if the rows are valid as that.
fn encoding(dbf: &[u8], code_page: Option<Input>) -> Option<&'static Encoding> {
    let stated = code_page.and_then(|cpg| {
        let text = cpg.text();
        let label = text.trim().trim_start_matches("ANSI ");
        let label = match label {
            "932" => "shift_jis",
            "936" => "gbk",
            "950" => "big5",
            "65001" => "utf-8",
            label => label,
        };
        let labelled = |start| Encoding::for_label(format!("{start}{label}").as_bytes());
        ["", "windows-", "iso"].into_iter().find_map(labelled)
    });
    stated.or_else(|| {
        let rows_start = u16::from_le_bytes(*dbf.get(8..)?.first_chunk()?);
        str::from_utf8(dbf.get(rows_start.into()..)?)
            .ok()
            .map(|_| UTF_8)
    })
}

fn json_value(value: FieldValue) -> Value {
    match value {
        FieldValue::Character(text) => text.into(),
        FieldValue::Memo(text) => text.into(),
        FieldValue::Numeric(Some(number)) if number == number as i64 as f64 => {
            (number as i64).into()
        }
        FieldValue::Numeric(number) => number.into(),
        FieldValue::Float(number) => number
            .and_then(|n| n.to_string().parse::<f64>().ok())
            .into(),
        FieldValue::Integer(number) => number.into(),
        FieldValue::Currency(number) | FieldValue::Double(number) => number.into(),
        FieldValue::Logical(flag) => flag.into(),
        FieldValue::Date(date) => date.map(iso_date).into(),
        FieldValue::DateTime(moment) => {
            let (date, time) = (iso_date(moment.date()), moment.time());
            format!(
                "{date}T{:02}:{:02}:{:02}",
                time.hours(),
                time.minutes(),
                time.seconds()
            )
            .into()
        }
    }
}

fn iso_date(date: dbase::Date) -> String {
    format!("{:04}-{:02}-{:02}", date.year(), date.month(), date.day())
}
