//! One phase of a build, shared among threads.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread::{self, ThreadId};

use endpos_storage::map_on_threads;

use crate::Error;
use crate::progress::Monitor;

/// What the tasks of a phase have in common: their progress, their memory and their failure.
///
/// Only the thread that began the phase reports, and it makes the reports that it would alone.
pub struct SharedPhase<'a> {
    monitor: Monitor<'a>,
    phase: &'static str,
    total: usize,
    leader: ThreadId,
    done: AtomicUsize,
    /// The steps at which the next report is due.
    due: AtomicUsize,
    bytes: AtomicUsize,
    failure: OnceLock<Error>,
}

impl<'a> Monitor<'a> {
    /// Runs `work` on each task, on the caller's pool. The tasks have `total` steps in all.
    ///
    /// # Errors
    ///
    /// If `work` fails or is cancelled.
    pub fn share<T: Send, R: Send>(
        self,
        phase: &'static str,
        total: usize,
        tasks: impl IntoIterator<Item = T>,
        work: impl Fn(T, &SharedPhase<'a>) -> Result<R, Error> + Sync,
    ) -> Result<Vec<R>, Error> {
        let shared = SharedPhase {
            monitor: self,
            phase,
            total,
            leader: thread::current().id(),
            done: AtomicUsize::new(0),
            due: AtomicUsize::new(0),
            bytes: AtomicUsize::new(0),
            failure: OnceLock::new(),
        };
        let results = map_on_threads(tasks, |task| work(task, &shared));
        let results = results.into_iter().collect::<Result<_, _>>()?;
        shared.check()?;
        self.report(phase, total, total)?;
        Ok(results)
    }

    /// Runs `work` on pieces of a table, on the caller's pool. It also gets each piece's indices.
    ///
    /// # Errors
    ///
    /// If the work is cancelled.
    pub fn update<T: Send>(
        self,
        phase: &'static str,
        table: &mut [T],
        work: impl Fn(Range<usize>, &mut [T]) + Sync,
    ) -> Result<(), Error> {
        let total = table.len();
        let stride = Self::STRIDE;
        let pieces = (0..).step_by(stride).zip(table.chunks_mut(stride));
        let done = self.share(phase, total, pieces, |(start, piece), phase| {
            phase.in_pieces(start..start + piece.len(), |indices| {
                work(indices, piece);
                0
            })
        });
        done.map(drop)
    }
}

impl SharedPhase<'_> {
    /// Runs `work` on consecutive pieces of a task's steps. It returns the bytes that the task has
    /// built so far.
    ///
    /// # Errors
    ///
    /// If the phase is cancelled or over the budget.
    #[inline]
    pub fn in_pieces(
        &self,
        steps: Range<usize>,
        mut work: impl FnMut(Range<usize>) -> usize,
    ) -> Result<(), Error> {
        let mut counted = 0;
        for start in steps.clone().step_by(Monitor::STRIDE) {
            self.check()?;
            let piece = start..steps.end.min(start + Monitor::STRIDE);
            let len = piece.len();
            let bytes = work(piece);
            self.done.fetch_add(len, Relaxed);
            self.bytes.fetch_add(bytes.wrapping_sub(counted), Relaxed);
            counted = bytes;
        }
        Ok(())
    }

    /// Makes the reports that are due, and fails from the first failure of any thread on.
    fn check(&self) -> Result<(), Error> {
        if let Some(error) = self.failure.get() {
            return Err(error.clone());
        }
        let check = || {
            if thread::current().id() == self.leader {
                while self.due.load(Relaxed) <= self.done.load(Relaxed).min(self.total) {
                    let done = self.due.fetch_add(Monitor::STRIDE, Relaxed);
                    self.monitor.report(self.phase, done, self.total)?;
                }
            }
            self.monitor.holding(self.bytes.load(Relaxed))?.check_cancelled()
        };
        check().map_err(|error| self.failure.get_or_init(|| error).clone())
    }
}
