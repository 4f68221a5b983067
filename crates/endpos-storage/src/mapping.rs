#![allow(unsafe_code)]

use std::fs::File;
use std::io;

/// A whole file, mapped for reading.
#[cfg(feature = "mmap")]
pub struct Mapping(memmap2::Mmap);
/// Without the `mmap` feature, no file is mapped.
#[cfg(not(feature = "mmap"))]
pub enum Mapping {}

impl Mapping {
    /// Maps a file, or gives `None` where files cannot be mapped and have to be read.
    ///
    /// # Errors
    ///
    /// If the system refuses.
    ///
    /// # Safety
    ///
    /// The file must stay unchanged while the mapping lives.
    pub unsafe fn new(file: &File) -> io::Result<Option<Self>> {
        #[cfg(feature = "mmap")]
        // SAFETY: the caller's promise.
        match unsafe { memmap2::Mmap::map(file) } {
            Ok(map) => return Ok(Some(Self(map))),
            Err(error) if error.kind() == io::ErrorKind::Unsupported => {}
            Err(error) => return Err(error),
        }
        let _ = file;
        Ok(None)
    }

    /// The file's contents.
    pub fn bytes(&self) -> &[u8] {
        #[cfg(feature = "mmap")]
        return &self.0;
        #[cfg(not(feature = "mmap"))]
        match *self {}
    }
}
