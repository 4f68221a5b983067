#![doc = include_str!("../README.md")]
#![expect(clippy::missing_errors_doc, reason = "`Error` says what each call can fail with")]

// Values whose symbol type is known only at run time.
mod any;
mod error;
mod succinct;
mod symbols;
mod text;

// Getting an index, and keeping one.
mod indexes;
mod notations;
mod query_parts;
mod saved;
mod source;
mod tokenizer;
mod writer;

// Asking it.
mod analysis;
mod approximate;
mod cursor;
mod documents;
mod dot_plot;
mod drafting;
mod duplicates;
mod matching;
mod ngram;
mod overlap;
mod queries;
mod reads;
mod report;
mod search;
mod shape;

// Running any of that.
mod job;
mod panics;

pub use approximate::{Approximate, Tolerance};
pub use cursor::Cursor;
pub use documents::DocumentSearch;
pub use duplicates::{Duplicates, cleaner_of, with_budget, write_without};
pub use endpos_storage::address_limit;
pub use error::Error;
pub use indexes::Indexes;
pub use job::{Job, Pending, start_threads};
pub use matching::{MemSearch, mummer_strand};
pub use ngram::most_frequent;
pub use overlap::{OverlapJob, OverlapPart};
pub use panics::{Suspect, catch_panic, take_over_panics};
pub use query_parts::QueryParts;
pub use reads::ReadMatcher;
pub use saved::{Listing, Saved};
pub use search::{Search, Site, Which};
pub use source::{Parts, Source, budget_within_limits, default_budget};
pub use symbols::{Batch, Symbols};
pub use text::{Text, TextBuilder};
pub use writer::Writer;

type Result<T> = std::result::Result<T, Error>;

/// The answers to a question, which are found as they are taken.
pub type Stream<'a, T> = Box<dyn Iterator<Item = T> + 'a>;
