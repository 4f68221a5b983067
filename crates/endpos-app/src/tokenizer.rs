//! Indexes whose symbols are a tokenizer's ids, and which are asked in text.

use endpos::SymbolType;
use endpos_core::internal::file::Loader;
use endpos_formats::Tokenizer;
use endpos_formats::internal::{shared_notation, token_type, unknown_id, with_tokenizer};

use crate::{Error, Indexes, Result, Saved};

impl Indexes {
    /// The tokenizer whose ids the symbols are, if that is known.
    pub fn tokenizer(&self) -> Option<&Tokenizer> {
        self.notation().tokenizer()
    }

    /// The same indexes, asked through a tokenizer: the one that they have, or for plain ids, any
    /// whose ids fit. Their texts stay as they are, so what is saved of them does not gain it.
    pub fn with_tokenizer(&self, tokenizer: &Tokenizer) -> Result<Self> {
        let reason = match (self.tokenizer(), self.symbol_type()) {
            (Some(own), _) if own == tokenizer => return Ok(self.clone()),
            (Some(_), _) => "was built with another tokenizer, and uses that one if none is given",
            (None, SymbolType::U8 | SymbolType::Char) => {
                "holds text and not tokens; index the documents again with the tokenizer"
            }
            (None, SymbolType::U16) if token_type(tokenizer)? == SymbolType::U32 => {
                "holds u16 tokens, but the tokenizer has larger ids"
            }
            (None, _) => {
                return Ok(self.read_as(with_tokenizer(self.notation(), tokenizer.clone())));
            }
        };
        Err(Error::Invalid(reason.into()))
    }

    /// Why the tokens of a pattern may not find what its text means, in words that follow the
    /// pattern: "does not occur, but it does with a leading space". Without a tokenizer, `None`.
    pub fn note_on(&self, pattern: &str) -> Option<&'static str> {
        let tokenizer = self.tokenizer()?;
        let occurs = |ids: &[u32]| {
            let mut batch = self.batch();
            batch.push_numbers(ids);
            !ids.is_empty() && self.contains(&batch.symbols())
        };
        let occurs_as = |text: &str| tokenizer.encode(text).is_ok_and(|ids| occurs(&ids));
        let ids = tokenizer.encode(pattern).ok()?;
        if occurs(&ids) {
            let unknown = unknown_id(tokenizer).filter(|id| ids.contains(id))?;
            // Whoever writes that token's own name means it.
            let is_meant = pattern.contains(tokenizer.decode(&[unknown]).ok()?.as_str());
            return (!is_meant).then_some(
                "has text that the tokenizer does not know, which matches any other such text",
            );
        }
        // Most tokenizers make a word's leading space a part of its first token.
        let trimmed = pattern.trim_end_matches(' ');
        if trimmed.is_empty() {
            None
        } else if occurs_as(&format!(" {pattern}")) {
            Some("does not occur, but it does with a leading space, which gives other tokens")
        } else if trimmed.len() == pattern.len() {
            None
        } else if occurs_as(trimmed) {
            Some(
                "does not occur, but it does without the space at its end, which belongs to the next token",
            )
        } else {
            occurs_as(&format!(" {trimmed}")).then_some(
                "does not occur, but it does with a leading space in place of the one at its end",
            )
        }
    }
}

impl Saved<'_> {
    /// Its tokenizer, if it has one. This opens no index.
    pub fn tokenizer(self) -> Result<Option<Tokenizer>> {
        let listing = self.list()?;
        let Some((file, _)) = listing.files.first() else { return Ok(None) };
        let (_, metadata) = Loader::peek(file)?;
        let notation = shared_notation(listing.symbol_type, [metadata.as_str()]).ok();
        Ok(notation.and_then(|notation| notation.tokenizer().cloned()))
    }
}
