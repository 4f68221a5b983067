//! The n-gram that ends with a symbol occurs if that symbol's match has at least n symbols. So a
//! histogram of match lengths answers for every n.

use std::collections::BTreeMap;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::Wanted;

use crate::rounds::Rounds;
use crate::{Error, Matcher, Options, Pattern};

/// How many of the queries' n-grams are new to the text, for every n: the answer of [`novelty`].
#[derive(Clone, Debug)]
pub struct Novelty {
    /// For each length, the symbols whose match is at least that long.
    matched: Vec<u64>,
    /// How many queries there are of each length.
    query_lens: BTreeMap<usize, u64>,
}

/// The queries' n-grams for one n, counted by position: the answer of [`Novelty::ngrams`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct NgramCounts {
    /// Those that are absent from the text.
    pub novel: u64,
    /// All of them.
    pub total: u64,
}

impl Novelty {
    /// The counts for one `n`. Both are 0 for n = 0, and past the longest query. O(1) for each
    /// different length of query.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_analysis::{SuffixArray, Text, novelty};
    ///
    /// let array = SuffixArray::new(Text::from_documents(["stone", "north"]))?;
    /// let novelty = novelty(&array, ["onerx"]);
    /// let curve = (1..=4).map(|n| novelty.ngrams(n)).map(|counts| (counts.novel, counts.total));
    /// assert!(curve.eq([(1, 5), (2, 4), (2, 3), (2, 2)]));
    /// # Ok::<(), endpos_analysis::Error>(())
    /// ```
    pub fn ngrams(&self, n: usize) -> NgramCounts {
        if n == 0 {
            return NgramCounts::default();
        }
        let long_enough = self.query_lens.range(n..);
        let total = long_enough.map(|(len, queries)| (len - n + 1) as u64 * queries).sum();
        NgramCounts { novel: total - self.matched.get(n).unwrap_or(&0), total }
    }
}

/// Compares the queries' n-grams with the text, for every n at once. No n-gram crosses the end of a
/// query or of a document.
///
/// It takes O(m) steps for m symbols, as [`matching_statistics`](crate::matching_statistics) does,
/// but looks up no source. It keeps 8 bytes for each symbol of the longest match.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SuffixAutomaton, Text, novelty};
///
/// let automaton = SuffixAutomaton::new(Text::from_documents(["stone", "north"]))?;
/// let triples = novelty(&automaton, ["onerx"]).ngrams(3);
/// assert_eq!((triples.novel, triples.total), (2, 3));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn novelty<M: Matcher>(
    index: &M,
    queries: impl IntoIterator<Item: Pattern<M::Symbol>>,
) -> Novelty {
    Monitor::without_options(|options| novelty_with(index, queries, options))
}

/// [`novelty`] with progress, cancellation and a memory budget, which covers its own table and not
/// the index. Progress counts queries.
///
/// # Errors
///
/// If it is cancelled or over the budget.
///
/// # Examples
///
/// ```
/// use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
///
/// use endpos_analysis::{Options, SuffixArray, novelty_with};
///
/// let (array, done) = (SuffixArray::new("banana")?, AtomicU64::new(0));
/// let options = Options::new().on_progress(|progress| done.store(progress.done(), Relaxed));
/// assert_eq!(novelty_with(&array, ["ban", "nab"], &options)?.ngrams(2).novel, 1);
/// assert_eq!(done.load(Relaxed), 2);
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn novelty_with<M: Matcher>(
    index: &M,
    queries: impl IntoIterator<Item: Pattern<M::Symbol>>,
    options: &Options<'_>,
) -> Result<Novelty, Error> {
    tally_rounds(Rounds::new(index, queries.into_iter(), Wanted::Lengths), usize::MAX, options)
}

pub(crate) fn tally_rounds<M: Matcher>(
    mut rounds: Rounds<'_, M, impl Iterator<Item: Pattern<M::Symbol>>>,
    max_n: usize,
    options: &Options<'_>,
) -> Result<Novelty, Error> {
    let mut tally = Tally::default();
    while rounds.advance_with(Some(Monitor::new(options)))? {
        rounds.lens().for_each(|len| tally.add(len.map(|len| len.min(max_n))));
        Monitor::new(options).holding(size_of_val(&tally.matches[..]))?;
    }
    Ok(tally.finish())
}

/// The novelty of queries of these lengths, whose
/// [match lengths](crate::internal::Matching::lengths) are `lens`.
///
/// # Panics
///
/// If the queries have more symbols than there are match lengths.
pub fn novelty_of_lengths(mut lens: &[usize], query_lens: &[usize]) -> Novelty {
    let mut tally = Tally::default();
    for &query_len in query_lens {
        let query = lens.split_off(..query_len).expect("each symbol has a match length");
        query.iter().for_each(|&len| tally.add(Some(len)));
        tally.add(None);
    }
    tally.finish()
}

/// The histograms of the queries so far.
#[derive(Default)]
pub(crate) struct Tally {
    /// For each length, the symbols whose match is exactly that long.
    matches: Vec<u64>,
    query_lens: BTreeMap<usize, u64>,
    /// The symbols of the query that has not ended.
    open_len: usize,
}

impl Tally {
    /// Counts a symbol's match, or the end of a query.
    #[inline]
    pub(crate) fn add(&mut self, len: Option<usize>) {
        let Some(len) = len else {
            return *self.query_lens.entry(std::mem::take(&mut self.open_len)).or_default() += 1;
        };
        if len >= self.matches.len() {
            self.matches.resize(len + 1, 0);
        }
        self.matches[len] += 1;
        self.open_len += 1;
    }

    pub(crate) fn finish(self) -> Novelty {
        let Self { matches: mut matched, query_lens, .. } = self;
        (1..matched.len()).rev().for_each(|len| matched[len - 1] += matched[len]);
        Novelty { matched, query_lens }
    }
}

/// Adds the n-grams of other queries to a novelty's.
pub fn add_novelty(sum: &mut Novelty, other: &Novelty) {
    sum.matched.resize(sum.matched.len().max(other.matched.len()), 0);
    sum.matched.iter_mut().zip(&other.matched).for_each(|(sum, count)| *sum += count);
    for (&len, count) in &other.query_lens {
        *sum.query_lens.entry(len).or_default() += count;
    }
}
