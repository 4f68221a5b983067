use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::Arc;

use bytemuck::CheckedBitPattern;
use endpos_storage::Table;

use super::checksum::Pass;
use super::header::{ALIGNMENT, Entry, Header, Layout};
use crate::error::{Fault, ensure};
use crate::file::Stored;
use crate::progress::Monitor;
use crate::text::{DocumentTable, Tape};
use crate::{Error, Options, Symbol, SymbolType, Text, Verification};
use endpos_storage::Mapping;

/// An open index file, which hands out its tables in order, read or mapped.
pub struct Loader<'a> {
    header: Header,
    source: Source<'a>,
    mapping: Option<Arc<Mapping>>,
    checks_sums: bool,
    pass: Pass<'a>,
    /// The number of tables that have been taken, and where the last one ends.
    taken: usize,
    end: usize,
}

/// Where the file's bytes are.
enum Source<'a> {
    File(File),
    /// All of them, at any alignment, which is why tables are copied out.
    Bytes(&'a [u8]),
}

impl Source<'_> {
    fn read_at(&self, offset: usize, target: &mut [u8]) -> io::Result<()> {
        match self {
            Self::File(file) => read_at(file, offset, target),
            Self::Bytes(bytes) => {
                // The header has been checked against their length.
                target.copy_from_slice(&bytes[offset..][..target.len()]);
                Ok(())
            }
        }
    }
}

impl<'a> Loader<'a> {
    /// Copies an index out of the bytes of a file.
    ///
    /// # Errors
    ///
    /// If they are damaged or hold something else, or the options stop it.
    pub fn copy<I: Stored>(bytes: &'a [u8], options: &'a Options<'a>) -> Result<I, Error> {
        let header = Header::of_file(bytes, bytes.len() as u64)?;
        Self::new(header, Source::Bytes(bytes), None, options)?.load(options)
    }

    /// Reads an index into memory.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is damaged or holds something else, or the options stop it.
    pub fn read<I: Stored>(path: &Path, options: &'a Options<'a>) -> Result<I, Error> {
        let loader = Self::of_file(path, options, |_| Ok(None));
        loader.and_then(|loader| loader.load(options)).map_err(|error| Fault::in_file(error, path))
    }

    /// Maps an index, or reads it where files cannot be mapped.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    ///
    /// # Safety
    ///
    /// The file must stay unchanged while any of the index's tables lives.
    #[allow(unsafe_code)]
    pub unsafe fn map<I: Stored>(path: &Path, options: &'a Options<'a>) -> Result<I, Error> {
        // SAFETY: the caller's promise.
        let loader = Self::of_file(path, options, |file| unsafe { Mapping::new(file) });
        loader.and_then(|loader| loader.load(options)).map_err(|error| Fault::in_file(error, path))
    }

    fn of_file(
        path: &Path,
        options: &'a Options<'a>,
        map: fn(&File) -> io::Result<Option<Mapping>>,
    ) -> Result<Self, Error> {
        let (header, file) = Header::open(path)?;
        let mapping = map(&file).map_err(|error| Fault::io("map", error))?.map(Arc::new);
        Self::new(header, Source::File(file), mapping, options)
    }

    fn new(
        header: Header,
        source: Source<'a>,
        mapping: Option<Arc<Mapping>>,
        options: &'a Options<'a>,
    ) -> Result<Self, Error> {
        let total = header.entries.iter().map(Entry::bytes).sum();
        let pass = match mapping {
            Some(_) => Pass::new(Monitor::new(options), "checking", total),
            None => Pass::new(Monitor::new(options).holding(total)?, "reading", total),
        };
        let checks_sums = options.verification != Verification::Header;
        Ok(Self { end: header.len(), taken: 0, header, source, mapping, checks_sums, pass })
    }

    fn load<I: Stored>(mut self, options: &Options<'_>) -> Result<I, Error> {
        let index = I::load(&mut self)?;
        ensure(self.taken == self.header.entries.len(), "it has too many tables")?;
        if options.verification == Verification::Full {
            index.check(options)?;
        }
        Ok(index)
    }

