//! What can go wrong, and the boundary at which a panic becomes an error.

use std::panic::{self, AssertUnwindSafe};
use std::path::Path;

/// Why a call failed. The messages name no flag and no parameter, so each program adds its own
/// advice.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// An index could not be built, saved or opened, or the options stopped the work.
    #[error(transparent)]
    Index(#[from] endpos::Error),
    /// A user's file could not be read or written.
    #[error(transparent)]
    Input(#[from] endpos_formats::Error),
    /// The question needs a single index or another structure, or two symbol types differ.
    #[error("{0}")]
    Mistyped(String),
    /// The arguments do not go together.
    #[error("{0}")]
    Invalid(String),
    /// The work panicked with this message, as a query of a damaged index may.
    #[error("{0}")]
    Panic(String),
}

impl Error {
    /// Names the file or folder whose contents are [invalid](Self::Invalid).
    pub(crate) fn about(self, path: &Path) -> Self {
        Self::Invalid(format!("{}: {self}", path.display()))
    }
}

/// The result of `work`, or [`Error::Panic`]. A panic on one of the pool's threads arrives here
/// too.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, Error> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let message = formatted.or(payload.downcast_ref::<&str>().copied());
        Error::Panic(message.unwrap_or("no cause is known").to_owned())
    })
}

/// Stops panics from being printed, for a program that catches and reports them itself.
pub fn silence_panics() {
    panic::set_hook(Box::new(|_| {}));
}
