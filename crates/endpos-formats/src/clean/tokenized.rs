//! Turns ranges of tokens into the ranges of bytes that they come from, so that tokenized text is cut
//! just as any text is.
//!
//! That takes a reading of its own, in which only the documents that have a range are tokenized
//! again. The ranges of a file that holds ids stay as they are. All wait in a temporary file, since
//! an input that was copied from a pipe cannot be read at two places at once.

use std::io::{BufReader, BufWriter, Read, Seek, Write};
use std::iter::Peekable;
use std::ops::Range;

use tempfile::SpooledTempFile;

use super::original::Original;
use crate::context::Context;
use crate::error::{self, Error, Refusal, fail};
use crate::label::Label;
use crate::notation::Notation;
use crate::open::{Rules, open_parser};
use crate::parse::Sink;
use crate::stream::PIECE;
use crate::tokenizer::{Tokenizer, WORKING_BYTES, map_texts};
use crate::tokenizing::batch_bytes;
use crate::unicode;

type Cut = (usize, Range<usize>);

/// The cuts in the units of their files.
pub(super) struct Translated {
    file: BufReader<SpooledTempFile>,
    left: usize,
    pub(super) tokens_cut: usize,
    /// What ended the cuts early.
    pub(super) failure: Option<Error>,
}

impl Translated {
    pub(super) fn new(
        cuts: &mut dyn Iterator<Item = Cut>,
        tokenizer: &Tokenizer,
        originals: &[Original],
        (notation, rules): (&Notation, &Rules),
        context: &Context,
    ) -> Result<Self, Error> {
        let mut translator = Translator {
            cuts: (cuts as &mut dyn Iterator<Item = Cut>).peekable(),
            tokenizer,
            context,
            source: &Label::Literal,
            started: 0,
            batch: Vec::new(),
            bytes: 0,
            file: BufWriter::new(SpooledTempFile::new(PIECE)),
            written: 0,
            tokens_cut: 0,
        };
        for original in originals {
            if translator.cuts.peek().is_none() {
                break;
            }
            translator.source = &original.label;
            let mut read = || {
                let (mut parser, _) = open_parser(original.reopen()?, notation, rules, context)?;
                while parser.step(&mut translator)? {}
                Ok(())
            };
            read().map_err(|error: Error| error.within(&original.label))?;
        }
        translator.translate()?;
        if let Some((document, _)) = translator.cuts.next() {
            return fail(Refusal::BadCut(document));
        }
        let mut file = translator.file.into_inner().map_err(|error| scratch(error.into()))?;
        file.rewind().map_err(scratch)?;
        Ok(Self {
            file: BufReader::new(file),
            left: translator.written,
            tokens_cut: translator.tokens_cut,
            failure: None,
        })
    }
}

impl Iterator for Translated {
    type Item = Cut;

    fn next(&mut self) -> Option<Cut> {
        self.left = self.left.checked_sub(1)?;
        let mut numbers = [[0; size_of::<usize>()]; 3];
        if let Err(cause) = self.file.read_exact(numbers.as_flattened_mut()) {
            self.failure = Some(scratch(cause));
            self.left = 0;
            // No text has this document, so the writing fails, and leaves no output.
            return Some((usize::MAX, 0..0));
        }
        let [document, start, end] = numbers.map(usize::from_ne_bytes);
        Some((document, start..end))
    }
}

fn scratch(cause: std::io::Error) -> Error {
    error::io(cause).within(Label::Temporary)
}

/// A document that has something to cut.
struct Marked {
    number: usize,
    /// In order, and apart from each other.
    ranges: Vec<Range<usize>>,
    /// None if it is ids.
    text: Option<String>,
    source: Label,
}

impl Marked {
    /// The ranges to cut from what its file holds, and how many tokens they are.
    fn translated(&self, tokenizer: &Tokenizer) -> Result<(Vec<Range<usize>>, usize), Error> {
        let count = |ranges: &[Range<usize>]| ranges.iter().map(Range::len).sum();
        let Some(text) = &self.text else { return Ok((self.ranges.clone(), count(&self.ranges))) };
        let ids = tokenizer.encode(text)?;
        if self.ranges.iter().any(|range| range.end > ids.len()) {
            return fail(Refusal::BadCut(self.number));
        }
        let offsets = tokenizer.offsets(text, &ids)?;
        let bytes =
            |tokens: &Range<usize>| offsets[tokens.start].start..offsets[tokens.end - 1].end;
        let is_unknown = |token: usize| Some(ids[token]) == tokenizer.unknown_id();
        let known = |range| known_runs(range, is_unknown, |run| bytes(run).len());
        let runs = Vec::from_iter(self.ranges.iter().flat_map(known));
        // Some tokens hold no character whole.
        let ranges = runs.iter().map(bytes).filter(|range| !range.is_empty());
        Ok((ranges.collect(), count(&runs)))
    }
}

