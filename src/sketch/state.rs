use std::any::Any;
use std::sync::Arc;

use glam::DVec2;

use super::book::Entry;
use super::settings::toml_pairs;

use super::figure::{Figure, Origin, Units};

use super::{About, Action, Form, Result, Settings, Source, Subject};
use crate::formats::ShapeOptions;
use crate::geometry::Shape;
use crate::scene::{Attachment, Camera, MAX_PIXELS, MAX_SIDE, View};

const DEFAULT_SIZE: [u32; 2] = [800, 800];
const MIN_SIDE: u32 = 16;

/// Something from outside that a sketch may consult, such as a running program. It is equal only to
/// its clones. It is never saved, so that no file can start a command.
#[derive(Clone, Debug)]
pub(crate) struct Guest(pub Arc<dyn Any + Send + Sync>);

impl PartialEq for Guest {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// Everything that decides a picture. Cheap to clone. [`Book::state`](super::Book::state) makes one.
///
/// The shape, distance and camera may be left open, and are then the sketch's choice.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub(crate) entry: Entry,
    pub(crate) settings: Settings,
    pub(crate) seed: u64,
    pub(crate) figure: Option<Figure>,
    pub(crate) sources: Vec<Source>,
    pub(crate) distance: Option<f64>,
    pub(crate) selection: Option<u64>,
    pub(crate) camera: Option<Camera>,
    pub(crate) size: [u32; 2],
    pub(crate) density: f64,
    /// How polygon files are read.
    pub(crate) reading: ShapeOptions,
    pub(crate) guest: Option<Guest>,
}

impl State {
    pub(super) fn new(entry: Entry) -> Result<Self> {
        let about = entry.about();
        let faulty = |error| format!("the sketch `{}` is faulty: {error}", about.name);
        Ok(Self {
            settings: Settings::new(about).map_err(faulty)?,
            seed: about.seed,
            entry,
            figure: None,
            sources: Vec::new(),
            distance: None,
            selection: None,
            camera: None,
            size: DEFAULT_SIZE,
            density: 1.0,
            reading: ShapeOptions::default(),
            guest: None,
        })
    }

    pub(crate) fn about(&self) -> &About {
        self.entry.about()
    }

    pub(crate) fn is_polygon(&self) -> bool {
        self.about().subject == Subject::Polygon
    }

    pub(crate) fn form(&self) -> Form {
        (self.about().form)(&self.settings)
    }

    pub(crate) fn units(&self) -> Option<&Arc<Units>> {
        self.figure.as_ref()?.units.as_ref()
    }

    /// How the open file was read, which the user may have chosen for it alone.
    pub(crate) fn own_reading(&self) -> ShapeOptions {
        self.units()
            .map_or(self.reading, |units| units.reading.with_up(self.reading.up))
    }

    pub(crate) fn takes_logs(&self) -> bool {
        self.about().subject == Subject::Logs
    }

    pub(crate) fn attachment(&self) -> Option<&Arc<Attachment>> {
        self.figure.as_ref()?.attachment.as_ref()
    }

    /// The attachment, if it outlasts a change of the shape.
    pub(crate) fn lasting_attachment(&self) -> Option<Arc<Attachment>> {
        self.attachment()
            .filter(|kept| kept.distance.is_none())
            .cloned()
    }

