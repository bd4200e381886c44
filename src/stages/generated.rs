//! Streets from the seed, in place of a file's.

use crate::formats::RoadFile;
use crate::roads::{NetworkGenerator, Pattern};
use crate::sketch::{About, Cached, Frame, Param, Result};

/// The names of [`Pattern`], after one for having none.
const PATTERNS: [&str; Pattern::NAMES.len() + 1] = {
    let mut names = ["none"; Pattern::NAMES.len() + 1];
    names.split_at_mut(1).1.copy_from_slice(Pattern::NAMES);
    names
};

const PATTERN: Param<&str> = Param::choice(
    "pattern",
    &PATTERNS,
    "Generate streets of this layout from the seed, in place of the files'",
)
.regenerates()
.refits();
const SEGMENTS: Param<usize> = Param::count(
    "segments",
    1200,
    20..=1_000_000,
    "About how many segments of street to generate",
)
.regenerates()
.logarithmic()
.refits();

pub(super) fn declare(about: About) -> About {
    about.param(&PATTERN).param(&SEGMENTS)
}

/// The pattern that is asked for, if any.
pub(crate) fn pattern(frame: &Frame) -> Option<Pattern> {
    Pattern::from_name(frame.get_if_declared(&PATTERN)?)
}

/// The streets of that pattern.
pub(super) fn streets(frame: &Frame, pattern: Pattern) -> Result<Cached<RoadFile>> {
    let generator = NetworkGenerator::new(pattern, frame.get(&SEGMENTS));
    frame.cached("growing roads", (generator, frame.seed()), || {
        Ok(generator.generate(frame.seed()).into())
    })
}
