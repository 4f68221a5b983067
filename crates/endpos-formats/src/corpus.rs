//! What a reader gives back.

use endpos_core::{Symbol, SymbolType, Text};

use crate::decoder::StandIn;
use crate::documents::Documents;
use crate::error::Error;
use crate::notation::Notation;
use crate::note::Note;

/// A text whose symbol type is known only at run time. The format and the [`Unit`](crate::Unit)
/// decide it.
///
/// # Examples
///
/// ```
/// use endpos_formats::{AnyText, Input, Reader};
///
/// let corpus = Reader::new().read([Input::reader("ids.u16", &[7, 0, 0, 1][..])])?;
/// let AnyText::U16(text) = corpus.text() else { unreachable!() };
/// assert_eq!(text.document(0), Some(&[7, 256][..]));
/// # Ok::<(), endpos_formats::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AnyText {
    /// Bytes.
    U8(Text<u8>),
    /// 16-bit tokens.
    U16(Text<u16>),
    /// 32-bit tokens.
    U32(Text<u32>),
    /// Characters.
    Char(Text<char>),
}

/// What [`Reader::read`](crate::Reader::read) read. Its methods take O(1), and so does a clone of
/// its text.
///
/// # Examples
///
/// ```
/// use endpos_formats::{AnyText, Input, Reader};
///
/// let corpus = Reader::new().read([Input::reader("genome.fa", &b">chr1\nacgt"[..])])?;
/// assert!(matches!(corpus.text(), AnyText::U8(text) if text.symbol_count() == 4));
/// assert!(corpus.notation().folds_case() && corpus.notes().is_empty());
/// # Ok::<(), endpos_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Corpus {
    text: AnyText,
    notation: Notation,
    counts: Vec<usize>,
    pub(crate) notes: Vec<Note>,
}

impl Corpus {
    pub(crate) fn read(documents: &mut Documents<'_>) -> Result<Self, Error> {
        let text = match documents.notation.symbols {
            SymbolType::U8 => AnyText::U8(documents.collect(None)?),
            SymbolType::U16 => AnyText::U16(documents.collect(None)?),
            SymbolType::U32 => AnyText::U32(documents.collect(None)?),
            SymbolType::Char => AnyText::Char(documents.collect(None)?),
        };
        Ok(Self {
            text,
            notation: documents.notation.clone(),
            counts: documents.counts.clone(),
            notes: documents.context.take_notes(),
        })
    }

    /// The documents of all inputs, in order.
    pub fn text(&self) -> &AnyText {
        &self.text
    }

    /// How many documents each file had, in order. A folder stands for its files, and a literal is a
    /// file of one document.
    pub fn documents_by_file(&self) -> &[usize] {
        &self.counts
    }

    /// How to read patterns and queries for this text. [`Notation::of`] gives the same.
    pub fn notation(&self) -> &Notation {
        &self.notation
    }

    /// What the user should know about how the inputs were read.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}

/// What [`Reader::read_queries`](crate::Reader::read_queries) read. Its methods take O(1).
#[derive(Clone, Debug)]
pub struct Queries<S: Symbol> {
    text: Text<S>,
    notes: Vec<Note>,
}

impl<S: Symbol> Queries<S> {
    pub(crate) fn read(
        documents: &mut Documents<'_>,
        stand_in: Option<StandIn<'_, S>>,
    ) -> Result<Self, Error> {
        Ok(Self { text: documents.collect(stand_in)?, notes: documents.context.take_notes() })
    }

    /// The queries, as the documents of a text.
    pub fn text(&self) -> &Text<S> {
        &self.text
    }

    /// What the user should know about how the queries were read.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}
