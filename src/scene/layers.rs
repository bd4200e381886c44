//! The parts of a picture that can be switched off.

use super::{Colour, Scene};
use crate::formats::log::Drawing;

/// A line of the legend, with a switch.
#[derive(Clone, Debug)]
pub(crate) struct SceneLayer {
    pub name: String,
    pub colour: Colour,
    pub is_shown: bool,
    /// What the window can copy, and find vertices in. Most layers leave it empty.
    pub drawing: Drawing,
}

/// The selection that stands for a vertex of a drawing. In the first it is the vertex's number.
pub(crate) fn selection_of(drawing: usize, vertex: usize) -> u64 {
    (drawing as u64) << 32 | vertex as u64
}

/// The drawing and the vertex of a selection.
pub(crate) fn selected(selection: u64) -> (usize, usize) {
    ((selection >> 32) as usize, selection as u32 as usize)
}

impl Scene {
    /// Where to draw the layer called `name`: this scene, or while the layer is off, one that keeps
    /// nothing. A layer that the sketch has not declared is made here, and joins the legend.
    ///
    /// ```
    /// # use skelbook::sketch::prelude::*;
    /// # let mut scene = Scene::new();
    /// for part in 0..3 {
    ///     let colour = palette::series(part);
    ///     scene.layer(&format!("part {part}"), colour).line(DVec2::ZERO, DVec2::X, colour);
    /// }
    /// ```
    pub fn layer(&mut self, name: &str, colour: Colour) -> &mut Self {
        let known = self.layers.iter().rfind(|layer| layer.name == name);
        let is_shown = match known {
            Some(layer) => layer.is_shown,
            None => self.add_layer(name, colour, Drawing::default()),
        };
        if is_shown { self } else { self.discarding() }
    }

    /// Makes a layer, and says whether it is shown. These come before the declared ones, in order.
    pub(crate) fn add_layer(&mut self, name: &str, colour: Colour, drawing: Drawing) -> bool {
        let is_shown = !lists(&self.hidden, name);
        let layer = SceneLayer {
            name: name.into(),
            colour,
            is_shown,
            drawing,
        };
        let declared = self.declared_layers.unwrap_or(0);
        self.layers.insert(self.layers.len() - declared, layer);
        is_shown
    }
}

/// A layer's name as it stands in a list with commas between the names.
pub(crate) fn listable(name: &str) -> String {
    name.trim().replace(',', ";")
}

/// Whether such a list holds `name`.
pub(crate) fn lists(list: &str, name: &str) -> bool {
    !list.is_empty() && list.split(',').any(|other| other.trim() == listable(name))
}
