use std::sync::Arc;

/// An sRGB colour.
pub(crate) type Rgb = [u8; 3];

/// The image formats that glTF can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Png,
    Jpeg,
}

/// A repeating texture: its file, which exports copy, and its pixels, which the window shows.
#[derive(PartialEq, Eq)]
pub struct Picture {
    pub(crate) encoding: Encoding,
    pub(crate) file: Vec<u8>,
    pub(crate) width: usize,
    /// Row by row from the top.
    pub(crate) pixels: Vec<Rgb>,
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Picture({}x{})", self.width, self.height())
    }
}

impl Picture {
    /// A picture coloured by a function of column and row.
    pub(crate) fn paint(
        width: usize,
        height: usize,
        colour: impl Fn(usize, usize) -> Rgb,
    ) -> Arc<Self> {
        let pixels: Vec<Rgb> = (0..width * height)
            .map(|at| colour(at % width, at / width))
            .collect();
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        (encoder.write_header())
            .and_then(|mut writer| writer.write_image_data(pixels.as_flattened()))
            .expect("the pixels fit the size, and memory takes them");
        Arc::new(Self {
            encoding: Encoding::Png,
            file,
            width,
            pixels,
        })
    }

    pub(crate) fn height(&self) -> usize {
        self.pixels.len() / self.width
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
        [&self.picture, &self.normal_map, &self.occlusion_map]
            .into_iter()
            .flatten()
    }
}
