//! The one check that shards agree. A pattern is read once for all of them, so it must mean the same
//! to each.

use endpos::SymbolType;
use endpos_formats::Notation;
use endpos_formats::internal::shared_notation;

use crate::{Error, Result};

/// What the check needs to know of a shard.
#[derive(Clone, Copy)]
pub(crate) struct Shard<'a> {
    pub(crate) has_documents: bool,
    pub(crate) metadata: &'a str,
}

/// How patterns and queries are read for these shards.
///
/// # Errors
///
/// If those that have documents differ in case folding or in their tokenizer. The others match nothing.
pub(crate) fn shared(symbol_type: SymbolType, shards: &[Shard<'_>]) -> Result<Notation> {
    let of = |shards: &mut dyn Iterator<Item = &Shard<'_>>| {
        shared_notation(symbol_type, shards.map(|shard| shard.metadata)).map_err(|_| {
            // Tokens have no case, and text has no tokenizer.
            let difference = match symbol_type {
                SymbolType::U16 | SymbolType::U32 => "the shards differ in their tokenizer",
                _ => "some shards are folded to upper case and others are not",
            };
            Error::Invalid(format!(
                "{difference}, so a pattern would not mean the same to all; read them with the \
                 same options"
            ))
        })
    };
    let first = of(&mut shards.iter().take(1))?;
    if !shards.iter().any(|shard| shard.has_documents) {
        return Ok(first);
    }
    let shared = of(&mut shards.iter().filter(|shard| shard.has_documents))?;
    // The first shard, empty or not, also has the format and the field that queries fall back on.
    Ok(if first.agrees_with(&shared) { first } else { shared })
}

/// The notations that documents may have which are added to these shards: those that are there
/// already, and fold case and tokenize as the shards do.
///
/// # Errors
///
/// As [`shared`].
pub(crate) fn appendable(symbol_type: SymbolType, shards: &[Shard<'_>]) -> Result<Vec<Notation>> {
    let shared = shared(symbol_type, shards)?;
    let own = shards.iter().flat_map(|shard| shared_notation(symbol_type, [shard.metadata]));
    let is_alike = |own: &Notation| {
        own.folds_case() == shared.folds_case() && own.tokenizer() == shared.tokenizer()
    };
    Ok(own.filter(is_alike).collect())
}
