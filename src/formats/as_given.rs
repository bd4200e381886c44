//! A file's points, lines and rings exactly as it holds them: unrepaired and unprojected.

use super::crs::PAST_180;
use super::feature::{FeatureSet, Geometry};
use super::format::Format;
use super::log::{Dialect, Log};
use super::parse::{Wanted, features};
use super::{FormatError, Input, lists, wkt_column};

pub(crate) struct AsGiven {
    pub log: Log,
    /// Whether it was read line by line as a log, and so can be read on when it grows.
    pub is_log: bool,
    /// Whether the file only lists coordinates, and leaves open whether they are joined.
    pub is_bare: bool,
    /// What could not be read.
    pub errors: Vec<FormatError>,
}

/// Whether `input` is a program's log, and no file of another format.
pub(super) fn is_log(input: &Input) -> bool {
    let is_text = match Format::of(input) {
        Ok(Format::Shapefile | Format::OsmPbf | Format::OsmText | Format::Svg) => false,
        Ok(_) => true,
        Err(_) => !input.text().contains('\0'),
    };
    is_text && (input.extension() == "log" || Log::is_evident(&input.text()))
}

impl AsGiven {
    /// Reads `now`, which this log's file has become since it held `before`.
    #[cfg(feature = "app")]
    pub fn read_on(&self, before: &Input, now: &Input) -> Result<Self, FormatError> {
        let text = now.text();
        // Until something is drawn, it may yet turn out to be a file of another format.
        if self.log.layers.is_empty() || !text.starts_with(&before.text()[..self.log.length]) {
            return Self::read(now, Dialect::default());
        }
        let mut log = self.log.clone();
        log.read_on(&text);
        Ok(Self::of_log(log))
    }

    pub fn of_log(log: Log) -> Self {
        Self {
            log,
            is_log: true,
            is_bare: false,
            errors: Vec::new(),
        }
    }

    /// Text that no other reader takes whole is a log, as any line can be a note, unless its
    /// extension names a format.
    pub fn read(input: &Input, dialect: Dialect) -> Result<Self, FormatError> {
        let as_log = || Self::of_log(Log::read(&input.text(), dialect));
        if is_log(input) {
            return Ok(as_log());
        }
        let may_be_log = matches!(&*input.extension(), "" | "txt" | "out" | "err")
            && !input.text().contains('\0');
        // Lists under several names in a program's output are layers, and not the rings of one shape.
        if !dialect.is_classic
            && may_be_log
            && input.extension() != "txt"
            && Format::of(input) == Ok(Format::Lists)
        {
            let file = as_log();
            if file.log.layers.len() > 1 {
                return Ok(file);
            }
        }
        let is_broken_list =
            |log: &Log| log.layers.is_empty() && Format::of(input) == Ok(Format::Lists);
        match Self::read_file(input) {
            Ok((_, true))
                if may_be_log && (dialect.is_classic || !as_log().log.layers.is_empty()) =>
            {
                Ok(as_log())
            }
            Ok((file, _)) if file.errors.is_empty() || !may_be_log => Ok(file),
            Err(error) if !may_be_log => Err(error),
            other => {
                let mut log = as_log();
                log.errors
                    .extend(other.err().filter(|_| is_broken_list(&log.log)));
                Ok(log)
            }
        }
    }

    /// Also says whether the geometry was picked out of text that is in no format.
    fn read_file(input: &Input) -> Result<(Self, bool), FormatError> {
        let format = Format::of(input)?;
        let is_table = format == Format::Csv && !wkt_column::is_present(&input.text());
        let set = features(input, Wanted::Everything);
        let is_printed = set.as_ref().is_ok_and(|set| set.is_printed);
        let (log, errors) = match set.and_then(|set| drawing(set, input.name())) {
            Err(error) if is_table => {
                let geometry = rows_with_nan(&input.text()).ok_or(error)?;
                (Log::of(vec![geometry], []), Vec::new())
            }
            drawn => drawn?,
        };
        let file = Self {
            log,
            is_log: false,
            is_bare: is_table || matches!(format, Format::Lists | Format::SvgPath),
            errors,
        };
        Ok((file, is_printed))
    }
}

/// The features of a file as a log of one step, and the errors of those that could not be read.
fn drawing(set: FeatureSet, file: &str) -> Result<(Log, Vec<FormatError>), FormatError> {
    let mut geometries = Vec::new();
    let mut errors = Vec::new();
    for feature in set.features {
        match feature {
            Ok(feature) => geometries.push(feature.geometry),
            Err(error) => errors.push(error.in_file(file)),
        }
    }
    if geometries.is_empty() && !errors.is_empty() {
        return Err(errors.swap_remove(0));
    }
    // Nothing is projected here, so it does not matter whether the numbers are degrees.
    let notes = set.warnings.into_iter().filter(|note| note != PAST_180);
    Ok((Log::of(geometries, notes), errors))
}

/// The reader of tables refuses NaN, which rows of bare numbers may well hold.
fn rows_with_nan(text: &str) -> Option<Geometry> {
    let rows = text.trim_start().trim_start_matches(['x', 'y', 'z', ',']);
    let geometry = lists::read(rows).ok();
    geometry.filter(|found| found.positions().any(|at| !at.is_finite()))
}
