//! What can go wrong.

use std::path::Path;

use endpos_storage::NoThreads;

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
    /// The system refused a thread.
    #[error("{0}; raise the limit on address space or on processes (ulimit -v, ulimit -u)")]
    Threads(String),
    /// The work panicked, at this place and with this message. [`Suspect`](crate::Suspect) says
    /// whose fault that is.
    #[error("{0}")]
    Panic(String),
}

impl Error {
    /// Names the file or folder whose contents are [invalid](Self::Invalid).
    pub(crate) fn about(self, path: &Path) -> Self {
        Self::Invalid(format!("{}: {self}", path.display()))
    }
}

impl From<NoThreads> for Error {
    fn from(NoThreads { started, cause }: NoThreads) -> Self {
        Self::Threads(match started {
            0 => format!("cannot start a thread: {cause}"),
            _ => format!("cannot start all threads, only {started}: {cause}"),
        })
    }
}
