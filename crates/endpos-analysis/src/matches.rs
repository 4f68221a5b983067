//! What queries share with the text.

use std::cmp::Reverse;
use std::iter::FusedIterator;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::{Found, Wanted};

use crate::rounds::Rounds;
use crate::{Error, Matcher, Options, Pattern, Position};

/// The longest piece of a query that ends with one of its symbols and occurs in the text: an answer
/// of [`matching_statistics`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Match {
    /// The query's number, from 0.
    pub query: usize,
    /// The offset in the query just past the symbol.
    pub end: usize,
    /// The piece's length, which is 0 if the symbol is not in the text.
    pub len: usize,
    /// How often it occurs in the text; 0 for length 0.
    pub count: usize,
    /// Its first occurrence; `None` for length 0.
    pub source: Option<Position>,
}

/// A piece of a query that occurs in the text, and lies in no longer such piece: an answer of
/// [`maximal_matches`] or [`longest_common_substring`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Span {
    /// The query's number, from 0.
    pub query: usize,
    /// Its first offset in the query.
    pub start: usize,
    /// The offset after its last.
    pub end: usize,
    /// How often it occurs in the text.
    pub count: usize,
    /// Its first occurrence in the text.
    pub source: Position,
}

impl Span {
    /// The span of a match in the latest round.
    fn of<M: Matcher, Q>(found: Found, rounds: &mut Rounds<'_, M, Q>) -> Self {
        let (len, (query, offset)) =
            (rounds.round.lens[found.index], rounds.feed.locate(found.index));
        let end = offset + 1;
        Self { query, start: end - len, end, count: found.count, source: found.first }
    }
}

/// A [`Match`] for each symbol of each query, in order: what a cursor would see. An empty query has
/// none.
///
/// It takes O(m) steps for m symbols, and O(log n) for each source. Many stretches of the queries
/// are matched at once and on all threads, and fastest against an automaton. Only a copy of the
/// current query and up to 20 megabytes for each thread are held.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SuffixAutomaton, Text, matching_statistics};
///
/// let automaton = SuffixAutomaton::new(Text::from_documents(["stone", "north"]))?;
/// let matches = matching_statistics(&automaton, ["onerx"]).map(|m| (m.len, m.count));
/// assert!(matches.eq([(1, 2), (2, 1), (3, 1), (1, 1), (0, 0)]));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn matching_statistics<M: Matcher, Q: IntoIterator<Item: Pattern<M::Symbol>>>(
    index: &M,
    queries: Q,
) -> MatchingStatistics<'_, M, Q::IntoIter> {
    MatchingStatistics::new(Rounds::new(index, queries.into_iter(), Wanted::All))
}

/// Each [`Span`] of at least `min_len` symbols, by query and start. A span is never empty, so 0 is
/// as 1. The cost is at most that of [`matching_statistics`].
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SuffixAutomaton, Text, maximal_matches};
///
/// let automaton = SuffixAutomaton::new(Text::from_documents(["stone", "north"]))?;
/// let spans = maximal_matches(&automaton, ["stort"], 2).map(|span| span.start..span.end);
/// assert!(spans.eq([0..3, 2..5]));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn maximal_matches<M: Matcher, Q: IntoIterator<Item: Pattern<M::Symbol>>>(
    index: &M,
    queries: Q,
    min_len: usize,
) -> MaximalMatches<'_, M, Q::IntoIter> {
    MaximalMatches::new(Rounds::new(index, queries.into_iter(), Wanted::Maximal(min_len)))
}

/// The longest non-empty substring that the text and the documents of another have in common. Of
/// several, it is the earliest in the indexed text, at its earliest place in the other. The cost is
/// that of [`maximal_matches`], so index the shorter text.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SuffixAutomaton, longest_common_substring};
///
/// let span = longest_common_substring(&SuffixAutomaton::new("abxcd")?, ["cdyab"]).unwrap();
/// assert_eq!((span.start, span.end, span.source.offset), (3, 5, 0));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn longest_common_substring<M: Matcher>(
    index: &M,
    other: impl IntoIterator<Item: Pattern<M::Symbol>>,
) -> Option<Span> {
    Monitor::without_options(|options| longest_common_substring_with(index, other, options))
}

/// [`longest_common_substring`] with progress, which counts the other text's documents, and
/// cancellation. It keeps no table, so a memory budget does not apply.
///
/// # Errors
///
/// If it is cancelled.
///
/// # Examples
///
/// ```
/// use std::sync::atomic::AtomicBool;
///
/// use endpos_analysis::{ErrorKind, Options, SuffixAutomaton, longest_common_substring_with};
///
/// let (automaton, stop) = (SuffixAutomaton::new("abxcd")?, AtomicBool::new(true));
/// let options = Options::new().cancel_on(&stop);
/// let error = longest_common_substring_with(&automaton, ["cdyab"], &options).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Cancelled);
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn longest_common_substring_with<M: Matcher>(
    index: &M,
    other: impl IntoIterator<Item: Pattern<M::Symbol>>,
    options: &Options<'_>,
) -> Result<Option<Span>, Error> {
    longest_span(Rounds::new(index, other.into_iter(), Wanted::Maximal(1)), options)
}

