//! PNG and JPEG files to pixels. The size is read first, so that a caller can refuse a huge image
//! before any memory is taken for it.

use std::error::Error;
use std::io::Cursor;

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::Image;

/// The file formats that can be decoded, which are also those that glTF can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Png,
    Jpeg,
}

impl Encoding {
    /// The format that a file's first bytes announce.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x89, b'P', b'N', b'G', ..] => Some(Self::Png),
            [0xff, 0xd8, ..] => Some(Self::Jpeg),
            _ => None,
        }
    }

    pub fn extension_and_media_type(self) -> (&'static str, &'static str) {
        match self {
            Self::Png => ("png", "image/png"),
            Self::Jpeg => ("jpg", "image/jpeg"),
        }
    }

    /// Decodes `bytes`, unless `admit` refuses their width and height.
    pub fn decode<E: Error + 'static>(
        self,
        bytes: &[u8],
        admit: impl FnOnce(usize, usize) -> Result<(), E>,
    ) -> Result<Image, Box<dyn Error>> {
        if self == Self::Png {
            let (decoder, [width, height]) = png_header(bytes)?;
            admit(width, height)?;
            return Ok(png_pixels(decoder.read_info()?)?);
        }
        let options = DecoderOptions::default()
            .jpeg_set_out_colorspace(ColorSpace::RGB)
            .set_strict_mode(true)
            .set_max_width(u16::MAX.into())
            .set_max_height(u16::MAX.into());
        let mut decoder = JpegDecoder::new_with_options(Cursor::new(bytes), options);
        decoder.decode_headers()?;
        let (width, height) = decoder.dimensions().unwrap_or_default();
        admit(width, height)?;
        let samples = decoder.decode()?;
        let channels = samples.len().checked_div(width * height);
        let channels = channels.ok_or("it has no pixels")?.max(1);
        Ok(Image::from_samples(width, &samples, channels))
    }
}

type PngDecoder<'a> = png::Decoder<Cursor<&'a [u8]>>;
pub(super) type PngReader<'a> = png::Reader<Cursor<&'a [u8]>>;

/// A decoder that has read only the header, and the width and height found there.
pub(super) fn png_header(bytes: &[u8]) -> Result<(PngDecoder<'_>, [usize; 2]), png::DecodingError> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let (width, height) = decoder.read_header_info()?.size();
    Ok((decoder, [width as usize, height as usize]))
}

pub(super) fn png_pixels(mut reader: PngReader) -> Result<Image, png::DecodingError> {
    let mut samples = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut samples)?;
    samples.truncate(frame.buffer_size());
    let (width, channels) = (frame.width as usize, frame.color_type.samples());
    Ok(Image::from_samples(width, &samples, channels))
}
