//! The faces of a road network, coloured by area and pulled back from their roads.

mod paint;
mod stages;

use skelbook::formats::shape_wkt;
use skelbook::geometry::validate;
use skelbook::sketch::prelude::*;

const VIEW: Param<&str> = Param::choice(
    "view",
    &["roads", "filled", "outlines"],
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
            let area = city
                .atlas
                .area_quantile(COLOURED_SHARE)
                .max(f64::MIN_POSITIVE);
            // Two digits make a legend of round numbers.
            Ok(format!("{area:.1e}").parse()?)
        })?,
    })
}

impl Sketch for Blocks {
    fn about(&self) -> About {
        let about = About::new(
            "blocks",
            "City blocks from generated or real streets; click one to open it",
        );
        stages::declare(
            about
                .subject(Subject::Files { defaults: &[] })
                .param(&VIEW)
                .param(&CAP),
        )
        .layer(&OUTER_FACE)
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
        let (atlas, cap) = (&city.atlas, cap(frame, &city)?);
        paint::city(frame, scene, atlas, cap)?;
        if frame.shows(&OUTER_FACE) {
            scene.outline(atlas.outer_face(), Stroke::new(OUTER_FACE.colour, 2.5));
        }
        for share in [0.0, 0.2, 0.4, 0.6, 0.8, 1.0] {
            scene.legend(
                format!("{} m²", rounded(share * cap, 2)),
                paint::colour(share),
            );
        }
        scene.legend("larger, in outline", palette::WHITE);
        scene.stat("segments", city.segments);
        scene.stat("blocks", atlas.blocks().len());
        scene.stat(
            "area",
            format!("{} km²", rounded(atlas.outer_face().area() / 1e6, 4)),
        );
        city.roads
            .warnings
            .iter()
            .for_each(|warning| scene.stat("warning", warning));
        if let Some(error) = city.roads.errors.first() {
            scene.note(format!(
                "{} could not be read; {error}",
                counted(city.roads.errors.len(), "feature", "features")
            ));
        }
        if let [first, _, ..] = frame.sources() {
            scene.note(format!("Only the first file is shown: {}", first.name()));
        }
        if atlas.blocks().is_empty() {
            scene.note("These roads enclose no block");
        }
        Ok(())
    }

    fn describe(&self, frame: &Frame, at: &Pointer) -> Result<Option<Hover>> {
        let city = stages::city(frame)?;
        Ok(city.atlas.block_at(at.position).map(|block| {
            let mut text = format!(
                "block\narea: {} m²\nsides: {}",
                rounded(block.area, 4),
                block.sides().count()
            );
            let roads = block
                .sides()
                .map(|side| &city.roads.network.roads[side.road as usize]);
            let roads: std::collections::BTreeSet<_> = roads
                .map(|road| (road.class, road.name.as_deref()))
                .collect();
            for (class, name) in roads.into_iter().take(6) {
                text += &format!("\n{class}: {}", name.unwrap_or("no name"));
            }
            let border = block.polygon.rings[0].points();
            Hover::new(text).marking(border.clone().chain(border.take(1)))
        }))
    }

    fn click(&self, frame: &Frame, at: &Pointer) -> Result<Option<Action>> {
        let (city, widths) = (stages::city(frame)?, stages::widths(frame)?);
        Ok(city
            .atlas
            .block_at(at.position)
            .map(|block| Action::Open(block.to_shape(&widths))))
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let city = stages::city(frame)?;
        let blocks = city.atlas.blocks();
        let insets = skelbook::city::inset_blocks(
            blocks,
            &stages::widths(frame)?,
            frame.distance().max(0.0),
        );
        let mut table = Table::new(&[
            "block",
            "area",
            "centre_x",
            "centre_y",
            "sides",
            "holes",
            "inset_area",
            "inset_parts",
            "wkt",
        ]);
        for (index, (block, inset)) in blocks.iter().zip(insets).enumerate() {
            let (inset, sides, holes) = (
                inset?.shape,
                block.sides().count(),
                block.polygon.rings.len() - 1,
            );
            table.push(&[
                &index,
                &block.area,
                &block.centre.x,
                &block.centre.y,
                &sides,
                &holes,
                &inset.area(),
                &inset.polygons.len(),
                &shape_wkt(&inset),
            ]);
        }
        Ok(table)
    }

    fn check(&self, frame: &Frame) -> Result<()> {
        let all: Vec<usize> = (0..stages::city(frame)?.atlas.blocks().len()).collect();
        let insets = stages::insets(frame)?.of(&all, frame.distance().max(0.0))?;
        Ok(insets.iter().try_for_each(|inset| validate(&inset.shape))?)
    }
}
