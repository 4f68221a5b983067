//! A whole file, mapped for reading.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;

#[cfg(feature = "mmap")]
pub(super) struct Mapping(memmap2::Mmap);
#[cfg(not(feature = "mmap"))]
pub(super) enum Mapping {}

#[cfg(feature = "mmap")]
impl Mapping {
    /// Maps a file, or gives `None` where files cannot be mapped and have to be read.
    ///
    /// # Safety
    ///
    /// The file must stay unchanged while the mapping lives.
    pub(super) unsafe fn new(file: &File) -> io::Result<Option<Self>> {
        // SAFETY: the caller's promise.
        match unsafe { memmap2::Mmap::map(file) } {
            Ok(map) => Ok(Some(Self(map))),
            Err(error) if error.kind() == io::ErrorKind::Unsupported => Ok(None),
            Err(error) => Err(error),
        }
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.0
    }
}

#[cfg(not(feature = "mmap"))]
impl Mapping {
    pub(super) unsafe fn new(_: &File) -> io::Result<Option<Self>> {
        Ok(None)
    }

    pub(super) fn bytes(&self) -> &[u8] {
        match *self {}
    }
}
