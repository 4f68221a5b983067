//! What the types of symbol mean to a reader.

use endpos_core::SymbolType;

/// A type of symbol as what a file holds: text, which is `U8` until its unit is known, or tokens.
pub(crate) trait Contents {
    fn is_token(&self) -> bool;

    /// What a message calls them.
    fn in_words(&self) -> &'static str;
}

impl Contents for SymbolType {
    fn is_token(&self) -> bool {
        matches!(self, Self::U16 | Self::U32)
    }

    fn in_words(&self) -> &'static str {
        match self {
            Self::U8 | Self::Char => "text",
            Self::U16 => "u16 tokens",
            Self::U32 => "u32 tokens",
        }
    }
}
