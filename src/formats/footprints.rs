//! A street map's buildings, as footprints for a city.

use skelbook_core::internal::subtract;

use super::counts::several;
use super::format::Format;
use super::rings::{moved, shape_of};
use super::roof_tags::{RoofTags, STOREY};
use super::{FormatError, Input, Projection, buildings};
use crate::city::{Footprint, RoofKind};

/// No building is this many metres high, so a greater height is a slip.
const TALLEST: f64 = 1000.0;

/// The nearest that a city has to each `roof:shape`.
fn roof_named(name: &str) -> Option<RoofKind> {
    Some(match name {
        "flat" | "skillion" => RoofKind::Flat,
        "gabled" | "gambrel" | "round" | "saltbox" => RoofKind::Gabled,
        "hipped" | "half-hipped" | "pyramidal" | "mansard" | "dome" | "cone" | "onion" => {
            RoofKind::Hipped
        }
        _ => return None,
    })
}

/// The buildings of `input` in the metres of `projection`, and warnings.
pub(crate) fn read_footprints(
    input: &Input,
    projection: &Projection,
) -> Result<(Vec<Footprint>, Vec<String>), FormatError> {
    let found = match buildings::read(input, Format::of(input)?) {
        Err(error) if error.is_wrong_kind() => {
            return Ok((
                Vec::new(),
                vec!["it has no whole building for `footprints`".into()],
            ));
        }
        found => found.map_err(|error| error.in_file(input.name()))?,
    };
    let (mut footprints, mut warnings, mut faults) = (Vec::new(), found.warnings, Vec::new());
    for feature in found.features.into_iter().flatten() {
        let mut own_faults = Vec::new();
        let tags = RoofTags::of(&feature.properties, roof_named, &mut own_faults);
        let [height, walls, roof_height] =
            [tags.height, tags.walls, tags.roof_height].map(|length| {
                if length > Some(TALLEST) {
                    own_faults.push(format!("a height of over {TALLEST} m is left out"));
                }
                length.filter(|&length| length <= TALLEST)
            });
        let shape = moved(shape_of(&feature.geometry.polygons), |at| {
            projection.to_metres(at)
        });
        match subtract(&shape, shape.polygons.len()) {
            Ok((valid, _)) => {
                footprints.extend(valid.polygons.into_iter().map(|polygon| Footprint {
                    polygon,
                    height,
                    storeys: walls.map(|walls| walls / STOREY),
                    roof: tags.shape,
                    roof_height,
                    pitch: tags.pitch,
                }))
            }
            Err(error) => own_faults.push(format!("it is left out, as {error}")),
        }
        faults.extend(
            own_faults
                .first()
                .map(|fault| format!("{}: {fault}", feature.place)),
        );
    }
    if let Some(first) = faults.first() {
        warnings.push(format!(
            "found faults in {}, such as {first}",
            several(faults.len(), "building")
        ));
    }
    Ok((footprints, warnings))
}
