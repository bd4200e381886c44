//! One running copy of the user's program, and the pipes to it.

use std::io::{self, BufRead, BufReader, PipeWriter, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use super::Instant;
use super::family::Family;

/// A longer line is cut here, and so is no WKT.
const MAX_LINE_BYTES: u64 = 256 << 20;

/// So many lines may wait to be read before the program has to.
const WAITING_LINES: usize = 1024;

/// Of what it prints for one answer, this much is kept from the start, and as much again from the end.
const KEPT_BYTES: usize = 8 << 20;

/// We write this into the program's standard error. Once it comes out, so has all that came before.
const MARK: &[u8] = b"\0skelbook\0\n";

/// How long a program that has closed its output gets to exit.
const LAST_WORDS: Duration = Duration::from_millis(500);

pub(crate) struct Process {
    child: Child,
    _family: Family,
    /// Dropping this closes the program's input.
    input: Option<Sender<String>>,
    lines: Receiver<String>,
    error_pipe: PipeWriter,
    /// What came before each mark.
    errors: Receiver<Transcript>,
}

impl Process {
    /// Each pipe gets a thread, as a program may fill or ignore any of them. A thread ends when its
    /// pipe does, and [`Process::ending`] tells why that was.
    pub fn start(words: &[String], variables: &[(String, String)]) -> io::Result<Self> {
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).envs(variables.iter().cloned());
        // Python would hold its output back, and can miss an edit made within a second of compiling.
        command.envs([("PYTHONUNBUFFERED", "1"), ("PYTHONDONTWRITEBYTECODE", "1")]);
        let (stderr, error_pipe) = io::pipe()?;
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(error_pipe.try_clone()?);
        let (mut child, family) = Family::spawn(&mut command)?;
        let mut stdin = child.stdin.take().expect("it is piped");
        let stdout = child.stdout.take().expect("it is piped");

        let (input, questions) = mpsc::channel::<String>();
        let ask = move |line: String| stdin.write_all(line.as_bytes());
        thread::spawn(move || questions.iter().try_for_each(ask));
        let (answers, lines) = mpsc::sync_channel(WAITING_LINES);
        thread::spawn(move || pass_lines(stdout, |line| answers.send(line).is_ok()));
        let (marked, errors) = mpsc::channel();
        thread::spawn(move || pass_marked(stderr, &marked));
        Ok(Self {
            error_pipe,
            input: Some(input),
            child,
            _family: family,
            lines,
            errors,
        })
    }

    /// Whether it still listens, and has said nothing that was not asked for.
    pub fn is_ready(&self) -> bool {
        self.input.is_some() && self.lines.try_recv() == Err(mpsc::TryRecvError::Empty)
    }

    /// Says whether it was still reading.
    pub fn send(&self, line: &str) -> bool {
        (self.input.as_ref()).is_some_and(|input| input.send(format!("{line}\n")).is_ok())
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    pub fn next_line(&self, patience: Duration) -> Result<String, RecvTimeoutError> {
        self.lines.recv_timeout(patience)
    }

    pub fn has_exited(&mut self) -> io::Result<bool> {
        Ok(self.child.try_wait()?.is_some())
    }

    /// How it ended, once its output has closed; `None` if it runs on.
    pub fn ending(&mut self) -> io::Result<Option<ExitStatus>> {
        self.close_input();
        let started = Instant::now();
        while started.elapsed() < LAST_WORDS && !self.has_exited()? {
            thread::sleep(Duration::from_millis(1));
        }
        self.child.try_wait()
    }

    /// What it has written to standard error since this was last asked.
    pub fn take_errors(&mut self) -> io::Result<String> {
        self.error_pipe.write_all(MARK)?;
        Ok(self.errors.recv().map_err(io::Error::other)?.into_text())
    }
}

/// Lines of output. If there are too many, those in the middle are left out.
#[derive(Default)]
pub(crate) struct Transcript {
    start: Vec<u8>,
    end: Vec<u8>,
    is_cut: bool,
}

impl Transcript {
    pub fn push(&mut self, line: &[u8]) {
        if self.start.len() < KEPT_BYTES {
            return self.start.extend(line);
        } else if self.end.len() > KEPT_BYTES {
            let half = self.end.len() / 2;
            let line_end = self.end[half..].iter().position(|&byte| byte == b'\n');
            self.end.drain(..=half + line_end.unwrap_or(0));
            self.is_cut = true;
        }
        self.end.extend(line);
    }

    pub fn into_text(mut self) -> String {
        if self.is_cut {
            self.start
                .extend(b"Lines were dropped here, as the log is too long.\n");
        }
        self.start.append(&mut self.end);
        String::from_utf8_lossy(&self.start).trim_end().into()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // This fails only if the process is gone already.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn pass_lines(from: impl Read, mut pass: impl FnMut(String) -> bool) -> io::Result<()> {
    let mut from = BufReader::new(from);
    loop {
        let mut line = Vec::new();
        let mut limited = (&mut from).take(MAX_LINE_BYTES);
        let length = limited.read_until(b'\n', &mut line)?;
        let text = String::from_utf8_lossy(&line);
        if length == 0 || !pass(text.trim_start_matches('\u{feff}').trim_end().into()) {
            return Ok(());
        }
    }
}

fn pass_marked(from: impl Read, to: &Sender<Transcript>) -> io::Result<()> {
    let mut from = BufReader::new(from);
    let mut transcript = Transcript::default();
    let mut line = Vec::new();
    // A line that never ends is taken in pieces, of which the last bytes wait, as a mark may begin there.
    while (&mut from)
        .take(KEPT_BYTES as u64)
        .read_until(b'\n', &mut line)?
        > 0
    {
        if let Some(rest) = line.strip_suffix(MARK) {
            transcript.push(rest);
            to.send(std::mem::take(&mut transcript))
                .map_err(io::Error::other)?;
            line.clear();
        } else {
            let waiting = if line.ends_with(b"\n") { 0 } else { MARK.len() };
            let rest = line.split_off(line.len().saturating_sub(waiting));
            transcript.push(&std::mem::replace(&mut line, rest));
        }
    }
    Ok(())
}
