//! Says why a value is not symbols, and what to pass instead.

use std::fmt;

use endpos::SymbolType::{self, Char, U8, U16, U32};

use crate::error::{Failure, invalid, mistyped};

const WORDS: &str = "words must be mapped to integer ids, by a tokenizer or a dict";
const TOKEN_FILES: &str = "Reader(format=\"u16\") or \"u32\"";

/// What was given for symbols.
#[derive(Clone, Copy)]
pub(crate) enum Given {
    Str,
    Bytes,
    Int,
    Ints,
    Array,
    Text(SymbolType),
}

impl Given {
    pub(crate) fn symbol_type(self) -> SymbolType {
        match self {
            Self::Str => Char,
            Self::Bytes => U8,
            Self::Int | Self::Ints | Self::Array => U32,
            Self::Text(symbol_type) => symbol_type,
        }
    }
}

impl fmt::Display for Given {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Str => "str",
            Self::Bytes => "bytes",
            Self::Int => "int",
            Self::Ints => "ints",
            Self::Array => "an array of ints",
            Self::Text(Char) => "a Text of characters",
            Self::Text(U8) => "a Text of bytes",
            Self::Text(U16 | U32) => "a Text of tokens",
        })
    }
}

#[cold]
pub(crate) fn wrong_kind(wanted: SymbolType, given: Given) -> Failure {
    let taken = match wanted {
        Char => "str",
        U8 => "bytes",
        U16 | U32 => "ints",
    };
    let advice = match (wanted, given) {
        (Char, Given::Text(U8)) => "; Reader(unit=\"char\") reads a file as characters".into(),
        (U8, Given::Text(Char)) => "; read both with the same Reader(unit=...)".into(),
        (U16 | U32, Given::Text(U8)) => {
            format!("; tokenize it, or read a file of token ids with {TOKEN_FILES}")
        }
        (U16 | U32, Given::Str | Given::Text(Char)) => {
            format!("; {WORDS}, and an index that is built with tokenizer= does that itself")
        }
        _ => String::new(),
    };
    mistyped(format!("the symbol type is {wanted}, which takes {taken}, not {given}{advice}"))
}

#[cold]
pub(crate) fn not_ascii() -> Failure {
    mistyped(
        "the symbol type is u8, so offsets and lengths count bytes, which do not fit a str that is \
         not ASCII; pass str.encode(), or index characters, which Reader(unit=\"char\") reads",
    )
}

#[cold]
pub(crate) fn path() -> Failure {
    mistyped(
        "a path is not a text or a pattern; Reader().read(path) reads files, and str(path) is the \
         path itself",
    )
}

#[cold]
pub(crate) fn open_file() -> Failure {
    mistyped("an open file is not one document or pattern; file.read() is what it holds")
}

#[cold]
pub(crate) fn letters(are_bytes: bool) -> Failure {
    let prefix = if are_bytes { "b" } else { "" };
    mistyped(format!(
        "an array of single letters is not a string; {prefix}\"\".join(array) is, and for an index \
         of tokens, {WORDS}"
    ))
}

/// An item of a sequence, or the type of an array's items, is no integer.
#[cold]
pub(crate) fn not_integers(problem: fmt::Arguments<'_>, are_words: bool) -> Failure {
    mistyped(if are_words { format!("{problem}; {WORDS}") } else { problem.to_string() })
}

/// `value` is the number, unless that is too far from 0 to be meant as an id or as padding.
#[cold]
pub(crate) fn out_of_range(
    symbol_type: SymbolType,
    greatest: u32,
    number: &dyn fmt::Display,
    value: Option<i128>,
) -> Failure {
    let advice = match (symbol_type, value) {
        (_, Some(..0)) => "; if it is padding, drop it, with a mask that is 1 for real tokens: \
                           [np.extract(keep, row) for row, keep in zip(ids, mask)]"
            .into(),
        (U8, Some(..=0xFFFF_FFFF)) => {
            format!("; if a file of token ids was read as bytes, read it with {TOKEN_FILES}")
        }
        _ => String::new(),
    };
    invalid(format!(
        "{number} is not a symbol of type {symbol_type}, which has 0 to {greatest}{advice}"
    ))
}

/// `compressed()` flattens an array, so that of a batch would join its rows.
#[cold]
pub(crate) fn masked(dimensions: usize) -> Failure {
    let way = match dimensions {
        ..2 => "ids.compressed() drops them",
        _ => "drop them row by row: [row.compressed() for row in ids]",
    };
    mistyped(format!("the array has masked values; {way}"))
}
