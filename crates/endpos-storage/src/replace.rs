//! Replaces a file all at once or not at all.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

#[cfg(unix)]
use rustix::io::Errno;
use tempfile::{Builder, TempPath};

/// The next contents of a file. They take its place on [`commit`](Self::commit); until then, and if
/// that never comes, the old file stays whole.
///
/// On Linux the new file has no name until it is complete, so even a killed process leaves nothing
/// behind. Elsewhere, and on file systems without that feature, it is a hidden `.endpos-*.tmp`
/// beside the target, which dropping removes.
///
/// A symbolic link is followed, and a file that exists passes on its permissions. A device or a
/// pipe cannot be replaced, and is written directly. Writes are not buffered.
#[derive(Debug)]
pub struct Replacement {
    file: File,
    target: PathBuf,
    place: Place,
}

/// Where the new contents are meanwhile.
#[derive(Debug)]
enum Place {
    Unnamed,
    Beside(TempPath),
    Target,
}

impl Replacement {
    /// Starts an empty file that is to become `path`.
    ///
    /// # Errors
    ///
    /// If `path` is a folder, or no file can be made beside it.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::create_by(path.as_ref(), unnamed::create)
    }

    fn create_by(path: &Path, create_unnamed: fn(&Path) -> Option<File>) -> io::Result<Self> {
        let old = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            other => Some(other?),
        };
        let target = follow_links(path);
        if old.as_ref().is_some_and(|old| !old.is_file()) || is_descriptor(&target) {
            let file = File::options().append(true).open(path)?;
            return Ok(Self { file, target, place: Place::Target });
        }
        let (file, place) = match create_unnamed(folder_of(&target)) {
            Some(file) => (file, Place::Unnamed),
            None => {
                let (file, name) = beside(&target, |name| File::create_new(name))?;
                (file, Place::Beside(name))
            }
        };
        if let Some(old) = old {
            // Some file systems have no permissions to set.
            let _ = file.set_permissions(old.permissions());
        }
        Ok(Self { file, target, place })
    }

    /// Waits until what has been written is on the disk. [`commit`](Self::commit) does so too.
    ///
    /// # Errors
    ///
    /// If the disk is full or fails.
    pub fn sync(&self) -> io::Result<()> {
        match self.place {
            Place::Target => Ok(()),
            _ => sync_file(&self.file),
        }
    }

    /// Syncs the new file, gives it the target's name, and syncs that change.
    ///
    /// # Errors
    ///
    /// If a step fails. The target is then the old file, or after the last step the new one.
    pub fn commit(self) -> io::Result<()> {
        self.sync()?;
        let Self { file, target, place } = self;
        match place {
            Place::Target => return Ok(()),
            Place::Beside(name) => rename(name, &target)?,
            // Linking cannot replace a file, so that takes a passing name and a rename.
            Place::Unnamed => match unnamed::link(&file, &target) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                    rename(beside(&target, |name| unnamed::link(&file, name))?.1, &target)?;
                }
                other => other?,
            },
        }
        sync_folder(folder_of(&target))
    }
}

impl Write for Replacement {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for Replacement {
    fn seek(&mut self, position: io::SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}

/// Where a chain of symbolic links ends, whether or not a file is there.
fn follow_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let next = |link: &PathBuf| {
        let target = fs::read_link(link).ok().filter(|_| !is_descriptor(link))?;
        Some(folder_of(link).join(target))
    };
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS).last().unwrap_or_default()
}

/// Whether a path stands for a file that is already open, as `/dev/stdout` leads to.
fn is_descriptor(path: &Path) -> bool {
    path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd")
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes a file under an unused hidden name in the target's folder.
fn beside<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    let made = Builder::new().prefix(".endpos-").suffix(".tmp").make_in(folder_of(target), make)?;
    Ok(made.into_parts())
}

/// Gives a hidden file the target's name, or else removes it.
fn rename(mut name: TempPath, target: &Path) -> io::Result<()> {
    // On Windows, `TempPath::persist` fails whenever the target is open, even just for reading.
    // The standard library replaces an open file where the file system can.
    fs::rename(&name, target).map_err(|error| match error.kind() {
        kind @ io::ErrorKind::PermissionDenied if cfg!(windows) => {
            io::Error::new(kind, format!("{error}; the old file may be mapped, open or read-only"))
        }
        _ => error,
    })?;
    name.disable_cleanup(true);
    Ok(())
}

/// Waits until what has been written to a file is on the disk, as far as its file system can tell.
/// One that has no way to sync is no reason to refuse a save.
///
/// # Errors
///
/// If the disk is full or fails.
pub fn sync_file(file: &File) -> io::Result<()> {
    let ways: &[fn(&File) -> io::Result<()>] = &[
        File::sync_all,
        // On macOS the first also asks the drive to empty its cache, which SMB shares refuse. A
        // plain `fsync` still hands the data to the server, and reports if that has no room.
        #[cfg(target_vendor = "apple")]
        |file| Ok(rustix::fs::fsync(file)?),
    ];
    sync_by(file, ways)
}

