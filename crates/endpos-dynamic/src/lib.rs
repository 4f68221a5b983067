#![doc = include_str!("../README.md")]

pub use endpos_core::{Error, ErrorKind, MAX_SIZE, Pattern, Position, Symbol, Text};
