//! Making an index, and what it knows of its documents.

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use endpos::prelude::{Index, Shards, Structure, SubstringIndex, SuffixArray, SuffixAutomaton};
use endpos::{MemoryUsage, Options, Position, SuffixTree, Symbol, SymbolType};
use endpos_core::internal::query::ShardList;
use endpos_formats::{Notation, WrittenPattern};

use crate::any::{any, each, with_type};
use crate::symbols::{Variant, with_stand_in};
use crate::{Batch, Error, Result, Symbols, Text, notations};

type Shared<S> = Arc<Shards<S>>;

/// One index or several, of any structure and symbol type. One is held as a single shard, so that
/// each question is bound once. Its clones share their memory.
#[derive(Clone)]
pub struct Indexes {
    pub(crate) shards: any!(Shared),
    reading: Arc<Reading>,
}

/// How patterns and queries are read for these shards.
struct Reading {
    notation: Notation,
    absent_symbol: OnceLock<Option<u32>>,
}

impl Reading {
    fn new(notation: Notation) -> Arc<Self> {
        Arc::new(Self { notation, absent_symbol: OnceLock::new() })
    }
}

impl Indexes {
    pub(crate) fn of(shards: any!(Shards)) -> Result<Self> {
        let tables: Vec<_> =
            each!(shards = &shards => ShardList::of(shards).document_tables().collect());
        let described = tables.into_iter().map(|table| notations::Shard {
            has_documents: table.document_count() > 0,
            metadata: table.metadata(),
        });
        let notation = notations::shared(shards.symbol_type(), &Vec::from_iter(described))?;
        let shards = each!(shards = shards; wrap => wrap(Arc::new(shards)));
        Ok(Self { shards, reading: Reading::new(notation) })
    }

    /// The same shards, whose patterns and queries are read another way.
    pub(crate) fn read_as(&self, notation: Notation) -> Self {
        Self { shards: self.shards.clone(), reading: Reading::new(notation) }
    }

    /// Indexes a text.
    pub fn build(text: Text, structure: Structure, options: &Options<'_>) -> Result<Self> {
        Self::of(each!(text = text.0; wrap => {
            wrap(Index::with_options(text, structure, options)?.into())
        }))
    }

    /// Copies of the indexes of others, as shards.
    pub fn joined(parts: &[Self]) -> Result<Self> {
        fn join<S: Symbol>(_first: &Shards<S>, parts: &[Indexes]) -> Result<Shards<S>> {
            let mistyped = || Error::Mistyped("shards must have the same symbol type".into());
            let mut indexes = Vec::new();
            for part in parts {
                let part: &Shared<S> = part.shards.get().ok_or_else(mistyped)?;
                indexes.extend_from_slice(part.indexes());
            }
            Ok(Shards::new(indexes))
        }
        let none = || Error::Invalid("shards need at least one index".into());
        let first = parts.first().ok_or_else(none)?;
        Self::of(each!(first = &first.shards; wrap => wrap(join(first, parts)?)))
    }

    /// Another structure for the text of a single index.
    pub fn convert(&self, structure: Structure, options: &Options<'_>) -> Result<Self> {
        let converted = Self::of(each!(shards = &self.shards; wrap => {
            wrap(only(shards)?.convert_with(structure, options)?.into())
        }))?;
        // The text may not know of its tokenizer.
        Ok(converted.read_as(self.notation().clone()))
    }

    /// An automaton's reversed text's tree, or a tree's reversed text's automaton.
    pub fn across_reversal(&self, options: &Options<'_>) -> Result<Self> {
        Self::of(each!(shards = &self.shards; wrap => wrap(Shards::from(match only(shards)? {
            Index::Tree(tree) => Index::from(tree.to_reversed_automaton()),
            _ => SuffixTree::from_reversed_with(automaton(shards)?, options)?.into(),
        }))))
    }

    /// Writes a single index to a file.
    pub fn save(&self, path: &Path, options: &Options<'_>) -> Result<()> {
        Ok(each!(shards = &self.shards => only(shards)?.save_with(path, options))?)
    }

    /// The bytes of a shard's index file.
    pub fn to_bytes(&self, shard: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        each!(shards = &self.shards => shards.indexes()[shard].write_to(&mut bytes))?;
        Ok(bytes)
    }

    /// The inverse of [`to_bytes`](Self::to_bytes).
    pub fn from_bytes(bytes: &[u8], symbol_type: SymbolType) -> Result<Self> {
        Self::of(with_type!(S = symbol_type; wrap => wrap(Index::<S>::from_bytes(bytes)?.into())))
    }

    /// Whether a shard has suffix links, and its sample rate, if it is a succinct automaton.
    pub fn links_and_sample_rate(&self, shard: usize) -> Option<(bool, usize)> {
        each!(shards = &self.shards => match &shards.indexes()[shard] {
            Index::Succinct(index) => Some((index.has_links(), index.sample_rate())),
            _ => None,
        })
    }

    /// Checks that a shard is the index of its text.
    pub fn verify(&self, shard: usize, options: &Options<'_>) -> Result<()> {
        Ok(each!(shards = &self.shards => shards.indexes()[shard].verify_with(options))?)
    }

