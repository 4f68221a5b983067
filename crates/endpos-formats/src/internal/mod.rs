//! What the command and the Python package need beyond the public API. It is outside the
//! compatibility promise: any release may change it.

mod arrays;
mod divide;
mod flow;
mod query_parts;
mod tokens;

use std::ops::ControlFlow;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, LazyLock};

use endpos_core::{Options, Symbol, SymbolType};

pub use arrays::{holds_other_array, write_npy, write_raw};
pub use divide::{Division, Portion};
pub use flow::{Flow, Piece};
pub use query_parts::QueryParts;
pub use tokens::{
    decode_cut, encode_all, pattern_notation, spell, token_spaces, token_type, tokenized_metadata,
    unknown_id, with_tokenizer, with_typed_ids,
};

pub use crate::advice::Spell;
use crate::corpus::Queries;
use crate::error::Error;
use crate::format::Format;
use crate::input::Input;
use crate::notation::Notation;
use crate::note::Note;
pub use crate::parts::next_large_part;
use crate::pattern::WrittenPattern;
use crate::reader::Reader;
pub use crate::replace::check_writable;
use crate::settings::Settings;
use crate::sniff;
use crate::stream::PIECE;
pub use crate::tokenizer::Start;
use crate::usage::{Given, Usage};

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

/// A reader whose readings, and those of its clones, are one job. An option may be meant for any of
/// them, so none notes it as unused; [`take_unused`] does when all are done.
///
/// Options for queries may be set later, and a second call then adds them to the job.
pub fn for_one_job(mut reader: Reader) -> Reader {
    let settings = &mut reader.settings;
    let usage = settings.usage.take().unwrap_or_else(|| Usage::of(settings.input_options()));
    usage.add(settings.query_options());
    settings.usage = Some(usage);
    reader
}

/// Counts an option of [the job](for_one_job) as used if it repeats how a saved text was read.
pub fn mark_saved(reader: &Reader, saved: &Notation) {
    let Settings { usage: Some(usage), field, separator, .. } = &reader.settings else { return };
    let repeated = [
        (saved.is_sequences, Given::KeepCase),
        (*field == saved.field && !saved.is_field_unused, Given::Field),
        (*separator == saved.separator, Given::Separator),
    ];
    repeated.iter().filter(|(is_so, _)| *is_so).for_each(|(_, option)| usage.mark(option));
}

/// The token at which a text's documents were split, if any.
pub fn separator(notation: &Notation) -> Option<u32> {
    notation.separator
}

/// A note for each option that no reading of [the job](for_one_job) has used. It gives each once.
pub fn take_unused(reader: &Reader) -> Vec<Note> {
    reader.settings.usage.iter().flat_map(Usage::take_unused).map(Note::unused).collect()
}

/// A note with its remedy, if it has one.
pub fn advised_note(note: &Note, spell: Spell) -> String {
    note.advised(spell)
}

/// What to append to an error's message: the options that would help, each after a semicolon.
pub fn advice(error: &Error, spell: Spell) -> String {
    error.advice(spell).iter().map(|advice| format!("; {advice}")).collect()
}

/// The reader's budget under which a decompressor's window would fit, if that is an error's cause.
pub fn budget_for_window(error: &Error) -> Option<u64> {
    error.budget_for_window()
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
    reader.queries(notation, inputs, Some(Arc::new(move || *absent)))
}

/// [`Reader::read_patterns`] for a file of any size: it gives each pattern to `take`, until that
/// breaks, and then gives the notes. Only a table is held whole.
///
/// # Errors
///
/// As there.
pub fn for_each_pattern(
    reader: &Reader,
    notation: &Notation,
    input: Input<'_>,
    take: &mut dyn FnMut(WrittenPattern) -> ControlFlow<()>,
) -> Result<Vec<Note>, Error> {
    crate::patterns::for_each(&reader.settings, notation, input, take)
}

/// The notation of an index in shards, from the metadata of each shard's text.
///
/// It is the first shard's, except that it is sequences only if all are. For one shard it is what
/// [`Notation::of`] gives, and for none it is that of an empty text.
///
/// # Errors
///
/// The number, from 0, of the first shard that differs from shard 0 in
/// [`folds_case`](Notation::folds_case), or has another tokenizer. A pattern would not mean the same
/// to both. A later shard may lack the tokenizer, as one does that release 0.1.0 has appended: its
/// ids are taken to be that tokenizer's.
pub fn shared_notation<'a>(
    symbols: SymbolType,
    metadata: impl IntoIterator<Item = &'a str>,
) -> Result<Notation, usize> {
    let mut metadata = metadata.into_iter();
    let first = Notation::from_metadata(metadata.next().unwrap_or_default());
    let mut shared = Notation { symbols, ..first };
    for (shard, own) in (1..).zip(metadata.map(Notation::from_metadata)) {
        let has_other_tokenizer = own.has_tokenizer() && own.tokenizer != shared.tokenizer;
        if own.folds_case() != shared.folds_case() || has_other_tokenizer {
            return Err(shard);
        }
        shared.is_sequences &= own.is_sequences;
    }
    Ok(shared)
}

/// FASTA or FASTQ, if a document that starts so looks like a whole file in that format.
///
/// Only the first 64 KiB count. Give at least that many bytes, or else the whole document: fewer
/// are taken for all of it, and a FASTQ record that they cut short is then not recognised.
pub fn unparsed_sequences(start: &[u8]) -> Option<Format> {
    sniff::records(&start[..start.len().min(PIECE)]).filter(|format| format.holds_sequences())
}
