//! Leaves whole records out, by the numbers of their documents.
//!
//! A parser knows its records, but not their documents' numbers, since those run on from file to
//! file. So for each record it tells a [`Sieve`] how many documents it gave when it was read, and
//! learns whether the record stays. Only documents are counted, and never symbols, so it does not
//! matter what a text was turned into.

use std::io::Write;
use std::iter::Peekable;
use std::path::Path;

use crate::context::Context;
use crate::error::{self, Error, Refusal, fail};
use crate::lines::Lines;

/// The documents that are still to be left out.
pub(crate) struct Omissions<'a> {
    documents: Peekable<&'a mut dyn Iterator<Item = usize>>,
    /// The number of the next record's first document.
    next: usize,
    pub(crate) records_left_out: usize,
}

impl<'a> Omissions<'a> {
    pub(crate) fn new(documents: &'a mut dyn Iterator<Item = usize>) -> Self {
        Self { documents: documents.peekable(), next: 0, records_left_out: 0 }
    }

    /// Whether the next document is listed. This does not move on.
    pub(crate) fn has_next(&mut self) -> bool {
        self.documents.peek() == Some(&self.next)
    }

    /// Moves past a record with this many documents, and says whether none of them is listed.
    pub(crate) fn keeps(&mut self, documents: usize) -> Result<bool, Error> {
        let start = self.next;
        self.next += documents;
        let mut is_kept = true;
        while let Some(document) = self.documents.next_if(|&document| document < self.next) {
            if document < start {
                return fail(Refusal::BadOmission(document));
            }
            is_kept = false;
        }
        self.records_left_out += usize::from(!is_kept);
        Ok(is_kept)
    }

    /// Checks that no document is left over.
    pub(crate) fn finish(&mut self) -> Result<(), Error> {
        self.documents.next().map_or(Ok(()), |document| fail(Refusal::BadOmission(document)))
    }
}

/// What a parser filters with: the fate of each record, and the file to write.
pub(crate) struct Sieve<'a> {
    /// [`Omissions::keeps`], which outlives each file's sieve.
    pub(crate) keeps: &'a mut dyn FnMut(usize) -> Result<bool, Error>,
    pub(crate) file: &'a mut dyn Write,
    pub(crate) path: &'a Path,
    pub(crate) separator: Option<u32>,
    pub(crate) context: &'a Context,
}

impl Sieve<'_> {
    /// Whether the next record stays, given how many documents it has.
    pub(super) fn keeps(&mut self, documents: usize) -> Result<bool, Error> {
        (self.keeps)(documents)
    }

    pub(super) fn is_separator(&self, id: u64) -> bool {
        self.separator.map(u64::from) == Some(id)
    }

    /// How many documents a list of tokens is. A separator starts another only if a token follows.
    pub(super) fn documents_in(&self, ids: &[u64]) -> usize {
        let before_last = ids.split_last().map_or(ids, |(_, before)| before);
        1 + before_last.iter().filter(|&&id| self.is_separator(id)).count()
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.file.write_all(bytes).map_err(|cause| error::io(cause).within(self.path))
    }

    /// Writes the line, or the piece of one, that the cursor is on.
    pub(super) fn write_piece(&mut self, lines: &Lines<'_>) -> Result<(), Error> {
        self.write(lines.bytes())?;
        self.write(if lines.ends_line() { lines.ending() } else { b"" })
    }
}

/// Filters one long run of tokens, a piece at a time. Its records are its documents, each with the
/// separator that ends it.
pub(super) struct TokenRun {
    /// Whether the current document stays. Just after a separator there is none.
    is_kept: Option<bool>,
}

impl TokenRun {
    /// Even a run without tokens is a document.
    pub(super) fn start(sieve: &mut Sieve<'_>) -> Result<Self, Error> {
        Ok(Self { is_kept: Some(sieve.keeps(1)?) })
    }

    /// What stays of the next tokens, which are given both as `ids` and as they are written.
    pub(super) fn kept(
        &mut self,
        ids: &[u64],
        mut bytes: &[u8],
        sieve: &mut Sieve<'_>,
    ) -> Result<Vec<u8>, Error> {
        let width = bytes.len() / ids.len().max(1);
        let separator = sieve.separator.map(u64::from);
        let mut kept = Vec::new();
        for document in ids.split_inclusive(|&id| Some(id) == separator) {
            let is_kept = self.is_kept.map_or_else(|| sieve.keeps(1), Ok)?;
            let (own, rest) = bytes.split_at(document.len() * width);
            if is_kept {
                kept.extend_from_slice(own);
            }
            bytes = rest;
            self.is_kept = (document.last() != separator.as_ref()).then_some(is_kept);
        }
        Ok(kept)
    }
}
