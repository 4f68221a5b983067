//! What this crate asks of a library of tokenizers. It is a trait so that all else compiles the
//! same without the feature that brings the library.

use std::borrow::Cow;
use std::collections::HashMap;

/// A tokenizer that is ready to run. Its errors are the library's messages.
pub(super) trait Engine: Send + Sync {
    /// The ids of a text, without added special tokens, truncation or padding.
    fn encode(&self, text: &str) -> Result<Vec<u32>, String>;

    fn greatest_id(&self) -> u32;

    /// Whether a token is looked for in the text before the model sees it.
    fn is_added(&self, id: u32) -> bool;

    /// The spelling of every token. O(the vocabulary).
    fn spellings(&self) -> Spellings;

    /// What a token stands for at the very start of a text, where decoders drop or add a space.
    fn spell_first(&self, id: u32) -> Option<Vec<u8>>;

    /// The text as the vocabulary sees it: in lower case, say, and without accents.
    fn normalize<'t>(&self, text: &'t str) -> Cow<'t, str>;

    /// The length of a text's first grapheme cluster. Normalization stays within those.
    fn cluster_len(&self, text: &str) -> usize;
}

/// What the tokens stand for in the middle of a text. A text's spelling is its tokens' spellings end
/// to end, which is what lets any run of tokens be shown, or cut, by itself.
pub(super) struct Spellings {
    /// Bytes, since a byte-level token may hold a part of a character.
    pub(super) by_id: HashMap<u32, Box<[u8]>>,
    /// Whether the tokens hold no white space, and the spellings have it only to set words apart.
    pub(super) has_added_spaces: bool,
}
