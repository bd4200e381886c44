//! The command line. [`run`] is all that a sketchbook's `main` needs.

mod blocks;
mod check;
mod city;
mod destination;
mod hunt;
mod list;
pub(crate) mod polygons;
mod progress;
mod reading;
mod render;
mod setup;
mod values;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::sketch::{Book, Error, Result};

const EXAMPLES: &str = "\
Examples:
  skelbook                              open the window on a random polygon
  skelbook shrink --input coast.wkt     a sketch, on a file or a sample
  ./mine | skelbook inspect --input -   draw the WKT that a program prints
  skelbook live --program ./mine        ask a program as you drag, and draw that
  skelbook compare --program ./mine     lay a program's answer over the right one
  skelbook saved/shot.png               reopen a saved view exactly
  skelbook render shrink --distance 40 --set method=parallel -o shot.png
  skelbook offset plots.geojson --distance 3 -o inset.geojson
  skelbook check                        draw every saved case again and compare

Exit status: 0 success, 1 a failed check or bad input, 2 bad usage.";

#[derive(Parser)]
#[command(
    name = "skelbook",
    version,
    about,
    args_conflicts_with_subcommands = true,
    after_help = EXAMPLES
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    window: Window,
}

#[derive(Parser)]
struct Window {
    /// A sketch, a file or sample to open, or a PNG or link that skelbook made
    #[arg(value_name = "SKETCH | FILE | CASE.png")]
    target: Option<PathBuf>,
    #[command(flatten)]
    setup: setup::Setup,
    /// The window's size in pixels [default: 1280x800]
    #[arg(long, value_name = "WxH", value_parser = render::size)]
    size: Option<(u32, u32)>,
    /// Take up where the last window with this --saved folder left off, if there was one
    #[arg(long)]
    resume: bool,
}

