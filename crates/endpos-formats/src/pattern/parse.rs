//! Patterns from strings.

use endpos_core::SymbolType;

use super::{Written, WrittenPattern};
use crate::error::{Error, Fault, excerpt, fail};
use crate::notation::Notation;
use crate::unicode;

impl Notation {
    /// Reads one pattern, in O(its length).
    ///
    /// # Errors
    ///
    /// [`Malformed`](crate::ErrorKind::Malformed) if a pattern of characters is not UTF-8, or a
    /// pattern of tokens has anything but ids. With a tokenizer, if it is not UTF-8, or is text of
    /// which no token is made: that would match everywhere.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{ErrorKind, Notation, Text};
    ///
    /// let notation = Notation::of(&Text::<u32>::from([7, 8]));
    /// assert_eq!(notation.parse_pattern("[7, 8]")?.symbols(), Some(vec![7u32, 8]));
    /// assert_eq!(notation.parse_pattern("7 x").unwrap_err().kind(), ErrorKind::Malformed);
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    pub fn parse_pattern(&self, written: impl AsRef<[u8]>) -> Result<WrittenPattern, Error> {
        let pattern = self.parse_at(written.as_ref(), 0)?;
        match &pattern.written {
            Written::Tokenized { text, ids } if ids.is_empty() && !text.is_empty() => {
                fail(Fault::NoTokens)
            }
            _ => Ok(pattern),
        }
    }

    /// The same for a pattern at some offset of its file, where one without symbols is left out.
    pub(crate) fn parse_at(&self, written: &[u8], offset: u64) -> Result<WrittenPattern, Error> {
        if self.takes_ids() {
            return parse_ids(written).map(WrittenPattern::of_ids);
        }
        if let Some(tokenizer) = self.tokenizer() {
            let text = unicode::as_str(written, offset)?.to_owned();
            let ids = tokenizer.encode(&text)?.into_iter().map(u64::from).collect();
            return Ok(WrittenPattern { written: Written::Tokenized { text, ids }, name: None });
        }
        let is_chars = self.symbols == SymbolType::Char;
        if is_chars {
            unicode::as_str(written, offset)?;
        }
        let mut bytes = written.to_vec();
        if self.is_sequences {
            bytes.retain(|byte| !byte.is_ascii_whitespace());
            if bytes.iter().any(u8::is_ascii_digit) {
                bytes = without_ends(&bytes).to_vec();
            }
        }
        let written = Written::Text { bytes, is_chars, fold_case: self.folds_case() };
        Ok(WrittenPattern { written, name: None })
    }
}

/// Letters without the marks of their ends, as suppliers write a primer: `5'-GATTACA-3'`.
pub(crate) fn without_ends(letters: &[u8]) -> &[u8] {
    const PRIMES: [&str; 3] = ["'", "′", "’"];
    let start = letters.strip_prefix(b"5").and_then(|rest| {
        let rest = PRIMES.iter().find_map(|prime| rest.strip_prefix(prime.as_bytes()))?;
        Some(rest.strip_prefix(b"-").unwrap_or(rest))
    });
    let letters = start.unwrap_or(letters);
    let end =
        PRIMES.iter().find_map(|prime| letters.strip_suffix(prime.as_bytes())?.strip_suffix(b"3"));
    end.map_or(letters, |rest| rest.strip_suffix(b"-").unwrap_or(rest))
}

pub(crate) fn parse_ids(written: &[u8]) -> Result<Vec<u64>, Error> {
    let written = String::from_utf8_lossy(written);
    let list = written.trim();
    let list = list.strip_prefix('[').and_then(|list| list.strip_suffix(']')).unwrap_or(list);
    let words = list.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
    let id =
        |word: &str| word.parse().map_err(|_| Error::new(Fault::NotAnId(excerpt(word.as_bytes()))));
    words.map(id).collect()
}
