use std::path::Path;
use std::sync::Arc;

use crate::city::Picture;
use crate::city::model::Rgb;
use crate::formats::limits::{MAX_MODEL_PIXELS, MAX_TEXTURE_SIDE, at_most};
use crate::formats::{FormatError, Input};
use crate::image::decode::Encoding;

/// Reads a texture from a PNG or JPEG file.
pub fn read_picture(path: impl AsRef<Path>) -> Result<Arc<Picture>, FormatError> {
    Textures::default().read(&Input::open_plain(path.as_ref())?)
}

/// Decodes the textures of one model, within the limit on them all.
#[derive(Default)]
pub(super) struct Textures {
    pixels: usize,
}

impl Textures {
    pub fn read(&mut self, input: &Input) -> Result<Arc<Picture>, FormatError> {
        (self.decode(input.bytes())).map_err(|error| error.in_file(input.name()))
    }

    pub fn decode(&mut self, bytes: &[u8]) -> Result<Arc<Picture>, FormatError> {
        let admit = |width: usize, height: usize| {
            if width.min(height) == 0 || width.max(height) > MAX_TEXTURE_SIDE {
                bail!("it is {width}x{height}, and the limit is {MAX_TEXTURE_SIDE} pixels a side");
            }
            // The file is kept too, and may be padded.
            self.pixels += usize::max(width * height, bytes.len() / size_of::<Rgb>());
            let what = "pixels in a model's textures";
            at_most(self.pixels, MAX_MODEL_PIXELS, what)
        };
        let encoding = Encoding::of(bytes);
        let encoding = encoding.ok_or_else(|| FormatError::new("expected a PNG or JPEG image"))?;
        let image = encoding
            .decode(bytes, admit)
            .map_err(|error| format_error!("the image cannot be used: {error}"))?;
        Ok(Arc::new(Picture {
            encoding,
            file: bytes.into(),
            image,
        }))
    }
}
