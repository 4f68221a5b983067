//! Sources that can be read a second time.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::compression::Compression;
use crate::error::{self, Access, Error, fail};
use crate::format::Format;
use crate::input::{Data, Input};
use crate::label::Label;
use crate::source::{Source, index_of};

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
    /// Whether it is a table that is named after the codec of its own pages, as `a.parquet.zst` is.
    is_named_by_codec: bool,
    copy: Copy,
    /// That of Megatron's second file.
    index_stamp: Option<Stamp>,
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

fn index_stamp(format: Option<Format>, tokens: &Path) -> Option<Stamp> {
    (format == Some(Format::Megatron)).then(|| stamp(&index_of(tokens)).ok())?
}

impl Original {
    /// The original of a source, and that source for its first reading.
    pub(super) fn of(mut source: Source<'_>) -> Result<(Self, Source<'_>), Error> {
        let label = source.input.label();
        let path = source.input.path.clone();
        let is_named_by_codec = source.format.is_some_and(Format::is_dataset)
            && Compression::named_by(source.input.path()).is_some()
            && source.is_plain_file()?;
        let index_stamp = index_stamp(source.format, source.input.path());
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
        let original = Self {
            label,
            path,
            folder,
            format,
            is_verbatim,
            counted_bytes,
            inherits_format,
            is_named_by_codec,
            copy,
            index_stamp,
        };
        Ok((original, source))
    }

    /// Whether it is a literal that could be a line of a file.
    pub(super) fn is_literal_line(&self) -> bool {
        matches!(&self.copy, Copy::Literal(text) if !text.iter().any(|byte| b"\r\n".contains(byte)))
    }

    /// The compression to put around it when it is written to `path`.
    pub(super) fn compression_at(&self, path: &Path) -> Option<Compression> {
        // pandas suggests this extension for Parquet with gzip inside. No reader takes it outside.
        let is_inside =
            self.format == Some(Format::Parquet) && path.extension() == Some("gzip".as_ref());
        Compression::named_by(path).filter(|_| !is_inside && !self.is_named_by_codec)
    }

    pub(super) fn check_unchanged(&self) -> Result<(), Error> {
        match (&self.copy, &self.path) {
            (Copy::Unchanged(then), Some(path)) if stamp(path)? != *then => fail(Access::Changed),
            (_, Some(path)) if index_stamp(self.format, path) != self.index_stamp => {
                Err(Error::new(Access::Changed).within(index_of(path)))
            }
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
            range: None,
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
