//! The graphics card: it carries out a [`Plan`], and leaves the picture in a texture for egui.
//!
//! It calls OpenGL itself, as miniquad has no shadow sampler and no depth test without writing.
//!
//! # Safety
//! Every `unsafe` block here is a call to OpenGL. They are made on the window's thread while its
//! context lives, after the version has been checked, and each pointer is given with its length.

mod program;
mod state_guard;
mod store;
mod targets;

use std::ffi::CStr;
use std::sync::Arc;

use egui_macroquad::egui::TextureId;
use glam::Vec2;
use macroquad::miniquad::gl::*;

use crate::scene::gpu::{Part, Placed, PlacedQuads, Plan, Planner, Shadows, Step, TextPatch};
use program::Program;
use state_guard::GlStateGuard;
use store::{GlTexture, Store, VertexArray};
use targets::{RenderTarget, ShadowMap};

const GL_RENDERER: GLenum = 0x1F01;
const GL_OUT_OF_MEMORY: GLenum = 0x0505;

const GL_EXTENSIONS: GLenum = 0x1F03;
const GL_NUM_EXTENSIONS: GLenum = 0x821D;

/// On Windows miniquad asks for this version, and NVIDIA's driver gives no more.
const LEAST_VERSION: (u32, u32) = (3, 1);

/// What is used beyond it. WebGL 2 has both, and so has OpenGL from the version beside them.
const EXTENSIONS: [&str; 2] = ["GL_ARB_explicit_attrib_location", "GL_ARB_instanced_arrays"];
const VERSION_WITH_EXTENSIONS: (u32, u32) = (3, 3);

/// The triangles that each layer of a city may have in full detail.
const MOST_TRIANGLES: usize = 4_000_000;
/// The same for drivers that have no card, and draw on the processor.
const MOST_EMULATED_TRIANGLES: usize = 700_000;
const EMULATORS: [&str; 4] = ["llvmpipe", "softpipe", "SwiftShader", "Basic Render"];

/// Each layer comes forward by the depth across this share of a pixel: more than a card's rounding
/// of corners can move it.
const LAYER_LEAD: f32 = 1.0 / 64.0;

/// The texture unit of the shadow map. miniquad's shaders have too few textures to use it.
const SHADOW_UNIT: u8 = 7;

fn get_integer(key: GLenum) -> GLint {
    let mut value = 0;
    unsafe { glGetIntegerv(key, &mut value) };
    value
}

fn get_string(key: GLenum) -> String {
    owned(unsafe { glGetString(key) })
}

/// The lines that a shader must start with, or what the card lacks.
fn shading_language() -> Result<String, String> {
    if crate::platform::IS_BROWSER {
        let precise =
            ["float", "int", "sampler2DShadow"].map(|kind| format!("precision highp {kind};"));
        return Ok(format!("#version 300 es\n{}", precise.concat()));
    }
    let version = get_string(GL_VERSION);
    let mut numbers = version.split(['.', ' ']).map(|n| n.parse().unwrap_or(0));
    let numbers = numbers.next().zip(numbers.next());
    if numbers >= Some(VERSION_WITH_EXTENSIONS) {
        return Ok("#version 330 core".into());
    } else if numbers < Some(LEAST_VERSION) {
        let (major, minor) = LEAST_VERSION;
        return Err(format!(
            "it has OpenGL {version}, and {major}.{minor} is needed"
        ));
    }
    let name = |index| owned(unsafe { glGetStringi(GL_EXTENSIONS, index as GLuint) });
    let offered = Vec::from_iter((0..get_integer(GL_NUM_EXTENSIONS)).map(name));
    match EXTENSIONS
        .iter()
        .find(|needed| !offered.iter().any(|name| name == *needed))
    {
        Some(missing) => Err(format!("it has OpenGL {version} without {missing}")),
        None => Ok(format!(
            "#version 140\n#extension {} : require",
            EXTENSIONS[0]
        )),
    }
}

fn owned(text: *const GLubyte) -> String {
    match text.is_null() {
        true => String::new(),
        false => unsafe { CStr::from_ptr(text.cast()) }
            .to_string_lossy()
            .into(),
    }
}

