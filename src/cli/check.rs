//! `skelbook check`

use std::cell::Cell;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::setup::start_program;
use super::{exit_status, printable};
use crate::debug::Compare;
use crate::formats::write_atomic;
use crate::sketch::check::{Verdict, check_case, junit_xml, pictures, write_report};
use crate::sketch::save::make_folder_for;
use crate::sketch::{Book, Result, State, counted};

#[derive(clap::Args)]
#[command(after_help = "\
A case that differs gets NAME.new.png and NAME.diff.png beside it, and a place in
check-report.html in the folder.

Examples:
  skelbook check
  skelbook check saved/shot.png --update
  skelbook check saved --program 'python3 offset.py'")]
pub(super) struct Args {
    /// A folder of cases, searched recursively, or one case
    #[arg(value_name = "DIR", default_value = "saved")]
    place: PathBuf,
    /// Accept the new pictures and tables in place of those that differ
    #[arg(long)]
    update: bool,
    /// Also write the outcome as JUnit XML
    #[arg(long, value_name = "FILE.xml")]
    junit: Option<PathBuf>,
    /// Ask this program again for each case of `compare`, in place of its saved answer
    #[arg(long, value_name = "COMMAND")]
    program: Option<String>,
}

pub(super) fn run(book: &Book, args: Args) -> Result<ExitCode> {
    let (folder, paths) = match args.place.is_file() {
        true => (args.place.parent(), vec![args.place.clone()]),
        false => (Some(&*args.place), pictures(&args.place)?),
    };
    let program = start_program(args.program.as_deref())?;
    let was_asked = Cell::new(false);
    let renew = |state: &mut State| {
        state.guest.clone_from(&program);
        was_asked.set(was_asked.get() || state.entry.is::<Compare>());
    };
    let mut cases = Vec::new();
    for path in paths {
        let verdict = check_case(book, &path, args.update, &renew);
        let word = match verdict {
            Verdict::Same => "ok",
            Verdict::Skipped => "skipped",
            Verdict::Differs(_) => "DIFFERS",
            Verdict::Updated(_) => "updated",
            Verdict::Broken(_) => "BROKEN",
        };
        print(format_args!("{word:8} {}", path.display()));
        for reason in verdict.reasons() {
            print(format_args!("           {reason}"));
        }
        cases.push((path, verdict));
    }

    if let Some(path) = &args.junit {
        make_folder_for(path)?;
        write_atomic(path, junit_xml(&cases))?;
    }
    let count = |test: fn(&Verdict) -> bool| cases.iter().filter(|case| test(&case.1)).count();
    let skipped = count(|verdict| *verdict == Verdict::Skipped);
    let place = args.place.display();
    if cases.len() == skipped {
        return Err(format!("{place}: there is no saved case to check").into());
    }
    if program.is_some() && !was_asked.get() {
        return Err(format!("{place}: there is no case of `compare` to ask the program").into());
    }
    let failed = count(Verdict::is_failure);
    print(format_args!(
        "{}: {} the same, {} updated, {failed} failed; {skipped} skipped",
        counted(cases.len() - skipped, "case", "cases"),
        count(|verdict| *verdict == Verdict::Same),
        count(|verdict| matches!(verdict, Verdict::Updated(_))),
    ));
    if let Some(report) = write_report(folder.unwrap_or(Path::new("")), &cases)? {
        print(format_args!("See {}", report.display()));
    }
    Ok(exit_status(failed == 0))
}

/// A closed pipe must not end the run, or it would pass whatever the cases hold.
fn print(line: std::fmt::Arguments) {
    let _ = writeln!(io::stdout(), "{}", printable(line));
}