pub(crate) fn longest_span<M: Matcher>(
    mut rounds: Rounds<'_, M, impl Iterator<Item: Pattern<M::Symbol>>>,
    options: &Options<'_>,
) -> Result<Option<Span>, Error> {
    let rank = |span: &Span| (Reverse(span.end - span.start), span.source);
    let mut best = None;
    while rounds.advance() {
        // A match that the round's end cuts short loses to the whole of it in the next round.
        let found = std::mem::take(&mut rounds.round.found);
        let spans = found.into_iter().map(|found| Span::of(found, &mut rounds));
        best = best.into_iter().chain(spans).min_by_key(rank);
        rounds.wanted = Wanted::Maximal(best.map_or(1, |best| best.end - best.start));
        rounds.feed.report(Monitor::new(options))?;
    }
    Ok(best)
}

/// The iterator of [`matching_statistics`].
pub struct MatchingStatistics<'a, M: Matcher, Q> {
    rounds: Rounds<'a, M, Q>,
    /// The round's next match that is not empty.
    found: usize,
}

impl<M: Matcher, Q: Iterator<Item: Pattern<M::Symbol>>> Iterator for MatchingStatistics<'_, M, Q> {
    type Item = Match;

    fn next(&mut self) -> Option<Match> {
        // Only a monitor can fail.
        self.try_next(None).ok()?
    }
}

impl<'a, M: Matcher, Q: Iterator<Item: Pattern<M::Symbol>>> MatchingStatistics<'a, M, Q> {
    pub(crate) fn new(rounds: Rounds<'a, M, Q>) -> Self {
        Self { rounds, found: 0 }
    }

    #[inline(always)]
    pub(crate) fn try_next(
        &mut self,
        monitor: Option<Monitor<'_>>,
    ) -> Result<Option<Match>, Error> {
        let index = loop {
            if let Some(index) = self.rounds.feed.next_symbol() {
                break index;
            }
            self.found = 0;
            if !self.rounds.advance_with(monitor)? {
                return Ok(None);
            }
        };
        let (query, offset) = self.rounds.feed.locate(index);
        let len = self.rounds.round.lens[index];
        let found = (len > 0).then(|| self.rounds.round.found[self.found]);
        self.found += usize::from(len > 0);
        let (count, source) = found.map_or((0, None), |found| (found.count, Some(found.first)));
        Ok(Some(Match { query, end: offset + 1, len, count, source }))
    }
}

/// The iterator of [`maximal_matches`].
pub struct MaximalMatches<'a, M: Matcher, Q> {
    rounds: Rounds<'a, M, Q>,
    /// The round's next match.
    found: usize,
}

impl<M: Matcher, Q: Iterator<Item: Pattern<M::Symbol>>> Iterator for MaximalMatches<'_, M, Q> {
    type Item = Span;

    fn next(&mut self) -> Option<Span> {
        // Only a monitor can fail.
        self.try_next(None).ok()?
    }
}

impl<'a, M: Matcher, Q: Iterator<Item: Pattern<M::Symbol>>> MaximalMatches<'a, M, Q> {
    pub(crate) fn new(rounds: Rounds<'a, M, Q>) -> Self {
        Self { rounds, found: 0 }
    }

    fn advance(&mut self, monitor: Option<Monitor<'_>>) -> Result<bool, Error> {
        self.found = 0;
        self.rounds.advance_with(monitor)
    }

    #[inline(always)]
    pub(crate) fn try_next(&mut self, monitor: Option<Monitor<'_>>) -> Result<Option<Span>, Error> {
        loop {
            let Some(&found) = self.rounds.round.found.get(self.found) else {
                if self.advance(monitor)? {
                    continue;
                }
                return Ok(None);
            };
            self.found += 1;
            let span = Span::of(found, &mut self.rounds);
            // A match that ends a round may go on in the next.
            let ends_round = found.index + 1 == self.rounds.feed.symbols.len();
            let goes_on = ends_round
                && self.advance(monitor)?
                && self.rounds.round.lens[0] > span.end - span.start;
            if !goes_on {
                return Ok(Some(span));
            }
        }
    }
}

impl<M: Matcher, Q> FusedIterator for MatchingStatistics<'_, M, Q> where Self: Iterator {}
impl<M: Matcher, Q> FusedIterator for MaximalMatches<'_, M, Q> where Self: Iterator {}
crate::opaque_debug!(MatchingStatistics<'a, M: Matcher, Q>);
crate::opaque_debug!(MaximalMatches<'a, M: Matcher, Q>);
