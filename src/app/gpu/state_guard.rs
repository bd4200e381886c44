//! Borrowing OpenGL from miniquad, which remembers some of its state and would not set it again.

use macroquad::miniquad::gl::*;

use super::{get_integer, switch};

const GL_VERTEX_ARRAY_BINDING: GLenum = 0x85B5;
const GL_ARRAY_BUFFER_BINDING: GLenum = 0x8894;
const GL_TEXTURE_BINDING_2D: GLenum = 0x8069;
/// The source's and the destination's factor for colour, and then for opacity.
const BLEND_FACTORS: [GLenum; 4] = [0x80C9, 0x80C8, 0x80CB, 0x80CA];

const SWITCHES: [GLenum; 5] = [
    GL_BLEND,
    GL_CULL_FACE,
    GL_DEPTH_TEST,
    GL_POLYGON_OFFSET_FILL,
    GL_SCISSOR_TEST,
];

/// Turns every switch off, and when dropped puts back all that miniquad relies on.
pub(super) struct GlStateGuard {
    switches: [bool; SWITCHES.len()],
    blend_factors: [GLenum; 4],
    frame: GLuint,
    array: GLuint,
    buffer: GLuint,
    texture: GLuint,
}

// SAFETY, of every block below: as the parent module says.
impl GlStateGuard {
    pub fn new() -> Self {
        unsafe { glActiveTexture(GL_TEXTURE0) };
        let guard = Self {
            switches: SWITCHES.map(|key| get_integer(key) != 0),
            blend_factors: BLEND_FACTORS.map(|key| get_integer(key) as _),
            frame: get_integer(GL_FRAMEBUFFER_BINDING) as _,
            array: get_integer(GL_VERTEX_ARRAY_BINDING) as _,
            buffer: get_integer(GL_ARRAY_BUFFER_BINDING) as _,
            texture: get_integer(GL_TEXTURE_BINDING_2D) as _,
        };
        SWITCHES.into_iter().for_each(|key| switch(key, false));
        guard
    }
}

impl Drop for GlStateGuard {
    fn drop(&mut self) {
        for (key, is_on) in SWITCHES.into_iter().zip(self.switches) {
            switch(key, is_on);
        }
        let [source, destination, source_opacity, destination_opacity] = self.blend_factors;
        unsafe {
            glBlendFuncSeparate(source, destination, source_opacity, destination_opacity);
            glDepthMask(1);
            glBindFramebuffer(GL_FRAMEBUFFER, self.frame);
            glBindVertexArray(self.array);
            glBindBuffer(GL_ARRAY_BUFFER, self.buffer);
            glBindTexture(GL_TEXTURE_2D, self.texture);
        }
    }
}
