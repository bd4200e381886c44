use std::sync::Arc;

use crate::image::decode::Encoding;
use crate::image::{Colour, Image};

/// An sRGB colour.
pub(crate) type Rgb = [u8; 3];

/// A repeating texture: its file, which exports copy, and its pixels, which the window shows.
#[derive(PartialEq, Eq)]
pub struct Picture {
    pub(crate) encoding: Encoding,
    pub(crate) file: Vec<u8>,
    pub(crate) image: Image,
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (width, height) = (self.image.width(), self.image.height());
        write!(formatter, "Picture({width}x{height})")
    }
}

impl Picture {
    /// A picture coloured by a function of column and row.
    pub(crate) fn paint(
        width: usize,
        height: usize,
        colour: impl Fn(usize, usize) -> Rgb,
    ) -> Arc<Self> {
        let image = Image::from_fn(width, height, |x, y| {
            let [red, green, blue] = colour(x, y);
            Colour::rgb(red, green, blue)
        });
        Arc::new(Self {
            encoding: Encoding::Png,
            file: image.to_png().expect("memory takes a small image"),
            image,
        })
    }
}

/// A kind of surface. Its picture is multiplied by the tints of the vertices.
#[derive(Clone, Debug)]
pub(crate) struct Material {
    pub name: String,
    pub picture: Option<Arc<Picture>>,
    pub normal_map: Option<Arc<Picture>>,
    pub occlusion_map: Option<Arc<Picture>>,
    pub roughness: f64,
    /// Whether its back may be seen.
    pub is_two_sided: bool,
}

impl Material {
    /// A matt surface.
    pub fn new(name: &str, picture: Option<Arc<Picture>>) -> Self {
        Self {
            name: name.into(),
            picture,
            normal_map: None,
            occlusion_map: None,
            roughness: 0.9,
            is_two_sided: false,
        }
    }

    pub fn pictures(&self) -> impl Iterator<Item = &Arc<Picture>> {
        let slots = [&self.picture, &self.normal_map, &self.occlusion_map];
        slots.into_iter().flatten()
    }
}
