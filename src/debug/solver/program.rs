//! The user's program: it reads lines of `DISTANCE WKT`, and answers each with a line of WKT.
//!
//! Some programs loop, some answer once, and some say nothing until their input ends. So the
//! first question goes to a copy whose input is then closed, which suits all three. Later ones
//! try leaving it open, and copies that answer that way are kept for the next question.

use std::path::{Path, PathBuf};
use std::sync::mpsc::RecvTimeoutError;
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use super::sources::Sources;
use super::{Answer, Outcome, Question, Solver, Version, sliders};
use crate::formats::feature::Numbers;
use crate::formats::limits::Budget;
use crate::formats::number_text;
use crate::formats::wkt::{parse_geometry, starts_geometry};
use crate::platform::process::{Process, Transcript};
use crate::platform::{Instant, locked, words};
use crate::scene::Slider;
use crate::sketch::{Job, Result};

/// How much of the end of standard error goes with a failure.
const ERROR_BYTES: usize = 4096;

/// How often a wait for an answer looks whether it is still wanted.
const POLL: Duration = Duration::from_millis(20);

/// What a program wrote before it ended gets so many of these to arrive.
const POLLS_AFTER_EXIT: u32 = 10;

/// What a busy machine may add to the time of an answer.
const SLACK: Duration = Duration::from_millis(250);

/// The exit statuses by which a shell says that it could not run a command.
const NOT_RUN: [&str; 2] = ["exit status: 126", "exit status: 127"];

/// What interpreters say of a script that is not there.
const MISSING: [&str; 5] = [
    "no such file",
    "not find",
    "not found",
    "no module named",
    "unable to access",
];

/// Its copies end when it is dropped.
pub(crate) struct Program {
    command: String,
    words: Vec<String>,
    sources: Mutex<Sources>,
    habits: Mutex<Habits>,
}

/// What is known of one version of the program.
#[derive(Default)]
struct Habits {
    version: Version,
    /// The values that the idle copies were started with.
    values: Vec<(String, f64)>,
    idle: Vec<Process>,
    sliders: Vec<Slider>,
    answers: usize,
    slowest: Duration,
    answers_at_once: bool,
}

impl Program {
    /// Splits `command` as a shell would, and fails unless it can be started. It starts afresh when
    /// its source changes, or anything in `watched`.
    pub fn new(command: &str, watched: &[PathBuf]) -> Result<Self> {
        let cannot = |why: &str| format!("the program `{command}` cannot be started: {why}");
        let words = words::split(command).ok_or_else(|| cannot("a quote is not closed"))?;
        if words.is_empty() {
            return Err(cannot("it has no words").into());
        }

        let program = Self {
            command: command.into(),
            sources: Sources::new(&words, watched).into(),
            words,
            habits: Mutex::default(),
        };
        let first =
            Process::start(&program.words, &[]).map_err(|error| cannot(&error.to_string()))?;
        match program.missing_part(first)? {
            Some(complaint) => Err(cannot(&complaint).into()),
            None => Ok(program),
        }
    }

    /// An interpreter or a shell starts even if what it should run is missing. Its complaint, if so.
    fn missing_part(&self, mut first: Process) -> Result<Option<String>> {
        let words = &self.words;
        let is_missing = |word: &&String| {
            !word.starts_with('-')
                && !word.contains([' ', '\n'])
                && word.contains(char::is_alphabetic)
                && !Path::new(word).exists()
        };
        let missing: Vec<&String> = words[1..].iter().filter(is_missing).collect();
        let is_shell = words[0].ends_with("sh") && words.len() > 1;
        if missing.is_empty() && !is_shell {
            if self.may_idle() {
                self.habits().idle.push(first);
            }
            return Ok(None);
        }
        let question = Question {
            distance: 1.0,
            wkt: "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0))",
            values: Vec::new(),
            logs_output: false,
            time_limit: Duration::from_secs(2),
        };
        let answer = exchange(
            &mut first,
            &question,
            [Duration::ZERO, question.time_limit],
            &|| {},
        )?;
        let errors = answer.errors.to_lowercase();
        let says_missing = MISSING.iter().any(|words| errors.contains(words));
        let names_it = missing.iter().any(|&word| answer.errors.contains(word));
        let was_not_run = NOT_RUN.contains(&answer.text.as_str()) || says_missing && names_it;
        Ok((answer.outcome == Outcome::Crashed && was_not_run).then_some(answer.errors))
    }

    /// Windows lets nobody replace a file that is running, so an idle copy would make a rebuild fail.
    fn may_idle(&self) -> bool {
        !(cfg!(windows) && locked(&self.sources).is_compiled)
    }

