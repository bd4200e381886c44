//! Heights take no part in an offset. They are carried along and averaged at events.

use skelbook::geometry::generators::with_random_heights;
use skelbook::geometry::{UpAxis, Vertex};
use skelbook::scene::Point;
use skelbook::skeleton::{Offsetter, Skeleton, SkeletonError};
use skelbook::sketch::prelude::*;

use super::common::{self, OFFSET, OUTLINE};

const UP: Param<UpAxis> = Param::one_of(
    "up",
    "The axis that is the height, in the picture and the table",
);
const TRAIL: Param<usize> = Param::count(
    "trail",
    5,
    0..=40,
    "How many earlier offsets stay on screen",
);

const SURFACE: Layer = Layer::new("surface", palette::BLUE);
const EARLIER: Layer = Layer::new("earlier offsets", palette::GREEN);
const GROUND: Layer = Layer::new("ground plan", Colour::grey(110));
const PATHS: Layer = Layer::new("paths", palette::WHITE.alpha(0.35)).debug();
const EVENTS: Layer = Layer::new("events", palette::ORANGE).debug();
const LABELS: Layer = Layer::new("heights", palette::GREY).debug();

/// How far the ground plan lies below the lowest vertex, as a share of the diagonal.
const PLINTH: f64 = 0.06;

/// The surface's triangles only approximate the offsets, and would hide parts of them. So it is
/// pushed back along the line of sight, until it is this share of the diagonal lower.
const SINK: f64 = 0.04;

pub struct Heights;

/// The shape, laid over hills if it has no heights of its own.
struct Hills {
    offsetter: Offsetter,
    bounds: Bounds,
    low: f64,
    high: f64,
}

impl Hills {
    fn of(frame: &Frame) -> Result<Cached<Self>> {
        frame.cached("skeleton", (frame.shape_key(), frame.seed()), || {
            let mut shape = frame.shape().clone();
            if shape.vertices().all(|vertex| vertex.height == 0.0) {
                shape = with_random_heights(shape, frame.seed());
            }
            let heights = || shape.vertices().map(|vertex| vertex.height);
            Ok(Self {
                bounds: shape.bounds().ok_or("the shape is empty")?,
                low: heights().fold(f64::INFINITY, f64::min),
                high: heights().fold(f64::NEG_INFINITY, f64::max),
                offsetter: Offsetter::new(shape),
            })
        })
    }

    fn floor(&self) -> f64 {
        self.low - PLINTH * self.bounds.diagonal()
    }

    fn tint(&self, height: f64) -> Colour {
        palette::ramp((height - self.low) / (self.high - self.low).max(f64::MIN_POSITIVE))
    }
}

impl Sketch for Heights {
    fn about(&self) -> About {
        let summary = "A polygon with uneven heights, whose offset stays smooth across events";
        About::new("heights", summary)
            .param(&UP)
            .param(&TRAIL)
            .preset("generator", "simple")
            .preset("points", "14")
            .seed(5)
            .layers(&[OUTLINE, OFFSET, SURFACE, EARLIER, GROUND])
            .layers(&[PATHS, EVENTS, LABELS])
    }

    fn generate(&self, settings: &Settings, seed: u64) -> Result<Shape> {
        Ok(with_random_heights(generated_shape(settings, seed)?, seed))
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        Ok(common::scrub_from(frame, 0.55))
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        let hills = Hills::of(frame)?;
        let bounds = common::with_offset(frame, hills.bounds.grown((-frame.distance()).max(0.0)))?;
        Ok(Extent::solid(bounds, hills.floor()..=hills.high))
    }

    fn suits_shape(&self, frame: &Frame) -> Result<bool> {
        Ok(frame.shape().vertices().any(|vertex| vertex.height != 0.0))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let hills = Hills::of(frame)?;
        let shape = hills.offsetter.shape();
        let offset = offset_by(frame, &hills, frame.distance())?;
        let skeleton = hills.offsetter.skeleton(Side::of(frame.distance()))?;
        let size = common::roominess(frame);
        draw_ground(scene.on(&GROUND), &hills, &offset, size);
        if frame.shows(&SURFACE) {
            draw_surface(frame, scene, &hills)?;
        }
        if frame.shows(&EARLIER) {
            draw_trail(frame, scene, &hills)?;
        }
        draw_paths(frame, scene.on(&PATHS), skeleton, size);
        for (layer, rings, width) in [(OUTLINE, shape, 1.75), (OFFSET, &*offset, 2.5)] {
            let scene = scene.on(&layer);
            scene.outline_at(rings, |vertex| vertex.height, layer.stroke(width));
        }
        if frame.shows(&EVENTS) && size > 0.4 {
            for event in common::events(skeleton, frame.distance().abs()) {
                let at = event.position.extend(skeleton[event.node].height);
                scene.marker(at, Marker::Dot, 3.5 * size, palette::event(event.kind));
            }
        }
        let origin = (hills.bounds.min + 0.07 * hills.bounds.size()).extend(hills.floor());
        scene.axes(origin, 0.07 * hills.bounds.diagonal(), frame.get(&UP));
        if frame.shows(&LABELS) && size == 1.0 {
            for vertex in shape.vertices() {
                scene.label_towards(vertex, DVec3::Z, rounded(vertex.height, 3), LABELS.colour);
            }
        }
        for height in [hills.low, hills.high] {
            scene.legend(format!("height {}", rounded(height, 3)), hills.tint(height));
        }
        if shape != frame.shape() {
            scene.note("This shape is level, so it is laid over random hills");
        }
        Ok(())
    }

