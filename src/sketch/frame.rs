use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use glam::DVec2;
use skelbook_core::internal::box_of;

use super::figure::Figure;
use super::{About, Cached, Form, Guest, Job, Layer, Param, ParamValue, Pointer, Result};
use super::{Scrub, Settings, ShapeKey, Sketch, Source, State, Subject, Tick};
use super::{pointer, round_to_digits};
use crate::formats::Coordinates;
use crate::geometry::{Bounds, Shape};
use crate::platform::{Instant, Stamp, locked, stamp};
use crate::scene::layers::SceneLayer;
use crate::scene::{Extent, Scene, View, palette};
use crate::skeleton::{Offset, Offsetter, Side, Skeleton, SkeletonError};

/// From this many vertices, building the two sides at once is worth a thread.
const BUILD_IN_PARALLEL: usize = 500;

#[derive(Debug)]
pub(super) struct Engine {
    offsetter: Offsetter,
    /// For each [`Side`].
    build_times: [OnceLock<Duration>; 2],
}

/// What a sketch reads: the state, and the results that follow from it.
#[derive(Debug)]
pub struct Frame<'a> {
    about: &'a About,
    state: &'a State,
    settings: &'a Settings,
    pub(crate) figure: Option<&'a Figure>,
    pub(crate) guest: Option<&'a Guest>,
    pub(crate) job: &'a Job,
    view: View,
    engine: OnceLock<Cached<Engine>>,
    /// The names of the parameters that have been read.
    read: Mutex<Vec<&'static str>>,
}

impl<'a> Frame<'a> {
    pub(crate) fn new(state: &'a State, job: &'a Job) -> Self {
        Self {
            about: state.about(),
            state,
            settings: &state.settings,
            figure: state.figure.as_ref(),
            guest: state.guest.as_ref(),
            job,
            view: state.view(),
            engine: OnceLock::new(),
            read: Mutex::default(),
        }
    }

    /// A scene that knows which layers are shown.
    pub(super) fn empty_scene(&self) -> Scene {
        let listed = |layer: &Layer| SceneLayer {
            name: layer.name.into(),
            colour: layer.colour,
            is_shown: self.shows(layer),
            drawing: Default::default(),
        };
        let mut scene = Scene::new();
        scene.layers = self.about.layers.iter().map(listed).collect();
        scene.declared_layers = Some(scene.layers.len());
        scene.hidden = self.settings.hidden().into();
        scene.keeps_sheets = self.is_for_gpu() && !self.view.camera().orbits();
        scene
    }

