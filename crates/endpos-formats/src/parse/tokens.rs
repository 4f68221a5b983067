//! Token ids without markup: `u16` and `u32` files, and literals.

use std::io::BufRead;

use endpos_core::SymbolType;

use super::sieve::{Sieve, TokenRun};
use super::{Parser, Sink};
use crate::cutter::{Cutter, Place};
use crate::error::{Error, Fault, fail};
use crate::format::Format;
use crate::stream::{PIECE, Stream};

/// How a file holds an integer.
#[derive(Clone, Copy)]
pub(super) struct Integer {
    /// 1, 2, 4 or 8 bytes.
    pub(super) width: usize,
    pub(super) is_signed: bool,
    pub(super) is_big_endian: bool,
}

impl Integer {
    fn of(format: Format) -> Self {
        let width = if format == Format::U16 { 2 } else { 4 };
        Self { width, is_signed: false, is_big_endian: false }
    }

    /// The ids in whole integers. `offset_of` gives the place in the file of one by its index.
    pub(super) fn decode(
        self,
        bytes: &[u8],
        offset_of: impl Fn(usize) -> u64,
    ) -> Result<Vec<u64>, Error> {
        let ids = match self.width {
            1 => self.widen::<1>(bytes),
            2 => self.widen::<2>(bytes),
            4 => self.widen::<4>(bytes),
            _ => self.widen::<8>(bytes),
        };
        let spare_bits = 64 - 8 * self.width;
        let signed = |id: u64| ((id << spare_bits) as i64) >> spare_bits;
        if self.is_signed
            && let Some(index) = ids.iter().position(|&id| signed(id) < 0)
        {
            return fail(Fault::NegativeId { id: signed(ids[index]), offset: offset_of(index) });
        }
        Ok(ids)
    }

    /// The ids in integers that have been decoded once before, and so are not negative.
    pub(super) fn each(self, bytes: &[u8]) -> impl ExactSizeIterator<Item = u64> {
        let push = |id, &byte| id << 8 | u64::from(byte);
        bytes.chunks_exact(self.width).map(move |integer| match self.is_big_endian {
            true => integer.iter().fold(0, push),
            false => integer.iter().rfold(0, push),
        })
    }

    fn widen<const WIDTH: usize>(self, bytes: &[u8]) -> Vec<u64> {
        let widen = |integer: &[u8; WIDTH]| {
            let mut wide = [0; 8];
            wide[..WIDTH].copy_from_slice(integer);
            let id = u64::from_le_bytes(wide);
            if self.is_big_endian { id.swap_bytes() >> (64 - 8 * WIDTH) } else { id }
        };
        bytes.as_chunks().0.iter().map(widen).collect()
    }
}

pub(crate) struct Tokens<'a> {
    stream: Stream<'a>,
    format: Format,
    /// The document's name, until it is started.
    name: Option<Option<String>>,
}

impl<'a> Tokens<'a> {
    pub(crate) fn new(stream: Stream<'a>, format: Format, name: Option<String>) -> Self {
        Self { stream, format, name: Some(name) }
    }
}

impl Parser for Tokens<'_> {
    fn symbols(&self) -> Option<SymbolType> {
        self.format.symbols()
    }

    fn step(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        if let Some(name) = self.name.take() {
            return sink.start(name.as_deref()).map(|()| true);
        }
        let integer = Integer::of(self.format);
        let offset = self.stream.offset();
        let bytes = self.stream.peek(PIECE)?;
        let len = bytes.len().min(PIECE);
        if !len.is_multiple_of(integer.width) {
            return fail(Fault::CutToken { bytes: offset + len as u64, width: integer.width });
        }
        sink.ids(&integer.decode(&bytes[..len], |index| offset + (index * integer.width) as u64)?)?;
        self.stream.consume(len);
        Ok(len > 0)
    }

    fn cleaned_format(&self) -> Format {
        self.format
    }

    fn clean(&mut self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        let integer = Integer::of(self.format);
        let mut is_after_separator = false;
        loop {
            let bytes = self.stream.peek(PIECE)?;
            let len = bytes.len().min(PIECE);
            let place = if len == 0 { Place::Last } else { Place::Inner };
            let ids = integer.each(&bytes[..len]);
            let kept = cutter.next_token_piece(ids, place, &mut is_after_separator)?;
            kept.scaled(integer.width).of(bytes).try_for_each(|piece| cutter.write(piece))?;
            self.stream.consume(len);
            if len == 0 {
                return Ok(());
            }
        }
    }

    fn filter(&mut self, sieve: &mut Sieve<'_>) -> Result<(), Error> {
        let integer = Integer::of(self.format);
        let mut run = TokenRun::start(sieve)?;
        while let bytes @ [_, ..] = self.stream.peek(PIECE)? {
            let len = bytes.len().min(PIECE);
            let ids: Vec<_> = integer.each(&bytes[..len]).collect();
            let kept = run.kept(&ids, &bytes[..len], sieve)?;
            sieve.write(&kept)?;
            self.stream.consume(len);
        }
        Ok(())
    }

    fn is_one_document(&self) -> bool {
        true
    }
}

/// Ids that were written as numbers. Cleaned, they become a token file of the text's width.
pub(crate) struct Literal {
    pub(crate) ids: Option<Vec<u64>>,
    pub(crate) format: Format,
}

impl Parser for Literal {
    fn symbols(&self) -> Option<SymbolType> {
        None
    }

    fn step(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        let Some(ids) = self.ids.take() else { return Ok(false) };
        sink.start(None)?;
        sink.ids(&ids).map(|()| true)
    }

    fn cleaned_format(&self) -> Format {
        self.format
    }

    fn clean(&mut self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        let ids = self.ids.take().unwrap_or_default();
        let width = Integer::of(self.format).width;
        let kept = cutter.cuts.next_tokens(ids.len(), Place::Last)?.joined(&ids);
        kept.iter().try_for_each(|id| cutter.write(&id.to_le_bytes()[..width]))
    }

    fn filter(&mut self, _: &mut Sieve<'_>) -> Result<(), Error> {
        unreachable!("a literal is filtered as the text that it was written in")
    }
}
