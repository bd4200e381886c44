//! Heights take no part in an offset. They are carried along and averaged at events.

use skelbook::geometry::generators::with_random_heights;
use skelbook::geometry::{UpAxis, Vertex};
use skelbook::skeleton::Offsetter;
use skelbook::sketch::prelude::*;

use crate::common::{self, OFFSET, OUTLINE};

const UP: Param<&str> = Param::choice(
    "up",
    &["z", "y"],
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

impl Sketch for Heights {
    fn about(&self) -> About {
        let about = About::new(
            "heights",
            "A polygon with uneven heights, whose offset stays smooth across events",
        );
        let about = about
            .param(&UP)
            .param(&TRAIL)
            .preset("generator", "simple")
            .preset("points", "14")
            .seed(5);
        about.layers(&[
            OUTLINE, OFFSET, SURFACE, EARLIER, GROUND, PATHS, EVENTS, LABELS,
        ])
    }

    fn generate(&self, settings: &Settings, seed: u64) -> Result<Shape> {
        Ok(with_random_heights(generated_shape(settings, seed)?, seed))
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        let scrub = frame.distance_scrub();
        let start = rounded(scrub.range().end() * 0.55, 2).parse()?;
        Ok(scrub.starting_at(start))
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        let (low, high) = span(hilly(frame)?.shape());
        let bounds = frame.shape().bounds().ok_or("the shape is empty")?;
        Ok(Extent::solid(
            bounds.grown((-frame.distance()).max(0.0)),
            low - PLINTH * bounds.diagonal()..=high,
        ))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let (offsetter, distance, size) =
            (hilly(frame)?, frame.distance(), common::roominess(frame));
        let (shape, offset) = (offsetter.shape(), offsetter.offset(distance)?.shape);
        let (low, high) = span(shape);
        let tint =
            |height: f64| palette::ramp((height - low) / (high - low).max(f64::MIN_POSITIVE));
        let diagonal = shape.bounds().map_or(0.0, Bounds::diagonal);
        let floor = low - PLINTH * diagonal;
        let foot = |vertex: &Vertex| vertex.position.extend(floor);
        if frame.shows(&GROUND) {
            for (from, to) in shape.edges() {
                scene.fill_ring(
                    [foot(from), foot(to), raised(to), raised(from)],
                    palette::WHITE.alpha(0.05),
                );
            }
            shape
                .rings()
                .for_each(|ring| scene.ring(ring.vertices.iter().map(foot), GROUND.colour));
            offset.rings().for_each(|ring| {
                scene.ring(
                    ring.vertices.iter().map(foot),
                    Stroke::new(OFFSET.colour.alpha(0.3), 1.0).dashed(),
                )
            });
            scene.segments(
                shape
                    .vertices()
                    .map(|vertex| [foot(vertex), raised(vertex)]),
                GROUND.colour.alpha(0.6 * size * size),
            );
        }
        // A roof with no pitch is the surface that the offsets sweep.
        if let Ok(surface) = offsetter.skeleton(Side::Inward)?.roof(0.0)
            && frame.shows(&SURFACE)
        {
            let colours = surface
                .vertices
                .iter()
                .map(|at| tint(at.z).mix(palette::GROUND, 0.55))
                .collect();
            let behind = |at: DVec3| {
                let level = at.z - SINK * diagonal;
                Some(
                    frame
                        .view()
                        .on_level(frame.view().project(at)?, level)?
                        .extend(level),
                )
            };
            let sunk = surface
                .vertices
                .iter()
                .map(|&at| behind(at).unwrap_or(at))
                .collect();
            scene.mesh(Mesh::new(sunk, surface.triangles, palette::WHITE).with_colours(colours));
        }
        let trail = if frame.shows(&EARLIER) {
            frame.get(&TRAIL)
        } else {
            0
        };
        for step in 1..=trail {
            let earlier = offsetter.offset(distance * step as f64 / (trail + 1) as f64)?;
            for (from, to) in earlier.shape.edges() {
                scene.line(
                    raised(from),
                    raised(to),
                    tint(from.height.midpoint(to.height)).alpha(0.8),
                );
            }
        }
        let skeleton = offsetter.skeleton(Side::of(distance))?;
        for (arc, [start, end]) in
            common::paths(skeleton, distance.abs()).filter(|_| frame.shows(&PATHS))
        {
            let [from, to] =
                [arc.from, arc.to.unwrap_or(arc.from)].map(|node| &skeleton.nodes()[node.index()]);
            let share = start.distance(end) / start.distance(to.position).max(f64::MIN_POSITIVE);
            let height = from.height + (to.height - from.height) * share.min(1.0);
            scene.line(
                start.extend(from.height),
                end.extend(height),
                Stroke::new(PATHS.colour, size),
            );
        }
        for (layer, rings, width) in [(OUTLINE, shape, 1.75), (OFFSET, &offset, 2.5)] {
            for ring in rings.rings().filter(|_| frame.shows(&layer)) {
                scene.ring(
                    ring.vertices.iter().map(raised),
                    Stroke::new(layer.colour, width),
                );
            }
        }
        let passed = skeleton
            .events()
            .iter()
            .take_while(|event| event.distance <= distance.abs());
        for event in passed.filter(|_| frame.shows(&EVENTS) && size > 0.4) {
            let at = event
                .position
                .extend(skeleton.nodes()[event.node.index()].height);
            scene.marker(at, Marker::Dot, 3.5 * size, palette::event(event.kind));
        }
        draw_axes(frame, scene, floor);
        for vertex in shape
            .vertices()
            .filter(|_| frame.shows(&LABELS) && size == 1.0)
        {
            scene.label_towards(
                raised(vertex),
                DVec3::Z,
                rounded(vertex.height, 3),
                LABELS.colour,
            );
        }
        scene.legend(format!("height {}", rounded(low, 3)), tint(low));
        scene.legend(format!("height {}", rounded(high, 3)), tint(high));
        if shape != frame.shape() {
            scene.note("This shape is level, so it is laid over random hills");
        }
        Ok(())
    }

    /// A row for each vertex of the outline and then of the offset, on the chosen axes.
    fn table(&self, frame: &Frame) -> Result<Table> {
        let offsetter = hilly(frame)?;
        let offset = offsetter.offset(frame.distance())?.shape;
        let mut table = Table::new(&["shape", "polygon", "ring", "x", "y", "z", "weight"]);
        for (name, shape) in [("outline", offsetter.shape()), ("offset", &offset)] {
            for (polygon, part) in shape.polygons.iter().enumerate() {
                for (number, ring) in part.rings.iter().enumerate() {
                    for vertex in &ring.vertices {
                        let at = up(frame).join(vertex.position, vertex.height);
                        table.push(&[
                            &name,
                            &polygon,
                            &number,
                            &at.x,
                            &at.y,
                            &at.z,
                            &vertex.weight,
                        ]);
                    }
                }
            }
        }
        Ok(table)
    }
}

fn up(frame: &Frame) -> UpAxis {
    if frame.get(&UP) == "y" {
        UpAxis::Y
    } else {
        UpAxis::Z
    }
}

fn raised(vertex: &Vertex) -> DVec3 {
    vertex.position.extend(vertex.height)
}

fn span(shape: &Shape) -> (f64, f64) {
    let heights = || shape.vertices().map(|vertex| vertex.height);
    (
        heights().reduce(f64::min).unwrap_or(0.0),
        heights().reduce(f64::max).unwrap_or(0.0),
    )
}

/// The shape, laid over hills if it has no heights of its own.
fn hilly(frame: &Frame) -> Result<Cached<Offsetter>> {
    frame.cached("skeleton", (frame.shape_key(), frame.seed()), || {
        let shape = frame.shape().clone();
        let is_level = span(&shape) == (0.0, 0.0);
        Ok(Offsetter::new(if is_level {
            with_random_heights(shape, frame.seed())
        } else {
            shape
        }))
    })
}

fn draw_axes(frame: &Frame, scene: &mut Scene, floor: f64) {
    let Some(bounds) = frame.shape().bounds() else {
        return;
    };
    let origin = (bounds.min + 0.07 * bounds.size()).extend(floor);
    for (axis, name, colour) in [
        (DVec3::X, "x", palette::RED),
        (DVec3::Y, "y", palette::GREEN),
        (DVec3::Z, "z", palette::BLUE),
    ] {
        let (across, rise) = up(frame).split(axis * 0.07 * bounds.diagonal());
        scene.arrow(
            origin,
            origin + across.extend(rise),
            Stroke::new(colour, 1.5),
        );
        scene.label_towards(
            origin + across.extend(rise),
            across.extend(rise),
            name,
            colour,
        );
    }
}