#[derive(Subcommand)]
enum Command {
    /// List the sketches, the samples, or one sketch's settings
    List(list::Args),
    /// Draw a sketch without a window
    Render(render::Args),
    /// Draw every saved case again, and exit 1 if any differs
    Check(check::Args),
    /// Look for a shape that fails a sketch's check, then reduce and save it
    Hunt(hunt::Args),
    /// Shrink or inflate the polygons of a file
    Offset(polygons::offset::Args),
    /// Write the straight skeletons of a file's polygons, or their roofs
    Skeleton(polygons::skeleton::Args),
    /// Write the lines along the middle of a file's polygons
    #[command(alias = "centerline")]
    Centreline(polygons::centreline::Args),
    /// Raise a file's polygons into closed solids: roofs, houses or bevels
    Roof(polygons::roof::Args),
    /// Find the city blocks of a road network, and pull them back from their roads
    Blocks(blocks::Args),
    /// Divide the blocks of a road network into lots
    Lots(city::LotsArgs),
    /// Build a city in 3D on one road network, or on several stitched together
    City(city::CityArgs),
    /// Print a completion script for a shell
    #[command(after_help = "\
Examples:
  skelbook completions bash > ~/.local/share/bash-completion/completions/skelbook
  skelbook completions fish > ~/.config/fish/completions/skelbook.fish")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// A mistake in the arguments, as against in a file: the exit status is 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

fn usage(mistake: impl ToString) -> Error {
    Usage(mistake.to_string()).into()
}

/// Prints a line to standard error, which may have been closed.
fn say(line: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{}", printable(line));
}

/// Says each of `lines` after a `heading` such as `warning`.
fn say_each(heading: &str, lines: impl IntoIterator<Item: std::fmt::Display>) {
    for line in lines {
        say(format_args!("{heading}: {line}"));
    }
}

/// Messages quote files and their names, whose control characters a terminal would obey.
fn printable(line: impl std::fmt::Display) -> String {
    (line.to_string()).replace(|letter: char| letter.is_control() && letter != '\n', " ")
}

fn exit_status(success: bool) -> ExitCode {
    ExitCode::from(u8::from(!success))
}

/// Does what the program's arguments ask, with the sketches and samples of `book`.
pub fn run(book: Book) -> ExitCode {
    #[cfg(all(feature = "app", target_family = "wasm"))]
    return crate::app::run_in_browser(book);
    #[cfg(not(all(feature = "app", target_family = "wasm")))]
    run_with(book, std::env::args_os().collect())
}

pub(crate) fn run_with(book: Book, arguments: Vec<OsString>) -> ExitCode {
    let outcome = parse(&book, arguments).and_then(|cli| match cli.command {
        None => open_window(book, cli.window),
        Some(Command::List(args)) => list::run(&book, args),
        Some(Command::Render(args)) => render::run(&book, args),
        Some(Command::Check(args)) => check::run(&book, args),
        Some(Command::Hunt(args)) => hunt::run(&book, args),
        Some(Command::Blocks(args)) => blocks::run(&book, args),
        Some(Command::Lots(args)) => city::run_lots(&book, args),
        Some(Command::City(args)) => city::run_city(&book, args),
        Some(Command::Offset(args)) => polygons::offset::run(&book, args),
        Some(Command::Skeleton(args)) => polygons::skeleton::run(&book, args),
        Some(Command::Centreline(args)) => polygons::centreline::run(&book, args),
        Some(Command::Roof(args)) => polygons::roof::run(&book, args),
        Some(Command::Completions { shell }) => completions(shell),
    });
    outcome.unwrap_or_else(|error| {
        let io_kind = error.downcast_ref::<io::Error>().map(io::Error::kind);
        if io_kind == Some(io::ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        say(format_args!("error: {error}"));
        ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
    })
}

/// Some names are both a sketch and a command. The command needs a file, so without one it is the
/// sketch that is meant.
fn parse(book: &Book, arguments: Vec<OsString>) -> Result<Cli> {
    let is_sketch = |first: &OsString| book.names().any(|name| first == name);
    if arguments.get(1).is_some_and(is_sketch)
        && let Ok(window) = Window::try_parse_from(&arguments)
    {
        return Ok(Cli {
            command: None,
            window,
        });
    }
    // The parser would take a misspelt command for a file, and complain of what follows it.
    if let Some(word) = arguments.get(1).and_then(|first| first.to_str()) {
        let program = Cli::command();
        let commands: Vec<&str> = (program.get_subcommands().map(clap::Command::get_name))
            .chain(["help"])
            .collect();
        let is_known = commands.contains(&word)
            || program.find_subcommand(word).is_some()
            || book.names().any(|name| name == word)
            || book.sample_source(word).is_ok();
        if !is_known && !word.starts_with('-') && !setup::is_path(word.as_ref()) {
            return Err(usage(book.unknown(word, &commands)));
        }
    }
    Ok(Cli::parse_from(arguments))
}

fn completions(shell: clap_complete::Shell) -> Result<ExitCode> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "skelbook", &mut script);
    io::stdout().write_all(&script)?;
    Ok(ExitCode::SUCCESS)
}

#[cfg(feature = "app")]
fn open_window(book: Book, window: Window) -> Result<ExitCode> {
    let Window { target, setup, .. } = window;
    let last = (window.resume).then(|| crate::app::last_state(&book, &setup.saved));
    // A sketch that is named goes on only from a state of its own.
    let suits = |last: &crate::sketch::Opened| {
        (target.as_ref()).is_none_or(|name| name.as_os_str() == last.state.sketch())
    };
    let last = last.transpose()?.flatten().filter(suits);
    let has_resumed = last.is_some();
    if window.resume && !has_resumed {
        say("There is no such state to resume, so the window starts afresh.");
    }
    let opened = match last {
        Some(last) => setup.resume(&book, last)?,
        None => setup.open_with(&book, target.as_deref(), true)?,
    };
    let size = window.size.map(|size| glam::UVec2::from(size).as_dvec2());
    crate::app::run(book, opened, setup.saved, size, has_resumed).map(|()| ExitCode::SUCCESS)
}

#[cfg(not(feature = "app"))]
fn open_window(book: Book, window: Window) -> Result<ExitCode> {
    let opened = window.setup.open(&book, window.target.as_deref())?;
    let sketch = opened.state.sketch();
    Err(format!("this build has no window; use `skelbook render {sketch} -o picture.png`").into())
}
