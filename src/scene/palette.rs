//! Colours that read well on the dark ground, so that a colour means the same in every sketch.

use super::Colour;
use crate::skeleton::EventKind;

/// The background.
pub const GROUND: Colour = Colour::grey(20);
/// Input outlines and roads.
pub const WHITE: Colour = Colour::grey(245);
/// Labels and things of little weight.
pub const GREY: Colour = Colour::grey(160);
/// Construction lines.
pub const FAINT: Colour = Colour::grey(255).alpha(0.22);
/// Offsets.
pub const CYAN: Colour = Colour::rgb(40, 220, 240);
/// Normals.
pub const GREEN: Colour = Colour::rgb(80, 220, 110);
/// Edge events, inward.
pub const ORANGE: Colour = Colour::rgb(255, 160, 50);
/// Edge events, outward.
pub const BLUE: Colour = Colour::rgb(80, 145, 255);
/// Split events and faults.
pub const RED: Colour = Colour::rgb(255, 80, 80);
/// Whatever is selected or wins.
pub const YELLOW: Colour = Colour::rgb(255, 222, 70);
/// Vertex events.
pub const MAGENTA: Colour = Colour::rgb(240, 105, 220);
/// Pieces that vanish.
pub const VIOLET: Colour = Colour::rgb(165, 135, 255);

/// The `index`th of an endless series in which neighbours differ clearly.
pub fn series(index: usize) -> Colour {
    const GOLDEN_TURN: f64 = 0.381_966;
    let saturation = [0.72, 0.55, 0.64][index % 3];
    Colour::hsv(0.52 + index as f64 * GOLDEN_TURN, saturation, 0.96)
}

/// A colour for a quantity from 0 (blue) to 1 (yellow), growing lighter all the way.
pub fn ramp(share: f64) -> Colour {
    const STOPS: [Colour; 4] = [
        Colour::rgb(88, 96, 220),
        Colour::rgb(40, 175, 205),
        Colour::rgb(100, 215, 125),
        Colour::rgb(252, 230, 80),
    ];
    let along = share.clamp(0.0, 1.0) * (STOPS.len() - 1) as f64;
    let stop = (along as usize).min(STOPS.len() - 2);
    STOPS[stop].mix(STOPS[stop + 1], along - stop as f64)
}

/// The colour of an event, as on the timeline.
pub fn event(kind: EventKind) -> Colour {
    match kind {
        EventKind::Edge => ORANGE,
        EventKind::Split => RED,
        EventKind::Vertex => MAGENTA,
        _ => VIOLET,
    }
}
