use endpos_storage::{assert_sound, map_on_threads, thread_count};

use super::index::has_documents;
use super::{LocusOf, Primitives, Round, ShardList, ShardOccurrences, Wanted, continuations};
use crate::{Continuations, HasStates, Occurrences, Position, SubstringIndex};

/// The match of a query in a [`ShardList`]: all that a cursor keeps, apart from the index. Each
/// method must be given the list that it was made for, and means what
/// [`Cursor`](crate::Cursor)'s of the same name does.
///
/// Every shard follows the query by itself, and the match is the longest of theirs. With `banana`
/// in one shard and `mango` in another, after `nang` the first has the empty match and the second
/// `ang`.
///
/// **Invariant.** The match occurs in a shard if and only if that shard's own match is at least as
/// long, and then the two end at the same places. A shard's own is the longer one only after
/// [`back_off`](Self::back_off), when its shorter suffixes down to `len` occur no more often.
pub struct ShardMatch<I: SubstringIndex> {
    /// Each shard's own match.
    loci: Vec<LocusOf<I>>,
    len: usize,
}

impl<I: SubstringIndex> Clone for ShardMatch<I> {
    fn clone(&self) -> Self {
        Self { loci: self.loci.clone(), len: self.len }
    }
}

impl<I: SubstringIndex> ShardMatch<I> {
    /// The match before any symbol.
    pub fn new(shards: ShardList<'_, I>) -> Self {
        let loci = shards.indexes().iter().map(|index| index.__primitives().empty_locus());
        Self { loci: loci.collect(), len: 0 }
    }

    /// The length of the match.
    pub fn match_len(&self) -> usize {
        self.len
    }

    /// Reads one more symbol and returns the match's new length.
    #[inline]
    pub fn push(&mut self, shards: ShardList<'_, I>, symbol: I::Symbol) -> usize {
        self.len = 0;
        for (index, locus) in shards.indexes().iter().zip(&mut self.loci) {
            *locus = index.__primitives().follow(*locus, symbol);
            self.len = self.len.max(locus.len);
        }
        self.len
    }

    /// Reads many symbols, and gives the match at each. A `None` matches nothing, and so parts one
    /// query from the next.
    pub fn push_round(
        &mut self,
        shards: ShardList<'_, I>,
        symbols: &[Option<I::Symbol>],
        wanted: Wanted,
    ) -> Round {
        let follow = |index: &I, locus: &mut LocusOf<I>| {
            index.__primitives().follow_round(locus, symbols, wanted)
        };
        let round = if let [only] = shards.indexes() {
            follow(only, &mut self.loci[0])
        } else {
            // A thread's worth of shards at a time bounds the rounds that are held.
            let mut waiting = shards.numbered().zip(&mut self.loci).peekable();
            let some_rounds = std::iter::from_fn(|| {
                waiting.peek()?;
                let some = waiting.by_ref().take(thread_count());
                Some(map_on_threads(some, |((first, index), locus)| (first, follow(index, locus))))
            });
            Round::merged(symbols.len(), some_rounds.flatten(), wanted)
        };
        self.len = round.lens.last().copied().unwrap_or(self.len);
        round
    }

    /// Shortens the match to its longest suffix that some symbol follows, and returns that length.
    pub fn back_off(&mut self, shards: ShardList<'_, I>) -> usize {
        let continues = |(_, index, locus): (_, &I, _)| index.__primitives().continues_at(locus);
        while self.len > 0 && !self.matching(shards).any(continues) {
            // The next length at which the match gains occurrences is the longest of those at which
            // a shard that has it gains some, and those at which another shard joins in.
            let shorter = |(index, &locus): (&I, &LocusOf<I>)| match locus.len >= self.len {
                true => index.__primitives().shorten(locus),
                false => locus,
            };
            let shorter: Vec<_> = shards.indexes().iter().zip(&self.loci).map(shorter).collect();
            let len = shorter.iter().map(|locus| locus.len).max().unwrap_or(0);
            assert_sound(len < self.len);
            // A shard that would go further down keeps its locus, which stands for `len` too.
            for (locus, shorter) in self.loci.iter_mut().zip(shorter) {
                if shorter.len == len {
                    *locus = shorter;
                }
            }
            self.len = len;
        }
        self.len
    }

    /// Forgets everything that was read.
    pub fn reset(&mut self, shards: ShardList<'_, I>) {
        for (index, locus) in shards.indexes().iter().zip(&mut self.loci) {
            *locus = index.__primitives().empty_locus();
        }
        self.len = 0;
    }

    /// How often the match occurs.
    pub fn count(&self, shards: ShardList<'_, I>) -> usize {
        self.matching(shards).map(|(_, index, locus)| index.__primitives().count_at(locus)).sum()
    }

    /// Where the match occurs, in no particular order.
    pub fn occurrences<'a>(&self, shards: ShardList<'a, I>) -> ShardOccurrences<'a, I> {
        // Where a shard's own match is the longer, it starts that much earlier.
        let in_shard = |(document, index, locus): (usize, &'a I, LocusOf<I>)| {
            let shift = Position { document, offset: locus.len - self.len };
            (Occurrences::new(index, Some(locus)), shift)
        };
        ShardOccurrences { left: self.matching(shards).map(in_shard).collect() }
    }

    /// What follows the match, in symbol order.
    pub fn continuations<'a>(&self, shards: ShardList<'a, I>) -> Continuations<'a, I::Symbol> {
        let in_shard = |(_, index, locus): (_, &I, _)| index.__primitives().continuations_at(locus);
        continuations(self.matching(shards).flat_map(in_shard))
    }

    /// The state of the match, where there is only one index.
    pub(super) fn state(&self, only: &I) -> I::State
    where
        I: HasStates,
    {
        only.__state_at(self.loci[0])
    }

    /// The shards in which the match occurs: each one's first document, index and own match.
    fn matching<'a>(
        &self,
        shards: ShardList<'a, I>,
    ) -> impl Iterator<Item = (usize, &'a I, LocusOf<I>)> {
        let all = shards.numbered().zip(&self.loci);
        all.map(|((first, index), &locus)| (first, index, locus))
            .filter(|&(_, index, locus)| locus.len >= self.len && has_documents(index))
    }
}
