//! The n-gram that ends with a symbol occurs if that symbol's match has at least n symbols. So a
//! histogram of match lengths answers for every n.

use std::collections::BTreeMap;

use endpos_core::internal::{Monitor, Wanted};

use crate::rounds::Rounds;
use crate::{Error, Matcher, Options, Pattern};

/// How many of the queries' n-grams are new to the text, for every n.
#[derive(Clone, Debug)]
pub struct Novelty {
    /// For each length, the symbols whose match is at least that long.
    matched: Vec<u64>,
    /// How many queries there are of each length.
    query_lens: BTreeMap<usize, u64>,
}

/// The queries' n-grams for one n, counted by position.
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
/// query or of a document. It is faster than [`matching_statistics`](crate::matching_statistics),
/// and keeps 8 bytes for each symbol of the longest match.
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
    Monitor::unwatched(|options| novelty_with(index, queries, options))
}

/// [`novelty`] with progress, cancellation and a memory budget, which covers its own table and not
/// the index. Progress counts queries.
///
/// # Errors
///
/// If it is cancelled or over the budget.
pub fn novelty_with<M: Matcher>(
    index: &M,
    queries: impl IntoIterator<Item: Pattern<M::Symbol>>,
    options: &Options<'_>,
) -> Result<Novelty, Error> {
    let (monitor, queries) = (Monitor::new(options), queries.into_iter());
    let (expected, mut done) = (queries.size_hint().0, 0);
    let mut rounds = Rounds::new(index, queries, Wanted::Lengths);
    let (mut matched, mut query_lens, mut query_len) = (Vec::new(), BTreeMap::new(), 0);
    while rounds.advance() {
        let longest = rounds.round.lens.iter().copied().max().unwrap_or(0);
        matched.resize(matched.len().max(longest + 1), 0);
        for (symbol, &len) in rounds.symbols.iter().zip(&rounds.round.lens) {
            matched[len] += 1;
            if symbol.is_some() {
                query_len += 1;
            } else {
                *query_lens.entry(std::mem::take(&mut query_len)).or_default() += 1;
                done += 1;
            }
        }
        monitor.holding(size_of_val(&matched[..]))?.report("matching", done, expected.max(done))?;
    }
    (1..matched.len()).rev().for_each(|len| matched[len - 1] += matched[len]);
    Ok(Novelty { matched, query_lens })
}