    /// The sketch's name.
    pub fn sketch(&self) -> &'static str {
        self.about().name
    }

    /// Sets a parameter, a layer (`show.NAME`) or the selection (`select`) from text, as `--set` does.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        if key == "select" {
            let wrong = |_| format!("`select` must be a whole number, not `{value}`");
            self.selection = Some(value.trim().parse().map_err(wrong)?);
            return Ok(());
        }
        let mut settings = self.settings.clone();
        settings.set(key, value)?;
        self.set_settings(settings);
        Ok(())
    }

    pub(crate) fn set_settings(&mut self, settings: Settings) {
        let regenerates = settings.generating() != self.settings.generating()
            || (self.about().form)(&settings) != self.form();
        let mut pairs = settings.entries.iter().zip(&self.settings.entries);
        if pairs.any(|(new, old)| new.spec.refits && new != old) {
            self.camera = None;
        }
        self.settings = settings;
        if regenerates {
            self.set_seed(self.seed);
        }
    }

    /// Applies a TOML file of `--set` keys, which may also hold `seed` and `distance`.
    pub fn set_from_toml(&mut self, text: &str) -> Result<()> {
        let mut pairs = toml_pairs(text)?;
        if pairs.is_empty() {
            return Err("it holds no settings".into());
        }
        // A new shape forgets the distance and the selection, so they come last.
        pairs.sort_by_key(|(key, _)| key == "distance" || key == "select");
        let mut changed = self.clone();
        // A sketch may open on something new, but a file that does not know of it gets what it used to.
        for setting in &mut changed.settings.entries {
            let is_preset = setting.usual != setting.spec.kind.default_value();
            if let Some(text) = setting.spec.in_older_cases
                && is_preset
                && setting.value == setting.usual
            {
                setting.value = setting.spec.parse(&setting.key, text)?;
            }
        }
        for (key, value) in pairs {
            let wrong = |wanted: &str| format!("`{key}` must be {wanted}, not `{value}`");
            match key.as_str() {
                "seed" => changed.set_seed(value.parse().map_err(|_| wrong("a whole number"))?),
                "distance" => {
                    changed.set_distance(value.parse().map_err(|_| wrong("a number"))?)?
                }
                _ => changed.set(&key, &value)?,
            }
        }
        *self = changed;
        Ok(())
    }

    pub(crate) fn set_from_file(&mut self, path: &std::path::Path) -> Result<()> {
        let applied = self.set_from_toml(&crate::formats::Input::open(path)?.text());
        Ok(applied.map_err(|error| format!("{}: {error}", path.display()))?)
    }

    /// Generates from `seed`, in place of any shape or file that the sketch can do without.
    pub fn set_seed(&mut self, seed: u64) {
        self.seed = seed;
        self.selection = None;
        let was_foreign = match self.about().subject {
            Subject::Polygon => (self.figure.take()).is_some_and(|f| f.origin != Origin::Generated),
            Subject::Files { defaults: [] } | Subject::Logs => {
                !std::mem::take(&mut self.sources).is_empty()
            }
            _ => return,
        };
        self.camera = None;
        if was_foreign {
            self.distance = None;
        }
    }

    /// Sets the distance, or whatever else the sketch scrubs.
    pub fn set_distance(&mut self, distance: f64) -> Result<()> {
        if !distance.is_finite() {
            return Err(format!("the distance must be a finite number, not {distance}").into());
        }
        self.distance = Some(distance);
        Ok(())
    }

    /// Replaces the shape, and leaves the distance and the camera open.
    pub fn set_shape(&mut self, shape: Shape) {
        self.set_figure(shape, Origin::Other("given shape".into()));
    }

    pub(crate) fn set_figure(&mut self, shape: Shape, origin: Origin) {
        self.figure = Some(Figure::new(shape, origin));
        (self.distance, self.selection, self.camera) = (None, None, None);
    }

    /// Changes the shape a little, keeping the view of it.
    pub(crate) fn reshape(&mut self, shape: Shape) {
        let count = |figure: &Figure| figure.shape.vertex_count();
        if self.figure.as_ref().map(count) != Some(shape.vertex_count()) {
            self.selection = None;
        }

        let name = match self.figure.as_ref().map(|figure| &figure.origin) {
            Some(Origin::Read(source)) => format!("{}, edited", source.name()),
            Some(Origin::Other(name)) => name.clone(),
            _ => "edited shape".into(),
        };

        self.figure = Some(Figure {
            attachment: self.lasting_attachment(),
            units: self.units().cloned(),
            ..Figure::new(shape, Origin::Other(name))
        });
    }

    /// Does what a sketch asked for. [`Action::Open`] puts the shape in this same sketch.
    pub(crate) fn apply(&mut self, action: Action) -> Result<()> {
        match action {
            Action::Select(selection) => self.selection = selection,
            Action::Reshape(shape) => self.reshape(shape),
            Action::Open(shape) => self.set_shape(shape),
            Action::Set(key, value) => self.set(&key, &value)?,
            Action::Scrub(distance) => self.set_distance(distance)?,
        }
        Ok(())
    }

    /// Gives a sketch whose subject is [`Subject::Files`] its files, and leaves the distance and the
    /// camera open. They take the place of whatever it was told to generate.
    pub fn set_sources(&mut self, sources: Vec<Source>) {
        if self.generates_over_files() {
            let entries = self.settings.entries.iter_mut();
            for setting in entries.filter(|setting| setting.chooses_generator()) {
                setting.value = setting.usual.clone();
            }
        }
        self.sources = sources;
        (self.distance, self.selection, self.camera) = (None, None, None);
    }

    /// Sets the camera. One of the wrong kind, flat or orbiting, gives way to the sketch's own.
    pub fn set_camera(&mut self, camera: Camera) {
        self.camera = Some(camera);
    }

    /// The camera, unless it is left open.
    pub fn camera(&self) -> Option<Camera> {
        self.camera
    }

    /// The shape, unless it is left open or the subject is no polygon.
    pub fn shape(&self) -> Option<&Shape> {
        Some(&self.figure.as_ref()?.shape)
    }

    /// Sets the picture's size in pixels.
    pub fn set_size(&mut self, width: u32, height: u32) -> Result<()> {
        let fits = |side| side >= MIN_SIDE && f64::from(side) * self.density <= MAX_SIDE as f64;
        if !(fits(width) && fits(height)) {
            let allowed = format!("from {MIN_SIDE} to {MAX_SIDE} pixels");
            return Err(format!("each side must be {allowed}, not {width}x{height}").into());
        }
        if f64::from(width) * f64::from(height) * self.density.powi(2) > MAX_PIXELS as f64 {
            return Err(format!("a picture may have {MAX_PIXELS} pixels at most").into());
        }
        self.size = [width, height];
        Ok(())
    }

    pub(crate) fn picture_size(&self) -> DVec2 {
        DVec2::from(self.size.map(f64::from))
    }

    /// This state, looked at as `other` is.
    pub(crate) fn seen_as(&self, other: &Self) -> Self {
        Self {
            camera: other.camera,
            size: other.size,
            density: other.density,
            ..self.clone()
        }
    }

    pub(crate) fn view(&self) -> View {
        View::new(self.camera.unwrap_or_default(), self.picture_size()).with_density(self.density)
    }

    /// The files and samples that the picture is made from.
    pub(crate) fn opened(&self) -> &[Source] {
        match self.figure.as_ref().map(|figure| &figure.origin) {
            Some(Origin::Read(source)) => std::slice::from_ref(source),
            _ => &self.sources,
        }
    }

    /// The other sketch that generated the shape, if it was brought from there.
    fn lender(&self) -> Option<&'static str> {
        (self.figure.as_ref()?.maker).filter(|&maker| maker != self.sketch())
    }

    /// Whether a sketch that always has files open has been told to generate its subject instead.
    pub(crate) fn generates_over_files(&self) -> bool {
        let mut entries = self.settings.entries.iter();
        matches!(self.about().subject, Subject::Files { defaults: [_, ..] })
            && entries.any(|setting| setting.chooses_generator() && setting.value != setting.usual)
    }

    /// Whether the seed and the generating parameters are what made the subject.
    pub(crate) fn is_as_generated(&self) -> bool {
        match (self.about().subject, &self.figure) {
            (Subject::Files { defaults: [] } | Subject::Logs, _) => self.sources.is_empty(),
            (_, Some(figure)) => figure.origin == Origin::Generated && self.lender().is_none(),
            (_, None) => true,
        }
    }

    /// What is being shown, in a few words.
    pub(crate) fn subject_name(&self) -> String {
        if let Some(lender) = self.lender() {
            return format!("kept from {lender}");
        }
        match (self.figure.as_ref().map(|f| &f.origin), self.opened()) {
            (Some(Origin::Other(name)), _) => name.clone(),
            (_, []) => format!("seed {}", self.seed),
            _ if self.generates_over_files() => format!("seed {}", self.seed),
            (_, sources) => Vec::from_iter(sources.iter().map(Source::name)).join(", "),
        }
    }
}
