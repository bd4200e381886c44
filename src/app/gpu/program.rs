//! Shaders, and the values that they are given.

use std::ffi::CStr;

use glam::{Mat4, Vec2, Vec3};
use macroquad::miniquad::gl::*;

use crate::scene::gpu::{MAX_WIDTHS, Placement};
use crate::scene::light::{BOUNCE, DUSK, LEEWAY, SKYLIGHT};

/// Lasts as long as the window.
pub(super) struct Program(GLuint);

/// What every shader begins with.
fn preamble(language: &str) -> String {
    let Vec3 { x, y, z } = SKYLIGHT;
    let leeway = LEEWAY / f64::from(u16::MAX);
    format!(
        "{language}
        const int MAX_WIDTHS = {MAX_WIDTHS};
        const vec3 SKYLIGHT = vec3({x:?}, {y:?}, {z:?});
        const float BOUNCE = {BOUNCE:?};
        const vec2 DUSK = vec2{DUSK:?};
        const float SHADOW_LEEWAY = {leeway:?};
        #line 1\n"
    )
}

/// The first line of what the driver says of a shader or a program.
fn info_log(name: GLuint, read: super::ReadLog) -> String {
    let mut log = [0_u8; 512];

    // SAFETY: the driver is told the buffer's size.
    unsafe {
        read(
            name,
            log.len() as _,
            std::ptr::null_mut(),
            log.as_mut_ptr().cast(),
        )
    };
    let log = CStr::from_bytes_until_nul(&log)
        .unwrap_or_default()
        .to_string_lossy();
    log.lines().next().unwrap_or("a shader was refused").into()
}

// SAFETY, of every block below: as the parent module says.
impl Program {
    pub fn new(language: &str, vertex: &str, fragment: &str) -> Result<Self, String> {
        let mut is_sound = 0;
        unsafe {
            let program = glCreateProgram();
            for (kind, body) in [(GL_VERTEX_SHADER, vertex), (GL_FRAGMENT_SHADER, fragment)] {
                let text = preamble(language) + body;
                let shader = glCreateShader(kind);
                glShaderSource(shader, 1, &text.as_ptr().cast(), &(text.len() as GLint));
                glCompileShader(shader);
                glGetShaderiv(shader, GL_COMPILE_STATUS, &mut is_sound);
                if is_sound == 0 {
                    return Err(info_log(shader, glGetShaderInfoLog));
                }
                glAttachShader(program, shader);
                glDeleteShader(shader);
            }
            glLinkProgram(program);
            glGetProgramiv(program, GL_LINK_STATUS, &mut is_sound);
            match is_sound {
                0 => Err(info_log(program, glGetProgramInfoLog)),
                _ => Ok(Self(program)),
            }
        }
    }

    /// The setters act on the program that was started last.
    pub fn start(&self) {
        unsafe { glUseProgram(self.0) }
    }

    fn find(&self, name: &CStr) -> GLint {
        unsafe { glGetUniformLocation(self.0, name.as_ptr()) }
    }

    pub fn set_whole(&self, name: &CStr, value: impl Into<i32>) {
        unsafe { glUniform1i(self.find(name), value.into()) }
    }

    pub fn set_numbers(&self, name: &CStr, values: &[f32]) {
        unsafe { glUniform1fv(self.find(name), values.len() as _, values.as_ptr()) }
    }

    pub fn set_pair(&self, name: &CStr, value: Vec2) {
        unsafe { glUniform2f(self.find(name), value.x, value.y) }
    }

    pub fn set_vector(&self, name: &CStr, value: Vec3) {
        unsafe { glUniform3f(self.find(name), value.x, value.y, value.z) }
    }

    pub fn set_matrix(&self, name: &CStr, value: Mat4) {
        unsafe { glUniformMatrix4fv(self.find(name), 1, 0, value.to_cols_array().as_ptr()) }
    }

    pub fn place(&self, placement: &Placement) {
        let [x, y, z] = placement.anchor.to_array();
        unsafe { glUniform3i(self.find(c"anchor"), x, y, z) };
        self.set_vector(c"scale", placement.scale);
        self.set_vector(c"shift", placement.shift);
    }
}
