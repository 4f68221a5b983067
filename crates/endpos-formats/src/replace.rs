//! Outputs that appear only when they are whole.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use endpos_storage::Replacement;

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

/// Fills a hidden folder, and then gives it the name `path`. An empty folder that is already there
/// may be a mount point or someone's working directory, so it stays, and the files move into it.
pub(crate) fn replace_folder(
    path: &Path,
    fill: impl FnOnce(&Path) -> Result<(), Error>,
) -> Result<(), Error> {
    let attempt = || {
        let target = resolve(path)?;
        let exists = target.is_dir();
        let scratch = tempfile::tempdir_in(target.parent().filter(|_| !exists).unwrap_or(&target))?;
        // A temporary folder may be private; one inside it has the usual permissions.
        let new = scratch.path().join("new");
        fs::create_dir(&new)?;
        fill(&new).map_err(Error::into_io)?;
        if !exists {
            return fs::rename(new, target);
        }
        let entries = fs::read_dir(new)?.collect::<io::Result<Vec<_>>>()?;
        entries
            .iter()
            .try_for_each(|entry| fs::rename(entry.path(), target.join(entry.file_name())))
    };
    attempt().map_err(|cause| error::io(cause).within(path))
}
