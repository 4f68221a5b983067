#![allow(unsafe_code)]

use std::fs::File;
use std::io;

#[cfg(all(unix, feature = "mmap"))]
use rustix::io::Errno;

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
        {
            let options = memmap2::MmapOptions::new();
            // SAFETY: the caller's promise.
            let shared = || unsafe { options.map(file) };
            // SAFETY: as above.
            let private = || unsafe { options.map_copy_read_only(file) };
            // FUSE with direct I/O refuses only shared mappings. A private one that is never
            // written uses the same cached pages.
            Ok(first_offered(&[&shared, &private])?.map(Self))
        }
        #[cfg(not(feature = "mmap"))]
        {
            let _ = file;
            Ok(None)
        }
    }

    /// The file's contents.
    pub fn bytes(&self) -> &[u8] {
        #[cfg(feature = "mmap")]
        return &self.0;
        #[cfg(not(feature = "mmap"))]
        match *self {}
    }
}

/// The outcome of the first way to map that the system and the file system offer.
#[cfg(feature = "mmap")]
fn first_offered<T>(ways: &[&dyn Fn() -> io::Result<T>]) -> io::Result<Option<T>> {
    let is_not_offered = |error: &io::Error| {
        #[cfg(unix)]
        if Errno::from_io_error(error) == Some(Errno::NODEV) {
            return true;
        }
        crate::replace::is_not_offered(error)
    };
    let mut results = ways.iter().map(|map| map());
    results.find(|result| !result.as_ref().is_err_and(is_not_offered)).transpose()
}

#[cfg(all(test, feature = "mmap", target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_mapping_that_is_not_offered_gives_way_but_a_failure_does_not() {
        let refused = || Err(Errno::NODEV.into());
        let failed = || Err(Errno::NOMEM.into());
        assert_eq!(first_offered(&[&|| Ok(1), &|| Ok(2)]).unwrap(), Some(1));
        assert_eq!(first_offered(&[&refused, &|| Ok(2)]).unwrap(), Some(2));
        let error = first_offered(&[&failed, &|| Ok(2)]).unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::OutOfMemory);
    }

    /// This device refuses as a file system without mappings does.
    #[test]
    fn a_file_that_cannot_be_mapped_is_left_to_be_read() {
        // SAFETY: it has no contents to change.
        let mapping = unsafe { Mapping::new(&File::open("/dev/null").unwrap()) };
        assert!(mapping.unwrap().is_none());
    }
}
