//! Decompresses an input as it is read.

use std::io::{self, BufRead, Read};
use std::sync::{Arc, Mutex};

use crate::compression::{BGZF_END, Compression};
use crate::context::{Context, lock};
use crate::error::{self, Error, Excess, Fault, Refusal, fail};
use crate::label::Label;
use crate::members::Members;
use crate::note::Remark;
use crate::stream::{PIECE, Stream};

/// A download is sometimes compressed twice. An archive that contains itself must end somewhere.
const MAX_LAYERS: usize = 3;

/// A decoder may have this much memory whatever the budget, which covers the tools' defaults.
const FREE_WINDOW: usize = 16 << 20;

/// The stream without its compression, if it has any. `named` is what its extension says.
pub(crate) fn unpack<'a>(
    mut stream: Stream<'a>,
    mut named: Option<Compression>,
    holds_tokens: bool,
    label: &Label,
    context: &Context,
) -> Result<Stream<'a>, Error> {
    for _ in 0..=MAX_LAYERS {
        let head = stream.peek(PIECE)?;
        let kind = match (Compression::of(head), named.take()) {
            // Gzip's mark is so short that two ordinary tokens can spell it.
            (Some(Compression::Gzip), None) if holds_tokens && !starts_to_unpack(head) => {
                context.note(label, Remark::TokensLikeGzip);
                return Ok(stream);
            }
            (Some(kind), _) => kind,
            (None, Some(kind)) if kind.magic().starts_with(head) => {
                return fail(Fault::CutArchive(kind, head.len() as u64));
            }
            (None, Some(kind)) if head.starts_with(kind.magic()) => kind,
            (None, Some(kind)) => {
                context.note(label, Remark::NotCompressed(kind));
                return Ok(stream);
            }
            (None, None) => return Ok(stream),
        };
        let memory = context.budget().max(FREE_WINDOW);
        // A window that fits is not to blame if a later one does not.
        let window = kind.first_window(head).filter(|&window| window > memory as u64 / 2);
        let seen = Arc::new(Mutex::default());
        let packed = Packed { stream, seen: Arc::clone(&seen) };
        let decoder = kind.decoder(packed, memory).map_err(error::io)?;
        let label = label.clone();
        let context = context.clone();
        stream = Stream::new(Unpacked { decoder, kind, window, seen, label, context });
    }
    fail(Refusal::Nested(MAX_LAYERS))
}

impl Compression {
    fn decoder<'a>(
        self,
        packed: Packed<'a>,
        memory: usize,
    ) -> io::Result<Box<dyn Read + Send + 'a>> {
        Ok(match self {
            Self::Gzip | Self::Bgzf | Self::Bzip2 => {
                Box::new(Members::new(self, packed, Packed::next_member))
            }
            Self::Xz => {
                let kibibytes = u32::try_from(memory >> 10).unwrap_or(u32::MAX);
                Box::new(lzma_rust2::XzReader::new_mem_limit(packed, true, kibibytes))
            }
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?;
                let most = if usize::BITS < 64 { 30 } else { 31 };
                decoder.window_log_max(memory.ilog2().min(most))?;
                Box::new(decoder)
            }
        })
    }
}

fn starts_to_unpack(head: &[u8]) -> bool {
    flate2::bufread::GzDecoder::new(head).take(256).read_to_end(&mut Vec::new()).is_ok()
}

/// What a decoder has taken from its stream.
#[derive(Default)]
struct Seen {
    bytes: u64,
    /// The last bytes, as many as BGZF's end marker has.
    tail: [u8; BGZF_END.len()],
    has_trailing_text: bool,
}

/// A decoder's input, watched so that its errors can be given a place.
struct Packed<'a> {
    stream: Stream<'a>,
    seen: Arc<Mutex<Seen>>,
}

impl Packed<'_> {
    /// Moves on from the end of one member, and says whether another follows.
    ///
    /// Tapes and block devices pad a file with zeros, which `gzip` and `bzip2` pass over. `bzip2`
    /// passes over anything else too, but only text is sure not to be a damaged member.
    fn next_member(&mut self, kind: Compression) -> Result<bool, Error> {
        while let zeros @ 1.. = self.stream.peek(1)?.iter().take_while(|&&byte| byte == 0).count() {
            self.stream.consume(zeros);
        }
        let offset = self.stream.offset();
        let magic = kind.magic();
        let next = self.stream.peek(magic.len())?;
        if next.starts_with(magic) || magic.starts_with(next) {
            return Ok(!next.is_empty());
        }
        let rest = self.stream.peek(PIECE)?;
        if kind == Compression::Bzip2 && rest.len() < PIECE && str::from_utf8(rest).is_ok() {
            lock(&self.seen).has_trailing_text = true;
            return Ok(false);
        }
        fail(Fault::AfterArchive(kind, offset))
    }
}

impl Read for Packed<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        self.stream.peek(target.len().min(PIECE)).map_err(Error::into_io)?;
        let read = self.stream.buffered().read(target)?;
        self.consume(read);
        Ok(read)
    }
}

impl BufRead for Packed<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.stream.fill_buf()
    }

    fn consume(&mut self, bytes: usize) {
        let Seen { bytes: offset, tail, .. } = &mut *lock(&self.seen);
        let new = bytes.min(tail.len());
        tail.rotate_left(new);
        tail[BGZF_END.len() - new..].copy_from_slice(&self.stream.buffered()[bytes - new..bytes]);
        self.stream.consume(bytes);
        *offset = self.stream.offset();
    }
}

/// A decoder's output, with errors that name the place and the cause.
struct Unpacked<'a> {
    decoder: Box<dyn Read + Send + 'a>,
    kind: Compression,
    window: Option<u64>,
    seen: Arc<Mutex<Seen>>,
    label: Label,
    context: Context,
}

impl Unpacked<'_> {
    fn explain(&self, error: io::Error) -> Error {
        let offset = lock(&self.seen).bytes;
        error.downcast().unwrap_or_else(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => Error::new(Fault::CutArchive(self.kind, offset)),
            // The zstd library tells this from other errors only in words.
            kind if kind == io::ErrorKind::OutOfMemory
                || error.to_string().contains("too much memory") =>
            {
                let later = Excess::LaterWindow(self.kind);
                Error::new(self.window.map_or(later, |bytes| Excess::Window(self.kind, bytes)))
            }
            _ => Error::new(Fault::DamagedArchive(self.kind, offset, error)),
        })
    }
}

impl Read for Unpacked<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let read = self.decoder.read(target).map_err(|error| self.explain(error).into_io())?;
        // BGZF that is cut between two blocks is valid gzip. Old writers left no marker either.
        if read == 0 && self.kind == Compression::Bgzf && &lock(&self.seen).tail != BGZF_END {
            self.context.note(&self.label, Remark::NoEndMarker);
        }
        if read == 0 && std::mem::take(&mut lock(&self.seen).has_trailing_text) {
            self.context.note(&self.label, Remark::TrailingText(self.kind));
        }
        Ok(read)
    }
}
