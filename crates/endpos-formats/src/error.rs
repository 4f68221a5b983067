use std::{fmt, io};

use crate::Format;
use crate::compression::Compression;
use crate::format::SymbolType;

/// Why a file was not read or written. The message names the file, the place in it and the cause.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    file: Option<String>,
    line: Option<u64>,
    cause: Cause,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file could not be opened, read or written.
    Io,
    /// The input is not valid in its format, or its compressed data is cut short or damaged.
    Malformed,
    /// The input or output is not supported, or does not go with the others or with the options.
    Unsupported,
    /// The text is past [`MAX_SIZE`](endpos_core::MAX_SIZE), or a document is larger than a part.
    TooLarge,
    /// The text is over the memory budget.
    OverBudget,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error(transparent)]
    Access(#[from] Access),
    #[error(transparent)]
    Fault(#[from] Fault),
    #[error(transparent)]
    Refusal(#[from] Refusal),
    #[error(transparent)]
    Excess(#[from] Excess),
}

/// A file that cannot be reached.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Access {
    #[error("{0}")]
    Io(io::Error),
    #[error("is a folder, not a file of patterns")]
    Folder,
    #[error("standard input can be read only once")]
    StdinTwice,
    #[error("has changed since it was read")]
    Changed,
    #[error("an earlier error ended the reading")]
    Ended,
}

/// What is wrong inside a file.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("the {0} data is cut short at byte offset {1}")]
    CutArchive(Compression, u64),
    #[error("the {0} data is damaged or cut short before byte offset {1}: {2}")]
    DamagedArchive(Compression, u64, io::Error),
    #[error("invalid UTF-{bits} at byte offset {offset}")]
    Unicode { bits: usize, offset: u64 },
    #[error("{bytes} bytes are not a whole number of {width}-byte tokens")]
    CutToken { bytes: u64, width: usize },
    #[error("`{0}` is not a token id; write whole numbers from 0, separated by spaces or commas")]
    NotAnId(String),
    #[error("negative token id {id} at byte offset {offset}")]
    NegativeId { id: i64, offset: u64 },
    #[error("token id {id} at offset {offset} of its document does not fit {symbols}")]
    IdTooLarge { id: u64, offset: usize, symbols: SymbolType },
    #[error("not {0}: no line starts with `{1}`")]
    NoRecord(Format, char),
    #[error("sequence before the first `>` header; if it is a title, start it with `;`")]
    SequenceWithoutHeader,
    #[error("`{}` cannot be part of a sequence", .0.escape_ascii())]
    NotSequence(u8),
    #[error("a FASTQ record must start with `@`, but this line is `{0}`")]
    NoFastqHeader(String),
    #[error("record `{0}` has no `+` line after its sequence")]
    NoQualities(String),
    #[error("the `+` line of record `{0}` names another record")]
    OtherCaption(String),
    #[error("record `{name}` has {letters} letters but {qualities} qualities")]
    QualityCount { name: String, letters: usize, qualities: usize },
    #[error("record `{0}` has white space where its qualities should be")]
    SpaceInQualities(String),
    #[error("invalid JSON at column {column}: {reason}")]
    Json { column: usize, reason: String },
    #[error("a record must be a JSON object on one line, but this line is `{0}`")]
    NotAnObject(String),
    #[error("the record has no field `{field}`; it has {others}")]
    MissingField { field: String, others: String },
    #[error("the record has the field `{0}` twice")]
    RepeatedField(String),
    #[error("field `{field}` must be {expected}, but it is `{found}`")]
    FieldType { field: String, expected: &'static str, found: String },
    #[error("field `{field}` holds {what} `{found}` at index {index}")]
    ListItem { field: String, what: &'static str, found: String, index: usize },
    #[error("not a NumPy array: {0}")]
    NpyHeader(&'static str),
    #[error("the array is cut short at byte offset {0}; its header promises {1} more values")]
    CutArray(u64, u64),
    #[error("data after the end of the array, at byte offset {0}")]
    AfterArray(u64),
}

/// A request that would misread or lose data.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("is a saved index, which opens only by the path of its unpacked file")]
    SavedIndex,
    #[error("is compressed more than {0} times over")]
    Nested(usize),
    #[error("holds {this}, but {other} holds {expected}")]
    MixedSymbols { this: SymbolType, other: &'static str, expected: SymbolType },
    #[error(
        "is read as text, but the index holds {0}; name its format, or give it the extension \
         .u16, .u32, .npy or .jsonl"
    )]
    TextQuery(SymbolType),
    #[error("holds tokens, which cannot be read as characters")]
    TokensAsChars,
    #[error("`{}` is not a nucleotide, so it has no complement", .0.escape_ascii())]
    NoComplement(u8),
    #[error("tokens have no other strand")]
    TokenStrand,
    #[error("holds values of type `{0}`, but token ids must be integers")]
    NpyType(String),
    #[error("has {0} dimensions; one is a document, and two are a document a row")]
    NpyDimensions(usize),
    #[error("is an input, which is never overwritten")]
    OutputIsInput,
    #[error("is inside the input folder {0}")]
    OutputInFolder(String),
    #[error("its folder does not exist")]
    NoOutputFolder,
    #[error(
        "the documents are written as a folder of files, so this must be a new or empty folder"
    )]
    OutputNotEmpty,
    #[error("the documents are written as {0}, which is not what this extension says")]
    OutputExtension(Format),
    #[error("rows that are cut differ in length and fit no array; write them to a .jsonl file")]
    RaggedRows,
    #[error(
        "the ranges to cut must be in order and inside their documents; one of document {0} is not"
    )]
    BadCut(usize),
}

