//! Applies the ranges to cut, one document after another.
//!
//! The caller knows ranges of symbols in numbered documents. A parser knows how its records are
//! written, but not their numbers, since those run on from file to file. So the parser shows each
//! document to a [`Cutter`], which takes that document's ranges from the [`Cuts`] and answers with
//! what is [`Kept`]. The parser can apply that answer to more than the document, as FASTQ does to
//! its qualities.
//!
//! The numbers agree only if a parser asks exactly once for each document that it gave when it was
//! read, even for an empty one. A document that may be a whole file is shown a piece at a time.
//!
//! For example, in the bytes of `héllo world` the ranges `2..4` and `3..6` merge into `2..6`. That
//! starts inside `é`, which is `1..3`, so it shrinks to `3..6`. What is kept is `hé` and ` world`.

use std::io::Write;
use std::iter::Peekable;
use std::ops::Range;
use std::path::Path;

use crate::context::Context;
use crate::error::{self, Error, Refusal, fail};
use crate::unicode;

/// Whether a piece of a document, or of a file of tokens, is the last.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    Inner,
    Last,
}

/// The ranges that are still to be cut.
pub(crate) struct Cuts<'a> {
    ranges: Peekable<&'a mut dyn Iterator<Item = (usize, Range<usize>)>>,
    /// The number of the next document.
    document: usize,
    /// The symbols of its earlier pieces, and the last of its cuts so far.
    offset: usize,
    last_cut: Range<usize>,
    are_in_chars: bool,
    pub(crate) symbols_cut: usize,
}

impl<'a> Cuts<'a> {
    pub(crate) fn new(
        ranges: &'a mut dyn Iterator<Item = (usize, Range<usize>)>,
        are_in_chars: bool,
    ) -> Self {
        Self {
            ranges: ranges.peekable(),
            document: 0,
            offset: 0,
            last_cut: 0..0,
            are_in_chars,
            symbols_cut: 0,
        }
    }

    /// The cuts in the next `len` symbols of the document, from their start. Those that touch are
    /// merged before any is shrunk, so that a character which two of them cover together is cut.
    fn next_piece(&mut self, len: usize, place: Place) -> Result<Vec<Range<usize>>, Error> {
        let (start, end) = (self.offset, self.offset + len);
        let within =
            |cut: &Range<usize>| cut.start.max(start) - start..cut.end.clamp(start, end) - start;
        let mut cuts = Vec::new();
        // A range of an earlier document is out of order. It is taken too, so as to be refused.
        let is_due = |(of, cut): &(usize, Range<usize>)| {
            *of < self.document
                || (*of == self.document && (cut.start < end || place == Place::Last))
        };
        while let Some((document, cut)) = self.ranges.next_if(is_due) {
            if document < self.document || cut.start < self.last_cut.start || cut.start > cut.end {
                return fail(Refusal::BadCut(document));
            }
            if cut.start <= self.last_cut.end {
                self.last_cut.end = self.last_cut.end.max(cut.end);
            } else {
                cuts.push(within(&std::mem::replace(&mut self.last_cut, cut)));
            }
        }
        cuts.push(within(&self.last_cut));
        cuts.retain(|cut| !cut.is_empty());
        self.offset = end;
        if place == Place::Last {
            if std::mem::take(&mut self.last_cut).end > std::mem::take(&mut self.offset) {
                return fail(Refusal::BadCut(self.document));
            }
            self.document += 1;
        }
        Ok(cuts)
    }

    /// Checks that no cut is left over.
    pub(crate) fn finish(&mut self) -> Result<(), Error> {
        self.ranges.next().map_or(Ok(()), |(document, _)| fail(Refusal::BadCut(document)))
    }
}

/// What a parser cleans with: the cuts of its documents, and the file to write.
pub(crate) struct Cutter<'a> {
    pub(crate) cuts: &'a mut dyn NextCuts,
    pub(crate) file: &'a mut dyn Write,
    pub(crate) path: &'a Path,
    pub(crate) separator: Option<u32>,
    pub(crate) context: &'a Context,
}

/// What stays of each next document. As a trait object it hides the lifetime of [`Cuts`], which
/// outlive each file's [`Cutter`], so that the parsers need not name two lifetimes.
pub(crate) trait NextCuts {
    fn next_text(&mut self, text: &[u8], place: Place) -> Result<Kept, Error>;
    fn next_tokens(&mut self, len: usize, place: Place) -> Result<Kept, Error>;
    fn symbols_cut(&self) -> usize;
}

