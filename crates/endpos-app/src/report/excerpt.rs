//! Turns parts of a document into pieces of text, cut wherever a mark starts or ends.

use std::ops::Range;

use endpos_drawing::overlap::{Piece, Prose};
use endpos_formats::Notation;
use endpos_formats::internal::decode_cut;

use crate::Symbols;

/// A character of UTF-8 has at most so many bytes, or tokens, on one side of a cut.
const MARGIN: usize = 3;

/// A document, and what is marked in it.
pub(super) struct Excerpts<'a> {
    pub(super) notation: &'a Notation,
    /// Gives as many of the symbols at some offsets as there are.
    pub(super) read: &'a dyn Fn(Range<usize>) -> Symbols<'a>,
    /// Ranges in order, which do not overlap.
    pub(super) marked: &'a [Range<usize>],
    /// Ranges within those, in any order, whose ends must be ends of pieces too.
    pub(super) spans: &'a [Range<usize>],
}

impl Excerpts<'_> {
    /// The pieces that make up `extent`. Those outside every range of `visible` have no text.
    pub(super) fn pieces(&self, extent: Range<usize>, visible: &[Range<usize>]) -> Vec<Piece> {
        let gap = |len| (len > 0).then_some(Piece { len, text: None, is_marked: false });
        let mut pieces = Vec::new();
        let mut done = extent.start;
        for range in merged(visible) {
            let excerpt = Excerpt::read(self.read, &range);
            let cuts = self.cuts(&excerpt, range);
            let [first, .., last] = cuts[..] else { continue };
            pieces.extend(gap(first - done));
            for (ends, text) in cuts.windows(2).zip(excerpt.texts(&cuts, self.notation)) {
                let is_marked = self.is_marked(ends[0]..ends[1]);
                pieces.push(Piece { len: ends[1] - ends[0], text: Some(text), is_marked });
            }
            done = last;
        }
        pieces.extend(gap(extent.end - done));
        pieces
    }

    /// The ends of the pieces of a range, in order.
    fn cuts(&self, excerpt: &Excerpt<'_>, range: Range<usize>) -> Vec<usize> {
        let range = excerpt.whole_characters(range);
        let first_mark = self.marked.partition_point(|mark| mark.end <= range.start);
        let marks = self.marked[first_mark..].iter().take_while(|mark| mark.start < range.end);
        let mut cuts = Vec::new();
        for mark in marks.chain(self.spans).chain([&range]) {
            let inside = mark.start.max(range.start)..mark.end.min(range.end);
            if !inside.is_empty() {
                let whole = excerpt.whole_characters(inside);
                cuts.extend(
                    (!whole.is_empty()).then_some([whole.start, whole.end]).iter().flatten(),
                );
            }
        }
        cuts.sort_unstable();
        cuts.dedup();
        cuts
    }

    fn is_marked(&self, piece: Range<usize>) -> bool {
        let first_mark = self.marked.partition_point(|mark| mark.end < piece.end);
        self.marked.get(first_mark).is_some_and(|mark| mark.start <= piece.start)
    }
}

/// The union of some ranges, in order.
fn merged(ranges: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut ranges = ranges.to_vec();
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    ranges
}

/// The symbols of a range and a [`MARGIN`] around it. Offsets are the document's.
struct Excerpt<'a> {
    start: usize,
    symbols: Symbols<'a>,
}

impl<'a> Excerpt<'a> {
    fn read(read: &dyn Fn(Range<usize>) -> Symbols<'a>, range: &Range<usize>) -> Self {
        let start = range.start.saturating_sub(MARGIN);
        Self { start, symbols: read(start..range.end + MARGIN) }
    }

    /// A range without the characters that it has only some bytes of. A match of bytes often ends
    /// inside one, since the letters of a script share their first bytes. That letter was not copied.
    fn whole_characters(&self, range: Range<usize>) -> Range<usize> {
        let start = self.character_across(range.start).map_or(range.start, |split| split.end);
        let end = self.character_across(range.end).map_or(range.end, |split| split.start);
        start..end
    }

    /// The offsets of the character that a cut here would split, if any.
    fn character_across(&self, cut: usize) -> Option<Range<usize>> {
        let Symbols::U8(bytes) = &self.symbols else { return None };
        (cut.saturating_sub(MARGIN).max(self.start)..cut).find_map(|start| {
            let rest = bytes.get(start - self.start..)?;
            let chunk = rest[..rest.len().min(MARGIN + 1)].utf8_chunks().next()?;
            let end = start + chunk.valid().chars().next()?.len_utf8();
            (end > cut).then_some(start..end)
        })
    }

    /// The text between each cut and the next.
    fn texts(&self, cuts: &[usize], notation: &Notation) -> Vec<Prose> {
        let cuts: Vec<_> = cuts.iter().map(|cut| cut - self.start).collect();
        let ranges = cuts.windows(2).map(|ends| ends[0]..ends[1]);
        let prose = |text: String| Prose::new(text.as_bytes());
        let ids: Vec<u32> = match &self.symbols {
            Symbols::U8(bytes) => return ranges.map(|range| Prose::new(&bytes[range])).collect(),
            Symbols::Char(chars) => {
                return ranges.map(|range| prose(chars[range].iter().collect())).collect();
            }
            Symbols::U16(ids) => ids.iter().map(|&id| id.into()).collect(),
            Symbols::U32(ids) => ids.to_vec(),
        };
        match decode_cut(notation, &ids, &cuts) {
            // The margins are decoded too, so that the first token is spelled as in the middle of a
            // text, and no character is split.
            Some(texts) => texts.into_iter().skip(1).take(ranges.len()).map(prose).collect(),
            None => {
                let numbers = |ids: &[u32]| ids.iter().map(|id| format!("{id} ")).collect();
                ranges.map(|range| prose(numbers(&ids[range]))).collect()
            }
        }
    }
}
