//! Painting one layer: its paths and points, and the marks that explain them.

use foldhash::HashMap;
use glam::DVec2;

use super::study::Study;
use super::vertices::{Spot, clusters, fanned, spots};
use super::{CLOSE, DIRECTION, FAULTS, NUMBERS, SPREAD, Shown};
use crate::formats::strands::StrandKind;
use crate::geometry::{Bounds, Polygon, Ring};
use crate::scene::layers::SceneLayer;
use crate::scene::{Colour, Marker, Scene, Stroke, View};
use crate::sketch::{Frame, counted, rounded};

// All in pixels.
/// How far a thinned path may stray.
const THINNING: f64 = 0.25;
/// Beyond the picture, for the width of lines and marks.
const MARGIN: f64 = 24.0;
/// A shorter edge gets no arrow, and a smaller ring no label.
const ROOM_FOR_MARKS: f64 = 28.0;
/// Of a cloud of points, one is drawn in each square of this side.
const CLOUD_GRAIN: f64 = 3.0;

/// More points than this are a cloud.
const CLOUD: usize = 5000;
/// Any more marks of one kind would not be read.
const MAX_MARKS: usize = 60;

/// The part of the world that can show in the picture. At the deepest zoom its sides are rounded.
fn window(view: &View) -> Bounds {
    let visible = view.visible();
    visible.grown(MARGIN * view.pixel() + visible.max.abs().max_element() * f64::EPSILON)
}

/// The paths and points alone. Polygons are tinted with `fill`.
pub(super) fn geometry(
    scene: &mut Scene,
    view: &View,
    study: &Study,
    stroke: Stroke,
    colours: [Colour; 2],
) {
    let [ink, fill] = colours;
    let window = window(view);
    let mut paths = Vec::new();
    let mut specks = Vec::new();
    for polygon in (study.stretches).chunk_by(|_, next| next.kind == StrandKind::Hole) {
        let first = paths.len();
        for stretch in polygon.iter().filter(|it| it.bounds.intersects(window)) {
            match stretch.bounds.size().max_element() < view.pixel() {
                true => specks.push(stretch.bounds.min),
                false => paths.push(study.thinned(stretch, window, THINNING * view.pixel())),
            }
        }
        let is_large = polygon[0].bounds.diagonal() > ROOM_FOR_MARKS / 4.0 * view.pixel();
        if polygon[0].kind == StrandKind::Outline && is_large && fill.a > 0 {
            let rings = paths[first..].iter().cloned().map(Ring::from_points);
            let rings = rings.collect();
            scene.fill_polygon(&Polygon { rings }, fill);
        }
    }
    scene.polylines(paths, stroke);
    dots(scene, view, &specks, ink, 2.0);
    dots(scene, view, &study.points, ink, 6.0);
}

fn dots(scene: &mut Scene, view: &View, points: &[DVec2], ink: Colour, width: f64) {
    let window = window(view);
    let mut seen = Vec::from_iter(points.iter().copied().filter(|&at| window.contains(at)));
    let is_cloud = seen.len() > CLOUD;
    if is_cloud {
        let grain = CLOUD_GRAIN * view.pixel();
        let cells = (window.size() / grain).min(view.size()).as_usizevec2() + 1;
        let mut is_taken = vec![false; cells.element_product()];
        seen.retain(|&at| {
            let cell = ((at - window.min) / grain).as_usizevec2().min(cells - 1);
            !std::mem::replace(&mut is_taken[cell.y * cells.x + cell.x], true)
        });
    }
    let width = if is_cloud { 2.0 } else { width };
    scene.segments(seen.into_iter().map(|at| [at, at]), Stroke::new(ink, width));
}

/// Rings the flaws, and names them if they are few.
pub(super) fn flaws(frame: &Frame, scene: &mut Scene, study: &Study) {
    let window = window(frame.view());
    let placed = study
        .flaws
        .iter()
        .filter_map(|flaw| Some((flaw.kind, flaw.position?)));
    let in_view = placed.filter(|&(_, at)| window.contains(at) && frame.shows(&FAULTS));
    for (count, (kind, at)) in in_view.enumerate() {
        scene.marker(at, Marker::Circle, 8.0, FAULTS.colour);
        if count < MAX_MARKS {
            let way = DVec2::new(1.0, -1.0);
            let beside = at + 4.0 * way * frame.view().pixel();
            scene.label_towards(beside, way, kind, FAULTS.colour);
        }
    }
}

