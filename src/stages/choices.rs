//! The enums of roads and cities that a parameter can hold.

use crate::city::Method;
use crate::roads::stitch::Placement;
use crate::roads::{Levels, Pattern, Prune};
use crate::sketch::Choice;

macro_rules! choices {
    ($($type:ty),+) => {$(
        impl Choice for $type {
            const NAMES: &[&str] = <$type>::NAMES;
            const ALL: &[Self] = <$type>::ALL;
        }
    )+};
}
choices!(Levels, Method, Pattern, Placement, Prune);
