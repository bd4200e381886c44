//! The faces of a road network, coloured by area and pulled back from their roads.

mod paint;
mod stages;

use std::collections::BTreeMap;

use skelbook::city::inset_blocks;
use skelbook::formats::shape_wkt;
use skelbook::geometry::validate;
use skelbook::sketch::prelude::*;

use super::town::road_line;

choice! {
    enum View { Roads = "roads", Filled = "filled", Outlines = "outlines" }
}
const VIEW: Param<View> = Param::one_of(
    "view",
    "Filled with white roads, filled alone, or outlines with centres",
);
const CAP: Param<f64> = Param::number(
    "cap",
    0.0,
    0.0..=1e7,
    "The area where colours end; 0 is 3,000 for a generated map and fits a real one",
)
.blank_means("auto")
.logarithmic();

const OUTER_FACE: Layer = Layer::new("outer face", palette::YELLOW).hidden();

const GENERATED_CAP: f64 = 3000.0;
/// The share of a real map's blocks that get a colour.
const COLOURED_SHARE: f64 = 0.92;

pub struct Blocks;

fn cap(frame: &Frame, city: &Cached<stages::City>) -> Result<f64> {
    Ok(match frame.get(&CAP) {
        chosen if chosen > 0.0 => chosen,
        _ if frame.sources().is_empty() => GENERATED_CAP,
        _ => *frame.cached("cap", city.clone(), || {
            let area = city.atlas.area_quantile(COLOURED_SHARE);
            // Two digits, and zeros after them, make a legend of round numbers.
            let unit = 10_f64.powi((area.log10() as i32).max(1) - 1);
            Ok(round_to_digits(area.max(f64::MIN_POSITIVE) / unit, 2) * unit)
        })?,
    })
}

impl Sketch for Blocks {
    fn about(&self) -> About {
        let summary = "City blocks from generated or real streets; click one to open it";
        let about = About::new("blocks", summary).subject(Subject::Files { defaults: &[] });
        stages::declare(about.param(&VIEW).param(&CAP)).layer(&OUTER_FACE)
    }

    fn accepts(&self, _source: &Source) -> bool {
        true
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        Ok(match stages::is_even(frame) {
            true => Scrub::new("inset", 0.0..=30.0).starting_at(4.0),
            false => Scrub::new("× setback", 0.0..=5.0).starting_at(1.0),
        })
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        Ok(Extent::flat(stages::city(frame)?.bounds))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let city = stages::city(frame)?;
        let atlas = &city.atlas;
        let cap = cap(frame, &city)?;
        paint::city(frame, scene, &city, cap)?;
        if frame.shows(&OUTER_FACE) {
            let outline = frame.sheet(city.bounds, city.clone(), |sheet| {
                sheet.outline(atlas.outer_face(), OUTER_FACE.stroke(2.5));
                Ok(())
            })?;
            scene.sheet(&outline, |width| width);
        }
        scene.stat("segments", city.segments);
        scene.stat("blocks", atlas.blocks().len());
        let area = frame.cached("area", city.clone(), || Ok(atlas.outer_face().area()))?;
        let area = rounded(*area / 1e6, 4);
        scene.stat("area", format!("{area} km²"));
        for warning in &city.roads.warnings {
            scene.stat("warning", warning);
        }
        if let Some(error) = city.roads.errors.first() {
            let features = counted(city.roads.errors.len(), "feature", "features");
            scene.note(format!("{features} could not be read; {error}"));
        }
        if let [first, _, ..] = frame.sources() {
            scene.note(format!("Only the first file is shown: {}", first.name()));
        }
        if atlas.blocks().is_empty() {
            scene.note("These roads enclose no block");
            return Ok(());
        }
        for share in [0.0, 0.2, 0.4, 0.6, 0.8, 1.0] {
            let area = rounded(share * cap, 2);
            scene.legend(format!("{area} m²"), paint::colour(share));
        }
        scene.legend("larger, in outline", palette::WHITE);
        Ok(())
    }

    fn describe(&self, frame: &Frame, at: &Pointer) -> Result<Option<Hover>> {
        let city = stages::city(frame)?;
        Ok(city.atlas.block_at(at.position).map(|block| {
            let area = rounded(block.area, 4);
            let mut text = format!("block\narea: {area} m²\nsides: {}", block.sides().count());
            let mut roads = BTreeMap::new();
            for side in block.sides() {
                let road = &city.roads.network.roads[side.road as usize];
                roads.insert((road.class, &road.name), road);
            }
            for road in roads.into_values().take(6) {
                text += &format!("\n{}", road_line(road));
            }
            Hover::new(text).marking_ring(block.polygon.rings[0].points())
        }))
    }

    fn click(&self, frame: &Frame, at: &Pointer) -> Result<Option<Action>> {
        let city = stages::city(frame)?;
        let widths = stages::widths(frame)?;
        let block = city.atlas.block_at(at.position);
        Ok(block.map(|block| Action::Open(block.to_shape(&widths))))
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let city = stages::city(frame)?;
        let blocks = city.atlas.blocks();
        let insets = inset_blocks(blocks, &stages::widths(frame)?, frame.distance().max(0.0));
        let insets: Vec<_> = insets.into_iter().collect::<Result<_, _>>()?;
        let rows = Rows::new(0..blocks.len())
            .column("block", |at| at)
            .column("area", |at| blocks[at].area)
            .column("centre_x", |at| blocks[at].centre.x)
            .column("centre_y", |at| blocks[at].centre.y)
            .column("sides", |at| blocks[at].sides().count())
            .column("holes", |at| blocks[at].polygon.rings.len() - 1)
            .column("inset_area", |at| insets[at].shape.area())
            .column("inset_parts", |at| insets[at].shape.polygons.len())
            .column("wkt", |at| shape_wkt(&insets[at].shape));
        Ok(rows.into_table())
    }

    fn check(&self, frame: &Frame) -> Result<()> {
        let all: Vec<usize> = (0..stages::city(frame)?.atlas.blocks().len()).collect();
        let insets = stages::insets(frame)?.of(&all, frame.distance().max(0.0))?;
        Ok(insets.iter().try_for_each(|inset| validate(&inset.shape))?)
    }
}