/// Marks the vertices, their numbers and their direction. Says whether there was room.
pub(super) fn vertices(frame: &Frame, scene: &mut Scene, layer: &SceneLayer) -> bool {
    let Some(spots) = spots(&layer.drawing, window(frame.view())) else {
        return false;
    };
    let moved = spread(frame, scene, &spots);
    for spot in &spots {
        vertex(frame, scene, layer.colour, spot, &moved);
    }
    true
}

/// Flags the vertices that share a pixel, and gives the places that they are spread to.
fn spread(frame: &Frame, scene: &mut Scene, spots: &[Spot]) -> HashMap<usize, DVec2> {
    let mut moved = HashMap::default();
    let radius = frame.get(&SPREAD);
    if !frame.shows(&CLOSE) {
        return moved;
    }
    let clusters = clusters(spots, frame.view());
    for cluster in clusters.iter().take(MAX_MARKS) {
        let centre = cluster[0].at;
        scene.marker(centre, Marker::Diamond, 5.0, CLOSE.colour);
        if radius == 0.0 {
            let count = format!("×{}", cluster.len());
            scene.label_towards(centre, -cluster[0].outwards(), count, CLOSE.colour);
            continue;
        }
        for (spot, way) in cluster.iter().zip(fanned(cluster)) {
            scene.pin(centre, way, radius, CLOSE.colour.alpha(0.4));
            moved.insert(spot.number, centre + way * radius * frame.view().pixel());
        }
    }
    if clusters.len() > MAX_MARKS {
        let places = counted(clusters.len(), "place", "places");
        scene.note(format!(
            "Vertices share a pixel in {places}; the first {MAX_MARKS} are flagged"
        ));
    }
    moved
}

fn vertex(
    frame: &Frame,
    scene: &mut Scene,
    colour: Colour,
    spot: &Spot,
    moved: &HashMap<usize, DVec2>,
) {
    let place = |(number, at): (usize, DVec2)| moved.get(&number).copied().unwrap_or(at);
    let at = place((spot.number, spot.at));
    let pixel = frame.view().pixel();
    match spot.starts_path {
        true => scene.marker(at, Marker::Square, 4.0, colour),
        false => scene.marker(at, Marker::Dot, 2.2, colour),
    }
    let way = match at == spot.at {
        true => spot.outwards(),
        false => at - spot.at,
    };
    scene
        .on(&NUMBERS)
        .label_towards(at, way, spot.number, colour);
    let Some(after) = spot.after else { return };
    let run = after.1 - spot.at;
    if at != spot.at || place(after) != after.1 {
        scene.arrow(at, place(after), Stroke::new(colour, 1.25).dashed());
    } else if frame.shows(&DIRECTION) && run.length() > ROOM_FOR_MARKS * pixel {
        // Halfway along, unless the edge is so long that its middle may be out of view.
        let tip = spot.at + (run / 2.0).clamp_length_max(4.0 * ROOM_FOR_MARKS * pixel);
        for wing in [-2.7, 2.7] {
            let way = DVec2::from_angle(wing).rotate(run);
            scene.pin(tip, way, 8.0, Stroke::new(colour, 1.5));
        }
    }
}

/// Writes each ring's winding and area below its lowest vertex's number, and further down if that is taken.
pub(super) fn windings(view: &View, scene: &mut Scene, shown: &[Shown]) {
    const LABEL_SIZE: DVec2 = DVec2::new(190.0, 19.0);
    let room = LABEL_SIZE * view.pixel();
    let foot = |bounds: Bounds| bounds.centre().with_y(bounds.min.y);
    let is_roomy =
        |bounds: Bounds| bounds.size().x > room.x / 3.0 && view.visible().contains(foot(bounds));
    let mut taken: Vec<DVec2> = Vec::new();
    for (_, layer, study) in shown {
        let rings = (study.stretches.iter())
            .filter(|ring| ring.kind != StrandKind::Line && is_roomy(ring.bounds));
        for ring in rings.take(MAX_MARKS - taken.len()) {
            let mut places = (0..4).map(|row| {
                (foot(ring.bounds) - DVec2::Y * room.y * (1.7 + f64::from(row)))
                    .max(view.visible().min + room / 4.0)
            });
            let overlaps = |a: DVec2, b: DVec2| (a - b).abs().cmplt(room * 0.99).all();
            if let Some(at) = places.find(|&at| !taken.iter().any(|&other| overlaps(at, other))) {
                scene.label(at, winding_and_area(ring.area), layer.colour);
                taken.push(at);
            }
        }
    }
}

pub(super) fn winding_and_area(signed_area: f64) -> String {
    let winding = match signed_area {
        area if area > 0.0 => "anticlockwise",
        area if area < 0.0 => "clockwise",
        _ => "no winding",
    };
    format!("{winding}, area {}", rounded(signed_area.abs(), 6))
}
