//! CSV as spreadsheets and people write it: any delimiter, a title above the header, or no header.

use std::hash::BuildHasher;

use foldhash::HashSet;

use super::error::quoted;
use super::limits::{Budget, MAX_COLUMNS, MAX_FEATURES, occurrences};
use super::numerals::{Numerals, is_numeral};
use super::quotes::open_quote;
use super::rows::{Row, Rows};
use super::{FormatError, Place};

/// In order of trust: a comma may be a decimal mark, and a space may be padding.
pub(super) const DELIMITERS: [u8; 5] = *b"\t;|, ";

/// How far down the header may stand.
const MAX_LINES_ABOVE_HEADER: usize = 100;

/// A table whose rows are read as they are needed.
pub(crate) struct CsvTable<'a> {
    /// The header's cells as written; empty if there is no header.
    pub titles: Vec<String>,
    /// The same in lower case, without a unit: `X (m)` is `x`.
    pub names: Vec<String>,
    body: &'a str,
    first_line: usize,
    delimiter: u8,
}

fn name_of(title: &str) -> String {
    let title = title.trim_start_matches(['#', '/']);
    let name = title.split(['(', '[']).next().unwrap_or_default();
    name.trim().to_lowercase().replace([' ', '-'], "_")
}

impl<'a> CsvTable<'a> {
    /// Finds the first line whose names satisfy `is_header`. Failing that, a file that starts with
    /// a row of numbers is taken to have no header. `None` if it is neither.
    pub fn parse(text: &'a str, is_header: &dyn Fn(&[String]) -> bool) -> Option<Self> {
        let lines = || {
            let starts = text.split_inclusive('\n').scan(0, |offset, line| {
                *offset += line.len();
                Some((*offset - line.len(), line))
            });
            starts.zip(1..).take(MAX_LINES_ABOVE_HEADER)
        };
        let table = |body, first_line, delimiter| Self {
            titles: Vec::new(),
            names: Vec::new(),
            body,
            first_line,
            delimiter,
        };
        // A title such as "x and y in metres" has names in it too, so spaces come last.
        for delimiters in [&DELIMITERS[..4], &DELIMITERS[4..]] {
            for ((start, line), number) in lines() {
                for &delimiter in delimiters {
                    let titles = cells_of(line, delimiter);
                    let names: Vec<String> = titles.iter().map(|title| name_of(title)).collect();
                    let found = Self {
                        titles,
                        names,
                        ..table(&text[start + line.len()..], number + 1, delimiter)
                    };
                    let splits = found.names.len() > 1
                        || !DELIMITERS.iter().any(|&d| line.trim().contains(d as char));
                    if splits
                        && is_header(&found.names)
                        && (delimiter != b' ' || found.is_tabular())
                    {
                        return Some(found);
                    }
                }
            }
        }
        let mut title_cells = 0;
        for ((start, line), number) in lines().filter(|((_, line), _)| !line.starts_with('#')) {
            for delimiter in DELIMITERS {
                let cells = cells_of(line, delimiter);
                // After three numbers there may be words, as in a road's `1,0,0,primary`.
                if cells.len() > 1 && cells.iter().take(3).all(|cell| is_numeral(cell)) {
                    // As many words above as there are numbers are a header, though an unknown one.
                    return (title_cells < cells.len())
                        .then(|| table(&text[start..], number, delimiter));
                }
            }
            let widths = DELIMITERS[..4].iter().map(|&d| cells_of(line, d).len());
            title_cells = title_cells.max(widths.max().unwrap_or(0));
        }
        None
    }

    fn is_tabular(&self) -> bool {
        (self.rows().next()).is_some_and(|row| row.width() == self.names.len())
    }

