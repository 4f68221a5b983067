//! Turns errors and panics into ordinary exceptions.

use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use endpos::Verification;
use endpos_app::{Suspect, catch_panic};
use pyo3::exceptions::{
    PyKeyError, PyMemoryError, PyOSError, PyOverflowError, PyRuntimeError, PyTypeError,
    PyValueError,
};
use pyo3::prelude::*;

pyo3::import_exception!(endpos._types, FormatError);

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// Why a call failed. Making one does not need the interpreter, so any thread can.
pub(crate) enum Failure {
    Exception(PyErr),
    /// It is our bug, unless a caller knows of an index to [blame](Self::blame).
    Panic(String),
}

/// Whether any index has been opened without its checksums. Its damage also gets into its text,
/// and into all that is built from that, which do not say where they came from.
static HAS_SKIPPED_CHECKS: AtomicBool = AtomicBool::new(false);

const VERIFY: &str = "open it with verification='full'";

/// Notes what has been checked of an index that is being opened.
pub(crate) fn suspect(path: PathBuf, verification: Verification) -> Suspect {
    HAS_SKIPPED_CHECKS.fetch_or(verification == Verification::Header, Relaxed);
    Suspect { path, verification }
}

impl Failure {
    /// The failure of work on an index, which may be from a file.
    pub(crate) fn blame(self, suspect: Option<&Suspect>) -> Self {
        match self {
            Self::Panic(panic) if suspect.is_some() => {
                PyRuntimeError::new_err(Suspect::blame(suspect, &panic, VERIFY)).into()
            }
            _ => self,
        }
    }
}

pub(crate) fn invalid(message: impl ToString) -> Failure {
    PyValueError::new_err(message.to_string()).into()
}

pub(crate) fn mistyped(message: impl ToString) -> Failure {
    PyTypeError::new_err(message.to_string()).into()
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Exception(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Exception(exception) => exception,
            Failure::Panic(panic) => {
                let mut message = Suspect::blame(None, &panic, VERIFY);
                if HAS_SKIPPED_CHECKS.load(Relaxed) {
                    message += "; but if the text comes from an index that was opened with \
                                verification='header', that may be damaged: ";
                    message += VERIFY;
                }
                PyRuntimeError::new_err(message)
            }
        }
    }
}

impl From<endpos::Error> for Failure {
    fn from(error: endpos::Error) -> Self {
        use endpos::ErrorKind::*;
        let message = error.to_string();
        Self::Exception(match error.kind() {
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
        Self::Exception(match error.kind() {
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
            Threads(_) => PyRuntimeError::new_err(format!(
                "{error}, or start Python with fewer in RAYON_NUM_THREADS"
            ))
            .into(),
            Panic(panic) => Self::Panic(panic),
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

/// Runs work that may panic, from a bug or from damage to a file that was not looked for.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_panic(work)?
}
