//! Needles of no width: their parts, and the square cap that opens at each tip.

use skelbook::geometry::corners::corners;
use skelbook::geometry::{Spike, SpikeRole, SpikeSide, spikes};
use skelbook::skeleton::{Arc, FaceKind, Skeleton};
use skelbook::sketch::prelude::*;

use crate::common::{self, OFFSET, OUTLINE, cell};

const INNER: Layer = Layer::new("inner spikes", palette::MAGENTA);
const OUTER: Layer = Layer::new("outer spikes", palette::ORANGE);
const CRUCIAL: Layer = Layer::new("crucial points", palette::RED);
const MINOR: Layer = Layer::new("minor points", palette::YELLOW);
const BASES: Layer = Layer::new("bases", palette::WHITE);
const CAPS: Layer = Layer::new("caps", palette::GREEN);
const OPPOSITE: Layer = Layer::new("opposite offset", palette::CYAN.alpha(0.45));
const NAMES: Layer = Layer::new("names", palette::GREY).debug();

pub struct Spikes;

impl Sketch for Spikes {
    fn about(&self) -> About {
        let about = About::new(
            "spikes",
            "Needles of no width open into slots or thicken, with a square cap at each tip",
        );
        [
            OUTLINE, OFFSET, OPPOSITE, INNER, OUTER, CRUCIAL, MINOR, BASES, CAPS, NAMES,
        ]
        .iter()
        .fold(
            about.preset("generator", "needles").preset("points", "36"),
            About::layer,
        )
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        let scrub = frame.distance_scrub();
        let start = rounded(scrub.range().end() / 10.0, 2).parse()?;
        Ok(scrub.starting_at(start))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let (distance, size) = (frame.distance(), common::roominess(frame));
        common::draw_offset(frame, scene, &frame.offset()?.shape);
        if frame.shows(&OPPOSITE) {
            let opposite = frame.offsetter()?.offset(-distance)?;
            scene.outline(&opposite.shape, Stroke::new(OPPOSITE.colour, 1.25).dashed());
        }
        common::draw_outline(frame, scene);

        let found = frame.cached("spikes", frame.shape_key(), || {
            Ok((spikes(frame.shape())?, corners(frame.shape())))
        })?;
        let (spikes, corners) = &*found;
        let parts = || {
            spikes
                .iter()
                .zip(corners)
                .filter_map(|(spike, corner)| Some(((*spike)?, corner)))
        };
        for (spike, corner) in parts() {
            let layer = if spike.side == SpikeSide::Inner {
                INNER
            } else {
                OUTER
            };
            let is_needle = spikes[corner.next]
                .is_some_and(|next| spike.role != SpikeRole::Base || next.role != SpikeRole::Base);
            if is_needle && frame.shows(&layer) {
                scene.line(
                    corner.position,
                    corners[corner.next].position,
                    Stroke::new(layer.colour, 3.0 * size),
                );
            }
        }
        for side in [Side::Inward, Side::Outward] {
            let shown = side == Side::of(distance) || frame.shows(&OPPOSITE);
            if shown && frame.shows(&CAPS) {
                draw_caps(frame, scene, frame.skeleton(side)?, size);
            }
        }
        for (spike, corner) in parts() {
            let (layer, marker, radius) = match spike.role {
                SpikeRole::Crucial => (CRUCIAL, Marker::Flag, 9.0),
                SpikeRole::Minor => (MINOR, Marker::Flag, 6.5),
                SpikeRole::Base => (BASES, Marker::Square, 4.5),
            };
            if frame.shows(&layer) {
                scene.marker(corner.position, marker, radius * size, layer.colour);
            }
        }
        let tips = parts()
            .filter(|(spike, _)| spike.role == SpikeRole::Crucial)
            .count();
        scene.stat("tips", tips);
        scene.note(match tips {
            0 => "This shape has no needles; the generator `needles` makes them",
            _ => "Red flag: crucial. Yellow: minor. Square: base",
        });
        Ok(())
    }

    fn describe(&self, frame: &Frame, at: &Pointer) -> Result<Option<Hover>> {
        let mut hover = frame.describe_shape(at);
        if let Some((hover, vertex)) = hover.as_mut().zip(frame.vertex_at(at))
            && let Some(spike) = spikes(frame.shape())?[vertex]
        {
            hover.text += &format!("\nspike: {}, {}", role(spike), side(spike));
        }
        Ok(hover)
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let (spikes, corners) = (spikes(frame.shape())?, corners(frame.shape()));
        let mut caps = vec![[None; 2]; spikes.len()];
        for skeleton in [
            frame.skeleton(Side::Inward)?,
            frame.skeleton(Side::Outward)?,
        ] {
            for (arc, turn) in skeleton
                .arcs()
                .iter()
                .filter_map(|arc| Some((arc, cap_turn(skeleton, arc)?)))
            {
                if let Some(vertex) = skeleton.nodes()[arc.from.index()].vertex {
                    caps[vertex as usize][usize::from(turn < 0.0)] = Some(arc.velocity);
                }
            }
        }
        let cap = |end: usize, axis: usize| {
            caps.iter()
                .map(move |cap| cell(cap[end].map(|velocity| velocity[axis])))
        };
        Ok(Table::of_vertices(frame.shape())
            .with_column(
                "raw_normal_x",
                corners.iter().map(|corner| corner.raw_normal.x),
            )
            .with_column(
                "raw_normal_y",
                corners.iter().map(|corner| corner.raw_normal.y),
            )
            .with_column(
                "spike_role",
                spikes.iter().map(|spike| cell(spike.map(role))),
            )
            .with_column(
                "spike_side",
                spikes.iter().map(|spike| cell(spike.map(side))),
            )
            .with_column("cap_left_x", cap(0, 0))
            .with_column("cap_left_y", cap(0, 1))
            .with_column("cap_right_x", cap(1, 0))
            .with_column("cap_right_y", cap(1, 1)))
    }
}

fn role(spike: Spike) -> String {
    format!("{:?}", spike.role).to_lowercase()
}

fn side(spike: Spike) -> String {
    format!("{:?}", spike.side).to_lowercase()
}

/// For the path of one of a cap's two corners, its angle to the needle in degrees.
fn cap_turn(skeleton: &Skeleton, arc: &Arc) -> Option<f64> {
    let faces = [arc.left, arc.right].map(|face| &skeleton.faces()[face.index()]);
    let cap = faces.into_iter().find(|face| face.kind == FaceKind::Cap)?;
    let turn = cap
        .normal
        .perp_dot(arc.velocity)
        .atan2(cap.normal.dot(arc.velocity));
    (skeleton.nodes()[arc.from.index()].distance == 0.0).then_some(turn.to_degrees())
}

fn draw_caps(frame: &Frame, scene: &mut Scene, skeleton: &Skeleton, size: f64) {
    let is_current = skeleton.side() == Side::of(frame.distance());
    let colour = CAPS.colour.alpha(if is_current { 1.0 } else { 0.5 });
    for (arc, [tip, corner]) in common::paths(skeleton, frame.distance().abs()) {
        let Some(turn) = cap_turn(skeleton, arc) else {
            continue;
        };
        scene.line(tip, corner, Stroke::new(colour, 1.5 * size));
        scene.marker(corner, Marker::Dot, 3.0 * size, colour);
        if is_current && frame.shows(&NAMES) && tip.distance(corner) > 8.0 * frame.view().pixel() {
            scene.label_towards(corner, arc.velocity, format!("{turn:+.0}°"), CAPS.colour);
        }
    }
}
