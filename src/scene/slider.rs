use serde::{Deserialize, Serialize};

/// A parameter that is declared while drawing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Slider {
    pub name: String,
    pub usual: f64,
    pub range: [f64; 2],
    pub is_whole: bool,
}

impl Slider {
    pub fn allows(&self, value: f64) -> bool {
        (self.range[0]..=self.range[1]).contains(&value) && (!self.is_whole || value.fract() == 0.0)
    }

    /// Whether a slider may be called this. Such a name is fit for TOML and for the environment.
    pub fn is_name(name: &str) -> bool {
        const MAX_BYTES: usize = 40;
        name.len() <= MAX_BYTES
            && name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name
                .chars()
                .all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
    }
}
