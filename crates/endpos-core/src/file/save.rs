use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use bytemuck::NoUninit;
use endpos_storage::Replacement;

use super::checksum::{BLOCK, Pass};
use super::header::{ALIGNMENT, Entry, Header, Layout};
use crate::error::Fault;
use crate::progress::Monitor;
use crate::text::{DocumentTable, Tape};
use crate::{Error, Options, Symbol, SymbolType, Text};

/// What goes into an index file: named tables, borrowed from the index.
pub struct Contents<'a> {
    header: Header,
    tables: Vec<(&'static str, Cow<'a, [u8]>)>,
}

impl<'a> Contents<'a> {
    /// The tables of a text, for a structure to add its own to.
    pub fn new<S: Symbol>(layout: Layout, text: &'a Text<S>) -> Self {
        let mut contents = Self::empty::<S>(layout, Tape::of(text));
        Tape::of(text).store(&mut contents);
        contents
    }

    /// The same for a structure that stores the documents of a text without their symbols.
    pub fn of_documents<S: Symbol>(layout: Layout, documents: &'a DocumentTable) -> Self {
        let mut contents = Self::empty::<S>(layout, documents);
        documents.store(&mut contents);
        contents
    }

    fn empty<S: Symbol>(layout: Layout, documents: &DocumentTable) -> Self {
        let header = Header {
            layout,
            symbol_type: SymbolType::of::<S>(),
            symbols: documents.symbol_count(),
            documents: documents.document_count(),
            entries: Vec::new(),
        };
        Self { header, tables: Vec::new() }
    }

    /// Adds a table, under a name of at most 16 bytes.
    pub fn table<T: NoUninit>(&mut self, name: &'static str, table: &'a [T]) {
        self.tables.push((name, bytemuck::cast_slice(table).into()));
    }

    /// Adds a table of one number.
    pub fn number(&mut self, name: &'static str, number: impl NoUninit) {
        self.tables.push((name, bytemuck::bytes_of(&number).to_vec().into()));
    }

    /// Compares with what the same structure of the same text must hold, where there is only one
    /// way to lay that out.
    ///
    /// # Errors
    ///
    /// If a table differs.
    pub fn must_equal(&self, right: &Contents<'_>) -> Result<(), Error> {
        match self.tables.iter().zip(&right.tables).find(|(found, right)| found != right) {
            Some(((name, _), _)) => {
                Err(Fault::damaged(format_args!("table `{name}` contradicts the text")))
            }
            None => Ok(()),
        }
    }

    /// Writes the file, in place of any that is there.
    ///
    /// # Errors
    ///
    /// If it cannot be written, or the work is cancelled.
    pub fn save(self, path: &Path, options: &Options<'_>) -> Result<(), Error> {
        self.replace(path, Monitor::new(options)).map_err(|error| Fault::in_file(error, path))
    }

    fn replace(self, path: &Path, monitor: Monitor<'_>) -> Result<(), Error> {
        let mut file = Replacement::create(path).map_err(unwritable)?;
        self.write_to(&mut file, monitor)?;

        // The disk can take long, and a cancellation meanwhile should still keep the old file.
        monitor.report("syncing", 0, 1)?;
        file.sync().map_err(unwritable)?;
        monitor.report("syncing", 1, 1)?;
        file.commit().map_err(unwritable)
    }

    /// Writes the file's bytes in order, and flushes them. The header has the checksums and comes
    /// first, so those take a pass of their own.
    ///
    /// # Errors
    ///
    /// If the writer fails, or the work is cancelled.
    pub fn write_to(self, file: &mut dyn Write, monitor: Monitor<'_>) -> Result<(), Error> {
        let Self { mut header, tables } = self;
        let total = tables.iter().map(|(_, table)| table.len()).sum();

        let mut pass = Pass::new(monitor, "computing checksums", total);
        for (name, table) in &tables {
            header.entries.push(Entry::new(name, table.len(), pass.checksum(table)?));
        }

        let mut pass = Pass::new(monitor, "writing", total);
        let mut end = header.len();
        file.write_all(&header.to_bytes()).map_err(unwritable)?;
        for (_, table) in &tables {
            let start = end.next_multiple_of(ALIGNMENT);
            file.write_all(&[0; ALIGNMENT][..start - end]).map_err(unwritable)?;
            for piece in table.chunks(8 * BLOCK) {
                file.write_all(piece).map_err(unwritable)?;
                pass.advance(piece.len())?;
            }
            end = start + table.len();
        }
        file.flush().map_err(unwritable)
    }
}

fn unwritable(error: std::io::Error) -> Error {
    Fault::io("write", error)
}
