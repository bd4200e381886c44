use crate::formats::{FormatError, ShapeFile};

pub(in crate::formats) fn read(text: &str) -> Result<ShapeFile, FormatError> {
    super::embedded::read(text)
        .unwrap_or_else(|| Err(FormatError::new("expected an SVG exported by skelbook")))
}
