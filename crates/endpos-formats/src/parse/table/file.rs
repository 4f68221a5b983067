//! The bytes of a table, which are read in any order, since its contents are listed at its end.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::ops::Range;

use crate::context::Context;
use crate::error::{self, Error, TableFault, fail};
use crate::format::Format;
use crate::parse::spool::in_spool;
use crate::sniff;
use crate::source::Source;
use crate::stream::PIECE;

pub(super) struct TableFile {
    pub(super) file: File,
    pub(super) len: u64,
    pub(super) format: Format,
    /// Where the blocks to read start.
    pub(super) range: Range<u64>,
    pub(super) context: Context,
    /// The offsets that the progress has yet to pass.
    unreported: Range<u64>,
}

impl TableFile {
    /// Opens a source that starts as its format does. A pipe or a compressed file is first copied
    /// to a temporary file, and then that copying is its progress.
    pub(super) fn open(
        mut source: Source<'_>,
        format: Format,
        context: &Context,
    ) -> Result<Self, Error> {
        let range = source.range.clone().unwrap_or(0..u64::MAX);
        let (file, counted_bytes) = if source.is_plain_file()? {
            check_start(&source.start()?, format)?;
            (File::open(source.input.path()).map_err(error::io)?, source.counted_bytes)
        } else {
            (copy(source, format, context)?, 0)
        };
        let len = file.metadata().map_err(error::io)?.len();
        let unreported = range.start..range.start + counted_bytes;
        Ok(Self { file, len, format, range, context: context.clone(), unreported })
    }

    /// Checks that some bytes exist, before any memory is taken for them.
    pub(super) fn require(&self, offset: u64, len: u64) -> Result<(), Error> {
        match offset.checked_add(len) {
            Some(end) if end <= self.len => Ok(()),
            _ => fail(TableFault::Cut(self.format, self.len)),
        }
    }

    pub(super) fn read(&self, offset: u64, len: u64) -> Result<Vec<u8>, Error> {
        self.require(offset, len)?;
        self.context.check_buffer(len as usize)?;
        let mut bytes = vec![0; len as usize];
        self.fill(offset, &mut bytes).map(|()| bytes)
    }

    pub(super) fn read_array<const N: usize>(&self, offset: u64) -> Result<[u8; N], Error> {
        let mut bytes = [0; N];
        self.fill(offset, &mut bytes).map(|()| bytes)
    }

    pub(super) fn fill(&self, offset: u64, bytes: &mut [u8]) -> Result<(), Error> {
        self.require(offset, bytes.len() as u64)?;
        let mut file = &self.file;
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(bytes)).map_err(error::io)
    }

    /// Checks the mark that a writer adds last.
    pub(super) fn check_end(&self, mark: &[u8]) -> Result<(), Error> {
        let len = mark.len() as u64;
        if self.read(self.len - len, len)? == mark {
            return Ok(());
        }
        fail(TableFault::NoFooter(self.format, self.len))
    }

    /// Reports that the file is read up to `offset`, and fails if the work is cancelled.
    pub(super) fn reach(&mut self, offset: u64) -> Result<(), Error> {
        let offset = offset.clamp(self.unreported.start, self.unreported.end);
        self.context.advance(offset - std::mem::replace(&mut self.unreported.start, offset))
    }
}

fn copy(source: Source<'_>, format: Format, context: &Context) -> Result<File, Error> {
    let mut stream = source.open(context)?;
    check_start(stream.peek(PIECE)?, format)?;
    let mut file = tempfile::tempfile().map_err(in_spool)?;
    while let piece @ [_, ..] = stream.peek(1)? {
        let len = piece.len();
        file.write_all(piece).map_err(in_spool)?;
        std::io::BufRead::consume(&mut stream, len);
    }
    Ok(file)
}

fn check_start(start: &[u8], format: Format) -> Result<(), Error> {
    /// No table fits in fewer bytes.
    const LEAST: usize = 12;
    let marks: &[&[u8]] = match format {
        Format::Parquet => &[b"PAR1"],
        _ => &[sniff::ARROW_FILE_MARK, sniff::ARROW_MESSAGE_MARK],
    };
    let why = match start {
        [] => "it is empty",
        _ if start.len() < LEAST => "it is too short",
        _ if marks.iter().any(|mark| start.starts_with(mark)) => return Ok(()),
        _ if start.starts_with(b"PARE") => "it is encrypted",
        _ if start.starts_with(b"FEA1") => "it is version 1 of Feather; save it again",
        _ if start.starts_with(b"version https") => "it is a Git LFS pointer; run `git lfs pull`",
        _ => "it does not start with that format's mark",
    };
    fail(TableFault::Unreadable(format, why))
}
