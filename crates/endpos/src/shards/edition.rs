//! Reading an index while a writer replaces it.
//!
//! A writer renames the new manifest into place, and then removes the old shards. A reader that
//! has the old manifest may so find its shards gone, and has to start again. Readers take no lock,
//! since they would then hold up writers, and since an open shard outlives its name.

use std::fs::{self, File, Metadata};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::manifest;

/// The file that was at a path at some moment: an index file, or a folder's manifest.
///
/// It goes by the file and not by its content, since two more builds can bring the same manifest
/// back.
#[derive(Debug)]
pub struct Edition {
    path: PathBuf,
    identity: Option<Identity>,
    /// While it is open, no new file can get its inode.
    _file: Option<File>,
}

/// A file's inode, where there is one, its length and when it was written.
type Identity = (u64, u64, Option<SystemTime>);

impl Edition {
    fn at(index: &Path) -> Self {
        let path = if index.is_dir() { index.join(manifest::NAME) } else { index.to_owned() };
        // Opening a pipe would wait for its writer.
        let _file = (cfg!(unix) && path.is_file()).then(|| File::open(&path).ok()).flatten();
        let metadata = _file.as_ref().map_or_else(|| fs::metadata(&path), File::metadata);
        Self { identity: metadata.ok().and_then(identity), path, _file }
    }

    /// Whether another file has taken its place.
    pub fn is_replaced(&self) -> bool {
        fs::metadata(&self.path).ok().and_then(identity) != self.identity
    }

    /// The result of `read`, which starts again whenever it fails on an index that was replaced
    /// meanwhile. Each new try takes a whole build by someone else, so they need no limit.
    ///
    /// # Errors
    ///
    /// That of a try during which the index stayed in place.
    pub fn read<T, E>(index: &Path, mut read: impl FnMut(&Self) -> Result<T, E>) -> Result<T, E> {
        loop {
            let edition = Self::at(index);
            match read(&edition) {
                Err(_) if edition.is_replaced() => {}
                result => return result,
            }
        }
    }
}

/// Only a regular file has one: a pipe's time changes as it is written.
fn identity(metadata: Metadata) -> Option<Identity> {
    #[cfg(unix)]
    let inode = std::os::unix::fs::MetadataExt::ino(&metadata);
    #[cfg(not(unix))]
    let inode = 0;
    metadata.is_file().then(|| (inode, metadata.len(), metadata.modified().ok()))
}
