//! Splits text into lines, however it was saved.

use std::io::BufRead;

use endpos_core::MAX_SIZE;
use memchr::{memchr, memchr2};

use crate::context::Context;
use crate::error::{Error, Excess, fail};
use crate::stream::{PIECE, Stream};
use crate::unicode::{self, UTF8_MARK};

/// How far a file must have CR and no LF for CR to end its lines.
const SAMPLE: usize = 1 << 20;

/// A cursor over the lines of a text file. It holds one line, or one piece of a long line.
///
/// A byte-order mark is dropped, and UTF-16 or UTF-32 that has one becomes UTF-8. Lines end with
/// LF or CRLF, or with CR in a file that has no LF; the last needs no ending.
pub(crate) struct Lines<'a> {
    stream: Stream<'a>,
    context: Context,
    cr_ends_lines: bool,
    number: u64,
    /// The bytes at the front of the stream that the cursor is on, without and with their ending.
    len: usize,
    taken: usize,
    starts_line: bool,
    ends_line: bool,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(stream: Stream<'a>, context: &Context) -> Result<Self, Error> {
        let mut stream = unicode::as_utf8(stream)?;
        let mut least = 1;
        let cr_ends_lines = loop {
            let head = stream.peek(least)?;
            let has_lf = head.contains(&b'\n');
            if has_lf || head.len() < least || head.len() >= SAMPLE {
                break !has_lf && head[..head.len().min(SAMPLE - 1)].contains(&b'\r');
            }
            least = head.len() + 1;
        };
        Ok(Self {
            stream,
            context: context.clone(),
            cr_ends_lines,
            number: 0,
            len: 0,
            taken: 0,
            starts_line: true,
            ends_line: true,
        })
    }

    /// Lets every CR end a line, for a format in which it is never data.
    pub(crate) fn ending_at_any_cr(self) -> Self {
        Self { cr_ends_lines: true, ..self }
    }

    /// Moves to the next line, if there is one.
    pub(crate) fn next_line(&mut self) -> Result<bool, Error> {
        let found = self.next_piece()?;
        self.complete()?;
        Ok(found)
    }

    /// Moves to the next line or, if that is long, to its next piece. No piece splits a character.
    pub(crate) fn next_piece(&mut self) -> Result<bool, Error> {
        self.stream.consume(self.taken);
        self.starts_line = self.ends_line;
        self.scan(Some(PIECE))?;
        self.number += u64::from(self.starts_line && self.taken > 0);
        Ok(self.taken > 0)
    }

    /// Lengthens the piece to the end of its line.
    pub(crate) fn complete(&mut self) -> Result<(), Error> {
        if self.ends_line { Ok(()) } else { self.scan(None) }
    }

    /// Puts the cursor on the bytes from the front of the stream to the next line ending or, if
    /// none is in sight after `limit` bytes, on a piece of about that many. It consumes nothing, so
    /// a second scan without a limit lengthens the same piece.
    fn scan(&mut self, limit: Option<usize>) -> Result<(), Error> {
        let mut searched = 0;
        let ending = loop {
            let bytes = self.stream.peek(searched + 1)?;
            let fresh = &bytes[searched..];
            let found = if self.cr_ends_lines {
                memchr2(b'\n', b'\r', fresh)
            } else {
                memchr(b'\n', fresh)
            };
            match (found, limit) {
                (Some(at), _) => break searched + at,
                _ if fresh.is_empty() => break searched,
                // The bytes that stay behind show where a character ends, and may be a CR.
                (None, Some(limit)) if bytes.len() > limit + 4 => {
                    let len = unicode::around(bytes, limit).0;
                    self.len = len;
                    self.taken = len;
                    self.ends_line = false;
                    return Ok(());
                }
                (None, _) => searched = bytes.len(),
            }
            if limit.is_none() {
                self.check_held(searched).map_err(|error| self.locate(error))?;
            }
        };
        let bytes = self.stream.peek(ending + 2)?;
        (self.len, self.taken) = match bytes[ending..] {
            [b'\r', b'\n', ..] => (ending, ending + 2),
            [b'\r', ..] => (ending, ending + 1),
            _ => (
                ending - usize::from(bytes[..ending].ends_with(b"\r")),
                bytes.len().min(ending + 1),
            ),
        };
        self.ends_line = true;
        Ok(())
    }

    fn check_held(&self, bytes: usize) -> Result<(), Error> {
        if bytes > MAX_SIZE {
            return fail(Excess::Line);
        }
        // Its parser may need a copy, such as a string without its escapes.
        self.context.check_buffer(2 * bytes)
    }

    /// The line or piece, without its ending.
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.stream.buffered()[..self.len]
    }

    /// The same without the mark that joining two files leaves.
    pub(crate) fn without_mark(&self) -> &[u8] {
        self.bytes().strip_prefix(UTF8_MARK).unwrap_or(self.bytes())
    }

    /// And without white space around it.
    pub(crate) fn trimmed(&self) -> &[u8] {
        self.without_mark().trim_ascii()
    }

    /// The ending to write the line with. A lone CR becomes LF, since one LF anywhere in the new
    /// file would make it data.
    pub(crate) fn ending(&self) -> &'static [u8] {
        match &self.stream.buffered()[self.len..self.taken] {
            b"\r\n" => b"\r\n",
            _ => b"\n",
        }
    }

    pub(crate) fn starts_line(&self) -> bool {
        self.starts_line
    }

    pub(crate) fn ends_line(&self) -> bool {
        self.ends_line
    }

    /// The bytes after this line: `least` or more, unless the file ends sooner.
    pub(crate) fn ahead(&mut self, least: usize) -> Result<&[u8], Error> {
        self.check_held(least)?;
        Ok(&self.stream.peek(self.taken + least)?[self.taken..])
    }

    /// Where [`bytes`](Self::bytes) is in the file.
    pub(crate) fn offset(&self) -> u64 {
        self.stream.offset()
    }

    /// Adds the line's number to an error.
    pub(crate) fn locate(&self, error: Error) -> Error {
        error.on_line(self.number)
    }
}
