//! Draws what is in view, in no more detail than shows.

use skelbook::city::Patch;
use skelbook::roads::{Block, RoadClass, Widths};
use skelbook::sketch::prelude::*;

use super::stages::City;
use super::{VIEW, View, stages};

/// Lines stay within this many pixels of the truth.
const TOLERANCE: f64 = 0.4;
/// Past this many blocks in view, the small ones merge into squares.
const MOST_PATCHES: usize = 24_000;
/// Past this many corners in view, a setback of few pixels is painted along the roads instead of
/// being computed. The two differ only in their corners.
const MOST_CORNERS: usize = 25_000;
const FEW_PIXELS: f64 = 4.0;
/// In pixels: narrower roads are left out, and none is drawn wider.
const NARROWEST_ROAD: f64 = 0.35;
const WIDEST_ROAD: f64 = 64.0;
const HAIRLINE: f64 = 0.75;
/// A block smaller than this many pixels across has no room for a cross.
const CROSS_ROOM: f64 = 9.0;

/// The share of the hues that is used. All of them would end on the red that they begin with.
const HUES: f64 = 0.8;

/// From red to violet, and a little paler, as `share` goes from 0 to 1.
pub fn colour(share: f64) -> Colour {
    Colour::hsv(HUES * share, (255.0 - 75.0 * share) / 255.0, 0.9)
}

pub fn city(frame: &Frame, scene: &mut Scene, city: &Cached<City>, cap: f64) -> Result<()> {
    let view = frame.get(&VIEW);
    let pixel = frame.view().pixel();
    let scale = frame.distance().max(0.0);
    let widths = stages::widths(frame)?;
    let painter = Painter {
        frame,
        city,
        view,
        cap,
    };
    let setback = widths.of(RoadClass::Residential).setback() * scale / pixel;
    let is_exact = setback > FEW_PIXELS || painter.has_few_corners();
    if is_exact {
        painter.insets(scene, scale)?;
    } else {
        painter.rough(scene, Painter::rough_fills, "fills")?;
        if view == View::Filled || view == View::Roads && setback > 1.0 {
            let gap = |class| 2.0 * widths.of(class).setback() * scale;
            painter.roads(scene, palette::GROUND, gap)?;
        }
        painter.rough(scene, Painter::rough_outlines, "outlines")?;
    }
    match view {
        View::Roads => painter.roads(scene, palette::WHITE, |class| {
            // From far off only the main roads are worth a hairline.
            let shown = is_exact || class <= RoadClass::Secondary;
            carriageway(&widths, class, scale).max(if shown { HAIRLINE * pixel } else { 0.0 })
        })?,
        View::Outlines => painter.centres(scene),
        View::Filled => {}
    }
    Ok(())
}

/// The width to draw a road at. It thins with the inset, so as not to cover a block.
fn carriageway(widths: &Widths, class: RoadClass, scale: f64) -> f64 {
    match *widths == Widths::UNIT {
        true => scale,
        false => widths.of(class).width * scale.min(1.0),
    }
}

struct Painter<'a> {
    frame: &'a Frame<'a>,
    city: &'a Cached<City>,
    view: View,
    cap: f64,
}

