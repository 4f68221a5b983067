//! Runs long work without the GIL, while the caller handles signals and progress.
//!
//! Only the caller's thread ever touches Python. The work sees nothing but [`Options`].

use std::any::Any;
use std::process;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use endpos::Options;
use endpos_app::Job;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Failure, Result, guarded};

/// Work of at most this size is over within milliseconds, and stays on the caller's thread.
pub(crate) const BRIEF: usize = 1 << 16;
/// The size of work that may take any time.
pub(crate) const LONG: usize = usize::MAX;

/// A call's [`Options`] as Python gives them: a function for progress, and a memory budget.
#[derive(Default, FromPyObject)]
pub(crate) struct PyOptions<'py>(Option<Bound<'py, PyAny>>, Option<usize>);

type Boxed = Box<dyn Any + Send>;
type Work = Box<dyn FnOnce(&Options<'static>) -> Result<Boxed> + Send>;

impl PyOptions<'_> {
    pub(crate) fn wants_progress(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn report(&self, phase: &str, done: u64, total: u64) -> PyResult<()> {
        self.0.as_ref().map_or(Ok(()), |callback| callback.call1((phase, done, total)).map(drop))
    }

    /// The result of `work`, which takes about `size` steps.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        size: usize,
        work: impl FnOnce(&Options<'static>) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.run_as(&Job::new(self.1), py, size, work)
    }

    /// [`run`](Self::run) as part of a job that spans several calls.
    pub(crate) fn run_as<T: Send + 'static>(
        &self,
        job: &Job,
        py: Python<'_>,
        size: usize,
        work: impl FnOnce(&Options<'static>) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let boxed: Work = Box::new(|options| Ok(Box::new(work(options)?)));
        Ok(*self.run_boxed(job, py, size, boxed)?.downcast().expect("the work gives its own type"))
    }

    /// Not generic, so that it is compiled once.
    fn run_boxed(&self, job: &Job, py: Python<'_>, size: usize, work: Work) -> Result<Boxed> {
        let work = |options: &Options<'static>| on_threads(|| work(options));
        let result = match size <= BRIEF {
            true => py.detach(|| guarded(|| work(job.options())))?,
            false => self.wait(job, py, Box::new(work))?,
        };
        self.pass_on(job)?;
        Ok(result)
    }

    /// The result of work on another thread. An exception meanwhile cancels it.
    fn wait(&self, job: &Job, py: Python<'_>, work: Work) -> Result<Boxed> {
        let mut pending = job.spawn(work).map_err(PyErr::from)?;
        loop {
            if let Some(result) = py.detach(|| pending.wait()) {
                return result?;
            }
            if let Err(exception) = py.check_signals().and_then(|()| self.pass_on(job)) {
                py.detach(|| pending.cancel());
                return Err(exception.into());
            }
        }
    }

    fn pass_on(&self, job: &Job) -> PyResult<()> {
        job.take_progress().map_or(Ok(()), |at| self.report(at.phase(), at.done(), at.total()))
    }
}

/// The error of an object whose work was cut short.
pub(crate) fn ended() -> Failure {
    PyRuntimeError::new_err("an earlier error or interruption ended this work; start it again")
        .into()
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs work that may use rayon. A forked process has none of its parent's threads, and would wait
/// for them for ever, so it gets a pool of its own.
pub(crate) fn on_threads<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    static FIRST_PROCESS: OnceLock<u32> = OnceLock::new();
    static POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);

    let process = process::id();
    if process == *FIRST_PROCESS.get_or_init(|| process) {
        return work();
    }
    let mut latest = lock(&POOL);
    let pool = match *latest {
        Some((owner, pool)) if owner == process => pool,
        _ => {
            let pool = ThreadPoolBuilder::new().build();
            let pool = pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
            latest.insert((process, Box::leak(Box::new(pool)))).1
        }
    };
    drop(latest);
    pool.install(work)
}
