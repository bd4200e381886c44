//! From files to roads.

use crate::formats::{RoadFile, RoadOptions, read_roads};
use crate::sketch::{About, Cached, Frame, Param, Result, Source, counted};

const CLASSES: Param<String> = Param::text(
    "classes",
    "default",
    "The classes to read: names, default or all; -name takes one away",
);
const CROP: Param<String> = Param::text(
    "crop",
    "",
    "Read only XMIN,YMIN,XMAX,YMAX, in the files' coordinates",
)
.blank_means("everything")
.refits();

const TAGGED_WIDTHS: Param<bool> = Param::flag(
    "tagged-widths",
    false,
    "Take a road's width from its `width` or `lanes`, where it has them",
);

pub(super) fn is_declared(frame: &Frame) -> bool {
    frame.get_if_declared(&CLASSES).is_some()
}

/// Adds the parameters that choose which roads are read.
pub fn declare(about: About) -> About {
    about.section("Reading", |about| {
        about.params(&[CLASSES, CROP]).param(&TAGGED_WIDTHS)
    })
}

/// The roads of each open file, with its warnings and errors.
pub fn files(frame: &Frame) -> Result<Vec<Cached<RoadFile>>> {
    let options = RoadOptions {
        classes: frame.get(&CLASSES).parse()?,
        coordinates: frame.coordinates(),
        crop: None,
        tagged_widths: frame.get(&TAGGED_WIDTHS),
    };
    let options = options.with_crop(&frame.get(&CROP))?;
    let read = |source: &Source| {
        frame.cached("reading roads", (source.clone(), options), || {
            let progress = |share| frame.progress("reading roads", share);
            Ok(read_roads(source.input(), &options, &progress)?)
        })
    };
    frame.sources().iter().map(read).collect()
}

/// A line for each open file that has features which could not be read.
pub fn faults(frame: &Frame) -> Result<Vec<String>> {
    let fault = |file: &Cached<RoadFile>| {
        let features = counted(file.errors.len(), "feature", "features");
        let error = file.errors.first()?;
        Some(format!("{features} could not be read; {error}"))
    };
    Ok(files(frame)?.iter().filter_map(fault).collect())
}