    /// A file's header and its text's metadata, without a look at any other table. O(1).
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or those are damaged.
    pub fn peek(path: &Path) -> Result<(Header, String), Error> {
        let options = Options::new();
        let peek = |mut loader: Loader<'_>| {
            let before =
                loader.header.entries.iter().take_while(|entry| !entry.is_named("metadata"));
            for entry in before {
                loader.taken += 1;
                loader.end = loader.end.next_multiple_of(ALIGNMENT) + entry.bytes();
            }
            let metadata = loader.metadata()?;
            Ok((loader.header, metadata))
        };
        let loader = Loader::of_file(path, &options, |_| Ok(None));
        loader.and_then(peek).map_err(|error| Fault::in_file(error, path))
    }

    /// Takes the next table, which is the metadata.
    pub(crate) fn metadata(&mut self) -> Result<String, Error> {
        let metadata = str::from_utf8(&self.table("metadata")?).map(String::from);
        metadata.map_err(|_| Fault::damaged("the metadata is not UTF-8"))
    }

    /// What the file holds.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Takes the text, which comes first.
    ///
    /// # Errors
    ///
    /// If the file has another layout or symbol type, or as [`table`](Self::table).
    pub fn text<S: Symbol>(&mut self, layout: Layout) -> Result<Text<S>, Error> {
        self.expect::<S>(layout)?;
        Ok(Text { tape: Arc::new(Tape::load(self)?) })
    }

    /// The same for a structure that stores the documents without their symbols.
    ///
    /// # Errors
    ///
    /// As [`text`](Self::text).
    pub fn documents<S: Symbol>(&mut self, layout: Layout) -> Result<DocumentTable, Error> {
        self.expect::<S>(layout)?;
        DocumentTable::load(self)
    }

    fn expect<S: Symbol>(&self, layout: Layout) -> Result<(), Error> {
        let Header { symbols, documents, .. } = self.header;
        let (found, expected) = (self.header.layout.name(), layout.name());
        if found != expected {
            return Err(Fault::WrongStructure { found, expected }.into_error());
        }
        Fault::check_symbol_type(self.header.symbol_type, SymbolType::of::<S>())?;
        ensure(documents > 0 || symbols == 0, "it has symbols but no document")
    }

    /// Takes the next table. Its elements are valid values of their type, and otherwise anything.
    ///
    /// # Errors
    ///
    /// If the table is not next, cannot be read or is damaged, or the work is cancelled.
    pub fn table<T: CheckedBitPattern>(&mut self, name: &str) -> Result<Table<T>, Error> {
        let (start, entry) = self.next_entry(name)?;
        let Self { source, mapping, pass, checks_sums, .. } = self;
        let mut checksum = entry.checksum();
        let table = match mapping {
            Some(mapping) => {
                let range = start..start + entry.bytes();
                if *checks_sums {
                    checksum = pass.checksum(&mapping.bytes()[range.clone()])?;
                }
                Table::in_file(mapping, range)
            }
            None => Table::filled(entry.bytes(), |bytes| {
                checksum =
                    pass.fill(bytes, &|offset, block| source.read_at(start + offset, block))?;
                Ok::<_, Error>(())
            })?,
        };
        if *checks_sums && checksum != entry.checksum() {
            return Err(in_table(name, "fails its checksum"));
        }
        table.ok_or_else(|| in_table(name, "holds a value that is not of its type"))
    }

    /// Takes the next table, which is of symbols.
    ///
    /// # Errors
    ///
    /// As [`table`](Self::table).
    pub fn symbols<S: Symbol>(&mut self, name: &str) -> Result<Table<S>, Error> {
        S::__load(self, name)
    }

    /// Takes the next table, which must have `len` elements.
    ///
    /// # Errors
    ///
    /// If it has not, or as [`table`](Self::table).
    pub fn table_of_len<T: CheckedBitPattern>(
        &mut self,
        name: &str,
        len: usize,
    ) -> Result<Table<T>, Error> {
        let table = Some(self.table(name)?).filter(|table| table.len() == len);
        table.ok_or_else(|| in_table(name, "has the wrong length"))
    }

    /// Takes the next table, which is one number.
    ///
    /// # Errors
    ///
    /// As [`table_of_len`](Self::table_of_len).
    pub fn number<T: CheckedBitPattern>(&mut self, name: &str) -> Result<T, Error> {
        Ok(self.table_of_len(name, 1)?[0])
    }

    /// Moves past the next table, and says where it starts.
    fn next_entry(&mut self, name: &str) -> Result<(usize, Entry), Error> {
        let entry = self.header.entries.get(self.taken).filter(|entry| entry.is_named(name));
        let entry = *entry.ok_or_else(|| in_table(name, "is missing"))?;
        let start = self.end.next_multiple_of(ALIGNMENT);
        if self.checks_sums {
            let gap = &mut [0; ALIGNMENT][..start - self.end];
            self.source.read_at(self.end, gap).map_err(|error| Fault::io("read", error))?;
            if gap.iter().any(|&byte| byte != 0) {
                return Err(in_table(name, "has stray bytes before it"));
            }
        }
        (self.taken, self.end) = (self.taken + 1, start + entry.bytes());
        Ok((start, entry))
    }
}

fn in_table(name: &str, fault: &str) -> Error {
    Fault::damaged(format_args!("table `{name}` {fault}"))
}

#[cfg(unix)]
fn read_at(file: &File, offset: usize, bytes: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset as u64)
}

/// The threads share the file's one position, so they take turns.
#[cfg(not(unix))]
fn read_at(mut file: &File, offset: usize, bytes: &mut [u8]) -> io::Result<()> {
    use std::io::{Read, Seek, SeekFrom};

    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = TURN.lock();
    file.seek(SeekFrom::Start(offset as u64))?;
    file.read_exact(bytes)
}
