use skelbook::sketch::prelude::*;

const RINGS: Param<usize> = Param::count("rings", 8, 1..=100, "How many offsets to draw");
const OUTLINE: Layer = Layer::new("outline", palette::WHITE);

pub struct Onion;

impl Sketch for Onion {
    fn about(&self) -> About {
        About::new("onion", "Offsets in equal steps up to the distance")
            .param(&RINGS)
            .layer(&OUTLINE)
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let rings = frame.get(&RINGS);
        for ring in 1..=rings {
            let share = ring as f64 / rings as f64;
            let offset = frame.offsetter()?.offset(frame.distance() * share)?;
            scene.outline(&offset.shape, palette::ramp(share));
        }
        // Last, so that it lies on top.
        let stroke = OUTLINE.stroke(2.0);
        scene.on(&OUTLINE).outline(frame.shape(), stroke);
        Ok(())
    }
}
