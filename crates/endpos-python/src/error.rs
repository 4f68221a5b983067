//! Turns errors and panics into ordinary exceptions.

use std::io;
use std::panic::{self, AssertUnwindSafe};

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
        let message = error.to_string();
        Self(match error.kind() {
            Io => os_error(error.io_error(), message),
            TooLarge => PyOverflowError::new_err(message),
            OverBudget => PyMemoryError::new_err(message),
            Malformed => FormatError::new_err(message),
            _ => PyValueError::new_err(message),
        })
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
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| Err(unsound(&*payload)))
}

fn unsound(payload: &(dyn std::any::Any + Send)) -> Failure {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let cause = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no cause is known");
    let advice = "if it is from a file, that is damaged: open it with verification='full'";
    PyRuntimeError::new_err(format!("the index is inconsistent ({cause}); {advice}")).into()
}

/// A panic becomes an exception, so it should not also be printed. The hook is this library's own:
/// other extensions have theirs.
pub(crate) fn silence_caught_panics() {
    panic::set_hook(Box::new(|_| {}));
}
