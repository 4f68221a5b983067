//! Shrinks a range to the words that it holds whole. ASCII white space separates words.

use std::ops::Range;

use super::spool::Spool;
use crate::Error;

/// From the start of a range's first whole word to the end of its last, if it has one. `document`
/// is the slots of the document that it is in.
pub(super) fn whole_words(
    spool: &Spool,
    range: Range<u64>,
    document: &Range<u64>,
) -> Result<Option<Range<u64>>, Error> {
    let mut text = Spaces { spool, document, first: 0, bytes: Vec::new() };
    let Range { mut start, mut end } = range;
    while start < end && (text.is_space(start)? || !text.is_space(start.wrapping_sub(1))?) {
        start += 1;
    }
    while start < end && (text.is_space(end - 1)? || !text.is_space(end)?) {
        end -= 1;
    }
    Ok((start < end).then_some(start..end))
}

/// A document, with the symbols around the slot that was last asked about.
struct Spaces<'a> {
    spool: &'a Spool,
    document: &'a Range<u64>,
    first: u64,
    bytes: Vec<u8>,
}

impl Spaces<'_> {
    /// What is outside the document separates words too.
    fn is_space(&mut self, slot: u64) -> Result<bool, Error> {
        const AROUND: u64 = 128;
        let width = self.spool.width;
        if !self.document.contains(&slot) {
            return Ok(true);
        }
        if !(self.first..self.first + (self.bytes.len() / width) as u64).contains(&slot) {
            self.first = slot.saturating_sub(AROUND);
            self.spool.read(self.first..self.document.end.min(slot + AROUND), &mut self.bytes)?;
        }
        let symbol = &self.bytes[(slot - self.first) as usize * width..][..width];
        let number = symbol.try_into().map_or(symbol[0].into(), u32::from_ne_bytes);
        Ok(matches!(number, 0x09..=0x0D | 0x20))
    }
}
