use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use super::MeshError;
use crate::roads::RoadClass;

/// The shortest and longest repeat of a texture, in metres.
const REPEATS: std::ops::RangeInclusive<f64> = 0.1..=1000.0;

/// What a road is covered with. Across the image is across the road, and down it is along.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum RoadTexture {
    /// Asphalt with edge lines and three lanes.
    Highway,
    /// Asphalt with edge lines and a dashed middle line.
    Avenue,
    /// Asphalt with a dashed middle line.
    Street,
    /// Bare asphalt.
    Asphalt,
    /// Stone setts.
    Cobbles,
    /// Gravel.
    Gravel,
    /// Concrete.
    Concrete,
    /// The user's own PNG.
    File(PathBuf),
}

const NAMED: [(&str, RoadTexture); 7] = [
    ("highway", RoadTexture::Highway),
    ("avenue", RoadTexture::Avenue),
    ("street", RoadTexture::Street),
    ("asphalt", RoadTexture::Asphalt),
    ("cobbles", RoadTexture::Cobbles),
    ("gravel", RoadTexture::Gravel),
    ("concrete", RoadTexture::Concrete),
];

impl RoadTexture {
    /// The width and height of a built-in texture, in pixels.
    pub(crate) const SIZE: usize = 128;

    /// The sRGB colour in column `x` of row `y`. A file stands in as bare asphalt.
    pub(crate) fn texel(&self, x: usize, y: usize) -> [u8; 3] {
        const ASPHALT: [f64; 3] = [74.0, 76.0, 81.0];
        const PAINT: [f64; 3] = [226.0, 224.0, 214.0];
        let near = |middle: usize| x.abs_diff(middle) <= 1;
        let is_dash = (32..88).contains(&y);
        let is_edge = near(6) || near(122);
        let (colour, grain) = match self {
            Self::Highway if is_edge || is_dash && (near(45) || near(83)) => (PAINT, 0.05),
            Self::Avenue if is_edge || is_dash && near(64) => (PAINT, 0.05),
            Self::Street if is_dash && near(64) => (PAINT, 0.05),
            Self::Cobbles => {
                let column = (x + y / 8 % 2 * 4) % Self::SIZE;
                let is_joint = column.is_multiple_of(8) || y.is_multiple_of(8);
                let stone = 1.0 + 0.1 * noise(column / 8, y / 8);
                let shade = if is_joint { 0.74 } else { stone };
                ([138.0, 130.0, 122.0].map(|level| level * shade), 0.04)
            }
            Self::Gravel => ([156.0, 141.0, 114.0], 0.12),
            Self::Concrete => ([176.0, 174.0, 168.0], 0.04),
            _ => (ASPHALT, 0.06),
        };
        colour.map(|level| (level * (1.0 + grain * noise(x, y))) as u8)
    }
}

/// From −1 to 1, with no pattern to be seen.
fn noise(x: usize, y: usize) -> f64 {
    let mixed = (x as u32).wrapping_mul(0x9e37_79b1) ^ (y as u32).wrapping_mul(0x85eb_ca6b);
    let mixed = (mixed ^ mixed >> 15).wrapping_mul(0x2c1b_3c6d);
    f64::from((mixed ^ mixed >> 13).wrapping_mul(0x297a_2d39) >> 24) / 127.5 - 1.0
}

impl fmt::Display for RoadTexture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self, NAMED.iter().find(|(_, texture)| texture == self)) {
            (Self::File(path), _) => path.display().fmt(f),
            (_, named) => f.write_str(named.map_or("", |named| named.0)),
        }
    }
}

impl FromStr for RoadTexture {
    type Err = MeshError;

    fn from_str(name: &str) -> Result<Self, MeshError> {
        let lower = name.to_lowercase();
        match NAMED.iter().find(|named| named.0 == lower) {
            Some((_, texture)) => Ok(texture.clone()),
            None if lower.ends_with(".png") => Ok(Self::File(name.into())),
            None => Err(MeshError::Texture(format!(
                "unknown texture `{name}`; expected a .png file or one of {}",
                NAMED.map(|named| named.0).join(", ")
            ))),
        }
    }
}

