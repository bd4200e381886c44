//! The columns that say which shape, polygon and ring a row belongs to.

use std::collections::HashMap;

use crate::formats::csv_table::CsvTable;
use crate::formats::error::quoted;
use crate::formats::numerals::is_numeral;
use crate::formats::{FormatError, Place};

/// Numbers the values of a column in the order that they first appear.
#[derive(Default)]
pub(super) struct Groups {
    numbers: HashMap<String, usize>,
    current: Option<usize>,
}

impl Groups {
    /// An empty cell continues the group above it, as merged cells are saved that way.
    pub fn number(&mut self, key: &str) -> usize {
        let known = self
            .current
            .filter(|_| key.is_empty())
            .or_else(|| self.numbers.get(key).copied());
        let number = known.unwrap_or_else(|| {
            // `1` and `1.0` are one group.
            let whole = key.trim_end_matches('0').strip_suffix(['.', ',']);
            let next = self.numbers.len();
            *self
                .numbers
                .entry(whole.unwrap_or(key).to_owned())
                .or_insert(next)
        });
        *self.current.insert(number)
    }
}

/// Labels may be words, but among numbers a word on too few rows to be a ring is a damaged cell,
/// such as `#N/A`. Gives an error for each, with the number of its row's shape.
pub(super) fn stray_labels(
    table: &CsvTable,
    columns: [Option<usize>; 3],
) -> Vec<(usize, FormatError)> {
    let mut strays = Vec::new();
    for column in columns.into_iter().flatten() {
        let (mut shapes, mut words, mut has_numbers) = (Groups::default(), HashMap::new(), false);
        for row in table.rows() {
            let shape = shapes.number(columns[0].map_or("", |shape| row.cell(shape)));
            match row.cell(column) {
                "" => {}
                label if is_numeral(label) => has_numbers = true,
                label => {
                    words
                        .entry(label.to_owned())
                        .or_insert((0, row.line, shape))
                        .0 += 1
                }
            }
        }
        let rare = (words.into_iter()).filter(|(_, (rows, ..))| has_numbers && *rows < 3);
        strays.extend(rare.map(|(word, (_, line, shape))| (line, shape, column, word)));
    }
    // A shape keeps the last error that it is given, which should be the first in the file.
    strays.sort_unstable_by(|a, b| b.cmp(a));
    let error = |(line, shape, column, word): (_, _, _, String)| {
        let (title, word) = (table.title(column), quoted(&word));
        let message =
            format!("column {title}: expected a number as in the other rows, found {word}");
        (shape, FormatError::new(message).at(Place::Line(line)))
    };
    strays.into_iter().map(error).collect()
}
