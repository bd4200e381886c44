//! Counts in messages.

/// A count with its thousands marked and the right form of its noun.
///
/// ```
/// use skelbook::sketch::counted;
/// assert_eq!(counted(81_316, "vertex", "vertices"), "81,316 vertices");
/// assert_eq!(counted(1, "vertex", "vertices"), "1 vertex");
/// ```
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{} {}", grouped(count), if count == 1 { one } else { many })
}

pub(crate) fn grouped(count: usize) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// The same for a noun that takes an s.
pub(super) fn several(count: usize, noun: &str) -> String {
    counted(count, noun, &format!("{noun}s"))
}
