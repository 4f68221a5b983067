//! The one error of this crate: a cause, and the file and line that it is about.

mod causes;

use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

use causes::Cause;
pub(crate) use causes::{Access, Excess, Fault, Refusal, excerpt};

use crate::label::Label;

/// Why a file was not read or written. The message names the file, the place in it and the cause.
///
/// # Examples
///
/// ```
/// use endpos_formats::{ErrorKind, Input, Reader};
///
/// let input = Input::reader("reads.fq", &b"@r1\nACGT\n+\n123\n"[..]);
/// let error = Reader::new().read([input]).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Malformed);
/// assert_eq!((error.path(), error.line()), (Some("reads.fq".as_ref()), Some(4)));
/// assert_eq!(error.to_string(), "reads.fq: line 4: record `r1` has 4 letters but 3 qualities");
/// ```
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    file: Option<Label>,
    line: Option<u64>,
    cause: Arc<Cause>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file could not be opened, read or written.
    Io,
    /// The input is not valid in its format, or its compressed data is cut short or damaged.
    Malformed,
    /// The input or output is not supported, or does not go with the others or with the options.
    Unsupported,
    /// The text is past [`MAX_SIZE`](endpos_core::MAX_SIZE), or a document is larger than a part.
    TooLarge,
    /// The text is over the memory budget.
    OverBudget,
}

impl Error {
    pub(crate) fn new(cause: impl Into<Cause>) -> Self {
        Self(Box::new(Details { file: None, line: None, cause: Arc::new(cause.into()) }))
    }

    /// What went wrong, for a program to act on.
    pub fn kind(&self) -> ErrorKind {
        match &*self.0.cause {
            Cause::Access(_) => ErrorKind::Io,
            Cause::Fault(_) => ErrorKind::Malformed,
            Cause::Refusal(_) => ErrorKind::Unsupported,
            Cause::Excess(Excess::Window(_) | Excess::Memory { .. }) => ErrorKind::OverBudget,
            Cause::Excess(Excess::Text(e)) if e.kind() == endpos_core::ErrorKind::OverBudget => {
                ErrorKind::OverBudget
            }
            Cause::Excess(_) => ErrorKind::TooLarge,
        }
    }

    /// The file or folder that the error is about, or the name given to [`Input::reader`]. Standard
    /// input and literals have none.
    ///
    /// [`Input::reader`]: crate::Input::reader
    pub fn path(&self) -> Option<&Path> {
        let Some(Label::Path(path)) = &self.0.file else { return None };
        Some(path)
    }

    /// The line that the error is on, counting from 1, if the format has lines.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The system's error, if that is the cause. The message includes it.
    pub fn io_error(&self) -> Option<&io::Error> {
        let Cause::Access(Access::Io(error)) = &*self.0.cause else { return None };
        Some(error)
    }

    /// Names the file, unless an inner step has named one.
    pub(crate) fn within(mut self, file: impl Into<Label>) -> Self {
        self.0.file.get_or_insert_with(|| file.into());
        self
    }

    /// Names the line, unless an inner step has named the place.
    pub(crate) fn on_line(mut self, line: u64) -> Self {
        if self.0.file.is_none() {
            self.0.line.get_or_insert(line);
        }
        self
    }

    /// Says what the file was given as, if it is a saved index: no path would open it as that.
    pub(crate) fn given_as(mut self, role: &'static str) -> Self {
        if matches!(*self.0.cause, Cause::Refusal(Refusal::SavedIndex)) {
            self.0.cause = Arc::new(Refusal::IndexAsData(role).into());
        }
        self
    }

    /// The error as a stream returns it. [`io()`] takes it out again.
    pub(crate) fn into_io(self) -> io::Error {
        io::Error::other(self)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.0.file {
            write!(f, "{file}: ")?;
        }
        if let Some(line) = self.0.line {
            write!(f, "line {line}: ")?;
        }
        self.0.cause.fmt(f)
    }
}

impl std::error::Error for Error {}

pub(crate) fn fail<T>(cause: impl Into<Cause>) -> Result<T, Error> {
    Err(Error::new(cause))
}

pub(crate) fn io(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(|error| Error::new(Access::Io(error)))
}

pub(crate) fn limit(error: endpos_core::Error) -> Error {
    Error::new(Excess::Text(error))
}
