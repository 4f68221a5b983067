//! Patterns as users write them.

pub(crate) mod parse;
mod strand;

use endpos_core::Symbol;
pub use strand::NucleicAcid;

use crate::error::{Error, Refusal, fail};

/// A pattern as a user wrote it, which a [`Notation`](crate::Notation) has read. It gives that form
/// to show, and the symbols to search for.
///
/// # Examples
///
/// ```
/// use endpos_formats::{Input, Reader};
///
/// let corpus = Reader::new().ignore_case(true).read([Input::literal("Banana")])?;
/// let pattern = corpus.notation().parse_pattern("ban")?;
/// assert_eq!((pattern.as_bytes(), pattern.as_ids()), (Some(&b"ban"[..]), None));
/// assert_eq!(pattern.symbols(), Some(b"BAN".to_vec()));
/// # Ok::<(), endpos_formats::Error>(())
/// ```
#[derive(Clone, Debug, Eq)]
pub struct WrittenPattern {
    written: Written,
    pub(crate) name: Option<Box<str>>,
}

/// Patterns are equal whatever their names are.
impl PartialEq for WrittenPattern {
    fn eq(&self, other: &Self) -> bool {
        self.written == other.written
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Written {
    /// Characters are valid UTF-8.
    Text {
        bytes: Vec<u8>,
        is_chars: bool,
        fold_case: bool,
    },
    Ids(Vec<u64>),
    /// Text, and what a tokenizer has made of it.
    Tokenized {
        text: String,
        ids: Vec<u64>,
    },
}

impl WrittenPattern {
    pub(crate) fn of_ids(ids: Vec<u64>) -> Self {
        Self { written: Written::Ids(ids), name: None }
    }

    /// The name that its record or its row of a table gives it.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The pattern in the case in which it was written, if it is text.
    pub fn as_bytes(&self) -> Option<&[u8]> {
        match &self.written {
            Written::Text { bytes, .. } => Some(bytes),
            Written::Tokenized { text, .. } => Some(text.as_bytes()),
            Written::Ids(_) => None,
        }
    }

    /// The pattern's ids, if it is tokens. Text for a tokenizer has both forms.
    pub fn as_ids(&self) -> Option<&[u64]> {
        match &self.written {
            Written::Ids(ids) | Written::Tokenized { ids, .. } => Some(ids),
            Written::Text { .. } => None,
        }
    }

    /// Whether the pattern has no symbols.
    pub fn is_empty(&self) -> bool {
        self.as_bytes().is_some_and(<[u8]>::is_empty)
            || self.as_ids().is_some_and(<[u64]>::is_empty)
    }

    /// The symbols to search for, or `None` if one is too large for `S`: such a pattern occurs
    /// nowhere in a text of `S`. O(its length).
    pub fn symbols<S: Symbol>(&self) -> Option<Vec<S>> {
        self.each_symbol().into_iter().collect()
    }

    /// Each symbol, with `None` for one that is too large for `S`. A cursor needs this form, since
    /// a suffix of such a pattern may occur. O(its length).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{Notation, Text};
    ///
    /// let pattern = Notation::of(&Text::<u16>::from([7])).parse_pattern("70000 7")?;
    /// assert_eq!(pattern.each_symbol::<u16>(), [None, Some(7)]);
    /// assert_eq!(pattern.symbols::<u16>(), None);
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    pub fn each_symbol<S: Symbol>(&self) -> Vec<Option<S>> {
        match self.written {
            Written::Text { ref bytes, is_chars, fold_case } => {
                let symbol = |letter: char| {
                    S::from_number(
                        if fold_case { letter.to_ascii_uppercase() } else { letter }.into(),
                    )
                };
                if is_chars {
                    String::from_utf8_lossy(bytes).chars().map(symbol).collect()
                } else {
                    bytes.iter().map(|&byte| symbol(byte.into())).collect()
                }
            }
            Written::Ids(ref ids) | Written::Tokenized { ref ids, .. } => {
                ids.iter().map(|&id| S::from_number(id.try_into().ok()?)).collect()
            }
        }
    }

    /// What stands in a text of this acid where the pattern is on the other strand. It knows the
    /// IUPAC codes and gaps, and keeps each letter's case. O(its length).
    ///
    /// # Errors
    ///
    /// [`Unsupported`](crate::ErrorKind::Unsupported) if the pattern is tokens, or has a letter
    /// that is no nucleotide code.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{Notation, NucleicAcid, Text};
    ///
    /// let pattern = Notation::of(&Text::from("GATTACA")).parse_pattern("AACg")?;
    /// assert_eq!(pattern.reverse_complement(NucleicAcid::Dna)?.as_bytes(), Some(&b"cGTT"[..]));
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    pub fn reverse_complement(&self, acid: NucleicAcid) -> Result<Self, Error> {
        let Written::Text { ref bytes, is_chars, fold_case } = self.written else {
            return fail(Refusal::TokenStrand);
        };
        let bytes = bytes.iter().rev().map(|&letter| {
            acid.complement(letter).ok_or_else(|| Error::new(Refusal::NoComplement(letter)))
        });
        let written =
            Written::Text { bytes: bytes.collect::<Result<_, _>>()?, is_chars, fold_case };
        Ok(Self { written, name: self.name.clone() })
    }
}
