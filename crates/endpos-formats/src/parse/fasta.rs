use super::sequence::{id, is_comment, looks_like_sequence, push_letters};
use super::{Parser, Sink};
use crate::cutter::Cutter;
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
}

enum Line {
    Blank,
    Comment,
    Title,
    Header,
    /// A line of sequence, or a piece of a long one, whose letters are in `Fasta::letters`.
    Letters,
}

impl<'a> Fasta<'a> {
    pub(crate) fn new(lines: Lines<'a>) -> Self {
        let lines = lines.ending_at_any_cr();
        Self { lines, in_record: false, has_title: false, letters: Vec::new() }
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
            Line::Letters => {
                self.letters.clear();
                let pushed = push_letters(self.lines.trimmed(), &mut self.letters);
                pushed.map_err(|error| self.lines.locate(error))?;
                return Ok(Some(line));
            }
            Line::Header => self.in_record = true,
            Line::Title => self.has_title = true,
            Line::Blank | Line::Comment => {}
        }
        self.lines.complete()?;
        Ok(Some(line))
    }
}

impl Parser for Fasta<'_> {
    fn step(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        let passed = match self.next()? {
            None => return Ok(false),
            Some(Line::Header) => sink.start(id(&self.lines.trimmed()[1..]).as_deref()),
            Some(Line::Letters) => sink.text(&self.letters, self.lines.offset()),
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
            match (line, &mut record) {
                (Line::Header, _) => {
                    let next = Sequence { letters: Vec::new(), width: None, ending };
                    record.replace(next).map_or(Ok(()), |done| done.write(cutter))?;
                    cutter.write_line(self.lines.trimmed(), ending)?;
                }
                (Line::Letters, Some(record)) => {
                    if self.lines.starts_line() && !record.letters.is_empty() {
                        record.width.get_or_insert(record.letters.len());
                    }
                    record.letters.extend(&self.letters);
                }
                (Line::Comment, _) => cutter.write_line(self.lines.trimmed(), ending)?,
                // After another file's records, a bare title would be sequence.
                (Line::Title, _) => {
                    cutter.write_line(&[b";", self.lines.trimmed()].concat(), ending)?
                }
                (Line::Blank | Line::Letters, _) => {}
            }
        }
        record.map_or(Ok(()), |done| done.write(cutter))
    }
}

/// A record's sequence, and how it was laid out.
struct Sequence {
    letters: Vec<u8>,
    /// The length of its first line, if it has several.
    width: Option<usize>,
    ending: &'static [u8],
}

impl Sequence {
    fn write(self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        let letters = cutter.next_text(&self.letters)?.joined(&self.letters);
        if is_comment(&letters) {
            return fail(Fault::NotSequence(letters[0]));
        }
        let mut rest = &letters[..];
        while !rest.is_empty() {
            // A line that began with `;` would be a comment.
            let mut ends = self.width.unwrap_or(rest.len())..rest.len();
            let end = ends.find(|&end| !is_comment(&rest[end..])).unwrap_or(rest.len());
            cutter.write_line(&rest[..end], self.ending)?;
            rest = &rest[end..];
        }
        Ok(())
    }
}
