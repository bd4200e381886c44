//! JSON text that is looked over, passed on or parsed a piece at a time.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::{FormatError, Place};

/// serde_json's message without the position, which is wrong for a part of the file.
fn cause(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let (cause, _) = message.rsplit_once(" at line ").unwrap_or((&message, ""));
    cause.chars().take(200).collect()
}

pub(super) fn syntax_error(error: &serde_json::Error) -> FormatError {
    let column = error.column();
    let message = match error.is_eof() {
        true => "expected more JSON, but the text ends; is it truncated?".to_owned(),
        false => format!("not valid JSON at column {column}: {}", cause(error)),
    };
    FormatError::new(message).at(Place::Line(error.line()))
}

pub(super) fn parse<'a, T: Deserialize<'a>>(raw: &'a RawValue) -> Result<T, FormatError> {
    serde_json::from_str(raw.get()).map_err(|error| FormatError::new(cause(&error)))
}

/// Whether the object that `json` starts with has a member called `name`.
pub(super) fn has_member(json: &str, name: &str) -> bool {
    let (key, mut depth) = (format!("\"{name}\""), 0);
    outside_strings(json).any(|(at, byte)| {
        depth += i32::from(b"[{".contains(&byte)) - i32::from(b"]}".contains(&byte));
        let rest = (depth == 1 && byte == b'"').then(|| json[at..].strip_prefix(&key));
        (rest.flatten()).is_some_and(|rest| rest.trim_start().starts_with(':'))
    })
}

/// Each byte with its offset, but for those within strings. A string's opening quote stands for it.
pub(super) fn outside_strings(json: &str) -> impl Iterator<Item = (usize, u8)> + '_ {
    let (mut in_string, mut escaped) = (false, false);
    json.bytes().enumerate().filter(move |&(_, byte)| {
        let is_outside = !in_string;
        in_string ^= byte == b'"' && !escaped;
        escaped = in_string && byte == b'\\' && !escaped;
        is_outside
    })
}

/// `json` on one line, without padding.
pub(super) fn compact(json: &str) -> String {
    let (mut text, mut copied) = (String::with_capacity(json.len()), 0);
    for (at, _) in outside_strings(json).filter(|(_, byte)| byte.is_ascii_whitespace()) {
        text += &json[copied..at];
        copied = at + 1;
    }
    text + &json[copied..]
}

/// What a JSON string says, and any other value as it is written. `None` for `null`.
pub(super) fn text_of(json: &str) -> Option<Cow<'_, str>> {
    let inside = json.strip_prefix('"').and_then(|s| s.strip_suffix('"'));
    match inside {
        None => (json != "null").then_some(json.into()),
        Some(text) if !text.contains('\\') => Some(text.into()),
        // Half a surrogate pair is no text, so its escape is shown.
        Some(text) => Some(serde_json::from_str(json).map_or(text.into(), Cow::Owned)),
    }
}

/// `json` with `null` for each bare `NaN` and `Infinity`, which Python writes; `None` if it has none.
pub(super) fn with_nulls(json: &str) -> Option<String> {
    const WORDS: [&str; 3] = ["NaN", "Infinity", "-Infinity"];
    WORDS.iter().find(|&word| json.contains(word))?;
    let (mut text, mut copied) = (String::new(), 0);
    for (at, _) in outside_strings(json).filter(|(_, byte)| b"NI-".contains(byte)) {
        let starts_here = |word: &&str| at >= copied && json[at..].starts_with(word);
        if let Some(word) = WORDS.into_iter().find(starts_here) {
            text.extend([&json[copied..at], "null"]);
            copied = at + word.len();
        }
    }
    (copied > 0).then(|| text + &json[copied..])
}

/// How much there is in some JSON, as a parser takes many bytes for each value however short.
#[derive(Default)]
pub(crate) struct Counts {
    pub values: usize,
    pub objects: usize,
    pub arrays: usize,
    /// Arrays that hold no other: in GeoJSON, the positions.
    pub leaves: usize,
    /// The documents, and the further items of one that is an array or has a list of `features`.
    pub features: usize,
}

impl Counts {
    pub fn of(json: &str) -> Self {
        let mut counts = Self::default();
        let (mut depth, mut feature_depth, mut is_leaf) = (0usize, None, false);
        for (at, byte) in outside_strings(json) {
            match byte {
                b'[' | b'{' => {
                    is_leaf = byte == b'[';
                    counts.arrays += usize::from(is_leaf);
                    counts.objects += usize::from(!is_leaf);
                    if depth == 0 {
                        counts.features += 1;
                        feature_depth = is_leaf.then_some(1);
                    }
                    depth += 1;
                }
                b']' | b'}' => {
                    counts.leaves += usize::from(std::mem::take(&mut is_leaf));
                    depth = depth.saturating_sub(1);
                }
                b',' => {
                    counts.values += 1;
                    counts.features += usize::from(feature_depth == Some(depth));
                }
                b'"' if depth == 1 && feature_depth != Some(1) => {
                    feature_depth = json[at..].starts_with("\"features\"").then_some(2);
                }
                _ => {}
            }
        }
        counts
    }
}
