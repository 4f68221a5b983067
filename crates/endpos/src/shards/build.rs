//! Builds one shard. Any process may do so, in any order and more than once: its file is named by
//! what it holds.

use std::path::Path;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::Primitives;
use endpos_core::internal::text::{Tape, bytes_of};
use xxhash_rust::xxh3::Xxh3;

use super::folder;
use super::manifest::Entry;
use crate::prelude::*;
use crate::{Error, ErrorKind, FileInfo, Options, SymbolType, Verification};

impl Entry {
    /// Makes sure that a text's shard is in the folder: it is built unless it is there and whole.
    ///
    /// # Errors
    ///
    /// If the text is too large, the file cannot be written, or the work is cancelled or over the
    /// budget.
    pub fn build<S: Symbol>(
        folder: &Path,
        number: usize,
        text: Text<S>,
        structure: Structure,
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        let file = folder::shard_name(number, content_hash(&text, structure, options));
        let path = folder.join(&file);
        let checking = Monitor::new(options).remaining().verification(Verification::Checksums);
        let is_there = match Index::open_with(&path, &checking) {
            Ok(index) => {
                index.structure() == structure && index.is_as_asked(options) && holds(&index, &text)
            }
            Err(error) if error.kind() == ErrorKind::OverBudget => return Err(error),
            Err(_) => false,
        };
        if !is_there {
            Index::with_options(text, structure, options)?.save_with(&path, options)?;
        }
        Ok(Self { file, checksum: FileInfo::read(path)?.checksum() })
    }
}

/// Whether an index is of this text. It reads a piece at a time, since the index may store no text.
fn holds<S: Symbol>(index: &Index<S>, text: &Text<S>) -> bool {
    const PIECE: usize = 1 << 20;
    let tape = Tape::of(text);
    let is_same =
        |start: usize, symbols: &[S]| *index.symbols(start..start + symbols.len()) == *symbols;
    *index.documents() == **tape
        && tape.extents().all(|extent| {
            let starts = extent.clone().step_by(PIECE);
            starts.zip(tape.slots()[extent].chunks(PIECE)).all(|(start, own)| is_same(start, own))
        })
}

/// A hash of all that decides a shard's bytes.
fn content_hash<S: Symbol>(text: &Text<S>, structure: Structure, options: &Options<'_>) -> u64 {
    let mut hasher = Xxh3::new();
    let mut add = |bytes: Option<&[u8]>| {
        hasher.update(&bytes.map_or(0, |bytes| bytes.len() as u64 + 1).to_le_bytes());
        hasher.update(bytes.unwrap_or_default());
    };
    for fact in [structure.name(), SymbolType::of::<S>().name(), text.metadata()] {
        add(Some(fact.as_bytes()));
    }
    if structure == Structure::Succinct {
        let monitor = Monitor::new(options);
        add(Some(&[u8::from(monitor.links() == Some(false))]));
        add(Some(&(monitor.sample_rate().unwrap_or(0) as u64).to_le_bytes()));
    }
    for (document, symbols) in text.documents().enumerate() {
        add(text.name(document).map(str::as_bytes));
        add(Some(bytes_of(symbols)));
    }
    hasher.digest()
}
