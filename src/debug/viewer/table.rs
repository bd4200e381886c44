//! The features of layers as rows.

use super::flaws::Flaw;
use crate::formats::log::Features;
use crate::formats::number_text;
use crate::formats::rings::shape_of;
use crate::formats::strands::vertex_count;
use crate::formats::wkt::geometry_wkt;
use crate::sketch::Table;

const COLUMNS: [&str; 8] = [
    "layer", "vertices", "area", "faults", "wkt", "step", "label", "value",
];

/// Older cases have only the first so many.
const CLASSIC_COLUMNS: usize = 5;

pub(super) fn new(is_classic: bool) -> Table {
    let mut table = Table::new(if is_classic {
        &COLUMNS[..CLASSIC_COLUMNS]
    } else {
        &COLUMNS
    });
    table.has_offset = true;
    table
}

/// Adds what a `step` has drawn on a `layer`.
pub(super) fn add(
    table: &mut Table,
    (layer, step): (&str, usize),
    drawing: &Features,
    flaws: &[Flaw],
) {
    let mut first = 0;
    for (number, geometry) in drawing.iter().enumerate() {
        let count = vertex_count(std::slice::from_ref(geometry));
        let own = flaws
            .iter()
            .filter(|flaw| (first..first + count).contains(&flaw.vertex));
        let mark = drawing.mark(number).cloned().unwrap_or_default();
        let wkt = match &Vec::from_iter(mark.arcs.iter().map(|arc| arc.wkt()))[..] {
            [] => geometry_wkt(geometry),
            [arc] => arc.clone(),
            arcs => format!("MULTICURVE ({})", arcs.join(", ")),
        };
        let mut row = vec![
            layer.into(),
            count.to_string(),
            shape_of(&geometry.polygons).area().to_string(),
            Vec::from_iter(own.map(|flaw| flaw.text.as_str())).join("; "),
            wkt,
            step.to_string(),
            mark.label.unwrap_or_default(),
            mark.value.map(number_text).unwrap_or_default(),
        ];
        row.truncate(table.columns.len());
        table.rows.push(row);
        first += count;
    }
}