/// miniquad's functions are Rust's on the desktop, and imports in a browser.
macro_rules! gl_function {
    ($name:ident($($argument:ty),*)) => {
        #[cfg(target_family = "wasm")]
        type $name = unsafe extern "C" fn($($argument),*);
        #[cfg(not(target_family = "wasm"))]
        type $name = unsafe fn($($argument),*);
    };
}
gl_function!(Generate(GLsizei, *mut GLuint));
gl_function!(ReadLog(GLuint, GLsizei, *mut GLsizei, *mut GLchar));

fn generated(generate: Generate) -> GLuint {
    let mut name = 0;
    unsafe { generate(1, &mut name) };
    name
}

fn switch(key: GLenum, is_on: bool) {
    unsafe { if is_on { glEnable(key) } else { glDisable(key) } }
}

fn last_error() -> Result<(), String> {
    match unsafe { glGetError() } {
        GL_NO_ERROR => Ok(()),
        GL_OUT_OF_MEMORY => Err("it is out of memory".into()),
        code => Err(format!("OpenGL gave error {code:#x}")),
    }
}

pub(super) struct Gpu {
    pub planner: Arc<Planner>,
    solids: Program,
    casters: Program,
    quads: Program,
    text: Program,
    store: Store,
    target: RenderTarget,
    shadow_map: ShadowMap,
    /// What the shadow map holds.
    shadows: Option<Arc<Shadows>>,
    /// For meshes that have no texture.
    white: GlTexture,
}

impl Gpu {
    /// The error says what the card lacks.
    pub fn new() -> Result<Self, String> {
        let language = shading_language()?;
        let program = |vertex, fragment| Program::new(&language, vertex, fragment);
        let renderer = get_string(GL_RENDERER);
        let most_triangles = match EMULATORS.iter().any(|name| renderer.contains(name)) {
            true => MOST_EMULATED_TRIANGLES,
            false => MOST_TRIANGLES,
        };
        let _guard = GlStateGuard::new();
        let card = Self {
            planner: Planner::new(most_triangles).into(),
            solids: program(include_str!("solid.vert"), include_str!("solid.frag"))?,
            casters: program(include_str!("solid.vert"), "void main() {}")?,
            quads: program(include_str!("quads.vert"), include_str!("quads.frag"))?,
            text: program(include_str!("text.vert"), include_str!("text.frag"))?,
            store: Store::default(),
            target: RenderTarget::new(),
            shadow_map: ShadowMap::new()?,
            shadows: None,
            white: GlTexture::new(),
        };
        card.white.fill([1; 2], Some(&[[u8::MAX; 4]]));
        Ok(card)
    }

    /// Where the last picture is.
    pub fn texture(&self) -> TextureId {
        TextureId::User(self.target.picture.0.into())
    }

    /// Returns when the card has done all that it was given.
    pub fn finish(&self) {
        unsafe { glFinish() }
    }

    pub fn draw(&mut self, plan: &Plan) -> Result<(), String> {
        // An error that miniquad left behind is not this picture's.
        unsafe { glGetError() };
        let _guard = GlStateGuard::new();
        self.store.tidy();
        switch(GL_DEPTH_TEST, true);
        unsafe { glDepthFunc(GL_LEQUAL) };
        let shadows = plan.outdoors.as_ref().map(|outdoors| &outdoors.shadows);
        if let Some(shadows) = shadows.filter(|&new| self.shadows.as_ref() != Some(new)) {
            self.cast(shadows)?;
        }
        self.shadows = shadows.cloned();

        self.target.begin(plan.size)?;
        let [red, green, blue, _] = plan.background.opaque_pixel().map(|v| f32::from(v) / 255.0);
        unsafe {
            glClearColor(red, green, blue, 1.0);
            glClear(GL_COLOR_BUFFER_BIT);
            glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
        }
        for step in &plan.steps {
            match step {
                Step::Solids(solids) => self.draw_solids(plan, solids),
                Step::Quads(quads) => self.draw_quads(plan, quads),
            }
        }
        self.write(&plan.text_patches);
        self.target.resolve();
        last_error()
    }

