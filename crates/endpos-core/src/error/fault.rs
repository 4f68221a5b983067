use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

use crate::error::Cause;
use crate::{Error, ErrorKind, SymbolType};

/// What is wrong with a file, an index or an argument. Its functions are how the other crates make
/// an [`Error`]: each words its own, and core knows only their kinds.
#[derive(Debug, thiserror::Error)]
#[expect(missing_docs, reason = "each variant has its message")]
pub enum Fault {
    #[error("cannot {action}: {error}")]
    Io { action: &'static str, error: io::Error },
    #[error("not an endpos index: {0}")]
    NotAnIndex(&'static str),
    #[error("the index is damaged: {0}")]
    Damaged(String),
    #[error("{0}")]
    Unsupported(String),
    #[error("{1}")]
    Refused(ErrorKind, String),
    #[error("the index's structure is {found}, not {expected}")]
    WrongStructure { found: &'static str, expected: &'static str },
    #[error("the index's symbol type is {found}, not {expected}")]
    WrongSymbolType { found: SymbolType, expected: SymbolType },
}

impl Fault {
    pub(crate) fn kind(&self) -> ErrorKind {
        match self {
            Self::Io { .. } => ErrorKind::Io,
            Self::NotAnIndex(_) => ErrorKind::NotAnIndex,
            Self::Damaged(_) => ErrorKind::Damaged,
            Self::Unsupported(_) => ErrorKind::Unsupported,
            Self::Refused(kind, _) => *kind,
            Self::WrongStructure { .. } => ErrorKind::WrongStructure,
            Self::WrongSymbolType { .. } => ErrorKind::WrongSymbolType,
        }
    }

    pub(crate) fn into_error(self) -> Error {
        Error::new(Cause::Pathless(Arc::new(self)))
    }

    /// The error of a file operation, such as `"read"`.
    pub fn io(action: &'static str, error: io::Error) -> Error {
        Self::Io { action, error }.into_error()
    }

    /// The error for an index that is not as it should be.
    #[cold]
    pub fn damaged(what: impl fmt::Display) -> Error {
        Self::Damaged(what.to_string()).into_error()
    }

    /// An error in the caller's words.
    #[cold]
    pub fn refused(kind: ErrorKind, reason: impl Into<String>) -> Error {
        Self::Refused(kind, reason.into()).into_error()
    }

    /// Checks a file's symbol type.
    ///
    /// # Errors
    ///
    /// If it is not the one expected.
    pub fn check_symbol_type(found: SymbolType, expected: SymbolType) -> Result<(), Error> {
        match found == expected {
            true => Ok(()),
            false => Err(Self::WrongSymbolType { found, expected }.into_error()),
        }
    }

    /// Names the file in an error from one of the functions above, unless it has a name already.
    pub fn in_file(error: Error, path: &Path) -> Error {
        match error.0 {
            Cause::Pathless(fault) => Error::new(Cause::File { path: path.into(), fault }),
            _ => error,
        }
    }
}

/// Checks an invariant of an index.
///
/// # Errors
///
/// [`Fault::damaged`], unless it holds.
#[inline]
pub fn ensure(holds: bool, otherwise: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Fault::damaged(otherwise)) }
}
