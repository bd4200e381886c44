//! What a settings file or `--set` may give besides parameters: a seed, a distance, a selection.

use super::Result;
use super::settings::toml_pairs;

/// One line of a settings file.
pub(super) enum Assignment {
    Seed(u64),
    Distance(f64),
    /// A key and a value, as `--set` takes them.
    Setting(String, String),
}

/// The lines of a TOML file, in the order in which to apply them.
pub(super) fn assignments(text: &str) -> Result<impl Iterator<Item = Result<Assignment>>> {
    let mut pairs = toml_pairs(text)?;
    if pairs.is_empty() {
        return Err("it holds no settings".into());
    }
    // A new shape forgets the distance and the selection, so they come last.
    pairs.sort_by_key(|(key, _)| key == "distance" || key == "select");
    Ok(pairs.into_iter().map(|(key, value)| {
        let wrong = |wanted: &str| format!("`{key}` must be {wanted}, not `{value}`");
        Ok(match key.as_str() {
            "seed" => Assignment::Seed(value.parse().map_err(|_| wrong("a whole number"))?),
            "distance" => Assignment::Distance(value.parse().map_err(|_| wrong("a number"))?),
            _ => Assignment::Setting(key, value),
        })
    }))
}

pub(super) fn parse_selection(text: &str) -> Result<u64> {
    let wrong = |_| format!("`select` must be a whole number, not `{text}`").into();
    text.trim().parse().map_err(wrong)
}

pub(super) fn finite_distance(distance: f64) -> Result<f64> {
    if !distance.is_finite() {
        return Err(format!("the distance must be a finite number, not {distance}").into());
    }
    Ok(distance)
}