    /// Forgets all about a version that is no more, and ends its copies.
    fn habits(&self) -> MutexGuard<'_, Habits> {
        let mut habits = locked(&self.habits);
        let version = self.version();
        if habits.version != version {
            *habits = Habits::default();
            habits.version = version;
        }
        habits
    }

    fn ask(&self, question: &Question, job: &Job) -> Result<Answer> {
        let limit = question.time_limit;
        let waiting = &|| job.stop_if_cancelled();
        let mut habits = self.habits();
        let usual = 2 * habits.slowest + SLACK;
        let limit = limit.min(if job.is_hasty { 2 * usual } else { limit });
        // One slow start must not brand it for good, so the trial is made again, ever more rarely.
        let open_for = match habits.answers_at_once {
            true => limit / 2,
            false if habits.answers.is_power_of_two() => usual.min(limit / 2),
            false => Duration::ZERO,
        };
        if habits.values != question.values {
            habits.values.clone_from(&question.values);
            habits.idle.clear();
        }
        let mut kept = habits.idle.pop().filter(Process::is_ready);
        let version = habits.version.clone();
        let has_answered = habits.answers > 0;
        drop(habits);

        loop {
            let is_used = has_answered && kept.is_some();
            let start = || {
                Process::start(&self.words, &sliders::variables(&question.values))
                    .map_err(|error| format!("the program cannot be started: {error}"))
            };
            let mut process = kept.take().map_or_else(start, Ok)?;
            let asked = Instant::now();
            let answer = exchange(&mut process, question, [open_for, limit], waiting)?;
            let took = asked.elapsed();
            match answer.outcome {
                Outcome::Answered if starts_answer(&answer.text) => {}
                // It may merely have been done after its last answer, so a fresh copy decides.
                Outcome::Answered | Outcome::Crashed if is_used => continue,
                _ => return Ok(answer),
            }
            let mut habits = self.habits();
            if habits.version == version {
                habits.answers += 1;
                habits.answers_at_once |= took < open_for;
                let working = took.checked_sub(open_for).unwrap_or(took);
                habits.slowest = habits.slowest.max(working);
                if self.may_idle() && process.is_ready() && habits.values == question.values {
                    habits.idle.push(process);
                }
            }
            return Ok(answer);
        }
    }
}

impl Solver for Program {
    fn name(&self) -> &str {
        &self.command
    }

    fn version(&self) -> Version {
        locked(&self.sources).version()
    }

    fn solve(&self, question: &Question, job: &Job) -> Result<Answer> {
        let version = self.version();
        let mut answer = self.ask(question, job)?;
        if question.logs_output {
            let mut habits = self.habits();
            // What an older version declares must not stay with the newer.
            let mut stale = Vec::new();
            let known = if habits.version == version {
                &mut habits.sliders
            } else {
                &mut stale
            };
            answer.log = sliders::take_declared(&answer.log, known);
            let given = |slider: &Slider| {
                question
                    .values
                    .iter()
                    .find(|value| value.0 == slider.name)
                    .map(|value| value.1)
            };
            answer.sliders = Vec::from_iter(
                known
                    .iter()
                    .map(|it| (it.clone(), given(it).unwrap_or(it.usual))),
            );
        }
        Ok(answer)
    }
}

/// Whether `line` begins as WKT does, or as a list of rings.
fn starts_answer(line: &str) -> bool {
    starts_geometry(line) || line.starts_with('[')
}

fn is_bare_wkt(line: &str) -> bool {
    parse_geometry(line, Numbers::Any, &mut Budget::default()).is_ok()
}

/// Asks, closes the program's input if it has not answered within `open_for`, and gives up at `limit`.
fn exchange(
    process: &mut Process,
    question: &Question,
    [open_for, limit]: [Duration; 2],
    waiting: &dyn Fn(),
) -> Result<Answer> {
    let asked = Instant::now();
    let is_reading = process.send(&format!(
        "{} {}",
        number_text(question.distance),
        question.wkt
    ));
    let mut output = Transcript::default();
    // A child of the program may keep its output open, so its end alone does not show a crash.
    let mut quiet_since_exit = 0;
    let (outcome, text) = loop {
        if asked.elapsed() >= open_for || !is_reading {
            process.close_input();
        }
        waiting();
        match process.next_line(POLL) {
            Ok(line) if !question.logs_output || is_bare_wkt(&line) => {
                break (Outcome::Answered, line.trim().into());
            }
            Ok(line) => output.push((line + "\n").as_bytes()),
            Err(RecvTimeoutError::Timeout) if quiet_since_exit < POLLS_AFTER_EXIT => {
                quiet_since_exit += u32::from(process.has_exited()?);
            }
            Err(_) => {
                let ending = process.ending()?.map(|status| status.to_string());
                break (
                    Outcome::Crashed,
                    ending.unwrap_or("its output closed".into()),
                );
            }
        }
        if asked.elapsed() >= limit + 2 * POLL * quiet_since_exit {
            break (Outcome::Hung, String::new());
        }
    };
    // What is no answer is shown with the program's complaints, which may still be on their way.
    if outcome == Outcome::Answered && !starts_answer(&text) {
        process.ending()?;
    }
    let errors = process.take_errors()?;
    Ok(Answer {
        outcome,
        text,
        errors: errors[errors.ceil_char_boundary(errors.len().saturating_sub(ERROR_BYTES))..]
            .into(),
        log: format!("{}\n{errors}", output.into_text()).trim().into(),
        sliders: Vec::new(),
    })
}
