use std::path::Path;

use crate::error::{Cause, Error};

/// How a file's bytes become documents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One document, named after the file, in which every byte is data.
    Raw,
    /// One unnamed document for each line, without its line ending. A blank line is an empty
    /// document, so document `k` of a file is its line `k + 1`.
    Lines,
    /// One document for each record, named by its id.
    Fasta,
    /// One document of little-endian 16-bit token ids, named after the file.
    U16,
    /// One document of little-endian 32-bit token ids, named after the file.
    U32,
}

/// What a symbol of text is. Token formats have their own symbols.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// A byte, whatever the encoding.
    #[default]
    Byte,
    /// A Unicode scalar value of UTF-8 text.
    Char,
}

impl Format {
    /// The format to read a file in: the one `asked` for, or else the one that its extension
    /// names, or else raw. A file that would be misread is refused, unless raw was asked for.
    pub(crate) fn of(path: &Path, asked: Option<Self>) -> Result<Self, Error> {
        const AS_RAW: &str = "choose the raw format to index its bytes";
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let unsupported = |what, remedy| Err(Cause::Unsupported(what, remedy).error());
        match (extension.to_str().unwrap_or_default(), asked) {
            (_, Some(Self::Raw)) => Ok(Self::Raw),
            ("gz" | "bgz" | "zst" | "xz" | "bz2", _) => {
                unsupported("compressed input", "decompress it first")
            }
            (_, Some(format)) => Ok(format),
            ("fa" | "fasta" | "fas" | "fna" | "faa" | "ffn" | "frn" | "fsa", _) => Ok(Self::Fasta),
            ("u16", _) => Ok(Self::U16),
            ("u32", _) => Ok(Self::U32),
            ("fq" | "fastq", _) => unsupported("FASTQ", AS_RAW),
            ("jsonl" | "ndjson", _) => unsupported("JSON Lines", AS_RAW),
            ("npy", _) => unsupported("NumPy's format", AS_RAW),
            ("endpos", _) => unsupported("a saved index", AS_RAW),
            _ => Ok(Self::Raw),
        }
    }
}

/// The type of a text's symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SymbolType {
    U8,
    Char,
    U16,
    U32,
}

impl SymbolType {
    pub(crate) fn of(format: Format, unit: Unit) -> Result<Self, Error> {
        match (format, unit) {
            (Format::U16 | Format::U32, Unit::Char) => Err(Cause::TokensAsChars.error()),
            (Format::U16, _) => Ok(Self::U16),
            (Format::U32, _) => Ok(Self::U32),
            (_, Unit::Byte) => Ok(Self::U8),
            (_, Unit::Char) => Ok(Self::Char),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::U8 | Self::Char => "text",
            Self::U16 => "u16 tokens",
            Self::U32 => "u32 tokens",
        }
    }
}
