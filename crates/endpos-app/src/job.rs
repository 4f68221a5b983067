//! Work that another thread waits for, and may give up on.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread;
use std::time::Duration;

use endpos::{Options, Progress};
use endpos_core::internal::progress::Monitor;
use endpos_storage::{NoThreads, PerProcess};

use crate::{Result, catch_panic};

/// The longest that a waiting thread goes without a look at signals and progress.
pub(crate) const TICK: Duration = Duration::from_millis(50);
/// How long cancelled work gets to stop before it is left behind.
const GRACE: Duration = Duration::from_millis(250);

/// A token of each piece of work that was left behind, which lives as long as that does. A
/// forked process has none of that work, and so must not wait for it.
static ABANDONED: PerProcess<Mutex<Vec<Weak<()>>>> = PerProcess::new();

/// Starts the threads that all work shares. Otherwise the first work that needs them does.
pub fn start_threads(count: usize) -> Result<()> {
    Ok(endpos_storage::start_threads(count)?)
}

/// The two ends of one [`Options`]: the work gets the options, and its caller reads their progress
/// and cancels them. So the work never calls back into its caller, and may run on any thread.
#[derive(Clone)]
pub struct Job {
    options: Options<'static>,
    is_cancelled: Arc<AtomicBool>,
    latest: Arc<Mutex<Option<Progress>>>,
}

impl Job {
    /// A job, with a memory budget or without.
    pub fn new(budget: Option<usize>) -> Self {
        let is_cancelled = Arc::new(AtomicBool::new(false));
        let latest = Arc::new(Mutex::new(None));
        let reported = latest.clone();
        let options = Monitor::cancelled_by(is_cancelled.clone())
            .on_progress(move |progress| *lock(&reported) = Some(progress));
        let options = budget.into_iter().fold(options, Options::memory_budget);
        Self { options, is_cancelled, latest }
    }

    /// What the work is to obey.
    pub fn options(&self) -> &Options<'static> {
        &self.options
    }

    /// The latest report, if there has been one since the last call.
    pub fn take_progress(&self) -> Option<Progress> {
        lock(&self.latest).take()
    }

    /// Starts work on a thread of its own. It owns all that it uses, so its caller need not wait
    /// for a step that cannot be cancelled, such as the sorting of suffixes.
    pub fn spawn<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Options<'static>) -> T + Send + 'static,
    ) -> Result<Pending<T>> {
        let (sender, result) = mpsc::channel();
        let options = self.options.clone();
        let token = Arc::new(());
        let running = Arc::downgrade(&token);
        let spawned = thread::Builder::new().name("endpos".into()).spawn(move || {
            // Nobody listens to work that was left behind, so its result is dropped here.
            drop(sender.send(catch_panic(|| work(&options))));
            drop(token);
        });
        spawned.map_err(|error| NoThreads { started: 0, cause: error.to_string() })?;
        Ok(Pending { result, running, is_cancelled: self.is_cancelled.clone() })
    }
}

/// Work that a [`Job`] has started.
pub struct Pending<T> {
    result: Receiver<Result<T>>,
    running: Weak<()>,
    is_cancelled: Arc<AtomicBool>,
}

impl<T> Pending<T> {
    /// Waits for a moment, and gives the result or the panic if the work has ended.
    pub fn wait(&mut self) -> Option<Result<T>> {
        self.result.recv_timeout(TICK).ok()
    }

    /// Cancels the job. Work that does not stop soon is left behind, to end by itself.
    pub fn cancel(self) {
        self.is_cancelled.store(true, Relaxed);
        if self.result.recv_timeout(GRACE).is_err() {
            abandoned().push(self.running);
        }
    }
}

/// Whether work that was left behind is still running, and so may hold a folder.
pub(crate) fn has_abandoned_work() -> bool {
    !abandoned().is_empty()
}

fn abandoned() -> MutexGuard<'static, Vec<Weak<()>>> {
    let mut all = lock(ABANDONED.get_or_init(Mutex::default));
    all.retain(|running| running.strong_count() > 0);
    all
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
