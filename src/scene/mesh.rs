use std::sync::Arc;

use glam::{DVec2, DVec3, Vec2, Vec3, Vec4};

use super::{Colour, Image, Point};

/// Opaque triangles in space, z up. They are lit from both sides, and hide what is behind them.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub(crate) positions: Vec<DVec3>,
    pub(crate) triangles: Vec<[u32; 3]>,
    pub(crate) colour: Colour,
    pub(crate) colours: Vec<Colour>,
    pub(crate) texture: Option<(Vec<DVec2>, Arc<Texture>)>,
    pub(crate) lit: bool,
    pub(crate) one_sided: bool,
}

impl Mesh {
    /// A mesh of one colour. Each triangle holds three indices into `positions`.
    ///
    /// # Panics
    /// If an index is out of range.
    pub fn new(positions: Vec<DVec3>, triangles: Vec<[u32; 3]>, colour: Colour) -> Self {
        let in_range = |&index: &u32| (index as usize) < positions.len();
        assert!(
            triangles.iter().flatten().all(in_range),
            "a triangle names a vertex that the mesh does not have"
        );
        Self {
            positions,
            triangles,
            colour,
            colours: Vec::new(),
            texture: None,
            lit: true,
            one_sided: false,
        }
    }

    /// A mesh of one colour with two triangles, and four vertices, for each of `quads`.
    pub fn of_quads(quads: impl IntoIterator<Item = [impl Point; 4]>, colour: Colour) -> Self {
        let positions: Vec<DVec3> = quads.into_iter().flatten().map(Point::in_space).collect();
        let halves = |first| [[first, first + 1, first + 2], [first, first + 2, first + 3]];
        let triangles = (0..positions.len() as u32).step_by(4).flat_map(halves);
        Self::new(positions, triangles.collect(), colour)
    }

    /// Gives each vertex its own colour.
    ///
    /// # Panics
    /// Unless there is one for each vertex.
    pub fn with_colours(self, colours: Vec<Colour>) -> Self {
        assert_eq!(colours.len(), self.positions.len(), "one colour a vertex");
        Self { colours, ..self }
    }

    /// Multiplies the colour by a repeating texture, whose top left corner is (0, 0) as in glTF.
    ///
    /// # Panics
    /// Unless `uvs` has an entry for each vertex.
    pub fn with_texture(mut self, uvs: Vec<DVec2>, texture: Arc<Texture>) -> Self {
        assert_eq!(uvs.len(), self.positions.len(), "one UV a vertex");
        self.texture = Some((uvs, texture));
        self
    }

    /// Draws only the triangles that run anticlockwise as seen. For closed solids that is twice as
    /// fast and looks the same.
    pub fn one_sided(mut self) -> Self {
        self.one_sided = true;
        self
    }

    /// Shows the colours as they are, whichever way a triangle faces.
    pub fn unlit(self) -> Self {
        Self { lit: false, ..self }
    }

    pub(super) fn colour_at(&self, vertex: usize) -> Colour {
        *self.colours.get(vertex).unwrap_or(&self.colour)
    }
}

/// An image prepared for wrapping round a [`Mesh`].
#[derive(Debug)]
pub struct Texture {
    /// The image at full size, then halved again and again, so that it does not sparkle far away.
    levels: Vec<Image>,
}

impl Texture {
    /// Prepares `image`. Its alpha is ignored.
    pub fn new(image: Image) -> Self {
        let halve = |image: &Image| {
            let (width, height) = (image.width(), image.height());
            (width.max(height) > 1).then(|| image.shrunk(width.div_ceil(2), height.div_ceil(2)))
        };
        Self {
            levels: std::iter::successors(Some(image), halve).collect(),
        }
    }

    /// The largest of its sizes that has no side longer than `side`.
    pub(crate) fn at_most(&self, side: usize) -> &Image {
        let is_larger = |image: &Image| image.width().max(image.height()) > side.max(1);
        &self.levels[self.levels.partition_point(is_larger)]
    }

    /// The colour at `uv`, from 0 to 1, where one pixel covers `footprint` of the texture.
    pub(super) fn sample(&self, uv: DVec2, footprint: DVec2) -> Vec3 {
        let size = |image: &Image| Vec2::new(image.width() as f32, image.height() as f32);
        let texels = (footprint.as_vec2() * size(&self.levels[0])).max_element();
        let level = (texels as u32).max(1).ilog2() as usize;
        let image = &self.levels[level.min(self.levels.len() - 1)];
        let (width, height) = (image.width(), image.height());
        let (left, right, across) = neighbours(uv.x, width);
        let (top, bottom, down) = neighbours(uv.y, height);
        let texel = |at: usize| Vec4::from(image.pixels[at].map(f32::from));
        let row = |y: usize| texel(y * width + left).lerp(texel(y * width + right), across);
        (row(top).lerp(row(bottom), down) / 255.0).truncate()
    }
}

/// The two of `count` repeating texels that `place` lies between, and the second's share.
///
/// Casts stand in for `floor` and `%`, which are slow calls on plain x86-64.
#[inline]
fn neighbours(place: f64, count: usize) -> (usize, usize, f32) {
    let within = (place - place as i64 as f64) as f32;
    let at = (within + f32::from(within < 0.0)) * count as f32 + 0.5;
    let after = (at as u32 as usize).min(count);
    let before = after.checked_sub(1).unwrap_or(count - 1);
    let share = at - after as f32;
    (before, if after == count { 0 } else { after }, share)
}
