use crate::scene::{Colour, Scene, Stroke};

/// A part of the picture that can be switched off, and its entry in the legend.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layer {
    pub(crate) name: &'static str,
    /// The colour that the legend shows.
    pub colour: Colour,
    pub(crate) debug: bool,
    pub(crate) shown: bool,
}

impl Layer {
    /// A layer that starts switched on. Its `--set` key is `show.` and its name, hyphenated.
    pub const fn new(name: &'static str, colour: Colour) -> Self {
        Self {
            name,
            colour,
            debug: false,
            shown: true,
        }
    }

    /// Leaves the layer out of the clean look.
    pub const fn debug(mut self) -> Self {
        self.debug = true;
        self
    }

    /// Makes the layer start switched off.
    pub const fn hidden(mut self) -> Self {
        self.shown = false;
        self
    }

    /// A line in the layer's colour, `width` pixels wide.
    pub const fn stroke(&self, width: f64) -> Stroke {
        Stroke::new(self.colour, width)
    }

    pub(crate) fn key(&self) -> String {
        format!("show.{}", self.name.replace(' ', "-"))
    }
}

impl Scene {
    /// [`Scene::layer`], for a layer that the sketch has declared.
    ///
    /// The arguments of a call are still worked out, so put [`Frame::shows`](super::Frame::shows)
    /// round slow work. A scene from [`Scene::new`] belongs to no sketch and shows every layer.
    ///
    /// ```
    /// # use skelbook::sketch::prelude::*;
    /// const AXIS: Layer = Layer::new("axis", palette::RED);
    /// # let mut scene = Scene::new();
    /// scene.on(&AXIS).line(DVec2::ZERO, DVec2::X, AXIS.stroke(2.0));
    /// ```
    ///
    /// # Panics
    /// If the sketch did not declare the layer.
    #[track_caller]
    pub fn on(&mut self, layer: &Layer) -> &mut Self {
        let is_declared = self.layers.iter().any(|known| known.name == layer.name);
        assert!(
            is_declared || self.declared_layers.is_none(),
            "the layer `{}` is not declared in `about`",
            layer.name
        );
        self.layer(layer.name, layer.colour)
    }
}
