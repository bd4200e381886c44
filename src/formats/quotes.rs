//! A CSV parser lets a quoted cell run on to the next quote, so a stray one silently eats rows.

/// The offset of the first quote that opens a cell and is never closed, or is closed only on a later
/// line and in the middle of a cell.
pub(super) fn open_quote(text: &str, delimiter: u8) -> Option<usize> {
    let parts_cells = |byte: Option<&u8>| byte.is_none_or(|&b| b == delimiter || b == b'\n');
    let bytes = text.as_bytes();
    let mut quotes = memchr::memchr_iter(b'"', bytes).peekable();
    while let Some(opening) = quotes.next() {
        if !parts_cells(bytes[..opening].last()) {
            continue;
        }
        let closing = loop {
            match quotes.next() {
                None => return Some(opening),
                // Two in a row stand for one.
                Some(at) if quotes.next_if_eq(&(at + 1)).is_some() => {}
                Some(at) => break at,
            }
        };
        let is_padding = |&&byte: &&u8| byte == b' ' && byte != delimiter;
        let after = bytes[closing + 1..].iter().find(|byte| !is_padding(byte));
        if !parts_cells(after) && text[opening..closing].contains('\n') {
            return Some(opening);
        }
    }
    None
}
