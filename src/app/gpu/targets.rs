//! What is drawn onto: the picture and the shadow map. Both last as long as the window.

use macroquad::miniquad::gl::*;

use super::store::GlTexture;
use super::{generated, get_integer};

const GL_MAX_SAMPLES: GLenum = 0x8D57;
const GL_TEXTURE_COMPARE_MODE: GLenum = 0x884C;
const GL_COMPARE_REF_TO_TEXTURE: GLenum = 0x884E;

/// As many in a pixel as the rasteriser takes.
const SAMPLES: GLint = 4;

// SAFETY, of every block below: as the parent module says.

/// Draws onto all of `frame` from here on, with its depth cleared.
fn begin(frame: GLuint, [width, height]: [usize; 2]) -> Result<(), String> {
    unsafe {
        glBindFramebuffer(GL_FRAMEBUFFER, frame);
        if glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE {
            return Err(format!("it has no room for a picture of {width}x{height}"));
        }
        glViewport(0, 0, width as _, height as _);
        glDepthMask(1);
        glClear(GL_DEPTH_BUFFER_BIT);
    }
    Ok(())
}

/// A frame with several samples in each pixel, and the picture that is their mean.
pub(super) struct RenderTarget {
    pub picture: GlTexture,
    picture_frame: GLuint,
    sampled_frame: GLuint,
    colours: GLuint,
    depths: GLuint,
    size: [usize; 2],
}

impl RenderTarget {
    pub fn new() -> Self {
        Self {
            picture: GlTexture::new(),
            picture_frame: generated(glGenFramebuffers),
            sampled_frame: generated(glGenFramebuffers),
            colours: generated(glGenRenderbuffers),
            depths: generated(glGenRenderbuffers),
            size: [0; 2],
        }
    }

    pub fn begin(&mut self, size: [usize; 2]) -> Result<(), String> {
        if std::mem::replace(&mut self.size, size) != size {
            self.allocate();
        }
        begin(self.sampled_frame, size)
    }

    fn allocate(&self) {
        let [width, height] = self.size.map(|side| side as GLsizei);
        let samples = SAMPLES.min(get_integer(GL_MAX_SAMPLES));
        self.picture.fill(self.size, None);
        self.picture
            .attach(self.picture_frame, GL_COLOR_ATTACHMENT0);
        unsafe {
            glBindFramebuffer(GL_FRAMEBUFFER, self.sampled_frame);
            for (buffer, format, role) in [
                (self.colours, GL_RGBA8, GL_COLOR_ATTACHMENT0),
                (self.depths, GL_DEPTH_COMPONENT24, GL_DEPTH_ATTACHMENT),
            ] {
                glBindRenderbuffer(GL_RENDERBUFFER, buffer);
                glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, width, height);
                glFramebufferRenderbuffer(GL_FRAMEBUFFER, role, GL_RENDERBUFFER, buffer);
            }
        }
    }

    /// Makes the picture from what has been drawn.
    pub fn resolve(&self) {
        let [x, y] = self.size.map(|side| side as GLint);
        unsafe {
            glBindFramebuffer(GL_DRAW_FRAMEBUFFER, self.picture_frame);
            glBlitFramebuffer(0, 0, x, y, 0, 0, x, y, GL_COLOR_BUFFER_BIT, GL_NEAREST);
        }
    }
}

pub(super) struct ShadowMap {
    pub depths: GlTexture,
    frame: GLuint,
    size: [usize; 2],
}

impl ShadowMap {
    pub fn new() -> Result<Self, String> {
        let mut map = Self {
            depths: GlTexture::new(),
            frame: generated(glGenFramebuffers),
            size: [0; 2],
        };
        map.depths
            .set(GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
        // The shader needs a map even where there is no sun.
        map.begin([1; 2]).map(|()| map)
    }

    pub fn begin(&mut self, size: [usize; 2]) -> Result<(), String> {
        if std::mem::replace(&mut self.size, size) != size {
            self.depths.hold_depths(size);
            self.depths.attach(self.frame, GL_DEPTH_ATTACHMENT);
            unsafe {
                glDrawBuffers(1, &GL_NONE);
                glReadBuffer(GL_NONE);
            }
        }
        begin(self.frame, size)
    }
}
