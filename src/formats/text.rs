//! Bytes to text, and text that stays text wherever it is written.

use std::borrow::Cow;
use std::fmt;
use std::str::Utf8Chunk;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Text that is copied from Markdown comes between two of these.
const FENCE: &str = "```";

/// The encoding that a byte-order mark shows, or UTF-16 if every other byte is zero.
fn evident_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => Some(encoding),
        (None, [1..=255, 0, 1..=255, 0, ..]) => Some(UTF_16LE),
        (None, [0, 1..=255, 0, 1..=255, ..]) => Some(UTF_16BE),
        (None, _) => None,
    }
}

/// The legacy encoding that an XML declaration names.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let rest = bytes.strip_prefix(b"<?xml")?;
    let declaration = rest.split(|&byte| byte == b'>').next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let label = rest.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|found| found.output_encoding() != UTF_8)
}

/// Whether [`decode`] has to fall back on Windows-1252.
pub(super) fn is_guessed(bytes: &[u8]) -> bool {
    let stated = evident_encoding(bytes).or(declared_encoding(bytes));
    stated.is_none() && str::from_utf8(bytes).is_err()
}

/// Text that is not UTF-8 throughout. If most of its accents are, only the rest is Windows-1252.
fn decode_legacy(bytes: &[u8]) -> Cow<'_, str> {
    let balance = |chunk: Utf8Chunk| {
        let accents = chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        accents as isize - chunk.invalid().len() as isize
    };
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    match declared_encoding(bytes) {
        Some(encoding) => encoding.decode(bytes).0,
        None if bytes.utf8_chunks().map(balance).sum::<isize>() <= 0 => legacy(bytes),
        None => (bytes.utf8_chunks())
            .flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())])
            .collect::<String>()
            .into(),
    }
}

/// Decodes by the byte-order mark; failing that as UTF-16 if every other byte is zero, as UTF-8 if
/// that is valid, and else as XML declares or as Windows-1252. Every line end becomes `\n`.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let mut text = match evident_encoding(bytes) {
        Some(encoding) => encoding.decode(bytes).0,
        None => str::from_utf8(bytes).map_or_else(|_| decode_legacy(bytes), Cow::from),
    };
    // Joining files leaves byte-order marks in the middle, and DOS ends a file with Ctrl+Z.
    let strays = ['\u{feff}', '\u{1a}'];
    let has = |letter: char| {
        memchr::memmem::find(text.as_bytes(), letter.to_string().as_bytes()).is_some()
    };
    if has('\r') || strays.iter().copied().any(has) {
        let lines = text.replace("\r\n", "\n").replace('\r', "\n");
        text = lines.replace(strays, "").into();
    }
    if !text.starts_with(FENCE) {
        return text;
    }
    let lines = text.split_inclusive('\n');
    let unfenced = lines.map(|line| if line.starts_with(FENCE) { "\n" } else { line });
    unfenced.collect::<String>().into()
}

/// The shortest text that reads back as exactly `value`.
pub(crate) fn number_text(value: f64) -> String {
    let mut text = String::new();
    Number(value).push_to(&mut text);
    text
}

/// Prints as [`number_text`] does, without a string of its own.
pub(crate) struct Number(pub f64);

impl Number {
    #[inline]
    pub fn push_to(&self, text: &mut String) {
        // Writing to a string cannot fail.
        let _ = self.write(text);
    }