/// A class's texture and tiling.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Paving {
    /// The image.
    pub texture: RoadTexture,
    /// The metres of road that it covers before it repeats.
    pub repeat: f64,
}

/// A [`Paving`] for each class of road.
///
/// As text it lists changes to the default table, each `CLASS=TEXTURE`, `CLASS=TEXTURE@REPEAT` or
/// `CLASS=@REPEAT`. `junction=TEXTURE` covers every junction.
///
/// ```
/// use skelbook::city::road_mesh::{RoadTexture, RoadTextures};
/// use skelbook::roads::RoadClass;
///
/// let textures: RoadTextures = "residential=cobbles@4, primary=tarmac.png".parse()?;
/// assert_eq!(textures.of(RoadClass::Residential).texture, RoadTexture::Cobbles);
/// # Ok::<(), skelbook::city::road_mesh::MeshError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct RoadTextures {
    by_class: Vec<Paving>,
    junction: Option<RoadTexture>,
}

impl RoadTextures {
    /// The paving of `class`.
    pub fn of(&self, class: RoadClass) -> &Paving {
        &self.by_class[class as usize]
    }

    /// The texture of a junction whose widest road is of `class`: that road's, without markings.
    pub(super) fn at_junction(&self, class: RoadClass) -> RoadTexture {
        match (&self.junction, &self.of(class).texture) {
            (Some(chosen), _) => chosen.clone(),
            (_, bare @ (RoadTexture::Cobbles | RoadTexture::Gravel | RoadTexture::Concrete)) => {
                bare.clone()
            }
            _ => RoadTexture::Asphalt,
        }
    }
}

impl Default for RoadTextures {
    fn default() -> Self {
        use RoadClass::*;
        let paving = |class| {
            let (texture, repeat) = match class {
                Motorway | Trunk => (RoadTexture::Highway, 12.0),
                Primary | Secondary | Tertiary => (RoadTexture::Avenue, 9.0),
                Residential | Unclassified | Road => (RoadTexture::Street, 7.0),
                LivingStreet | Pedestrian | Footway | Steps => (RoadTexture::Cobbles, 5.0),
                Track | Bridleway | Path => (RoadTexture::Gravel, 3.0),
                _ => (RoadTexture::Asphalt, 6.0),
            };
            Paving { texture, repeat }
        };
        Self {
            by_class: RoadClass::all().map(paving).collect(),
            junction: None,
        }
    }
}

impl FromStr for RoadTextures {
    type Err = MeshError;

    fn from_str(text: &str) -> Result<Self, MeshError> {
        let mut textures = Self::default();
        let changes = text.split([',', ';', '\n']).map(str::trim);
        for change in changes.filter(|change| !change.is_empty()) {
            let malformed = || {
                let (least, most) = REPEATS.into_inner();
                MeshError::Texture(format!(
                    "expected CLASS=TEXTURE or CLASS=TEXTURE@REPEAT with a repeat from {least} to \
                     {most} m, such as residential=cobbles@4, found `{change}`"
                ))
            };
            let (class, value) = change.split_once('=').ok_or_else(malformed)?;
            if class.trim().eq_ignore_ascii_case("junction") {
                textures.junction = Some(value.trim().parse()?);
                continue;
            }
            let class =
                RoadClass::from_str(class).map_err(|e| MeshError::Texture(e.to_string()))?;
            let paving = &mut textures.by_class[class as usize];
            // A file may have an @ in its name.
            let is_file = value.to_lowercase().ends_with(".png");
            let (name, repeat) = match value.rsplit_once('@').filter(|_| !is_file) {
                Some((name, repeat)) => (name.trim(), Some(repeat.trim())),
                None => (value.trim(), None),
            };
            if let Some(repeat) = repeat {
                let is_allowed = |metres: &f64| REPEATS.contains(metres);
                let metres = repeat.parse().ok().filter(is_allowed);
                paving.repeat = metres.ok_or_else(malformed)?;
            }
            if !name.is_empty() || repeat.is_none() {
                paving.texture = name.parse()?;
            }
        }
        Ok(textures)
    }
}
