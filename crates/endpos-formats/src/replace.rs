//! Outputs that appear only when they are whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use endpos_storage::{Replacement, sync_file, sync_file_system};
use tempfile::{Builder, TempDir};

use crate::error::{self, Error};

/// The absolute path without links of a file that need not exist, though its folder must.
pub(crate) fn resolve(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|missing| {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        Ok(folder.unwrap_or(".".as_ref()).canonicalize()?.join(path.file_name().ok_or(missing)?))
    })
}

/// Writes a file that takes the place of `path` only when it is whole.
pub(crate) fn replace(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    let attempt = || {
        let mut file = BufWriter::new(Replacement::create(path)?);
        write(&mut file).map_err(Error::into_io)?;
        file.into_inner()?.commit()
    };
    attempt().map_err(|cause| error::io(cause).within(path))
}

/// Fails as writing a file to `path` would, and leaves nothing behind.
///
/// # Errors
///
/// If no file can be made there.
pub fn check_writable(path: &Path) -> Result<(), Error> {
    Replacement::create(path).map(drop).map_err(|cause| error::io(cause).within(path))
}

/// Syncing one file takes milliseconds, so more than these are synced with their whole file system.
const FEW_FILES: usize = 16;

/// A folder that is filled under a hidden name, and removed unless it is committed.
pub(crate) struct NewFolder {
    target: PathBuf,
    scratch: TempDir,
    syncs_each: bool,
}

impl NewFolder {
    /// An empty folder that is already at `path` may be a mount point or someone's working
    /// directory, so it stays, and the files will move into it.
    pub(crate) fn create(path: &Path, files: usize) -> io::Result<Self> {
        let target = resolve(path)?;
        let place = target.parent().filter(|_| !target.is_dir()).unwrap_or(&target);
        let scratch = Builder::new().prefix(".endpos-").suffix(".tmp").tempdir_in(place)?;
        let folder = Self { target, scratch, syncs_each: files <= FEW_FILES };
        fs::create_dir(folder.files())?;
        Ok(folder)
    }

    /// A temporary folder may be private; one inside it has the usual permissions.
    fn files(&self) -> PathBuf {
        self.scratch.path().join("new")
    }

    /// Writes the file that has this path in the folder.
    pub(crate) fn add(
        &mut self,
        name: &Path,
        write: impl FnOnce(&mut File) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let path = self.files().join(name);
        path.parent().map_or(Ok(()), fs::create_dir_all).map_err(error::io)?;
        let mut file = File::create_new(path).map_err(error::io)?;
        write(&mut file)?;
        if self.syncs_each { sync_file(&file).map_err(error::io) } else { Ok(()) }
    }

    /// Puts the files in their place.
    pub(crate) fn commit(self) -> io::Result<()> {
        if !self.syncs_each {
            sync_file_system(&self.files())?;
        }
        if !self.scratch.path().starts_with(&self.target) {
            return fs::rename(self.files(), &self.target);
        }
        let entries = fs::read_dir(self.files())?.collect::<io::Result<Vec<_>>>()?;
        let target = |entry: &fs::DirEntry| self.target.join(entry.file_name());
        entries.iter().try_for_each(|entry| fs::rename(entry.path(), target(entry)))
    }
}
