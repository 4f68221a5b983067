//! The buffer that all parsers read from.

use std::io::{self, BufRead, Read};

use crate::error::{self, Error};

/// How many bytes are read, and passed on, at a time.
pub(crate) const PIECE: usize = 1 << 16;

/// A buffered stream that can look ahead any distance.
pub(crate) struct Stream<'a> {
    source: Box<dyn Read + Send + 'a>,
    buffer: Vec<u8>,
    /// How much of the buffer is consumed.
    start: usize,
    offset: u64,
    /// A terminal gives its end only once, so it is remembered.
    is_drained: bool,
}

impl<'a> Stream<'a> {
    pub(crate) fn new(source: impl Read + Send + 'a) -> Self {
        Self {
            source: Box::new(source),
            buffer: Vec::new(),
            start: 0,
            offset: 0,
            is_drained: false,
        }
    }

    /// How many bytes are consumed.
    pub(crate) fn offset(&self) -> u64 {
        self.offset
    }

    /// The coming bytes: `least` or more, unless the stream ends sooner.
    #[inline]
    pub(crate) fn peek(&mut self, least: usize) -> Result<&[u8], Error> {
        while self.buffered().len() < least && !self.is_drained {
            self.refill()?;
        }
        Ok(self.buffered())
    }

    /// The coming bytes that have been read ahead.
    #[inline]
    pub(crate) fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    fn refill(&mut self) -> Result<(), Error> {
        if self.start > 0 {
            self.buffer.drain(..std::mem::take(&mut self.start));
            // One long line must not keep its memory.
            self.buffer.shrink_to(16 * PIECE);
        }
        if self.buffer.spare_capacity_mut().len() <= PIECE {
            // Doubling would take a long line far past the budget that it was checked against.
            self.buffer.reserve_exact(2 * PIECE + self.buffer.len() / 8);
        }
        let read = self.source.by_ref().take(PIECE as u64).read_to_end(&mut self.buffer);
        self.is_drained = read.map_err(error::io)? < PIECE;
        Ok(())
    }
}

impl Read for Stream<'_> {
    /// Gives fewer bytes than were asked for only at the end, or if more than a piece is asked for.
    /// The xz decoder relies on that between two streams.
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let read = self.peek(target.len().min(PIECE)).map_err(Error::into_io)?.read(target)?;
        self.consume(read);
        Ok(read)
    }
}

impl BufRead for Stream<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1).map_err(Error::into_io)
    }

    #[inline]
    fn consume(&mut self, bytes: usize) {
        self.start += bytes;
        self.offset += bytes as u64;
    }
}
