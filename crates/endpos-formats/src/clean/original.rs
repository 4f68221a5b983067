//! Sources that can be read a second time.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::error::{self, Access, Error, fail};
use crate::format::Format;
use crate::input::{Data, Input};
use crate::label::Label;
use crate::source::Source;

/// What is needed to open a source again.
#[derive(Debug)]
pub(super) struct Original {
    pub(super) label: Label,
    pub(super) path: Option<PathBuf>,
    pub(super) folder: Option<PathBuf>,
    pub(super) format: Option<Format>,
    pub(super) is_verbatim: bool,
    pub(super) counted_bytes: u64,
    inherits_format: bool,
    copy: Copy,
}

#[derive(Debug)]
enum Copy {
    /// The file itself, as long as it has this size and time.
    Unchanged(Stamp),
    /// A temporary file without a name, which is filled as the source is read.
    Spooled(File),
    Literal(Vec<u8>),
}

type Stamp = (u64, Option<SystemTime>);

fn stamp(path: &Path) -> Result<Stamp, Error> {
    fs::metadata(path).map(|file| (file.len(), file.modified().ok())).map_err(error::io)
}

impl Original {
    /// The original of a source, and that source for its first reading.
    pub(super) fn of(mut source: Source<'_>) -> Result<(Self, Source<'_>), Error> {
        let label = source.input.label();
        let path = source.input.path.clone();
        let copy = match &source.input.data {
            Data::Literal(document) => Copy::Literal(document.clone()),
            Data::File if source.bytes.is_some() => Copy::Unchanged(stamp(source.input.path())?),
            _ => {
                let spool = tempfile::tempfile().map_err(spool_error)?;
                let tee = Tee(source.input.open()?, spool.try_clone().map_err(spool_error)?);
                source.input = Input { path: path.clone(), data: Data::Stream(Box::new(tee)) };
                Copy::Spooled(spool)
            }
        };
        let Source { format, is_verbatim, counted_bytes, inherits_format, .. } = source;
        let folder = source.folder.clone();
        let original =
            Self { label, path, folder, format, is_verbatim, counted_bytes, inherits_format, copy };
        Ok((original, source))
    }

    /// Whether it is a literal that could be a line of a file.
    pub(super) fn is_literal_line(&self) -> bool {
        matches!(&self.copy, Copy::Literal(text) if !text.iter().any(|byte| b"\r\n".contains(byte)))
    }

    pub(super) fn check_unchanged(&self) -> Result<(), Error> {
        match (&self.copy, &self.path) {
            (Copy::Unchanged(then), Some(path)) if stamp(path)? != *then => fail(Access::Changed),
            _ => Ok(()),
        }
    }

    pub(super) fn reopen(&self) -> Result<Source<'_>, Error> {
        self.check_unchanged()?;
        let data = match &self.copy {
            Copy::Unchanged(_) => Data::File,
            Copy::Literal(document) => Data::Literal(document.clone()),
            Copy::Spooled(spool) => {
                let mut spool: &File = spool;
                spool.rewind().map_err(spool_error)?;
                Data::Stream(Box::new(spool))
            }
        };
        let input = Input { path: self.path.clone(), data };
        let Self { format, is_verbatim, counted_bytes, inherits_format, .. } = *self;
        Ok(Source {
            input,
            format,
            folder: self.folder.clone(),
            bytes: None,
            counted_bytes,
            is_verbatim,
            inherits_format,
        })
    }
}

fn spool_error(cause: io::Error) -> Error {
    error::io(cause).within(Label::Temporary)
}

/// Copies what is read from a stream into a file.
struct Tee<'a>(Box<dyn Read + Send + 'a>, File);

impl Read for Tee<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let read = self.0.read(target)?;
        self.1.write_all(&target[..read]).map_err(|cause| spool_error(cause).into_io())?;
        Ok(read)
    }
}
