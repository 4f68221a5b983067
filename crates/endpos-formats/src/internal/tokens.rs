//! What the programs need of a tokenizer beyond the public API.

use endpos_core::SymbolType;

use crate::error::Error;
use crate::notation::Notation;
use crate::reader::Reader;
use crate::tokenizer::{Start, Tokenizer, map_texts};

/// A reader whose patterns and literal queries are ids, even if there is a tokenizer.
pub fn with_typed_ids(mut reader: Reader) -> Reader {
    reader.settings.has_typed_ids = true;
    reader
}

/// The notation in which a reader reads the patterns of a text with this one.
pub fn pattern_notation(reader: &Reader, notation: &Notation) -> Notation {
    reader.settings.of_queries(notation)
}

/// The notation of a text of ids, once they are known to be this tokenizer's.
pub fn with_tokenizer(notation: &Notation, tokenizer: Tokenizer) -> Notation {
    Notation { tokenizer: Some(tokenizer), ..notation.clone() }
}

/// The narrowest type that holds a tokenizer's ids, which is that of every text that it makes.
///
/// # Errors
///
/// If it comes from a saved index and cannot be loaded.
pub fn token_type(tokenizer: &Tokenizer) -> Result<SymbolType, Error> {
    tokenizer.symbol_type()
}

/// The metadata of a text of a tokenizer's ids that comes from no file.
///
/// # Errors
///
/// As [`token_type`].
pub fn tokenized_metadata(tokenizer: &Tokenizer) -> Result<String, Error> {
    let plain = Notation { symbols: tokenizer.symbol_type()?, ..Notation::from_metadata("") };
    Ok(with_tokenizer(&plain, tokenizer.clone()).to_metadata())
}

/// The id that stands for any text which a tokenizer's vocabulary lacks, if it has one.
pub fn unknown_id(tokenizer: &Tokenizer) -> Option<u32> {
    tokenizer.unknown_id()
}

/// [`Tokenizer::encode`] for each text, on all threads.
///
/// # Errors
///
/// The first that it gives.
pub fn encode_all(tokenizer: &Tokenizer, texts: &[&str]) -> Result<Vec<Vec<u32>>, Error> {
    map_texts(texts, |text| text.len(), |text| tokenizer.encode(text)).into_iter().collect()
}

/// The exact bytes that some ids stand for. Unlike [`Tokenizer::decode`], this keeps a part of a
/// character.
///
/// # Errors
///
/// As [`token_type`].
pub fn spell(tokenizer: &Tokenizer, ids: &[u32], start: Start) -> Result<Vec<u8>, Error> {
    tokenizer.spell(ids, start)
}

/// What [`Tokenizer::decode`] gives, cut before each of these tokens, which are in ascending order.
/// So there is one piece more than there are cuts. A character that a cut would split goes with the
/// later piece.
pub fn decode_cut(notation: &Notation, ids: &[u32], cuts: &[usize]) -> Option<Vec<String>> {
    notation.tokenizer()?.decode_cut(ids, cuts).ok()
}

/// For each id, whether what it stands for starts with ASCII white space, and whether it ends so.
///
/// # Errors
///
/// As [`token_type`].
pub fn token_spaces(
    tokenizer: &Tokenizer,
) -> Result<impl Fn(u32) -> [bool; 2] + Send + Sync + use<>, Error> {
    tokenizer.spaces()
}
