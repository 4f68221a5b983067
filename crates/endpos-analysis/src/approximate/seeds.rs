//! The first steps of all [walks](super::walk) in DNA, taken at once.
//!
//! Every short string of bases occurs, so asking the index which letters follow one tells nothing,
//! and makes each step wait for the one before. Instead the strings that the walks would pass through
//! are written out, as far as they are long enough to be rare. Those *seeds* are searched for together.
//! For `GAT|TAC|AGGC` with 2 mismatches, and rare strings of 5 letters, the walk from the first piece has:
//!
//! ```text
//! GATAAC GATCAC GATGAC   GATTCC GATTGC GATTTC   GATTA
//! ```
//!
//! A seed that has all the mismatches that it may have goes on to the end of its piece, as a leap does.

use std::ops::Range;

use endpos_core::internal::query::Primitives;

use crate::Symbol;

/// The bases, and two more such as `N`. With more letters, most seeds would not occur.
const MAX_LETTERS: usize = 6;
/// With more seeds, many share a start that does not occur, at which a walk would stop.
const MAX_SEEDS: usize = 1 << 10;

/// A pattern, and how it is cut into pieces.
#[derive(Clone, Copy)]
pub(super) struct Pieces<'a, S> {
    pub(super) symbols: &'a [S],
    /// The number of the last piece, which is also the most mismatches.
    pub(super) last: usize,
    /// The length of each other piece.
    pub(super) len: usize,
}

impl<S> Pieces<'_, S> {
    pub(super) fn end_of(&self, piece: usize) -> usize {
        if piece == self.last { self.symbols.len() } else { (piece + 1) * self.len }
    }
}

/// Strings that are searched for together.
#[derive(Default)]
pub(super) struct Leaps<S> {
    /// The strings end to end.
    pub(super) symbols: Vec<S>,
    /// For each, the first piece of its walk, and its range of `symbols`.
    pub(super) strings: Vec<(usize, Range<usize>)>,
}

impl<S: Symbol> Leaps<S> {
    /// Adds a string of the walk from the piece `first`, and lends it for changes.
    pub(super) fn push(&mut self, first: usize, string: &[S]) -> &mut [S] {
        let start = self.symbols.len();
        self.symbols.extend_from_slice(string);
        self.strings.push((first, start..self.symbols.len()));
        &mut self.symbols[start..]
    }
}

/// The seeds of a pattern, given the length of a rare string, if the text is like DNA and they are few.
pub(super) fn seeds<S: Symbol>(
    index: &impl Primitives<S>,
    pieces: Pieces<'_, S>,
    rare_len: usize,
) -> Option<Leaps<S>> {
    // Listing the letters of other text would take long, so the pattern is looked at first.
    let is_new = |&place: &usize| !pieces.symbols[..place].contains(&pieces.symbols[place]);
    if size_of::<S>() > 1
        || pieces.len >= rare_len
        || (0..pieces.symbols.len()).filter(is_new).nth(MAX_LETTERS).is_some()
    {
        return None;
    }
    let mut letters = Vec::new();
    index.for_each_longer(index.empty_locus(), &mut |letter, _| letters.push(letter));
    if letters.len() > MAX_LETTERS {
        return None;
    }
    let changed = pieces.symbols.to_vec();
    // That is enough for the usual primer, and spares growing both lists step by step.
    let seeds = Leaps { symbols: Vec::with_capacity(512), strings: Vec::with_capacity(40) };
    let mut sower = Sower { pieces, letters, rare_len, changed, seeds };
    (0..=pieces.last).try_for_each(|first| sower.sow(first, first * pieces.len, 0))?;
    Some(sower.seeds)
}

struct Sower<'a, S> {
    pieces: Pieces<'a, S>,
    letters: Vec<S>,
    rare_len: usize,
    /// The pattern, with the mismatches of the seed that is being written.
    changed: Vec<S>,
    seeds: Leaps<S>,
}

impl<S: Symbol> Sower<'_, S> {
    /// Adds the seeds of a walk that has come to a place with so many mismatches, unless they are too many.
    fn sow(&mut self, first: usize, place: usize, mismatches: usize) -> Option<()> {
        let Pieces { symbols, last, len } = self.pieces;
        let piece = (place / len).min(last);
        if place < symbols.len() && mismatches == piece - first {
            return self.sow(first, self.pieces.end_of(piece), mismatches);
        }
        if place == symbols.len() || place - first * len >= self.rare_len {
            self.seeds.push(first, &self.changed[first * len..place]);
            return (self.seeds.strings.len() <= MAX_SEEDS).then_some(());
        }
        for letter in 0..self.letters.len() {
            self.changed[place] = self.letters[letter];
            self.sow(
                first,
                place + 1,
                mismatches + usize::from(self.changed[place] != symbols[place]),
            )?;
        }
        self.changed[place] = symbols[place];
        Some(())
    }
}
