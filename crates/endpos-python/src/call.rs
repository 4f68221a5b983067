//! Runs long work without the GIL, while the caller handles signals and progress.
//!
//! Only the caller's thread ever touches Python. The work sees nothing but [`Options`].

use std::any::Any;
use std::mem;
use std::sync::{Mutex, MutexGuard, PoisonError};

use endpos::Options;
use endpos_app::Job;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::error::{Failure, Result, guarded};
use crate::fork;

/// Work of at most this size is over within milliseconds, and stays on the caller's thread.
pub(crate) const BRIEF: usize = 1 << 16;
/// The size of work that may take any time.
pub(crate) const LONG: usize = usize::MAX;

/// A call's [`Options`] as Python gives them: a function for progress, a memory budget, and the form
/// of a succinct automaton.
#[derive(Default, FromPyObject)]
pub(crate) struct PyOptions<'py>(Option<Bound<'py, PyAny>>, Option<usize>, Option<Form>);

/// Whether a succinct automaton is to have links, and its sample rate. Either may be left open.
#[derive(Clone, Copy, FromPyObject)]
struct Form(Option<bool>, Option<usize>);

impl Form {
    /// The same work, under options that ask for this form.
    fn impose_on(self, work: Work) -> Work {
        Box::new(move |options| {
            let Self(links, sample_rate) = self;
            let options = links.into_iter().fold(options.clone(), Options::links);
            work(&sample_rate.into_iter().fold(options, Options::sample_rate))
        })
    }
}

type Boxed = Box<dyn Any + Send>;
type Work = Box<dyn FnOnce(&Options<'static>) -> Result<Boxed> + Send>;

impl PyOptions<'_> {
    pub(crate) fn wants_progress(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn budget(&self) -> Option<usize> {
        self.1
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
        let work = match self.2 {
            Some(form) => form.impose_on(work),
            None => work,
        };
        let result = match size <= BRIEF {
            true => py.detach(|| guarded(|| work(job.options())))?,
            false => self.wait(job, py, work)?,
        };
        self.pass_on(job)?;
        Ok(result)
    }

    /// The result of work on another thread. An exception meanwhile cancels it.
    fn wait(&self, job: &Job, py: Python<'_>, work: Work) -> Result<Boxed> {
        let mut pending = job.spawn(work)?;
        let generation = fork::generation();
        loop {
            if let Some(result) = py.detach(|| pending.wait()) {
                return result?;
            }
            let is_forked = || fork::generation() != generation;
            let go_on = || if is_forked() { Ok(()) } else { self.pass_on(job) };
            let interruption = py.check_signals().and_then(|()| go_on()).err();
            if is_forked() {
                // A signal handler or the callback has forked, and the work stayed in the parent.
                // Its thread may have held the channel's lock, which dropping would wait for.
                mem::forget(pending);
                return Err(interruption.map_or_else(fork::in_mid_call, Failure::from));
            }
            if let Some(exception) = interruption {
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