    /// The titles of the sections whose parameters have had no say so far.
    pub(super) fn unread_sections(&self) -> Vec<&'static str> {
        self.settings.sections_without(&locked(&self.read))
    }

    pub(crate) fn form(&self) -> Form {
        (self.about.form)(self.settings)
    }

    pub(super) fn subject(&self) -> Subject {
        self.about.subject
    }

    /// The shape as it was given, before any repair. Empty unless the subject is a polygon.
    pub fn shape(&self) -> &'a Shape {
        static EMPTY: Shape = Shape {
            polygons: Vec::new(),
        };
        self.figure.map_or(&EMPTY, |figure| &figure.shape)
    }

    /// Stands for the shape in the key of a stage.
    pub fn shape_key(&self) -> Option<ShapeKey> {
        self.figure.map(|figure| figure.key)
    }

    /// The open files, if the subject is [`Subject::Files`].
    pub fn sources(&self) -> &'a [Source] {
        &self.state.sources
    }

    /// The value of the scrub: for a polygon, positive shrinks and negative inflates.
    pub fn distance(&self) -> f64 {
        self.state.distance.unwrap_or(0.0)
    }

    /// Whether the user said that the files are in degrees.
    pub(crate) fn coordinates(&self) -> Coordinates {
        self.state.reading.coordinates
    }

    /// The seed for anything random.
    pub fn seed(&self) -> u64 {
        self.state.seed
    }

    /// What was clicked last: by default, the number of a vertex. It may be out of range.
    pub fn selection(&self) -> Option<u64> {
        self.state.selection
    }

    /// The view, for drawing only what is in it and large enough to see.
    pub fn view(&self) -> &View {
        &self.view
    }

    /// All parameters and layers.
    pub fn settings(&self) -> &'a Settings {
        self.settings
    }

    /// A parameter's value; see [`Settings::get`].
    #[track_caller]
    pub fn get<T: ParamValue>(&self, param: &Param<T>) -> T {
        let mut read = locked(&self.read);
        if !read.contains(&param.spec.name) {
            read.push(param.spec.name);
        }
        self.settings().get(param)
    }

    /// The same for a stage that a sketch may use without having declared all its parameters.
    pub(crate) fn get_if_declared<T: ParamValue>(&self, param: &Param<T>) -> Option<T> {
        let mut entries = self.settings.entries.iter();
        (entries.any(|entry| entry.spec == param.spec)).then(|| self.get(param))
    }

    /// Whether to draw a layer; see [`Settings::shows`].
    #[track_caller]
    pub fn shows(&self, layer: &Layer) -> bool {
        self.settings().shows(layer)
    }

    /// Runs `compute` only if this call has not yet been made with an equal `key`.
    ///
    /// The key must hold all that `compute` reads: parameters, [`Source`]s, earlier stages, the
    /// [`shape_key`](Self::shape_key). While it runs, the window shows the name of the `stage`.
    #[track_caller]
    pub fn cached<T: Send + Sync + 'static>(
        &self,
        stage: &'static str,
        key: impl PartialEq + Send + Sync + 'static,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<Cached<T>> {
        self.job.cached(stage, key, compute)
    }

    /// Says how much of a long task is done, from 0 to 1.
    ///
    /// If the user has moved on, the task ends here, by unwinding.
    pub fn progress(&self, task: &str, share: f64) {
        self.job.report(task, share);
    }

    /// Whether the picture is for the window's graphics card, and not for the rasteriser.
    pub(crate) fn is_for_gpu(&self) -> bool {
        self.job.is_for_gpu.load(Relaxed)
    }

    /// Has the window draw again after this picture, which shows work in progress.
    pub(crate) fn ask_for_another_picture(&self) {
        self.job.is_provisional.store(true, Relaxed);
    }

    /// Stands for a file in a stage's key. The window draws again when the file changes.
    pub(crate) fn watch(&self, path: &Path) -> (PathBuf, Stamp) {
        let stamp = stamp(path);
        locked(&self.job.files).insert(path.into(), stamp);
        (path.into(), stamp)
    }

    fn engine(&self) -> Result<&Cached<Engine>> {
        if let Some(engine) = self.engine.get() {
            return Ok(engine);
        }
        let options = self.state.entry.sketch().options(self.settings);
        let engine = self.cached("skeleton", (self.shape_key(), options.clone()), || {
            Ok(Engine {
                offsetter: Offsetter::with_options(self.shape().clone(), options),
                build_times: Default::default(),
            })
        })?;
        Ok(self.engine.get_or_init(|| engine))
    }

    /// The shape's offsetter, which is kept until the shape changes.
    pub fn offsetter(&self) -> Result<&Offsetter> {
        Ok(&self.engine()?.offsetter)
    }

    /// The shape's skeleton on one side.
    pub fn skeleton(&self, side: Side) -> Result<&Skeleton> {
        let skeleton = self.skeleton_if_wanted(self.engine()?, side);
        self.job.stop_if_cancelled();
        Ok(skeleton?)
    }

    fn skeleton_if_wanted<'e>(
        &self,
        engine: &'e Engine,
        side: Side,
    ) -> Result<&'e Skeleton, SkeletonError> {
        let started = Instant::now();
        let is_wanted = || !self.job.is_cancelled();
        let skeleton = engine.offsetter.skeleton_while(side, is_wanted);
        if is_wanted() {
            engine.build_times[side as usize].get_or_init(|| started.elapsed());
        }
        skeleton
    }

    pub(super) fn build_time(&self, side: Side) -> Option<Duration> {
        let times = &self.engine().ok()?.build_times;
        times[side as usize].get().copied()
    }

    /// The shape's offset at the current distance.
    pub fn offset(&self) -> Result<Cached<Offset>> {
        let (engine, distance) = (self.engine()?, self.distance());
        self.cached("offset", (engine.clone(), distance), || {
            if distance != 0.0 {
                self.skeleton(Side::of(distance))?;
            }
            Ok(engine.offsetter.offset(distance)?)
        })
    }

    /// The sketch, if it is a polygon's.
    pub(super) fn polygon_sketch(&self) -> Option<&dyn Sketch> {
        self.figure.map(|_| self.state.entry.sketch())
    }

    /// The offset that a polygon's sketch shows, if what it scrubs is the offset's distance.
    pub(crate) fn scrubbed_offset(&self) -> Result<Option<Offset>> {
        match self.polygon_sketch() {
            Some(sketch) if sketch.scrub(self)?.is_offset => sketch.shown_offset(self).map(Some),
            _ => Ok(None),
        }
    }

    /// The usual scrub: the distance, as far out as in, with a tick for each event on both sides.
    pub fn distance_scrub(&self) -> Scrub {
        let scrub = self.engine().and_then(|engine| {
            self.cached("skeleton", engine.clone(), || {
                Ok(self.scrub_of_events(engine))
            })
        });
        scrub.map_or_else(|_| self.scrub_to(0.0), |scrub| (*scrub).clone())
    }

    fn scrub_of_events(&self, engine: &Engine) -> Scrub {
        if self.shape().vertex_count() >= BUILD_IN_PARALLEL && !crate::platform::IS_BROWSER {
            std::thread::scope(|scope| {
                scope.spawn(|| self.skeleton_if_wanted(engine, Side::Outward).is_ok());
                self.skeleton(Side::Inward).is_ok()
            });
        }
        // A side that fails has no ticks; its error shows when it is scrubbed to.
        let sides = [Side::Inward, Side::Outward].into_iter();
        let built = sides.filter_map(|side| self.skeleton(side).ok());
        let ticks = built.flat_map(|skeleton| {
            let sign = skeleton.side().sign();
            skeleton.events().iter().map(move |event| {
                let (kind, colour) = (event.kind.name(), palette::event(event.kind));
                Tick {
                    edge: event.face.map(|face| skeleton.faces()[face.index()].edge),
                    ..Tick::new(sign * event.distance, kind, colour, event.position)
                }
            })
        });
        let inward = self.skeleton(Side::Inward);
        self.scrub_to(inward.map_or(0.0, Skeleton::max_distance))
            .with_ticks(ticks)
    }

    pub(crate) fn scrub_to(&self, last_event: f64) -> Scrub {
        let diagonal = self.shape().bounds().map_or(0.0, Bounds::diagonal);
        let reach = ([last_event * 1.05, diagonal / 8.0].into_iter())
            .find(|reach| reach.is_normal())
            .unwrap_or(1.0);
        // About half of the area is left at this depth, however thin most of the shape is.
        let edges = self.shape().edges();
        let perimeter: f64 = edges.map(|(a, b)| a.position.distance(b.position)).sum();
        let depth = 0.6 * self.shape().area() / perimeter;
        let start = depth.max(reach / 40.0).min(reach / 3.0);
        Scrub {
            is_offset: true,
            start: round_to_digits(start, 2),
            ..Scrub::new("distance", -reach..=reach)
        }
    }

    /// The usual extent: the shape, and its offset if that is inflated.
    pub fn shape_extent(&self) -> Extent {
        let mut bounds = self.roomy_bounds();
        // An offset that fails is reported when it is drawn.
        if self.distance() < 0.0
            && let Ok(offset) = self.offset()
        {
            let corners = offset.shape.vertices().map(|vertex| vertex.position);
            bounds = corners.fold(bounds, Bounds::including);
        }
        Extent::flat(bounds)
    }

    /// The shape's box with room for all but sharp corners to be inflated. It builds no skeleton.
    pub(crate) fn roomy_bounds(&self) -> Bounds {
        let bounds = (self.shape().bounds()).unwrap_or(box_of([DVec2::ZERO, DVec2::ONE]));
        bounds.grown(1.5 * (-self.distance()).max(0.0))
    }

    /// The number of the shape's vertex under the pointer.
    pub fn vertex_at(&self, at: &Pointer) -> Option<usize> {
        pointer::vertex_at(self.shape(), &self.view, at.pixel)
    }

    /// The number of the shape's edge under the pointer.
    pub fn edge_at(&self, at: &Pointer) -> Option<usize> {
        pointer::edge_at(self.shape(), &self.view, at.pixel)
    }
}