/// Syncs in the first of these ways that the file system offers. A true failure is never retried:
/// the system may report lost data only once.
fn sync_by(file: &File, ways: &[fn(&File) -> io::Result<()>]) -> io::Result<()> {
    let mut results = ways.iter().map(|sync| sync(file));
    results.find(|result| !result.as_ref().is_err_and(is_not_offered)).unwrap_or(Ok(()))
}

/// Whether an error says that the file system lacks an operation, and not that it failed.
pub(crate) fn is_not_offered(error: &io::Error) -> bool {
    // The standard library gives these no kind on some systems.
    #[cfg(unix)]
    let codes = [Errno::NOTSUP, Errno::NOTTY].map(Errno::raw_os_error);
    #[cfg(windows)]
    let codes = [1, 50]; // ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED
    #[cfg(not(any(unix, windows)))]
    let codes = [];
    matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported)
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

/// Not every system can open a folder, or sync one. There the rename lasts as the system sees fit.
fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder).and_then(|folder| sync_file(&folder)) {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Ok(()),
        Err(error) if is_not_offered(&error) => Ok(()),
        other => other,
    }
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::{self, File};
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// A file without a name in a folder, if it can be made and later linked.
    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        fs::metadata(descriptor(&file)).is_ok().then_some(file)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, descriptor(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn descriptor(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(super) fn create(_: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(path: &Path, unnamed: fn(&Path) -> Option<File>, bytes: &str) -> Replacement {
        let mut replacement = Replacement::create_by(path, unnamed).unwrap();
        replacement.write_all(bytes.as_bytes()).unwrap();
        replacement
    }

    #[test]
    fn only_a_commit_changes_the_folder() {
        for unnamed in [unnamed::create, |_: &Path| None] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("a");
            let files = || folder.path().read_dir().unwrap();
            drop(written(&path, unnamed, "lost"));
            assert_eq!(files().count(), 0);

            written(&path, unnamed, "old").commit().unwrap();
            drop(written(&path, unnamed, "lost"));
            let new = written(&path, unnamed, "new");
            assert_eq!(fs::read_to_string(&path).unwrap(), "old");
            new.commit().unwrap();
            assert_eq!((fs::read_to_string(&path).unwrap(), files().count()), ("new".into(), 1));

            assert!(Replacement::create_by(folder.path(), unnamed).is_err());
            assert!(Replacement::create_by(&folder.path().join("b/c"), unnamed).is_err());
        }
    }

    #[test]
    fn a_rename_that_fails_leaves_nothing_behind() {
        for unnamed in [unnamed::create, |_: &Path| None] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("a");
            let new = written(&path, unnamed, "new");
            fs::create_dir_all(path.join("in the way")).unwrap();
            assert!(new.commit().is_err());
            assert_eq!(folder.path().read_dir().unwrap().count(), 1);
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_sync_that_is_not_offered_gives_way_but_a_failure_does_not() {
        let refused = |_: &File| Err(Errno::NOTSUP.into());
        let unknown = |_: &File| Err(Errno::NOTTY.into());
        let full = |_: &File| Err(Errno::NOSPC.into());
        let file = tempfile::tempfile().unwrap();
        let outcome = |ways: [fn(&File) -> _; 2]| sync_by(&file, &ways).map_err(|e| e.kind());
        assert_eq!(outcome([refused, unknown]), Ok(()));
        assert_eq!(outcome([File::sync_all, full]), Ok(()));
        assert_eq!(outcome([refused, full]), Err(io::ErrorKind::StorageFull));
        assert_eq!(outcome([full, File::sync_all]), Err(io::ErrorKind::StorageFull));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_file_that_cannot_be_synced_is_no_error() {
        let pipe = File::from(std::os::fd::OwnedFd::from(io::pipe().unwrap().1));
        assert!(pipe.sync_all().is_err());
        assert!(sync_file(&pipe).is_ok());
    }

    #[cfg(unix)]
    #[test]
    fn links_and_permissions_are_kept() {
        use std::os::unix::fs::{PermissionsExt, symlink};

        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("file");
        let link = folder.path().join("link");
        symlink("file", &link).unwrap();
        written(&link, unnamed::create, "old").commit().unwrap();
        fs::set_permissions(&path, PermissionsExt::from_mode(0o640)).unwrap();
        written(&link, unnamed::create, "new").commit().unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&path).unwrap(), "new");
        assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o640);
    }

    #[cfg(unix)]
    #[test]
    fn a_pipe_is_written_directly() {
        use std::os::fd::AsRawFd;

        let (reader, writer) = io::pipe().unwrap();
        let path = format!("/dev/fd/{}", writer.as_raw_fd());
        written(path.as_ref(), unnamed::create, "through").commit().unwrap();
        drop(writer);
        assert_eq!(io::read_to_string(reader).unwrap(), "through");
    }
}
