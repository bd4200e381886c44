use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::gpu::Tiles;
use super::layers::SceneLayer;
use super::{Attachment, Colour, Finding, Marker, Mesh, Point, Sheet, Slider, Stroke, palette};
use crate::geometry::{Polygon, Shape, UpAxis, Vertex};

/// What is done with an item's paths.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Open(Stroke),
    Closed(Stroke),
    Fill(Colour),
    Arrow(Stroke),
    Pin(Stroke, f64),
    Marker(Marker, f64, Colour),
    /// Where the meshes are painted, all at once.
    Meshes,
    /// Where the graphics card paints the sheet with this index.
    Sheet(usize),
}

#[derive(Clone, Debug)]
pub(super) struct Item {
    pub kind: Kind,
    pub paths: Range<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Label {
    pub at: DVec3,
    pub towards: DVec3,
    pub text: String,
    pub colour: Colour,
}

/// A display list. Places are in world coordinates and sizes in pixels; later items cover earlier.
///
/// ```
/// use skelbook::geometry::Shape;
/// use skelbook::scene::{Camera, Extent, Scene, View, palette};
///
/// let shape = Shape::from_points([[0.0, 0.0], [4.0, 0.0], [2.0, 3.0]]);
/// let mut scene = Scene::new();
/// scene.fill(&shape, palette::CYAN);
/// let size = skelbook::DVec2::new(64.0, 64.0);
/// let camera = Camera::fitting(Extent::flat(shape.bounds().unwrap()), size);
/// assert_eq!(scene.to_image(&View::new(camera, size)).pixel(32, 32), palette::CYAN);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub(super) points: Vec<DVec3>,
    pub(super) paths: Vec<Range<usize>>,
    pub(super) items: Vec<Item>,
    pub(super) meshes: Vec<Arc<Mesh>>,
    /// Only a scene for the graphics card has these. They are painted with the meshes.
    pub(super) tiles: Vec<Tiles>,
    /// Nor has any other these. Each comes with the pixels for each of its widths.
    pub(super) sheets: Vec<(Arc<Sheet>, Vec<f64>)>,
    /// Otherwise the items of a sheet are copied.
    pub(crate) keeps_sheets: bool,
    pub(super) sunlight: Option<Arc<super::Sunlight>>,
    pub(super) labels: Vec<Label>,
    pub(super) notes: Vec<String>,
    background: Option<Colour>,
    pub(crate) legend: Vec<(String, Colour)>,
    pub(crate) stats: Vec<(String, String)>,
    pub(crate) findings: Vec<Finding>,
    pub(crate) sliders: Vec<Slider>,
    /// The last that the parameter `step` can show.
    pub(crate) last_step: usize,
    pub(crate) attachment: Option<Arc<Attachment>>,
    pub(crate) layers: Vec<SceneLayer>,
    /// How many of them the sketch has declared; `None` if the scene belongs to no sketch.
    pub(crate) declared_layers: Option<usize>,
    /// The names of layers that are off when they are made, with commas between them.
    pub(crate) hidden: String,
    /// Takes what is drawn on layers that are off.
    bin: Option<Box<Scene>>,
    pub(super) is_bin: bool,
    /// The items from this one on only explain the geometry, and are not to be measured.
    pub(super) first_remark: Option<usize>,
}

impl Scene {
    /// An empty scene on the dark ground.
    pub fn new() -> Self {
        Self::default()
    }

    /// A scene that nobody sees, and that spends no time on what it is given.
    pub(crate) fn discarding(&mut self) -> &mut Self {
        let bin = self.bin.get_or_insert_default();
        bin.is_bin = true;
        bin
    }

    pub(super) fn add<P: Point>(
        &mut self,
        kind: Kind,
        paths: impl IntoIterator<Item = impl IntoIterator<Item = P>>,
    ) {
        if self.is_bin {
            return;
        }
        let first = self.paths.len();
        for path in paths {
            let start = self.points.len();
            self.points.extend(path.into_iter().map(P::in_space));
            self.paths.push(start..self.points.len());
        }
        let paths = first..self.paths.len();
        self.items.push(Item { kind, paths });
    }

