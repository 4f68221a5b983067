//! The documents that have all, or any, of some patterns, and none of others.
//!
//! The occurrences of the rarest pattern that is required give the *candidates*. Each other pattern
//! is then counted in those alone: by listing its occurrences, or by reading the candidates if that
//! is less work. So a rare word with `the` costs little more than the rare word.

mod candidates;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::{Primitives, ShardList};

use crate::{Error, Matcher, Options, Pattern, SubstringIndex, Symbol};
use candidates::{Candidates, Located, Tally};

/// Which documents [`search_documents`] finds.
#[derive(Clone, Debug)]
pub struct DocumentQuery<S> {
    patterns: Vec<Vec<S>>,
    needs_all: bool,
    without: Vec<Vec<S>>,
    limit: usize,
}

impl<S: Symbol> DocumentQuery<S> {
    /// The documents that have every one of the patterns. Of no patterns, that is all documents.
    pub fn all_of(patterns: impl IntoIterator<Item: Pattern<S>>) -> Self {
        Self { patterns: owned(patterns), needs_all: true, without: Vec::new(), limit: usize::MAX }
    }

    /// The documents that have at least one of the patterns.
    pub fn any_of(patterns: impl IntoIterator<Item: Pattern<S>>) -> Self {
        Self { needs_all: false, ..Self::all_of(patterns) }
    }

    /// Only those that have none of these.
    #[must_use]
    pub fn without(mut self, patterns: impl IntoIterator<Item: Pattern<S>>) -> Self {
        self.without.extend(owned(patterns));
        self
    }

    /// Only the first so many.
    #[must_use]
    pub fn limit(self, limit: usize) -> Self {
        Self { limit, ..self }
    }
}

fn owned<S: Symbol>(patterns: impl IntoIterator<Item: Pattern<S>>) -> Vec<Vec<S>> {
    patterns.into_iter().map(|pattern| pattern.symbols().into_owned()).collect()
}

/// A document that [`search_documents`] has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct DocumentMatch {
    /// Its number.
    pub document: usize,
    /// The sum of the patterns' counts in it.
    pub count: usize,
    /// Where the earliest of those occurrences starts in it; 0 if there are no patterns.
    pub offset: usize,
    /// That occurrence's length. Of several at one offset, it is the shortest.
    pub len: usize,
}

/// The documents that a query asks for, in order.
///
/// It lists the occurrences of the rarest pattern, or for [`any_of`](DocumentQuery::any_of) those
/// of all. Each other pattern takes the lesser of its own occurrences and the length of the
/// documents that are left. With a small limit it lists only the earliest.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{DocumentQuery, SuffixArray, Text, search_documents};
///
/// let array = SuffixArray::new(Text::from_documents(["banana", "pear", "mango", "an apple"]))?;
/// let found = search_documents(&array, &DocumentQuery::all_of(["an", "a"]).without(["go"]));
/// assert!(found.iter().map(|own| (own.document, own.count)).eq([(0, 5), (3, 3)]));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn search_documents<M: Matcher>(
    index: &M,
    query: &DocumentQuery<M::Symbol>,
) -> Vec<DocumentMatch> {
    Monitor::without_options(|options| search_documents_with(index, query, options))
}

/// [`search_documents`] with progress, cancellation and a memory budget, which covers its own tables
/// and not the index.
///
/// # Errors
///
/// If it is cancelled or over the budget.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{DocumentQuery, ErrorKind, Options, SuffixArray, search_documents_with};
///
/// let array = SuffixArray::new("banana")?;
/// let options = Options::new().memory_budget(8);
/// let error = search_documents_with(&array, &DocumentQuery::any_of(["an"]), &options);
/// assert_eq!(error.unwrap_err().kind(), ErrorKind::OverBudget);
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn search_documents_with<M: Matcher>(
    index: &M,
    query: &DocumentQuery<M::Symbol>,
    options: &Options<'_>,
) -> Result<Vec<DocumentMatch>, Error> {
    let mut found = Vec::new();
    for (first, shard) in ShardList::of(index).numbered() {
        let limit = query.limit - found.len();
        if limit == 0 || shard.__primitives().documents().document_count() == 0 {
            continue;
        }
        let monitor = Monitor::new(options).holding(size_of_val(&found[..]))?;
        let own = in_shard(shard.__primitives(), query, limit, monitor)?.into_iter().take(limit);
        found.extend(own.map(|(document, Tally { count, earliest })| {
            let (offset, len) = earliest.unwrap_or_default();
            DocumentMatch { document: first + document, count, offset, len }
        }));
    }
    Ok(found)
}

/// The documents of one index that a query asks for: all, or at least the first `limit`.
fn in_shard<S: Symbol, I: Primitives<S>>(
    index: &I,
    query: &DocumentQuery<S>,
    limit: usize,
    monitor: Monitor<'_>,
) -> Result<Vec<(usize, Tally)>, Error> {
    /// Finding one of the earliest occurrences takes about as long as listing so many.
    const SEARCH_COST: usize = 256;

    let mut wanted = located(index, &query.patterns);
    let unwanted = located(index, &query.without);
    if query.needs_all && wanted.len() < query.patterns.len() {
        return Ok(Vec::new());
    }
    wanted.sort_by_key(|&(_, locus)| index.count_at(locus));
    // Every answer has one of the seeds.
    let seed_count = if query.needs_all { wanted.len().min(1) } else { wanted.len() };
    let (seeds, others) = wanted.split_at(seed_count);
    let narrow_down = |mut candidates: Candidates<'_, S, I>| {
        for &(pattern, locus) in others {
            candidates.require(pattern, locus)?;
        }
        for &(pattern, locus) in &unwanted {
            candidates.forbid(pattern, locus)?;
        }
        Ok::<_, Error>(candidates.into_tallies())
    };
    if query.needs_all && seeds.is_empty() {
        return narrow_down(Candidates::all(index, monitor)?);
    }

    // The first answers may lie among the earliest occurrences. Try ever more of those.
    let occurrences: usize = seeds.iter().map(|&(_, locus)| index.count_at(locus)).sum();
    let cost = if monitor.is_in_sections() { 1 } else { SEARCH_COST * seeds.len().max(1) };
    let mut earliest = limit;
    while earliest < occurrences / cost {
        let found = narrow_down(Candidates::earliest(index, seeds, earliest, monitor)?)?;
        if found.len() >= limit {
            return Ok(found);
        }
        earliest = earliest.saturating_mul(4);
    }
    narrow_down(Candidates::having(index, seeds, monitor)?)
}

/// Those of the patterns that occur.
fn located<'p, S: Symbol, I: Primitives<S>>(
    index: &I,
    patterns: &'p [Vec<S>],
) -> Vec<Located<'p, S, I::Place>> {
    patterns.iter().filter_map(|pattern| Some((&pattern[..], index.locate(pattern)?))).collect()
}
