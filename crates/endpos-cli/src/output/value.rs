use std::borrow::Cow;
use std::fmt;

use endpos::SymbolType;
use endpos_app::Symbols;
use endpos_formats::internal::{Start, spell};
use endpos_formats::{Error, Tokenizer, WrittenPattern};

use super::escape;

/// One cell of a row.
#[derive(Clone)]
pub(crate) enum Value<'a> {
    Null,
    Number(u64),
    /// A name or a word, which is not made of symbols.
    Label(&'a str),
    /// Symbols of text, which need not be UTF-8.
    Text(Cow<'a, [u8]>),
    /// Tokens, and a single one. [`Output`](super::Output) shows them as text if it has a tokenizer.
    Ids(Cow<'a, [u64]>),
    Id(u32),
    /// Tokens that continue the row's pattern.
    Continuation(Cow<'a, [u64]>),
    /// Text for a tokenizer as it was typed, and its ids.
    Typed(&'a [u8], &'a [u64]),
}

impl From<usize> for Value<'_> {
    fn from(number: usize) -> Self {
        Self::Number(number as u64)
    }
}

impl<'a> From<&'a str> for Value<'a> {
    fn from(text: &'a str) -> Self {
        Self::Label(text)
    }
}

impl<T: Into<Self>> From<Option<T>> for Value<'_> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl<'a> From<&'a WrittenPattern> for Value<'a> {
    fn from(pattern: &'a WrittenPattern) -> Self {
        match (pattern.as_bytes(), pattern.as_ids()) {
            (Some(text), Some(ids)) => Self::Typed(text, ids),
            (None, Some(ids)) => Self::Ids(ids.into()),
            (text, None) => Self::Text(text.unwrap_or_default().into()),
        }
    }
}

/// The cell as tables and tab-separated lines show it.
impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => Ok(()),
            Self::Number(number) => number.fmt(f),
            Self::Label(label) => escape::write_cell(f, label.as_bytes()),
            Self::Text(bytes) => escape::write_cell(f, bytes),
            Self::Typed(bytes, _) => escape::write_cell(f, bytes),
            Self::Id(id) => id.fmt(f),
            Self::Ids(ids) | Self::Continuation(ids) => ids
                .iter()
                .enumerate()
                .try_for_each(|(place, id)| write!(f, "{}{id}", if place == 0 { "" } else { " " })),
        }
    }
}

/// Bytes and characters are shown as text, and tokens as ids.
impl<'a> From<Symbols<'a>> for Value<'a> {
    fn from(symbols: Symbols<'a>) -> Self {
        match symbols {
            Symbols::U8(bytes) => Self::Text(bytes),
            Symbols::Char(chars) => Self::Text(String::from_iter(&*chars).into_bytes().into()),
            Symbols::U16(ids) => Self::Ids(ids.iter().map(|&id| id.into()).collect()),
            Symbols::U32(ids) => Self::Ids(ids.iter().map(|&id| id.into()).collect()),
        }
    }
}

impl Value<'_> {
    /// The cell with its tokens as text.
    pub(super) fn spelled(&self, tokenizer: &Tokenizer) -> Result<Self, Error> {
        let ids = match self {
            Self::Id(id) => vec![*id],
            // A pattern from a file may have any id. No tokenizer has either of these.
            Self::Ids(ids) | Self::Continuation(ids) => {
                ids.iter().map(|&id| id.try_into().unwrap_or(u32::MAX)).collect()
            }
            Self::Typed(text, _) => return Ok(Self::Text((*text).into())),
            _ => return Ok(self.clone()),
        };
        let start =
            if matches!(self, Self::Continuation(_)) { Start::AfterText } else { Start::Within };
        Ok(Self::Text(spell(tokenizer, &ids, start)?.into()))
    }

    /// Symbols whose text, put right after the pattern's, makes the text of both.
    pub(crate) fn continuation(self) -> Self {
        if let Self::Ids(ids) = self { Self::Continuation(ids) } else { self }
    }

    /// The one symbol of this type that has this number.
    pub(crate) fn symbol(symbol_type: SymbolType, number: u32) -> Self {
        match symbol_type {
            SymbolType::U8 => Self::Text(vec![number as u8].into()),
            SymbolType::Char => {
                Self::Text(String::from_iter(char::from_u32(number)).into_bytes().into())
            }
            SymbolType::U16 | SymbolType::U32 => Self::Id(number),
        }
    }
}
