//! Heavy layers that are drawn once and shown many times.

use std::sync::{Arc, OnceLock};

use super::Scene;
use super::gpu::{MAX_WIDTHS, Quads};
use super::list::Kind;
use crate::geometry::Bounds;

/// A part of a picture that the window keeps on the graphics card, if it holds nothing but fills
/// and solid lines. [`Frame::sheet`](crate::sketch::Frame::sheet) makes one.
#[derive(Debug)]
pub struct Sheet {
    pub(super) scene: Scene,
    /// The part of the plane that it is meant for.
    window: Bounds,
    /// The different widths of its lines; `None` if the card cannot keep it.
    widths: Option<Vec<f64>>,
    quads: OnceLock<Arc<Quads>>,
}

impl Sheet {
    pub(crate) fn new(scene: Scene, window: Bounds) -> Self {
        Self {
            widths: widths_of(&scene),
            scene,
            window,
            quads: OnceLock::new(),
        }
    }

    pub(super) fn quads(&self) -> &Arc<Quads> {
        let widths = self.widths.as_deref().unwrap_or_default();
        (self.quads).get_or_init(|| Quads::of_sheet(&self.scene, widths, self.window).into())
    }
}

fn widths_of(scene: &Scene) -> Option<Vec<f64>> {
    let mut widths = Vec::new();
    for item in &scene.items {
        match item.kind {
            Kind::Fill(_) => {}
            Kind::Open(stroke) | Kind::Closed(stroke) if !stroke.dashed => {
                if !widths.contains(&stroke.width) {
                    widths.push(stroke.width);
                }
            }
            _ => return None,
        }
        if widths.len() > MAX_WIDTHS {
            return None;
        }
    }
    Some(widths)
}

impl Scene {
    /// All that is drawn on `sheet`, without its caption and legend.
    ///
    /// `pixels` gives the width to show a line at from the width that it was drawn with, so one
    /// sheet serves at any zoom. A width of 0 hides the line.
    pub fn sheet(&mut self, sheet: &Arc<Sheet>, pixels: impl Fn(f64) -> f64) {
        let drawn = &sheet.scene;
        if self.is_bin {
            return;
        }
        self.labels.extend_from_slice(&drawn.labels);
        if let Some(widths) = sheet.widths.as_ref().filter(|_| self.keeps_sheets) {
            self.add_place_of(Kind::Sheet(self.sheets.len()));
            let widths = widths.iter().map(|&width| pixels(width).max(0.0));
            return self.sheets.push((sheet.clone(), widths.collect()));
        }
        for item in &drawn.items {
            let mut kind = item.kind;
            match &mut kind {
                Kind::Open(line) | Kind::Closed(line) | Kind::Arrow(line) | Kind::Pin(line, _) => {
                    line.width = pixels(line.width);
                    if line.width <= 0.0 {
                        continue;
                    }
                }
                Kind::Meshes => {
                    drawn.meshes.iter().for_each(|mesh| self.mesh(mesh.clone()));
                    continue;
                }
                _ => {}
            }
            self.add(kind, drawn.paths_of(item).map(|path| path.iter().copied()));
        }
    }
}
