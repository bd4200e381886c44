//! Draws what is in view, in no more detail than shows.

use skelbook::city::{Atlas, Patch};
use skelbook::roads::{RoadClass, Widths};
use skelbook::sketch::prelude::*;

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

/// Once round the hues, and a little paler, as `share` goes from 0 to 1.
pub fn colour(share: f64) -> Colour {
    Colour::hsv(share, (255.0 - 75.0 * share) / 255.0, 0.9)
}

pub fn city(frame: &Frame, scene: &mut Scene, atlas: &Atlas, cap: f64) -> Result<()> {
    let view = frame.get(&VIEW);
    let pixel = frame.view().pixel();
    let scale = frame.distance().max(0.0);
    let widths = stages::widths(frame)?;
    let visible = atlas.blocks_in(frame.view().visible());
    let walks = visible.iter().flat_map(|&at| &atlas.blocks()[at].walks);
    let setback = widths.of(RoadClass::Residential).setback() * scale / pixel;
    let is_exact = walks.map(Vec::len).sum::<usize>() <= MOST_CORNERS || setback > FEW_PIXELS;
    let painter = Painter {
        frame,
        atlas,
        view,
        cap,
    };
    if is_exact {
        painter.insets(scene, &visible, scale)?;
    } else {
        let patches = atlas.patches(&visible, MOST_PATCHES);
        painter.rough_fills(scene, &patches);
        if view == View::Filled || view == View::Roads && setback > 1.0 {
            let gap = |class| 2.0 * widths.of(class).setback() * scale;
            painter.roads(scene, palette::GROUND, gap);
        }
        painter.rough_outlines(scene, &patches);
    }
    match view {
        View::Roads => painter.roads(scene, palette::WHITE, |class| {
            // From far off only the main roads are worth a hairline.
            let shown = is_exact || class <= RoadClass::Secondary;
            carriageway(&widths, class, scale).max(if shown { HAIRLINE * pixel } else { 0.0 })
        }),
        View::Outlines => painter.centres(scene, &visible),
        View::Filled => {}
    }
    Ok(())
}

/// The width to draw a road at. It thins with the inset, so as not to cover a block.
fn carriageway(widths: &Widths, class: RoadClass, scale: f64) -> f64 {
    if *widths == Widths::UNIT {
        scale
    } else {
        widths.of(class).width * scale.min(1.0)
    }
}

struct Painter<'a> {
    frame: &'a Frame<'a>,
    atlas: &'a Atlas,
    view: View,
    cap: f64,
}

impl Painter<'_> {
    /// A block's colour, and whether it is filled. One over the cap has a white outline.
    fn style(&self, block: usize) -> (Colour, bool) {
        match self.atlas.blocks()[block].area / self.cap {
            share if share > 1.0 => (palette::WHITE, false),
            share => (colour(share), self.view != View::Outlines),
        }
    }

    fn tolerance(&self) -> f64 {
        TOLERANCE * self.frame.view().pixel()
    }

    fn insets(&self, scene: &mut Scene, blocks: &[usize], scale: f64) -> Result<()> {
        let insets = stages::insets(self.frame)?.of(blocks, scale)?;
        for (&block, inset) in blocks.iter().zip(insets) {
            match self.style(block) {
                (colour, true) => scene.fill(&inset.shape, colour),
                (colour, false) => {
                    scene.fill(&inset.shape, colour.alpha(0.09));
                    scene.outline(&inset.shape, colour);
                }
            }
        }
        Ok(())
    }

    fn rough_fills(&self, scene: &mut Scene, patches: &[Patch]) {
        for &patch in patches {
            let (Patch::Square(block, _) | Patch::Block(block)) = patch;
            match (patch, self.style(block)) {
                (Patch::Square(_, square), (colour, is_filled)) => {
                    let colour = if is_filled {
                        colour
                    } else {
                        colour.alpha(0.35)
                    };
                    scene.fill_ring(square.corners(), colour);
                }
                (_, (colour, true)) => {
                    scene.fill_ring(self.atlas.joined_rings(block, self.tolerance()), colour)
                }
                _ => {}
            }
        }
    }

    fn rough_outlines(&self, scene: &mut Scene, patches: &[Patch]) {
        for &patch in patches {
            if let Patch::Block(block) = patch
                && let (colour, false) = self.style(block)
            {
                let width = if colour == palette::WHITE { 0.35 } else { 0.8 };
                for ring in self.atlas.rings(block, self.tolerance()) {
                    scene.polyline(ring, Stroke::new(colour, width));
                }
            }
        }
    }

    fn centres(&self, scene: &mut Scene, blocks: &[usize]) {
        for &index in blocks {
            let block = &self.atlas.blocks()[index];
            if block.area.sqrt() > CROSS_ROOM * self.frame.view().pixel() {
                scene.marker(block.centre, Marker::Cross, 3.0, self.style(index).0);
            }
        }
    }

    fn roads(&self, scene: &mut Scene, colour: Colour, width: impl Fn(RoadClass) -> f64) {
        let pixel = self.frame.view().pixel();
        for class in RoadClass::all() {
            let pixels = (width(class) / pixel).min(WIDEST_ROAD);
            if pixels >= NARROWEST_ROAD {
                let window = self.frame.view().visible().grown(pixels * pixel);
                for line in self.atlas.streets(class, window, self.tolerance()) {
                    scene.polyline(line, Stroke::new(colour, pixels));
                }
            }
        }
    }
}
