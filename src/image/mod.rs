//! Pixels in memory, for textures and for finished pictures alike.

mod animation;
mod colour;
pub(crate) mod decode;

pub(crate) use animation::Animation;
pub use colour::Colour;

/// The most pixels along either side of an image that is read or rendered.
pub(crate) const MAX_SIDE: usize = 16_384;

/// The most pixels in all: 256 MB of them.
pub(crate) const MAX_PIXELS: usize = 8192 * 8192;

/// The most bytes that a PNG's text may unpack to.
pub(crate) const MAX_TEXT_BYTES: usize = 64 << 20;

/// Why an image could not be read or written.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct ImageError(String);

fn unreadable(error: png::DecodingError) -> ImageError {
    ImageError(format!("not a readable PNG ({error})"))
}

/// Opaque pixels, row by row from the top.
#[derive(Clone, PartialEq, Eq)]
pub struct Image {
    width: usize,
    pub(crate) pixels: Vec<[u8; 4]>,
}

impl std::fmt::Debug for Image {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Image({}x{})", self.width(), self.height())
    }
}

impl Image {
    /// An image of at least one pixel, coloured by a function of column and row.
    pub fn from_fn(width: usize, height: usize, colour: impl Fn(usize, usize) -> Colour) -> Self {
        let mut image = Self::blank(width, height);
        let width = image.width;
        for (index, pixel) in image.pixels.iter_mut().enumerate() {
            *pixel = colour(index % width, index / width).opaque_pixel();
        }
        image
    }

    pub(crate) fn blank(width: usize, height: usize) -> Self {
        Self {
            width: width.max(1),
            pixels: vec![[0; 4]; width.max(1) * height.max(1)],
        }
    }

    /// An image of rows of grey or RGB samples. Alpha, where they have it, is dropped.
    fn from_samples(width: usize, samples: &[u8], channels: usize) -> Self {
        let opaque = |pixel: &[u8]| match *pixel {
            [r, g, b, ..] => [r, g, b, 255],
            _ => Colour::grey(pixel[0]).opaque_pixel(),
        };
        let pixels = samples.chunks_exact(channels).map(opaque).collect();
        Self { width, pixels }
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.pixels.len() / self.width
    }

    /// The colour in column `x` of row `y`.
    pub fn pixel(&self, x: usize, y: usize) -> Colour {
        let [r, g, b, _] = self.pixels[y * self.width..][..self.width][x];
        Colour::rgb(r, g, b)
    }

    /// A smaller copy, each pixel the mean of those that it covers.
    pub(crate) fn shrunk(&self, width: usize, height: usize) -> Self {
        let covered = |index: usize, from: usize, to: usize| {
            let start = index * from / to.max(1);
            start..((index + 1) * from / to.max(1)).max(start + 1)
        };
        Self::from_fn(width, height, |x, y| {
            let columns = covered(x, self.width, width);
            let rows = covered(y, self.height(), height);
            let count = columns.len() * rows.len();
            let mut sum = [count / 2; 3];
            for row in rows {
                for pixel in &self.pixels[row * self.width..][columns.clone()] {
                    for (total, &channel) in sum.iter_mut().zip(pixel) {
                        *total += usize::from(channel);
                    }
                }
            }
            let [r, g, b] = sum.map(|total| (total / count) as u8);
            Colour::rgb(r, g, b)
        })
    }

    /// Decodes a PNG of any colour type, dropping its alpha.
    pub fn from_png(bytes: &[u8]) -> Result<Self, ImageError> {
        decode::png_pixels(png_reader(bytes)?).map_err(unreadable)
    }

    /// Encodes the image as a PNG.
    pub fn to_png(&self) -> Result<Vec<u8>, ImageError> {
        self.to_png_with_text(None)
    }

    /// Encodes the image with an ASCII text under a keyword.
    pub(crate) fn to_png_with_text(
        &self,
        text: Option<(&str, &str)>,
    ) -> Result<Vec<u8>, ImageError> {
        let encoded = self.encode_png(text);
        encoded.map_err(|error| ImageError(format!("the PNG could not be made ({error})")))
    }

    fn encode_png(&self, text: Option<(&str, &str)>) -> Result<Vec<u8>, png::EncodingError> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, self.height() as u32);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        if let Some((keyword, text)) = text {
            // The encoder's own way would copy the text twice, and it may hold a long log.
            let mut chunk = [keyword.as_bytes(), &[0, 0]].concat();
            let mut packer =
                flate2::read::ZlibEncoder::new(text.as_bytes(), flate2::Compression::fast());
            std::io::Read::read_to_end(&mut packer, &mut chunk)?;
            writer.write_chunk(png::chunk::zTXt, &chunk)?;
        }
        writer.write_image_data(&self.rgb())?;
        writer.finish()?;
        Ok(bytes)
    }

    /// The text that a PNG holds under `keyword`, without decoding its pixels.
    pub(crate) fn png_text(bytes: &[u8], keyword: &str) -> Result<Option<String>, ImageError> {
        let mut reader = png_reader(bytes)?;
        let is_named = |kind| {
            let header = format!("{kind}{keyword}\0").into_bytes();
            bytes.windows(header.len()).any(|window| window == header)
        };
        if let Some(text) = text_in(reader.info(), keyword)? {
            return Ok(Some(text));
        } else if !["zTXt", "tEXt", "iTXt"].into_iter().any(is_named) {
            return Ok(None);
        }
        // Image tools move text behind the pixels.
        reader.finish().map_err(unreadable)?;
        // The decoder passes over a text chunk whose checksum is wrong; that must not look like none.
        let damaged = || ImageError("its text chunk is damaged".into());
        Ok(Some(text_in(reader.info(), keyword)?.ok_or_else(damaged)?))
    }

    fn rgb(&self) -> Vec<u8> {
        let channels = |&[r, g, b, _]: &[u8; 4]| [r, g, b];
        self.pixels.iter().flat_map(channels).collect()
    }
}

/// The text under `keyword` among the chunks read so far. Image tools may store it in any of three ways.
fn text_in(info: &png::Info, keyword: &str) -> Result<Option<String>, ImageError> {
    let most = MAX_TEXT_BYTES >> 20;
    let refusal = format!("its text is damaged, or unpacks to more than the limit of {most} MiB");
    let mut packed = info.compressed_latin1_text.iter();
    let mut unicode = info.utf8_text.iter();
    let mut plain = info.uncompressed_latin1_text.iter();
    let text = if let Some(mut chunk) = packed.find(|chunk| chunk.keyword == keyword).cloned() {
        (chunk.decompress_text_with_limit(MAX_TEXT_BYTES)).map(|()| chunk.get_text())
    } else if let Some(mut chunk) = unicode.find(|chunk| chunk.keyword == keyword).cloned() {
        (chunk.decompress_text_with_limit(MAX_TEXT_BYTES)).map(|()| chunk.get_text())
    } else {
        let chunk = plain.find(|chunk| chunk.keyword == keyword);
        return Ok(chunk.map(|chunk| chunk.text.clone()));
    };
    let text = text.map_err(|_| ImageError(refusal))?;
    text.map(Some).map_err(unreadable)
}

fn png_reader(bytes: &[u8]) -> Result<decode::PngReader<'_>, ImageError> {
    let (decoder, [width, height]) = decode::png_header(bytes).map_err(unreadable)?;
    if width.max(height) > MAX_SIDE || width * height > MAX_PIXELS {
        return Err(ImageError(format!(
            "the image is {width}x{height}; the limit is {MAX_SIDE} pixels a side and {MAX_PIXELS} in all"
        )));
    }
    decoder.read_info().map_err(unreadable)
}
