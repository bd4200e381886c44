use std::fmt;

/// A [`FormatError`], whose message is written as for `format!`.
macro_rules! format_error {
    ($($message:tt)+) => { $crate::formats::FormatError::new(format!($($message)+)) };
}

/// Returns such an error.
macro_rules! bail {
    ($($message:tt)+) => { return Err(format_error!($($message)+)) };
}

/// Where in a file something stands. Lines and features count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A line of a text file.
    Line(usize),
    /// A feature of a GeoJSON file, a record of a shapefile or a path of an SVG.
    Feature(usize),
    /// An OpenStreetMap way, by its id.
    Way(i64),
    /// An OpenStreetMap relation, by its id.
    Relation(i64),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Feature(feature) => write!(f, "feature {feature}"),
            Self::Way(id) => write!(f, "way {id}"),
            Self::Relation(id) => write!(f, "relation {id}"),
        }
    }
}

/// Why a file, or one shape in it, cannot be used. It prints as `file, place: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormatError {
    file: Option<String>,
    place: Option<Place>,
    message: String,
    wrong_kind: bool,
}

impl FormatError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            file: None,
            place: None,
            message: message.into().replace(char::is_control, " "),
            wrong_kind: false,
        }
    }

    /// The file is sound, but holds another kind of geometry than the one wanted.
    pub(crate) fn wrong_kind(message: impl Into<String>) -> Self {
        Self {
            wrong_kind: true,
            ..Self::new(message)
        }
    }

    /// Names the place, unless a more exact one is named already.
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.place.get_or_insert(place);
        self
    }

    /// Names the file, unless one is named already. It takes the place of `FILE` in a suggested command.
    pub(crate) fn in_file(mut self, name: &str) -> Self {
        if self.file.is_none() && self.message.contains("; convert it with `") {
            let word = shlex::try_quote(name).unwrap_or_default();
            self.message = self.message.replacen(" FILE ", &format!(" {word} "), 1);
        }
        self.file.get_or_insert_with(|| name.to_owned());
        self
    }

    /// Where in the file the fault is, if it is in one place.
    pub fn place(&self) -> Option<Place> {
        self.place
    }

    /// Whether the file holds roads where polygons were wanted, or the reverse.
    pub fn is_wrong_kind(&self) -> bool {
        self.wrong_kind
    }
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.place) {
            (Some(file), Some(place)) => write!(f, "{file}, {place}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(place)) => write!(f, "{place}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for FormatError {}

/// The line that an XML parser's `offset` in `text` is on.
pub(super) fn line_at(text: &str, offset: u64) -> Place {
    let before = text.bytes().take(offset as usize);
    Place::Line(1 + before.filter(|&byte| byte == b'\n').count())
}

/// The start of some text from a file, in quotes and safe to print in a message.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let start: String = text.chars().take(SHOWN).collect();
    let more = if start.len() < text.len() { "…" } else { "" };
    format!("`{}{more}`", start.replace(char::is_control, " "))
}
