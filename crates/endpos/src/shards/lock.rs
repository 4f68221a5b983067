//! Who may write to a folder.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use endpos_storage::{PerProcess, process_id};

use super::folder::cannot_write;
use crate::Error;

/// An open folder, until it is closed.
type Handle = Mutex<Option<File>>;

/// The folders that a process has open, for its children to close.
static HANDLES: PerProcess<Mutex<Vec<Weak<Handle>>>> = PerProcess::new();

/// The sole right to change a folder, where the system can grant that.
///
/// The system ties it to the open folder, which a forked child shares. Left alone, it would last
/// until the last child had gone. So its holder ends it explicitly, and a child never does.
#[derive(Debug)]
pub(super) struct Lock {
    folder: Arc<Handle>,
    holder: u32,
}

impl Lock {
    pub(super) fn on(folder: &Path) -> Result<Self, Error> {
        let file = File::open(folder).ok();
        if let Some(Err(TryLockError::WouldBlock)) = file.as_ref().map(File::try_lock) {
            let reason = "another build is writing to this folder";
            return Err(cannot_write(folder, io::Error::new(io::ErrorKind::ResourceBusy, reason)));
        }
        let folder = Arc::new(Mutex::new(file));
        let handles = HANDLES.get_or_init(Mutex::default);
        let mut handles = handles.lock().unwrap_or_else(PoisonError::into_inner);
        handles.retain(|handle| handle.strong_count() > 0);
        handles.push(Arc::downgrade(&folder));
        Ok(Self { folder, holder: process_id() })
    }

    /// Whether it is this process's own, and not a copy of its parent's.
    pub(super) fn is_held(&self) -> bool {
        self.holder == process_id()
    }

    /// Refuses a child, whose shards its parent's manifest would leave out, and the other way round.
    pub(super) fn check(&self, folder: &Path) -> Result<(), Error> {
        let reason = "the writer belongs to the process that this one was forked from; send the \
                      documents to that one, or start the writer after the fork";
        if self.is_held() { Ok(()) } else { Err(cannot_write(folder, io::Error::other(reason))) }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        if let Some(folder) = take(&self.folder).filter(|_| self.is_held()) {
            let _ = folder.unlock();
        }
    }
}

/// For a child that has just been forked: closes its copies of the folders that its parent is
/// writing. A parent that is killed cannot unlock them, and these would keep them locked.
pub fn close_inherited_folders() {
    for handles in HANDLES.inherited().filter_map(|handles| handles.try_lock().ok()) {
        for handle in handles.iter().filter_map(Weak::upgrade) {
            take(&handle);
        }
    }
}

/// It never waits, since whoever holds the mutex may be a thread of the parent.
fn take(handle: &Handle) -> Option<File> {
    handle.try_lock().ok()?.take()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    /// What a forked child has of a lock.
    fn inherit(lock: &Lock) -> Lock {
        let file = lock.folder.lock().unwrap().as_ref().unwrap().try_clone().unwrap();
        Lock { folder: Arc::new(Mutex::new(Some(file))), holder: lock.holder + 1 }
    }

    #[test]
    fn a_lock_ends_with_its_holder_and_not_with_a_child() {
        let folder = tempfile::tempdir().unwrap();
        let lock = Lock::on(folder.path()).unwrap();
        let [brief, lasting] = [inherit(&lock), inherit(&lock)];
        drop(brief);
        assert!(Lock::on(folder.path()).is_err());
        assert!(lock.check(folder.path()).is_ok() && lasting.check(folder.path()).is_err());
        drop(lock);
        assert!(Lock::on(folder.path()).is_ok());
    }
}
