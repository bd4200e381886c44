//! Comparing two pictures.

use glam::DVec2;

use crate::geometry::Bounds;
use crate::scene::{Colour, Image};
use crate::sketch::counted;

/// A channel may be off by this much anywhere: rounding differs between processors.
const ROUNDING_LEVELS: u8 = 2;
/// Beyond rounding, this share of the pixels may change: the edges of fills are sampled, and a
/// last-digit change can flip a sample.
const FAINT_SHARE: f64 = 0.000_5;
/// A change larger than one flipped sample.
const PLAIN_LEVELS: u8 = 24;
/// This many pixels may change plainly, which is less than any moved line or digit.
const PLAIN_PIXELS: usize = 4;

const ONLY_OLD: Colour = Colour::rgb(255, 70, 170);
const ONLY_NEW: Colour = Colour::rgb(90, 255, 120);

fn gap(old: Colour, new: Colour) -> u8 {
    (old.r.abs_diff(new.r))
        .max(old.g.abs_diff(new.g))
        .max(old.b.abs_diff(new.b))
}

/// What changed, if it is more than the tolerances allow.
pub(crate) fn change(old: &Image, new: &Image) -> Option<String> {
    let size = |image: &Image| format!("{}x{}", image.width(), image.height());
    if size(old) != size(new) {
        return Some(format!("the picture was {}, is {}", size(old), size(new)));
    }
    let (mut faint, mut plain, mut region) = (0, 0, None::<Bounds>);
    for y in 0..new.height() {
        for x in 0..new.width() {
            let gap = gap(old.pixel(x, y), new.pixel(x, y));
            if gap > ROUNDING_LEVELS {
                faint += 1;
                plain += usize::from(gap > PLAIN_LEVELS);
                let at = DVec2::new(x as f64, y as f64);
                region = region.map(|r| r.including(at)).or(Bounds::around([at]));
            }
        }
    }
    let share = faint as f64 / new.pixels.len() as f64;
    let Bounds { min, max } = region.filter(|_| plain > PLAIN_PIXELS || share > FAINT_SHARE)?;
    let pixels = counted(faint, "pixel", "pixels");
    let percent = share * 100.0;
    let [from, to] = [min, max].map(|DVec2 { x, y }| format!("({x}, {y})"));
    Some(format!(
        "{pixels} changed ({percent:.2}%), from {from} to {to}"
    ))
}

/// `new` in dim grey, with pink where `old` was brighter and green where `new` is.
pub(crate) fn difference(old: &Image, new: &Image) -> Image {
    let brightness = |c: Colour| (u32::from(c.r) + u32::from(c.g) + u32::from(c.b)) / 3;
    Image::from_fn(new.width(), new.height(), |x, y| {
        let now = new.pixel(x, y);
        let before = match x < old.width() && y < old.height() {
            true => old.pixel(x, y),
            false => Colour::grey(0),
        };
        let dim = Colour::grey(12 + (brightness(now) / 3) as u8);
        let tint = match brightness(before) > brightness(now) {
            true => ONLY_OLD,
            false => ONLY_NEW,
        };
        match gap(before, now) {
            0..=ROUNDING_LEVELS => dim,
            gap => dim.mix(tint, (0.25 + f64::from(gap) / 128.0).min(1.0)),
        }
    })
}
