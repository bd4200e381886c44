//! `skelbook hunt`

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::setup::Setup;
use super::{say, usage};
use crate::formats::shape_wkt;

use crate::sketch::{Book, Cache, Result, counted};

#[derive(clap::Args)]
#[command(after_help = "\
The reduced shape is printed as WKT and saved as a case, and the exit status is 1.

Examples:
  skelbook hunt shrink --set method=parallel
  skelbook hunt shrink --set generator=grid --set points=60 --tries 100000")]
pub(super) struct Args {
    /// The sketch whose check to run, or a saved PNG to take the settings from
    #[arg(value_name = "SKETCH")]
    target: PathBuf,
    #[command(flatten)]
    setup: Setup,
    /// The number of seeds to try, counting up from --seed
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    tries: u64,
}

pub(super) fn run(book: &Book, args: Args) -> Result<ExitCode> {
    let state = args.setup.open(book, Some(&args.target))?.state;
    if state.is_polygon() && !state.opened().is_empty() {
        return Err(usage(
            "a hunt generates its own shapes, so it takes no input",
        ));
    }
    let Some(find) = state.hunt(args.tries)? else {
        let tries = counted(args.tries as usize, "try", "tries");
        say(format_args!("Nothing failed in {tries}."));
        return Ok(ExitCode::SUCCESS);
    };
    say(&find);
    if let Some(figure) = &find.state.figure {
        // A closed pipe must not hide that something was found.
        let _ = writeln!(io::stdout(), "{}", shape_wkt(&figure.shape));
    }
    let cache = Cache::new();
    for path in find.state.shoot(&cache).save(&cache, &args.setup.saved)? {
        say(format_args!("Saved {}", path.display()));
    }
    Ok(ExitCode::FAILURE)
}
