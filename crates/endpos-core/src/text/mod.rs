//! Texts: documents of symbols, and positions in them.

mod builder;
mod document_table;
mod file;
mod nucleotides;
mod pattern;
mod position;
mod symbol;
mod tape;

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;
use std::sync::Arc;

pub use builder::TextBuilder;
pub use document_table::DocumentTable;
pub use nucleotides::complement;
pub use pattern::Pattern;
pub use position::Position;
pub use symbol::{Symbol, SymbolType, bytes_of};
pub use tape::Tape;

/// A list of documents, each a sequence of symbols with an optional name.
///
/// There may be no documents, and any may be empty. No match crosses from one document into the
/// next. A text never changes, and its clones share their memory. Two texts are equal if their
/// documents, names and metadata are. A method takes O(1) unless it says otherwise.
///
/// A string, slice, array or vector converts into a text of one document, by a copy. A string
/// becomes its UTF-8 bytes; [`Text::from_chars`] makes characters. [`TextBuilder`] names documents
/// and assembles them piece by piece.
///
/// # Examples
///
/// ```
/// use endpos_core::Text;
///
/// assert_eq!(Text::from("日本").symbol_count(), 6);
/// assert_eq!(Text::from_chars("日本").symbol_count(), 2);
///
/// let tokens = Text::<u32>::from_documents([vec![7, 70_000, 7], vec![]]);
/// assert_eq!(tokens.document_count(), 2);
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Text<S: Symbol = u8> {
    pub(crate) tape: Arc<Tape<S>>,
}

impl<S: Symbol> Text<S> {
    /// A text of these documents, without names. It copies their symbols, in O(n).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_core::Text;
    ///
    /// let text = Text::from_documents(["stone", "", "north"]);
    /// assert_eq!((text.document_count(), text.symbol_count()), (3, 10));
    /// ```
    pub fn from_documents(documents: impl IntoIterator<Item = impl AsRef<[S]>>) -> Self {
        let mut builder = TextBuilder::new();
        for document in documents {
            builder.start_document(None);
            builder.extend_from_slice(document.as_ref());
        }
        builder.finish()
    }

    /// The number of symbols in all documents together.
    pub fn symbol_count(&self) -> usize {
        self.tape.symbol_count()
    }

    /// The number of documents, empty ones included.
    pub fn document_count(&self) -> usize {
        self.tape.document_count()
    }

    /// The symbols of a document, or `None` if there is no such document. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_core::Text;
    ///
    /// let text = Text::from_documents(["stone", "north"]);
    /// assert_eq!(text.document(1), Some(&b"north"[..]));
    /// assert_eq!(text.document(2), None);
    /// ```
    pub fn document(&self, document: usize) -> Option<&[S]> {
        (document < self.document_count()).then(|| self.tape.document(document))
    }

    /// The symbols from a position to the end of its document, or `None` if the position is not in
    /// the text. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_core::{Position, Text};
    ///
    /// let text = Text::from_documents(["stone", "north"]);
    /// assert_eq!(text.suffix(Position { document: 0, offset: 2 }), Some(&b"one"[..]));
    /// assert_eq!(text.suffix(Position { document: 0, offset: 5 }), Some(&b""[..]));
    /// assert_eq!(text.suffix(Position { document: 0, offset: 6 }), None);
    /// ```
    pub fn suffix(&self, start: Position) -> Option<&[S]> {
        self.document(start.document)?.get(start.offset..)
    }

    /// The `len` symbols from a position on, or `None` if its document does not have them. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_core::{Position, Text};
    ///
    /// let text = Text::from_documents(["stone", "north"]);
    /// let start = Position { document: 0, offset: 2 };
    /// assert_eq!(text.substring(start, 2), Some(&b"on"[..]));
    /// assert_eq!(text.substring(start, 4), None);
    /// ```
    pub fn substring(&self, start: Position, len: usize) -> Option<&[S]> {
        self.suffix(start)?.get(..len)
    }

