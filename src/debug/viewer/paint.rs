//! Painting one layer: its paths and points, and the marks that explain them.

use foldhash::HashMap;
use glam::DVec2;

use super::study::Study;
use super::switches::{CLOSE, DIRECTION, FAULTS, NUMBERS, SPREAD};
use super::vertices::{Spot, clusters, fanned, spots};
use crate::formats::log::{Features, Mark};
use crate::formats::rings::is_usable;
use crate::formats::strands::{StrandKind, strands};
use crate::geometry::{Bounds, Polygon, Ring};

use crate::scene::{Colour, Marker, Scene, Stroke, View, palette};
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

/// Explains the colours of a layer whose features have values, in the caption and the legend.
pub(super) fn scale(scene: &mut Scene, layer: &str, [least, most]: [f64; 2]) {
    let value = |share: f64| rounded(least + share * (most - least), 4);
    scene.note(format!(
        "{layer}: from {} in blue to {} in yellow",
        value(0.0),
        value(1.0)
    ));
    for share in [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0] {
        scene.legend(format!("{layer} {}", value(share)), palette::ramp(share));
    }
}

pub(super) struct Painter<'a> {
    pub frame: &'a Frame<'a>,
    pub drawing: &'a Features,
    pub study: &'a Study,
    pub colour: Colour,
    /// The ends of the colour scale.
    pub values: Option<[f64; 2]>,
}

