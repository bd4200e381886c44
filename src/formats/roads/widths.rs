//! The table of road widths.

use std::str::FromStr;

use crate::formats::csv_table::CsvTable;
use crate::formats::error::quoted;
use crate::formats::road_stream::attributes::nearest_class;
use crate::formats::{FormatError, Input};
use crate::roads::{RoadClass, Widths};

/// Reads changes to the default widths from a CSV with `class`, `width` and perhaps `pavement`.
///
/// ```
/// use skelbook::formats::{Input, read_widths};
/// use skelbook::roads::RoadClass;
///
/// let input = Input::from_bytes("widths.csv", "class,width,pavement\nprimary,14,3\n")?;
/// assert_eq!(read_widths(&input)?.of(RoadClass::Primary).setback(), 10.0);
/// # Ok::<(), skelbook::formats::FormatError>(())
/// ```
pub fn read_widths(input: &Input) -> Result<Widths, FormatError> {
    widths_in(&input.text()).map_err(|error| error.in_file(input.name()))
}

fn class_of(name: &str) -> Result<RoadClass, String> {
    let found = quoted(name);
    RoadClass::from_str(name).map_err(|unknown| match nearest_class(name) {
        Some(class) => format!("unknown road class {found}; did you mean `{class}`?"),
        None => unknown.to_string(),
    })
}

fn widths_in(text: &str) -> Result<Widths, FormatError> {
    let no_header = || FormatError::new("expected CSV with the header `class,width,pavement`");
    let table = CsvTable::parse(text, &|names| names.iter().any(|name| name == "class"))
        .ok_or_else(no_header)?;
    let class = table.column(&["class"]).ok_or_else(no_header)?;
    let width = table.column(&["width"]).ok_or_else(no_header)?;
    let pavement = table.column(&["pavement", "sidewalk"]);
    let numbers = table.numbers(&[Some(width), pavement])?;
    if table.rows().next().is_none() {
        bail!("expected rows of widths under the header, found none");
    }
    let mut widths = Widths::default();
    for row in table.fitting_rows() {
        let row = row?;
        let pavement = numbers.optional(&row, pavement)?;
        let width = numbers.required(&row, width)?;
        let changed = class_of(row.cell(class))
            .and_then(|class| (widths.set(class, width, pavement)).map_err(|e| e.to_string()));
        changed.map_err(|cause| FormatError::new(cause).at(row.place()))?;
    }
    Ok(widths)
}
