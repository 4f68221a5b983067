//! A query of a damaged index can fail a check, if checksums were skipped or forged.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Result, anyhow};
use endpos_app::{catch_panic, silence_panics};

/// The saved index that was opened last.
static SUSPECT: Mutex<Option<PathBuf>> = Mutex::new(None);

/// From now on, a panic is an error about this index.
pub(crate) fn blame(path: &Path) {
    silence_panics();
    if let Ok(mut suspect) = SUSPECT.lock() {
        *suspect = Some(path.to_owned());
    }
}

/// Runs a whole command.
pub(crate) fn catching(command: impl FnOnce() -> Result<()>) -> Result<()> {
    catch_panic(command).map_err(|panic| match SUSPECT.lock().as_deref() {
        Ok(Some(path)) => anyhow!(
            "{}: the index seems damaged ({panic}); run `endpos verify` on it",
            path.display()
        ),
        _ => anyhow!("this is a bug in endpos: {panic}"),
    })?
}
