use std::ops::Range;

use endpos::analysis::{self, Factor};
use endpos::{Symbol, SymbolType};
use endpos_formats::{AnyText, Corpus, Notation};

use crate::any::{any, each, with_type};
use crate::symbols::Variant;
use crate::{Batch, Error, Result, Stream, Symbols};

/// A [text](endpos::Text) of any symbol type. Its clones share their memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text(pub(crate) any!(endpos::Text));

impl From<&Corpus> for Text {
    fn from(corpus: &Corpus) -> Self {
        Self(each!(AnyText => text = corpus.text(); wrap => wrap(text.clone())))
    }
}

impl Text {
    /// The text of so many documents that LZ77 factors spell. Their symbols are given by number.
    pub fn decode(
        factors: Stream<'_, Result<Factor<u32>>>,
        documents: usize,
        symbol_type: SymbolType,
    ) -> Result<Self> {
        fn narrow<S: Symbol>(factor: Result<Factor<u32>>) -> Result<Factor<S>> {
            match factor? {
                Factor::Copy { at, len, source } => Ok(Factor::Copy { at, len, source }),
                Factor::Literal { at, symbol } => match S::from_number(symbol) {
                    Some(symbol) => Ok(Factor::Literal { at, symbol }),
                    None => Err(Error::Invalid(format!(
                        "the factor at ({}, {}) is neither a copy nor a symbol of type {}",
                        at.document,
                        at.offset,
                        SymbolType::of::<S>()
                    ))),
                },
            }
        }
        Ok(Self(with_type!(S = symbol_type; wrap => {
            let factors = factors.map(narrow::<S>).collect::<Result<Vec<_>>>()?;
            wrap(analysis::decode(factors, documents)?)
        })))
    }

    /// What it is made of.
    pub fn symbol_type(&self) -> SymbolType {
        self.0.symbol_type()
    }

    /// The number of symbols.
    pub fn symbol_count(&self) -> usize {
        each!(text = &self.0 => text.symbol_count())
    }

    /// The number of documents.
    pub fn document_count(&self) -> usize {
        each!(text = &self.0 => text.document_count())
    }

    /// The symbols plus the documents, which limits and budgets count.
    pub fn size(&self) -> usize {
        self.symbol_count() + self.document_count()
    }

    /// See [`endpos::Text::metadata`].
    pub fn metadata(&self) -> &str {
        each!(text = &self.0 => text.metadata())
    }

    /// How it was read.
    pub fn notation(&self) -> Notation {
        each!(text = &self.0 => Notation::of(text))
    }

    /// A document's name, if it has one.
    pub fn name(&self, document: usize) -> Option<&str> {
        each!(text = &self.0 => text.name(document))
    }

    /// A document's symbols, if there is such a document.
    pub fn document(&self, document: usize) -> Option<Symbols<'_>> {
        self.piece(document, 0..usize::MAX)
    }

    /// The symbols at as many of these offsets as a document has, if there is such a document.
    pub fn piece(&self, document: usize, offsets: Range<usize>) -> Option<Symbols<'_>> {
        each!(text = &self.0 => {
            let symbols = text.document(document)?;
            let end = offsets.end.min(symbols.len());
            Some(Variant::wrap(&symbols[offsets.start.min(end)..end]))
        })
    }

    /// The length of each document.
    pub fn lens(&self) -> Vec<usize> {
        each!(text = &self.0 => text.documents().map(<[_]>::len).collect())
    }

    /// The symbols of all documents, end to end.
    pub fn concat(&self) -> Symbols<'static> {
        each!(text = &self.0 => Variant::wrap(Vec::from_iter(text.documents()).concat()))
    }

    /// A copy with each document written backwards.
    #[must_use]
    pub fn reversed(&self) -> Self {
        Self(each!(text = &self.0; wrap => wrap(text.reversed())))
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        each!(text = &self.0 => endpos_core::internal::text::Tape::of(text).bytes())
    }

    pub(crate) fn typed<S: Symbol>(&self) -> Result<&endpos::Text<S>> {
        self.0.get().ok_or_else(|| {
            let found = self.symbol_type();
            let wanted = SymbolType::of::<S>();
            Error::Mistyped(format!("the text's symbol type is {found}, not {wanted}"))
        })
    }
}

/// Assembles a [`Text`] from batches of documents.
pub struct TextBuilder {
    builder: any!(endpos::TextBuilder),
    names: Option<Vec<Option<String>>>,
}

impl TextBuilder {
    /// A builder with no documents. If there are names, there must come a document for each.
    pub fn new(symbol_type: SymbolType, names: Option<Vec<Option<String>>>) -> Self {
        let builder = with_type!(S = symbol_type; wrap => wrap(endpos::TextBuilder::<S>::new()));
        Self { builder, names }
    }

    /// Adds each sequence of a batch as a document.
    pub fn add(&mut self, documents: &Batch) {
        let names = self.names.as_deref().unwrap_or_default();
        each!(builder = &mut self.builder => add(builder, documents.sequences(), names));
    }

    /// Adds the documents of these lengths that lie end to end in `symbols`.
    pub fn add_cut(&mut self, symbols: &Symbols<'_>, lens: &[usize]) -> Result<()> {
        let total = lens.iter().try_fold(0, |total: usize, &len| total.checked_add(len));
        if total.is_none_or(|total| total > symbols.len()) {
            return Err(Error::Invalid("the lengths pass the symbols".into()));
        }
        let names = self.names.as_deref().unwrap_or_default();
        each!(builder = &mut self.builder => {
            let mut rest = symbols.typed();
            add(builder, lens.iter().filter_map(|&len| rest.split_off(..len)), names);
        });
        Ok(())
    }

    /// The symbols plus documents so far, and about their bytes.
    pub fn size_and_bytes(&self) -> (usize, usize) {
        fn of<S: Symbol>(builder: &endpos::TextBuilder<S>) -> (usize, usize) {
            let size = builder.symbol_count() + builder.document_count();
            (size, size * size_of::<S>() + builder.document_count() * size_of::<u64>())
        }
        each!(builder = &self.builder => of(builder))
    }

    /// Adds a document of a text of the same type, with its name.
    pub(crate) fn add_document(&mut self, text: &Text, document: usize) -> Result<()> {
        each!(builder = &mut self.builder => {
            builder.start_document(text.name(document));
            builder.extend_from_slice(text.typed()?.document(document).unwrap_or_default());
        });
        Ok(())
    }

    /// The text, with this metadata.
    pub fn finish(self, metadata: &str) -> Result<Text> {
        let text = Text(each!(mut builder = self.builder; wrap => {
            builder.set_metadata(metadata);
            wrap(builder.finish())
        }));
        let documents = text.document_count();
        match self.names.map_or(documents, |names| names.len()) {
            names if names == documents => Ok(text),
            names => {
                Err(Error::Invalid(format!("there are {names} names for {documents} documents")))
            }
        }
    }
}

fn add<'a, S: Symbol>(
    builder: &mut endpos::TextBuilder<S>,
    documents: impl Iterator<Item = &'a [S]>,
    names: &[Option<String>],
) {
    for document in documents {
        builder.start_document(names.get(builder.document_count()).and_then(Option::as_deref));
        builder.extend_from_slice(document);
    }
}
