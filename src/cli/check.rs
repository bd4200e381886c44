//! `skelbook check`

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::setup::start_program;
use super::{exit_status, printable, say};
use crate::debug::{has_crashed, takes_program};
use crate::formats::{Input, write_atomic};
use crate::sketch::check::{Verdict, check_case, junit_xml, pictures, write_report};
use crate::sketch::save::make_folder_for;
use crate::sketch::{Book, Cache, Guest, Result, State, case, counted};

#[derive(clap::Args)]
#[command(after_help = "\
A case that differs gets NAME.new.png and NAME.diff.png beside it, and a place in
check-report.html in the folder.

Examples:
  skelbook check
  skelbook check saved/shot.png --update
  skelbook check saved --program 'python3 offset.py' --verdicts")]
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
    /// Ask this program again for each case of `compare` and `live`, in place of its saved answer
    #[arg(long, value_name = "COMMAND")]
    program: Option<String>,
    /// Pass a case exactly when the program's answer is right, whatever its picture
    #[arg(long, conflicts_with = "update")]
    verdicts: bool,
}

pub(super) fn run(book: &Book, args: Args) -> Result<ExitCode> {
    let (folder, paths) = match args.place.is_file() {
        true => (args.place.parent(), vec![args.place.clone()]),
        false => (Some(&*args.place), pictures(&args.place)?),
    };
    let program = start_program(args.program.as_deref(), &[])?;
    let mut was_asked = false;
    let mut cases = Vec::new();
    for path in paths {
        let judgement = (program.is_some() || args.verdicts)
            .then(|| judge(book, &path, &program))
            .flatten();
        was_asked |= judgement.is_some();
        let renew = |state: &mut State| state.guest.clone_from(&program);
        let verdict = match &judgement {
            Some(Judgement::Right) if args.verdicts => Verdict::Same,
            Some(Judgement::Wrong(fault) | Judgement::Crashed(fault)) if args.verdicts => {
                Verdict::Wrong(fault.clone())
            }
            // A case that cannot be opened must not pass for one that has no judge.
            None if args.verdicts && opens(book, &path) => Verdict::Unjudged,
            Some(Judgement::Crashed(fault)) if args.update => {
                match check_case(book, &path, false, &renew) {
                    Verdict::Differs(_) => {
                        Verdict::Wrong(format!("not accepted, as it is {fault}"))
                    }
                    other => other,
                }
            }
            _ => check_case(book, &path, args.update, &renew),
        };
        let word = match verdict {
            Verdict::Same => "ok",
            Verdict::Skipped | Verdict::Unjudged => "skipped",
            Verdict::Wrong(_) => "WRONG",
            Verdict::Differs(_) => "DIFFERS",
            Verdict::Updated(_) => "updated",
            Verdict::Broken(_) => "BROKEN",
        };
        print(format_args!("{word:8} {}", path.display()));
        for reason in verdict.reasons() {
            print(format_args!("           {reason}"));
        }
        if let Some(Judgement::Wrong(fault) | Judgement::Crashed(fault)) =
            judgement.filter(|_| !verdict.is_failure())
        {
            let fault = fault.lines().next().unwrap_or_default();
            say(format_args!(
                "warning: {} passes by its picture, but the answer is wrong ({fault}); --verdicts fails such a case",
                path.display()
            ));
        }
        cases.push((path, verdict));
    }

    if let Some(path) = &args.junit {
        make_folder_for(path)?;
        write_atomic(path, junit_xml(&cases))?;
    }
    let count = |test: fn(&Verdict) -> bool| cases.iter().filter(|case| test(&case.1)).count();
    let skipped = count(|verdict| matches!(verdict, Verdict::Skipped | Verdict::Unjudged));
    let place = args.place.display();
    if (program.is_some() || args.verdicts) && !was_asked && !cases.is_empty() {
        return Err(format!("{place}: there is no case of `compare` or `live` to judge").into());
    } else if cases.len() == skipped {
        return Err(format!("{place}: there is no saved case to check").into());
    }
    let failed = count(Verdict::is_failure);
    print(format_args!(
        "{}: {} {}, {} updated, {failed} failed; {skipped} skipped",
        counted(cases.len() - skipped, "case", "cases"),
        count(|verdict| *verdict == Verdict::Same),
        if args.verdicts { "right" } else { "the same" },
        count(|verdict| matches!(verdict, Verdict::Updated(_))),
    ));
    if let Some(report) = write_report(folder.unwrap_or(Path::new("")), &cases)? {
        print(format_args!("See {}", report.display()));
    }
    Ok(exit_status(failed == 0))
}

enum Judgement {
    Right,
    Wrong(String),
    /// Or hung.
    Crashed(String),
}

fn opens(book: &Book, path: &Path) -> bool {
    Input::open_plain(path).is_ok_and(|png| case::decode(book, png.bytes(), path).is_ok())
}

/// What is wrong with the answer for a case, if it is one that has an answer. Why it cannot be opened
/// is left to the comparison of its picture.
fn judge(book: &Book, path: &Path, program: &Option<Guest>) -> Option<Judgement> {
    let png = Input::open_plain(path).ok()?;
    let mut state = case::decode(book, png.bytes(), path).ok()??.opened.state;
    if !takes_program(&state) {
        return None;
    }
    state.guest.clone_from(program);
    let cache = Cache::new();
    let shot = state.shoot(&cache);
    Some(
        match shot
            .state
            .with_frame(&cache, |sketch, frame| sketch.check(frame))
        {
            Ok(()) => Judgement::Right,
            Err(fault) if has_crashed(&shot.scene) => Judgement::Crashed(fault.to_string()),
            Err(fault) => Judgement::Wrong(fault.to_string()),
        },
    )
}

/// A closed pipe must not end the run, or it would pass whatever the cases hold.
fn print(line: std::fmt::Arguments) {
    let _ = writeln!(io::stdout(), "{}", printable(line));
}