    /// A row for each vertex of the outline and then of the offset, on the chosen axes.
    fn table(&self, frame: &Frame) -> Result<Table> {
        let offsetter = &Hills::of(frame)?.offsetter;
        let offset = offsetter.offset(frame.distance())?.shape;
        let mut table = Table::new(&["shape", "polygon", "ring", "x", "y", "z", "weight"]);
        for (name, shape) in [("outline", offsetter.shape()), ("offset", &offset)] {
            for (polygon, ring, vertex) in common::numbered_vertices(shape) {
                let DVec3 { x, y, z } = frame.get(&UP).join(vertex.position, vertex.height);
                table.push(&[&name, &polygon, &ring, &x, &y, &z, &vertex.weight]);
            }
        }
        Ok(table)
    }
}

fn offset_by(frame: &Frame, hills: &Cached<Hills>, distance: f64) -> Result<Cached<Shape>> {
    frame.cached("offset", (hills.clone(), distance), || {
        Ok(hills.offsetter.offset(distance)?.shape)
    })
}

/// The plan of the shape and of its offset, with glass walls up to the outline.
fn draw_ground(scene: &mut Scene, hills: &Hills, offset: &Shape, size: f64) {
    let shape = hills.offsetter.shape();
    let floor = hills.floor();
    let foot = |vertex: &Vertex| vertex.position.extend(floor);
    for (from, to) in shape.edges() {
        let wall = [foot(from), foot(to), to.in_space(), from.in_space()];
        scene.fill_ring(wall, palette::WHITE.alpha(0.05));
    }
    scene.outline_at(shape, |_| floor, GROUND.colour);
    let faint = Stroke::new(OFFSET.colour.alpha(0.3), 1.0);
    scene.outline_at(offset, |_| floor, faint.dashed());
    let posts = shape.vertices().map(|top| [foot(top), top.in_space()]);
    scene.segments(posts, GROUND.colour.alpha(0.6 * size * size));
}

fn draw_surface(frame: &Frame, scene: &mut Scene, hills: &Cached<Hills>) -> Result<()> {
    // A roof with no pitch is the surface that the offsets sweep. Where edges stand still it may
    // never close, and then there is none to draw.
    let roof = frame.cached("surface", hills.clone(), || {
        match hills.offsetter.skeleton(Side::Inward)?.roof(0.0) {
            Err(SkeletonError::OpenRoof { .. }) => Ok(None),
            roof => Ok(Some(roof?)),
        }
    })?;
    let Some(surface) = &*roof else { return Ok(()) };
    let view = frame.view();
    let drop = SINK * hills.bounds.diagonal();
    let sunk = |at: DVec3| {
        let level = at.z - drop;
        Some(view.on_level(view.project(at)?, level)?.extend(level))
    };
    let colour = |at: &DVec3| hills.tint(at.z).mix(palette::GROUND, 0.55);
    let colours = surface.vertices.iter().map(colour).collect();
    let positions = surface.vertices.iter().map(|&at| sunk(at).unwrap_or(at));
    let triangles = surface.triangles.clone();
    let mesh = Mesh::new(positions.collect(), triangles, palette::WHITE);
    scene.mesh(mesh.with_colours(colours));
    Ok(())
}

fn draw_trail(frame: &Frame, scene: &mut Scene, hills: &Cached<Hills>) -> Result<()> {
    let trail = frame.get(&TRAIL);
    for step in 1..=trail {
        let distance = frame.distance() * step as f64 / (trail + 1) as f64;
        for (from, to) in offset_by(frame, hills, distance)?.edges() {
            let colour = hills.tint(from.height.midpoint(to.height));
            scene.line(from, to, colour.alpha(0.8));
        }
    }
    Ok(())
}

fn draw_paths(frame: &Frame, scene: &mut Scene, skeleton: &Skeleton, width: f64) {
    for (arc, [start, end]) in common::paths(skeleton, frame.distance().abs()) {
        let from = &skeleton[arc.from];
        let to = &skeleton[arc.to.unwrap_or(arc.from)];
        let share = start.distance(end) / start.distance(to.position).max(f64::MIN_POSITIVE);
        let height = from.height + (to.height - from.height) * share.min(1.0);
        let ends = [start.extend(from.height), end.extend(height)];
        scene.polyline(ends, PATHS.stroke(width));
    }
}
