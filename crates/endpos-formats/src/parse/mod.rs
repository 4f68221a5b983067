//! What a format must do: read its documents, and write them again with cuts or without some
//! records. Each format has a file here, and knows nothing of where its documents go.

pub(crate) mod block;
pub(crate) mod broken;
pub(crate) mod fasta;
pub(crate) mod fastq;
pub(crate) mod fields;
mod json;
pub(crate) mod jsonl;
pub(crate) mod megatron;
pub(crate) mod npy;
pub(crate) mod separated;
pub(crate) mod sequence;
pub(crate) mod sieve;
mod spool;
#[cfg(feature = "arrow")]
pub(crate) mod table;
pub(crate) mod text;
pub(crate) mod tokens;

use block::Block;
use endpos_core::SymbolType;
use sieve::Sieve;

use crate::cutter::Cutter;
use crate::error::Error;
use crate::format::Format;
use crate::stream::PIECE;
use crate::unicode::around;

/// What a parser gives its documents to.
pub(crate) trait Sink {
    fn start(&mut self, name: Option<&str>) -> Result<(), Error>;

    /// Appends text, which splits no character. If it is not UTF-8, it is at `offset` in the file.
    fn text(&mut self, bytes: &[u8], offset: u64) -> Result<(), Error>;

    fn ids(&mut self, ids: &[u64]) -> Result<(), Error>;
}

/// An open source.
pub(crate) trait Parser: Send {
    /// What its documents hold, with `U8` for text in any unit, if the source decides that.
    fn symbols(&self) -> Option<SymbolType> {
        Some(SymbolType::U8)
    }

    /// Reads on for a record, a line or a piece, or says that the source has ended. A step starts
    /// at most one document, before it appends anything.
    fn step(&mut self, sink: &mut dyn Sink) -> Result<bool, Error>;

    /// The format that [`clean`](Self::clean) writes.
    fn cleaned_format(&self) -> Format;

    /// Instead of any steps, writes all documents without the ranges that are cut.
    fn clean(&mut self, cutter: &mut Cutter<'_>) -> Result<(), Error>;

    /// Instead of any steps, writes the records that the sieve keeps, as they are.
    fn filter(&mut self, sieve: &mut Sieve<'_>) -> Result<(), Error>;

    /// Whether the whole source is one document, so that no file is left without it.
    fn is_one_document(&self) -> bool {
        false
    }

    /// After cleaning or filtering, gives the bytes of Megatron's second file.
    fn write_index(&mut self, _: &mut dyn FnMut(&[u8]) -> Result<(), Error>) -> Result<(), Error> {
        Ok(())
    }

    /// Instead of any steps, the blocks of a dataset. Where the format leaves a choice, each holds
    /// about this many symbols.
    fn blocks(&mut self, _: u64) -> Result<Vec<Block>, Error> {
        Ok(Vec::new())
    }
}

/// Passes on valid UTF-8 in pieces, so that the sink holds no second copy of a long record.
fn pass_text(mut text: &[u8], sink: &mut dyn Sink) -> Result<(), Error> {
    while !text.is_empty() {
        let (piece, rest) = text.split_at(around(text, text.len().min(PIECE)).0);
        sink.text(piece, 0)?;
        text = rest;
    }
    Ok(())
}
