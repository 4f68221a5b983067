//! Turns the bytes that are taken from the inputs into reports to a caller's [`Options`].
//!
//! Both reading and cleaning pull every input through once, so counting at that one place serves
//! all formats, and no parser needs to know of progress or cancellation.

use std::io::{self, Read};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use endpos_core::Options;
use endpos_core::internal::progress::Monitor;

use crate::error::{self, Error};

/// The options of a reader or a cleaner. Their callback would cost those types their unwind safety,
/// though neither has any state that a panic in it could leave half changed.
pub(crate) type SharedOptions = Arc<AssertUnwindSafe<Options<'static>>>;

/// One pass over the inputs, and how far it has come in bytes.
pub(crate) struct Phase {
    options: SharedOptions,
    name: &'static str,
    done: AtomicU64,
    total: u64,
}

impl Phase {
    pub(crate) fn new(options: SharedOptions, name: &'static str, total: u64) -> Self {
        Self { options, name, done: AtomicU64::new(0), total }
    }

    /// Reports that `bytes` more are done, and fails if the work is cancelled.
    pub(crate) fn advance(&self, bytes: u64) -> Result<(), Error> {
        let done = self.done.fetch_add(bytes, Relaxed).saturating_add(bytes).min(self.total);
        let narrow = |bytes| usize::try_from(bytes).unwrap_or(usize::MAX);
        Monitor::new(&self.options)
            .report(self.name, narrow(done), narrow(self.total))
            .map_err(|cancelled| error::io(io::Error::other(cancelled)))
    }
}

/// An input that advances a phase as it is read.
pub(crate) struct Counted<R> {
    pub(crate) input: R,
    pub(crate) phase: Arc<Phase>,
    /// What is left of this input's part of the total. Past that, as all through a pipe, a read
    /// counts for nothing, but still reports and so notices a cancellation.
    pub(crate) left: u64,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let read = self.input.read(target)?;
        let counted = self.left.min(read as u64);
        self.left -= counted;
        self.phase.advance(counted).map_err(Error::into_io)?;
        Ok(read)
    }
}
