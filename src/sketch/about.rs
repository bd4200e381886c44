use super::{Form, Layer, Settings};

use super::param::{Param, Spec};

/// Present in every sketch that has a debug layer.
pub(crate) const LOOK: Param<&str> = Param::choice(
    "look",
    &["debug", "clean"],
    "The clean look hides the debug layers",
);

/// Present in every sketch. It is the switch of the layers that are made while drawing.
pub(crate) const HIDDEN: Param<String> = Param::text(
    "hidden",
    "",
    "The layers to leave out, with commas between their names",
);

/// Declare this parameter and give the scene its `last_step`, and the window has keys and a slider for it.
pub(crate) const STEP: Param<f64> = Param::number(
    "step",
    -1.0,
    -1.0..=1e9,
    "The step of the program's log to show, counting from 0; -1 is the last",
);

/// What a sketch works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// The shape that all polygon sketches share, which can be generated, opened and edited.
    Polygon,
    /// Something that the sketch makes from its seed and parameters alone.
    Generated,
    /// Files that the sketch reads itself, such as road networks.
    Files {
        /// The samples to use when no file is given. If there are none, the sketch must then
        /// generate its subject, and `g` closes the open files.
        ///
        /// `*END` stands for the book's next sample whose name ends in `END`.
        defaults: &'static [&'static str],
    },
    /// Any files, and standard input, which the window follows as they grow. A paste adds one, and
    /// `g` closes them.
    Logs,
}

/// All that a sketch declares. Parameters become widgets, `--set` keys and saved fields.
#[derive(Clone, Debug)]
pub struct About {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) subject: Subject,
    /// What the vertices of a polygon sketch's shape stand for.
    pub(crate) form: fn(&Settings) -> Form,
    /// Whether its scenes may have sliders, so that any name can be set to a number.
    pub(crate) has_sliders: bool,

    /// Each with the title of its section, if it is in one.
    pub(crate) params: Vec<(Spec, Option<&'static str>)>,
    pub(crate) layers: Vec<Layer>,
    pub(crate) presets: Vec<(&'static str, &'static str)>,
    pub(crate) seed: u64,
    pub(crate) scrolls: bool,
}

impl About {
    /// A polygon sketch, with a name fit for a file name and one line on what it shows.
    pub fn new(name: &'static str, summary: &'static str) -> Self {
        Self {
            name,
            summary,
            subject: Subject::Polygon,
            form: |_| Form::Polygon,
            has_sliders: false,

            params: Vec::new(),
            layers: Vec::new(),
            presets: Vec::new(),
            seed: 1,
            scrolls: false,
        }
    }

    /// Declares a parameter.
    pub fn param<T>(mut self, param: &Param<T>) -> Self {
        self.params.push((param.spec, None));
        self
    }

    /// Declares parameters of one type.
    pub fn params<T>(self, params: &[Param<T>]) -> Self {
        params.iter().fold(self, Self::param)
    }

    /// Puts the parameters that `declare` adds under a `title`, which folds away in the window.
    /// The first section starts open.
    pub fn section(self, title: &'static str, declare: impl FnOnce(Self) -> Self) -> Self {
        let before = self.params.len();
        let mut about = declare(self);
        for (_, section) in about.params.iter_mut().skip(before) {
            section.get_or_insert(title);
        }
        about
    }

    /// Declares a layer.
    pub fn layer(mut self, layer: &Layer) -> Self {
        self.layers.push(*layer);
        self
    }

    /// Declares layers.
    pub fn layers(self, layers: &[Layer]) -> Self {
        layers.iter().fold(self, Self::layer)
    }

    /// Gives a shared parameter another default in this sketch, written as for `--set`.
    pub fn preset(mut self, key: &'static str, value: &'static str) -> Self {
        self.presets.push((key, value));
        self
    }

    /// The seed to open on.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// What the sketch works on, if not a polygon.
    pub fn subject(self, subject: Subject) -> Self {
        Self { subject, ..self }
    }

    /// Asks for [`Sketch::scroll`](super::Sketch::scroll) to be called.
    pub fn scrolls(mut self) -> Self {
        self.scrolls = true;
        self
    }
}
