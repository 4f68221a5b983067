use endpos_core::internal::Monitor;
use endpos_core::{Options, Symbol};

use crate::Input;
use crate::encoding::Encoding;
use crate::error::{Cause, Error};
use crate::format::SymbolType;
use crate::lines::for_each_line;

/// How patterns are written for a text, so that they are read the way it was.
///
/// A pattern for text is the text itself, folded to upper case if the text was. A pattern for
/// tokens is their ids, separated by spaces or commas, perhaps in square brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Notation {
    pub(crate) symbols: SymbolType,
    pub(crate) fold_case: bool,
}

impl Notation {
    /// Reads one pattern.
    ///
    /// # Errors
    ///
    /// If a pattern of characters is not UTF-8, or a pattern of tokens has anything but ids.
    pub fn parse(&self, written: &[u8]) -> Result<WrittenPattern, Error> {
        self.parse_at(written, 0)
    }

    /// Reads one pattern from each line that is not empty, as [`Format::Lines`](crate::Format)
    /// splits them. Spaces are part of a pattern of text.
    ///
    /// # Errors
    ///
    /// If the input cannot be read, or [`parse`](Self::parse) refuses a line.
    pub fn read(&self, input: Input<'_>) -> Result<Vec<WrittenPattern>, Error> {
        let label = input.label();
        let mut patterns = Vec::new();
        let read = input.open().and_then(|stream| {
            for_each_line(stream, Monitor::new(&Options::new()), |line| {
                let pattern = self.parse_at(line.bytes, line.offset)?;
                patterns.extend((!pattern.is_empty()).then_some(pattern));
                Ok(())
            })
        });
        read.map(|()| patterns).map_err(|error| error.within(&label))
    }

    fn parse_at(&self, written: &[u8], offset: u64) -> Result<WrittenPattern, Error> {
        let fold_case = self.fold_case;
        Ok(WrittenPattern(match self.symbols {
            SymbolType::U8 => Written::Bytes { bytes: written.into(), fold_case },
            SymbolType::Char => {
                let string = char::decode(written, offset)?.iter().collect();
                Written::Chars { string, fold_case }
            }
            SymbolType::U16 | SymbolType::U32 => Written::Ids(parse_ids(written)?),
        }))
    }
}

fn parse_ids(written: &[u8]) -> Result<Vec<u64>, Error> {
    let written = String::from_utf8_lossy(written);
    let list = written.trim();
    let list = list.strip_prefix('[').and_then(|list| list.strip_suffix(']')).unwrap_or(list);
    let words = list.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
    let id = |word: &str| {
        word.parse().map_err(|_| Cause::NotAnId(word.chars().take(40).collect()).error())
    };
    words.map(id).collect()
}

/// A pattern as a user wrote it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WrittenPattern(Written);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Written {
    Bytes { bytes: Vec<u8>, fold_case: bool },
    Chars { string: String, fold_case: bool },
    Ids(Vec<u64>),
}

impl WrittenPattern {
    /// The pattern as it was written, if it is text.
    pub fn as_bytes(&self) -> Option<&[u8]> {
        match &self.0 {
            Written::Bytes { bytes, .. } => Some(bytes),
            Written::Chars { string, .. } => Some(string.as_bytes()),
            Written::Ids(_) => None,
        }
    }

    /// The pattern's ids, if it is tokens.
    pub fn as_ids(&self) -> Option<&[u64]> {
        match &self.0 {
            Written::Ids(ids) => Some(ids),
            _ => None,
        }
    }

    /// Whether the pattern has no symbols.
    pub fn is_empty(&self) -> bool {
        self.as_bytes().is_some_and(<[u8]>::is_empty)
            || self.as_ids().is_some_and(<[u64]>::is_empty)
    }

    /// The symbols to search for, or `None` if one is too large for `S`: such a pattern occurs
    /// nowhere in a text of `S`.
    pub fn symbols<S: Symbol>(&self) -> Option<Vec<S>> {
        self.each_symbol().into_iter().collect()
    }

    /// Each symbol, with `None` for one that is too large for `S`.
    pub fn each_symbol<S: Symbol>(&self) -> Vec<Option<S>> {
        let letter = |letter: char, fold_case: bool| {
            S::from_number(if fold_case { letter.to_ascii_uppercase() } else { letter }.into())
        };
        match &self.0 {
            Written::Bytes { bytes, fold_case } => {
                bytes.iter().map(|&byte| letter(byte.into(), *fold_case)).collect()
            }
            Written::Chars { string, fold_case } => {
                string.chars().map(|c| letter(c, *fold_case)).collect()
            }
            Written::Ids(ids) => {
                ids.iter().map(|&id| S::from_number(id.try_into().ok()?)).collect()
            }
        }
    }
}