impl NextCuts for Cuts<'_> {
    fn next_text(&mut self, text: &[u8], place: Place) -> Result<Kept, Error> {
        let mut cuts;
        if self.are_in_chars {
            let text = unicode::as_str(text, 0)?;
            cuts = self.next_tokens(text.chars().count(), place)?.cuts;
            // The cuts count characters, and the parser needs bytes. Their ends only rise, so one
            // walk over the text converts them all.
            let mut offsets = text.char_indices().map(|(offset, _)| offset).enumerate().peekable();
            let mut offset_of = |character: usize| {
                while offsets.next_if(|&(earlier, _)| earlier < character).is_some() {}
                offsets.peek().map_or(text.len(), |&(_, offset)| offset)
            };
            cuts.iter_mut().for_each(|cut| *cut = offset_of(cut.start)..offset_of(cut.end));
        } else {
            cuts = self.next_piece(text.len(), place)?;
            for cut in &mut cuts {
                // Both ends move inwards. Inside one character they cross, which cuts nothing.
                let (_, start) = unicode::around(text, cut.start);
                let (end, _) = unicode::around(text, cut.end);
                *cut = start..end;
                self.symbols_cut += cut.len();
            }
        }
        Ok(Kept::new(cuts, text.len()))
    }

    fn next_tokens(&mut self, len: usize, place: Place) -> Result<Kept, Error> {
        let kept = Kept::new(self.next_piece(len, place)?, len);
        self.symbols_cut += len - kept.len();
        Ok(kept)
    }

    fn symbols_cut(&self) -> usize {
        self.symbols_cut
    }
}

impl Cutter<'_> {
    /// The bytes of the next document that stay. No UTF-8 character is split.
    pub(crate) fn next_text(&mut self, text: &[u8]) -> Result<Kept, Error> {
        // A parser holds the record, and a copy of what stays.
        self.context.check_buffer(2 * text.len())?;
        self.cuts.next_text(text, Place::Last)
    }

    /// The tokens of the next document that stay, or with a separator, of the next documents. A
    /// separator is in none of them, so it always stays.
    pub(crate) fn next_tokens(
        &mut self,
        ids: impl ExactSizeIterator<Item = u64>,
    ) -> Result<Kept, Error> {
        self.next_token_piece(ids, Place::Last, &mut false)
    }

    /// The same for a piece of those tokens. `is_after_separator` starts as false, and is kept from
    /// piece to piece.
    pub(crate) fn next_token_piece(
        &mut self,
        ids: impl ExactSizeIterator<Item = u64>,
        place: Place,
        is_after_separator: &mut bool,
    ) -> Result<Kept, Error> {
        let whole = ids.len();
        let Some(separator) = self.separator else { return self.cuts.next_tokens(whole, place) };
        let separators = ids.enumerate().filter(|&(_, id)| id == u64::from(separator));
        let mut cuts = Vec::new();
        let mut start = 0;
        for end in separators.map(|(end, _)| end).chain([whole]) {
            // Nothing after the last separator is no document.
            if start < whole || !*is_after_separator {
                *is_after_separator = end < whole;
                let place = if end < whole { Place::Last } else { place };
                let own = self.cuts.next_tokens(end - start, place)?.cuts;
                cuts.extend(own.into_iter().map(|cut| start + cut.start..start + cut.end));
            }
            start = end + 1;
        }
        Ok(Kept::new(cuts, whole))
    }

    /// Writes a broken record as it is. It was read as an empty document.
    pub(crate) fn pass_broken(&mut self, record: &[u8]) -> Result<(), Error> {
        self.cuts.next_tokens(0, Place::Last)?;
        self.write(record)
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.file.write_all(bytes).map_err(|cause| error::io(cause).within(self.path))
    }

    pub(crate) fn write_line(&mut self, line: &[u8], ending: &[u8]) -> Result<(), Error> {
        self.write(line)?;
        self.write(ending)
    }
}

/// What stays of a document: all but some ranges, which are in order and not empty.
pub(crate) struct Kept {
    cuts: Vec<Range<usize>>,
    /// The document's length before the cuts.
    whole: usize,
}

impl Kept {
    fn new(mut cuts: Vec<Range<usize>>, whole: usize) -> Self {
        cuts.retain(|cut| !cut.is_empty());
        Self { cuts, whole }
    }

    pub(crate) fn is_all(&self) -> bool {
        self.cuts.is_empty()
    }

    pub(crate) fn len(&self) -> usize {
        self.whole - self.cuts.iter().map(Range::len).sum::<usize>()
    }

    /// The same in bytes, for tokens of this width.
    pub(crate) fn scaled(self, width: usize) -> Self {
        let cuts = self.cuts.into_iter().map(|cut| cut.start * width..cut.end * width);
        Self { cuts: cuts.collect(), whole: self.whole * width }
    }

    /// The pieces of a document that stay: the gaps before, between and after the cuts.
    pub(crate) fn of<'d, T>(&self, document: &'d [T]) -> impl Iterator<Item = &'d [T]> {
        let starts = [0].into_iter().chain(self.cuts.iter().map(|cut| cut.end));
        let ends = self.cuts.iter().map(|cut| cut.start).chain([self.whole]);
        starts.zip(ends).map(|(start, end)| &document[start..end])
    }

    /// Those pieces as one.
    pub(crate) fn joined<T: Copy>(&self, document: &[T]) -> Vec<T> {
        self.of(document).collect::<Vec<_>>().concat()
    }
}
