//! Needles of no width: their parts, and the square cap that opens at each tip.

use skelbook::geometry::corners::Corner;
use skelbook::geometry::{Spike, SpikeRole, SpikeSide, spikes};
use skelbook::skeleton::{Arc, FaceKind, Skeleton};
use skelbook::sketch::prelude::*;

use super::common::{self, OFFSET, OUTLINE};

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
        let summary =
            "Needles of no width open into slots or thicken, with a square cap at each tip";
        About::new("spikes", summary)
            .preset("generator", "needles")
            .preset("points", "36")
            .layers(&[OUTLINE, OFFSET, OPPOSITE, INNER, OUTER])
            .layers(&[CRUCIAL, MINOR, BASES, CAPS, NAMES])
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        let scrub = frame.distance_scrub();
        let start = round_to_digits(scrub.range().end() / 10.0, 2);
        Ok(scrub.starting_at(start))
    }

    fn suits_shape(&self, frame: &Frame) -> Result<bool> {
        Ok(spikes(frame.shape())?.iter().any(Option::is_some))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let size = common::roominess(frame);
        common::draw_offset(scene, &frame.offset()?.shape);
        if frame.shows(&OPPOSITE) {
            let opposite = frame.offsetter()?.offset(-frame.distance())?;
            scene.outline(&opposite.shape, OPPOSITE.stroke(1.25).dashed());
        }
        common::draw_outline(frame, scene);
        let spikes = frame.cached("spikes", frame.shape_key(), || Ok(spikes(frame.shape())?))?;
        draw_needles(scene, &spikes, &common::corners(frame)?, size);
        let current = Side::of(frame.distance());
        for side in [Side::Inward, Side::Outward] {
            if frame.shows(&CAPS) && (side == current || frame.shows(&OPPOSITE)) {
                draw_caps(frame, scene, frame.skeleton(side)?, size);
            }
        }
        let mut tips = 0;
        for (spike, vertex) in spikes.iter().zip(frame.shape().vertices()) {
            let (layer, marker, radius) = match spike.map(|spike| spike.role) {
                Some(SpikeRole::Crucial) => (CRUCIAL, Marker::Flag, 9.0),
                Some(SpikeRole::Minor) => (MINOR, Marker::Flag, 6.5),
                Some(SpikeRole::Base) => (BASES, Marker::Square, 4.5),
                None => continue,
            };
            tips += usize::from(layer == CRUCIAL);
            let scene = scene.on(&layer);
            scene.marker(vertex.position, marker, radius * size, layer.colour);
        }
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
            hover.text += &format!("\nspike: {}, {}", spike.role.name(), spike.side.name());
        }
        Ok(hover)
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let spikes = spikes(frame.shape())?;
        let corners = common::corners(frame)?;
        let mut caps = vec![[None; 2]; spikes.len()];
        for side in [Side::Inward, Side::Outward] {
            let skeleton = frame.skeleton(side)?;
            for arc in skeleton.arcs() {
                if let Some((tip, turn)) = skeleton[arc.from].vertex.zip(cap_turn(skeleton, arc)) {
                    caps[tip as usize][usize::from(turn < 0.0)] = Some(arc.velocity);
                }
            }
        }
        let rows = Rows::beside(Table::of_vertices(frame.shape()), 0..spikes.len())
            .column("raw_normal_x", |vertex| corners[vertex].raw_normal.x)
            .column("raw_normal_y", |vertex| corners[vertex].raw_normal.y)
            .optional("spike_role", |vertex| Some(spikes[vertex]?.role.name()))
            .optional("spike_side", |vertex| Some(spikes[vertex]?.side.name()))
            .optional("cap_left_x", |vertex| Some(caps[vertex][0]?.x))
            .optional("cap_left_y", |vertex| Some(caps[vertex][0]?.y))
            .optional("cap_right_x", |vertex| Some(caps[vertex][1]?.x))
            .optional("cap_right_y", |vertex| Some(caps[vertex][1]?.y));
        Ok(rows.into_table())
    }
}

fn draw_needles(scene: &mut Scene, spikes: &[Option<Spike>], corners: &[Corner], size: f64) {
    for (spike, corner) in spikes.iter().zip(corners) {
        if let Some((from, to)) = spike.zip(spikes[corner.next])
            && (from.role != SpikeRole::Base || to.role != SpikeRole::Base)
        {
            let is_inner = from.side == SpikeSide::Inner;
            let layer = if is_inner { INNER } else { OUTER };
            let ends = [corner.position, corners[corner.next].position];
            scene.on(&layer).polyline(ends, layer.stroke(3.0 * size));
        }
    }
}

/// For the path of one of a cap's two corners, its angle to the needle in degrees.
fn cap_turn(skeleton: &Skeleton, arc: &Arc) -> Option<f64> {
    let faces = [&skeleton[arc.left], &skeleton[arc.right]];
    let cap = faces.into_iter().find(|face| face.kind == FaceKind::Cap)?;
    let aside = cap.normal.perp_dot(arc.velocity);
    let turn = aside.atan2(cap.normal.dot(arc.velocity));
    (skeleton[arc.from].distance == 0.0).then_some(turn.to_degrees())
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
