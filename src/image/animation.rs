use super::{Image, ImageError};

/// A looping GIF, made one frame at a time.
pub(crate) struct Animation {
    encoder: gif::Encoder<Vec<u8>>,
    centiseconds: u16,
}

fn unwritten_gif(error: gif::EncodingError) -> ImageError {
    ImageError(format!("the GIF could not be made ({error})"))
}

impl Animation {
    pub fn new([width, height]: [usize; 2], frames_per_second: u16) -> Result<Self, ImageError> {
        let mut encoder = gif::Encoder::new(Vec::new(), width as u16, height as u16, &[])
            .map_err(unwritten_gif)?;
        (encoder.set_repeat(gif::Repeat::Infinite)).map_err(unwritten_gif)?;
        Ok(Self {
            encoder,
            centiseconds: (100.0 / f64::from(frames_per_second)).round() as u16,
        })
    }

    pub fn push(&mut self, image: &Image) -> Result<(), ImageError> {
        // The palette is trained on one pixel in this many; thin lines need it low.
        const SAMPLING: i32 = 2;
        let (width, height) = (image.width() as u16, image.height() as u16);
        let mut frame = gif::Frame::from_rgb_speed(width, height, &image.rgb(), SAMPLING);
        frame.delay = self.centiseconds;
        self.encoder.write_frame(&frame).map_err(unwritten_gif)
    }

    pub fn finish(self) -> Result<Vec<u8>, ImageError> {
        self.encoder.into_inner().map_err(unwritten_gif)
    }
}
