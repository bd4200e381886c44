//! Buffers and textures, which stay on the card for as long as what they were made from lives.

use std::mem::offset_of;
use std::sync::Arc;

use macroquad::miniquad::gl::*;

use crate::platform::locked;
use crate::scene::Texture;
use crate::scene::gpu::{Corner, Quad, Quads, Solid, WeakCache};

#[derive(Default)]
pub(super) struct Store {
    solids: WeakCache<Solid, VertexArray>,
    quads: WeakCache<Quads, VertexArray>,
    textures: WeakCache<Texture, GlTexture>,
}

impl Store {
    pub fn bind_solid(&mut self, solid: &Arc<Solid>) {
        self.solids.get(solid, VertexArray::of_solid).bind();
    }

    pub fn bind_quads(&mut self, quads: &Arc<Quads>) {
        self.quads.get(quads, VertexArray::of_quads).bind();
    }

    pub fn bind_texture(&mut self, texture: &Arc<Texture>) {
        self.textures.get(texture, GlTexture::repeating).bind();
    }

    /// Frees what is no longer needed.
    pub fn tidy(&mut self) {
        self.solids.tidy();
        self.quads.tidy();
        self.textures.tidy();
    }
}

/// A vertex array and its buffers.
pub(super) struct VertexArray {
    array: GLuint,
    buffers: Vec<GLuint>,
}

// SAFETY, of every block below: as the parent module says.
impl VertexArray {
    /// With no buffers yet, and bound.
    pub fn new() -> Self {
        let vertices = Self {
            array: super::generated(glGenVertexArrays),
            buffers: Vec::new(),
        };
        vertices.bind();
        vertices
    }

    pub fn bind(&self) {
        unsafe { glBindVertexArray(self.array) }
    }

    fn with_buffer<T: Copy>(mut self, target: GLenum, data: &[T]) -> Self {
        let buffer = super::generated(glGenBuffers);
        self.buffers.push(buffer);
        let size = size_of_val(data) as GLsizeiptr;
        unsafe {
            glBindBuffer(target, buffer);
            glBufferData(target, size, data.as_ptr().cast(), GL_STATIC_DRAW);
        }
        self
    }

    /// Each field is a number of values, their type, and their offset in a `T`.
    fn with_fields<T: Copy>(
        self,
        data: &[T],
        fields: &[(GLint, GLenum, usize)],
        divisor: u32,
    ) -> Self {
        let filled = self.with_buffer(GL_ARRAY_BUFFER, data);
        let stride = size_of::<T>() as GLsizei;
        for (index, &(count, kind, offset)) in (0..).zip(fields) {
            let offset = std::ptr::without_provenance(offset);
            unsafe {
                glEnableVertexAttribArray(index);
                glVertexAttribDivisor(index, divisor);
                match kind {
                    GL_INT => glVertexAttribIPointer(index, count, kind, stride, offset),
                    _ => glVertexAttribPointer(index, count, kind, 1, stride, offset),
                }
            }
        }
        filled
    }

    fn of_solid(solid: &Solid) -> Self {
        let (corners, triangles) = std::mem::take(&mut *locked(&solid.buffers));
        let fields = [
            (3, GL_INT, offset_of!(Corner, at)),
            (2, GL_FLOAT, offset_of!(Corner, uv)),
            (4, GL_UNSIGNED_BYTE, offset_of!(Corner, colour)),
        ];
        (Self::new().with_fields(&corners, &fields, 0))
            .with_buffer(GL_ELEMENT_ARRAY_BUFFER, &triangles)
    }

    fn of_quads(quads: &Quads) -> Self {
        let fields = [
            (4, GL_INT, offset_of!(Quad, points)),
            (4, GL_INT, offset_of!(Quad, points) + size_of::<[i32; 4]>()),
            (3, GL_FLOAT, offset_of!(Quad, nearness)),
            (4, GL_UNSIGNED_BYTE, offset_of!(Quad, colour)),
        ];
        Self::new().with_fields(&quads.list, &fields, 1)
    }
}

impl Drop for VertexArray {
    fn drop(&mut self) {
        unsafe {
            glDeleteVertexArrays(1, &self.array);
            glDeleteBuffers(self.buffers.len() as _, self.buffers.as_ptr());
        }
    }
}

/// A texture on the card.
pub(super) struct GlTexture(pub GLuint);

impl GlTexture {
    /// Smooth, not repeating, with no pixels yet, and bound.
    pub fn new() -> Self {
        let picture = Self(super::generated(glGenTextures));
        picture.bind();
        picture.set(GL_TEXTURE_MIN_FILTER, GL_LINEAR);
        picture.set(GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
        picture.set(GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
        picture
    }

    pub fn bind(&self) {
        unsafe { glBindTexture(GL_TEXTURE_2D, self.0) }
    }

    /// It must be bound.
    pub fn set(&self, key: GLenum, value: GLenum) {
        unsafe { glTexParameteri(GL_TEXTURE_2D, key, value as _) }
    }

    /// Binds it, and gives it `pixels`, or only room for them.
    pub fn fill(&self, size: [usize; 2], pixels: Option<&[[u8; 4]]>) {
        let pixels = pixels.map(|all| &all[..size[0] * size[1]]);
        let data = pixels.map_or(std::ptr::null(), |all| all.as_ptr().cast());
        self.specify(size, [GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE], data);
    }

    /// Binds it, and gives it room for depths.
    pub fn hold_depths(&self, size: [usize; 2]) {
        let format = [GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT];
        self.specify(size, format, std::ptr::null());
    }

    /// `data` is null, or has a value of this `kind` for each channel of each texel.
    fn specify(
        &self,
        size: [usize; 2],
        [format, channels, kind]: [GLenum; 3],
        data: *const GLvoid,
    ) {
        let [x, y] = size.map(|side| side as GLsizei);
        self.bind();
        unsafe { glTexImage2D(GL_TEXTURE_2D, 0, format as _, x, y, 0, channels, kind, data) };
    }

    /// Makes it what `frame` draws onto in this `role`, and binds that frame.
    pub fn attach(&self, frame: GLuint, role: GLenum) {
        unsafe {
            glBindFramebuffer(GL_FRAMEBUFFER, frame);
            glFramebufferTexture2D(GL_FRAMEBUFFER, role, GL_TEXTURE_2D, self.0, 0);
        }
    }

    fn repeating(texture: &Texture) -> Self {
        let image = texture.at_most(super::get_integer(GL_MAX_TEXTURE_SIZE) as usize);
        let picture = Self::new();
        picture.fill([image.width(), image.height()], Some(&image.pixels));
        picture.set(GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
        picture.set(GL_TEXTURE_WRAP_S, GL_REPEAT);
        picture.set(GL_TEXTURE_WRAP_T, GL_REPEAT);
        unsafe { glGenerateMipmap(GL_TEXTURE_2D) };
        picture
    }
}

impl Drop for GlTexture {
    fn drop(&mut self) {
        unsafe { glDeleteTextures(1, &self.0) }
    }
}
