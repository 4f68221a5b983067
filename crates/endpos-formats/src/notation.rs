//! How a text was read, and how that is stored with it.

use endpos_core::{Symbol, SymbolType, Text};
use serde::{Deserialize, Serialize};

use crate::format::Format;
use crate::symbols::Contents;
use crate::tokenizer::{self, Tokenizer};

/// How a text was read, so that patterns and queries are read the same way.
///
/// A [`Reader`](crate::Reader) stores it in the text's [`metadata`](Text::metadata), which a saved
/// index keeps.
///
/// A pattern for text is the text itself, folded to upper case if the text was, and without white
/// space if the text is sequences. A pattern for tokens is their ids, separated by spaces or
/// commas, perhaps in square brackets. With a [`Tokenizer`] it is text again.
///
/// # Examples
///
/// ```
/// use endpos_formats::{AnyText, Input, Notation, Reader};
///
/// let corpus = Reader::new().read([Input::reader("genome.fa", &b">a\nacgt"[..])])?;
/// let AnyText::U8(text) = corpus.text() else { unreachable!("FASTA is read as bytes") };
/// let pattern = Notation::of(text).parse_pattern("cg t")?;
/// assert_eq!(pattern.symbols::<u8>(), Some(b"CGT".to_vec()));
/// # Ok::<(), endpos_formats::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notation {
    pub(crate) symbols: SymbolType,
    pub(crate) fold: Fold,
    pub(crate) is_sequences: bool,
    /// The format and the JSON field that were asked for, which queries fall back on.
    pub(crate) format: Option<Format>,
    pub(crate) field: Option<String>,
    /// Whether no input had that field, so that it may be mistyped.
    pub(crate) is_field_unused: bool,
    pub(crate) separator: Option<u32>,
    pub(crate) tokenizer: Option<Tokenizer>,
    /// Whether patterns are ids despite the tokenizer. That is a reader's wish, and is not stored.
    pub(crate) has_typed_ids: bool,
}

/// What is folded to upper case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Fold {
    #[default]
    None,
    /// FASTA and FASTQ records, which are only some of the documents.
    Sequences,
    All,
}

/// The stored form, which `docs/formats.md` specifies.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Stored {
    notation: u32,
    symbols: String,
    fold: Fold,
    sequences: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    format: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    field_unused: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    separator: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tokenizer: Option<tokenizer::Stored>,
}

impl Notation {
    /// The notation that a reader stored in a text. Any other text is taken as it is: nothing is
    /// folded, `u8` and `char` are text, and `u16` and `u32` are tokens. O(the metadata).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{Notation, Text};
    ///
    /// let notation = Notation::of(&Text::<u32>::from([7, 8]));
    /// assert!(notation.is_tokens() && !notation.is_sequences() && !notation.folds_case());
    /// ```
    pub fn of<S: Symbol>(text: &Text<S>) -> Self {
        Self { symbols: SymbolType::of::<S>(), ..Self::from_metadata(text.metadata()) }
    }

    pub(crate) fn from_metadata(metadata: &str) -> Self {
        let stored = serde_json::from_str::<Stored>(metadata).ok();
        let stored = stored.filter(|stored| stored.notation > 0).unwrap_or_default();
        Self {
            symbols: SymbolType::from_name(&stored.symbols).unwrap_or(SymbolType::U8),
            fold: stored.fold,
            is_sequences: stored.sequences,
            format: stored.format.as_deref().and_then(Format::from_name),
            field: stored.field,
            is_field_unused: stored.field_unused,
            separator: stored.separator,
            tokenizer: stored.tokenizer.map(Tokenizer::of_stored),
            has_typed_ids: false,
        }
    }

    /// Whether the symbols are token ids, and not bytes or characters.
    pub fn is_tokens(&self) -> bool {
        self.symbols.is_token()
    }

    /// The tokenizer whose ids the symbols are, if the text was read with one.
    pub fn tokenizer(&self) -> Option<&Tokenizer> {
        self.tokenizer.as_ref()
    }

    /// Whether there is a [`tokenizer`](Self::tokenizer), so that patterns and queries are text.
    pub(crate) fn has_tokenizer(&self) -> bool {
        self.tokenizer.is_some()
    }

    /// Whether patterns are written as ids.
    pub(crate) fn takes_ids(&self) -> bool {
        self.is_tokens() && (self.has_typed_ids || !self.has_tokenizer())
    }

    /// Whether text must be UTF-8.
    pub(crate) fn needs_unicode(&self) -> bool {
        self.symbols == SymbolType::Char || self.has_tokenizer()
    }

    /// Whether every input was FASTA or FASTQ.
    pub fn is_sequences(&self) -> bool {
        self.is_sequences
    }

    /// Whether the whole text was folded to upper case, as patterns then are.
    pub fn folds_case(&self) -> bool {
        self.fold == Fold::All
    }

    /// Whether a pattern means the same to both texts, so that one can be appended to the other.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{Input, Reader};
    ///
    /// let read = |name| Reader::new().read([Input::reader(name, std::io::empty())]);
    /// let genome = read("genome.fa")?;
    /// assert!(genome.notation().agrees_with(read("reads.fq")?.notation()));
    /// assert!(!genome.notation().agrees_with(read("notes.txt")?.notation()));
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    pub fn agrees_with(&self, other: &Self) -> bool {
        let meaning = |of: &Self| (of.symbols, of.folds_case(), of.is_sequences);
        meaning(self) == meaning(other) && self.tokenizer == other.tokenizer
    }

    /// Whether documents in this format are folded. A literal has no format.
    pub(crate) fn folds(&self, format: Option<Format>) -> bool {
        match self.fold {
            Fold::None => false,
            Fold::Sequences => format.is_some_and(Format::holds_sequences),
            Fold::All => true,
        }
    }

    pub(crate) fn to_metadata(&self) -> String {
        let stored = Stored {
            notation: 1,
            symbols: self.symbols.to_string(),
            fold: self.fold,
            sequences: self.is_sequences,
            format: self.format.map(|format| format.name().to_owned()),
            field: self.field.clone(),
            field_unused: self.is_field_unused,
            separator: self.separator,
            tokenizer: self.tokenizer.as_ref().map(|tokenizer| tokenizer.stored().clone()),
        };
        serde_json::to_string(&stored).expect("strings and numbers can be written")
    }
}
