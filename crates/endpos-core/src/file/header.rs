//! The start of an index file: what it holds, and a list of its tables.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use bytemuck::{Pod, Zeroable};
use xxhash_rust::xxh3::xxh3_64;

use crate::error::{Fault, ensure};
use crate::{Error, ErrorKind, MAX_SIZE, SymbolType};

const VERSION: u32 = 1;
const BYTE_ORDER: u8 = if cfg!(target_endian = "little") { b'<' } else { b'>' };
const ID_WIDTH: u8 = 4;
/// Each table starts at a multiple of this, which is a cache line and suits every record.
pub(super) const ALIGNMENT: usize = 64;
/// More than any structure has. It bounds what is read before the header's checksum is known.
const MOST_TABLES: usize = 100;

/// Which structure's tables follow the text's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// A suffix automaton.
    Automaton = 1,
    /// A CDAWG.
    Cdawg = 2,
    /// A suffix tree.
    Tree = 3,
    /// A suffix array.
    Array = 4,
    /// A succinct automaton, whose file has no table of the text.
    Succinct = 5,
}

impl Layout {
    /// The structure's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Automaton => "automaton",
            Self::Cdawg => "cdawg",
            Self::Tree => "tree",
            Self::Array => "array",
            Self::Succinct => "succinct",
        }
    }

    /// The most symbols plus documents that a file may have.
    pub const fn max_size(self) -> u64 {
        match self {
            Self::Succinct if usize::BITS > 32 => 1 << 34,
            _ => MAX_SIZE as u64,
        }
    }
}

/// The fields before the list of tables. Numbers in the header are little-endian on any machine.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Front {
    label: [u8; 8],
    version: [u8; 4],
    byte_order: u8,
    id_width: u8,
    symbol_type: [u8; 2],
    layout: [u8; 4],
    tables: [u8; 4],
    symbols: [u8; 8],
    documents: [u8; 8],
}

/// A symbol's width, and whether it is an unsigned number or a character.
fn code_of(symbol_type: SymbolType) -> [u8; 2] {
    match symbol_type {
        SymbolType::U8 => [1, b'u'],
        SymbolType::U16 => [2, b'u'],
        SymbolType::U32 => [4, b'u'],
        SymbolType::Char => [4, b'c'],
    }
}

/// One table in the list.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Entry {
    name: [u8; 16],
    bytes: [u8; 8],
    checksum: [u8; 8],
}

impl Entry {
    pub(super) fn new(name: &str, bytes: usize, checksum: u64) -> Self {
        let bytes = (bytes as u64).to_le_bytes();
        let checksum = checksum.to_le_bytes();
        Self { name: Self::padded(name), bytes, checksum }
    }

    fn padded(name: &str) -> [u8; 16] {
        let mut padded = [0; 16];
        padded[..name.len()].copy_from_slice(name.as_bytes());
        padded
    }

    pub(super) fn is_named(&self, name: &str) -> bool {
        self.name == Self::padded(name)
    }

    pub(super) fn bytes(&self) -> usize {
        usize::try_from(u64::from_le_bytes(self.bytes)).unwrap_or(usize::MAX)
    }

    pub(super) fn checksum(&self) -> u64 {
        u64::from_le_bytes(self.checksum)
    }
}

/// What a file says that it holds.
#[derive(Clone, Debug)]
pub struct Header {
    /// The structure.
    pub layout: Layout,
    /// The type of the text's symbols.
    pub symbol_type: SymbolType,
    /// The number of symbols.
    pub symbols: usize,
    /// The number of documents.
    pub documents: usize,
    pub(super) entries: Vec<Entry>,
}

impl Header {
    /// The first bytes of every index file. No UTF-8 text starts so.
    pub const LABEL: [u8; 8] = *b"\x89endpos\n";