/// A limit that is passed.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Excess {
    #[error("{0}")]
    Text(endpos_core::Error),
    #[error(
        "reading needs at least {needed} bytes, over a third of the available memory ({share}); \
         index it in shards, within a memory budget"
    )]
    Memory { needed: usize, share: usize },
    #[error("the line is longer than {} bytes", endpos_core::MAX_SIZE)]
    Line,
    #[error("unpacking its {0} data needs more memory than the budget")]
    Window(Compression),
    #[error("document {document} has more than the {limit} symbols that fit in one shard")]
    Document { document: String, limit: usize },
}

impl Error {
    pub(crate) fn new(cause: impl Into<Cause>) -> Self {
        Self(Box::new(Details { file: None, line: None, cause: cause.into() }))
    }

    /// What went wrong, for a program to act on.
    pub fn kind(&self) -> ErrorKind {
        match &self.0.cause {
            Cause::Access(_) => ErrorKind::Io,
            Cause::Fault(_) => ErrorKind::Malformed,
            Cause::Refusal(_) => ErrorKind::Unsupported,
            Cause::Excess(Excess::Window(_) | Excess::Memory { .. }) => ErrorKind::OverBudget,
            Cause::Excess(Excess::Text(e)) if e.kind() == endpos_core::ErrorKind::OverBudget => {
                ErrorKind::OverBudget
            }
            Cause::Excess(_) => ErrorKind::TooLarge,
        }
    }

    /// The system's error, if that is the cause. The message includes it.
    pub fn io_error(&self) -> Option<&io::Error> {
        let Cause::Access(Access::Io(error)) = &self.0.cause else { return None };
        Some(error)
    }

    /// Names the file, unless an inner step has named one.
    pub(crate) fn within(mut self, file: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// Names the line, unless an inner step has named the place.
    pub(crate) fn on_line(mut self, line: u64) -> Self {
        if self.0.file.is_none() {
            self.0.line.get_or_insert(line);
        }
        self
    }

    /// The error as a stream returns it. [`io()`] takes it out again.
    pub(crate) fn into_io(self) -> io::Error {
        io::Error::other(self)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.0.file {
            write!(f, "{file}: ")?;
        }
        if let Some(line) = self.0.line {
            write!(f, "line {line}: ")?;
        }
        self.0.cause.fmt(f)
    }
}

impl std::error::Error for Error {}

pub(crate) fn fail<T>(cause: impl Into<Cause>) -> Result<T, Error> {
    Err(Error::new(cause))
}

pub(crate) fn io(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(|error| Error::new(Access::Io(error)))
}

pub(crate) fn limit(error: endpos_core::Error) -> Error {
    Error::new(Excess::Text(error))
}

/// The start of some data, short enough for a message.
pub(crate) fn excerpt(bytes: &[u8]) -> String {
    const SHOWN: usize = 60;
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4 * SHOWN + 4)]);
    let more = if start.chars().count() > SHOWN { "…" } else { "" };
    start.chars().take(SHOWN).chain(more.chars()).collect()
}
