//! The formats and units, and the extensions that name formats.

use std::fmt;
use std::path::Path;

use endpos_core::SymbolType;

use crate::compression::inner_extension;

/// How a file's bytes become documents. `Display` gives the name that people know it by.
///
/// # Examples
///
/// ```
/// use endpos_formats::Format;
///
/// assert_eq!(Format::from_name("jsonl"), Some(Format::Jsonl));
/// assert_eq!((Format::Jsonl.name(), &*Format::Jsonl.to_string()), ("jsonl", "JSON Lines"));
/// assert!(Format::ALL.iter().all(|&format| Format::from_name(format.name()) == Some(format)));
/// ```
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
    /// One document for each record's sequence, named by its id. Records may be wrapped.
    Fastq,
    /// One document for each JSON object, from a field that holds a string or a list of token ids.
    /// The ids become 32-bit tokens.
    Jsonl,
    /// One document of little-endian 16-bit token ids, named after the file.
    U16,
    /// One document of little-endian 32-bit token ids, named after the file.
    U32,
    /// A NumPy array of integers: one document named after the file, or with two dimensions one
    /// unnamed document for each row. Types of up to 16 bits become 16-bit tokens, and wider ones
    /// 32-bit tokens.
    Npy,
    /// One document for each row, from a column that holds strings or lists of token ids. The ids
    /// become tokens as those of an [array](Self::Npy) do. It needs the cargo feature `arrow`.
    Parquet,
    /// The same from Arrow's file or stream form, in which Hugging Face datasets are kept.
    Arrow,
    /// One unnamed document for each in the `.idx` beside a `.bin` of tokens. The ids become tokens
    /// as those of an [array](Self::Npy) do.
    Megatron,
}

/// What a symbol of text is, for [`Reader::unit`](crate::Reader::unit). Token formats have their
/// own symbols.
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
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Raw,
        Self::Lines,
        Self::Fasta,
        Self::Fastq,
        Self::Jsonl,
        Self::U16,
        Self::U32,
        Self::Npy,
        Self::Parquet,
        Self::Arrow,
        Self::Megatron,
    ];

    /// The format's name in options, such as `jsonl`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Raw => "raw",
            Self::Lines => "lines",
            Self::Fasta => "fasta",
            Self::Fastq => "fastq",
            Self::Jsonl => "jsonl",
            Self::U16 => "u16",
            Self::U32 => "u32",
            Self::Npy => "npy",
            Self::Parquet => "parquet",
            Self::Arrow => "arrow",
            Self::Megatron => "megatron",
        }
    }

    /// The format with this [`name`](Self::name), if there is one.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name() == name)
    }

    /// The format that a file's extension names.
    pub(crate) fn named_by(path: &Path) -> Option<Self> {
        match inner_extension(path).as_str() {
            "fa" | "fasta" | "fas" | "fna" | "faa" | "ffn" | "frn" | "fsa" | "mfa" => {
                Some(Self::Fasta)
            }
            "fq" | "fastq" => Some(Self::Fastq),
            "jsonl" | "ndjson" | "jsonlines" => Some(Self::Jsonl),
            "u16" => Some(Self::U16),
            "u32" => Some(Self::U32),
            "npy" => Some(Self::Npy),
            "parquet" => Some(Self::Parquet),
            "arrow" | "feather" => Some(Self::Arrow),
            _ => None,
        }
    }

    pub(crate) fn holds_sequences(self) -> bool {
        matches!(self, Self::Fasta | Self::Fastq)
    }

    /// Whether a document is one field of a record.
    pub(crate) fn has_fields(self) -> bool {
        matches!(self, Self::Jsonl | Self::Parquet | Self::Arrow)
    }

    /// Whether it lists where its records are, and so is not read from start to end.
    pub(crate) fn is_dataset(self) -> bool {
        matches!(self, Self::Parquet | Self::Arrow | Self::Megatron)
    }

    /// Whether it has records, of which one can be broken while the others are sound.
    pub(crate) fn has_records(self) -> bool {
        self.can_be_joined() || self.has_fields()
    }

    /// Whether two files of this format make one when they are joined.
    pub(crate) fn can_be_joined(self) -> bool {
        matches!(self, Self::Lines | Self::Fasta | Self::Fastq | Self::Jsonl)
    }

    /// What every file of this format holds, with `U8` for text in any unit.
    pub(crate) fn symbols(self) -> Option<SymbolType> {
        match self {
            Self::Raw | Self::Lines | Self::Fasta | Self::Fastq => Some(SymbolType::U8),
            Self::U16 => Some(SymbolType::U16),
            Self::U32 => Some(SymbolType::U32),
            Self::Jsonl | Self::Npy | Self::Parquet | Self::Arrow | Self::Megatron => None,
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Raw => "raw bytes",
            Self::Lines => "lines",
            Self::Fasta => "FASTA",
            Self::Fastq => "FASTQ",
            Self::Jsonl => "JSON Lines",
            Self::U16 => "u16 tokens",
            Self::U32 => "u32 tokens",
            Self::Npy => "a NumPy array",
            Self::Parquet => "Parquet",
            Self::Arrow => "Arrow",
            Self::Megatron => "a Megatron dataset",
        })
    }
}
