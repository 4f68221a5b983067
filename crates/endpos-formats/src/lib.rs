#![doc = include_str!("../README.md")]

// The layers, from the bottom. A file imports only from its own layer and those before it, and
// never in a circle, which `tests/imports.rs` checks. Start reading at `reader`.
//
// 1. Terms:     advice, usage, compression, format, foreign, symbols, label, note, error
// 2. Limits:    progress, tally, context
// 3. Bytes:     input, stream, members, unpack, pack, unicode, lines, replace, cutter, tokenizer
// 4. Formats:   parse, sniff
// 5. Sources:   descriptions, selection, source, notation, pattern, misread, detect, open, settings
// 6. Documents: decoder, collector, tokenizing, documents
// 7. Results:   corpus, parts, patterns, clean
// 8. Entries:   reader, options, internal

mod advice;
mod clean;
mod collector;
mod compression;
mod context;
mod corpus;
mod cutter;
mod decoder;
mod descriptions;
mod detect;
mod documents;
mod error;
mod foreign;
mod format;
mod input;
mod label;
mod lines;
mod members;
mod misread;
mod notation;
mod note;
mod open;
mod options;
mod pack;
mod parse;
mod parts;
mod pattern;
mod patterns;
mod progress;
mod reader;
mod replace;
mod selection;
mod settings;
mod sniff;
mod source;
mod stream;
mod symbols;
mod tally;
mod tokenizer;
mod tokenizing;
mod unicode;
mod unpack;
mod usage;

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
pub use patterns::Patterns;
pub use reader::Reader;
pub use tokenizer::Tokenizer;
