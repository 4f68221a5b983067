//! From inputs to single files, each with its format, and from those to their bytes.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use endpos_core::internal::file::Header;

use crate::compression::{Compression, inner_extension};
use crate::context::Context;
use crate::error::{self, Access, Error, Refusal, fail};
use crate::format::Format;
use crate::input::{Data, Input};
use crate::note::Remark;
use crate::selection::Selection;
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
    /// Whether it is a query without a format of its own, which may have that of the text.
    pub(crate) inherits_format: bool,
}

/// Lists the sources of these inputs. `asked` gives the format that is asked for a path, if any;
/// otherwise its extension decides.
pub(crate) fn list<'a>(
    inputs: impl IntoIterator<Item = Input<'a>>,
    asked: impl Fn(&Path) -> Option<Format>,
    selection: &Selection,
    context: &Context,
) -> Result<Vec<Source<'a>>, Error> {
    let mut sources = Vec::new();
    let mut has_stdin = false;
    for input in inputs {
        if matches!(input.data, Data::Stdin) && std::mem::replace(&mut has_stdin, true) {
            return fail(Access::StdinTwice);
        }
        if input.is_folder() {
            for path in selection.files_in(input.path(), context)? {
                let source =
                    Source::new(Input::file(path), &asked).map_err(|e| e.in_folder(true))?;
                sources.push(Source { folder: input.path.clone(), ..source });
            }
        } else {
            sources.push(Source::new(input, &asked)?);
        }
    }
    Ok(sources)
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
            inherits_format: false,
        })
    }

    /// What `look` makes of the start of its unpacked bytes. Opening it later gives them again.
    pub(crate) fn look<T>(
        &mut self,
        context: &Context,
        look: impl FnOnce(Stream<'_>, &Context) -> Result<T, Error>,
    ) -> Result<T, Error> {
        // Progress and notes are left to the reading itself.
        let context = Context::new(context.asked());
        let path = self.input.path.clone();
        let Self { format, is_verbatim, .. } = *self;
        let look_at = |data: Data<'_>| {
            let input = Input { path: path.clone(), data };
            let copy = Source {
                input,
                format,
                folder: None,
                bytes: None,
                counted_bytes: 0,
                is_verbatim,
                inherits_format: false,
            };
            look(copy.open(&context)?, &context)
        };
        if self.bytes.is_some() {
            return look_at(Data::File);
        }
        // Only a regular file can be opened again.
        let input = std::mem::replace(&mut self.input.data, Data::File);
        let rest = Input { path: path.clone(), data: input }.open()?;
        let mut recorder = Recorder { rest, seen: Vec::new() };
        let looked = look_at(Data::Stream(Box::new(&mut recorder)));
        let Recorder { rest, seen } = recorder;
        self.input.data = Data::Stream(Box::new(io::Cursor::new(seen).chain(rest)));
        looked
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

/// Keeps what is read from a stream.
struct Recorder<'a> {
    rest: Box<dyn Read + Send + 'a>,
    seen: Vec<u8>,
}

impl Read for Recorder<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let read = self.rest.read(target)?;
        self.seen.extend_from_slice(&target[..read]);
        if read == 0 && !target.is_empty() {
            // A terminal gives its end only once.
            self.rest = Box::new(io::empty());
        }
        Ok(read)
    }
}
