//! The heights of a map's pixels.

use std::io::Cursor;

use glam::DVec2;

use crate::formats::FormatError;
use crate::formats::limits::{MAX_HEIGHT_PIXELS, at_most};

#[derive(Debug)]
pub(super) struct Pixels {
    pub columns: usize,
    /// Row by row from the top. NaN is a hole.
    pub heights: Vec<f32>,
}

/// Refuses a size before any memory is taken for it.
pub(super) fn check_size(columns: u32, rows: u32) -> Result<(), FormatError> {
    let count = (columns as usize).saturating_mul(rows as usize);
    if count == 0 {
        bail!("expected a height map with pixels, found none");
    }
    at_most(count, MAX_HEIGHT_PIXELS, "pixels in a height map; crop it")
}

impl Pixels {
    /// From 0 for black to 1 for white.
    pub fn of_png(bytes: &[u8]) -> Result<Self, FormatError> {
        let damaged = |error| format_error!("the PNG is truncated or damaged: {error}");
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        // A grey that is marked as transparent gets an alpha of 0.
        decoder.set_transformations(png::Transformations::EXPAND);
        let header = decoder.read_header_info().map_err(damaged)?;
        let (columns, rows) = header.size();
        check_size(columns, rows)?;
        let is_grey =
            header.color_type.samples() <= 2 && header.color_type != png::ColorType::Indexed;
        if !is_grey || header.bit_depth != png::BitDepth::Sixteen {
            let (bits, tones) = (
                header.bit_depth as u8,
                if is_grey { "grey" } else { "colour" },
            );
            bail!("expected a PNG of 16-bit grey, found {bits}-bit {tones}");
        }
        let mut reader = decoder.read_info().map_err(damaged)?;
        let mut samples = vec![0; reader.output_buffer_size().unwrap_or(0)];
        let frame = reader.next_frame(&mut samples).map_err(damaged)?;
        let height = |pixel: &[u8]| match *pixel {
            [_, _, 0, 0] => f32::NAN,
            _ => f32::from(u16::from_be_bytes([pixel[0], pixel[1]])) / f32::from(u16::MAX),
        };
        let pixels = samples[..frame.buffer_size()].chunks_exact(2 * frame.color_type.samples());
        Ok(Self {
            columns: frame.width as usize,
            heights: pixels.map(height).collect(),
        })
    }

    pub fn size(&self) -> DVec2 {
        DVec2::new(
            self.columns as f64,
            (self.heights.len() / self.columns) as f64,
        )
    }

    /// The height between the four pixels round a place. Beyond the map, its edge carries on.
    pub fn height(&self, place: DVec2) -> f64 {
        let last = self.size() - 1.0;
        let place = (place - 0.5).clamp(DVec2::ZERO, last);
        let (low, high) = (place.floor(), place.ceil());
        let share = place - low;
        let at = |x: f64, y: f64| f64::from(self.heights[y as usize * self.columns + x as usize]);
        let row = |y: f64| at(low.x, y) + (at(high.x, y) - at(low.x, y)) * share.x;
        row(low.y) + (row(high.y) - row(low.y)) * share.y
    }
}
