use std::str::FromStr;

use super::class::{CLASSES, items};
use super::{Road, RoadClass, UnknownClass};

/// No road or pavement is wider than this many metres; a larger number is a slip.
const MAX_WIDTH: f64 = 10_000.0;

/// The cross-section of a road, in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// From kerb to kerb.
    pub width: f64,
    /// The pavement or verge on each side.
    pub pavement: f64,
}

impl Profile {
    /// How far a block stands back from the middle of the road.
    pub fn setback(self) -> f64 {
        self.width / 2.0 + self.pavement
    }
}

/// A [`Profile`] for each class of road.
///
/// As text it lists changes to the default table, each `CLASS=WIDTH` or `CLASS=WIDTH+PAVEMENT`:
///
/// ```
/// use skelbook::roads::{RoadClass, Widths};
///
/// let widths: Widths = "primary=14+3, residential=5".parse()?;
/// assert_eq!(widths.of(RoadClass::Primary).setback(), 10.0);
/// # Ok::<(), skelbook::roads::WidthsError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Widths {
    profiles: [Profile; CLASSES.len()],
    /// Whether a road's own width is passed over.
    is_even: bool,
}

/// [`Road::width`] in centimetres, or 0 for none. It fits where streets and sides had padding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct OwnWidth(u16);

impl OwnWidth {
    pub fn of(road: &Road) -> Self {
        Self(
            road.width
                .map_or(0, |metres| (metres * 100.0).round() as u16),
        )
    }
}

/// Why a change to [`Widths`] is refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum WidthsError {
    /// The class does not exist.
    #[error(transparent)]
    Class(#[from] UnknownClass),
    /// The text is not of the right form.
    #[error("expected CLASS=WIDTH or CLASS=WIDTH+PAVEMENT, such as primary=14+2.5, found `{0}`")]
    Form(String),
    /// A number is negative, not finite or absurd.
    #[error("expected a width and a pavement from 0 to {MAX_WIDTH} for {0}, found {1}")]
    Range(RoadClass, f64),
}

impl Default for Widths {
    fn default() -> Self {
        Self {
            profiles: CLASSES.map(|(_, _, width, pavement)| Profile { width, pavement }),
            is_even: false,
        }
    }
}

impl Widths {
    /// A setback of 1 for every class, so that an inset's scale is its distance.
    pub const UNIT: Self = Self {
        profiles: [Profile {
            width: 2.0,
            pavement: 0.0,
        }; CLASSES.len()],
        is_even: true,
    };

    /// The profile of `class`.
    pub fn of(&self, class: RoadClass) -> Profile {
        self.profiles[class as usize]
    }

    /// The profile of `road`: that of its class, with its own width if it has one.
    pub fn of_road(&self, road: &Road) -> Profile {
        self.with_own(road.class, OwnWidth::of(road))
    }

    pub(crate) fn with_own(&self, class: RoadClass, OwnWidth(centimetres): OwnWidth) -> Profile {
        let mut profile = self.of(class);
        if centimetres > 0 && !self.is_even {
            profile.width = f64::from(centimetres) / 100.0;
        }
        profile
    }

    /// Changes the width of `class`, and its pavement if one is given.
    pub fn set(
        &mut self,
        class: RoadClass,
        width: f64,
        pavement: Option<f64>,
    ) -> Result<(), WidthsError> {
        let pavement = pavement.unwrap_or(self.of(class).pavement);
        let is_out_of_range = |value: &f64| !(0.0..=MAX_WIDTH).contains(value);
        if let Some(value) = [width, pavement].into_iter().find(is_out_of_range) {
            return Err(WidthsError::Range(class, value));
        }
        self.profiles[class as usize] = Profile { width, pavement };
        Ok(())
    }
}

impl FromStr for Widths {
    type Err = WidthsError;

    fn from_str(text: &str) -> Result<Self, WidthsError> {
        let mut widths = Self::default();
        for change in items(text, &[',', ';', '\n']) {
            let malformed = || WidthsError::Form(change.to_owned());
            let number = |text: &str| text.trim().parse::<f64>().map_err(|_| malformed());
            let (class, numbers) = change.split_once('=').ok_or_else(malformed)?;
            let (width, pavement) = match numbers.split_once('+') {
                Some((width, pavement)) => (width, Some(number(pavement)?)),
                None => (numbers, None),
            };
            widths.set(class.parse()?, number(width)?, pavement)?;
        }
        Ok(widths)
    }
}
