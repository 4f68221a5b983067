//! From inputs to single files, each with its format, and from those to their bytes.

use std::fs;
use std::path::{Path, PathBuf};

use endpos_core::internal::file::Header;
use walkdir::{DirEntry, WalkDir};

use crate::compression::{Compression, inner_extension};
use crate::context::Context;
use crate::error::{self, Access, Error, Refusal, fail};
use crate::format::Format;
use crate::input::{Data, Input};
use crate::note::Remark;
use crate::sniff;
use crate::stream::{PIECE, Stream};
use crate::unpack::unpack;

/// One file, stream or literal.
pub(crate) struct Source<'a> {
    pub(crate) input: Input<'a>,
    /// A literal has none.
    pub(crate) format: Option<Format>,
    /// The folder in which it was found.
    pub(crate) folder: Option<PathBuf>,
    /// Its size, if it is a regular file.
    pub(crate) bytes: Option<u64>,
    /// Its part of the total that progress is measured against: the size of the file or of the
    /// range to read, and 0 if that is not known.
    pub(crate) counted_bytes: u64,
    /// Whether compressed data stays so, because the raw format was asked for.
    pub(crate) is_verbatim: bool,
}

/// Lists the sources of these inputs. `asked` gives the format that is asked for a path, if any;
/// otherwise its extension decides.
pub(crate) fn list<'a>(
    inputs: impl IntoIterator<Item = Input<'a>>,
    asked: impl Fn(&Path) -> Option<Format>,
    context: &Context,
) -> Result<Vec<Source<'a>>, Error> {
    let mut sources = Vec::new();
    let mut has_stdin = false;
    for input in inputs {
        if matches!(input.data, Data::Stdin) && std::mem::replace(&mut has_stdin, true) {
            return fail(Access::StdinTwice);
        }
        if input.is_folder() {
            for path in files_in(input.path(), context)? {
                let source = Source::new(Input::file(path), &asked)?;
                sources.push(Source { folder: input.path.clone(), ..source });
            }
        } else {
            sources.push(Source::new(input, &asked)?);
        }
    }
    Ok(sources)
}

fn files_in(folder: &Path, context: &Context) -> Result<Vec<PathBuf>, Error> {
    let skip = |path: &Path| context.note(path.display(), Remark::Skipped);
    let is_wanted = |entry: &DirEntry| {
        let kind = entry.file_type();
        entry.depth() == 0 || (!is_hidden(entry.path()) && (kind.is_file() || kind.is_dir()))
    };
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    let mut files = Vec::new();
    for entry in walk.filter_entry(|entry| is_wanted(entry) || (skip(entry.path()), false).1) {
        match entry {
            Ok(entry) if entry.file_type().is_file() => files.push(entry.into_path()),
            Ok(_) => {}
            Err(error) => {
                let path = error.path().unwrap_or(folder).to_owned();
                // An editor's lock is a hidden link that leads nowhere.
                if error.depth() > 0 && is_hidden(&path) {
                    skip(&path);
                    continue;
                }
                let looping = || std::io::Error::other("links to a folder that contains it");
                let cause = error.into_io_error().unwrap_or_else(looping);
                return Err(error::io(cause).within(path));
            }
        }
    }
    if files.is_empty() {
        context.note(folder.display(), Remark::EmptyFolder);
    }
    Ok(files)
}

/// Whether file managers hide it: a dot file, or their own bookkeeping.
fn is_hidden(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default();
    name.as_encoded_bytes().starts_with(b".")
        || ["Thumbs.db", "desktop.ini", "__MACOSX"].iter().any(|own| name.eq_ignore_ascii_case(own))
}

impl<'a> Source<'a> {
    pub(crate) fn new(
        input: Input<'a>,
        asked: impl Fn(&Path) -> Option<Format>,
    ) -> Result<Self, Error> {
        let path = input.path();
        let mut bytes = None;
        if matches!(input.data, Data::File) {
            let metadata = fs::metadata(path).map_err(|e| error::io(e).within(path))?;
            bytes = metadata.is_file().then_some(metadata.len());
        }
        if inner_extension(path) == "endpos" {
            return Err(Error::new(Refusal::SavedIndex).within(path));
        }
        let asked = asked(path);
        let format = match input.data {
            Data::Literal(_) => None,
            _ => Some(asked.or(Format::named_by(path)).unwrap_or(Format::Raw)),
        };
        Ok(Self {
            input,
            format,
            folder: None,
            bytes,
            counted_bytes: bytes.unwrap_or(0),
            is_verbatim: asked == Some(Format::Raw),
        })
    }

    /// Makes a source that is raw only by default FASTA or FASTQ, if it starts like that.
    pub(crate) fn detect_sequences(self, context: &Context) -> Result<Self, Error> {
        if self.format != Some(Format::Raw) || self.is_verbatim {
            return Ok(self);
        }
        let label = self.input.label();
        let path = self.input.path.clone();
        let folder = self.folder.clone();
        let Self { bytes, counted_bytes, .. } = self;
        // A file's start will be read again, and is counted then.
        let uncounted = Self { counted_bytes: 0, ..self };
        let mut stream = uncounted.open(context).map_err(|error| error.within(&label))?;
        let seen = sniff::records(stream.peek(PIECE).map_err(|error| error.within(&label))?);
        let format = seen.filter(|format| format.holds_sequences()).or(Some(Format::Raw));
        // Only a regular file can be opened again.
        let data = if bytes.is_some() { Data::File } else { Data::Stream(Box::new(stream)) };
        let input = Input { path, data };
        Ok(Self { input, format, folder, bytes, counted_bytes, is_verbatim: false })
    }

    /// The bytes for its format's parser, decompressed.
    pub(crate) fn open(self, context: &Context) -> Result<Stream<'a>, Error> {
        let label = self.input.label();
        let named = Compression::named_by(self.input.path());
        let mut stream = Stream::new(context.counted(self.input.open()?, self.counted_bytes));
        if !self.is_verbatim {
            let holds_tokens = matches!(self.format, Some(Format::U16 | Format::U32));
            stream = unpack(stream, named, holds_tokens, &label, context)?;
        } else if let Some(compression) = Compression::of(stream.peek(PIECE)?) {
            context.note(&label, Remark::NotUnpacked(compression));
        }
        if stream.peek(Header::LABEL.len())?.starts_with(&Header::LABEL) {
            return fail(Refusal::SavedIndex);
        }
        Ok(stream)
    }
}
