//! The unbounded n-gram model, or ∞-gram (Liu and others, 2024).
//!
//! A symbol is predicted from its *context*: the longest suffix of what came before it that some
//! symbol follows in the text. Its probability is the share of those occurrences that it follows. In
//! `banana`, the query `bnana` goes like this:
//!
//! ```text
//! symbol   context   followed by   count   total
//! b        (empty)   b a n a n a   1       6
//! n        b         a             0       1
//! a        n         a a           2       2
//! n        na        n             1       1      The other `na` ends the document.
//! a        nan       a             1       1
//! ```
//!
//! Each shard keeps a context of its own. That of all shards is the longest, and its counts are the
//! sums over the shards that have it: where a shard's own is shorter, no symbol follows the longer.

mod context;
mod scores;

use endpos_core::internal::query::{Primitives, ShardList, continuations};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::feed::Feed;
use crate::{Matcher, Pattern, SubstringIndex};
use context::Context;
pub(crate) use scores::Scores;

/// How well the text predicts one symbol of a query: an answer of [`score`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Score {
    /// The query's number, from 0.
    pub query: usize,
    /// The symbol's offset in it.
    pub offset: usize,
    /// The length of the longest context before the symbol, within the query, that some symbol
    /// follows in the text.
    pub matched: usize,
    /// How often this symbol follows that context.
    pub count: usize,
    /// How often any symbol does. It is 0 only for a text without symbols.
    pub total: usize,
}

impl Score {
    /// `count / total`, or 0 for a text without symbols. Nothing is smoothed, so it is often 0 or 1.
    pub fn probability(&self) -> f64 {
        self.count as f64 / self.total.max(1) as f64
    }
}

/// The score of each symbol of each query under the unbounded n-gram model, lazily.
///
/// It takes amortised O(1) steps of a cursor for each symbol and shard, however many different
/// symbols follow a context. Queries and shards are shared among the threads. [`NgramModel`] can
/// bound the context.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SuffixAutomaton, score};
///
/// let automaton = SuffixAutomaton::new("banana")?;
/// let scores = score(&automaton, ["bna"]).map(|own| (own.matched, own.count, own.total));
/// assert!(scores.eq([(0, 1, 6), (1, 0, 1), (1, 2, 2)]));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn score<M: Matcher>(
    index: &M,
    queries: impl IntoIterator<Item: Pattern<M::Symbol>>,
) -> impl Iterator<Item = Score> {
    NgramModel::new(index).score(queries)
}

/// `len` symbols to follow a prompt, each drawn with the probability that [`score`] gives it. A text
/// without symbols gives none.
///
/// One seed gives the same symbols with every structure, sharding and platform. A draw takes time
/// for each different symbol that follows its context.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SuffixArray, sample};
///
/// // Only one symbol ever follows each of these contexts.
/// assert_eq!(sample(&SuffixArray::new("banana")?, "b", 5, 42), b"anana");
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn sample<M: Matcher>(
    index: &M,
    prompt: impl Pattern<M::Symbol>,
    len: usize,
    seed: u64,
) -> Vec<M::Symbol> {
    NgramModel::new(index).sample(prompt, seed).take(len).collect()
}

/// [`score`] and [`sample`] with a bound on the context.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{NgramModel, SuffixArray};
///
/// let array = SuffixArray::new("banana")?;
/// let bigrams = NgramModel::new(&array).max_n(2);
/// assert!(bigrams.score(["nan"]).map(|own| own.matched).eq([0, 1, 1]));
/// assert!(bigrams.sample("b", 7).take(9).eq(*b"anananana"));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub struct NgramModel<'a, M> {
    index: &'a M,
    /// The most symbols in a context.
    longest: usize,
}

impl<M> Clone for NgramModel<'_, M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M> Copy for NgramModel<'_, M> {}
crate::opaque_debug!(NgramModel<'a, M>);

impl<'a, M: Matcher> NgramModel<'a, M> {
    /// The model of an index or of shards, with contexts of any length. O(1).
    pub fn new(index: &'a M) -> Self {
        Self { index, longest: usize::MAX }
    }

    /// Uses n-grams of at most `n` symbols, and so contexts of fewer; 0 is as 1.
    #[must_use]
    pub fn max_n(self, n: usize) -> Self {
        Self { longest: n.saturating_sub(1), ..self }
    }

    /// As [`score`].
    pub fn score(
        self,
        queries: impl IntoIterator<Item: Pattern<M::Symbol>>,
    ) -> impl Iterator<Item = Score> {
        let mut scores = Scores::new(self, Feed::new(queries.into_iter()));
        // Only a monitor can fail.
        std::iter::from_fn(move || scores.try_next(None).ok()?)
    }

    /// As [`sample`], without an end.
    pub fn sample(
        self,
        prompt: impl Pattern<M::Symbol>,
        seed: u64,
    ) -> impl Iterator<Item = M::Symbol> {
        let mut contexts = self.contexts();
        for context in &mut contexts {
            prompt.symbols().iter().for_each(|&symbol| _ = context.push(symbol));
        }
        // A named generator, since the stream of `StdRng` may change between releases.
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        std::iter::from_fn(move || {
            let longest = contexts.iter().map(Context::len).max()?;
            let having = contexts.iter().filter(|context| context.len() == longest);
            // In symbol order, so that the draw does not depend on the structure or the shards.
            let mut choices = continuations(having.flat_map(Context::continuations));
            let total: usize = choices.clone().map(|(_, count)| count).sum();
            let mut draw = (total > 0).then(|| random.random_range(0..total as u64))?;
            let (symbol, _) = choices.find(|&(_, count)| {
                draw.checked_sub(count as u64).map(|rest| draw = rest).is_none()
            })?;
            contexts.iter_mut().for_each(|context| _ = context.push(symbol));
            Some(symbol)
        })
    }

    /// The empty context in each shard that has symbols.
    fn contexts(self) -> Vec<Context<'a, M::__Shard>> {
        let shards = ShardList::of(self.index).indexes().iter();
        let has_symbols = |shard: &&M::__Shard| shard.__primitives().documents().symbol_count() > 0;
        shards.filter(has_symbols).map(|shard| Context::new(shard, self.longest)).collect()
    }
}
