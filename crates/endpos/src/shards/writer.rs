use std::marker::PhantomData;
use std::path::Path;

use super::destination::Destination;
use super::manifest::Manifest;
use crate::prelude::*;
use crate::{Error, Options, SymbolType};

/// Builds a folder of shards from any number of documents, within the
/// [`memory_budget`](Options::memory_budget) of its options.
///
/// The folder changes in one step, on [`finish`](Self::finish). Until then, and after an error or a
/// kill, it opens as it did before, or is refused as unfinished if it is new. The shards that were
/// built stay, under names that follow from their content, so the same build run again finds them
/// and resumes at the first that is missing or damaged.
///
/// The same texts, structure and budget give the same files on any number of threads. A writer
/// serves only the process that made it, and gives an [`Io`](crate::ErrorKind::Io) error in a
/// forked one.
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
/// use endpos::shards::Writer;
/// use endpos::Options;
///
/// # let parent = tempfile::tempdir()?;
/// # let folder = parent.path().join("fruit");
/// let options = Options::new();
/// let mut writer = Writer::create(&folder, Structure::Array, &options)?;
/// for part in [["banana", "pear"], ["mango", "fig"]] {
///     writer.add(&Text::from_documents(part))?;
/// }
/// writer.finish()?;
/// assert_eq!(Shards::<u8>::open(&folder)?.document(2), Some(&b"mango"[..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Writer<'a, S: Symbol = u8> {
    destination: Destination,
    options: &'a Options<'a>,
    symbol: PhantomData<S>,
}

impl<'a, S: Symbol> Writer<'a, S> {
    /// Starts shards that are to replace the folder's, if it has any. A missing folder is made.
    /// O(files in the folder).
    ///
    /// # Errors
    ///
    /// [`Io`](crate::ErrorKind::Io) if the path is a file or a folder of other files, cannot be
    /// written, or has another writer.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    /// use endpos::shards::Writer;
    /// use endpos::{ErrorKind, Options};
    ///
    /// # let parent = tempfile::tempdir()?;
    /// # let folder = parent.path().join("fruit");
    /// let options = Options::new();
    /// let mut writer = Writer::create(&folder, Structure::Array, &options)?;
    /// writer.add(&Text::from("banana"))?;
    /// assert_eq!(Shards::<u8>::open(&folder).unwrap_err().kind(), ErrorKind::NotAnIndex);
    /// writer.finish()?;
    /// assert_eq!(Shards::<u8>::open(&folder)?.count("an"), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn create(
        folder: impl AsRef<Path>,
        structure: Structure,
        options: &'a Options<'a>,
    ) -> Result<Self, Error> {
        let destination = Destination::create(folder.as_ref(), structure)?;
        Ok(Self { destination, options, symbol: PhantomData })
    }

    /// Starts shards that are to follow those of a finished folder, which stay as they are.
    /// O(shards).
    ///
    /// # Errors
    ///
    /// As [`Shards::open`], going by the headers, and [`Io`](crate::ErrorKind::Io) if the folder
    /// has another writer.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    /// use endpos::shards::Writer;
    /// use endpos::Options;
    ///
    /// # let parent = tempfile::tempdir()?;
    /// # let folder = parent.path().join("fruit");
    /// let options = Options::new();
    /// let mut writer = Writer::create(&folder, Structure::Array, &options)?;
    /// writer.add(&Text::from("banana"))?;
    /// writer.finish()?;
    ///
    /// let mut writer = Writer::append(&folder, Structure::Array, &options)?;
    /// writer.add(&Text::from("mango"))?;
    /// writer.finish()?;
    /// assert_eq!(Shards::<u8>::open(&folder)?.count("an"), 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn append(
        folder: impl AsRef<Path>,
        structure: Structure,
        options: &'a Options<'a>,
    ) -> Result<Self, Error> {
        let destination = Destination::reopen(folder.as_ref(), structure, SymbolType::of::<S>())?;
        Ok(Self { destination, options, symbol: PhantomData })
    }

    /// The most symbols plus documents of a text for which the budget has room while it is added.
    /// Texts of nearly this size make the fewest shards. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    /// use endpos::shards::Writer;
    /// use endpos::Options;
    ///
    /// # let parent = tempfile::tempdir()?;
    /// # let folder = parent.path().join("fruit");
    /// let options = Options::new().memory_budget(1 << 30);
    /// let writer = Writer::<u8>::create(&folder, Structure::Array, &options)?;
    /// assert!((1 << 25..1 << 27).contains(&writer.part_size()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn part_size(&self) -> usize {
        self.destination.part_size::<S>(self.options)
    }

    /// Indexes a text's documents, with their names and the text's metadata, in one shard or more.
    /// O(n). Shards are built at once on the caller's threads, as far as the budget allows.
    ///
    /// # Errors
    ///
    /// [`OverBudget`](crate::ErrorKind::OverBudget) or [`TooLarge`](crate::ErrorKind::TooLarge) if
    /// one document is too large for the budget or for an index, which the message names;
    /// [`Io`](crate::ErrorKind::Io) if a file cannot be written; and
    /// [`Cancelled`](crate::ErrorKind::Cancelled) if the options stop it. The text is then not
    /// added.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    /// use endpos::shards::Writer;
    /// use endpos::{ErrorKind, Options};
    ///
    /// # let parent = tempfile::tempdir()?;
    /// # let folder = parent.path().join("fruit");
    /// let options = Options::new().memory_budget(1 << 16);
    /// let mut writer = Writer::create(&folder, Structure::Array, &options)?;
    /// let error = writer.add(&Text::from("a".repeat(1 << 16))).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::OverBudget);
    /// writer.add(&Text::from_documents(["banana"; 1000]))?;
    /// assert!(writer.finish()?.files().len() > 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn add(&mut self, text: &Text<S>) -> Result<(), Error> {
        self.destination.add(text.clone(), self.options)
    }

    /// Writes the manifest, and then removes the shards that an earlier writer made and that it no
    /// longer lists. O(shards).
    ///
    /// # Errors
    ///
    /// [`Io`](crate::ErrorKind::Io) if a shard has gone from the folder or the manifest cannot be
    /// written, and [`Damaged`](crate::ErrorKind::Damaged) if a shard has been exchanged.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    /// use endpos::shards::{Manifest, Writer};
    /// use endpos::Options;
    ///
    /// # let parent = tempfile::tempdir()?;
    /// # let folder = parent.path().join("fruit");
    /// let options = Options::new();
    /// let mut writer = Writer::create(&folder, Structure::Array, &options)?;
    /// writer.add(&Text::from("banana"))?;
    /// assert_eq!(writer.finish()?, Manifest::read(&folder)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn finish(self) -> Result<Manifest, Error> {
        self.destination.finish(SymbolType::of::<S>())
    }
}
