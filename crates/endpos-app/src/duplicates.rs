//! Finding duplicates in files, a text or indexes of any size, and writing the files without them.

use std::path::Path;

use endpos::analysis::internal::SharedSearch;
use endpos::analysis::{Copies, DuplicateFinder, FoundDuplicates};
use endpos::{Options, Symbol, SymbolType};
use endpos_core::internal::progress::Monitor;
use endpos_formats::internal::{Flow, Piece, token_spaces};
use endpos_formats::{Cleaner, Note, Tokenizer};

use crate::any::{each, with_type};
use crate::{Error, Result, Source, default_budget};

/// Which ranges to find. The fields are those of a [`DuplicateFinder`]. Without a memory budget it
/// takes the [default](default_budget) one.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "the finder explains them")]
pub struct Duplicates {
    pub min_len: usize,
    pub copies: Copies,
    pub whole_words: bool,
}

impl Duplicates {
    /// Those of documents that have been read, or of indexes.
    pub fn in_source(self, source: &Source, options: &Options<'_>) -> Result<FoundDuplicates> {
        let notation = source.notation();
        match source {
            Source::Documents(text) => each!(text = &text.0 => {
                let mut finder = self.finder(notation.tokenizer(), options)?;
                finder.add_text(text)?;
                Ok(finder.finish()?)
            }),
            Source::Saved(indexes) => each!(shards = &indexes.shards => {
                let mut finder = self.finder(notation.tokenizer(), options)?;
                finder.add_index(&**shards)?;
                Ok(finder.finish()?)
            }),
        }
    }

    /// Those of files, with the flow's cleaner if it has one. The notes on the files are told before
    /// the search begins.
    pub fn in_flow(
        self,
        flow: Flow<'_>,
        options: &Options<'_>,
        tell: &mut dyn FnMut(&[Note]),
    ) -> Result<(FoundDuplicates, Option<Cleaner>)> {
        with_type!(S = flow.symbol_type() => {
            let mut finder = self.finder::<S>(flow.notation().tokenizer(), options)?;
            let (cleaner, notes) = pour(flow, &mut finder)?;
            tell(&notes);
            Ok((finder.finish()?, cleaner))
        })
    }

    /// Puts some files in the folder of a [`SharedSearch`] as one portion, and gives their notes.
    pub fn spool(
        self,
        flow: Flow<'_>,
        (folder, portion): (&Path, usize),
        options: &Options<'_>,
    ) -> Result<Vec<Note>> {
        with_type!(S = flow.symbol_type() => {
            // The process that finishes the search knows no tokenizer, so tokens have no words.
            let mut finder = self.finder::<S>(None, options)?;
            let (_, notes) = pour(flow, &mut finder)?;
            SharedSearch::spool(folder, portion, finder)?;
            Ok(notes)
        })
    }

    fn finder<'a, S: Symbol>(
        self,
        tokenizer: Option<&Tokenizer>,
        options: &Options<'a>,
    ) -> Result<DuplicateFinder<'a, S>> {
        let options = &with_budget(options);
        let finder =
            DuplicateFinder::new(self.min_len, self.copies, options).whole_words(self.whole_words);
        let is_tokens = matches!(SymbolType::of::<S>(), SymbolType::U16 | SymbolType::U32);
        match tokenizer {
            _ if !(self.whole_words && is_tokens) => Ok(finder),
            Some(tokenizer) => Ok(finder.__token_spacing(Box::new(token_spaces(tokenizer)?))),
            // The finder would say so too, but only when all has been read.
            None => Err(Error::Invalid("whole words need text, and these are tokens".into())),
        }
    }
}

/// The options, with the [default](default_budget) budget if they have none.
pub fn with_budget<'a>(options: &Options<'a>) -> Options<'a> {
    match Monitor::new(options).room() {
        usize::MAX => options.clone().memory_budget(default_budget()),
        _ => options.clone(),
    }
}

fn pour<S: Symbol>(
    flow: Flow<'_>,
    finder: &mut DuplicateFinder<'_, S>,
) -> Result<(Option<Cleaner>, Vec<Note>)> {
    flow.drain::<S, Error>(&mut |piece| match piece {
        Piece::Start(name) => Ok(finder.start_document(name)?),
        Piece::Symbols(symbols) => Ok(finder.extend_from_slice(symbols)?),
    })
}

/// Writes the files without what was found, and gives the symbols cut.
pub fn write_without(found: &FoundDuplicates, cleaner: Cleaner) -> Result<usize> {
    let mut failure = None;
    let cuts = found.ranges().map(|range| match range {
        Ok(range) => (range.document, range.start..range.end),
        // No text has this document, so the cleaner fails, and leaves no output.
        Err(error) => {
            failure = Some(error);
            (usize::MAX, 0..0)
        }
    });
    let written = cleaner.write(cuts);
    failure.map_or(Ok(()), Err)?;
    Ok(written?)
}

/// Reads a flow to its end for the sake of its cleaner, and gives that with the notes.
pub fn cleaner_of(flow: Flow<'_>) -> Result<(Option<Cleaner>, Vec<Note>)> {
    with_type!(S = flow.symbol_type() => flow.drain::<S, Error>(&mut |_| Ok(())))
}
