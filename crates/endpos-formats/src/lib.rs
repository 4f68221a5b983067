#![doc = include_str!("../README.md")]

// The layers, from the bottom. A file imports only from its own layer and those before it, and
// never in a circle, which `tests/imports.rs` checks. Start reading at `reader`.
//
// 1. Terms:     compression, format, symbols, label, note, error
// 2. Limits:    progress, context
// 3. Bytes:     input, stream, unpack, pack, unicode, lines, replace, cutter
// 4. Formats:   parse, sniff
// 5. Sources:   source, notation, pattern, open, settings
// 6. Documents: decoder, collector, documents
// 7. Results:   corpus, parts, clean
// 8. Entries:   reader, internal

mod clean;
mod collector;
mod compression;
mod context;
mod corpus;
mod cutter;
mod decoder;
mod documents;
mod error;
mod format;
mod input;
mod label;
mod lines;
mod notation;
mod note;
mod open;
mod pack;
mod parse;
mod parts;
mod pattern;
mod progress;
mod reader;
mod replace;
mod settings;
mod sniff;
mod source;
mod stream;
mod symbols;
mod unicode;
mod unpack;

#[doc(hidden)]
pub mod internal;

pub use clean::Cleaner;
pub use corpus::{AnyText, Corpus, Queries};
pub use endpos_core::{Documents, MAX_SIZE, Symbol, Text};
pub use error::{Error, ErrorKind};
pub use format::{Format, Unit};
pub use input::Input;
pub use notation::Notation;
pub use note::Note;
pub use parts::{AnyParts, Parts};
pub use pattern::{NucleicAcid, WrittenPattern};
pub use reader::Reader;
