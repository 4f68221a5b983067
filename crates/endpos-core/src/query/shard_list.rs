use std::borrow::Cow;
use std::ops::Range;

use endpos_storage::{map_on_threads, thread_count};

use super::{Primitives, ShardOccurrences, batch, continuations};
use crate::text::DocumentTable;
use crate::{Continuations, Matcher, Pattern, Position, SubstringIndex};

/// The indexes of a [`Matcher`], which answer as one index of all their documents would. A question
/// that is written on this serves one index and shards alike.
///
/// No match crosses a document, so none crosses a shard: counts add up, and positions only need
/// their documents renumbered. The methods mean what [`SubstringIndex`]'s of the same name do.
pub struct ShardList<'a, I> {
    indexes: &'a [I],
    first_documents: &'a [usize],
}

impl<I> Clone for ShardList<'_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I> Copy for ShardList<'_, I> {}

/// The documents.
impl<'a, I: SubstringIndex> ShardList<'a, I> {
    /// The list of these indexes. Each one's first document is the number of those before it.
    #[inline]
    pub fn new(indexes: &'a [I], first_documents: &'a [usize]) -> Self {
        Self { indexes, first_documents }
    }

    /// The list of one index, or of shards.
    #[inline]
    pub fn of(matcher: &'a impl Matcher<__Shard = I>) -> Self {
        matcher.__shards()
    }

    /// The shards.
    #[inline]
    pub fn indexes(self) -> &'a [I] {
        self.indexes
    }

    /// Each shard, after the number of its first document.
    #[inline]
    pub fn numbered(self) -> impl DoubleEndedIterator<Item = (usize, &'a I)> {
        self.first_documents.iter().copied().zip(self.indexes)
    }

    /// Each shard's table of documents.
    pub fn document_tables(self) -> impl Iterator<Item = &'a DocumentTable> + Clone {
        self.indexes.iter().map(table_of)
    }

    /// The number of documents. O(1).
    pub fn document_count(self) -> usize {
        let last = self.numbered().next_back();
        last.map_or(0, |(first, index)| first + table_of(index).document_count())
    }

    /// The number of symbols. O(shards).
    pub fn symbol_count(self) -> usize {
        self.document_tables().map(DocumentTable::symbol_count).sum()
    }

    /// The shard that has a document, and the document's number there. O(log shards).
    pub fn shard_of(self, document: usize) -> Option<(&'a I, usize)> {
        // A shard without documents has the same first number as the next, so this passes it.
        let shard = self.first_documents.partition_point(|&first| first <= document);
        let index = self.indexes.get(shard.checked_sub(1)?)?;
        let own = document - self.first_documents[shard - 1];
        (own < table_of(index).document_count()).then_some((index, own))
    }

    /// A document's name, if it has one.
    pub fn name(self, document: usize) -> Option<&'a str> {
        let (index, own) = self.shard_of(document)?;
        table_of(index).name(own)
    }

    /// A document's length, if there is such a document.
    pub fn document_len(self, document: usize) -> Option<usize> {
        let (index, own) = self.shard_of(document)?;
        Some(table_of(index).extent(own).len())
    }

    /// The symbols at as many of these offsets as a document has, if there is such a document.
    pub fn piece(self, document: usize, offsets: Range<usize>) -> Option<Cow<'a, [I::Symbol]>> {
        let (index, own) = self.shard_of(document)?;
        let extent = table_of(index).extent(own);
        let end = offsets.end.min(extent.len());
        Some(
            index.__primitives().symbols(extent.start + offsets.start.min(end)..extent.start + end),
        )
    }
}

fn table_of<I: SubstringIndex>(index: &I) -> &DocumentTable {
    index.__primitives().documents()
}

/// The queries.
impl<'a, I: SubstringIndex> ShardList<'a, I> {
    /// Whether the pattern occurs.
    pub fn contains(self, pattern: &[I::Symbol]) -> bool {
        self.indexes.iter().any(|index| index.contains(pattern))
    }

    /// Whether some document ends with the pattern.
    pub fn is_suffix(self, pattern: &[I::Symbol]) -> bool {
        self.indexes.iter().any(|index| index.is_suffix(pattern))
    }

    /// How often the pattern occurs.
    #[inline]
    pub fn count(self, pattern: &[I::Symbol]) -> usize {
        self.indexes.iter().map(|index| index.count(pattern)).sum()
    }

    /// The count of each pattern. The shards answer in parallel.
    pub fn count_many(self, patterns: impl IntoIterator<Item: Pattern<I::Symbol>>) -> Vec<usize> {
        batch::count_in_rounds(patterns, |round, totals| self.count_round(round, totals))
    }

    fn count_round(self, round: &[Cow<'_, [I::Symbol]>], totals: &mut [usize]) {
        if let [only] = self.indexes {
            return batch::count_round(only, round, totals);
        }
        let count = |index| {
            let mut counts = vec![0; round.len()];
            batch::count_round(index, round, &mut counts);
            counts
        };
        // A thread's worth of shards at a time bounds the counts that are held.
        for some in self.indexes.chunks(thread_count()) {
            for counts in map_on_threads(some, count) {
                totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
            }
        }
    }

    /// The pattern's first occurrence.
    pub fn find(self, pattern: &[I::Symbol]) -> Option<Position> {
        self.numbered().find_map(|(first, index)| Some(index.find(pattern)?.after_documents(first)))
    }

    /// The pattern's last occurrence.
    pub fn rfind(self, pattern: &[I::Symbol]) -> Option<Position> {
        let mut backwards = self.numbered().rev();
        backwards.find_map(|(first, index)| Some(index.rfind(pattern)?.after_documents(first)))
    }

    /// Every occurrence of the pattern, lazily and in no particular order.
    pub fn occurrences(self, pattern: &[I::Symbol]) -> ShardOccurrences<'a, I> {
        let in_shard = |(document, index): (usize, &'a I)| {
            (index.occurrences(pattern), Position { document, offset: 0 })
        };
        ShardOccurrences { left: self.numbered().map(in_shard).collect() }
    }

    /// Gives each of those to `visit`. It searches a shard only when its turn comes.
    #[inline]
    pub fn for_each_occurrence(self, pattern: &[I::Symbol], mut visit: impl FnMut(Position)) {
        for (first, index) in self.numbered() {
            index.occurrences(pattern).for_each(|at| visit(at.after_documents(first)));
        }
    }

    /// Each symbol that follows the pattern and how often it does, in symbol order.
    pub fn continuations(self, pattern: &[I::Symbol]) -> Continuations<'a, I::Symbol> {
        continuations(self.indexes.iter().flat_map(|index| index.continuations(pattern)))
    }
}
