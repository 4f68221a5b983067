//! Megatron's `.idx`, which says where the sequences and documents of a `.bin` are.
//!
//! All numbers are little-endian:
//!
//! | Bytes | Contents |
//! |---|---|
//! | 9 | `MMIDIDX` and two zeros |
//! | 8 | The version, 1 |
//! | 1 | The code of the tokens' type |
//! | 8, 8 | The numbers of sequences and of boundaries |
//! | 4 a sequence | Its length in tokens |
//! | 8 a sequence | Its byte offset in the `.bin` |
//! | 8 a boundary | The first sequence of each document, and then the number of sequences |
//! | 1 a sequence | Its mode, only in multimodal data |

use std::fs::File;
use std::io::{BufRead, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use crate::error::{self, Error, IndexFault};
use crate::parse::spool::Spool;
use crate::parse::tokens::Integer;
use crate::sniff::MEGATRON_MARK;
use crate::stream::Stream;

const HEADER_LEN: u64 = 34;

/// An index whose size agrees with its header. Its tables stay in the file.
pub(super) struct Index {
    path: PathBuf,
    file: File,
    code: u8,
    pub(super) integer: Integer,
    pub(super) sequences: u64,
    boundaries: u64,
    has_modes: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Sequence {
    pub(super) len: u32,
    pub(super) offset: u64,
    mode: u8,
}

impl Index {
    pub(super) fn open(path: PathBuf) -> Result<Self, Error> {
        Self::read_header(&path).map_err(|error| error.within(path))
    }

    fn read_header(path: &Path) -> Result<Self, Error> {
        let file = File::open(path).map_err(error::io)?;
        let len = file.metadata().map_err(error::io)?.len();
        let mut header = Vec::new();
        (&file).take(HEADER_LEN).read_to_end(&mut header).map_err(error::io)?;
        let Some(fields) = header.strip_prefix(MEGATRON_MARK) else {
            return Err(Error::new(IndexFault::NoMark));
        };
        if len < HEADER_LEN {
            return Err(Error::new(IndexFault::Size { len, promised: HEADER_LEN.into() }));
        }
        let number = |at: usize| u64::from_le_bytes(std::array::from_fn(|byte| fields[at + byte]));
        let version = number(0);
        let code = fields[8];
        let sequences = number(9);
        let boundaries = number(17);
        let (width, is_signed) = match code {
            _ if version != 1 => return Err(Error::new(IndexFault::Version(version))),
            1 => (1, false),
            2 => (1, true),
            3 => (2, true),
            4 => (4, true),
            5 => (8, true),
            8 => (2, false),
            _ => return Err(Error::new(IndexFault::Type(code))),
        };
        let promised =
            u128::from(HEADER_LEN) + 12 * u128::from(sequences) + 8 * u128::from(boundaries);
        let has_modes = u128::from(len) != promised;
        if has_modes && u128::from(len) != promised + u128::from(sequences) {
            return Err(Error::new(IndexFault::Size { len, promised }));
        }
        let integer = Integer { width, is_signed, is_big_endian: false };
        Ok(Self { path: path.to_owned(), file, code, integer, sequences, boundaries, has_modes })
    }

    pub(super) fn fault(&self, fault: IndexFault) -> Error {
        Error::new(fault).within(&self.path)
    }

    /// Some writers never end a document. Each sequence is then one.
    fn has_documents(&self) -> bool {
        self.boundaries > 1
    }

    pub(super) fn documents(&self) -> u64 {
        if self.has_documents() { self.boundaries - 1 } else { self.sequences }
    }

    fn length_at(&self, sequence: u64) -> u64 {
        HEADER_LEN + 4 * sequence
    }

    fn offset_at(&self, sequence: u64) -> u64 {
        self.length_at(self.sequences) + 8 * sequence
    }

    fn boundary_at(&self, document: u64) -> u64 {
        self.offset_at(self.sequences) + 8 * document
    }

    fn read<const N: usize>(&self, at: u64) -> Result<[u8; N], Error> {
        let mut bytes = [0; N];
        let mut file = &self.file;
        let read = file.seek(SeekFrom::Start(at)).and_then(|_| file.read_exact(&mut bytes));
        read.map(|()| bytes).map_err(|cause| error::io(cause).within(&self.path))
    }

    /// The first sequence of a document, which may be the one past the last.
    pub(super) fn first_sequence(&self, document: u64) -> Result<u64, Error> {
        if !self.has_documents() {
            return Ok(document);
        }
        let sequence = u64::from_le_bytes(self.read(self.boundary_at(document))?);
        if sequence > self.sequences {
            return Err(self.fault(IndexFault::Boundaries));
        }
        Ok(sequence)
    }

    /// Where a sequence starts in the `.bin`. For the one past the last, that is where that ends.
    pub(super) fn offset(&self, sequence: u64) -> Result<u64, Error> {
        if sequence < self.sequences {
            return self.read(self.offset_at(sequence)).map(u64::from_le_bytes);
        }
        let Some(last) = sequence.checked_sub(1) else { return Ok(0) };
        let len = u32::from_le_bytes(self.read(self.length_at(last))?);
        Ok(self.offset(last)?.saturating_add(u64::from(len) * self.integer.width as u64))
    }

    /// The first document that starts at `offset` or later, by binary search.
    pub(super) fn document_from(&self, offset: u64) -> Result<u64, Error> {
        let mut low = 0;
        let mut high = self.documents();
        while low < high {
            let middle = low.midpoint(high);
            if self.offset(self.first_sequence(middle)?)? < offset {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        Ok(low)
    }

    /// Reads the tables in order from a document on.
    pub(super) fn tables_from(&self, document: u64) -> Result<Tables, Error> {
        let sequence = self.first_sequence(document)?;
        let table = |at: u64| {
            let mut file = File::open(&self.path)?;
            file.seek(SeekFrom::Start(at)).map(|_| Stream::new(file))
        };
        let table = |at| table(at).map_err(|cause| error::io(cause).within(&self.path));
        let modes_at = self.boundary_at(self.boundaries) + sequence;
        Ok(Tables {
            path: self.path.clone(),
            lengths: table(self.length_at(sequence))?,
            offsets: table(self.offset_at(sequence))?,
            boundaries: self
                .has_documents()
                .then(|| table(self.boundary_at(document + 1)))
                .transpose()?,
            modes: self.has_modes.then(|| table(modes_at)).transpose()?,
        })
    }
}

/// A cursor in each table of an index.
pub(super) struct Tables {
    path: PathBuf,
    lengths: Stream<'static>,
    offsets: Stream<'static>,
    boundaries: Option<Stream<'static>>,
    modes: Option<Stream<'static>>,
}

impl Tables {
    /// The sequence before which the next document ends, given the one that it starts with.
    pub(super) fn next_boundary(&mut self, first_sequence: u64) -> Result<u64, Error> {
        let Some(boundaries) = &mut self.boundaries else { return Ok(first_sequence + 1) };
        next(boundaries, &self.path).map(u64::from_le_bytes)
    }

    pub(super) fn next_sequence(&mut self) -> Result<Sequence, Error> {
        let len = u32::from_le_bytes(next(&mut self.lengths, &self.path)?);
        let offset = u64::from_le_bytes(next(&mut self.offsets, &self.path)?);
        let [mode] = self.modes.as_mut().map_or(Ok([0]), |modes| next(modes, &self.path))?;
        Ok(Sequence { len, offset, mode })
    }
}

fn next<const N: usize>(table: &mut Stream<'_>, path: &Path) -> Result<[u8; N], Error> {
    let bytes = table.peek(N).map_err(|error| error.within(path))?.first_chunk().copied();
    let bytes = bytes.ok_or_else(|| Error::new(error::Access::Changed).within(path))?;
    table.consume(N);
    Ok(bytes)
}

/// The index of what has been written. Its header has its counts, so its tables must wait.
pub(super) struct NewIndex {
    lengths: Spool,
    /// All boundaries but the first, which is 0.
    ends: Spool,
    modes: Spool,
    sequences: u64,
    documents: u64,
}

impl NewIndex {
    pub(super) fn new() -> Self {
        Self {
            lengths: Spool::new(),
            ends: Spool::new(),
            modes: Spool::new(),
            sequences: 0,
            documents: 0,
        }
    }

    /// Adds a sequence, of which `len` tokens stay.
    pub(super) fn add_sequence(&mut self, sequence: Sequence, len: u32) -> Result<(), Error> {
        self.sequences += 1;
        self.lengths.write(&len.to_le_bytes())?;
        self.modes.write(&[sequence.mode])
    }

    pub(super) fn end_document(&mut self) -> Result<(), Error> {
        self.documents += 1;
        self.ends.write(&self.sequences.to_le_bytes())
    }

    /// Writes it in the manner of the `old` one.
    pub(super) fn write(
        &mut self,
        old: &Index,
        write: &mut dyn FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let boundaries = if old.has_documents() { self.documents + 1 } else { old.boundaries };
        write(&[MEGATRON_MARK, &1u64.to_le_bytes(), &[old.code]].concat())?;
        write(&[self.sequences.to_le_bytes(), boundaries.to_le_bytes()].concat())?;
        self.lengths.each_piece(&mut *write)?;
        let mut offset = 0u64;
        self.lengths.each_piece(|piece| {
            let offsets = piece.as_chunks().0.iter().flat_map(|&len| {
                let end = offset + u64::from(u32::from_le_bytes(len)) * old.integer.width as u64;
                std::mem::replace(&mut offset, end).to_le_bytes()
            });
            write(&offsets.collect::<Vec<_>>())
        })?;
        if boundaries > 0 {
            write(&0u64.to_le_bytes())?;
        }
        if old.has_documents() {
            self.ends.each_piece(&mut *write)?;
        }
        if old.has_modes { self.modes.each_piece(write) } else { Ok(()) }
    }
}
