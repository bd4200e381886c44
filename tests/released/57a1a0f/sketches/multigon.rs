//! Large shapes with holes, parts and crossings, and a whole family of contours from one skeleton.

use skelbook::skeleton::Offset;
use skelbook::sketch::prelude::*;

use crate::common::{self, OFFSET, OUTLINE};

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
        let about = About::new(
            "multigon",
            "Thousands of points, holes, parts and crossings, with a family of contours",
        );
        let about = about
            .param(&SPACING)
            .param(&OUTSIDE)
            .param(&MITRE_LIMIT)
            .preset("mitre-limit", "2");
        let about = about.preset("generator", "parts").preset("points", "1000");
        about.layers(&[OUTLINE, PIECES, CONTOURS, OFFSET, CROSSINGS, VERTICES])
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        let outermost = spacing(frame)? * frame.get(&OUTSIDE) as f64;
        let bounds = frame.shape().bounds().ok_or("the shape is empty")?;
        Ok(Extent::flat(
            bounds.grown(1.5 * outermost.max(-frame.distance())),
        ))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let (spacing, contours) = (spacing(frame)?, contours(frame)?);
        let clean = frame.cached("repair", frame.shape_key(), || {
            Ok(frame.offsetter()?.offset(0.0)?.shape)
        })?;
        for (index, piece) in clean
            .polygons
            .iter()
            .enumerate()
            .filter(|_| frame.shows(&PIECES))
        {
            scene.fill_polygon(piece, palette::series(index).alpha(0.16));
        }
        let (outermost, depth) = (
            spacing * (frame.get(&OUTSIDE) + 1) as f64,
            frame.skeleton(Side::Inward)?.max_distance(),
        );
        for (distance, contour) in contours.iter().filter(|_| frame.shows(&CONTOURS)) {
            let colour = match *distance > 0.0 {
                true => palette::ramp(0.55 + 0.5 * distance / depth).alpha(0.75),
                false => palette::ramp(0.0).alpha(1.0 + 0.8 * distance / outermost),
            };
            scene.outline(&contour.shape, colour);
        }
        common::draw_outline(frame, scene);
        let offset = frame.offset()?;
        if frame.shows(&OFFSET) {
            scene.fill(&offset.shape, OFFSET.colour.alpha(0.1));
            scene.outline(&offset.shape, Stroke::new(OFFSET.colour, 2.25));
        }
        let visible = frame.view().visible();
        let corners = frame
            .skeleton(Side::Inward)?
            .nodes()
            .iter()
            .take_while(|node| node.distance == 0.0);
        let has_room = common::roominess(frame) > 0.55;
        for corner in corners.filter(|corner| visible.contains(corner.position)) {
            match corner.vertex {
                None if frame.shows(&CROSSINGS) => {
                    scene.marker(corner.position, Marker::Circle, 5.0, CROSSINGS.colour)
                }
                Some(_) if has_room && frame.shows(&VERTICES) => {
                    scene.marker(corner.position, Marker::Dot, 2.2, VERTICES.colour)
                }
                _ => {}
            }
        }
        let holes = clean.rings().count() - clean.polygons.len();
        let [pieces, holes] = [
            counted(clean.polygons.len(), "piece", "pieces"),
            counted(holes, "hole", "holes"),
        ];
        scene.note(format!(
            "{pieces}, {holes}; contours every {}",
            rounded(spacing, 4)
        ));
        scene.stat("pieces", offset.shape.polygons.len());
        Ok(())
    }

    /// A row for each vertex of the clean shape, then of each contour.
    fn table(&self, frame: &Frame) -> Result<Table> {
        let mut table = Table::new(&[
            "shape",
            "distance",
            "polygon",
            "ring",
            "x",
            "y",
            "source_edge",
        ]);
        let (clean, contours) = ((0.0, frame.offsetter()?.offset(0.0)?), contours(frame)?);
        for (shape, (distance, contour)) in [&clean].into_iter().chain(contours.iter()).enumerate()
        {
            let mut edges = contour.edges.iter();
            for (polygon, piece) in contour.shape.polygons.iter().enumerate() {
                for (number, ring) in piece.rings.iter().enumerate() {
                    for (at, edge) in ring.points().zip(&mut edges) {
                        table.push(&[&shape, distance, &polygon, &number, &at.x, &at.y, edge]);
                    }
                }
            }
        }
        Ok(table)
    }
}

fn spacing(frame: &Frame) -> Result<f64> {
    let depth = frame.skeleton(Side::Inward)?.max_distance();
    Ok(match frame.get(&SPACING) {
        0.0 => rounded(depth / USUAL_CONTOURS, 1).parse()?,
        asked => asked.max(depth / MOST_CONTOURS),
    })
}

fn contours(frame: &Frame) -> Result<Cached<Vec<(f64, Offset)>>> {
    let (spacing, outside) = (spacing(frame)?, frame.get(&OUTSIDE));
    frame.cached(
        "contours",
        (frame.shape_key(), frame.get(&MITRE_LIMIT), spacing, outside),
        || {
            let inside = (frame.skeleton(Side::Inward)?.max_distance() / spacing) as i64;
            let distances = (-(outside as i64)..=inside).map(|step| step as f64 * spacing);
            let contour = |distance| Ok((distance, frame.offsetter()?.offset(distance)?));
            distances
                .filter(|&distance| distance != 0.0)
                .map(contour)
                .collect()
        },
    )
}
