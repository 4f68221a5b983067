use super::broken::BrokenRecords;
use super::sequence::{id, is_comment, looks_like_sequence, push_letters};
use super::sieve::Sieve;
use super::{Parser, Sink, pass_text};
use crate::cutter::{Cutter, Place};
use crate::error::{Error, Fault, fail};
use crate::format::Format;
use crate::lines::Lines;

/// White space and comment lines are skipped anywhere, and so is a title above the first record.
/// What could be lost sequence is an error instead.
pub(crate) struct Fasta<'a> {
    lines: Lines<'a>,
    in_record: bool,
    has_title: bool,
    letters: Vec<u8>,
    broken: BrokenRecords,
    is_broken: bool,
    /// If broken records are skipped, the letters of this one, until it is known to be sound.
    held: Vec<u8>,
    next_name: Option<Option<String>>,
}

enum Line {
    Blank,
    Comment,
    Title,
    Header,
    /// A line of sequence, or a piece of a long one, whose letters are in `Fasta::letters`.
    Letters,
    /// The same in a record that is skipped, from its fault on.
    Broken,
}

impl<'a> Fasta<'a> {
    pub(crate) fn new(lines: Lines<'a>, broken: BrokenRecords) -> Self {
        let lines = lines.ending_at_any_cr();
        Self {
            lines,
            in_record: false,
            has_title: false,
            letters: Vec::new(),
            broken,
            is_broken: false,
            held: Vec::new(),
            next_name: None,
        }
    }

    fn next(&mut self) -> Result<Option<Line>, Error> {
        if !self.lines.next_piece()? {
            if self.has_title && !self.in_record {
                return fail(Fault::NoRecord(Format::Fasta, '>'));
            }
            return Ok(None);
        }
        if self.lines.trimmed().is_empty() {
            self.lines.complete()?;
        }
        let line = match self.lines.trimmed() {
            _ if !self.lines.starts_line() => Line::Letters,
            [] => Line::Blank,
            [b'>', ..] => Line::Header,
            line if is_comment(line) => Line::Comment,
            _ if self.in_record => Line::Letters,
            line if looks_like_sequence(line) => {
                return Err(self.lines.locate(Error::new(Fault::SequenceWithoutHeader)));
            }
            _ => Line::Title,
        };
        match line {
            Line::Letters | Line::Broken => {
                self.letters.clear();
                if !self.is_broken
                    && let Err(error) = push_letters(self.lines.trimmed(), &mut self.letters)
                {
                    self.broken.skip(self.lines.locate(error.of_record()))?;
                    self.is_broken = true;
                }
                return Ok(Some(if self.is_broken { Line::Broken } else { line }));
            }
            Line::Header => {
                self.in_record = true;
                self.is_broken = false;
            }
            Line::Title => self.has_title = true,
            Line::Blank | Line::Comment => {}
        }
        self.lines.complete()?;
        Ok(Some(line))
    }
}

