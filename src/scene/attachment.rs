use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// What a picture was made from that the sketch cannot work out again, such as someone else's
/// answer. It stays with the shape, and goes into a saved case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Attachment {
    /// Only the sketch knows what these mean.
    #[serde(flatten)]
    pub fields: serde_json::Value,
    /// With a distance, it holds only for that distance and that very shape.
    pub distance: Option<f64>,
    /// The file that it came from.
    #[serde(skip)]
    pub path: Option<PathBuf>,
}
