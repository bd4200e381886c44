//! A closed solid. A click makes a gable, and dragging moves the cap.

use skelbook::skeleton::{Offset, Solid, SolidOptions};
use skelbook::sketch::prelude::*;

choice! {
    enum Profile { Plain = "plain", Mansard = "mansard", Rounded = "rounded" }
}
const PROFILE: Param<Profile> = Param::one_of("profile", "One slope, two, or a rounded bevel");
const PITCH: Param<f64> = Param::number("pitch", 45.0, 5.0..=80.0, "The slope in degrees");
const WALLS: Param<f64> = Param::number("walls", 0.8, 0.0..=3.0, "Their height, in roof runs");
const OVERHANG: Param<f64> = Param::number("overhang", 0.12, 0.0..=1.0, "Its reach, in roof runs");

const SLOPES: Layer = Layer::new("slopes", Colour::rgb(206, 104, 72));
const UPRIGHT: Layer = Layer::new("walls and gables", Colour::rgb(226, 218, 200));
const LEVEL: Layer = Layer::new("cap and floor", Colour::rgb(140, 152, 164));

pub struct House;

impl Sketch for House {
    fn about(&self) -> About {
        let summary = "A closed solid; click a wall for a gable, and drag the cap";
        About::new("roof", summary)
            .param(&PROFILE)
            .params(&[PITCH, WALLS, OVERHANG])
            .preset("generator", "grid")
            .preset("points", "20")
            .layers(&[SLOPES, UPRIGHT, LEVEL])
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        let top = 1.5 * run(frame)? * frame.get(&PITCH).to_radians().tan().max(1.0);
        Ok(Scrub::new("cap", top / 100.0..=top).starting_at(round_to_digits(top / 2.0, 2)))
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        let Some(bounds) = frame.shape().bounds() else {
            return Ok(frame.shape_extent());
        };
        let form = form(frame)?;
        let top = form.walls + run(frame)?;
        Ok(Extent::solid(bounds.grown(form.overhang), 0.0..=top))
    }

    fn shown_offset(&self, _frame: &Frame) -> Result<Offset> {
        Err("This sketch shows no offset. `skelbook roof` writes what it shows.".into())
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let solid = solid(frame)?;
        let layer_of = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|corner| solid.vertices[corner as usize]);
            match (b - a).cross(c - a).normalize_or_zero().z.abs() {
                ..1e-6 => UPRIGHT,
                ..0.999_999 => SLOPES,
                _ => LEVEL,
            }
        };
        for layer in [SLOPES, UPRIGHT, LEVEL] {
            let mut triangles = solid.triangles.clone();
            triangles.retain(|triangle| layer_of(triangle).colour == layer.colour);
            let mesh = Mesh::new(solid.vertices.clone(), triangles, layer.colour);
            scene.on(&layer).mesh(mesh);
        }
        scene.stat("volume", rounded(solid.volume(), 5));
        scene.note("Click a wall to put a gable on it, or a slope again");
        Ok(())
    }

    fn describe(&self, frame: &Frame, at: &Pointer) -> Result<Option<Hover>> {
        let eaves = form(frame)?.walls;
        Ok(wall_at(frame, at)?.and_then(|edge| {
            let (from, to) = frame.shape().edges().nth(edge)?;
            let corners = [(from, 0.0), (to, 0.0), (to, eaves), (from, eaves)];
            let wall = corners.map(|(vertex, height)| vertex.position.extend(height));
            Some(Hover::new(format!("edge {edge}\nweight: {}", from.weight)).marking_ring(wall))
        }))
    }

    fn click(&self, frame: &Frame, at: &Pointer) -> Result<Option<Action>> {
        let mut shape = frame.shape().clone();
        let Some(vertex) = wall_at(frame, at)?.and_then(|edge| shape.vertices_mut().nth(edge))
        else {
            return Ok(None);
        };
        vertex.weight = if vertex.weight == 0.0 { 1.0 } else { 0.0 };
        Ok(Some(Action::Reshape(shape)))
    }
}

/// A measure of the way from eaves to ridge, which gables do not change.
fn run(frame: &Frame) -> Result<f64> {
    let shape = super::common::repaired(frame)?;
    let perimeter = super::common::perimeter(&shape);
    let run = 1.5 * shape.area() / perimeter;
    Ok(if perimeter > 0.0 { run } else { 1.0 })
}

fn form(frame: &Frame) -> Result<SolidOptions> {
    let run = run(frame)?;
    let mut form = SolidOptions::default();
    form.pitch = frame.get(&PITCH);
    form.max_height = Some(frame.distance().max(run / 100.0));
    form.walls = frame.get(&WALLS) * run;
    form.overhang = frame.get(&OVERHANG) * run;
    match frame.get(&PROFILE) {
        Profile::Plain => {}
        Profile::Mansard => {
            form.bends = vec![(run / 2.0, form.pitch / 2.0)];
            form.pitch = 45.0 + form.pitch / 2.0;
        }
        Profile::Rounded => form = form.rounded(run * 0.6),
    }
    Ok(form)
}

fn solid(frame: &Frame) -> Result<Cached<Solid>> {
    let form = form(frame)?;
    frame.cached("solid", (frame.shape_key(), form.clone()), || {
        Ok(frame.skeleton(Side::Inward)?.solid(&form)?)
    })
}

/// The edge whose wall is under the pointer. The higher a hit, the nearer it is to the eye.
fn wall_at(frame: &Frame, at: &Pointer) -> Result<Option<usize>> {
    let eaves = form(frame)?.walls;
    let view = frame.view();
    Ok((0..=32).rev().find_map(|step| {
        let foot = view.on_level(at.pixel, eaves * f64::from(step) / 32.0)?;
        frame.edge_at(&Pointer::new(view, view.project(foot)?))
    }))
}