impl Parser for Fasta<'_> {
    fn step(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        // The next header waits, since a step may start a document only before it appends.
        if let Some(name) = self.next_name.take() {
            return sink.start(name.as_deref()).map(|()| true).map_err(|e| self.lines.locate(e));
        }
        let passed = match self.next()? {
            None if self.held.is_empty() => return Ok(false),
            None => pass_text(&std::mem::take(&mut self.held), sink),
            Some(Line::Header) => {
                self.next_name = Some(id(&self.lines.trimmed()[1..]));
                pass_text(&std::mem::take(&mut self.held), sink)
            }
            Some(Line::Letters) if self.broken.are_skipped => {
                self.held.extend(&self.letters);
                self.broken.context.check_buffer(self.held.len())
            }
            Some(Line::Letters) => sink.text(&self.letters, self.lines.offset()),
            Some(Line::Broken) => {
                self.held.clear();
                Ok(())
            }
            Some(Line::Blank | Line::Comment | Line::Title) => Ok(()),
        };
        passed.map(|()| true).map_err(|error| self.lines.locate(error))
    }

    fn cleaned_format(&self) -> Format {
        Format::Fasta
    }

    fn clean(&mut self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        let mut record = None::<Sequence>;
        while let Some(line) = self.next()? {
            let ending = self.lines.ending();
            if let (Line::Letters | Line::Broken, Some(record)) = (&line, &mut record)
                && self.broken.are_skipped
            {
                record.is_broken = self.is_broken;
                record.written.extend(self.lines.bytes());
                record.written.extend(if self.lines.ends_line() { ending } else { b"" });
            }
            match (line, &mut record) {
                (Line::Header, _) => {
                    let next = Sequence { ending, ..Sequence::default() };
                    record.replace(next).map_or(Ok(()), |done| done.finish(cutter))?;
                    cutter.write_line(self.lines.trimmed(), ending)?;
                }
                (Line::Letters, Some(record)) => {
                    if self.lines.starts_line() && record.len > 0 {
                        record.width.get_or_insert(record.len);
                    }
                    record.letters.extend(&self.letters);
                    record.len += self.letters.len();
                    if self.broken.are_skipped {
                        cutter.context.check_buffer(record.len + record.written.len())?;
                    } else if record.letters.len() >= HELD {
                        record.write(cutter, Place::Inner)?;
                    }
                }
                (Line::Comment, Some(record)) if record.column > 0 => {
                    record.comments.extend([self.lines.trimmed(), ending].concat())
                }
                (Line::Comment, _) => cutter.write_line(self.lines.trimmed(), ending)?,
                // After another file's records, a bare title would be sequence.
                (Line::Title, _) => {
                    cutter.write_line(&[b";", self.lines.trimmed()].concat(), ending)?
                }
                (Line::Blank | Line::Letters | Line::Broken, _) => {}
            }
        }
        record.map_or(Ok(()), |done| done.finish(cutter))
    }

    /// A comment goes with the record that it follows.
    fn filter(&mut self, sieve: &mut Sieve<'_>) -> Result<(), Error> {
        let mut is_kept = true;
        while let Some(line) = self.next()? {
            match line {
                Line::Header => is_kept = sieve.keeps(1)?,
                Line::Title => sieve.write(b";")?,
                Line::Blank | Line::Comment | Line::Letters | Line::Broken => {}
            }
            if is_kept {
                sieve.write_piece(&self.lines)?;
            }
        }
        Ok(())
    }
}

/// The letters of a record that are cut and written at a time.
const HELD: usize = 1 << 20;

/// A record's sequence, and how it was laid out.
#[derive(Default)]
struct Sequence {
    /// The letters that are not yet written, and the number of all that have been read.
    letters: Vec<u8>,
    len: usize,
    /// The length of its first line, if it has several.
    width: Option<usize>,
    ending: &'static [u8],
    /// The letters on the line that is being written, and the comments that must wait for its end.
    column: usize,
    comments: Vec<u8>,
    /// Its lines as they are, in case it is broken and skipped.
    written: Vec<u8>,
    is_broken: bool,
}

impl Sequence {
    fn finish(mut self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        if self.is_broken {
            return cutter.pass_broken(&self.written);
        }
        self.write(cutter, Place::Last)?;
        cutter.write_line(if self.column > 0 { self.ending } else { b"" }, &self.comments)
    }

    fn write(&mut self, cutter: &mut Cutter<'_>, place: Place) -> Result<(), Error> {
        let width = self.width.unwrap_or(usize::MAX);
        let kept = cutter.cuts.next_text(&self.letters, place)?;
        for mut rest in kept.of(&self.letters) {
            while let [first, ..] = *rest {
                // A line that began with `;` would be a comment.
                if self.column == 0 && is_comment(rest) {
                    return fail(Fault::NotSequence(first));
                } else if self.column >= width && !is_comment(rest) {
                    cutter.write(self.ending)?;
                    self.column = 0;
                }
                let (line, after) =
                    rest.split_at(width.saturating_sub(self.column).clamp(1, rest.len()));
                cutter.write(line)?;
                self.column += line.len();
                rest = after;
            }
        }
        self.letters.clear();
        Ok(())
    }
}
