/// An sRGB colour with straight alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Colour {
    /// Red.
    pub r: u8,
    /// Green.
    pub g: u8,
    /// Blue.
    pub b: u8,
    /// Opacity.
    pub a: u8,
}

const fn byte(share: f64) -> u8 {
    (share * 255.0 + 0.5) as u8
}

impl Colour {
    /// An opaque colour.
    pub const fn rgb(r: u8, g: u8, b: u8) -> Self {
        Self { r, g, b, a: 255 }
    }

    /// An opaque grey.
    pub const fn grey(level: u8) -> Self {
        Self::rgb(level, level, level)
    }

    /// An opaque colour from hue (in turns), saturation and value, each from 0 to 1.
    pub fn hsv(hue: f64, saturation: f64, value: f64) -> Self {
        let channel = |phase: f64| {
            let sector = (phase + hue * 6.0).rem_euclid(6.0);
            byte(value * (1.0 - saturation * sector.min(4.0 - sector).clamp(0.0, 1.0)))
        };
        Self::rgb(channel(5.0), channel(3.0), channel(1.0))
    }

    /// This colour with an opacity from 0 to 1.
    pub const fn alpha(mut self, opacity: f64) -> Self {
        self.a = byte(opacity);
        self
    }

    /// The colour `share` of the way to `other`.
    pub fn mix(self, other: Self, share: f64) -> Self {
        let blend = |from: u8, to: u8| {
            byte((f64::from(from) + (f64::from(to) - f64::from(from)) * share) / 255.0)
        };
        Self {
            r: blend(self.r, other.r),
            g: blend(self.g, other.g),
            b: blend(self.b, other.b),
            a: blend(self.a, other.a),
        }
    }

    pub(crate) fn hex(self) -> String {
        format!("#{:02x}{:02x}{:02x}", self.r, self.g, self.b)
    }

    pub(crate) fn opaque_pixel(self) -> [u8; 4] {
        [self.r, self.g, self.b, 255]
    }
}
