//! Shrinks a range to the words that it holds whole. ASCII white space separates words.

use std::ops::Range;

use super::spool::Spool;
use crate::Error;

/// Whether the symbol of this number starts with white space, and whether it ends so. For a letter
/// those are one question, but a token such as ` the` starts a word and does not end one.
pub(super) type Spacing = dyn Fn(u32) -> [bool; 2] + Send + Sync;

pub(super) fn spacing_of_letter(number: u32) -> [bool; 2] {
    [matches!(number, 0x09..=0x0D | 0x20); 2]
}

/// From the start of a range's first whole word to the end of its last, if it has one. `document`
/// is the slots of the document that it is in.
pub(super) fn whole_words(
    spool: &Spool,
    spacing: &Spacing,
    range: Range<u64>,
    document: &Range<u64>,
) -> Result<Option<Range<u64>>, Error> {
    let mut text = Spaces { spool, spacing, document, first: 0, bytes: Vec::new() };
    let Range { mut start, mut end } = range;
    let mut follows_space = false;
    while start < end {
        [_, follows_space] = text.spacing(start.wrapping_sub(1))?;
        match text.spacing(start)? {
            [true, false] => break,
            [false, _] if follows_space => break,
            _ => start += 1,
        }
    }
    while start < end {
        let [precedes_space, _] = text.spacing(end)?;
        match text.spacing(end - 1)? {
            [true, true] => end -= 1,
            _ if precedes_space => break,
            // Its own space goes with it, so another must stay to keep the neighbours apart.
            [false, true] if follows_space => break,
            _ => end -= 1,
        }
    }
    Ok((start < end).then_some(start..end))
}

/// A document, with the symbols around the slot that was last asked about.
struct Spaces<'a> {
    spool: &'a Spool,
    spacing: &'a Spacing,
    document: &'a Range<u64>,
    first: u64,
    bytes: Vec<u8>,
}

impl Spaces<'_> {
    /// What is outside the document separates words too.
    fn spacing(&mut self, slot: u64) -> Result<[bool; 2], Error> {
        const AROUND: u64 = 128;
        let width = self.spool.width;
        if !self.document.contains(&slot) {
            return Ok([true; 2]);
        }
        if !(self.first..self.first + (self.bytes.len() / width) as u64).contains(&slot) {
            self.first = slot.saturating_sub(AROUND);
            self.spool.read(self.first..self.document.end.min(slot + AROUND), &mut self.bytes)?;
        }
        let number = match self.bytes[(slot - self.first) as usize * width..][..width] {
            [a, b, c, d] => u32::from_ne_bytes([a, b, c, d]),
            [a, b] => u16::from_ne_bytes([a, b]).into(),
            ref byte => byte[0].into(),
        };
        Ok((self.spacing)(number))
    }
}
