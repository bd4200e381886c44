//! JSON text that is looked over or passed on without being parsed.

use std::borrow::Cow;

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
