//! A GeoTIFF of one band. The numbers of keys are those of the OGC's GeoTIFF standard 1.1.

use std::io::Cursor;

use glam::{DAffine2, DVec2};
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::pixels::{Pixels, check_size};
use crate::formats::limits::MAX_HEIGHT_PIXELS;
use crate::formats::{Crs, FormatError};

const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEODETIC_CRS: u16 = 2048;
const PROJECTED_CRS: u16 = 3072;
const VERTICAL_CRS: u16 = 4096;
const VERTICAL_UNITS: u16 = 4099;

const PROJECTED_MODEL: u16 = 1;
const PIXEL_IS_POINT: u16 = 2;
/// Codes from this one on are not the EPSG's.
const USER_DEFINED: u16 = 32767;

/// Where GDAL notes a band's scale and offset.
const GDAL_METADATA: u16 = 42112;

/// No ground is outside these metres. Such a value marks a hole, whether or not the file says so.
const EARTHLY: std::ops::RangeInclusive<f64> = -9000.0..=9000.0;

type Tiff<'a> = Decoder<Cursor<&'a [u8]>>;

fn unreadable(error: tiff::TiffError) -> FormatError {
    match error {
        tiff::TiffError::UnsupportedError(cause) => format_error!(
            "this kind of TIFF cannot be read ({cause}); `gdal_translate -co COMPRESS=DEFLATE` converts it"
        ),
        error => format_error!("the TIFF is truncated or damaged: {error}"),
    }
}

/// Its heights in metres, its coordinate system, and the way from that to its pixels.
pub(super) fn read(bytes: &[u8]) -> Result<(Pixels, Crs, DAffine2), FormatError> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = MAX_HEIGHT_PIXELS * size_of::<f64>();
    let mut tiff = Decoder::new(Cursor::new(bytes))
        .map_err(unreadable)?
        .with_limits(limits);
    let (columns, rows) = tiff.dimensions().map_err(unreadable)?;
    check_size(columns, rows)?;
    let bands = tiff
        .find_tag_unsigned::<u16>(Tag::SamplesPerPixel)
        .map_err(unreadable)?;
    if let Some(bands @ 2..) = bands {
        bail!("expected one band of heights, found {bands}");
    }
    let directory = tiff.find_tag_unsigned_vec::<u16>(Tag::GeoKeyDirectoryTag);
    let directory = directory.map_err(unreadable)?.unwrap_or_default();
    let key = |wanted: u16| {
        let mut entries = directory.as_chunks::<4>().0.iter().skip(1);
        entries.find_map(|&[key, place, _, value]| (key == wanted && place == 0).then_some(value))
    };
    let mut from_pixels = from_pixels(&mut tiff)?;
    if key(RASTER_TYPE) == Some(PIXEL_IS_POINT) {
        from_pixels *= DAffine2::from_translation(DVec2::splat(-0.5));
    }
    let is_projected = key(MODEL_TYPE) == Some(PROJECTED_MODEL) || key(PROJECTED_CRS).is_some();
    let code = key(if is_projected {
        PROJECTED_CRS
    } else {
        GEODETIC_CRS
    });
    let code = code.filter(|code| (1..USER_DEFINED).contains(code));
    let crs = code.map_or(Crs::Unknown, |code| Crs::from_name(&format!("EPSG:{code}")));
    let unit = match key(VERTICAL_UNITS) {
        Some(9002) => 0.3048,
        Some(9003) => 1200.0 / 3937.0,
        _ => key(VERTICAL_CRS)
            .and_then(|code| Crs::height_unit(code.into()))
            .unwrap_or(1.0),
    };
    let heights = heights(&mut tiff, unit)?;
    if heights.len() != columns as usize * rows as usize {
        bail!("expected heights of 8 to 64 bits, one for each pixel");
    }
    let columns = columns as usize;
    Ok((Pixels { columns, heights }, crs, from_pixels.inverse()))
}

fn numbers(tiff: &mut Tiff, tag: Tag) -> Result<Vec<f64>, FormatError> {
    let value = tiff.find_tag(tag).map_err(unreadable)?;
    value.map_or(Ok(Vec::new()), |value| {
        value.into_f64_vec().map_err(unreadable)
    })
}

fn text(tiff: &mut Tiff, tag: Tag) -> Result<String, FormatError> {
    let value = tiff.find_tag(tag).map_err(unreadable)?;
    value.map_or(Ok(String::new()), |value| {
        value.into_string().map_err(unreadable)
    })
}

fn from_pixels(tiff: &mut Tiff) -> Result<DAffine2, FormatError> {
    let matrix = numbers(tiff, Tag::ModelTransformationTag)?;
    let ties = numbers(tiff, Tag::ModelTiepointTag)?;
    let scale = numbers(tiff, Tag::ModelPixelScaleTag)?;
    let columns = match (&matrix[..], &ties[..], &scale[..]) {
        (&[a, b, _, x, c, d, _, y, ..], ..) => [a, c, b, d, x, y],
        (_, &[column, row, _, x, y, ..], &[width, height, ..]) => [
            width,
            0.0,
            0.0,
            -height,
            x - column * width,
            y + row * height,
        ],
        _ => bail!(
            "expected a GeoTIFF, but this TIFF does not say where it lies; a 16-bit PNG is stretched over the city"
        ),
    };
    let placement = DAffine2::from_cols_array(&columns);
    if !(placement.is_finite() && placement.matrix2.determinant().is_normal()) {
        bail!("the TIFF is damaged: its pixels have no size, or no place");
    }
    Ok(placement)
}

fn heights(tiff: &mut Tiff, unit: f64) -> Result<Vec<f32>, FormatError> {
    let number = |what: &str, text: &str| {
        let wrong = |_| format_error!("the TIFF is damaged: its {what} is no number");
        text.trim().parse::<f64>().map_err(wrong)
    };
    let no_data = match text(tiff, Tag::GdalNodata)?.as_str() {
        "" => f64::NAN,
        text => number("no-data value", text)?,
    };
    let metadata = text(tiff, Tag::Unknown(GDAL_METADATA))?;
    let item = |role: &str, usual: f64| match metadata.split_once(&format!("role=\"{role}\">")) {
        Some((_, rest)) => number(role, rest.split('<').next().unwrap_or(rest)),
        None => Ok(usual),
    };
    let (scale, offset) = (item("scale", 1.0)?, item("offset", 0.0)?);
    let metres = |value: f64| {
        let height = (value * scale + offset) * unit;
        let is_known = value as f32 != no_data as f32 && EARTHLY.contains(&height);
        if is_known { height as f32 } else { f32::NAN }
    };
    fn all<T: Into<f64>>(values: Vec<T>, metres: &dyn Fn(f64) -> f32) -> Vec<f32> {
        values
            .into_iter()
            .map(|value| metres(value.into()))
            .collect()
    }
    Ok(match tiff.read_image().map_err(unreadable)? {
        DecodingResult::U8(values) => all(values, &metres),
        DecodingResult::U16(values) => all(values, &metres),
        DecodingResult::U32(values) => all(values, &metres),
        DecodingResult::I8(values) => all(values, &metres),
        DecodingResult::I16(values) => all(values, &metres),
        DecodingResult::I32(values) => all(values, &metres),
        DecodingResult::F16(values) => all(values, &metres),
        DecodingResult::F32(values) => all(values, &metres),
        DecodingResult::F64(values) => all(values, &metres),
        _ => {
            bail!("expected heights as floats, or integers of up to 32 bits, found integers of 64")
        }
    })
}