    pub(super) fn paths_of(&self, item: &Item) -> impl Iterator<Item = &[DVec3]> {
        let paths = self.paths[item.paths.clone()].iter();
        paths.map(|path| &self.points[path.clone()])
    }

    /// Marks where something that is kept apart from the items is painted.
    pub(super) fn add_place_of(&mut self, kind: Kind) {
        self.add(kind, [[DVec3::ZERO; 0]]);
    }

    /// A straight line.
    pub fn line(&mut self, from: impl Point, to: impl Point, stroke: impl Into<Stroke>) {
        self.polyline([from.in_space(), to.in_space()], stroke);
    }

    /// Many straight lines, much faster than one by one.
    pub fn segments<P: Point>(
        &mut self,
        ends: impl IntoIterator<Item = impl Into<[P; 2]>>,
        stroke: impl Into<Stroke>,
    ) {
        self.add(Kind::Open(stroke.into()), ends.into_iter().map(Into::into));
    }

    /// A line through `points`.
    pub fn polyline(
        &mut self,
        points: impl IntoIterator<Item = impl Point>,
        stroke: impl Into<Stroke>,
    ) {
        self.add(Kind::Open(stroke.into()), [points]);
    }

    /// Many lines, much faster than one by one.
    pub(crate) fn polylines(&mut self, paths: Vec<Vec<DVec2>>, stroke: Stroke) {
        self.add(Kind::Open(stroke), paths);
    }

    /// Says that all that follows only explains the geometry so far.
    pub(crate) fn end_geometry(&mut self) {
        self.first_remark = Some(self.items.len());
    }

    /// A line through `points` and back to the first.
    pub fn ring(
        &mut self,
        points: impl IntoIterator<Item = impl Point>,
        stroke: impl Into<Stroke>,
    ) {
        self.add(Kind::Closed(stroke.into()), [points]);
    }

    /// Every ring of `shape`, in the plane.
    pub fn outline(&mut self, shape: &Shape, stroke: impl Into<Stroke>) {
        let rings = shape.rings().map(|ring| ring.points());
        self.add(Kind::Closed(stroke.into()), rings);
    }

    /// Every ring of `shape` in space, with each vertex at the `height` given for it.
    pub fn outline_at(
        &mut self,
        shape: &Shape,
        height: impl Fn(&Vertex) -> f64,
        stroke: impl Into<Stroke>,
    ) {
        let stroke = stroke.into();
        let place = |vertex: &Vertex| vertex.position.extend(height(vertex));
        for ring in shape.rings() {
            self.ring(ring.vertices.iter().map(place), stroke);
        }
    }

    /// Named arrows along x, y and z, `length` long in the world, for coordinates with this `up`.
    pub fn axes(&mut self, origin: DVec3, length: f64, up: UpAxis) {
        let colours = [palette::RED, palette::GREEN, palette::BLUE];
        for ((axis, name), colour) in DVec3::AXES.into_iter().zip(["x", "y", "z"]).zip(colours) {
            let (across, rise) = up.split(axis * length);
            let arm = across.extend(rise);
            self.arrow(origin, origin + arm, Stroke::new(colour, 1.5));
            self.label_towards(origin + arm, arm, name, colour);
        }
    }

    /// The inside of every polygon of `shape`.
    pub fn fill(&mut self, shape: &Shape, colour: Colour) {
        for polygon in &shape.polygons {
            self.fill_polygon(polygon, colour);
        }
    }

    /// The inside of `polygon`, by the even-odd rule.
    pub fn fill_polygon(&mut self, polygon: &Polygon, colour: Colour) {
        let rings = polygon.rings.iter().map(|ring| ring.points());
        self.add(Kind::Fill(colour), rings);
    }

