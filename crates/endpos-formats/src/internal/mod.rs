//! What the command and the Python package need beyond the public API. It is outside the
//! compatibility promise: any release may change it.

mod arrays;
mod divide;

use std::io;
use std::panic::RefUnwindSafe;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use endpos_core::{Symbol, Text};

pub use arrays::{holds_other_array, write_npy, write_raw};
pub use divide::{Division, Portion, divide, read_portion};

pub use crate::memory::available_memory;

use crate::corpus::Queries;
use crate::error::Error;
use crate::format::Format;
use crate::input::Input;
use crate::notation::Notation;
use crate::reader::Reader;
use crate::sniff;
use crate::source;
use crate::stream::PIECE;
use crate::watch::Watch;

/// A reader that counts `bytes` more for each symbol and document against its budget, for the index
/// that is to be built. An input whose index cannot fit is then refused before it has all been
/// read.
pub fn with_index_bytes(mut reader: Reader, bytes: usize) -> Reader {
    reader.settings.index_bytes = bytes;
    reader
}

/// [`Reader::read_queries`] for ids of any size. The first that is too large for `S` calls `absent`
/// for a symbol that does not occur in the text, and all such ids become that symbol.
///
/// # Errors
///
/// As for [`Reader::read_queries`], but an id is too large only if `absent` gives no symbol.
pub fn read_wide_queries<'a, S: Symbol>(
    reader: &Reader,
    notation: &Notation,
    inputs: impl IntoIterator<Item = Input<'a>>,
    absent: impl FnOnce() -> Option<S> + Send,
) -> Result<Queries<S>, Error> {
    let absent = LazyLock::new(absent);
    reader.queries(notation, inputs, Some(&|| *absent))
}

/// FASTA or FASTQ, if some document of a text starts like a whole file in that format.
pub fn unparsed_sequences(text: &Text) -> Option<Format> {
    if Notation::of(text).is_sequences() {
        return None;
    }
    let heads = text.documents().map(|document| &document[..document.len().min(PIECE)]);
    heads.filter_map(sniff::records).find(|format| format.holds_sequences())
}

/// A reader that calls `report` with the size of each piece that it takes from an input, before any
/// decompression. An error from `report` ends the reading.
pub fn watched(
    mut reader: Reader,
    report: impl Fn(usize) -> io::Result<()> + Send + Sync + RefUnwindSafe + 'static,
) -> Reader {
    reader.settings.watch = Some(Watch(Arc::new(report)));
    reader
}

/// The size of these files, and of those in these folders. A pipe counts for nothing.
///
/// # Errors
///
/// If one is missing or is a saved index.
pub fn input_bytes(reader: &Reader, paths: &[PathBuf]) -> Result<u64, Error> {
    let sources =
        source::list(paths.iter().map(Input::file), |_| None, &reader.settings.context())?;
    Ok(sources.iter().filter_map(|source| source.bytes).sum())
}
