//! `skelbook hunt`

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::Ordering::Relaxed;

use super::progress::Progress;
use super::render::tell_onset;
use super::setup::Setup;
use super::{say, usage};

use crate::sketch::hunt::{Hunt, Quarry};
use crate::sketch::{Book, Cache, Result, counted};

#[derive(clap::Args)]
#[command(after_help = "\
With --input, that shape is tried at many distances, in place of generated ones.
The reduced shape is printed as WKT and saved as a case, and the exit status is 1.

Examples:
  skelbook hunt compare --program 'python3 offset.py' --set judge=valid
  skelbook hunt compare --program ./triangulate --set judge=triangles
  skelbook hunt live --program 'node mine.js' --set ask=pair
  skelbook hunt compare --program ./offset --input coast.wkt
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
    if args.setup.result.is_some() {
        return Err(usage(
            "a hunt must ask about other shapes, so it needs --program, not --result",
        ));
    }
    let is_given = !args.setup.input.is_empty() || !state.opened().is_empty();
    let quarry = if is_given && state.has_own_shape() {
        Quarry::Shape
    } else {
        Quarry::Seeds
    };
    let hunt = Hunt::default();
    let look = |progress: &Progress| match hunt.reducing.load(Relaxed) {
        0 => progress.show(
            "hunting",
            hunt.tried.load(Relaxed) as f64 / args.tries as f64,
        ),
        left => progress.tell(format!("reducing: {}", counted(left, "vertex", "vertices"))),
    };
    let Some(find) = Progress::during(look, || hunt.run(&state, quarry, args.tries))? else {
        let tries = counted(hunt.tried.load(Relaxed), "try", "tries");
        say(format_args!("Nothing failed in {tries}."));
        return Ok(ExitCode::SUCCESS);
    };
    say(&find);
    if let Some(figure) = &find.state.figure {
        // A closed pipe must not hide that something was found.
        let _ = writeln!(io::stdout(), "{}", find.state.form().wkt(&figure.shape));
    }
    let cache = Cache::new();
    let shot = find.state.shoot(&cache);
    for path in shot.save(&cache, &args.setup.saved)? {
        say(format_args!("Saved {}", path.display()));
    }
    tell_onset(&shot, &cache)?;
    Ok(ExitCode::FAILURE)
}
