//! Numbers with decimal commas and thousands separators. `1,234` alone could be either, so the
//! whole file is asked which mark it uses.

use super::error::quoted;
use super::{FormatError, limits};

/// Marks that only ever separate thousands.
const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// What a file's numbers have shown about how it writes them.
pub(crate) struct Numerals {
    delimiter: u8,
    /// Whether some number can only be read with a decimal point, and with a decimal comma.
    point: bool,
    comma: bool,
    /// Whether some number can only be read with its thousands separated.
    grouped: bool,
}

/// Whether `cell` is a number in any notation.
pub(super) fn is_numeral(cell: &str) -> bool {
    reading(cell, '.').or_else(|| reading(cell, ',')).is_some()
}

/// The number that `text` starts with, and its length. Most coordinates have so few digits that one
/// division gives the nearest number, in a third of the time that a full parser takes.
#[inline]
pub(super) fn leading_number(text: &[u8]) -> Option<(f64, usize)> {
    const POWERS: [f64; 16] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
    ];
    let mut whole = 0_i64;
    let mut end_of_digits = |mut at: usize| {
        while let Some(&digit @ b'0'..=b'9') = text.get(at) {
            whole = whole.wrapping_mul(10).wrapping_add(i64::from(digit - b'0'));
            at += 1;
        }
        at
    };
    let start = usize::from(text.first() == Some(&b'-'));
    let point = end_of_digits(start);
    let decimals = point + usize::from(text.get(point) == Some(&b'.'));
    let end = end_of_digits(decimals);
    if point == start || end - start >= POWERS.len() || matches!(text.get(end), Some(b'e' | b'E')) {
        return fast_float2::parse_partial(text).ok();
    }
    let size = whole as f64 / POWERS[end - decimals];
    Some((if start == 0 { size } else { -size }, end))
}

/// On text as short as a number, this is quicker than a search.
#[inline]
fn has(cell: &str, mark: u8) -> bool {
    cell.bytes().any(|byte| byte == mark)
}

/// The value of `cell` if `decimal` is the decimal mark.
fn reading(cell: &str, decimal: char) -> Option<f64> {
    if let Ok(value) = cell.parse()
        && (decimal == '.' || !cell.contains('.'))
    {
        return Some(value);
    }
    let cell = cell.replace('−', "-");
    // A leading apostrophe is a spreadsheet's sign for a number kept as text.
    let cell = cell.trim_start_matches('\'');
    let (whole, fraction) = cell.split_once(decimal).unwrap_or((cell, ""));
    let is_separator = |c: char| c == '.' || c == ',' || GROUP_MARKS.contains(&c);
    let mut groups = whole.trim_start_matches(['-', '+']).split(is_separator);
    let first = groups.next()?;
    let in_threes = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3);
    if whole.contains(is_separator) && !in_threes {
        return None;
    }
    let mark = if fraction.is_empty() { "" } else { "." };
    let digits = whole.replace(is_separator, "");
    format!("{digits}{mark}{fraction}").parse().ok()
}

impl Numerals {
    pub(super) fn new(delimiter: u8) -> Self {
        Self {
            delimiter,
            point: false,
            comma: false,
            grouped: false,
        }
    }

    /// Once this is known, only a number with a comma can teach more.
    pub(super) fn has_decimal_points(&self) -> bool {
        self.point
    }

    pub(super) fn learn(&mut self, cell: &str) {
        let commas = has(cell, b',');
        if !commas && (self.point || !has(cell, b'.')) {
            return;
        }
        let points = has(cell, b'.');
        match (reading(cell, '.'), reading(cell, ',')) {
            (Some(_), None) => (self.point, self.grouped) = (true, self.grouped || commas),
            (None, Some(_)) => (self.comma, self.grouped) = (true, self.grouped || points),
            _ => {}
        }
    }

    /// The finite value of `cell`.
    #[inline]
    pub fn parse(&self, cell: &str) -> Result<f64, FormatError> {
        match leading_number(cell.as_bytes()) {
            Some((value, length)) if length == cell.len() && !self.comma => {
                limits::coordinate(value)
            }
            _ => self.parse_marked(cell),
        }
    }

    fn parse_marked(&self, cell: &str) -> Result<f64, FormatError> {
        let by_point = reading(cell, '.');
        if let Some(value) = by_point.filter(|_| !self.comma && !has(cell, b',')) {
            return limits::coordinate(value);
        }
        let value = match (by_point, reading(cell, ',')) {
            (None, None) if cell.is_empty() => bail!("expected a number, found nothing"),
            (None, None) => bail!("expected a number, found {}", quoted(cell)),
            (Some(value), None) | (None, Some(value)) => value,
            (Some(by_point), Some(by_comma)) => match (self.point, self.comma) {
                _ if !cell.contains(['.', ',']) => by_point,
                (true, false) if self.grouped || self.delimiter == b',' => by_point,
                (false, true) if self.grouped || cell.contains(',') => by_comma,
                // Semicolons are what spreadsheets use where the comma is the decimal mark.
                (false, false) if self.delimiter == b';' => by_comma,
                _ => bail!(
                    "{} could be {by_point} or {by_comma}; save the file with decimal points and no thousands separators",
                    quoted(cell)
                ),
            },
        };
        limits::coordinate(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_way_reads_what_the_full_parser_does() {
        let digits = "90071992547409931234";
        let mut texts = ["", "-", ".", "-.5", "+1", "-0", "1e", "1.e2", "inf", "1..2"]
            .map(String::from)
            .to_vec();
        for end in 1..digits.len() {
            for point in 0..=end {
                let number = format!("{}.{}", &digits[..point], &digits[point..end]);
                texts.extend([format!("-{number},"), format!("{number}E-2"), number]);
            }
            texts.push(digits[..end].into());
        }
        let exactly = |(value, length): (f64, usize)| (value.to_bits(), length);
        for text in texts {
            let expected = fast_float2::parse_partial(&text).ok().map(exactly);
            assert_eq!(
                leading_number(text.as_bytes()).map(exactly),
                expected,
                "{text}"
            );
        }
    }
}
