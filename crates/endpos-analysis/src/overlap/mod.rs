//! How much of each query is copied from the text, and from which documents.
//!
//! A *window* is a piece of a query of the least length that counts. A symbol is *covered* if it
//! lies in a window that occurs in the text, and a *passage* is a longest range of covered symbols.
//! [`passages`] finds those, and [`sources`] the documents that they come from.

mod jumps;
mod passages;
mod recent;
mod sources;

use std::ops::Range;

use endpos_core::internal::progress::Monitor;

use crate::feed::batches;
use crate::{Error, Matcher, Options, Pattern};
pub use passages::PassageFinder;
pub(crate) use sources::Sources;

/// What a query shares with the text: an answer of [`overlap`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Overlap {
    /// The query's number, from 0.
    pub query: usize,
    /// Its number of symbols.
    pub length: usize,
    /// How many of them lie in a window that occurs in the text.
    pub covered: usize,
    /// The length of its longest match, if that is a window or more, and else 0.
    pub longest: usize,
}

impl Overlap {
    /// `covered / length`, or 0 for an empty query.
    pub fn share(&self) -> f64 {
        self.covered as f64 / self.length.max(1) as f64
    }
}

/// What a query shares with one document: an answer of [`overlap_sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct OverlapSource {
    /// The query's number, from 0.
    pub query: usize,
    /// The document's.
    pub document: usize,
    /// How many of the query's symbols lie in a window that occurs in this document.
    pub covered: usize,
}

/// A range of a query in which every symbol is covered.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Passage {
    /// The query's number, from 0.
    pub query: usize,
    /// The offsets in it.
    pub range: Range<usize>,
    /// At least the length of the longest match in it, and at most that of the longest in its query.
    pub longest: usize,
}

/// For each query, how much of it lies in windows of `min_len` symbols that occur in the text; 0 is
/// as 1. It is lazy, and holds about a million symbols of the queries at a time.
///
/// To find a benchmark in a corpus, either can be the text: index the benchmark, and the corpus can
/// be of any size. It runs on all threads, and fastest against one [`SuffixArray`](crate::SuffixArray).
/// For that it builds a filter of about 2 bytes for each symbol of the text, once the queries have an eighth
/// as many, and then takes a hash for each symbol and a few searches for each match. Otherwise it takes
/// a search for each half of a window where a query shares nothing, and elsewhere a cursor's step for
/// each symbol.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SuffixAutomaton, Text, overlap};
///
/// let corpus = SuffixAutomaton::new(Text::from_documents(["the stone wall", "a north wind"]))?;
/// let found = overlap(&corpus, ["stone, north", "sand"], 5);
/// assert!(found.map(|own| (own.covered, own.longest)).eq([(11, 6), (0, 0)]));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn overlap<M: Matcher>(
    index: &M,
    queries: impl IntoIterator<Item: Pattern<M::Symbol>>,
    min_len: usize,
) -> impl Iterator<Item = Overlap> {
    let mut finder = PassageFinder::new(min_len);
    batches(queries).flat_map(move |(first, batch)| {
        Monitor::without_options(|options| of_batch(index, first, &batch, &mut finder, options))
    })
}

/// [`overlap`] with cancellation and a memory budget, which covers its answers and the filter, and
/// not the index. Without room for the filter, it does without.
/// Progress starts anew with each million symbols or so.
///
/// # Errors
///
/// If it is cancelled or over the budget.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{Options, SuffixArray, overlap_with};
///
/// let options = Options::new().memory_budget(1 << 20);
/// let found = overlap_with(&SuffixArray::new("banana")?, ["nanny"], 3, &options)?;
/// assert_eq!(found[0].share(), 0.6);
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn overlap_with<M: Matcher>(
    index: &M,
    queries: impl IntoIterator<Item: Pattern<M::Symbol>>,
    min_len: usize,
    options: &Options<'_>,
) -> Result<Vec<Overlap>, Error> {
    let mut finder = PassageFinder::new(min_len);
    let mut all = Vec::new();
    for (first, batch) in batches(queries) {
        all.extend(of_batch(index, first, &batch, &mut finder, options)?);
        Monitor::new(options).holding(size_of_val(&all[..]) + finder.bytes())?;
    }
    Ok(all)
}

/// Every query and document that share a window of `min_len` symbols, by query and then by
/// document, lazily; 0 is as 1.
///
/// Beyond what [`overlap`] takes, it locates both ends of each maximal exact match of a window or
/// more. A passage that is in a million documents has a million of those.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SuffixArray, Text, overlap_sources};
///
/// let corpus = SuffixArray::new(Text::from_documents(["a stone", "north", "stone wall"]))?;
/// let found = overlap_sources(&corpus, ["stone well"], 5);
/// assert!(found.map(|own| (own.document, own.covered)).eq([(0, 5), (2, 7)]));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn overlap_sources<M: Matcher>(
    index: &M,
    queries: impl IntoIterator<Item: Pattern<M::Symbol>>,
    min_len: usize,
) -> impl Iterator<Item = OverlapSource> {
    let mut finder = PassageFinder::new(min_len);
    batches(queries).flat_map(move |(first, batch)| {
        let found = Monitor::without_options(|options| {
            let queries = Vec::from_iter(batch.iter().map(Vec::as_slice));
            finder.find(index, &queries, Monitor::new(options))
        });
        let mut sources = Sources::new(found, min_len);
        std::iter::from_fn(move || {
            let next =
                |options: &Options<'_>| sources.try_next(index, &batch, Monitor::new(options));
            Monitor::without_options(next)
                .map(|own| OverlapSource { query: first + own.query, ..own })
        })
    })
}

/// The overlap of queries of these lengths. The passages may come in any order, and may cover one
/// another, as those of several shards do.
///
/// # Panics
///
/// If a passage has no query.
pub fn overlap_of_passages(
    query_lens: impl IntoIterator<Item = usize>,
    mut passages: Vec<Passage>,
) -> Vec<Overlap> {
    let uncovered = |(query, length)| Overlap { query, length, covered: 0, longest: 0 };
    let mut overlaps: Vec<_> = query_lens.into_iter().enumerate().map(uncovered).collect();
    passages.sort_unstable_by_key(|passage| (passage.query, passage.range.start));
    for of_query in passages.chunk_by(|a, b| a.query == b.query) {
        let overlap = &mut overlaps[of_query[0].query];
        let mut coverage = Coverage::default();
        for passage in of_query {
            coverage.add(passage.range.clone());
            overlap.longest = overlap.longest.max(passage.longest);
        }
        overlap.covered = coverage.len;
    }
    overlaps
}

/// The size of a union of ranges, which come in order of their starts.
#[derive(Clone, Copy, Default)]
struct Coverage {
    len: usize,
    end: usize,
}

impl Coverage {
    fn add(&mut self, range: Range<usize>) {
        self.len += range.end.saturating_sub(range.start.max(self.end));
        self.end = self.end.max(range.end);
    }
}

fn of_batch<M: Matcher>(
    index: &M,
    first: usize,
    batch: &[Vec<M::Symbol>],
    finder: &mut PassageFinder,
    options: &Options<'_>,
) -> Result<Vec<Overlap>, Error> {
    let queries = Vec::from_iter(batch.iter().map(Vec::as_slice));
    let found = finder.find(index, &queries, Monitor::new(options))?;
    let mut overlaps = overlap_of_passages(batch.iter().map(Vec::len), found);
    overlaps.iter_mut().for_each(|overlap| overlap.query += first);
    Ok(overlaps)
}
