//! `skelbook list`

use std::io::{self, Write};
use std::process::ExitCode;

use super::usage;
use crate::sketch::{About, Book, Result, Sample};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  skelbook list
  skelbook list --samples
  skelbook list city > town.toml")]
pub(super) struct Args {
    /// Print this sketch's settings and their defaults, as a TOML file for --settings
    sketch: Option<String>,
    /// List the built-in samples, with their credits
    #[arg(long, conflicts_with = "sketch")]
    samples: bool,
}

pub(super) fn run(book: &Book, args: Args) -> Result<ExitCode> {
    let mut out = io::stdout().lock();
    if let Some(name) = args.sketch {
        let settings = book.state(&name).map_err(usage)?.settings;
        write!(out, "{}", settings.to_toml())?;
        return Ok(ExitCode::SUCCESS);
    }
    let credited = |sample: &Sample| (sample.name(), [sample.title, sample.credit].join(". "));
    let summarised = |about: &About| (about.name, about.summary.to_owned());
    let abouts = book.entries.iter().map(|entry| entry.about());
    let rows: Vec<(&str, String)> = match args.samples {
        true => book.samples.iter().map(credited).collect(),
        false => abouts.map(summarised).collect(),
    };
    let width = rows.iter().map(|row| row.0.len()).max().unwrap_or(0);
    for (name, text) in rows {
        writeln!(out, "{name:width$}  {text}")?;
    }
    Ok(ExitCode::SUCCESS)
}