    /// The name of a document, or `None` if it has none or there is no such document. O(the name's
    /// length).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_core::TextBuilder;
    ///
    /// let mut builder = TextBuilder::<u8>::new();
    /// builder.start_document(Some("chr1"));
    /// builder.start_document(None);
    /// let text = builder.finish();
    /// assert_eq!([text.name(0), text.name(1)], [Some("chr1"), None]);
    /// ```
    pub fn name(&self, document: usize) -> Option<&str> {
        self.tape.name(document)
    }

    /// What [`TextBuilder::set_metadata`] was given, or else the empty string.
    pub fn metadata(&self) -> &str {
        self.tape.metadata()
    }

    /// The symbols of each document, in order.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_core::Text;
    ///
    /// let text = Text::from_documents(["stone", "north"]);
    /// assert!(text.documents().eq([b"stone", b"north"]));
    /// ```
    pub fn documents(&self) -> Documents<'_, S> {
        Documents { tape: &self.tape, remaining: 0..self.document_count() }
    }

    /// A copy with each document written backwards. Documents keep their order and names. O(n).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_core::Text;
    ///
    /// let text = Text::from_documents(["stone", "north"]);
    /// assert_eq!(text.reversed(), Text::from_documents(["enots", "htron"]));
    /// ```
    #[must_use]
    pub fn reversed(&self) -> Self {
        Self { tape: Arc::new(self.tape.reversed()) }
    }
}

impl Text<char> {
    /// A text of one document whose symbols are the string's characters (Unicode scalar values).
    /// O(n).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_core::Text;
    ///
    /// assert_eq!(Text::from_chars("né").document(0), Some(&['n', 'é'][..]));
    /// ```
    pub fn from_chars(string: impl AsRef<str>) -> Self {
        let mut builder = TextBuilder::new();
        builder.start_document(None);
        builder.extend(string.as_ref().chars());
        builder.finish()
    }
}

macro_rules! from_one_document {
    ($([$($generics:tt)*] $source:ty => $symbol:ty;)*) => {$(
        impl<$($generics)*> From<$source> for Text<$symbol> {
            fn from(document: $source) -> Self {
                Self::from_documents([document])
            }
        }
    )*};
}

from_one_document! {
    [] &str => u8;
    [] String => u8;
    [] &String => u8;
    [S: Symbol] &[S] => S;
    [S: Symbol] Vec<S> => S;
    [S: Symbol] &Vec<S> => S;
    [S: Symbol, const N: usize] [S; N] => S;
    [S: Symbol, const N: usize] &[S; N] => S;
}

impl<S: Symbol> From<&Text<S>> for Text<S> {
    fn from(text: &Self) -> Self {
        text.clone()
    }
}

impl<S: Symbol> fmt::Debug for Text<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tape.describe(f, "Text")
    }
}

/// The iterator of [`Text::documents`].
#[derive(Clone)]
pub struct Documents<'a, S: Symbol> {
    tape: &'a Tape<S>,
    remaining: Range<usize>,
}

impl<'a, S: Symbol> Iterator for Documents<'a, S> {
    type Item = &'a [S];

    fn next(&mut self) -> Option<&'a [S]> {
        Some(self.tape.document(self.remaining.next()?))
    }

    fn nth(&mut self, n: usize) -> Option<&'a [S]> {
        Some(self.tape.document(self.remaining.nth(n)?))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining.size_hint()
    }
}

impl<S: Symbol> DoubleEndedIterator for Documents<'_, S> {
    fn next_back(&mut self) -> Option<Self::Item> {
        Some(self.tape.document(self.remaining.next_back()?))
    }
}

impl<S: Symbol> ExactSizeIterator for Documents<'_, S> {}
impl<S: Symbol> FusedIterator for Documents<'_, S> {}

impl<S: Symbol> fmt::Debug for Documents<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Documents").field(&self.remaining).finish()
    }
}
