//! State that changes, behind a lock that never deadlocks with the GIL, or after a fork.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, PoisonError, RwLock, TryLockError};

use endpos::Options;
use pyo3::prelude::*;
use pyo3::sync::RwLockExt;

use crate::call::PyOptions;
use crate::error::{Result, guarded};
use crate::fork;

/// A change of up to this many steps is not worth letting go of the GIL.
const INSTANT: usize = 256;
/// A step of these structures costs about as much as this many of a finished index.
const STEP_COST: usize = 8;

/// No Python code runs while the lock is held, so a callback or a signal handler may use the value.
pub(crate) struct Shared<T> {
    value: Arc<RwLock<T>>,
    /// The [generation](fork::generation) of the last process in which the lock has been free.
    /// In a later one, it may be held by a thread that is not there.
    free_in: AtomicU32,
}

impl<T: Default + Send + Sync + 'static> Default for Shared<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T: Send + Sync + 'static> Shared<T> {
    pub(crate) fn new(value: T) -> Self {
        Self { value: Arc::new(RwLock::new(value)), free_in: fork::generation().into() }
    }

    /// The lock, if a writer's wait for it would end. It takes the GIL as proof that no other
    /// thread is looking at the same time, which would make the lock seem held.
    fn for_writing(&self, _: Python<'_>) -> Result<&Arc<RwLock<T>>> {
        if self.free_in.load(Relaxed) != fork::generation() {
            if let Err(TryLockError::WouldBlock) = self.value.try_write() {
                return Err(fork::in_mid_call());
            }
            self.free_in.store(fork::generation(), Relaxed);
        }
        Ok(&self.value)
    }

    /// The same for a reader. If the parent's threads were only reading, the value is whole.
    fn for_reading(&self, py: Python<'_>) -> Result<&Arc<RwLock<T>>> {
        self.for_writing(py).or_else(|failure| match self.value.try_read() {
            Err(TryLockError::WouldBlock) => Err(failure),
            _ => Ok(&self.value),
        })
    }

    /// A short look.
    pub(crate) fn peek<R>(&self, py: Python<'_>, look: impl FnOnce(&T) -> R) -> Result<R> {
        let value =
            self.for_reading(py)?.read_py_attached(py).unwrap_or_else(PoisonError::into_inner);
        guarded(|| Ok(look(&value)))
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
            return self.peek(py, |value| look(value, &Options::new()))?;
        }
        let lock = self.for_reading(py)?.clone();
        options.run(py, size.saturating_mul(STEP_COST), move |options| {
            look(&lock.read().unwrap_or_else(PoisonError::into_inner), options)
        })
    }

    /// A look that lets go of the GIL however short it is, and cannot be stopped.
    pub(crate) fn read_detached<R: Send>(
        &self,
        py: Python<'_>,
        look: impl FnOnce(&T) -> Result<R> + Send,
    ) -> Result<R> {
        let lock = self.for_reading(py)?;
        py.detach(|| guarded(|| look(&lock.read().unwrap_or_else(PoisonError::into_inner))))
    }

    /// A change of about `size` steps.
    pub(crate) fn write<R: Send + 'static>(
        &self,
        py: Python<'_>,
        size: usize,
        options: &PyOptions<'_>,
        change: impl FnOnce(&mut T, &Options<'_>) -> Result<R> + Send + 'static,
    ) -> Result<R> {
        let lock = self.for_writing(py)?;
        if size <= INSTANT && !options.wants_progress() {
            let mut value = lock.write_py_attached(py).unwrap_or_else(PoisonError::into_inner);
            return guarded(|| change(&mut value, &Options::new()));
        }
        let lock = lock.clone();
        options.run(py, size.saturating_mul(STEP_COST), move |options| {
            change(&mut lock.write().unwrap_or_else(PoisonError::into_inner), options)
        })
    }

    /// A change that is mostly short, but now and then evicts a text or fills a table. It lets go of the
    /// GIL, and cannot be stopped.
    pub(crate) fn write_amortised<R: Send>(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&mut T) -> Result<R> + Send,
    ) -> Result<R> {
        let lock = self.for_writing(py)?;
        py.detach(|| guarded(|| change(&mut lock.write().unwrap_or_else(PoisonError::into_inner))))
    }
}
