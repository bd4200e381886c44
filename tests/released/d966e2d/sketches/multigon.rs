//! Large shapes with holes, parts and crossings, and a whole family of contours from one skeleton.

use skelbook::skeleton::Offset;
use skelbook::sketch::prelude::*;

use super::common::{self, OFFSET, OUTLINE};

const SPACING: Param<f64> = Param::number(
    "spacing",
    0.0,
    0.0..=1e6,
    "The distance between contours; 0 suits it to the shape",
)
.blank_means("auto")
.logarithmic();
const OUTSIDE: Param<usize> = Param::count(
    "outside",
    3,
    0..=50,
    "How many contours lie outside the shape",
);

const PIECES: Layer = Layer::new("clean pieces", palette::VIOLET);
const CONTOURS: Layer = Layer::new("contours", palette::GREEN);
const CROSSINGS: Layer = Layer::new("crossings", palette::RED).debug();
const VERTICES: Layer = Layer::new("vertices", palette::GREY).debug();

const USUAL_CONTOURS: f64 = 12.0;
const MOST_CONTOURS: f64 = 200.0;

pub struct Multigon;

impl Sketch for Multigon {
    fn about(&self) -> About {
        let summary = "Thousands of points, holes, parts and crossings, with a family of contours";
        About::new("multigon", summary)
            .param(&SPACING)
            .param(&OUTSIDE)
            .param(&MITRE_LIMIT)
            .preset("mitre-limit", "2")
            .preset("generator", "parts")
            .preset("points", "1000")
            .layers(&[OUTLINE, PIECES, CONTOURS, OFFSET, CROSSINGS, VERTICES])
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        let outermost = spacing(frame)? * frame.get(&OUTSIDE) as f64;
        let margin = 1.5 * outermost.max(-frame.distance());
        let bounds = frame.shape().bounds().ok_or("the shape is empty")?;
        let bounds = common::with_offset(frame, bounds.grown(margin))?;
        Ok(Extent::flat(bounds))
    }

    fn suits_shape(&self, frame: &Frame) -> Result<bool> {
        Ok(frame.shape().vertex_count() >= 200)
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let clean = common::repaired(frame)?;
        for (index, piece) in clean.polygons.iter().enumerate() {
            let colour = palette::series(index).alpha(0.16);
            scene.on(&PIECES).fill_polygon(piece, colour);
        }
        draw_contours(frame, scene.on(&CONTOURS))?;
        common::draw_outline(frame, scene);
        let offset = &frame.offset()?.shape;
        scene.on(&OFFSET).fill(offset, OFFSET.colour.alpha(0.1));
        scene.on(&OFFSET).outline(offset, OFFSET.stroke(2.25));
        draw_corners(frame, scene)?;

        let pieces = counted(clean.polygons.len(), "piece", "pieces");
        let holes = clean.rings().count() - clean.polygons.len();
        let holes = counted(holes, "hole", "holes");
        let spacing = rounded(spacing(frame)?, 4);
        scene.note(format!("{pieces}, {holes}; contours every {spacing}"));
        scene.stat("pieces", offset.polygons.len());
        Ok(())
    }

    /// A row for each vertex of the clean shape, then of each contour.
    fn table(&self, frame: &Frame) -> Result<Table> {
        let mut table = Table::new(&["shape", "distance", "polygon", "ring", "x", "y"]);
        let mut source_edges: Vec<u32> = Vec::new();
        let clean = [(0.0, frame.offsetter()?.offset(0.0)?)];
        let contours = contours(frame)?;
        for (shape, (distance, contour)) in clean.iter().chain(contours.iter()).enumerate() {
            for (polygon, ring, vertex) in common::numbered_vertices(&contour.shape) {
                let DVec2 { x, y } = vertex.position;
                table.push(&[&shape, distance, &polygon, &ring, &x, &y]);
            }
            source_edges.extend(&contour.edges);
        }
        Ok(table.with_column("source_edge", source_edges))
    }
}

fn spacing(frame: &Frame) -> Result<f64> {
    let depth = frame.skeleton(Side::Inward)?.max_distance();
    Ok(match frame.get(&SPACING) {
        0.0 => round_to_digits(depth / USUAL_CONTOURS, 1),
        asked => asked.max(depth / MOST_CONTOURS),
    })
}

/// Each contour with its distance, from the outermost in.
fn contours(frame: &Frame) -> Result<Cached<Vec<(f64, Offset)>>> {
    let spacing = spacing(frame)?;
    let outside = frame.get(&OUTSIDE) as i64;
    let key = (frame.shape_key(), frame.get(&MITRE_LIMIT), spacing, outside);
    frame.cached("contours", key, || {
        let inside = (frame.skeleton(Side::Inward)?.max_distance() / spacing) as i64;
        (-outside..=inside)
            .map(|step| step as f64 * spacing)
            .filter(|&distance| distance != 0.0)
            .map(|distance| Ok((distance, frame.offsetter()?.offset(distance)?)))
            .collect()
    })
}

fn draw_contours(frame: &Frame, scene: &mut Scene) -> Result<()> {
    let outermost = spacing(frame)? * (frame.get(&OUTSIDE) + 1) as f64;
    let depth = frame.skeleton(Side::Inward)?.max_distance();
    for (distance, contour) in contours(frame)?.iter() {
        let colour = match *distance > 0.0 {
            true => palette::ramp(0.55 + 0.5 * distance / depth).alpha(0.75),
            false => palette::ramp(0.0).alpha(1.0 + 0.8 * distance / outermost),
        };
        scene.outline(&contour.shape, colour);
    }
    Ok(())
}

fn draw_corners(frame: &Frame, scene: &mut Scene) -> Result<()> {
    let visible = frame.view().visible();
    let has_room = common::roominess(frame) > 0.55;
    for corner in common::outline_nodes(frame.skeleton(Side::Inward)?) {
        let (layer, marker, radius) = match corner.vertex {
            None => (CROSSINGS, Marker::Circle, 5.0),
            Some(_) if has_room => (VERTICES, Marker::Dot, 2.2),
            Some(_) => continue,
        };
        let at = corner.position;
        if visible.contains(at) {
            scene.on(&layer).marker(at, marker, radius, layer.colour);
        }
    }
    Ok(())
}
