//! Work on other threads: starting it, telling its progress, and giving it up.

use std::any::Any;
use std::marker::PhantomData;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use super::sleep::Waker;
use crate::platform::{IS_BROWSER, spawn};
use crate::sketch::{Cache, Job, Result, guarded};

/// Work that takes longer than this says what it is doing, and says it again this often.
pub(super) const PROGRESS_INTERVAL: Duration = Duration::from_millis(150);

/// A result that is on its way. Dropping it cancels the work.
pub(super) struct Task<T> {
    pub job: Arc<Job>,
    /// Holds a `Result<T>`. A channel is slow to compile, so all tasks share one type of it.
    result: Receiver<Box<dyn Any + Send>>,
    result_type: PhantomData<T>,
    _counted: Arc<()>,
}

impl<T: 'static> Task<T> {
    pub fn wait(&self, patience: Duration) -> Option<Result<T>> {
        let result = match IS_BROWSER {
            true => self.result.try_recv().ok()?,
            false => self.result.recv_timeout(patience).ok()?,
        };
        Some(*result.downcast().expect("a task sends its own type"))
    }

    pub fn poll(&self) -> Option<Result<T>> {
        self.wait(Duration::ZERO)
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.job.cancel();
    }
}

/// The result of `task`, which is then emptied, if it has come.
pub(super) fn finished<T: 'static>(task: &mut Option<Task<T>>) -> Option<Result<T>> {
    task.as_ref()?.poll().inspect(|_| *task = None)
}

pub(super) fn is_slow(job: &Job) -> bool {
    job.started.elapsed() >= PROGRESS_INTERVAL
}

pub(super) struct Jobs {
    cache: Cache,
    pub waker: Waker,
    /// Whether the graphics card is to draw the pictures of new jobs.
    pub are_for_gpu: bool,
    /// Finished jobs, whose results are kept until the next picture has had the use of them.
    pub forerunners: Vec<Arc<Job>>,
    /// Those that show their progress if they are slow, and that Esc gives up.
    awaited: Vec<Arc<Job>>,
    /// Each ends in a message for the user, and the window does not close before it has.
    reporting: Vec<Task<String>>,
    /// Each task holds a clone.
    counter: Arc<()>,
}

impl Jobs {
    pub fn new(waker: Waker) -> Self {
        Self {
            cache: Cache::new(),
            waker,
            are_for_gpu: false,
            forerunners: Vec::new(),
            awaited: Vec::new(),
            reporting: Vec::new(),
            counter: Arc::default(),
        }
    }

    /// Runs `work` on its own thread. A panic becomes an error.
    pub fn start<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Job) -> Result<T> + Send + 'static,
    ) -> Task<T> {
        let job = Arc::new(Job::new(&self.cache));
        let (sender, result) = mpsc::sync_channel::<Box<dyn Any + Send>>(1);
        let (shared, waker) = (job.clone(), self.waker.clone());
        spawn(move || {
            if sender.send(Box::new(guarded(|| work(&shared)))).is_ok() {
                waker.wake();
            }
        });
        Task {
            job,
            result,
            result_type: PhantomData,
            _counted: self.counter.clone(),
        }
    }

    /// The same, for work that the user waits for.
    pub fn start_awaited<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(&Job) -> Result<T> + Send + 'static,
    ) -> Task<T> {
        let task = self.start(work);
        self.awaited.push(task.job.clone());
        task
    }

    /// The same, for work whose only result is a message.
    pub fn report(&mut self, work: impl FnOnce(&Job) -> Result<String> + Send + 'static) {
        let task = self.start_awaited(work);
        self.reporting.push(task);
    }

    /// The messages that have come.
    pub fn reports(&mut self) -> Vec<Result<String>> {
        let mut reports = Vec::new();
        (self.reporting).retain(|task| task.poll().map(|report| reports.push(report)).is_none());
        self.awaited.retain(|job| !job.is_abandoned());
        reports
    }

    pub fn is_reporting(&self) -> bool {
        !self.reporting.is_empty()
    }

    pub fn awaited(&self) -> impl Iterator<Item = &Arc<Job>> {
        self.awaited.iter().filter(|job| !job.is_abandoned())
    }

    pub fn expects_results(&self) -> bool {
        Arc::strong_count(&self.counter) > 1
    }
}
