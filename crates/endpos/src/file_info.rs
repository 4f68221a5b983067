use std::path::Path;

use endpos_core::internal::file::{Header, Layout};

use crate::{Error, Structure, SymbolType};

/// What an index file says about itself in its header. Each method takes O(1).
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
/// use endpos::{FileInfo, SymbolType};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("index.endpos");
/// SuffixArray::new(Text::from_documents(["stone", "north"]))?.save(&path)?;
///
/// let info = FileInfo::read(&path)?;
/// assert_eq!((info.structure(), info.symbol_type()), (Structure::Array, SymbolType::U8));
/// assert_eq!((info.symbol_count(), info.document_count()), (10, 2));
/// assert_eq!(info.file_len(), path.metadata()?.len());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileInfo {
    structure: Structure,
    symbol_type: SymbolType,
    symbols: usize,
    documents: usize,
    checksum: u64,
    bytes: u64,
}

impl FileInfo {
    /// Reads the header, and checks its checksum and the file's length but not the tables. O(1).
    ///
    /// # Errors
    ///
    /// [`Io`](crate::ErrorKind::Io) if the file cannot be read,
    /// [`NotAnIndex`](crate::ErrorKind::NotAnIndex) if it is another kind of file,
    /// [`Unsupported`](crate::ErrorKind::Unsupported) if it is from a newer release, and
    /// [`Damaged`](crate::ErrorKind::Damaged) if its length or its header is wrong.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::{ErrorKind, FileInfo};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("index.endpos");
    /// std::fs::write(&path, "banana")?;
    /// assert_eq!(FileInfo::read(&path).unwrap_err().kind(), ErrorKind::NotAnIndex);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let header = Header::read(path.as_ref())?;
        Ok(Self {
            structure: structure_of(header.layout),
            symbol_type: header.symbol_type,
            symbols: header.symbols,
            documents: header.documents,
            checksum: header.checksum(),
            bytes: header.file_len(),
        })
    }

    /// Which structure the file holds.
    pub fn structure(&self) -> Structure {
        self.structure
    }

    /// What its text is made of.
    pub fn symbol_type(&self) -> SymbolType {
        self.symbol_type
    }

    /// The number of symbols in all documents together.
    pub fn symbol_count(&self) -> usize {
        self.symbols
    }

    /// The number of documents.
    pub fn document_count(&self) -> usize {
        self.documents
    }

    /// A hash of the whole file, which tells it from others. A manifest of shards lists it. It is
    /// no defence against forgery.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    /// use endpos::FileInfo;
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("index.endpos");
    /// let checksum = |text: &str| {
    ///     SuffixArray::new(text)?.save(&path)?;
    ///     FileInfo::read(&path).map(|info| info.checksum())
    /// };
    /// assert_eq!(checksum("banana")?, checksum("banana")?);
    /// assert_ne!(checksum("banana")?, checksum("cabana")?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn checksum(&self) -> u64 {
        self.checksum
    }

    /// The length of the file in bytes.
    pub fn file_len(&self) -> u64 {
        self.bytes
    }
}

fn structure_of(layout: Layout) -> Structure {
    match layout {
        Layout::Automaton => Structure::Automaton,
        Layout::Cdawg => Structure::Cdawg,
        Layout::Tree => Structure::Tree,
        Layout::Array => Structure::Array,
        Layout::Succinct => Structure::Succinct,
    }
}