impl Painter<'_> {
    /// The colour that the log gives a feature, by name or by its value.
    fn own_colour(&self, mark: &Mark) -> Option<Colour> {
        let on_scale = |(value, [least, most]): (f64, [f64; 2])| match value.is_finite() {
            true => palette::ramp((value - least) / (most - least).max(f64::MIN_POSITIVE)),
            false => palette::RED,
        };
        mark.colour.or(mark.value.zip(self.values).map(on_scale))
    }

    /// The paths, points and labels.
    pub fn geometry(&self, scene: &mut Scene) {
        let width = if self.study.mesh.is_some() { 1.0 } else { 1.5 };
        self.paths(scene, |own| match own {
            Some(own) => (own, Stroke::new(own, width), own.alpha(0.45)),
            None => (
                self.colour,
                Stroke::new(self.colour, width),
                self.colour.alpha(0.08),
            ),
        });
        let view = self.frame.view();
        for (number, mark) in &self.drawing.marks {
            let geometry = &self.drawing[*number..=*number];
            let ink = self.own_colour(mark);
            let usable = |points: &[_]| {
                Vec::from_iter(
                    points
                        .iter()
                        .filter(|&&at| is_usable(at))
                        .map(|at| at.truncate()),
                )
            };
            if let Some(ink) = ink {
                dots(scene, view, &usable(&geometry[0].points), ink, 7.0);
            }
            let Some(label) = &mark.label else { continue };
            let first = strands(geometry).next();
            let points = first.map_or(Vec::new(), |strand| usable(strand.points));
            let count = points.len();
            let (at, way) = match (first, mark.arcs.first()) {
                (_, Some(arc)) => (arc.at(0.25), arc.at(0.25) - arc.centre),
                _ if count == 0 => continue,
                (Some(ring), _) if ring.is_ring() => {
                    (points.iter().sum::<DVec2>() / count as f64, DVec2::ZERO)
                }
                _ => (
                    points[count / 2].midpoint(points[(count - 1) / 2]),
                    DVec2::ONE,
                ),
            };
            if view.visible().contains(at) {
                scene.label_towards(
                    at,
                    way,
                    label,
                    ink.unwrap_or(self.colour).mix(palette::WHITE, 0.5),
                );
            }
        }
    }

    /// What the layer showed a step before.
    pub fn ghost(&self, scene: &mut Scene) {
        let ink = self.colour.alpha(0.45);
        self.paths(scene, |_| (ink, Stroke::from(ink).dashed(), ink.alpha(0.0)));
    }

    /// `style` gives the ink, the stroke and the fill, for a feature's own colour or for none.
    fn paths(&self, scene: &mut Scene, style: impl Fn(Option<Colour>) -> (Colour, Stroke, Colour)) {
        let (view, study) = (self.frame.view(), self.study);
        let window = window(view);
        let tolerance = THINNING * view.pixel();
        let mut paths = Vec::new();
        let mut specks = Vec::new();
        for polygon in (study.pieces).chunk_by(|_, next| next.kind == StrandKind::Hole) {
            let first = paths.len();
            for piece in polygon.iter().filter(|it| it.bounds.intersects(window)) {
                match piece.bounds.size().max_element() < view.pixel() {
                    true => specks.push(piece.bounds.min),
                    false => paths.push(study.thinned(piece, window, tolerance)),
                }
            }
            let own = self
                .drawing
                .mark(polygon[0].geometry)
                .and_then(|mark| self.own_colour(mark));
            let (_, stroke, fill) = style(own);
            let is_large = polygon[0].bounds.diagonal() > ROOM_FOR_MARKS / 4.0 * view.pixel();
            if polygon[0].kind == StrandKind::Outline && (is_large || own.is_some()) && fill.a > 0 {
                let rings = paths[first..]
                    .iter()
                    .cloned()
                    .map(Ring::from_points)
                    .collect();
                scene.fill_polygon(&Polygon { rings }, fill);
            }
            if own.is_some() {
                scene.polylines(paths.split_off(first), stroke);
            }
        }
        let (ink, stroke, _) = style(None);
        scene.polylines(paths, stroke);
        for (_, mark) in &self.drawing.marks {
            for arc in &mark.arcs {
                scene.polyline(
                    arc.flattened(window, tolerance),
                    style(self.own_colour(mark)).1,
                );
            }
        }
        dots(scene, view, &specks, ink, 2.0);
        dots(scene, view, &study.points, ink, 6.0);
    }

    /// Rings the flaws, and names them if they are few.
    pub fn flaws(&self, scene: &mut Scene) {
        let scene = scene.on(&FAULTS);
        if let Some(mesh) = &self.study.mesh {
            for (pieces, colour) in [
                (&mesh.flipped, palette::ORANGE),
                (&mesh.overlaps, palette::RED),
                (&mesh.gaps, palette::VIOLET),
            ] {
                scene.fill(pieces, colour.alpha(0.5));
            }
        }
        let view = self.frame.view();
        let placed = self
            .study
            .flaws
            .iter()
            .filter_map(|flaw| Some((flaw.kind, flaw.position?)));
        for (count, (kind, at)) in placed
            .filter(|&(_, at)| window(view).contains(at))
            .enumerate()
        {
            scene.marker(at, Marker::Circle, 8.0, FAULTS.colour);
            if count < MAX_MARKS {
                let way = DVec2::new(1.0, -1.0);
                scene.label_towards(at + 4.0 * way * view.pixel(), way, kind, FAULTS.colour);
            }
        }
    }

    /// Marks the vertices, their numbers and their direction. Says whether there was room. A mesh
    /// gets no marks, as every corner would have several.
    pub fn vertices(&self, scene: &mut Scene) -> bool {
        if self.study.mesh.is_some() {
            return true;
        }
        let Some(spots) = spots(self.drawing, window(self.frame.view())) else {
            return false;
        };
        let moved = spread(self.frame, scene, &spots);
        for spot in &spots {
            vertex(self.frame, scene, self.colour, spot, &moved);
        }
        true
    }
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
pub(super) fn windings(scene: &mut Scene, layers: &[Painter]) {
    const LABEL_SIZE: DVec2 = DVec2::new(190.0, 19.0);
    let Some(view) = layers.first().map(|layer| layer.frame.view()) else {
        return;
    };
    let room = LABEL_SIZE * view.pixel();
    let foot = |bounds: Bounds| bounds.centre().with_y(bounds.min.y);
    let is_roomy =
        |bounds: Bounds| bounds.size().x > room.x / 3.0 && view.visible().contains(foot(bounds));
    let mut taken: Vec<DVec2> = Vec::new();
    for layer in layers.iter().filter(|layer| layer.study.mesh.is_none()) {
        let rings = (layer.study.pieces.iter())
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
