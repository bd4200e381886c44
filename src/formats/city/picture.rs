use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::city::Picture;
use crate::city::model::{Encoding, Rgb};
use crate::formats::limits::{MAX_MODEL_PIXELS, MAX_TEXTURE_SIDE, at_most};
use crate::formats::{FormatError, Input};

type Decoded = Result<(usize, Vec<Rgb>), Box<dyn std::error::Error>>;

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
        let mut admit = |width: usize, height: usize| {
            if width.min(height) == 0 || width.max(height) > MAX_TEXTURE_SIDE {
                return Err(FormatError::new(format!(
                    "it is {width}x{height}, and the limit is {MAX_TEXTURE_SIDE} pixels a side"
                )));
            }
            // The file is kept too, and may be padded.
            self.pixels += usize::max(width * height, bytes.len() / size_of::<Rgb>());
            at_most(
                self.pixels,
                MAX_MODEL_PIXELS,
                "pixels in a model's textures",
            )
        };
        let (encoding, decoded) = match bytes {
            [0x89, b'P', b'N', b'G', ..] => (Encoding::Png, png_pixels(bytes, &mut admit)),
            [0xff, 0xd8, ..] => (Encoding::Jpeg, jpeg_pixels(bytes, &mut admit)),
            _ => return Err(FormatError::new("expected a PNG or JPEG image")),
        };
        let (width, pixels) = decoded
            .map_err(|error| FormatError::new(format!("the image cannot be used: {error}")))?;
        Ok(Arc::new(Picture {
            encoding,
            file: bytes.into(),
            width,
            pixels,
        }))
    }
}

/// Is given the width and the height before any pixel is decoded.
type Admit<'a> = &'a mut dyn FnMut(usize, usize) -> Result<(), FormatError>;

fn colours(data: &[u8], channels: usize) -> Vec<Rgb> {
    let colour = |pixel: &[u8]| *pixel.first_chunk().unwrap_or(&[pixel[0]; 3]);
    data.chunks_exact(channels).map(colour).collect()
}

fn png_pixels(bytes: &[u8], admit: Admit) -> Decoded {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let (width, height) = decoder.read_header_info()?.size();
    admit(width as usize, height as usize)?;
    let mut reader = decoder.read_info()?;
    let mut data = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut data)?;
    Ok((
        frame.width as usize,
        colours(&data[..frame.buffer_size()], frame.color_type.samples()),
    ))
}

fn jpeg_pixels(bytes: &[u8], admit: Admit) -> Decoded {
    let options = DecoderOptions::default()
        .jpeg_set_out_colorspace(ColorSpace::RGB)
        .set_strict_mode(true)
        .set_max_width(u16::MAX.into())
        .set_max_height(u16::MAX.into());
    let mut decoder = JpegDecoder::new_with_options(Cursor::new(bytes), options);
    decoder.decode_headers()?;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    admit(width, height)?;
    let data = decoder.decode()?;
    Ok((
        width,
        colours(&data, (data.len() / (width * height)).max(1)),
    ))
}
