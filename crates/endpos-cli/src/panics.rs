//! Reports a panic as our bug, unless the command has skipped an index's checks.

use std::path::Path;
use std::sync::Mutex;

use anyhow::{Result, anyhow};
use endpos::Verification;
use endpos_app::{Error, Suspect, catch_panic, take_over_panics};

/// The saved index that the command is at. Only `verify` opens several, one after another.
static SUSPECT: Mutex<Option<Suspect>> = Mutex::new(None);

/// Notes that the command goes on with this index, after these checks.
pub(crate) fn suspect(path: &Path, verification: Verification) {
    if let Ok(mut suspect) = SUSPECT.lock() {
        *suspect = Some(Suspect { path: path.to_owned(), verification });
    }
}

/// Runs a whole command.
pub(crate) fn catching(command: impl FnOnce() -> Result<()>) -> Result<()> {
    take_over_panics();
    catch_panic(command).map_err(explain)?
}

/// Adds the command's advice to a panic or a lack of threads.
pub(crate) fn explain(error: Error) -> anyhow::Error {
    match error {
        Error::Panic(panic) => {
            let suspect = SUSPECT.lock().ok().and_then(|suspect| suspect.clone());
            anyhow!(Suspect::blame(suspect.as_ref(), &panic, "run `endpos verify` on it"))
        }
        Error::Threads(_) => anyhow!("{error}, or ask for fewer with --threads N"),
        _ => error.into(),
    }
}
