#![doc = include_str!("../README.md")]

mod collector;
mod encoding;
mod error;
mod fasta;
mod format;
mod input;
mod lines;
mod notation;
mod reader;
mod write;

pub use endpos_core::{Symbol, Text};
pub use error::{Error, ErrorKind};
pub use format::{Format, Unit};
pub use input::Input;
pub use notation::{Notation, WrittenPattern};
pub use reader::{AnyText, Corpus, Reader};
pub use write::{Encode, write_npy, write_raw};
