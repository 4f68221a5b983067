use std::path::{Path, PathBuf};

use endpos_core::internal::progress::Monitor;

use super::edition::Edition;
use super::manifest::Manifest;
use crate::prelude::*;
use crate::{Error, Options, SymbolType};

/// # Folders
///
/// Each method does to every shard what [`Index`]'s method of that name does to a file.
/// [`Manifest::read`] tells a folder's symbol type. A folder that is being replaced opens with
/// either its old shards or its new ones. In the examples, a
/// [`Writer`](super::Writer) has put the documents `banana` and `mango` in `folder`.
impl<S: Symbol> Shards<S> {
    /// Reads a folder of shards into memory and checks their checksums. O(n).
    ///
    /// # Errors
    ///
    /// As [`Index::open`], for the manifest and for each shard. Also
    /// [`NotAnIndex`](crate::ErrorKind::NotAnIndex) if the folder has no manifest or is unfinished,
    /// and [`Damaged`](crate::ErrorKind::Damaged) if a shard is not the one that is listed.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let parent = tempfile::tempdir()?;
    /// # let folder = parent.path().join("fruit");
    /// # let options = endpos::Options::new();
    /// # let mut writer = endpos::shards::Writer::create(&folder, Structure::Array, &options)?;
    /// # writer.add(&Text::from_documents(["banana", "mango"]))?;
    /// # writer.finish()?;
    /// assert_eq!(Shards::<u8>::open(&folder)?.count("an"), 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn open(folder: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_with(folder, &Options::new())
    }

    /// [`open`](Self::open) with progress, cancellation, a memory budget and a choice of
    /// [`Verification`](crate::Verification).
    ///
    /// # Errors
    ///
    /// As [`open`](Self::open), and [`Cancelled`](crate::ErrorKind::Cancelled) or
    /// [`OverBudget`](crate::ErrorKind::OverBudget) if the options stop it.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    /// use endpos::{ErrorKind, Options};
    ///
    /// # let parent = tempfile::tempdir()?;
    /// # let folder = parent.path().join("fruit");
    /// # let options = endpos::Options::new();
    /// # let mut writer = endpos::shards::Writer::create(&folder, Structure::Array, &options)?;
    /// # writer.add(&Text::from_documents(["banana", "mango"]))?;
    /// # writer.finish()?;
    /// let error = Shards::<u8>::open_with(&folder, &Options::new().memory_budget(8));
    /// assert_eq!(error.unwrap_err().kind(), ErrorKind::OverBudget);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn open_with(folder: impl AsRef<Path>, options: &Options<'_>) -> Result<Self, Error> {
        Self::load(folder.as_ref(), |files| read_files(files, options))
    }

    /// As [`open`](Self::open), but maps the shards, so that they may be larger than memory. The
    /// checksums still take O(n).
    ///
    /// # Errors
    ///
    /// As [`open`](Self::open).
    ///
    /// # Safety
    ///
    /// As [`Index::map`], for every shard. A [`Writer`](super::Writer) on the folder is harmless
    /// if it runs on this machine.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let parent = tempfile::tempdir()?;
    /// # let folder = parent.path().join("fruit");
    /// # let options = endpos::Options::new();
    /// # let mut writer = endpos::shards::Writer::create(&folder, Structure::Array, &options)?;
    /// # writer.add(&Text::from_documents(["banana", "mango"]))?;
    /// # writer.finish()?;
    /// // SAFETY: nothing writes to the shards from here on.
    /// assert_eq!(unsafe { Shards::<u8>::map(&folder)? }.count("an"), 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[allow(unsafe_code)]
    pub unsafe fn map(folder: impl AsRef<Path>) -> Result<Self, Error> {
        // SAFETY: the caller's promise.
        unsafe { Self::map_with(folder, &Options::new()) }
    }

    /// [`map`](Self::map) with progress, cancellation and a choice of verification. With
    /// [`Verification::Header`](crate::Verification::Header) it takes O(shards), except for `char`.
    ///
    /// # Errors
    ///
    /// As [`open_with`](Self::open_with).
    ///
    /// # Safety
    ///
    /// As [`map`](Self::map).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    /// use endpos::{Options, Verification};
    ///
    /// # let parent = tempfile::tempdir()?;
    /// # let folder = parent.path().join("fruit");
    /// # let options = endpos::Options::new();
    /// # let mut writer = endpos::shards::Writer::create(&folder, Structure::Array, &options)?;
    /// # writer.add(&Text::from_documents(["banana", "mango"]))?;
    /// # writer.finish()?;
    /// let options = Options::new().verification(Verification::Header);
    /// // SAFETY: nothing writes to the shards from here on.
    /// assert_eq!(unsafe { Shards::<u8>::map_with(&folder, &options)? }.count("an"), 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[allow(unsafe_code)]
    pub unsafe fn map_with(folder: impl AsRef<Path>, options: &Options<'_>) -> Result<Self, Error> {
        // SAFETY: the caller's promise.
        let map = |file: &PathBuf| unsafe { Index::map_with(file, options) };
        Self::load(folder.as_ref(), |files| files.iter().map(map).collect())
    }

    fn load(
        folder: &Path,
        open: impl Fn(&[PathBuf]) -> Result<Vec<Index<S>>, Error>,
    ) -> Result<Self, Error> {
        Edition::read(folder, |_| {
            let entries = Manifest::entries_of(folder, SymbolType::of::<S>())?;
            let files: Vec<_> = entries.iter().map(|entry| folder.join(&entry.file)).collect();
            open(&files).map(Self::new)
        })
    }
}

/// Reads index files into memory, all within one budget.
///
/// # Errors
///
/// As [`Index::open_with`].
pub fn read_files<S: Symbol>(
    files: &[PathBuf],
    options: &Options<'_>,
) -> Result<Vec<Index<S>>, Error> {
    let mut monitor = Monitor::new(options);
    let read = |file| {
        let index = Index::open_with(file, &monitor.remaining())?;
        monitor = monitor.holding(index.memory_usage().total())?;
        Ok(index)
    };
    files.iter().map(read).collect()
}
