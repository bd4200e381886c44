//! Splits CSV into rows. A line with no quote is used where it lies; the rest go to a CSV parser.

use std::borrow::Cow;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};
use smallvec::SmallVec;

use super::Place;
use super::limits::occurrences;

/// The cells of one record.
#[derive(Default)]
pub(crate) struct Row<'a> {
    /// Where it starts.
    pub line: usize,
    /// The cells, with one byte between them.
    text: Cow<'a, str>,
    /// Where each cell ends in `text`.
    ends: SmallVec<[u32; 12]>,
}

impl Row<'_> {
    /// A cell without padding; empty if the row is too short.
    #[inline(always)]
    pub fn cell(&self, column: usize) -> &str {
        bare(self.padded_cell(column))
    }

    /// The number of cells up to the last that is not empty.
    #[inline]
    pub fn width(&self) -> usize {
        (0..self.cell_count())
            .rfind(|&column| !self.cell(column).is_empty())
            .map_or(0, |last| last + 1)
    }

    /// The number of cells, with the empty ones at the end.
    pub fn cell_count(&self) -> usize {
        self.ends.len()
    }

    pub fn place(&self) -> Place {
        Place::Line(self.line)
    }

    #[inline]
    fn padded_cell(&self, column: usize) -> &str {
        let ends = self.ends.as_slice();
        let Some(&end) = ends.get(column) else {
            return "";
        };
        let start = column.checked_sub(1).map_or(0, |left| ends[left] + 1);
        &self.text[start as usize..end as usize]
    }

    fn push(&mut self, cell: &str) {
        let text = self.text.to_mut();
        text.push_str(cell);
        self.ends.push(text.len() as u32);
        text.push(',');
    }

    /// The same row with a cell for each word.
    fn in_words(&self) -> Self {
        let mut row = Self {
            line: self.line,
            ..Self::default()
        };
        (0..self.cell_count())
            .flat_map(|column| self.padded_cell(column).split_whitespace())
            .for_each(|word| row.push(word));
        row
    }
}

/// The parser leaves the quotes on a cell that is padded outside them.
#[inline]
fn bare(cell: &str) -> &str {
    let is_plain = |byte: &u8| byte.is_ascii_graphic() && *byte != b'"';
    if cell.as_bytes().first().is_some_and(is_plain) && cell.as_bytes().last().is_some_and(is_plain)
    {
        return cell;
    }
    unpadded(cell)
}

fn unpadded(cell: &str) -> &str {
    let cell = cell.trim();
    let inside = (cell.strip_prefix('"')).and_then(|rest| rest.strip_suffix('"'));
    inside.map_or(cell, str::trim)
}

/// The rows of some text whose lines end in `\n`. A blank line is a row of no width.
pub(super) struct Rows<'a> {
    rest: &'a str,
    line: usize,
    delimiter: u8,
    /// Made when it is first needed, as that costs far more than a row.
    parser: Option<Box<Reader>>,
    cell: Vec<u8>,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, first_line: usize, delimiter: u8) -> Self {
        Self {
            rest: text,
            line: first_line,
            delimiter,
            parser: None,
            cell: Vec::new(),
        }
    }

    /// The next line, unless it has a quote.
    #[inline]
    fn plain_row(&mut self) -> Option<Row<'a>> {
        let mut ends = SmallVec::new();
        let mut length = self.rest.len();
        let bytes = self.rest.as_bytes();
        for at in memchr::memchr3_iter(self.delimiter, b'\n', b'"', bytes) {
            match bytes[at] {
                b'"' => return None,
                b'\n' => {
                    length = at;
                    break;
                }
                _ => ends.push(at as u32),
            }
        }
        ends.push(length as u32);
        let row = Row {
            line: self.line,
            text: self.rest[..length].into(),
            ends,
        };
        self.rest = self.rest.get(length + 1..).unwrap_or_default();
        self.line += 1;
        Some(row)
    }

    fn quoted_row(&mut self) -> Row<'a> {
        let parser = self.parser.get_or_insert_with(|| {
            let mut builder = ReaderBuilder::new();
            builder.delimiter(self.delimiter);
            builder.terminator(Terminator::Any(b'\n'));
            Box::new(builder.build())
        });
        let mut row = Row {
            line: self.line,
            ..Row::default()
        };
        let mut buffer = [0; 256];
        row.text.to_mut().reserve(buffer.len());
        let mut taken = 0;
        loop {
            let (result, read, written) =
                parser.read_field(&self.rest.as_bytes()[taken..], &mut buffer);
            taken += read;
            self.cell.extend_from_slice(&buffer[..written]);
            match result {
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
                ReadFieldResult::End => break,
                ReadFieldResult::Field { record_end } => {
                    // Only quotes have been taken out of valid text, so nothing is lost.
                    row.push(&String::from_utf8_lossy(&self.cell));
                    self.cell.clear();
                    if record_end {
                        break;
                    }
                }
            }
        }
        self.line += occurrences(&self.rest[..taken], b'\n');
        self.rest = &self.rest[taken..];
        row
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Row<'a>;

    #[inline]
    fn next(&mut self) -> Option<Row<'a>> {
        if self.rest.is_empty() {
            return None;
        }
        let row = self.plain_row().unwrap_or_else(|| self.quoted_row());
        Some(match self.delimiter {
            b' ' => row.in_words(),
            _ => row,
        })
    }
}
