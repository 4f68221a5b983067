//! What is no error, but worth telling the user.

use std::fmt;

use crate::advice::{Role, Spell};
use crate::compression::Compression;
use crate::foreign::{self, Foreign};
use crate::format::Format;
use crate::usage::Given;

/// Something that is no error, but may not be what the user meant: a file that was read as raw
/// bytes though it looks like FASTA, say. Show it to them.
///
/// # Examples
///
/// ```
/// use endpos_formats::{Format, Input, Reader};
///
/// let corpus = Reader::new().read([Input::reader("genome", &b">chr1\nACGT\n"[..])])?;
/// let note = &corpus.notes()[0];
/// assert_eq!(note.to_string(), "genome: looks like FASTA, but every byte is read as data");
/// assert_eq!(note.suggested_format(), Some(Format::Fasta));
/// # Ok::<(), endpos_formats::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    /// Empty if it is about no one file.
    pub(crate) file: String,
    /// How many later files the same is true of.
    pub(crate) others: usize,
    pub(crate) remark: Remark,
    pub(crate) role: Role,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Remark {
    #[error("looks like {0}, but every byte is read as data")]
    LooksLike(Format),
    #[error("looks like UTF-16 or UTF-32 text, but every byte is read as data")]
    WideText,
    #[error("looks like {0} data, but every byte is read as it is, because raw was asked for")]
    NotUnpacked(Compression),
    #[error("looks like {0}, which is not unpacked; every byte is read as data")]
    Bundle(&'static Foreign),
    #[error("looks like {0}, whose syntax is read as data too")]
    Structured(&'static Foreign),
    #[error("looks like {seen}, but is read as {read_as}")]
    ReadAs { seen: Format, read_as: Format },
    #[error("looks like text, but is read as {0}")]
    TextAsTokens(Format),
    #[error("has text after the end of its {0} data, which is not read")]
    TrailingText(Compression),
    #[error("has no separator {0}, so it is one document")]
    NoSeparator(u32),
    #[error("a record has no field `{0}`, so its `text` is searched")]
    OtherField(String),
    #[error("1 broken record is read as an empty document: {0}")]
    BadRecord(String),
    #[error("{count} broken records are read as empty documents; the first is {first}")]
    BadRecords { count: usize, first: String },
    #[error(
        "1 broken record is read as an empty document, and is written to the output as it is, unchecked: {0}"
    )]
    CopiedRecord(String),
    #[error(
        "{count} broken records are read as empty documents, and are written to the output as they are, unchecked; the first is {first}"
    )]
    CopiedRecords { count: usize, first: String },
    #[error(
        "{unknown} of the {tokens} tokens of the {of} ({share}) {verb} the tokenizer's unknown token; all such tokens match each other, whatever text they stand for",
        share = percentage(*.unknown, *.tokens),
        verb = if *.unknown == 1 { "is" } else { "are" },
    )]
    UnknownTokens { unknown: u64, tokens: u64, of: &'static str },
    #[cfg(feature = "arrow")]
    #[error("column `{0}` is written with new categories, so it is no longer marked as ordered")]
    Unordered(String),
    #[error("looks like a table, but each whole line is a pattern")]
    TableAsLines,
    #[error("line {0} is taken for a title or a header, and not for a pattern")]
    Heading(u64),
    #[error("{0} columns hold sequences, and each gives patterns")]
    SeveralColumns(usize),
    #[error("column {0} is taken for the patterns, though its cells do not prove it")]
    GuessedColumn(usize),
    #[error("has no effect, because {0}")]
    Unused(Given),
    #[error("is not {0} data despite its name, and is read as it is")]
    NotCompressed(Compression),
    #[error("starts like gzip data but does not unpack, so it is read as tokens")]
    TokensLikeGzip,
    #[error("has no BGZF end marker, so it may be cut short")]
    NoEndMarker,
    #[cfg(feature = "arrow")]
    #[error("has no mark at the end of its Arrow stream, so it may be cut short")]
    NoStreamEnd,
    #[error("skipped, because it describes the dataset beside it")]
    Description,
    #[error("skipped, because it is a cached result of the dataset beside it")]
    Cache,
    #[error("is not part of the dataset beside it, but is read too")]
    BesideDataset,
    #[error("skipped, because it is hidden or is not a regular file")]
    Skipped,
    #[error("has ids past the tokenizer's greatest, {greatest}, so it may be another tokenizer's")]
    ForeignIds { greatest: u64 },
    #[error("holds no patterns")]
    NoPatterns,
    #[error("holds no documents")]
    NoDocuments,
    #[error("is written as a folder, because these inputs cannot share one file")]
    FolderOutput,
    #[error("the folder has no files to read")]
    EmptyFolder,
    #[error("its sequences are folded to upper case, but other inputs and patterns are not")]
    PartlyFolded,
}

fn percentage(part: u64, whole: u64) -> String {
    let percent = 100.0 * part as f64 / whole as f64;
    if percent < 0.1 { "under 0.1%".to_owned() } else { format!("{percent:.1}%") }
}

impl Note {
    pub(crate) fn unused(option: Given) -> Self {
        Self { file: String::new(), others: 0, remark: Remark::Unused(option), role: Role::Input }
    }

    /// The format that the input should probably be read in, if that is the remedy.
    pub fn suggested_format(&self) -> Option<Format> {
        match self.remark {
            Remark::LooksLike(format) | Remark::ReadAs { seen: format, .. } => Some(format),
            Remark::WideText => Some(Format::Lines),
            _ => None,
        }
    }

    /// The note with its remedy, in a program's own terms.
    pub(crate) fn advised(&self, spell: Spell) -> String {
        let as_format = |format: Format| spell(self.role.format_option(), Some(format.name()));
        let field = || spell("query_field", None);
        match (&self.remark, self.suggested_format()) {
            (Remark::Unused(option), _) => {
                format!("{} {}", spell(option.name(), None), self.remark)
            }
            // Bare tokens show their width only roughly.
            (Remark::LooksLike(_), Some(format @ (Format::U16 | Format::U32))) => {
                let other = if format == Format::U16 { Format::U32 } else { Format::U16 };
                format!("{self}; did you mean {}, or {}?", as_format(format), as_format(other))
            }
            (_, Some(format)) => format!("{self}; did you mean {}?", as_format(format)),
            (Remark::OtherField(_), _) => format!("{self}; {} chooses the field", field()),
            (Remark::SeveralColumns(_), _) => {
                format!("{self}; {} chooses one by its title", field())
            }
            (Remark::BesideDataset, _) => {
                format!("{self}; {} leaves it out", spell("exclude", None))
            }
            (Remark::GuessedColumn(_), _) => format!("{self}; a header `pattern` settles it"),
            (Remark::Structured(format), _) if **format == foreign::JSON => {
                format!("{self}; {}", foreign::JSON_REMEDY)
            }
            (Remark::TableAsLines, _) => {
                format!("{self}; to read one column, head it `pattern` or name it with {}", field())
            }
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.remark, self.others) {
            (Remark::Unused(option), _) => write!(f, "`{}` {}", option.name(), self.remark),
            _ if self.file.is_empty() => self.remark.fmt(f),
            (_, 0) => write!(f, "{}: {}", self.file, self.remark),
            (_, others) => write!(f, "{} (and {others} more): {}", self.file, self.remark),
        }
    }
}
