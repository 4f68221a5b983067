//! What is no error, but worth telling the user.

use std::fmt;

use crate::compression::Compression;
use crate::format::Format;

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
    pub(crate) file: String,
    /// How many later files the same is true of.
    pub(crate) others: usize,
    pub(crate) remark: Remark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Remark {
    #[error("looks like {0}, but every byte is read as data")]
    LooksLike(Format),
    #[error("looks like UTF-16 or UTF-32 text, but every byte is read as data")]
    WideText,
    #[error("looks like {0} data, but every byte is read as it is, because raw was asked for")]
    NotUnpacked(Compression),
    #[error("looks like a {0} archive, which is not unpacked; every byte is read as data")]
    Bundle(&'static str),
    #[error("is not {0} data despite its name, and is read as it is")]
    NotCompressed(Compression),
    #[error("starts like gzip data but does not unpack, so it is read as tokens")]
    TokensLikeGzip,
    #[error("has no BGZF end marker, so it may be cut short")]
    NoEndMarker,
    #[error("skipped, because it is hidden or is not a regular file")]
    Skipped,
    #[error("holds no documents")]
    NoDocuments,
    #[error("is written as a folder, because these inputs cannot share one file")]
    FolderOutput,
    #[error("the folder has no files to read")]
    EmptyFolder,
    #[error("its sequences are folded to upper case, but other inputs and patterns are not")]
    PartlyFolded,
}

impl Note {
    /// The format that the input should probably be read in, if that is the remedy.
    pub fn suggested_format(&self) -> Option<Format> {
        match self.remark {
            Remark::LooksLike(format) => Some(format),
            Remark::WideText => Some(Format::Lines),
            _ => None,
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.others {
            0 => write!(f, "{}: {}", self.file, self.remark),
            others => write!(f, "{} (and {others} more): {}", self.file, self.remark),
        }
    }
}
