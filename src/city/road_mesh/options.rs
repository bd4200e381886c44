use super::RoadTextures;
use super::layout::Chain;
use crate::roads::Widths;

/// How roads are widened and joined.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeshOptions {
    /// The width of each class. One of width 0 has no surface.
    pub widths: Widths,
    /// The texture and tiling of each class.
    pub textures: RoadTextures,
    /// Metres from a junction's centre to its ribbons. It is more where the angle between two
    /// roads needs it, and less on a road that is too short.
    pub setback: f64,
}

impl Default for MeshOptions {
    fn default() -> Self {
        Self {
            widths: Widths::default(),
            textures: RoadTextures::default(),
            setback: 8.0,
        }
    }
}

impl MeshOptions {
    pub(super) fn half_width(&self, chain: &Chain) -> f64 {
        self.widths.with_own(chain.class, chain.width).width / 2.0
    }
}
