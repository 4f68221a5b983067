use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use crate::error::{self, Cause, Error};

/// Somewhere to read from. Nothing is opened until it is read.
pub struct Input<'a>(Source<'a>);

enum Source<'a> {
    File(PathBuf),
    Stdin,
    Reader(PathBuf, Box<dyn Read + 'a>),
    Literal(Vec<u8>),
}

impl<'a> Input<'a> {
    /// A file.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self(Source::File(path.into()))
    }

    /// Standard input. Its document has no name.
    pub fn stdin() -> Self {
        Self(Source::Stdin)
    }

    /// Any stream, read as a file called `name` would be.
    pub fn reader(name: impl Into<PathBuf>, reader: impl Read + 'a) -> Self {
        Self(Source::Reader(name.into(), Box::new(reader)))
    }

    /// One unnamed document, whatever the format. Beside tokens, it is written as a pattern of
    /// tokens is: ids separated by spaces or commas.
    pub fn literal(document: impl Into<Vec<u8>>) -> Self {
        Self(Source::Literal(document.into()))
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        match &self.0 {
            Source::File(path) | Source::Reader(path, _) => Some(path),
            Source::Stdin | Source::Literal(_) => None,
        }
    }

    pub(crate) fn is_stdin(&self) -> bool {
        matches!(self.0, Source::Stdin)
    }

    pub(crate) fn as_literal(&self) -> Option<&[u8]> {
        match &self.0 {
            Source::Literal(document) => Some(document),
            _ => None,
        }
    }

    /// What errors call this input.
    pub(crate) fn label(&self) -> String {
        match &self.0 {
            Source::File(path) | Source::Reader(path, _) => path.display().to_string(),
            Source::Stdin => "standard input".to_owned(),
            Source::Literal(_) => "literal text".to_owned(),
        }
    }

    /// How many bytes it is known to have before it is read.
    pub(crate) fn known_bytes(&self) -> Result<u64, Error> {
        let Source::File(path) = &self.0 else { return Ok(0) };
        let metadata = fs::metadata(path).map_err(error::io)?;
        if metadata.is_dir() {
            return Err(Cause::Folder.error());
        }
        Ok(if metadata.is_file() { metadata.len() } else { 0 })
    }

    pub(crate) fn open(self) -> Result<Box<dyn BufRead + 'a>, Error> {
        self.known_bytes()?;
        let stream: Box<dyn Read> = match self.0 {
            Source::File(path) => Box::new(File::open(path).map_err(error::io)?),
            Source::Stdin => Box::new(io::stdin()),
            Source::Reader(_, reader) => reader,
            Source::Literal(document) => Box::new(io::Cursor::new(document)),
        };
        Ok(Box::new(BufReader::with_capacity(1 << 16, stream)))
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Input").field(&self.label()).finish()
    }
}
