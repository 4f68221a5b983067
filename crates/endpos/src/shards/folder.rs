//! The folder: what belongs in it, and how it is made.

use std::fs;
use std::io;
use std::path::Path;

use endpos_core::internal::error::Fault;
use endpos_core::internal::file::Header;

use super::lock::Lock;
use super::manifest::{self, Manifest};
use crate::Error;

/// Whether a path is meant as a folder of shards: it is a folder that has a manifest or a
/// [`Writer`](super::Writer)'s files, or the extension `.endpos`. So a damaged or unfinished one is
/// not mistaken for a folder of documents.
pub fn is_shard_folder(path: impl AsRef<Path>) -> bool {
    let path = path.as_ref();
    let is_own = |name: &str| name == manifest::NAME || is_shard_name(name);
    fs::read_dir(path).is_ok_and(|entries| {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("endpos"))
            || entries.flatten().any(|entry| entry.file_name().to_str().is_some_and(is_own))
    })
}

/// The name of a shard, from its number and a hash of what it holds.
pub(super) fn shard_name(number: usize, hash: u64) -> String {
    format!("shard-{number:05}-{hash:016x}.endpos")
}

pub(super) fn is_shard_name(name: &str) -> bool {
    let rebuilt = || {
        let (number, hash) =
            name.strip_prefix("shard-")?.strip_suffix(".endpos")?.split_once('-')?;
        Some(shard_name(number.parse().ok()?, u64::from_str_radix(hash, 16).ok()?))
    };
    rebuilt().is_some_and(|rebuilt| rebuilt == name)
}

/// Makes sure that there is a folder with a manifest, and says whether the folder is new.
pub(super) fn prepare(folder: &Path) -> Result<(Lock, bool), Error> {
    let is_new = !folder.exists();
    if is_new {
        create(folder)?;
    }
    let lock = Lock::on(folder)?;
    if !folder.join(manifest::NAME).exists() {
        check_contents(folder).map_err(|error| cannot_write(folder, error))?;
        Manifest::write_unfinished(folder)?;
    }
    Ok((lock, is_new))
}

/// The folder gets its name only once it says that it is unfinished, since an empty one would pass
/// for a folder of no documents.
fn create(folder: &Path) -> Result<(), Error> {
    let parent = Path::new(".").join(folder.parent().unwrap_or(folder));
    let new = tempfile::Builder::new().prefix(".endpos-").suffix(".tmp").tempdir_in(parent);
    let new = new.map_err(|error| cannot_write(folder, error.kind().into()))?;
    Manifest::write_unfinished(new.path())?;
    fs::rename(new.path(), folder).map_err(|error| cannot_write(folder, error))?;
    let _ = new.keep();
    Ok(())
}

/// A manifest would turn a folder of other files into an index.
fn check_contents(folder: &Path) -> io::Result<()> {
    let occupied = |reason: String| Err(io::Error::new(io::ErrorKind::AlreadyExists, reason));
    if !folder.is_dir() {
        return occupied("it is a file, and shards take a folder".to_owned());
    }
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name();
        if !name.as_encoded_bytes().starts_with(b".") && !Header::is_index_file(folder.join(&name))
        {
            return occupied(format!("the folder holds other files, such as {}", name.display()));
        }
    }
    Ok(())
}

pub(super) fn cannot_write(folder: &Path, error: io::Error) -> Error {
    Fault::in_file(Fault::io("write shards", error), folder)
}
