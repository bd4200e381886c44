//! Enums as the values of parameters.

use crate::geometry::UpAxis;
use crate::skeleton::{Cap, Join};

/// An enum that a [`Param::one_of`](super::Param::one_of) can hold. [`choice!`](crate::choice)
/// declares one.
pub trait Choice: Copy + 'static {
    /// The variants on offer. The first is the default.
    const ALL: &'static [Self];

    /// The name of each of [`Self::ALL`], in menus, for `--set` and in saved files.
    const NAMES: &'static [&'static str];
}

impl Choice for UpAxis {
    const ALL: &[Self] = &[Self::Z, Self::Y];
    const NAMES: &[&str] = &["z", "y"];
}

/// For enums that list their own variants and names.
macro_rules! choices {
    ($($type:ty),+) => {$(
        impl $crate::sketch::Choice for $type {
            const NAMES: &[&str] = <$type>::NAMES;
            const ALL: &[Self] = <$type>::ALL;
        }
    )+};
}
pub(crate) use choices;

choices!(Cap, Join);

/// Declares an enum that is a [`Choice`](crate::sketch::Choice), with a name for each variant.
///
/// ```
/// use skelbook::sketch::prelude::*;
///
/// choice! {
///     enum Join { Mitre = "mitre", Round = "round" }
/// }
/// const JOIN: Param<Join> = Param::one_of("join", "How corners are drawn");
///
/// fn is_round(frame: &Frame) -> bool {
///     frame.get(&JOIN) == Join::Round
/// }
/// ```
#[macro_export]
macro_rules! choice {
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $choice:ident {
            $($(#[$variant_attribute:meta])* $variant:ident = $name:literal),+ $(,)?
        }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $visibility enum $choice {
            $($(#[$variant_attribute])* $variant),+
        }

        impl $crate::sketch::Choice for $choice {
            const ALL: &'static [Self] = &[$(Self::$variant),+];
            const NAMES: &'static [&'static str] = &[$($name),+];
        }
    };
}
