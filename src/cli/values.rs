//! Parsers for the values of flags that several commands have.

use std::ops::RangeBounds;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::formats::Coordinates;
use crate::geometry::UpAxis;

pub(super) fn finite(text: &str) -> Result<f64, &'static str> {
    number(.., "expected a finite number")(text)
}

pub(super) fn length(text: &str) -> Result<f64, &'static str> {
    number(0.0.., "expected a finite number, 0 or more")(text)
}

/// Parses a finite number that is `allowed`.
pub(super) fn number(
    allowed: impl RangeBounds<f64> + Clone,
    complaint: &'static str,
) -> impl Fn(&str) -> Result<f64, &'static str> + Clone {
    move |text| match text.trim().parse::<f64>() {
        Ok(number) if number.is_finite() && allowed.contains(&number) => Ok(number),
        _ => Err(complaint),
    }
}

pub(super) fn up_axis(text: &str) -> Result<UpAxis, &'static str> {
    match text {
        "y" | "Y" => Ok(UpAxis::Y),
        "z" | "Z" => Ok(UpAxis::Z),
        _ => Err("expected y or z"),
    }
}

/// Parses one of the `names` of a library type.
pub(super) fn one_of<T: Clone + Send + Sync + 'static>(
    names: impl Into<PossibleValuesParser>,
    from_name: fn(&str) -> Option<T>,
) -> impl TypedValueParser<Value = T> {
    (names.into()).try_map(move |name| from_name(&name).ok_or("no such name"))
}

pub(super) fn coordinates() -> impl TypedValueParser<Value = Coordinates> {
    let value = |choice: Coordinates, help| PossibleValue::new(choice.name()).help(help);
    let auto =
        "As the file says: GeoJSON that fits the range, a .prj and OpenStreetMap mean degrees";
    let planar = "As plain numbers, whatever the file says";
    let degrees = "As longitude and latitude, whatever the file says";
    let values = [
        value(Coordinates::Auto, auto),
        value(Coordinates::Planar, planar),
        value(Coordinates::LonLat, degrees),
    ];
    one_of(values, Coordinates::from_name)
}
