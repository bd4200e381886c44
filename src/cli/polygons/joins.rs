//! The options for corners and lines that `offset` and `skeleton` share.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::cli::usage;
use crate::cli::values::{number, one_of};
use crate::skeleton::{Cap, Join, Options};
use crate::sketch::Result;

#[derive(clap::Args)]
pub(super) struct Joins {
    /// The outline of corners that run ahead of their edges
    #[arg(long, default_value = "mitre", ignore_case = true, value_parser = join())]
    join: Join,
    /// How far a round corner may stray, as a share of the distance
    #[arg(long, value_name = "SHARE", default_value_t = Options::default().arc_tolerance)]
    #[arg(value_parser = number(1e-6..=0.1, "expected a share from 0.000001 to 0.1"))]
    arc_tolerance: f64,
    /// Read open lines and points too. They thicken when inflated; --merge makes one network of them
    #[arg(long, conflicts_with = "nest")]
    pub lines: bool,
    /// The outline of the ends of lines and needles [default: round if the join is, or else square]
    #[arg(long, alias = "ends", ignore_case = true, value_parser = one_of(Cap::NAMES, Cap::from_name))]
    cap: Option<Cap>,
}

fn join() -> impl TypedValueParser<Value = Join> {
    let value = |&name: &&'static str| {
        PossibleValue::new(name).aliases((name == "mitre").then_some("miter"))
    };
    PossibleValuesParser::new(Join::NAMES.iter().map(value))
        .map(|name| Join::from_name(&name).unwrap_or(Join::Mitre))
}

impl Joins {
    /// `options` with these joins.
    pub fn applied_to(&self, options: Options) -> Result<Options> {
        if options.mitre_limit.is_some() && self.join != Join::Mitre {
            return Err(usage(
                "--mitre-limit is for mitres; leave it out, or leave out --join",
            ));
        }
        // Points thicken only if the cap is named.
        let usual = if self.join == Join::Round {
            Cap::Round
        } else {
            Cap::Square
        };
        Ok(options
            .with_join(self.join)
            .with_cap(self.cap.or(self.lines.then_some(usual)))
            .with_arc_tolerance(self.arc_tolerance))
    }
}