    /// The column with the first of `names` that the header has.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        (names.iter()).find_map(|name| self.names.iter().position(|found| found == name))
    }

    /// The rows under the header that are neither empty nor comments. Repeats of the header, as
    /// joining files leaves, are skipped.
    pub fn rows(&self) -> impl Iterator<Item = Row<'a>> + '_ {
        let repeats_header = |row: &Row| {
            let mut titles = self.titles.iter().enumerate();
            !self.titles.is_empty() && titles.all(|(column, title)| row.cell(column) == title)
        };
        Rows::new(self.body, self.first_line, self.delimiter)
            .filter(move |row| row.width() > 0 && !self.is_comment(row) && !repeats_header(row))
    }

    /// A row that starts with `#` is data all the same if it is as wide as the header, as a
    /// spreadsheet's `#N/A` or a name such as `#1` may start one.
    #[inline]
    fn is_comment(&self, row: &Row) -> bool {
        match row.cell(0).as_bytes() {
            [b'#', b' ', ..] => true,
            [b'#', ..] => row.width() < self.names.len().max(2),
            _ => false,
        }
    }

    /// Refuses a table with too many rows, or too many different values in the `grouping` columns.
    pub fn check_size(&self, grouping: &[Option<usize>]) -> Result<(), FormatError> {
        if occurrences(self.body, b'\n') < MAX_FEATURES {
            return Ok(());
        }
        Budget::allows(self.body.lines().filter(|line| !line.is_empty()).count(), 0)?;
        let (mut groups, hasher) = (HashSet::default(), foldhash::quality::FixedState::default());
        let is_grouped = grouping.iter().any(Option::is_some);
        for row in self.rows().take_while(|_| is_grouped) {
            let mix = |hash: u64, &column| hasher.hash_one((hash, row.cell(column)));
            groups.insert(grouping.iter().flatten().fold(0, mix));
            Budget::allows(0, groups.len())?;
        }
        Ok(())
    }

    /// The first line with a quote that would swallow the rows under it, and the error for it.
    pub fn open_quote(&self) -> Option<(usize, FormatError)> {
        let at = open_quote(self.body, self.delimiter)?;
        let line = self.first_line + occurrences(&self.body[..at], b'\n');
        let message =
            "expected a closing quote for the cell that starts here; is the file truncated?";
        Some((line, FormatError::new(message).at(Place::Line(line))))
    }

    /// The [`CsvTable::rows`], with an error for each that is wider than the header or the first row.
    pub fn fitting_rows(&self) -> impl Iterator<Item = Result<Row<'a>, FormatError>> + '_ {
        let mut width = self.titles.len();
        self.rows().map(move |row| {
            if width == 0 {
                width = row.width();
            } else if row.cell_count() > width && row.width() > width {
                let advice = "a comma within a cell needs quotes round the cell";
                let message = format!("expected at most {width} cells, found {}", row.width());
                return Err(format_error!("{message}; {advice}").at(row.place()));
            }
            Ok(row)
        })
    }

    /// Learns how the numbers in these columns are written.
    pub fn numbers(&self, columns: &[Option<usize>]) -> Result<NumberReader<'_>, FormatError> {
        self.open_quote().map_or(Ok(()), |(_, error)| Err(error))?;
        let mut numerals = Numerals::new(self.delimiter);
        let may_hold_commas = self.delimiter != b',' || occurrences(self.body, b'"') > 0;
        for row in self.fitting_rows() {
            let row = row?;
            for &column in columns.iter().flatten() {
                numerals.learn(row.cell(column));
            }
            if !may_hold_commas && numerals.has_decimal_points() {
                break;
            }
        }
        for &column in columns.iter().flatten().filter(|_| !self.names.is_empty()) {
            let name = &self.names[column];
            if self.names.iter().filter(|other| *other == name).count() > 1 {
                let message = format!("two columns are called {}; rename one", quoted(name));
                return Err(FormatError::new(message).at(Place::Line(self.first_line - 1)));
            }
        }
        Ok(NumberReader {
            table: self,
            numerals,
        })
    }

    /// What a message calls a column.
    pub fn title(&self, column: usize) -> String {
        (self.titles.get(column)).map_or((column + 1).to_string(), |title| quoted(title))
    }
}

/// Reads the numbers of a table's cells.
pub(crate) struct NumberReader<'a> {
    table: &'a CsvTable<'a>,
    numerals: Numerals,
}

impl NumberReader<'_> {
    /// The finite number in a cell. An error names the line and the column.
    #[inline]
    pub fn required(&self, row: &Row, column: usize) -> Result<f64, FormatError> {
        self.numerals.parse(row.cell(column)).map_err(|cause| {
            let title = self.table.title(column);
            format_error!("column {title}: {cause}").at(row.place())
        })
    }

    /// The same, or `None` if there is no such column or the cell is empty.
    #[inline]
    pub fn optional(&self, row: &Row, column: Option<usize>) -> Result<Option<f64>, FormatError> {
        let filled = column.filter(|&column| !row.cell(column).is_empty());
        filled.map(|column| self.required(row, column)).transpose()
    }
}

fn cells_of(line: &str, delimiter: u8) -> Vec<String> {
    let row = Rows::new(line, 1, delimiter).next().unwrap_or_default();
    if row.cell_count() > MAX_COLUMNS {
        return Vec::new();
    }
    Vec::from_iter((0..row.width()).map(|column| row.cell(column).to_owned()))
}
