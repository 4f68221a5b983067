mod fault;

use std::io;
use std::path::Path;
use std::sync::Arc;

pub use fault::{Fault, ensure};

/// The most symbols plus documents that one index holds, whatever its structure.
///
/// A later release may raise it.
///
/// # Examples
///
/// ```
/// use endpos_core::{MAX_SIZE, Text};
///
/// let text = Text::from_documents(["stone", "north"]);
/// assert!(text.symbol_count() + text.document_count() <= MAX_SIZE);
/// ```
pub const MAX_SIZE: usize = 2_100_000_000;

/// Checks a number of symbols plus documents against the limit.
///
/// # Errors
///
/// If it is past [`MAX_SIZE`].
#[inline]
pub fn check_size(size: u64) -> Result<(), Error> {
    if size > MAX_SIZE as u64 {
        return Err(Error::new(Cause::TooLarge { size }));
    }
    Ok(())
}

/// Why an index was not built, extended, saved, opened, verified or drawn. The message gives the
/// limit and the value, or the file and what is wrong with it. Its wording may change between
/// releases; its [`kind`](Self::kind) does not. Each method takes O(1).
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
/// use endpos::ErrorKind;
///
/// let error = SuffixArray::<u8>::open("missing.endpos").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Io);
/// assert_eq!(error.path(), Some("missing.endpos".as_ref()));
/// assert_eq!(error.io_error().map(|error| error.kind()), Some(std::io::ErrorKind::NotFound));
/// assert!(error.to_string().starts_with("missing.endpos: cannot read"));
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Cause);

/// The kinds of [`Error`]. A later release may add some.
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
/// use endpos::{ErrorKind, Options};
///
/// let error = SuffixArray::with_options("banana", &Options::new().memory_budget(8));
/// assert_eq!(error.unwrap_err().kind(), ErrorKind::OverBudget);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text has more than [`MAX_SIZE`] symbols plus documents, or more than the lower limit
    /// that a type states. On a 32-bit machine, also an index file of 2 GiB or more.
    TooLarge,
    /// The work needs more memory than [`Options::memory_budget`](crate::Options::memory_budget).
    OverBudget,
    /// The flag given to [`Options::cancel_on`](crate::Options::cancel_on) was set.
    Cancelled,
    /// The system could not read or write a file; see [`Error::io_error`].
    Io,
    /// The file is not an index file.
    NotAnIndex,
    /// The file is cut short or changed, or the structure is not the index of its text.
    Damaged,
    /// The file is from a newer release, or from a machine of the other byte order.
    Unsupported,
    /// The file holds another structure than the one asked for.
    WrongStructure,
    /// The file holds another type of symbol than the one asked for.
    WrongSymbolType,
    /// A document's id was issued by another automaton, or the document has been removed.
    UnknownDocument,
    /// A dictionary was given the empty word.
    EmptyWord,
    /// A factor that is decoded does not fit the text before it.
    InvalidFactor,
    /// A pattern has no reverse complement, since it is not DNA or RNA.
    NotNucleotides,
}

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error(
        "the text has at least {size} symbols plus documents, past the limit of {MAX_SIZE} for \
         one index; split it into shards"
    )]
    TooLarge { size: u64 },
    #[error("the index needs at least {needed} bytes, over the memory budget of {budget}")]
    OverBudget { needed: usize, budget: usize },
    #[error("cancelled")]
    Cancelled,
    #[error("{}: {fault}", path.display())]
    File { path: Arc<Path>, fault: Arc<Fault> },
    #[error(transparent)]
    Pathless(Arc<Fault>),
}

impl Error {
    pub(crate) fn new(cause: Cause) -> Self {
        Self(cause)
    }

    /// What went wrong, for a program to act on.
    pub fn kind(&self) -> ErrorKind {
        match &self.0 {
            Cause::TooLarge { .. } => ErrorKind::TooLarge,
            Cause::OverBudget { .. } => ErrorKind::OverBudget,
            Cause::Cancelled => ErrorKind::Cancelled,
            Cause::File { fault, .. } | Cause::Pathless(fault) => fault.kind(),
        }
    }

    /// The file that the error is about, if there is one.
    pub fn path(&self) -> Option<&Path> {
        let Cause::File { path, .. } = &self.0 else { return None };
        Some(path)
    }

    /// The system's error, if the kind is [`Io`](ErrorKind::Io). The message includes it.
    pub fn io_error(&self) -> Option<&io::Error> {
        let (Cause::File { fault, .. } | Cause::Pathless(fault)) = &self.0 else { return None };
        let Fault::Io { error, .. } = &**fault else { return None };
        Some(error)
    }
}

/// Why an online index was not finished, together with that index. `?` turns it into an [`Error`].
/// Each method takes O(1).
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
/// use endpos::{ErrorKind, Options};
///
/// let mut online = OnlineAutomaton::<u8>::new();
/// online.extend_from_slice("banana")?;
/// let unfinished = online.finish_with(&Options::new().memory_budget(8)).unwrap_err();
/// assert_eq!(unfinished.error().kind(), ErrorKind::OverBudget);
/// assert_eq!(unfinished.into_online().finish().count("ana"), 2);
/// # Ok::<(), endpos::Error>(())
/// ```
#[derive(Debug, thiserror::Error)]
#[error("{error}")]
pub struct Unfinished<T> {
    error: Error,
    online: Box<T>,
}

impl<T> Unfinished<T> {
    /// The cause.
    pub fn error(&self) -> &Error {
        &self.error
    }

    /// The online index, as it was.
    pub fn into_online(self) -> T {
        *self.online
    }
}

impl<T> From<Unfinished<T>> for Error {
    fn from(unfinished: Unfinished<T>) -> Self {
        unfinished.error
    }
}

/// The error that gives an online index back.
pub fn unfinished<T>(error: Error, online: T) -> Unfinished<T> {
    Unfinished { error, online: Box::new(online) }
}