impl Painter<'_> {
    /// A block's colour, and whether it is filled. One over the cap has a white outline.
    fn style(&self, block: usize) -> (Colour, bool) {
        match self.city.atlas.blocks()[block].area / self.cap {
            share if share > 1.0 => (palette::WHITE, false),
            share => (colour(share), self.view != View::Outlines),
        }
    }

    fn tolerance(&self) -> f64 {
        TOLERANCE * self.frame.grain()
    }

    fn visible(&self) -> impl Iterator<Item = (usize, &Block)> {
        let visible = self.frame.view().visible();
        let blocks = self.city.atlas.blocks().iter().enumerate();
        blocks.filter(move |(_, block)| block.bounds.intersects(visible))
    }

    fn has_few_corners(&self) -> bool {
        let mut walks = self.visible().flat_map(|(_, block)| &block.walks);
        let mut corners = 0;
        walks.all(|walk| {
            corners += walk.len();
            corners <= MOST_CORNERS
        })
    }

    fn insets(&self, scene: &mut Scene, scale: f64) -> Result<()> {
        let insets = stages::insets(self.frame)?;
        let key = (insets.clone(), scale, self.view, self.cap);
        let window = self.frame.window(0.0, self.city.bounds);
        let sheet = self.frame.sheet(window, key, |sheet| {
            let blocks = self.city.atlas.blocks_in(window);
            for (&block, inset) in blocks.iter().zip(insets.of(&blocks, scale)?) {
                match self.style(block) {
                    (colour, true) => sheet.fill(&inset.shape, colour),
                    (colour, false) => {
                        sheet.fill(&inset.shape, colour.alpha(0.09));
                        sheet.outline(&inset.shape, colour);
                    }
                }
            }
            Ok(())
        })?;
        scene.sheet(&sheet, |width| width);
        Ok(())
    }

    /// The blocks as they are before any inset, so the scrub does not have them drawn again.
    fn rough(
        &self,
        scene: &mut Scene,
        draw: fn(&Self, &mut Scene, &[Patch]),
        name: &'static str,
    ) -> Result<()> {
        let style = (self.view, self.cap);
        let key = (name, self.city.clone(), style, self.tolerance());
        let window = self.frame.window(0.0, self.city.bounds);
        let sheet = self.frame.sheet(window, key, |sheet| {
            let atlas = &self.city.atlas;
            let patches = atlas.patches(&atlas.blocks_in(window), MOST_PATCHES);
            draw(self, sheet, &patches);
            Ok(())
        })?;
        scene.sheet(&sheet, |width| width);
        Ok(())
    }

    fn rough_fills(&self, scene: &mut Scene, patches: &[Patch]) {
        for &patch in patches {
            let (Patch::Square(block, _) | Patch::Block(block)) = patch;
            let (colour, is_filled) = self.style(block);
            match patch {
                Patch::Square(_, square) if is_filled => scene.fill_ring(square.corners(), colour),
                Patch::Square(_, square) => scene.fill_ring(square.corners(), colour.alpha(0.35)),
                Patch::Block(_) if is_filled => {
                    let rings = self.city.atlas.joined_rings(block, self.tolerance());
                    scene.fill_ring(rings, colour);
                }
                Patch::Block(_) => {}
            }
        }
    }

    fn rough_outlines(&self, scene: &mut Scene, patches: &[Patch]) {
        for &patch in patches {
            if let Patch::Block(block) = patch
                && let (colour, false) = self.style(block)
            {
                let width = if colour == palette::WHITE { 0.35 } else { 0.8 };
                for ring in self.city.atlas.rings(block, self.tolerance()) {
                    scene.polyline(ring, Stroke::new(colour, width));
                }
            }
        }
    }

    fn centres(&self, scene: &mut Scene) {
        for (index, block) in self.visible() {
            if block.area.sqrt() > CROSS_ROOM * self.frame.view().pixel() {
                scene.marker(block.centre, Marker::Cross, 3.0, self.style(index).0);
            }
        }
    }

    fn roads(
        &self,
        scene: &mut Scene,
        colour: Colour,
        width: impl Fn(RoadClass) -> f64,
    ) -> Result<()> {
        let pixel = self.frame.view().pixel();
        for class in RoadClass::all() {
            let pixels = (width(class) / pixel).min(WIDEST_ROAD);
            if pixels >= NARROWEST_ROAD {
                let window = self.frame.window(pixels * pixel, self.city.bounds);
                let key = (self.city.clone(), class, colour, self.tolerance());
                let sheet = self.frame.sheet(window, key, |sheet| {
                    for line in self.city.atlas.streets(class, window, self.tolerance()) {
                        sheet.polyline(line, colour);
                    }
                    Ok(())
                })?;
                scene.sheet(&sheet, |_| pixels);
            }
        }
        Ok(())
    }
}
