//! Index files: places for them, ways to damage them, and what a damaged one must withstand.

mod forge;
mod probe;

use std::path::{Path, PathBuf};

use endpos::prelude::*;
use endpos::{Error, Options, Verification};
pub use forge::{reseal, tables, with_table};
pub use probe::{Probe, try_file};
use tempfile::TempDir;

/// A path in a new folder, which goes when this is dropped.
pub struct Scratch {
    folder: TempDir,
    /// Where a file may go.
    pub path: PathBuf,
}

impl Scratch {
    /// On the disk.
    pub fn on_disk() -> Self {
        Self::within(tempfile::tempdir().unwrap())
    }

    /// In memory if the system has a place for that, where syncing takes no time. For small files.
    pub fn in_memory() -> Self {
        tempfile::tempdir_in("/dev/shm").map_or_else(|_| Self::on_disk(), Self::within)
    }

    fn within(folder: TempDir) -> Self {
        Self { path: folder.path().join("index.endpos"), folder }
    }

    /// Every file in the folder.
    pub fn files(&self) -> Vec<PathBuf> {
        self.folder.path().read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
    }

    /// Puts these bytes at the path, in a new file, so that a mapped one is left as it is.
    pub fn write(&self, bytes: &[u8]) -> &Path {
        let _ = std::fs::remove_file(&self.path);
        std::fs::write(&self.path, bytes).unwrap();
        &self.path
    }
}

/// The file of a small index.
pub fn bytes_of<S: Symbol>(index: &Index<S>) -> Vec<u8> {
    let scratch = Scratch::in_memory();
    index.save(&scratch.path).unwrap();
    std::fs::read(&scratch.path).unwrap()
}

/// Maps a test's own file.
///
/// # Errors
///
/// As [`Index::map_with`].
#[allow(unsafe_code)]
pub fn map<S: Symbol>(scratch: &Scratch, verification: Verification) -> Result<Index<S>, Error> {
    // SAFETY: the folder is private, and tests replace its file but never write into it.
    unsafe { Index::map_with(&scratch.path, &Options::new().verification(verification)) }
}
