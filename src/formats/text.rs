//! Bytes to text, and text that stays text wherever it is written.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Text that is copied from Markdown comes between two of these.
const FENCE: &str = "```";

/// Decodes by the byte-order mark; failing that as UTF-16 if every other byte is zero, as UTF-8 if
/// that is valid, and else as Windows-1252. Every line end becomes `\n`.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => encoding.decode(bytes).0,
        (None, [1..=255, 0, 1..=255, 0, ..]) => UTF_16LE.decode(bytes).0,
        (None, [0, 1..=255, 0, 1..=255, ..]) => UTF_16BE.decode(bytes).0,
        (None, _) => str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode(bytes).0, Cow::from),
    };
    // Joining files leaves byte-order marks in the middle, and DOS ends a file with Ctrl+Z.
    let strays = ['\u{feff}', '\u{1a}'];
    let text = if text.contains('\r') || strays.iter().any(|&stray| text.contains(stray)) {
        text.replace("\r\n", "\n")
            .replace('\r', "\n")
            .replace(strays, "")
            .into()
    } else {
        text
    };
    if !text.starts_with(FENCE) {
        return text;
    }
    let unfenced = text
        .split_inclusive('\n')
        .map(|line| if line.starts_with(FENCE) { "\n" } else { line });
    unfenced.collect::<String>().into()
}

/// The shortest text that reads back as exactly `value`.
pub(crate) fn number_text(value: f64) -> String {
    Number(value).to_string()
}

/// Prints as [`number_text`] does, without a string of its own.
pub(crate) struct Number(pub f64);

impl std::fmt::Display for Number {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.0 == 0.0 || (1e-7..1e16).contains(&self.0.abs()) {
            write!(f, "{}", self.0)
        } else {
            write!(f, "{:e}", self.0)
        }
    }
}

/// `text` as a CSV cell that a spreadsheet will not run as a formula. Numbers are left alone.
pub(crate) fn spreadsheet_safe(text: &str) -> Cow<'_, str> {
    let formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if formula && text.parse::<f64>().is_err() {
        format!("'{text}").into()
    } else {
        text.into()
    }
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

#[cfg(test)]
mod tests {
    use super::*;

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
