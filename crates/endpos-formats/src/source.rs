//! From inputs to single files, each with its format, and from those to their bytes.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use endpos_core::internal::file::Header;

use crate::compression::{Compression, inner_extension};
use crate::context::Context;
use crate::descriptions;
use crate::error::{self, Access, Error, Refusal, fail};
use crate::format::Format;
use crate::input::{Data, Input};
use crate::note::Remark;
use crate::selection::Selection;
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
    /// Whether it is a query without a format of its own, which may have that of the text.
    pub(crate) inherits_format: bool,
    /// Of a dataset, only the blocks that start in these bytes are read.
    pub(crate) range: Option<Range<u64>>,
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
            sources.extend(list_folder(input.path(), &asked, selection, context)?);
        } else {
            sources.push(Source::new(input, &asked)?);
        }
    }
    with_tokens_for_indexes(sources, &asked)
}

fn list_folder<'a>(
    folder: &Path,
    asked: &impl Fn(&Path) -> Option<Format>,
    selection: &Selection,
    context: &Context,
) -> Result<Vec<Source<'a>>, Error> {
    let mut sources = Vec::new();
    for path in selection.files_in(folder, context)? {
        // An index is read with its tokens, and is left out with them.
        if is_index(&path) && tokens_of(&path).is_file() && asked(&path) != Some(Format::Raw) {
            continue;
        }
        let is_asked = asked(&path).is_some();
        let mut source = Source::new(Input::file(path), asked).map_err(|e| e.in_folder(true))?;
        if !is_asked {
            source.detect_dataset().map_err(|error| error.in_folder(true))?;
        }
        sources.push(Source { folder: Some(folder.to_owned()), ..source });
    }
    if sources.is_empty() {
        context.note(folder.display(), Remark::EmptyFolder);
    }
    // What is included by name is meant.
    if selection.include.is_empty() {
        let files = sources.iter().map(|own| (own.input.path(), own.format.unwrap_or(Format::Raw)));
        let mut are_data = descriptions::are_data(&files.collect::<Vec<_>>(), context).into_iter();
        sources.retain(|_| are_data.next() == Some(true));
    }
    Ok(sources)
}

/// Megatron's `.idx` stands for its `.bin`, unless that is named as well, as a shell's `*` does.
fn with_tokens_for_indexes<'a>(
    sources: Vec<Source<'a>>,
    asked: &impl Fn(&Path) -> Option<Format>,
) -> Result<Vec<Source<'a>>, Error> {
    let named: HashSet<_> = sources.iter().map(|source| source.input.path().to_owned()).collect();
    let mut replaced = Vec::new();
    for source in sources {
        let path = source.input.path();
        let is_wanted = asked(path).is_none_or(|format| format == Format::Megatron);
        if !(is_wanted && source.bytes.is_some() && is_index(path)) {
            replaced.push(source);
            continue;
        }
        let tokens = tokens_of(path);
        if !tokens.is_file() {
            let error = Error::new(Refusal::NoTokens(tokens.into())).within(path);
            return Err(error.in_folder(source.folder.is_some()));
        }
        if !named.contains(&tokens) {
            replaced.push(Source::new(Input::file(tokens), |_| Some(Format::Megatron))?);
        }
    }
    Ok(replaced)
}

/// Where the index of Megatron's tokens is.
pub(crate) fn index_of(tokens: &Path) -> PathBuf {
    tokens.with_extension("idx")
}

fn tokens_of(index: &Path) -> PathBuf {
    index.with_extension("bin")
}

fn is_index(path: &Path) -> bool {
    let start = || start_of(&mut File::open(path).ok()?).ok();
    // Opening anything but a regular file could wait for ever.
    path.extension() == Some("idx".as_ref())
        && path.is_file()
        && start().is_some_and(|start| start.starts_with(sniff::MEGATRON_MARK))
}

/// How many bytes tell a format by its mark.
const START: usize = 16;

fn start_of(file: &mut dyn Read) -> Result<Vec<u8>, Error> {
    let mut start = Vec::new();
    file.take(START as u64).read_to_end(&mut start).map(|_| start).map_err(error::io)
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
            range: None,
        })
    }

    /// Whether it can be opened again, and read in any order.
    pub(crate) fn is_regular_file(&self) -> bool {
        matches!(self.input.data, Data::File)
            && (self.bytes.is_some() || self.input.path().is_file())
    }

    /// Whether it is also not compressed, whatever its name says.
    pub(crate) fn is_plain_file(&self) -> Result<bool, Error> {
        if !self.is_regular_file() {
            return Ok(false);
        }
        let mut stream = Stream::new(File::open(self.input.path()).map_err(error::io)?);
        Ok(Compression::of(stream.peek(PIECE)?).is_none())
    }

    /// Whether it is the tokens of a Megatron dataset. They have no mark, so only their index tells.
    pub(crate) fn is_megatron(&self) -> bool {
        let path = self.input.path();
        path.extension() == Some("bin".as_ref())
            && self.is_regular_file()
            && is_index(&index_of(path))
    }

    /// Its first few bytes as they are, which is enough for any mark. Opening it gives them again.
    pub(crate) fn start(&mut self) -> Result<Vec<u8>, Error> {
        if self.is_regular_file() {
            return start_of(&mut File::open(self.input.path()).map_err(error::io)?);
        }
        let data = std::mem::replace(&mut self.input.data, Data::File);
        let mut rest = Input { path: self.input.path.clone(), data }.open()?;
        let start = start_of(&mut rest)?;
        if start.len() < START {
            // A terminal gives its end only once.
            rest = Box::new(io::empty());
        }
        self.input.data = Data::Stream(Box::new(io::Cursor::new(start.clone()).chain(rest)));
        Ok(start)
    }

    /// Makes it Parquet, Arrow or Megatron if it shows that, and says whether it is one of them.
    pub(crate) fn detect_dataset(&mut self) -> Result<bool, Error> {
        let Some(format) = self.format else { return Ok(false) };
        let is_decided = self.is_verbatim
            || format.is_dataset()
            || Format::named_by(self.input.path()) == Some(format)
            // Tokens can spell any mark.
            || matches!(format, Format::U16 | Format::U32)
            // The writer of a named pipe may wait until an earlier one has been read.
            || (matches!(self.input.data, Data::File) && self.bytes.is_none());
        if !is_decided {
            let label = self.input.label();
            let found = match self.is_megatron() {
                true => Some(Format::Megatron),
                false => sniff::table(&self.start().map_err(|error| error.within(label))?),
            };
            self.format = found.or(self.format);
        }
        Ok(self.format.is_some_and(Format::is_dataset))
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
                range: None,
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
