//! Draws what is in view, in no more detail than shows.

use skelbook::city::{Atlas, Patch};
use skelbook::roads::{RoadClass, Widths};
use skelbook::sketch::prelude::*;

use super::stages;

/// Lines stay within this many pixels of the truth.
const TOLERANCE: f64 = 0.4;
/// Past this many blocks in view, the small ones merge into squares.
const MOST_PATCHES: usize = 24_000;
/// Past this many corners in view, a setback of few pixels is painted along the roads instead of
/// being computed. The two differ only in their corners.
const MOST_CORNERS: usize = 25_000;
const FEW_PIXELS: f64 = 4.0;
/// Roads narrower than this many pixels are left out, and none is drawn wider than the second.
const ROAD_PIXELS: (f64, f64) = (0.35, 64.0);
const HAIRLINE: f64 = 0.75;
/// A block smaller than this many pixels across has no room for a cross.
const CROSS_ROOM: f64 = 9.0;

/// Hue runs from 0 to 255 and saturation from 255 to 180, both of 255, as `share` goes to 1.
pub fn colour(share: f64) -> Colour {
    Colour::hsv(share, (255.0 - 75.0 * share) / 255.0, 0.9)
}

pub fn city(frame: &Frame, scene: &mut Scene, atlas: &Atlas, cap: f64) -> Result<()> {
    let (view, pixel, scale) = (
        frame.get(&super::VIEW),
        frame.view().pixel(),
        frame.distance().max(0.0),
    );
    let widths = stages::widths(frame)?;
    let visible = atlas.blocks_in(frame.view().visible());
    let corners: usize = visible
        .iter()
        .flat_map(|&index| &atlas.blocks()[index].walks)
        .map(Vec::len)
        .sum();
    let setback = widths.of(RoadClass::Residential).setback() * scale / pixel;
    let is_exact = corners <= MOST_CORNERS || setback > FEW_PIXELS;
    // A block over the cap has a white outline and no fill.
    let style = |index: usize| match atlas.blocks()[index].area / cap {
        share if share > 1.0 => (palette::WHITE, false),
        share => (colour(share), view != "outlines"),
    };
    if is_exact {
        for (&index, inset) in visible
            .iter()
            .zip(stages::insets(frame)?.of(&visible, scale)?)
        {
            match style(index) {
                (colour, true) => scene.fill(&inset.shape, colour),
                (colour, false) => {
                    scene.fill(&inset.shape, colour.alpha(0.09));
                    scene.outline(&inset.shape, colour);
                }
            }
        }
    } else {
        let patches = atlas.patches(&visible, MOST_PATCHES);
        for &patch in &patches {
            match patch {
                Patch::Square(index, Bounds { min, max }) => {
                    let (colour, filled) = style(index);
                    let colour = if filled { colour } else { colour.alpha(0.35) };
                    scene.fill_ring([min, max.with_y(min.y), max, max.with_x(min.x)], colour);
                }
                Patch::Block(index) if style(index).1 => {
                    scene.fill_ring(atlas.joined_rings(index, TOLERANCE * pixel), style(index).0)
                }
                Patch::Block(_) => {}
            }
        }
        if view == "filled" || view == "roads" && setback > 1.0 {
            roads(frame, scene, atlas, palette::GROUND, |class| {
                2.0 * widths.of(class).setback() * scale
            });
        }
        for patch in patches {
            if let Patch::Block(index) = patch
                && !style(index).1
            {
                let stroke = Stroke::new(
                    style(index).0,
                    if style(index).0 == palette::WHITE {
                        0.35
                    } else {
                        0.8
                    },
                );
                atlas
                    .rings(index, TOLERANCE * pixel)
                    .for_each(|ring| scene.polyline(ring, stroke));
            }
        }
    }
    if view == "roads" {
        roads(frame, scene, atlas, palette::WHITE, |class| {
            // From far off only the main roads are worth a hairline.
            let shown = is_exact || class <= RoadClass::Secondary;
            carriageway(&widths, class, scale).max(if shown { HAIRLINE * pixel } else { 0.0 })
        });
    }
    for index in visible.into_iter().filter(|_| view == "outlines") {
        let block = &atlas.blocks()[index];
        if block.area.sqrt() > CROSS_ROOM * pixel {
            scene.marker(block.centre, Marker::Cross, 3.0, style(index).0);
        }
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

fn roads(
    frame: &Frame,
    scene: &mut Scene,
    atlas: &Atlas,
    colour: Colour,
    width: impl Fn(RoadClass) -> f64,
) {
    let pixel = frame.view().pixel();
    for class in RoadClass::all() {
        let pixels = (width(class) / pixel).min(ROAD_PIXELS.1);
        if pixels >= ROAD_PIXELS.0 {
            let window = frame.view().visible().grown(pixels * pixel);
            for line in atlas.streets(class, window, TOLERANCE * pixel) {
                scene.polyline(line, Stroke::new(colour, pixels));
            }
        }
    }
}