    /// The inside of a ring. In 3D a fill is a pane of glass: meshes added earlier do not hide it.
    pub fn fill_ring(&mut self, points: impl IntoIterator<Item = impl Point>, colour: Colour) {
        self.add(Kind::Fill(colour), [points]);
    }

    /// A line with a head at `to`.
    pub fn arrow(&mut self, from: impl Point, to: impl Point, stroke: impl Into<Stroke>) {
        let ends = [from.in_space(), to.in_space()];
        self.add(Kind::Arrow(stroke.into()), [ends]);
    }

    /// A line from `at` along `direction`, `length` pixels long at any zoom.
    pub fn pin(
        &mut self,
        at: impl Point,
        direction: impl Point,
        length: f64,
        stroke: impl Into<Stroke>,
    ) {
        let pair = [at.in_space(), direction.in_space()];
        self.add(Kind::Pin(stroke.into(), length), [pair]);
    }

    /// A symbol of `radius` pixels.
    pub fn marker(&mut self, at: impl Point, marker: Marker, radius: f64, colour: Colour) {
        self.add(Kind::Marker(marker, radius, colour), [[at]]);
    }

    /// Text centred on a point, over everything else. Where labels crowd, the earlier ones stay.
    pub fn label(&mut self, at: impl Point, text: impl Display, colour: Colour) {
        self.label_towards(at, DVec2::ZERO, text, colour);
    }

    /// Text beside a point, on the side that `direction` points to.
    pub fn label_towards(
        &mut self,
        at: impl Point,
        direction: impl Point,
        text: impl Display,
        colour: Colour,
    ) {
        if self.is_bin {
            return;
        }
        self.labels.push(Label {
            at: at.in_space(),
            towards: direction.in_space(),
            text: text.to_string(),
            colour,
        });
    }

    /// Solid triangles. All meshes are painted together, at the place of the first in the list;
    /// in 3D they hide the later lines and markers that are behind them.
    pub fn mesh(&mut self, mesh: impl Into<Arc<Mesh>>) {
        self.place_meshes();
        self.meshes.push(mesh.into());
    }

    pub(crate) fn tiles(&mut self, tiles: Tiles) {
        self.place_meshes();
        self.tiles.push(tiles);
    }

    fn place_meshes(&mut self) {
        if self.meshes.is_empty() && self.tiles.is_empty() {
            self.add_place_of(Kind::Meshes);
        }
    }

    /// Whether it holds anything that a graphics card would keep.
    pub(crate) fn is_heavy(&self) -> bool {
        !(self.meshes.is_empty() && self.tiles.is_empty() && self.sheets.is_empty())
    }

    /// A line of the caption in the picture's top left corner.
    pub fn note(&mut self, text: impl Display) {
        let text = text.to_string();
        self.notes.extend(text.lines().map(String::from));
    }

    /// A [`note`](Self::note) for each of `texts`.
    pub fn notes(&mut self, texts: impl IntoIterator<Item: Display>) {
        texts.into_iter().for_each(|text| self.note(text));
    }

    /// Explains a colour in the window's legend, below the sketch's layers.
    pub fn legend(&mut self, meaning: impl Display, colour: Colour) {
        let entry = (meaning.to_string(), colour);
        if !self.legend.contains(&entry) {
            self.legend.push(entry);
        }
    }

    /// A figure for the window's status line.
    pub fn stat(&mut self, name: impl Display, value: impl Display) {
        self.stats.push((name.to_string(), value.to_string()));
    }

    /// Lights the meshes with a sun that casts shadows.
    pub fn set_sunlight(&mut self, sunlight: Arc<super::Sunlight>) {
        self.sunlight = Some(sunlight);
    }

    /// Replaces the dark ground, say with a sky.
    pub fn set_background(&mut self, colour: Colour) {
        self.background = Some(colour);
    }

    pub(crate) fn background(&self) -> Colour {
        self.background.unwrap_or(palette::GROUND)
    }
}
