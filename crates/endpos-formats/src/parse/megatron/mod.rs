//! Megatron's indexed dataset: tokens in a `.bin`, and beside it an `.idx` that divides them into
//! sequences and groups those into documents.

mod index;

use std::fs::File;
use std::io::{BufRead, Read, Seek, SeekFrom};
use std::ops::Range;

use endpos_core::SymbolType;

use index::{Index, NewIndex, Sequence, Tables};

use super::block::Block;
use super::sieve::Sieve;
use super::{Parser, Sink};
use crate::context::Context;
use crate::cutter::{Cutter, Place};
use crate::error::{self, Access, Error, IndexFault, Refusal, fail};
use crate::format::Format;
use crate::source::{Source, index_of};
use crate::stream::{PIECE, Stream};

pub(crate) struct Megatron {
    index: Index,
    tables: Tables,
    tokens: Stream<'static>,
    /// The bytes of the `.bin` that are still to be read.
    bytes: Range<u64>,
    /// The documents that are not yet started, the sequences of this one that are not, and the
    /// tokens of this sequence that are left.
    documents: Range<u64>,
    sequences: Range<u64>,
    tokens_left: u32,
    written: NewIndex,
}

impl Megatron {
    /// Checks what the ends of the index tell. Each sequence is checked when it is reached.
    pub(crate) fn open(source: Source<'_>, context: &Context) -> Result<Self, Error> {
        let path = source.input.path();
        if !source.is_regular_file() {
            return fail(Refusal::MegatronStream);
        }
        if !index_of(path).is_file() {
            return fail(Refusal::NoIndex(index_of(path).into()));
        }
        let index = Index::open(index_of(path))?;
        let mut file = File::open(path).map_err(error::io)?;
        let len = file.metadata().map_err(error::io)?.len();
        let promised = index.offset(index.sequences)?;
        if len != promised {
            return fail(IndexFault::Tokens { len, promised, index: index_of(path).into() });
        }
        if index.first_sequence(0)? != 0
            || index.first_sequence(index.documents())? != index.sequences
        {
            return Err(index.fault(IndexFault::Boundaries));
        }

        let range = source.range.clone().unwrap_or(0..len);
        let first = index.document_from(range.start)?;
        // Empty documents at the very end belong to the last range.
        let end = if range.end < len { index.document_from(range.end)? } else { index.documents() };
        let sequence = index.first_sequence(first)?;
        let start = if first == 0 { 0 } else { index.offset(sequence)? };
        let bytes = start..index.offset(index.first_sequence(end)?)?;
        file.seek(SeekFrom::Start(start)).map_err(error::io)?;
        let own = file.take(bytes.end.saturating_sub(start));
        Ok(Self {
            tables: index.tables_from(first)?,
            index,
            tokens: Stream::new(context.counted(Box::new(own), source.counted_bytes)),
            bytes,
            documents: first..end,
            sequences: sequence..sequence,
            tokens_left: 0,
            written: NewIndex::new(),
        })
    }

    fn next_document(&mut self) -> Result<bool, Error> {
        let start = self.sequences.end;
        if self.documents.next().is_none() {
            if self.bytes.start != self.bytes.end {
                return Err(self.index.fault(IndexFault::Offset(start)));
            }
            return Ok(false);
        }
        self.sequences.end = self.tables.next_boundary(start)?;
        if !(start..=self.index.sequences).contains(&self.sequences.end) {
            return Err(self.index.fault(IndexFault::Boundaries));
        }
        Ok(true)
    }

    /// Moves to the document's next sequence, which must follow the last one directly.
    fn next_sequence(&mut self) -> Result<Option<Sequence>, Error> {
        let Some(number) = self.sequences.next() else { return Ok(None) };
        let sequence = self.tables.next_sequence()?;
        let bytes = u64::from(sequence.len) * self.index.integer.width as u64;
        if sequence.offset != self.bytes.start
            || bytes > self.bytes.end.saturating_sub(self.bytes.start)
        {
            return Err(self.index.fault(IndexFault::Offset(number)));
        }
        self.tokens_left = sequence.len;
        Ok(Some(sequence))
    }