    /// Whether a path is meant as an index file: it has the extension `.endpos`, in either case, or
    /// is a file that starts with the format's label. So a damaged index is not mistaken for text.
    ///
    /// It reads at most 8 bytes, and nothing from a pipe or a device. A folder is not an index
    /// file, and a file that cannot be read goes by its extension.
    pub fn is_index_file(path: impl AsRef<Path>) -> bool {
        let path = path.as_ref();
        let has_label = || -> io::Result<bool> {
            let mut start = [0; Self::LABEL.len()];
            File::open(path)?.read_exact(&mut start)?;
            Ok(start == Self::LABEL)
        };
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("endpos")) {
            return !path.is_dir();
        }
        path.is_file() && has_label().unwrap_or(false)
    }

    /// Reads a file's header, and checks it and the file's length.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is no index that this release supports, or is damaged.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Ok(Self::open(path).map_err(|error| Fault::in_file(error, path))?.0)
    }

    /// The header's checksum. It covers the tables' checksums, and so identifies the whole file.
    pub fn checksum(&self) -> u64 {
        xxh3_64(&self.fields())
    }

    /// The length of the file, or `u64::MAX` if no file can be that long.
    pub fn file_len(&self) -> u64 {
        let end_after = |end: u64, entry: &Entry| {
            let start = end.checked_next_multiple_of(ALIGNMENT as u64)?;
            start.checked_add(u64::from_le_bytes(entry.bytes))
        };
        self.entries.iter().try_fold(self.len() as u64, end_after).unwrap_or(u64::MAX)
    }

    /// The length of the header itself.
    pub(super) fn len(&self) -> usize {
        Self::len_for(self.entries.len())
    }

    fn len_for(tables: usize) -> usize {
        size_of::<Front>() + tables * size_of::<Entry>() + size_of::<u64>()
    }

    pub(super) fn to_bytes(&self) -> Vec<u8> {
        [&self.fields()[..], &self.checksum().to_le_bytes()].concat()
    }

    /// All but the checksum.
    fn fields(&self) -> Vec<u8> {
        let front = Front {
            label: Self::LABEL,
            version: VERSION.to_le_bytes(),
            byte_order: BYTE_ORDER,
            id_width: ID_WIDTH,
            symbol_type: code_of(self.symbol_type),
            layout: (self.layout as u32).to_le_bytes(),
            tables: (self.entries.len() as u32).to_le_bytes(),
            symbols: (self.symbols as u64).to_le_bytes(),
            documents: (self.documents as u64).to_le_bytes(),
        };
        [bytemuck::bytes_of(&front), bytemuck::cast_slice(&self.entries)].concat()
    }

    /// [`read`](Self::read), which also gives the open file.
    pub(super) fn open(path: &Path) -> Result<(Self, File), Error> {
        let unreadable = |error: io::Error| Fault::io("read", error);
        // Opening a pipe would wait for a writer.
        if !fs::metadata(path).map_err(unreadable)?.is_file() {
            return Err(Fault::NotAnIndex("it is a folder, a pipe or a device").into_error());
        }
        let file = File::open(path).map_err(unreadable)?;
        let most = Self::len_for(MOST_TABLES);
        let mut start = Vec::with_capacity(most);
        (&file).take(most as u64).read_to_end(&mut start).map_err(unreadable)?;

        let len = file.metadata().map_err(unreadable)?.len();
        Ok((Self::of_file(&start, len)?, file))
    }

    /// The header of a file of `len` bytes that starts so.
    pub(super) fn of_file(start: &[u8], len: u64) -> Result<Self, Error> {
        let header = Self::parse(start)?;
        let expected = header.file_len();
        if len != expected {
            let fault = if len < expected { "cut short" } else { "too long" };
            let what = format_args!("it is {fault}, at {len} bytes for {expected}");
            return Err(Fault::damaged(what));
        }
        // On a 32-bit machine, a sound file can be this long. Past this check, no table's length or
        // offset overflows a `usize`.
        if isize::try_from(len).is_err() {
            let most = isize::MAX;
            let reason = format!("the index has {len} bytes, over this machine's limit of {most}");
            return Err(Fault::refused(ErrorKind::TooLarge, reason));
        }
        Ok(header)
    }

    fn parse(start: &[u8]) -> Result<Self, Error> {
        if start.is_empty() {
            return Err(Fault::NotAnIndex("the file is empty").into_error());
        }
        if !start.starts_with(&Self::LABEL) && !Self::LABEL.starts_with(start) {
            return Err(Fault::NotAnIndex("it does not start with the label").into_error());
        }
        let first =
            |len| start.get(..len).ok_or_else(|| Fault::damaged("it is cut short, in its header"));
        let front: &Front = bytemuck::from_bytes(first(size_of::<Front>())?);

        // Another version may keep its checksum elsewhere, so this comes first.
        let version = u32::from_le_bytes(front.version);
        if version > VERSION {
            return Err(unsupported(format!(
                "the index has format version {version}, which is newer than this release's \
                 {VERSION}; upgrade endpos"
            )));
        }
        let tables = u32::from_le_bytes(front.tables) as usize;
        ensure(version == VERSION && tables <= MOST_TABLES, "its header is wrong")?;
        let (fields, checksum) = first(Self::len_for(tables))?.split_at(Self::len_for(tables) - 8);
        ensure(xxh3_64(fields).to_le_bytes() == checksum, "its header fails its checksum")?;
        Self::interpret(front, bytemuck::cast_slice(&fields[size_of::<Front>()..]))
    }

    /// Makes sense of fields that are as they were written.
    fn interpret(front: &Front, entries: &[Entry]) -> Result<Self, Error> {
        use Layout::*;

        if front.byte_order != BYTE_ORDER {
            let advice = "the index has another byte order than this machine; build it again here";
            return Err(unsupported(advice.into()));
        }
        let newer = |what: String| {
            unsupported(format!("the index has {what}, which needs a newer release of endpos"))
        };
        if front.id_width != ID_WIDTH {
            return Err(newer(format!("ids of {} bytes", front.id_width)));
        }
        let code = u32::from_le_bytes(front.layout);
        let layout = ([Automaton, Cdawg, Tree, Array, Succinct].into_iter())
            .find(|&layout| layout as u32 == code)
            .ok_or_else(|| newer(format!("structure number {code}")))?;
        let symbol_type = (SymbolType::ALL.iter().copied())
            .find(|&symbol_type| code_of(symbol_type) == front.symbol_type)
            .ok_or_else(|| newer("an unknown symbol type".into()))?;
        let [symbols, documents] = [front.symbols, front.documents].map(u64::from_le_bytes);
        if symbols.saturating_add(documents) > layout.max_size() {
            return Err(newer(format!("{symbols} symbols in {documents} documents")));
        }
        let (symbols, documents) = (symbols as usize, documents as usize);
        Ok(Self { layout, symbol_type, symbols, documents, entries: entries.to_vec() })
    }
}

fn unsupported(message: String) -> Error {
    Fault::Unsupported(message).into_error()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_beyond_the_address_space_is_refused() {
        let of_length = |len: u64| {
            let entries = vec![Entry::new("text", len as usize - 2 * ALIGNMENT, 0)];
            let (layout, symbol_type) = (Layout::Array, SymbolType::U8);
            let header = Header { layout, symbol_type, symbols: 0, documents: 0, entries };
            Header::of_file(&header.to_bytes(), len).map(drop).map_err(|error| error.kind())
        };
        assert_eq!(of_length(isize::MAX as u64), Ok(()));
        assert_eq!(of_length(isize::MAX as u64 + 1), Err(ErrorKind::TooLarge));
        assert_eq!(of_length(usize::MAX as u64), Err(ErrorKind::TooLarge));
    }
}
