//! The text in an index file.

use super::document_table::STRIDE;
use super::{DocumentTable, Symbol, Tape, bytes_of};
use crate::Error;
use crate::error::ensure;
use crate::file::{Contents, Header, Loader};

impl<S: Symbol> Tape<S> {
    pub(crate) fn store<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.table("text", bytes_of(&self.slots));
        self.documents.store(contents);
    }

    pub(crate) fn load(loader: &mut Loader<'_>) -> Result<Self, Error> {
        let &Header { symbols, documents, .. } = loader.header();
        let slots = loader.symbols("text")?;
        ensure(slots.len() == symbols + documents, "table `text` has the wrong length")?;
        Ok(Self { slots, documents: DocumentTable::load(loader)? })
    }

    pub(super) fn detach(&mut self) {
        self.slots.detach();
        self.documents.detach();
    }

    /// Checks that the documents divide the slots among them, in O(d + n / 256). Whatever builds
    /// from a tape does this first, since a text can be taken out of an index that nobody verified.
    ///
    /// # Errors
    ///
    /// If they do not.
    pub fn check_documents(&self) -> Result<(), Error> {
        self.check_bounds()?;
        ensure(self.extents().all(|extent| self.slots[extent.end] == S::default()), WRONG_BOUNDS)
    }

    /// Checks the documents and their names.
    ///
    /// # Errors
    ///
    /// If they are wrong.
    pub fn check(&self) -> Result<(), Error> {
        self.check_documents()?;
        self.check_names()
    }
}

const WRONG_BOUNDS: &str = "the documents' bounds are wrong";

impl DocumentTable {
    pub(crate) fn store<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.table("document starts", &self.starts);
        contents.table("directory", &self.directory);
        contents.table("names", &self.names);
        contents.table("name ends", &self.name_ends);
        contents.table("metadata", self.metadata.as_bytes());
    }

    pub(crate) fn load(loader: &mut Loader<'_>) -> Result<Self, Error> {
        let &Header { symbols, documents, .. } = loader.header();
        Ok(Self {
            slot_count: symbols + documents,
            starts: loader.table_of_len("document starts", documents)?,
            directory: loader.table("directory")?,
            names: loader.table("names")?,
            name_ends: loader.table("name ends")?,
            metadata: loader.metadata()?,
        })
    }

    pub(super) fn detach(&mut self) {
        self.starts.detach();
        self.directory.detach();
        self.names.detach();
        self.name_ends.detach();
    }

    /// Checks that the documents divide the slots among them.
    ///
    /// # Errors
    ///
    /// If they do not.
    pub fn check_bounds(&self) -> Result<(), Error> {
        let last_start = self.starts.last().map_or(0, |&start| start);
        ensure(self.starts.first().is_none_or(|&start| start == 0), WRONG_BOUNDS)?;
        ensure(self.starts.is_sorted_by(|a, b| a < b), WRONG_BOUNDS)?;
        ensure(self.starts.is_empty() || last_start < self.slot_count as u64, WRONG_BOUNDS)?;

        ensure(self.directory.len() == (last_start as usize).div_ceil(STRIDE), WRONG_BOUNDS)?;
        let is_right = |(entry, &document): (usize, &u64)| {
            document < self.starts.len() as u64 && {
                let extent = self.extent(document as usize);
                (extent.start..=extent.end).contains(&(entry * STRIDE))
            }
        };
        ensure(self.directory.iter().enumerate().all(is_right), WRONG_BOUNDS)
    }

    /// Checks the names.
    ///
    /// # Errors
    ///
    /// If they are wrong.
    pub fn check_names(&self) -> Result<(), Error> {
        const WRONG: &str = "the documents' names are wrong";
        ensure(self.name_ends.len() <= self.starts.len(), WRONG)?;
        let mut start = 0;
        for &entry in self.name_ends.iter() {
            let end = usize::try_from(entry / 2).unwrap_or(usize::MAX);
            let is_named = entry % 2 == 1;
            let name = self.names.get(start..end).and_then(|name| str::from_utf8(name).ok());
            ensure(name.is_some_and(|name| is_named || name.is_empty()), WRONG)?;
            start = end;
        }
        ensure(start == self.names.len(), WRONG)
    }
}
