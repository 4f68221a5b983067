use std::borrow::Cow;
use std::fmt;

use endpos::SymbolType;
use endpos_app::Symbols;
use endpos_formats::WrittenPattern;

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
    Ids(Cow<'a, [u64]>),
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
        match pattern.as_ids() {
            Some(ids) => Self::Ids(ids.into()),
            None => Self::Text(pattern.as_bytes().unwrap_or_default().into()),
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
            Self::Ids(ids) => ids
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
    /// The one symbol of this type that has this number.
    pub(crate) fn symbol(symbol_type: SymbolType, number: u32) -> Self {
        match symbol_type {
            SymbolType::U8 => Self::Text(vec![number as u8].into()),
            SymbolType::Char => {
                Self::Text(String::from_iter(char::from_u32(number)).into_bytes().into())
            }
            SymbolType::U16 | SymbolType::U32 => Self::Number(number.into()),
        }
    }
}
