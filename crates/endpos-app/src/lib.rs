#![doc = include_str!("../README.md")]
#![expect(clippy::missing_errors_doc, reason = "`Error` says what each call can fail with")]

// Values whose symbol type is known only at run time.
mod any;
mod error;
mod symbols;
mod text;

// Getting an index, and keeping one.
mod indexes;
mod notations;
mod saved;
mod source;
mod writer;

// Asking it.
mod analysis;
mod cursor;
mod matching;
mod queries;
mod search;
mod shape;

// Running any of that.
mod job;

pub use cursor::Cursor;
pub use error::{Error, catch_panic, silence_panics};
pub use indexes::Indexes;
pub use job::{Job, Pending};
pub use matching::{MemFinder, mummer_strand};
pub use saved::Saved;
pub use search::{Search, Which};
pub use source::{Parts, Source, default_budget};
pub use symbols::{Batch, Symbols};
pub use text::{Text, TextBuilder};
pub use writer::Writer;

type Result<T> = std::result::Result<T, Error>;

/// The answers to a question, which are found as they are taken.
pub type Stream<'a, T> = Box<dyn Iterator<Item = T> + 'a>;
