//! State that changes, behind a lock that never deadlocks with the GIL.

use std::sync::{Arc, PoisonError, RwLock};

use endpos::Options;
use pyo3::prelude::*;
use pyo3::sync::RwLockExt;

use crate::call::PyOptions;
use crate::error::{Result, guarded};

/// A change of up to this many steps is not worth letting go of the GIL.
const INSTANT: usize = 256;
/// A step of these structures costs about as much as this many of a finished index.
const STEP_COST: usize = 8;

/// No Python code runs while the lock is held, so a callback or a signal handler may use the value.
#[derive(Default)]
pub(crate) struct Shared<T>(Arc<RwLock<T>>);

impl<T: Send + Sync + 'static> Shared<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(Arc::new(RwLock::new(value)))
    }

    /// A short look.
    pub(crate) fn peek<R>(&self, py: Python<'_>, look: impl FnOnce(&T) -> R) -> R {
        look(&self.0.read_py_attached(py).unwrap_or_else(PoisonError::into_inner))
    }

    /// A look of about `size` steps.
    pub(crate) fn read<R: Send + 'static>(
        &self,
        py: Python<'_>,
        size: usize,
        options: &PyOptions<'_>,
        look: impl FnOnce(&T, &Options<'_>) -> Result<R> + Send + 'static,
    ) -> Result<R> {
        if size <= INSTANT && !options.wants_progress() {
            return guarded(|| self.peek(py, |value| look(value, &Options::new())));
        }
        let lock = self.0.clone();
        options.run(py, size.saturating_mul(STEP_COST), move |options| {
            look(&lock.read().unwrap_or_else(PoisonError::into_inner), options)
        })
    }

    /// A change of about `size` steps.
    pub(crate) fn write<R: Send + 'static>(
        &self,
        py: Python<'_>,
        size: usize,
        options: &PyOptions<'_>,
        change: impl FnOnce(&mut T, &Options<'_>) -> Result<R> + Send + 'static,
    ) -> Result<R> {
        if size <= INSTANT && !options.wants_progress() {
            let mut value = self.0.write_py_attached(py).unwrap_or_else(PoisonError::into_inner);
            return guarded(|| change(&mut value, &Options::new()));
        }
        let lock = self.0.clone();
        options.run(py, size.saturating_mul(STEP_COST), move |options| {
            change(&mut lock.write().unwrap_or_else(PoisonError::into_inner), options)
        })
    }

    /// A change that is mostly short, but now and then rebuilds or fills a table. It lets go of the
    /// GIL, and cannot be stopped.
    pub(crate) fn write_amortised<R: Send>(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&mut T) -> Result<R> + Send,
    ) -> Result<R> {
        py.detach(|| {
            guarded(|| change(&mut self.0.write().unwrap_or_else(PoisonError::into_inner)))
        })
    }
}
