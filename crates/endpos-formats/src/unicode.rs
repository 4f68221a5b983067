//! Byte-order marks, UTF-16 and UTF-32, and the edges of UTF-8 characters.

use std::io::{self, BufRead, Read};
use std::str::Utf8Chunk;

use crate::error::{Error, Fault, fail};
use crate::stream::{PIECE, Stream};

pub(crate) const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// An encoding whose units are wider than a byte.
#[derive(Clone, Copy)]
pub(crate) struct Wide {
    width: usize,
    is_big_endian: bool,
}

impl Wide {
    /// The encoding that a byte-order mark announces.
    pub(crate) fn of(head: &[u8]) -> Option<Self> {
        let (width, is_big_endian) = match head {
            [0xFF, 0xFE, 0, 0, ..] => (4, false),
            [0, 0, 0xFE, 0xFF, ..] => (4, true),
            [0xFF, 0xFE, ..] => (2, false),
            [0xFE, 0xFF, ..] => (2, true),
            _ => return None,
        };
        Some(Self { width, is_big_endian })
    }

    fn unit(self, bytes: &[u8], index: usize) -> Option<u32> {
        let bytes = bytes.get(index * self.width..(index + 1) * self.width)?.iter();
        let push = |unit, &byte| unit << 8 | u32::from(byte);
        Some(if self.is_big_endian { bytes.fold(0, push) } else { bytes.rfold(0, push) })
    }

    /// The first character, and how many bytes it takes.
    fn decode(self, bytes: &[u8]) -> Option<(char, usize)> {
        if self.width == 4 {
            return Some((char::from_u32(self.unit(bytes, 0)?)?, 4));
        }
        let units = (0..2).map_while(|index| self.unit(bytes, index)?.try_into().ok());
        let character = char::decode_utf16(units).next()?.ok()?;
        Some((character, 2 * character.len_utf16()))
    }
}

/// The stream without its byte-order mark, and as UTF-8 if the mark was that of a wider encoding.
pub(crate) fn as_utf8(mut stream: Stream<'_>) -> Result<Stream<'_>, Error> {
    let head = stream.peek(4)?;
    if let Some(encoding) = Wide::of(head) {
        stream.consume(encoding.width);
        return Ok(Stream::new(Transcoder { stream, encoding, utf8: io::Cursor::default() }));
    }
    if head.starts_with(UTF8_MARK) {
        stream.consume(UTF8_MARK.len());
    }
    Ok(stream)
}

struct Transcoder<'a> {
    stream: Stream<'a>,
    encoding: Wide,
    utf8: io::Cursor<String>,
}

impl Transcoder<'_> {
    fn next_piece(&mut self) -> Result<String, Error> {
        let mut piece = String::new();
        while piece.len() < PIECE && !self.stream.peek(4)?.is_empty() {
            let Some((character, bytes)) = self.encoding.decode(self.stream.buffered()) else {
                let bits = 8 * self.encoding.width;
                let offset = self.stream.offset();
                return fail(Fault::Unicode { bits, offset });
            };
            piece.push(character);
            self.stream.consume(bytes);
        }
        Ok(piece)
    }
}

impl Read for Transcoder<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        if self.utf8.fill_buf()?.is_empty() {
            self.utf8 = io::Cursor::new(self.next_piece().map_err(Error::into_io)?);
        }
        self.utf8.read(target)
    }
}

/// The bytes, which are at `offset` in their file, as a string.
pub(crate) fn as_str(bytes: &[u8], offset: u64) -> Result<&str, Error> {
    str::from_utf8(bytes).map_err(|error| {
        Error::new(Fault::Unicode { bits: 8, offset: offset + error.valid_up_to() as u64 })
    })
}

/// The start and end of the valid UTF-8 character that a cut before `bytes[at]` would split, or
/// else `at` twice.
pub(crate) fn around(bytes: &[u8], at: usize) -> (usize, usize) {
    let spanning = (at.saturating_sub(3)..at).find_map(|start| {
        let window = &bytes[start..bytes.len().min(start + 4)];
        let end = start + window.utf8_chunks().next()?.valid().chars().next()?.len_utf8();
        (end > at).then_some((start, end))
    });
    spanning.unwrap_or((at, at))
}

/// Bytes as a document's name, with `\xNN` for those that are not UTF-8.
pub(crate) fn as_name(bytes: &[u8]) -> String {
    let escape =
        |chunk: Utf8Chunk<'_>| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii());
    match str::from_utf8(bytes) {
        Ok(name) => name.to_owned(),
        Err(_) => bytes.utf8_chunks().map(escape).collect(),
    }
}