    /// The next piece of the sequence: its bytes and its ids.
    fn next_tokens(&mut self) -> Result<(Vec<u8>, Vec<u64>), Error> {
        let width = self.index.integer.width;
        let count = (self.tokens_left as usize).min(PIECE / width);
        let Some(bytes) = self.tokens.peek(count * width)?.get(..count * width) else {
            return fail(Access::Changed);
        };
        let bytes = bytes.to_vec();
        let offset = self.bytes.start;
        let ids = self.index.integer.decode(&bytes, |index| offset + (index * width) as u64)?;
        self.tokens.consume(bytes.len());
        self.bytes.start += bytes.len() as u64;
        self.tokens_left -= count as u32;
        Ok((bytes, ids))
    }
}

impl Parser for Megatron {
    fn symbols(&self) -> Option<SymbolType> {
        Some(if self.index.integer.width <= 2 { SymbolType::U16 } else { SymbolType::U32 })
    }

    fn step(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        if self.tokens_left > 0 {
            sink.ids(&self.next_tokens()?.1)?;
        } else if self.next_sequence()?.is_none() {
            if !self.next_document()? {
                return Ok(false);
            }
            sink.start(None)?;
        }
        Ok(true)
    }

    fn cleaned_format(&self) -> Format {
        Format::Megatron
    }

    /// Each sequence keeps what stays of its own tokens, even if that is nothing.
    fn clean(&mut self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        let width = self.index.integer.width;
        while self.next_document()? {
            let mut is_after_separator = false;
            while let Some(sequence) = self.next_sequence()? {
                let mut len = 0;
                while self.tokens_left > 0 {
                    let (bytes, ids) = self.next_tokens()?;
                    let kept = cutter.next_token_piece(
                        ids.into_iter(),
                        Place::Inner,
                        &mut is_after_separator,
                    )?;
                    len += kept.len() as u32;
                    kept.scaled(width).of(&bytes).try_for_each(|piece| cutter.write(piece))?;
                }
                self.written.add_sequence(sequence, len)?;
            }
            cutter.next_token_piece(std::iter::empty(), Place::Last, &mut is_after_separator)?;
            self.written.end_document()?;
        }
        Ok(())
    }

    /// A document is held until it is known how many a separator makes of it.
    fn filter(&mut self, sieve: &mut Sieve<'_>) -> Result<(), Error> {
        while self.next_document()? {
            let mut sequences = Vec::new();
            let mut all_bytes = Vec::new();
            let mut all_ids = Vec::new();
            while let Some(sequence) = self.next_sequence()? {
                sequences.push(sequence);
                while self.tokens_left > 0 {
                    let (bytes, ids) = self.next_tokens()?;
                    all_bytes.extend(bytes);
                    all_ids.extend(ids);
                    sieve.context.check_buffer(all_bytes.len() + size_of_val(&all_ids[..]))?;
                }
            }
            if sieve.keeps(sieve.documents_in(&all_ids))? {
                sieve.write(&all_bytes)?;
                sequences
                    .into_iter()
                    .try_for_each(|own| self.written.add_sequence(own, own.len))?;
                self.written.end_document()?;
            }
        }
        Ok(())
    }

    fn write_index(
        &mut self,
        write: &mut dyn FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.written.write(&self.index, write)
    }

    fn blocks(&mut self, size: u64) -> Result<Vec<Block>, Error> {
        let width = self.index.integer.width as u64;
        let mut blocks = Vec::new();
        let mut first = 0;
        let mut offset = 0u64;
        while first < self.index.documents() {
            let aim = offset.saturating_add(size.max(1).saturating_mul(width));
            let mut end = self.index.document_from(aim)?.max(first + 1);
            let end_offset = self.index.offset(self.index.first_sequence(end)?)?;
            if end_offset >= self.bytes.end {
                end = self.index.documents();
            }
            blocks.push(Block {
                offset,
                size: end_offset.saturating_sub(offset) / width + (end - first),
            });
            first = end;
            offset = end_offset;
        }
        Ok(blocks)
    }
}