    /// The structure of each shard.
    pub fn structures(&self) -> Vec<Structure> {
        each!(shards = &self.shards => shards.indexes().iter().map(Index::structure).collect())
    }

    /// The memory of each shard.
    pub fn memory_usage(&self) -> Vec<MemoryUsage> {
        each!(shards = &self.shards => shards.indexes().iter().map(Index::memory_usage).collect())
    }

    /// The whole text of a shard. No query needs it: [`piece`](Self::piece) gives what one does.
    /// A succinct shard decodes it, and keeps it.
    pub fn text(&self, shard: usize) -> Text {
        Text(each!(shards = &self.shards; wrap => wrap(shards.indexes()[shard].text().clone())))
    }

    /// What the text is made of.
    pub fn symbol_type(&self) -> SymbolType {
        self.shards.symbol_type()
    }

    /// What a message calls one symbol.
    pub fn symbol_noun(&self) -> &'static str {
        match self.symbol_type() {
            SymbolType::U8 => "byte",
            SymbolType::Char => "character",
            SymbolType::U16 | SymbolType::U32 => "token",
        }
    }

    /// The number of shards, which is 1 for a single index.
    pub fn shard_count(&self) -> usize {
        each!(shards = &self.shards => shards.indexes().len())
    }

    /// The number of symbols.
    pub fn symbol_count(&self) -> usize {
        each!(shards = &self.shards => shards.symbol_count())
    }

    /// The number of documents.
    pub fn document_count(&self) -> usize {
        each!(shards = &self.shards => shards.document_count())
    }

    /// A document's name, if it has one.
    pub fn name(&self, document: usize) -> Option<&str> {
        each!(shards = &self.shards => shards.name(document))
    }

    /// The symbols at as many of these offsets as a document has, if there is such a document.
    pub fn piece(&self, document: usize, offsets: Range<usize>) -> Option<Symbols<'_>> {
        each!(shards = &self.shards => {
            ShardList::of(&**shards).piece(document, offsets).map(Variant::wrap)
        })
    }

    /// The symbols of an answer: `len` of them from a position on.
    ///
    /// # Panics
    ///
    /// If the text does not have them, which only a damaged index would claim.
    pub fn substring(&self, start: Position, len: usize) -> Symbols<'_> {
        let piece = self.piece(start.document, start.offset..start.offset.saturating_add(len));
        piece.filter(|piece| piece.len() == len).expect("an answer lies outside the text")
    }

    /// How the text was read.
    pub fn notation(&self) -> &Notation {
        &self.reading.notation
    }

    /// An empty batch for patterns or queries, which folds their case if the text's was folded.
    pub fn batch(&self) -> Batch {
        Batch::folding(self.symbol_type(), self.notation().folds_case())
    }

    /// Written patterns as a batch. An id that is too large for the text's type becomes one that does
    /// not occur.
    pub fn batch_of(&self, patterns: &[WrittenPattern]) -> Result<Batch> {
        let mut batch = Batch::new(self.symbol_type());
        for pattern in patterns {
            each!(symbols = &mut batch.symbols => {
                symbols.append(&mut with_stand_in(pattern, &|| self.absent_symbol())?);
            });
            batch.end_sequence();
        }
        Ok(batch)
    }

    /// The number of a symbol that does not occur, if there is one. It can stand for whatever must
    /// match nothing, such as an id that is too large for the type.
    pub fn absent_symbol(&self) -> Option<u32> {
        // Vocabularies and alphabets fill up from 0, so the greatest symbols are the likeliest.
        fn search<S: Symbol>(shards: &Shards<S>, greatest: u32) -> Option<u32> {
            let is_absent = |symbol| !shards.contains([symbol]);
            (0..=greatest).rfind(|&number| S::from_number(number).is_some_and(is_absent))
        }
        let greatest = match self.symbol_type() {
            SymbolType::U8 => u8::MAX.into(),
            SymbolType::U16 => u16::MAX.into(),
            SymbolType::U32 => u32::MAX,
            SymbolType::Char => char::MAX.into(),
        };
        let search = || each!(shards = &self.shards => search(shards, greatest));
        *self.reading.absent_symbol.get_or_init(search)
    }
}

pub(crate) fn only<S: Symbol>(shards: &Shards<S>) -> Result<&Index<S>> {
    match shards.indexes() {
        [index] => Ok(index),
        _ => Err(Error::Mistyped("this needs a single index".into())),
    }
}

pub(crate) fn array<S: Symbol>(shards: &Shards<S>) -> Result<&SuffixArray<S>> {
    match only(shards)? {
        Index::Array(array) => Ok(array),
        _ => Err(Error::Mistyped("this needs an array".into())),
    }
}

pub(crate) fn automaton<S: Symbol>(shards: &Shards<S>) -> Result<&SuffixAutomaton<S>> {
    match only(shards)? {
        Index::Automaton(automaton) => Ok(automaton),
        _ => Err(Error::Mistyped("this needs an automaton".into())),
    }
}
