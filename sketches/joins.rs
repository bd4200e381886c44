//! Round and bevelled corners, beside the mitres that they replace.

use skelbook::skeleton::{Join, Offsetter, Options};
use skelbook::sketch::prelude::*;

use super::common::{self, OFFSET, OUTLINE, draw_offset, draw_outline};

pub const JOIN: Param<Join> = Param::one_of(
    "join",
    "The outline of corners that run ahead of their edges",
);
pub const ARC_TOLERANCE: Param<f64> = Param::number(
    "arc-tolerance",
    0.001,
    0.0001..=0.1,
    "How far a round corner may stray, as a share of the distance",
)
.logarithmic();

const MITRED: Layer = Layer::new("mitred offset", palette::GREY);
const PATHS: Layer = Layer::new("paths", palette::FAINT).debug();

pub struct Joins;

impl Sketch for Joins {
    fn about(&self) -> About {
        let summary = "Round and bevelled corners are fans of edges that start with no length";
        About::new("joins", summary)
            .seed(6)
            .param(&JOIN)
            .param(&ARC_TOLERANCE)
            .preset("join", "round")
            .layers(&[OUTLINE, OFFSET, MITRED, PATHS])
    }

    fn options(&self, settings: &Settings) -> Options {
        let options = Options::default().with_join(settings.get(&JOIN));
        options.with_arc_tolerance(settings.get(&ARC_TOLERANCE))
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        Ok(common::scrub_from(frame, 0.4))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        common::draw_paths(frame, scene.on(&PATHS), common::skeleton(frame)?);
        let offset = frame.offset()?;
        if frame.shows(&MITRED) && frame.get(&JOIN) != Join::Mitre {
            let mitred = frame.cached("mitred skeleton", frame.shape_key(), || {
                Ok(Offsetter::new(frame.shape().clone()))
            })?;
            let mitred = mitred.offset(frame.distance())?;
            scene.outline(&mitred.shape, MITRED.stroke(1.25).dashed());
            scene.stat("mitred area", rounded(mitred.area(), 6));
        }
        draw_offset(scene, &offset.shape);
        draw_outline(frame, scene);
        Ok(())
    }
}
