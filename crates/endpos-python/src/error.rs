//! Turns errors and panics into ordinary exceptions.

use std::io;

use endpos_app::catch_panic;
use pyo3::exceptions::{
    PyKeyError, PyMemoryError, PyOSError, PyOverflowError, PyRuntimeError, PyTypeError,
    PyValueError,
};
use pyo3::prelude::*;

pyo3::import_exception!(endpos._types, FormatError);

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// An exception. Making one does not need the interpreter, so any thread can.
pub(crate) struct Failure(PyErr);

pub(crate) fn invalid(message: impl ToString) -> Failure {
    PyValueError::new_err(message.to_string()).into()
}

pub(crate) fn mistyped(message: impl ToString) -> Failure {
    PyTypeError::new_err(message.to_string()).into()
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

impl From<endpos::Error> for Failure {
    fn from(error: endpos::Error) -> Self {
        use endpos::ErrorKind::*;
        let message = error.to_string();
        Self(match error.kind() {
            Io => os_error(error.io_error(), message),
            TooLarge => PyOverflowError::new_err(message),
            OverBudget => PyMemoryError::new_err(message),
            NotAnIndex | Damaged | Unsupported => FormatError::new_err(message),
            UnknownDocument => PyKeyError::new_err(message),
            _ => PyValueError::new_err(message),
        })
    }
}

impl From<endpos_formats::Error> for Failure {
    fn from(error: endpos_formats::Error) -> Self {
        use endpos_formats::ErrorKind::*;
        let message = format!("{error}{}", crate::reader::remedy(&error));
        Self(match error.kind() {
            Io => os_error(error.io_error(), message),
            TooLarge => PyOverflowError::new_err(message),
            OverBudget => PyMemoryError::new_err(message),
            Malformed => FormatError::new_err(message),
            _ => PyValueError::new_err(message),
        })
    }
}

impl From<endpos_app::Error> for Failure {
    fn from(error: endpos_app::Error) -> Self {
        use endpos_app::Error::*;
        match error {
            Index(error) => error.into(),
            Input(error) => error.into(),
            Mistyped(_) => mistyped(error),
            Invalid(_) => invalid(error),
            Panic(cause) => PyRuntimeError::new_err(format!(
                "the index is inconsistent ({cause}); if it is from a file, that is damaged: open \
                 it with verification='full'"
            ))
            .into(),
        }
    }
}

/// The subclass of `OSError` that Python would raise, with a message that names the file.
fn os_error(cause: Option<&io::Error>, message: String) -> PyErr {
    match cause.map(|cause| (cause.raw_os_error().filter(|_| cfg!(unix)), cause.kind())) {
        Some((Some(errno), _)) => PyOSError::new_err((errno, message)),
        Some((None, kind)) => io::Error::new(kind, message).into(),
        None => PyOSError::new_err(message),
    }
}

/// Runs work on an index, which panics if it is from a file with damage that was not looked for.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_panic(work)?
}