    #[inline]
    fn write(&self, out: &mut impl fmt::Write) -> fmt::Result {
        let &Self(value) = self;
        if let Some(thousandths) = in_thousandths(value.abs()) {
            if value < 0.0 {
                out.write_char('-')?;
            }
            out.write_str(itoa::Buffer::new().format(thousandths / 1000))?;
            let mut rest = thousandths % 1000;
            if rest > 0 {
                out.write_char('.')?;
            }
            while rest > 0 {
                out.write_char(char::from(b'0' + (rest / 100) as u8))?;
                rest = rest % 100 * 10;
            }
            return Ok(());
        }
        if value != 0.0 && !(1e-7..1e16).contains(&value.abs()) {
            return write!(out, "{value:e}");
        }
        match quick_digits(value, &mut zmij::Buffer::new()) {
            Some(digits) => out.write_str(digits),
            None => write!(out, "{value}"),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(formatter)
    }
}

/// Maps are mostly in whole millimetres. With up to 15 digits, no shorter text gives the same number.
#[inline]
fn in_thousandths(size: f64) -> Option<u64> {
    let count = (size * 1e3 + 0.5) as i64;
    ((1..10_i64.pow(15)).contains(&count) && count as f64 / 1e3 == size).then_some(count as u64)
}

/// What the standard library prints for `value`, wherever the much quicker zmij agrees with it.
#[inline]
fn quick_digits(value: f64, buffer: &mut zmij::Buffer) -> Option<&str> {
    /// zmij gives smaller numbers an exponent.
    const LEAST: f64 = 1e-4;
    /// A number half way between two shortest texts has 16 digits or more. zmij takes the even one.
    const TIE_DIGITS: usize = 16;
    if value != 0.0 && value.abs() < LEAST {
        return None;
    }
    let text = buffer.format_finite(value);
    // In full, such a number has one more decimal than the text, and as many as it has binary places.
    let may_be_tie = text.len() > TIE_DIGITS && binary_places(value) < text.len() as i64;
    (!may_be_tie).then(|| match text.as_bytes() {
        [.., b'.', b'0'] => &text[..text.len() - 2],
        _ => text,
    })
}

/// How many digits a normal number has after the point, if it is written in binary.
#[inline]
fn binary_places(value: f64) -> i64 {
    let bits = value.abs().to_bits();
    let exponent = (bits >> 52) as i64 - 1023;
    52 - i64::from((bits | 1 << 52).trailing_zeros()) - exponent
}

/// Where a spreadsheet may start a cell, as some split at semicolons and pay no heed to our quotes.
const CELL_BREAKS: [char; 4] = [';', '\t', '\r', '\n'];

fn is_formula(text: &str) -> bool {
    let start = text.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
    start.starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err()
}

/// `text` as a CSV cell that a spreadsheet will not run as a formula. Numbers are left alone.
pub(crate) fn spreadsheet_safe(text: &str) -> Cow<'_, str> {
    let pieces = || text.split_inclusive(CELL_BREAKS);
    if !pieces().any(is_formula) {
        return text.into();
    }
    let guarded = |piece| [if is_formula(piece) { "'" } else { "" }, piece];
    pieces().flat_map(guarded).collect()
}

/// The same in quotes.
pub(super) fn quoted_cell(text: &str) -> String {
    format!("\"{}\"", spreadsheet_safe(text).replace('"', "\"\""))
}

/// A cell without the apostrophes that [`spreadsheet_safe`] adds.
pub(super) fn unguarded(cell: &str) -> Cow<'_, str> {
    if !cell.contains('\'') {
        return cell.into();
    }
    let guards = |piece: &str| piece.strip_prefix('\'').is_some_and(is_formula);
    let pieces = cell.split_inclusive(CELL_BREAKS);
    (pieces.map(|piece| &piece[usize::from(guards(piece))..])).collect()
}

/// The pieces of `text` between `separators`, but for empty ones.
pub(crate) fn words<'a>(text: &'a str, separators: &'a str) -> impl Iterator<Item = &'a str> {
    (text.split(|letter| separators.contains(letter))).filter(|word| !word.is_empty())
}

/// `text` as it may stand in an element or a quoted attribute of XML or HTML.
pub(crate) fn escape_xml(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\t' | '\n' => escaped.push(character),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// How much deeper in brackets a text is after `byte`.
pub(super) fn depth_change(byte: u8) -> isize {
    match byte {
        b'(' | b'[' | b'{' => 1,
        b')' | b']' | b'}' => -1,
        _ => 0,
    }
}

/// The length of `text` up to where its first bracket closes.
pub(super) fn bracketed_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let closes = |byte: u8| {
        depth += depth_change(byte);
        depth == 0 && depth_change(byte) < 0
    };
    text.bytes().position(closes).map(|last| last + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_formula_follows_a_semicolon_or_a_line_break() {
        let name = "Mill Lane;=1+1\n \"@A1\t-2";
        assert_eq!(spreadsheet_safe(name), "Mill Lane;'=1+1\n' \"@A1\t-2");
        assert_eq!(unguarded(&spreadsheet_safe(name)), name);
    }

    #[test]
    fn text_stays_text() {
        let cells = ["=1+1", " @SUM(A1)", "-x", "-1.5", "Main St"].map(spreadsheet_safe);
        assert_eq!(cells, ["'=1+1", "' @SUM(A1)", "'-x", "-1.5", "Main St"]);
        assert_eq!(
            escape_xml("<a b=\"c\">&\u{1}"),
            "&lt;a b=&quot;c&quot;&gt;&amp; "
        );
    }
}
