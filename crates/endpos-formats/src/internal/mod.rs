//! What the command and the Python package need beyond the public API. It is outside the
//! compatibility promise: any release may change it.

mod arrays;
mod divide;

use std::panic::AssertUnwindSafe;
use std::sync::{Arc, LazyLock};

use endpos_core::{Options, Symbol, Text};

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
use crate::stream::PIECE;

/// A reader that reports its progress to `options`, and stops once they are cancelled. Nothing else
/// of them applies: the reader keeps its own [`memory_budget`](Reader::memory_budget).
///
/// The phase "reading" counts the bytes taken from the inputs, before any decompression, out of
/// their total size. Pipes, streams and literals count for nothing. [`Parts`](crate::Parts) go on
/// reporting it from one part to the next. A [`Cleaner`](crate::Cleaner) reads the inputs again,
/// and reports that as "writing"; once cancelled, it fails before its output appears.
///
/// Cancelled work fails with [`Io`](crate::ErrorKind::Io). Its [`io_error`](Error::io_error) wraps
/// an [`endpos_core::Error`] of the kind [`Cancelled`](endpos_core::ErrorKind::Cancelled).
pub fn with_options(mut reader: Reader, options: Options<'static>) -> Reader {
    reader.settings.options = Some(Arc::new(AssertUnwindSafe(options)));
    reader
}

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
