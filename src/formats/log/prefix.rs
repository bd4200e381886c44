//! What a logger puts before a message: the time, the level, and the place in the source.

const LEVELS: [&str; 11] = [
    "TRACE", "DEBUG", "FINE", "VERBOSE", "INFO", "NOTICE", "WARN", "WARNING", "ERROR", "CRITICAL",
    "FATAL",
];

/// A logger's fields stand among the first so many words.
const MAX_WORDS: usize = 8;

/// Longer text before a colon is no name.
pub(super) const MAX_NAME_BYTES: usize = 80;

/// Whether `word` holds `pattern`, in which `0` stands for any digit.
fn holds(word: &str, pattern: &[u8]) -> bool {
    let fits =
        |(&byte, &wanted): (&u8, &u8)| byte == wanted || wanted == b'0' && byte.is_ascii_digit();
    word.as_bytes()
        .windows(pattern.len())
        .any(|part| part.iter().zip(pattern).all(fits))
}

/// A date, a time of day, or in brackets the time so far or a place such as `[main.rs:5:9]`.
fn is_stamp(word: &str) -> bool {
    let is_in_brackets = word.starts_with('[') && word.ends_with(']') && !word.contains(',');
    [&b"0:00:00"[..], b"0000-00-00", b"0000/00/00"]
        .iter()
        .any(|pattern| holds(word, pattern))
        || is_in_brackets && (holds(word, b"[0") || holds(word, b":0"))
}

/// The length of `word` up to the end of its level, as in `DEBUG:root:`, `[info]` or `level=warn`.
fn level_length(word: &str) -> Option<usize> {
    let bare = word
        .trim_start_matches("level=")
        .trim_start_matches(['[', '<']);
    let name = bare
        .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
        .next()?;
    let is_marked = bare.len() < word.len();
    let is_it = |level: &&str| *level == name || is_marked && level.eq_ignore_ascii_case(name);
    LEVELS
        .iter()
        .any(is_it)
        .then_some(word.len() - bare.len() + name.len())
}

/// What follows the last stamp or level, if there is one.
fn after_fields(text: &str) -> Option<&str> {
    let mut end = None;
    let mut rest = text.trim_start();
    for _ in 0..MAX_WORDS {
        let word = rest.split(char::is_whitespace).next()?;
        if let Some(length) = level_length(word).or(is_stamp(word).then_some(word.len())) {
            end = Some(text.len() - rest.len() + length);
        }
        rest = rest[word.len()..].trim_start();
    }
    let (fields, mut rest) = text.split_at(end?);
    // The last field may stand within brackets, and a thread's or a module's name in the next.
    if fields.rfind('[') > fields.rfind(']') {
        rest = rest.split_once(']').map_or(rest, |(_, after)| after);
    }
    loop {
        rest = rest.trim_start_matches([' ', '\t', ':', '-', '|', '>']);
        match rest
            .strip_prefix('[')
            .and_then(|inner| inner.split_once("] "))
        {
            Some((name, after)) if name.starts_with(char::is_alphabetic) => rest = after,
            _ => return Some(rest),
        }
    }
}

/// The message of a `line`. A logger's own name, such as Python's `root:`, goes with its fields.
pub(crate) fn without_prefix(line: &str) -> &str {
    let Some(rest) = after_fields(line) else {
        return line.trim_start();
    };
    let (first, after) = rest.split_once(' ').unwrap_or((rest, ""));
    // A module is named in lower case, unlike a message that begins with `FAIL:` or `ValueError:`.
    let name = first.split("FAIL").next().unwrap_or(first);
    match name.rfind(':') {
        _ if first.starts_with(char::is_uppercase) => rest,
        _ if let Some(message) = after.strip_prefix("- ") => message,
        Some(colon) => rest[colon + 1..].trim_start(),
        None => rest,
    }
}

/// `line` without the times at its start, which differ from run to run.
pub(crate) fn without_time(line: &str) -> &str {
    let mut rest = line;
    while let Some((word, after)) = rest.split_once(' ')
        && is_stamp(word)
    {
        rest = after.trim_start();
    }
    rest
}

/// The name in the text before a `:` or `=` that a geometry follows, and whether a logger wrote it.
pub(super) fn name_in(text: &str) -> (&str, bool) {
    let message = after_fields(text);
    let mut name = message.unwrap_or(text).trim_matches([' ', '"', '\'']);
    // gdb describes a container between its name and its contents.
    name = name.split_once(" = ").map_or(name, |(first, _)| first);
    if message.is_some() || name.contains(['"', '{']) || name.len() > MAX_NAME_BYTES {
        name = name.rsplit([':', '"', '|', '{']).next().unwrap_or(name);
        name = name.rsplit(" - ").next().unwrap_or(name);
    }
    if name.len() > MAX_NAME_BYTES {
        name = name.rsplit(' ').next().unwrap_or(name);
    }
    let name = name.trim_matches([' ', ',', ';', '&', '(', '{']);
    (
        &name[..name.floor_char_boundary(MAX_NAME_BYTES)],
        message.is_some(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_name_and_the_message_are_found_after_any_loggers_fields() {
        for prefix in [
            "2031-03-04 09:15:02,101 DEBUG ",
            "DEBUG:root:",
            "2031-03-04 09:15:02,101 - app.geo - INFO - ",
            "2031-03-04T09:15:02.101Z  WARN geo::offset: ",
            "[2031-03-04T09:15:02Z DEBUG geo::offset] ",
            "2031-03-04 09:15:02.101 | DEBUG    | __main__:grow:12 - ",
            "09:15:02.101 [main] DEBUG com.example.Offset - ",
            "[2031-03-04 09:15:02.101] [geo] [info] ",
            "2031/03/04 09:15:02 ",
            "Mar  4 09:15:02 [main] ",
            "[src/main.rs:5:5] ",
            "[12.034s] ",
        ] {
            assert_eq!(
                name_in(&format!("{prefix}inner front")),
                ("inner front", true),
                "{prefix}"
            );
            assert_eq!(
                without_prefix(&format!("{prefix}FAIL: no")),
                "FAIL: no",
                "{prefix}"
            );
        }
        for name in ["step 3: hull", "ring[0]", "info", "$1"] {
            assert_eq!(name_in(name), (name, false));
        }
    }
}
