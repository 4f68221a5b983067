//! Bytes that are written once and read at random: in memory while there is room, and then in a
//! temporary file. That file has no name, so it cannot outlive the process, however that ends.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, PoisonError, RwLock};

use crate::Table;

/// What a [`Scratch`] with a file collects before it writes.
const BUFFER: usize = 1 << 16;

/// The memory that some [`Scratch`]es share.
#[derive(Clone, Debug)]
pub struct ScratchRoom(Arc<Accounts>);

#[derive(Debug)]
struct Accounts {
    free_memory: AtomicUsize,
    on_disk: AtomicU64,
    most_on_disk: AtomicU64,
}

impl ScratchRoom {
    /// Room for so many bytes.
    pub fn new(bytes: usize) -> Self {
        Self(Arc::new(Accounts {
            free_memory: bytes.into(),
            on_disk: 0.into(),
            most_on_disk: 0.into(),
        }))
    }

    /// An empty scratch in this room.
    pub fn scratch(&self) -> Scratch {
        Scratch { room: self.clone(), store: RwLock::default() }
    }

    /// A scratch for reading a file that is there already.
    ///
    /// # Errors
    ///
    /// If the file cannot be opened.
    pub fn open(&self, path: &Path) -> io::Result<Scratch> {
        let file = File::open(path)?;
        let file_len = file.metadata()?.len();
        self.0.on_disk.fetch_add(file_len, Relaxed);
        let store = Store { file: Some(file), file_len, tail: Table::new() };
        Ok(Scratch { room: self.clone(), store: store.into() })
    }

    /// The most bytes that its files have had at one time.
    pub fn most_on_disk(&self) -> u64 {
        self.0.most_on_disk.load(Relaxed)
    }
}

/// A list of bytes that only grows. Any thread may append to it and read it.
pub struct Scratch {
    room: ScratchRoom,
    store: RwLock<Store>,
}

#[derive(Default)]
struct Store {
    /// The first `file_len` bytes. Until there is a file, the tail counts against the room.
    file: Option<File>,
    file_len: u64,
    tail: Table<u8>,
}

impl Scratch {
    /// The bytes so far.
    pub fn size(&self) -> u64 {
        let store = self.store.read().unwrap_or_else(PoisonError::into_inner);
        store.file_len + store.tail.len() as u64
    }

    /// Appends bytes, and says where they start.
    ///
    /// # Errors
    ///
    /// If the temporary file cannot be made or written.
    pub fn append(&self, bytes: &[u8]) -> io::Result<u64> {
        let store = &mut *self.store.write().unwrap_or_else(PoisonError::into_inner);
        let Accounts { free_memory, on_disk, most_on_disk } = &*self.room.0;
        let start = store.file_len + store.tail.len() as u64;
        let take = |free: usize| free.checked_sub(bytes.len());
        let fits = match store.file {
            None => free_memory.fetch_update(Relaxed, Relaxed, take).is_ok(),
            Some(_) => store.tail.len() + bytes.len() <= BUFFER,
        };
        if fits {
            store.tail.extend_from_slice(bytes);
            return Ok(start);
        }

        let file = match &mut store.file {
            Some(file) => file,
            none => {
                let file = none.insert(tempfile::tempfile()?);
                free_memory.fetch_add(store.tail.len(), Relaxed);
                file
            }
        };
        // A read, or a write that failed, may have left it elsewhere.
        file.seek(SeekFrom::Start(store.file_len))?;
        file.write_all(&store.tail)?;
        file.write_all(bytes)?;
        let written = (std::mem::take(&mut store.tail).len() + bytes.len()) as u64;
        store.file_len += written;
        most_on_disk.fetch_max(on_disk.fetch_add(written, Relaxed) + written, Relaxed);
        Ok(start)
    }

    /// Fills `bytes` from `start` on.
    ///
    /// # Errors
    ///
    /// If the temporary file cannot be read.
    ///
    /// # Panics
    ///
    /// If it has too few bytes.
    pub fn read(&self, start: u64, bytes: &mut [u8]) -> io::Result<()> {
        #[cfg(unix)]
        let store = self.store.read().unwrap_or_else(PoisonError::into_inner);
        // Elsewhere reading moves the file's one position.
        #[cfg(not(unix))]
        let store = self.store.write().unwrap_or_else(PoisonError::into_inner);
        let in_file = store.file_len.saturating_sub(start).min(bytes.len() as u64);
        let (front, back) = bytes.split_at_mut(in_file as usize);
        back.copy_from_slice(
            &store.tail[start.saturating_sub(store.file_len) as usize..][..back.len()],
        );
        match &store.file {
            Some(file) if !front.is_empty() => read_at(file, start, front),
            _ => Ok(()),
        }
    }
}

#[cfg(unix)]
fn read_at(file: &File, start: u64, bytes: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, start)
}

#[cfg(not(unix))]
fn read_at(mut file: &File, start: u64, bytes: &mut [u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(start))?;
    io::Read::read_exact(&mut file, bytes)
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let store = self.store.get_mut().unwrap_or_else(PoisonError::into_inner);
        self.room.0.on_disk.fetch_sub(store.file_len, Relaxed);
        if store.file.is_none() {
            self.room.0.free_memory.fetch_add(store.tail.len(), Relaxed);
        }
    }
}

#[test]
fn bytes_come_back_from_memory_from_the_file_and_from_both() {
    let bytes = Vec::from_iter((0..3 * BUFFER).map(|number| (number % 251) as u8));
    for memory in [0, 5_000, usize::MAX] {
        let room = ScratchRoom::new(memory);
        let scratch = room.scratch();
        for (start, piece) in (0..).step_by(999).zip(bytes.chunks(999)) {
            assert_eq!(scratch.append(piece).unwrap(), start as u64);
            let mut read = vec![0; start / 2 + piece.len()];
            scratch.read((start - start / 2) as u64, &mut read).unwrap();
            assert!(read == bytes[start - start / 2..start + piece.len()]);
        }
        assert_eq!(room.most_on_disk() > 0, memory < bytes.len());
        drop(scratch);
        assert_eq!(room.0.free_memory.load(Relaxed), memory);
    }
}