    fn cast(&mut self, shadows: &Shadows) -> Result<(), String> {
        self.shadow_map.begin(shadows.size)?;
        self.casters.start();
        self.casters.set_matrix(c"to_clip", shadows.to_clip);
        unsafe { glFrontFace(GL_CCW) };
        for placed in &shadows.casters {
            draw_parts(placed, &self.casters, &mut self.store, |_, _| {});
        }
        Ok(())
    }

    fn draw_solids(&mut self, plan: &Plan, solids: &[Placed]) {
        let program = &self.solids;
        program.start();
        program.set_matrix(c"to_clip", plan.to_clip);
        program.set_vector(c"sun_direction", plan.sun_direction);
        program.set_vector(c"sun_colour", plan.sun_colour);
        program.set_whole(c"shadows", SHADOW_UNIT);
        program.set_whole(c"is_outdoors", plan.outdoors.is_some());
        if let Some(outdoors) = &plan.outdoors {
            program.set_matrix(c"to_map", outdoors.to_map);
            program.set_numbers(c"stand_off", &[outdoors.stand_off]);
            program.set_pair(c"heights", outdoors.heights);
        }
        switch(GL_BLEND, false);
        switch(GL_POLYGON_OFFSET_FILL, true);
        unsafe {
            glActiveTexture(GL_TEXTURE0 + GLenum::from(SHADOW_UNIT));
            self.shadow_map.depths.bind();
            glActiveTexture(GL_TEXTURE0);
            glDepthMask(1);
            // The picture's y runs down.
            glFrontFace(GL_CW);
        }
        for placed in solids {
            let layer = placed.layer as f32;
            unsafe { glPolygonOffset(-layer * LAYER_LEAD, -layer) };
            draw_parts(placed, program, &mut self.store, |part, store| {
                program.set_whole(c"is_lit", part.is_lit);
                match &part.texture {
                    Some(texture) => store.bind_texture(texture),
                    None => self.white.bind(),
                }
            });
        }
        switch(GL_POLYGON_OFFSET_FILL, false);
    }

    fn draw_quads(&mut self, plan: &Plan, placed: &PlacedQuads) {
        let (quads, widths) = (&placed.quads, placed.widths.as_deref());
        let program = &self.quads;
        start_blending(program);
        program.place(&placed.placement);
        program.set_pair(c"size", Vec2::from(plan.size.map(|side| side as f32)));
        program.set_numbers(c"nearest", &[plan.nearest]);
        program.set_numbers(c"lift", &[plan.lift]);
        program.set_whole(c"is_sheet", widths.is_some());
        program.set_numbers(c"widths", widths.unwrap_or_default());
        self.store.bind_quads(quads);
        unsafe { glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, quads.list.len() as _) };
    }

    fn write(&self, text_patches: &[TextPatch]) {
        start_blending(&self.text);
        let _no_vertices = VertexArray::new();
        for patch in text_patches {
            let picture = GlTexture::new();
            picture.fill(patch.size, Some(&patch.pixels));
            let ([left, top], [width, height]) = (patch.corner, patch.size);
            unsafe {
                glViewport(left, top, width as _, height as _);
                glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
            }
        }
    }
}

/// For what is laid over the picture, and hides nothing that comes later.
fn start_blending(program: &Program) {
    program.start();
    switch(GL_BLEND, true);
    switch(GL_CULL_FACE, false);
    unsafe { glDepthMask(0) };
}

fn draw_parts(
    placed: &Placed,
    program: &Program,
    store: &mut Store,
    prepare: impl Fn(&Part, &mut Store),
) {
    program.place(&placed.placement);
    store.bind_solid(&placed.solid);
    for part in &placed.solid.parts {
        let triangles = part.triangles(placed.is_rough);
        let start = std::ptr::without_provenance(triangles.start * size_of::<[u32; 3]>());
        prepare(part, store);
        switch(GL_CULL_FACE, part.is_one_sided);
        let count = 3 * triangles.len() as GLsizei;
        unsafe { glDrawElements(GL_TRIANGLES, count, GL_UNSIGNED_INT, start) };
    }
}
