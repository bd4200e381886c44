//! Numbers and names as people like to read them.

/// The powers of ten at which a number is written without an exponent.
const PLAIN_MAGNITUDES: std::ops::Range<i32> = -5..15;

/// `value` to `digits` significant digits, without trailing zeros. Whole digits are never dropped.
///
/// ```
/// use skelbook::sketch::rounded;
/// assert_eq!(rounded(0.012345, 3), "0.0123");
/// assert_eq!(rounded(6_672_105.4, 3), "6672105");
/// assert_eq!(rounded(-2.5e-9, 3), "-2.5e-9");
/// ```
pub fn rounded(value: f64, digits: usize) -> String {
    let number = round_to_digits(value, digits);
    match value.is_finite() && value != 0.0 && !PLAIN_MAGNITUDES.contains(&magnitude(value)) {
        true => format!("{number:e}"),
        false => number.to_string(),
    }
}

/// The number that [`rounded`] writes.
///
/// ```
/// use skelbook::sketch::round_to_digits;
/// assert_eq!(round_to_digits(0.012345, 3), 0.0123);
/// assert_eq!(round_to_digits(1234.5678, 2), 1235.0);
/// ```
pub fn round_to_digits(value: f64, digits: usize) -> f64 {
    if value == 0.0 || !value.is_finite() {
        return value + 0.0;
    }
    // Scaling by a power of ten would round twice, and could miss the nearest decimal.
    let decimal = if PLAIN_MAGNITUDES.contains(&magnitude(value)) {
        let decimals = (digits as i32 - 1 - magnitude(value)).max(0) as usize;
        format!("{value:.decimals$}")
    } else {
        format!("{value:.*e}", digits.max(1) - 1)
    };
    decimal.parse().unwrap_or(value)
}

fn magnitude(value: f64) -> i32 {
    value.abs().log10().floor() as i32
}

/// `value` with just enough decimals to tell apart values that differ by `grain`.
pub(crate) fn no_finer_than(value: f64, grain: f64) -> f64 {
    let decimals = (-grain.abs().log10().floor()).clamp(0.0, 330.0) as usize;
    format!("{value:.decimals$}").parse().unwrap_or(value)
}

/// "; did you mean …?" with the nearest of `names`, or nothing if none is near.
pub(crate) fn suggestion<'a>(given: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    const NEAR_ENOUGH: f64 = 0.6;
    let likeness = |name: &str| match name.ends_with(given) {
        true => 1.0,
        false => strsim::jaro_winkler(given, name),
    };
    let nearest = (names.into_iter().map(|name| (likeness(name), name)))
        .filter(|&(likeness, _)| likeness > NEAR_ENOUGH && !given.is_empty())
        .max_by(|a, b| a.0.total_cmp(&b.0));
    nearest.map_or_else(String::new, |(_, name)| format!("; did you mean `{name}`?"))
}

#[cfg(test)]
mod tests {
    use super::no_finer_than;

    #[test]
    fn a_dragged_value_keeps_only_the_digits_that_a_pixel_changes() {
        assert_eq!(no_finer_than(43.26381, 0.27), 43.3);
        assert_eq!(no_finer_than(43.26381, 0.027), 43.26);
        assert_eq!(no_finer_than(-1234.5678, 30.0), -1235.0);
        assert_eq!(no_finer_than(1.23456e-40, 2e-42), 1.23e-40);
        assert_eq!(no_finer_than(0.1234, 0.0), 0.1234);
    }
}
