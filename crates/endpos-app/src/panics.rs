//! The boundary at which a panic becomes an error, and who is to blame for it.

use std::any::Any;
use std::collections::VecDeque;
use std::env;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use endpos::Verification;
use endpos_storage::{NoThreads, PerProcess, insist_on_threads};

use crate::Error;

/// The message and the place of the latest panics. Only the hook is told the place, and it may run
/// on another thread than the one that catches the panic.
static PLACES: PerProcess<Mutex<VecDeque<(String, String)>>> = PerProcess::new();
/// Every thread of a pool may panic before the first is caught.
const MOST_PLACES: usize = 1 << 10;

/// The result of `work`, or [`Error::Panic`] or [`Error::Threads`]. A panic on one of the pool's
/// threads arrives here too.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, Error> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| error_of(&*payload))
}

fn error_of(payload: &(dyn Any + Send)) -> Error {
    if let Some(cause) = payload.downcast_ref::<NoThreads>() {
        return cause.clone().into();
    }
    let message = message_of(payload);
    Error::Panic(match places().iter().rfind(|(own, _)| own == message) {
        Some((_, place)) => format!("panic at {place}: {message}"),
        None => format!("panic: {message}"),
    })
}

fn message_of(payload: &(dyn Any + Send)) -> &str {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no cause is known")
}

fn places() -> MutexGuard<'static, VecDeque<(String, String)>> {
    PLACES.get_or_init(Mutex::default).lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a program that runs all its work in [`catch_panic`], and reports the errors itself.
///
/// Those then have a panic's place, and it is printed only with `RUST_BACKTRACE=full`. A
/// pool that cannot be started becomes an error too, where the library would go on without it.
pub fn take_over_panics() {
    insist_on_threads();
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if env::var_os("RUST_BACKTRACE").is_some_and(|level| level == "full") {
            print(panic);
        }
        let Some(place) = panic.location() else { return };
        let place = format!("{}:{}", place.file(), place.line());
        let mut places = places();
        if places.len() == MOST_PLACES {
            places.pop_front();
        }
        places.push_back((message_of(panic.payload()).to_owned(), place));
    }));
}

/// A saved index that some work has used, and so might be the cause of its panic.
#[derive(Clone, Debug)]
pub struct Suspect {
    /// Where it was opened from.
    pub path: PathBuf,
    /// What was checked then.
    pub verification: Verification,
}

impl Suspect {
    /// Says whose fault an [`Error::Panic`] is. `verify` is how the user checks an index in full.
    pub fn blame(suspect: Option<&Self>, panic: &str, verify: &str) -> String {
        let bug = format!("this is a bug in endpos, please report it ({panic})");
        match suspect.map(|suspect| (suspect.path.display(), suspect.verification)) {
            Some((path, Verification::Header)) => format!(
                "{path}: was opened without its checksums, and may be damaged ({panic}); {verify}, \
                 and if that finds nothing, report a bug in endpos"
            ),
            // Checksums show that the bytes are those that were saved, not that those were right.
            Some((path, Verification::Checksums)) => format!(
                "{bug}; {path} passed its checksums, so it is at fault only if it was saved wrong \
                 or changed while open: to rule that out, {verify}"
            ),
            _ => bug,
        }
    }
}
