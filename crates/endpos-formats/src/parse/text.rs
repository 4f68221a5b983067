//! Text without markup: the raw format and lines.

use std::io::BufRead;

use super::broken::BrokenRecords;
use super::sieve::Sieve;
use super::{Parser, Sink, pass_text};
use crate::cutter::{Cutter, Place};
use crate::error::Error;
use crate::format::Format;
use crate::lines::Lines;
use crate::stream::{PIECE, Stream};
use crate::unicode;

pub(crate) struct Raw<'a> {
    stream: Stream<'a>,
    /// The document's name, until it is started.
    name: Option<Option<String>>,
}

impl<'a> Raw<'a> {
    pub(crate) fn new(stream: Stream<'a>, name: Option<String>) -> Self {
        Self { stream, name: Some(name) }
    }

    /// The next piece, which splits no character. It is empty at the end.
    fn peek(&mut self) -> Result<&[u8], Error> {
        let bytes = self.stream.peek(PIECE + 4)?;
        Ok(&bytes[..unicode::around(bytes, bytes.len().min(PIECE)).0])
    }
}

impl Parser for Raw<'_> {
    fn step(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        if let Some(name) = self.name.take() {
            return sink.start(name.as_deref()).map(|()| true);
        }
        let offset = self.stream.offset();
        let piece = self.peek()?;
        let len = piece.len();
        sink.text(piece, offset)?;
        self.stream.consume(len);
        Ok(len > 0)
    }

    fn cleaned_format(&self) -> Format {
        Format::Raw
    }

    fn clean(&mut self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        loop {
            let piece = self.peek()?;
            let len = piece.len();
            let place = if len == 0 { Place::Last } else { Place::Inner };
            let kept = cutter.cuts.next_text(piece, place)?;
            kept.of(piece).try_for_each(|piece| cutter.write(piece))?;
            self.stream.consume(len);
            if len == 0 {
                return Ok(());
            }
        }
    }

    fn filter(&mut self, sieve: &mut Sieve<'_>) -> Result<(), Error> {
        let is_kept = sieve.keeps(1)?;
        while is_kept && let piece @ [_, ..] = self.peek()? {
            let len = piece.len();
            sieve.write(piece)?;
            self.stream.consume(len);
        }
        Ok(())
    }

    fn is_one_document(&self) -> bool {
        true
    }
}

impl Parser for Lines<'_> {
    fn step(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        if !self.next_piece()? {
            return Ok(false);
        }
        let started = if self.starts_line() { sink.start(None) } else { Ok(()) };
        let added = started.and_then(|()| sink.text(self.bytes(), self.offset()));
        added.map(|()| true).map_err(|error| self.locate(error.of_record()))
    }

    fn cleaned_format(&self) -> Format {
        Format::Lines
    }

    fn clean(&mut self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        while self.next_line()? {
            clean_line(self, cutter)?;
        }
        Ok(())
    }

    fn filter(&mut self, sieve: &mut Sieve<'_>) -> Result<(), Error> {
        let mut is_kept = false;
        while self.next_piece()? {
            if self.starts_line() {
                is_kept = sieve.keeps(1)?;
            }
            if is_kept {
                sieve.write_piece(self)?;
            }
        }
        Ok(())
    }
}

fn clean_line(lines: &Lines<'_>, cutter: &mut Cutter<'_>) -> Result<(), Error> {
    let line = cutter.next_text(lines.bytes())?.joined(lines.bytes());
    // A CR that is data would become part of an LF ending.
    cutter.write_line(&line, if line.ends_with(b"\r") { b"\r\n" } else { lines.ending() })
}

/// Lines of characters, of which those that are not UTF-8 are skipped. That takes each line whole.
pub(crate) struct SoundLines<'a> {
    pub(crate) lines: Lines<'a>,
    pub(crate) broken: BrokenRecords,
}

impl Parser for SoundLines<'_> {
    fn step(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        if !self.lines.next_line()? {
            return Ok(false);
        }
        sink.start(None)?;
        match unicode::as_str(self.lines.bytes(), self.lines.offset()) {
            Ok(line) => pass_text(line.as_bytes(), sink)?,
            Err(error) => self.broken.skip(self.lines.locate(error.of_record()))?,
        }
        Ok(true)
    }

    fn cleaned_format(&self) -> Format {
        Format::Lines
    }

    fn clean(&mut self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        while self.lines.next_line()? {
            match str::from_utf8(self.lines.bytes()) {
                Ok(_) => clean_line(&self.lines, cutter)?,
                Err(_) => {
                    cutter.pass_broken(&[self.lines.bytes(), self.lines.ending()].concat())?
                }
            }
        }
        Ok(())
    }

    fn filter(&mut self, sieve: &mut Sieve<'_>) -> Result<(), Error> {
        self.lines.filter(sieve)
    }
}
