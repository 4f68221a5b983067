//! What a program's inputs turn out to be, before anything is built.

use std::cell::LazyCell;

use endpos::{Structure, Symbol, SymbolType};
use endpos_drawing::Sketch;
use endpos_formats::internal::{read_wide_queries, unparsed_sequences, with_index_bytes};
use endpos_formats::{AnyParts, Format, Input, Notation, Note, Reader};
use endpos_storage::{available_memory, memory_limit};

use crate::any::{each, with_type};
use crate::symbols::with_stand_in;
use crate::{Indexes, Result, Symbols, Text};

/// The memory budget of a user who gives none: all that is free, where that is known.
pub fn default_budget() -> usize {
    available_memory().unwrap_or(usize::MAX)
}

/// A budget that was asked for, or less if the limits of the process or of its container are.
pub fn budget_within_limits(asked: usize) -> usize {
    memory_limit().map_or(asked, |limit| limit.min(asked))
}

/// Documents to index, or a saved index. Either tells how patterns and queries are to be read, so
/// a mistake in those can show before a long build and not after it.
#[derive(Clone)]
pub enum Source {
    /// Documents that have been read.
    Documents(Text),
    /// An index that has been mapped.
    Saved(Indexes),
}

impl Source {
    /// A reader that stops as soon as a structure of what it reads is sure not to fit the budget.
    pub fn reader_within(reader: Reader, budget: usize, structure: Structure) -> Reader {
        // The reader counts the text itself.
        let least_beside_text = structure.build_bytes(SymbolType::U8, 1).start() - 1;
        with_index_bytes(reader.memory_budget(budget), least_beside_text)
    }

    /// What the text is made of.
    pub fn symbol_type(&self) -> SymbolType {
        match self {
            Self::Documents(text) => text.symbol_type(),
            Self::Saved(indexes) => indexes.symbol_type(),
        }
    }

    /// How the text was read.
    pub fn notation(&self) -> Notation {
        match self {
            Self::Documents(text) => text.notation(),
            Self::Saved(indexes) => indexes.notation().clone(),
        }
    }

    /// The numbers of symbols and of documents.
    fn counts(&self) -> (usize, usize) {
        match self {
            Self::Documents(text) => (text.symbol_count(), text.document_count()),
            Self::Saved(indexes) => (indexes.symbol_count(), indexes.document_count()),
        }
    }

    /// The bytes that are in a file. They come on top of a budget, since the system can drop them
    /// at any time.
    pub fn mapped_bytes(&self) -> usize {
        let Self::Saved(indexes) = self else { return 0 };
        indexes.memory_usage().iter().map(|usage| usage.total()).sum()
    }

    /// The bytes of documents that have been read.
    pub fn text_bytes(&self) -> usize {
        let Self::Documents(text) = self else { return 0 };
        text.bytes()
    }

    /// As [`Indexes::absent_symbol`].
    pub fn absent_symbol(&self) -> Option<u32> {
        fn scan<S: Symbol>(text: &endpos::Text<S>) -> Option<u32> {
            // Of the numbers up to its length, the text lacks at least one.
            let mut occurs = vec![false; text.symbol_count() + 1];
            for &symbol in text.documents().flatten() {
                if let Some(occurs) = occurs.get_mut(symbol.into() as usize) {
                    *occurs = true;
                }
            }
            let number = occurs.iter().position(|&occurs| !occurs)?.try_into().ok()?;
            S::from_number(number).map(Into::into)
        }
        match self {
            Self::Documents(text) => each!(text = &text.0 => scan(text)),
            Self::Saved(indexes) => indexes.absent_symbol(),
        }
    }

    /// Reads documents to compare with the text, as the text was read. An id that is too large for
    /// its type matches nothing.
    pub fn read_queries(
        &self,
        reader: Reader,
        inputs: Vec<Input<'_>>,
    ) -> Result<(Text, Vec<Note>)> {
        with_type!(S = self.symbol_type(); wrap => {
            // Matching copies a query.
            let reader = with_index_bytes(reader, size_of::<S>());
            let absent = || S::from_number(self.absent_symbol()?);
            let queries = read_wide_queries(&reader, &self.notation(), inputs, absent)?;
            Ok((Text(wrap(queries.text().clone())), queries.notes().to_vec()))
        })
    }

    /// Reads files of patterns as the named documents of a text. An id that is too large for its
    /// type becomes one that does not occur.
    pub fn read_patterns(
        &self,
        reader: Reader,
        inputs: Vec<Input<'_>>,
    ) -> Result<(Text, Vec<Note>)> {
        let notation = self.notation();
        let mut patterns = Vec::new();
        let mut notes = Vec::new();
        for input in inputs {
            let read = reader.read_patterns(&notation, input)?;
            notes.extend_from_slice(read.notes());
            patterns.extend(read.into_patterns());
        }
        let absent = LazyCell::new(|| self.absent_symbol());
        with_type!(S = self.symbol_type(); wrap => {
            let mut text = endpos::TextBuilder::<S>::new();
            for pattern in &patterns {
                text.start_document(pattern.name());
                text.extend_from_slice(&with_stand_in::<S>(pattern, &|| *absent)?);
            }
            Ok((Text(wrap(text.finish())), notes))
        })
    }

    /// The symbols of queries from which building the automaton is sooner done than the array, if it
    /// is to be built and fits.
    ///
    /// The automaton takes about twice as long as the array to build, and matches two to four times as
    /// fast. That wins the time back once the queries are about as long as the text.
    pub fn automaton_pays_from(&self, budget: usize) -> Option<usize> {
        let Self::Documents(text) = self else { return None };
        let bytes = Structure::Automaton.build_bytes(self.symbol_type(), text.size());
        (*bytes.end() < budget).then_some(text.size())
    }

    /// Checks that the text is small enough for a picture.
    pub fn check_drawable(&self) -> Result<()> {
        let (symbols, documents) = self.counts();
        Ok(Sketch::check_size(symbols, documents)?)
    }

    /// FASTA or FASTQ, if a saved index holds a whole file in that format as raw bytes.
    pub fn unparsed_sequences(&self) -> Option<Format> {
        /// As much of a file as the reader looks at to tell its format.
        const START: usize = 1 << 16;
        let Self::Saved(indexes) = self else { return None };
        if indexes.notation().is_sequences() {
            return None;
        }
        (0..indexes.document_count()).find_map(|document| {
            match indexes.piece(document, 0..START)? {
                Symbols::U8(start) => unparsed_sequences(&start),
                _ => None,
            }
        })
    }
}

/// Inputs of any size, which are read a part at a time.
pub struct Parts(pub AnyParts<'static>);

impl Parts {
    /// What the documents are made of.
    pub fn symbol_type(&self) -> SymbolType {
        each!(AnyParts => _ = &self.0; wrap => wrap(())).symbol_type()
    }

    /// How they are read.
    pub fn notation(&self) -> &Notation {
        each!(AnyParts => parts = &self.0 => parts.notation())
    }

    /// The next documents that fit in `size` symbols plus documents, and the notes on them.
    pub fn next_part(&mut self, size: usize) -> Result<Option<(Text, Vec<Note>)>> {
        each!(AnyParts => parts = &mut self.0; wrap => {
            Ok(parts.next_part(size)?.map(|text| (Text(wrap(text)), parts.take_notes())))
        })
    }
}