/// The parts of a range of tokens that may be cut. Unknown tokens are equal whatever their text, so
/// they stay. A run between them may be only the spaces or the digits of a text in another script, so
/// it goes only if it has more bytes than each run of unknown tokens beside it.
fn known_runs(
    range: &Range<usize>,
    is_unknown: impl Fn(usize) -> bool,
    bytes: impl Fn(&Range<usize>) -> usize,
) -> Vec<Range<usize>> {
    let mut runs = Vec::<Range<usize>>::new();
    for token in range.clone() {
        match runs.last_mut() {
            Some(run) if is_unknown(run.start) == is_unknown(token) => run.end += 1,
            _ => runs.push(token..token + 1),
        }
    }
    let is_cut = |&(place, run): &(usize, &Range<usize>)| {
        let before = runs[..place].last();
        let mut neighbours = before.into_iter().chain(runs.get(place + 1));
        !is_unknown(run.start) && neighbours.all(|unknown| bytes(unknown) < bytes(run))
    };
    runs.iter().enumerate().filter(is_cut).map(|(_, run)| run.clone()).collect()
}

struct Translator<'a> {
    cuts: Peekable<&'a mut dyn Iterator<Item = Cut>>,
    tokenizer: &'a Tokenizer,
    context: &'a Context,
    source: &'a Label,
    started: usize,
    /// The documents that wait to be tokenized together, and about their bytes.
    batch: Vec<Marked>,
    bytes: usize,
    file: BufWriter<SpooledTempFile>,
    written: usize,
    tokens_cut: usize,
}

impl Translator<'_> {
    /// A document's ranges. Those that touch are merged, so that what they cover together is cut.
    fn ranges_of(&mut self, number: usize) -> Result<Vec<Range<usize>>, Error> {
        let mut ranges = Vec::<Range<usize>>::new();
        while let Some((document, cut)) = self.cuts.next_if(|(document, _)| *document <= number) {
            let goes_back = ranges.last().is_some_and(|last| cut.start < last.start);
            if document < number || goes_back || cut.start > cut.end {
                return fail(Refusal::BadCut(document));
            }
            match ranges.last_mut() {
                Some(last) if cut.start <= last.end => last.end = last.end.max(cut.end),
                _ if cut.is_empty() => {}
                _ => ranges.push(cut),
            }
        }
        Ok(ranges)
    }

    /// The document that is being read, if it has something to cut.
    fn current(&mut self) -> Option<&mut Marked> {
        self.batch.last_mut().filter(|last| last.number + 1 == self.started)
    }

    fn translate(&mut self) -> Result<(), Error> {
        let batch = std::mem::take(&mut self.batch);
        self.bytes = 0;
        let tokenizer = self.tokenizer;
        let len = |marked: &Marked| marked.text.as_ref().map_or(0, String::len);
        let translated = map_texts(&batch, len, |marked| marked.translated(tokenizer));
        for (marked, cuts) in batch.iter().zip(translated) {
            let (ranges, tokens) = cuts.map_err(|error| error.within(&marked.source))?;
            self.tokens_cut += tokens;
            for range in ranges {
                let numbers = [marked.number, range.start, range.end].map(usize::to_ne_bytes);
                self.file.write_all(numbers.as_flattened()).map_err(scratch)?;
                self.written += 1;
            }
        }
        Ok(())
    }
}

impl Sink for Translator<'_> {
    fn start(&mut self, _: Option<&str>) -> Result<(), Error> {
        if self.bytes >= batch_bytes(self.context) {
            self.translate()?;
        }
        let number = self.started;
        self.started += 1;
        let ranges = self.ranges_of(number)?;
        if !ranges.is_empty() {
            self.bytes += size_of_val(&ranges[..]);
            let source = self.source.clone();
            self.batch.push(Marked { number, ranges, text: Some(String::new()), source });
        }
        Ok(())
    }

    fn text(&mut self, bytes: &[u8], offset: u64) -> Result<(), Error> {
        let Some(Marked { text: Some(text), .. }) = self.current() else { return Ok(()) };
        text.push_str(unicode::as_str(bytes, offset)?);
        self.bytes += bytes.len();
        self.context.check_buffer(self.bytes.saturating_mul(WORKING_BYTES))
    }

    fn ids(&mut self, _: &[u64]) -> Result<(), Error> {
        if let Some(marked) = self.current() {
            marked.text = None;
        }
        Ok(())
    }
}
