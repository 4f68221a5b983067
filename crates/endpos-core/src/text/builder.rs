use std::fmt;

use crate::text::Tape;
use crate::{Pattern, Symbol, Text};

/// Assembles a [`Text`] from pieces, without holding it twice.
///
/// Symbols go to the document that was started last; if there is none, an unnamed one is started.
///
/// A method takes amortised O(1) for each symbol, or byte of a name or metadata, that it is given.
///
/// # Examples
///
/// ```
/// use endpos_core::TextBuilder;
///
/// let mut builder = TextBuilder::new();
/// builder.start_document(Some("chr1"));
/// builder.extend_from_slice(b"ACGT");
/// builder.extend_from_slice(b"TT");
/// let text = builder.finish();
/// assert_eq!(text.name(0), Some("chr1"));
/// assert_eq!(text.document(0), Some(&b"ACGTTT"[..]));
/// ```
#[derive(Clone, Default)]
pub struct TextBuilder<S: Symbol = u8> {
    tape: Tape<S>,
}

impl<S: Symbol> TextBuilder<S> {
    /// A builder with no documents.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an empty document, which takes the symbols that follow.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_core::{Text, TextBuilder};
    ///
    /// let mut builder = TextBuilder::<u8>::new();
    /// builder.start_document(None);
    /// builder.start_document(None);
    /// builder.extend_from_slice("ab");
    /// assert_eq!(builder.finish(), Text::from_documents(["", "ab"]));
    /// ```
    pub fn start_document(&mut self, name: Option<&str>) {
        self.tape.start_document(name);
    }

    /// Appends symbols to the last document. If there is none it starts one, even for no symbols.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_core::TextBuilder;
    ///
    /// let mut builder = TextBuilder::<u8>::new();
    /// builder.extend_from_slice("ban");
    /// builder.extend_from_slice(b"ana");
    /// assert_eq!((builder.document_count(), builder.symbol_count()), (1, 6));
    /// ```
    pub fn extend_from_slice(&mut self, symbols: impl Pattern<S>) {
        if self.tape.document_count() == 0 {
            self.start_document(None);
        }
        self.tape.append(&symbols.symbols());
    }

    /// Sets a string that stays with the text, also in a saved index. The file readers record in it
    /// how the text was read, so that patterns can be read the same way.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_core::TextBuilder;
    ///
    /// let mut builder = TextBuilder::<u8>::new();
    /// builder.set_metadata("lower case");
    /// assert_eq!(builder.finish().metadata(), "lower case");
    /// ```
    pub fn set_metadata(&mut self, metadata: impl Into<String>) {
        self.tape.documents.metadata = metadata.into();
    }

    /// The number of symbols so far.
    pub fn symbol_count(&self) -> usize {
        self.tape.symbol_count()
    }

    /// The number of documents so far.
    pub fn document_count(&self) -> usize {
        self.tape.document_count()
    }

    /// The finished text. It takes over the memory that the builder has filled.
    pub fn finish(self) -> Text<S> {
        self.tape.into_text()
    }
}

impl<S: Symbol> Extend<S> for TextBuilder<S> {
    fn extend<T: IntoIterator<Item = S>>(&mut self, symbols: T) {
        for symbol in symbols {
            self.extend_from_slice([symbol]);
        }
    }
}

impl<S: Symbol> fmt::Debug for TextBuilder<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tape.describe(f, "TextBuilder")
    }
}
