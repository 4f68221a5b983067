use std::{fmt, io};

/// Why a file was not read or written. The message names the file, the place in it and the cause.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    input: Option<String>,
    line: Option<u64>,
    cause: Cause,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file could not be opened, read or written.
    Io,
    /// The input is not valid in its format.
    Malformed,
    /// The input's format is not supported, or does not go with the other inputs or the options.
    Unsupported,
    /// The text is past [`MAX_SIZE`](endpos_core::MAX_SIZE).
    TooLarge,
    /// The text is over the memory budget.
    OverBudget,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error("{0}")]
    Io(io::Error),
    #[error("is a folder; name the files in it")]
    Folder,
    #[error("standard input can be read only once")]
    StdinTwice,
    #[error("{0}")]
    Limit(endpos_core::Error),
    #[error("{0} is not supported; {1}")]
    Unsupported(&'static str, &'static str),
    #[error("holds {this}, but an earlier input holds {earlier}")]
    MixedSymbols { this: &'static str, earlier: &'static str },
    #[error("holds tokens, which cannot be read as characters")]
    TokensAsChars,
    #[error("invalid UTF-8 at byte offset {0}")]
    Utf8(u64),
    #[error("invalid UTF-16 at byte offset {0}")]
    Utf16(u64),
    #[error("{bytes} bytes are not a whole number of {width}-byte tokens")]
    CutToken { bytes: u64, width: usize },
    #[error("`{0}` is not a token id; write whole numbers from 0, separated by spaces or commas")]
    NotAnId(String),
    #[error("token id {0} does not fit the text's tokens")]
    IdTooLarge(u64),
    #[error("not FASTA: no line starts with `>`")]
    NoFastaRecord,
    #[error("sequence before the first `>` header; if it is a title, start it with `;`")]
    SequenceWithoutHeader,
    #[error("`{}` cannot be part of a sequence", .0.escape_ascii())]
    NotSequence(u8),
}

impl Error {
    /// What went wrong, for a program to act on.
    pub fn kind(&self) -> ErrorKind {
        match &self.0.cause {
            Cause::Io(_) | Cause::Folder | Cause::StdinTwice => ErrorKind::Io,
            Cause::Limit(limit) => match limit.kind() {
                endpos_core::ErrorKind::OverBudget => ErrorKind::OverBudget,
                _ => ErrorKind::TooLarge,
            },
            Cause::Unsupported(..) | Cause::MixedSymbols { .. } | Cause::TokensAsChars => {
                ErrorKind::Unsupported
            }
            Cause::Utf8(_)
            | Cause::Utf16(_)
            | Cause::CutToken { .. }
            | Cause::NotAnId(_)
            | Cause::IdTooLarge(_)
            | Cause::NoFastaRecord
            | Cause::SequenceWithoutHeader
            | Cause::NotSequence(_) => ErrorKind::Malformed,
        }
    }

    pub(crate) fn within(mut self, input: &str) -> Self {
        self.0.input = Some(input.to_owned());
        self
    }

    pub(crate) fn on_line(mut self, line: u64) -> Self {
        self.0.line = Some(line);
        self
    }
}

impl Cause {
    pub(crate) fn error(self) -> Error {
        Error(Box::new(Details { input: None, line: None, cause: self }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(input) = &self.0.input {
            write!(f, "{input}: ")?;
        }
        if let Some(line) = self.0.line {
            write!(f, "line {line}: ")?;
        }
        self.0.cause.fmt(f)
    }
}

impl std::error::Error for Error {}

pub(crate) fn io(error: io::Error) -> Error {
    Cause::Io(error).error()
}

pub(crate) fn limit(error: endpos_core::Error) -> Error {
    Cause::Limit(error).error()
}
