//! One running copy of the user's program, and the pipes to it.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::locked;

/// A longer line is cut here, and so is no WKT.
const MAX_LINE_BYTES: u64 = 256 << 20;

/// How much of the end of standard error is kept.
const KEPT_ERROR_BYTES: usize = 4096;

/// How long a program that has closed its output gets to exit and to finish its last words.
const LAST_WORDS: Duration = Duration::from_millis(500);

pub(crate) struct Process {
    child: Child,
    /// Ends all that the program started, when it is dropped or skelbook dies.
    guard: Option<Child>,
    /// Dropping this closes the program's input.
    input: Option<Sender<String>>,
    lines: Receiver<String>,
    errors: Arc<Mutex<Vec<u8>>>,
    error_reader: JoinHandle<io::Result<()>>,
}

/// Starts a shell that leads a new process group for `program`, and kills that group as soon as its
/// own input closes. The system closes it however skelbook ends, even by `kill -9`.
#[cfg(unix)]
fn guard(program: &mut Command) -> io::Result<Option<Child>> {
    use std::os::unix::process::CommandExt;
    let guard = Command::new("/bin/sh")
        .args(["-c", "trap '' HUP INT TERM; read line; kill -s KILL 0"])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .process_group(0)
        .spawn()?;
    program.process_group(guard.id() as i32);
    Ok(Some(guard))
}

#[cfg(not(unix))]
fn guard(_: &mut Command) -> io::Result<Option<Child>> {
    Ok(None)
}

impl Process {
    /// Each pipe gets a thread, as a program may fill or ignore any of them. A thread ends when its
    /// pipe does, and [`Process::ending`] tells why that was.
    pub fn start(words: &[String]) -> io::Result<Self> {
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).env("PYTHONUNBUFFERED", "1");
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut guard = guard(&mut command)?;
        let mut child = match command.spawn() {
            Ok(child) => child,
            Err(error) => {
                guard.as_mut().map(Child::wait).transpose()?;
                return Err(error);
            }
        };
        let mut stdin = child.stdin.take().expect("it is piped");
        let stdout = child.stdout.take().expect("it is piped");
        let stderr = child.stderr.take().expect("it is piped");
        let (input, questions) = mpsc::channel::<String>();
        let ask = move |line: String| stdin.write_all(line.as_bytes());
        thread::spawn(move || questions.iter().try_for_each(ask));
        let (answers, lines) = mpsc::sync_channel(1);
        thread::spawn(move || pass_lines(stdout, |line| answers.send(line).is_ok()));
        let errors = Arc::default();
        let kept = Arc::clone(&errors);
        Ok(Self {
            error_reader: thread::spawn(move || keep_end(stderr, &kept)),
            input: Some(input),
            child,
            guard,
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

    /// How it ended, once its output has closed; `None` if it runs on.
    pub fn ending(&mut self) -> io::Result<Option<ExitStatus>> {
        self.close_input();
        let started = Instant::now();
        while started.elapsed() < LAST_WORDS
            && !(self.error_reader.is_finished() && self.child.try_wait()?.is_some())
        {
            thread::sleep(Duration::from_millis(1));
        }
        self.child.try_wait()
    }

    /// The end of what it has written to standard error since this was last asked.
    pub fn take_errors(&self) -> String {
        let bytes = std::mem::take(&mut *locked(&self.errors));
        String::from_utf8_lossy(&bytes).trim_end().into()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // `wait` closes the guard's input first. These fail only if the process is gone already.
        let _ = self.guard.as_mut().map(Child::wait);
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
        if length == 0 || !pass(text.trim_matches(['\u{feff}', ' ', '\r', '\n']).into()) {
            return Ok(());
        }
    }
}

fn keep_end(mut from: impl Read, kept: &Mutex<Vec<u8>>) -> io::Result<()> {
    let mut piece = [0; KEPT_ERROR_BYTES];
    while let length @ 1.. = from.read(&mut piece)? {
        let mut kept = locked(kept);
        kept.extend(&piece[..length]);
        let surplus = kept.len().saturating_sub(KEPT_ERROR_BYTES);
        kept.drain(..surplus);
    }
    Ok(())
}
