use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::Wanted;

use crate::feed::Feed;
use crate::matches::{MatchingStatistics, MaximalMatches, longest_span};
use crate::ngram::Scores;
use crate::novelty::tally_rounds;
use crate::overlap::{Passage, PassageFinder, Sources};
use crate::rounds::Rounds;
use crate::{Documents, Error, Match, Matcher, Novelty, Options, Span, Text};
use crate::{NgramModel, OverlapSource, Score};

/// The questions about queries, for queries that are the documents of a text. Their length is then
/// known, so progress counts symbols, and every question can be cancelled between two rounds.
///
/// Each fails, or gives an error as an item, if it is cancelled or over the budget.
pub struct Matching<'a, M: Matcher> {
    /// What the queries are matched against.
    pub index: &'a M,
    /// The queries.
    pub queries: &'a Text<M::Symbol>,
    /// Progress, cancellation and the budget.
    pub options: &'a Options<'a>,
}

#[expect(clippy::missing_errors_doc, reason = "the type says it for all of them")]
impl<'a, M: Matcher> Matching<'a, M> {
    fn rounds(&self, wanted: Wanted) -> Rounds<'a, M, Documents<'a, M::Symbol>> {
        let mut rounds = Rounds::new(self.index, self.queries.documents(), wanted);
        rounds.feed.total_symbols = Some(self.queries.symbol_count());
        rounds
    }

    /// The length of the longest match that ends with each symbol of each query, end to end.
    /// Lengths alone are cheap to find and to send to another process, and decide novelty.
    pub fn lengths(self) -> Result<Vec<usize>, Error> {
        let mut rounds = self.rounds(Wanted::Lengths);
        let bytes = self.queries.symbol_count().saturating_mul(size_of::<usize>());
        Monitor::new(self.options).holding(bytes)?;
        let mut lens = Vec::with_capacity(self.queries.symbol_count());
        while rounds.advance_with(Some(Monitor::new(self.options)))? {
            lens.extend(rounds.lens().flatten());
        }
        Ok(lens)
    }

    /// As [`matching_statistics`](crate::matching_statistics).
    pub fn statistics(self) -> impl Iterator<Item = Result<Match, Error>> {
        let mut matches = MatchingStatistics::new(self.rounds(Wanted::All));
        std::iter::from_fn(move || matches.try_next(Some(Monitor::new(self.options))).transpose())
    }

    /// As [`maximal_matches`](crate::maximal_matches).
    pub fn spans(self, min_len: usize) -> impl Iterator<Item = Result<Span, Error>> {
        let mut spans = MaximalMatches::new(self.rounds(Wanted::Maximal(min_len)));
        std::iter::from_fn(move || spans.try_next(Some(Monitor::new(self.options))).transpose())
    }

    /// As [`longest_common_substring`](crate::longest_common_substring).
    pub fn longest(self) -> Result<Option<Span>, Error> {
        longest_span(self.rounds(Wanted::Maximal(1)), self.options)
    }

    /// As [`NgramModel::score`].
    pub fn scores(self, max_n: usize) -> impl Iterator<Item = Result<Score, Error>> {
        let mut feed = Feed::new(self.queries.documents());
        feed.total_symbols = Some(self.queries.symbol_count());
        let mut scores = Scores::new(NgramModel::new(self.index).max_n(max_n), feed);
        std::iter::from_fn(move || scores.try_next(Some(Monitor::new(self.options))).transpose())
    }

    /// What the text covers of the queries. That decides their overlap, and can be merged from shards.
    /// The rounds of queries against one index share a finder.
    pub fn passages_by(self, finder: &mut PassageFinder) -> Result<Vec<Passage>, Error> {
        let queries = Vec::from_iter(self.queries.documents());
        finder.find(self.index, &queries, Monitor::new(self.options))
    }

    /// As [`overlap_sources`](crate::overlap_sources), given the queries' passages.
    pub fn sources(
        self,
        passages: Vec<Passage>,
        min_len: usize,
    ) -> impl Iterator<Item = Result<OverlapSource, Error>> {
        let queries = Vec::from_iter(self.queries.documents());
        let mut sources = Sources::new(passages, min_len);
        std::iter::from_fn(move || {
            sources.try_next(self.index, &queries, Monitor::new(self.options)).transpose()
        })
    }

    /// As [`novelty`](crate::novelty()), but right only up to `max_n`, which bounds its memory.
    pub fn novelty(self, max_n: usize) -> Result<Novelty, Error> {
        tally_rounds(self.rounds(Wanted::Lengths), max_n, self.options)
    }
}
