//! The columns that say which shape, polygon and ring a row belongs to.

use foldhash::HashMap;
use glam::DVec3;

use crate::formats::csv_table::CsvTable;
use crate::formats::error::quoted;
use crate::formats::feature::{Feature, Geometry};
use crate::formats::numerals::is_numeral;
use crate::formats::{FormatError, Place};
use crate::sort;

/// Numbers the values of a column in the order that they first appear.
#[derive(Default)]
pub(super) struct Groups {
    numbers: HashMap<String, usize>,
    count: usize,
    current: usize,
}

impl Groups {
    /// An empty cell continues the group above it, as merged cells are saved that way.
    pub fn number(&mut self, key: &str) -> usize {
        // Most tables lack two of the three columns, and a map for each of their shapes is slow.
        if key.is_empty() {
            self.count = self.count.max(1);
            return self.current;
        }
        self.current = self.numbers.get(key).copied().unwrap_or_else(|| {
            // `1` and `1.0` are one group.
            let whole = key.trim_end_matches('0').strip_suffix(['.', ',']);
            let entry = self.numbers.entry(whole.unwrap_or(key).to_owned());
            *entry.or_insert(self.count)
        });
        self.count = self.count.max(self.current + 1);
        self.current
    }
}

/// Sorts the rows of one shape into its polygons and their rings.
#[derive(Default)]
pub(super) struct Parts {
    polygons: Groups,
    rings: Vec<Groups>,
    /// By polygon and ring, as far as the last that is not 1.
    weights: Vec<Vec<Vec<f64>>>,
}

impl Parts {
    pub fn add(&mut self, feature: &mut Feature, keys: [&str; 2], (point, weight): (DVec3, f64)) {
        let polygon = self.polygons.number(keys[0]);
        let ring = grown_to(&mut self.rings, polygon).number(keys[1]);
        let path = grown_to(grown_to(&mut feature.geometry.polygons, polygon), ring);
        if weight != 1.0 {
            let weights = grown_to(grown_to(&mut self.weights, polygon), ring);
            weights.resize(path.len(), 1.0);
            weights.push(weight);
        }
        path.push(point);
    }

    /// The [`Feature::weights`] of the geometry that was added to.
    pub fn into_weights(self, geometry: &Geometry) -> Box<[Vec<f64>]> {
        let mut all = Vec::new();
        for (mut weights, rings) in self.weights.into_iter().zip(&geometry.polygons) {
            weights.resize(rings.len(), Vec::new());
            all.extend(weights);
        }
        all.into()
    }
}

fn grown_to<T: Default>(items: &mut Vec<T>, index: usize) -> &mut T {
    if index >= items.len() {
        items.resize_with(index + 1, T::default);
    }
    &mut items[index]
}

/// Labels may be words, but among numbers a word on too few rows to be a ring is a damaged cell,
/// such as `#N/A`. Gives an error for each, with the number of its row's shape.
pub(super) fn stray_labels(
    table: &CsvTable,
    columns: [Option<usize>; 3],
) -> Vec<(usize, FormatError)> {
    let mut strays = Vec::new();
    for column in columns.into_iter().flatten() {
        let (mut shapes, mut words, mut has_numbers) =
            (Groups::default(), HashMap::default(), false);
        for row in table.rows() {
            let shape = shapes.number(columns[0].map_or("", |shape| row.cell(shape)));
            match row.cell(column) {
                "" => {}
                label if is_numeral(label) => has_numbers = true,
                label => {
                    let word = words.entry(label.to_owned());
                    word.or_insert((0, row.line, shape)).0 += 1
                }
            }
        }
        let rare = (words.into_iter()).filter(|(_, (rows, ..))| has_numbers && *rows < 3);
        strays.extend(rare.map(|(word, (_, line, shape))| (line, shape, column, word)));
    }
    // A shape keeps the last error that it is given, which should be the first in the file.
    sort::by(&mut strays, |a, b| b.cmp(a));
    let error = |(line, shape, column, word): (_, _, _, String)| {
        let (title, word) = (table.title(column), quoted(&word));
        let message =
            format!("column {title}: expected a number as in the other rows, found {word}");
        (shape, FormatError::new(message).at(Place::Line(line)))
    };
    strays.into_iter().map(error).collect()
}
