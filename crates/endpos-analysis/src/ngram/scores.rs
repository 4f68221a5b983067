//! Scores queries a round at a time, on all threads.

use endpos_array::internal::InverseBan;
use endpos_core::internal::progress::Monitor;
use endpos_storage::{map_on_threads, thread_count};

use super::context::{Context, Prediction};
use super::{NgramModel, Score};
use crate::feed::Feed;
use crate::rounds::bans;
use crate::{Error, Matcher, Pattern, SubstringIndex};

/// The fewest symbols that a thread takes at a time.
const TASK: usize = 1 << 12;

pub(crate) struct Scores<'a, M: Matcher, Q> {
    index: &'a M,
    feed: Feed<M::Symbol, Q>,
    /// Each shard's context at the end of the latest round.
    contexts: Vec<Context<'a, M::__Shard>>,
    /// One for each of the round's symbols.
    predictions: Vec<Prediction>,
    bans: Option<Vec<InverseBan>>,
}

impl<'a, M: Matcher, Q: Iterator<Item: Pattern<M::Symbol>>> Scores<'a, M, Q> {
    pub(crate) fn new(model: NgramModel<'a, M>, feed: Feed<M::Symbol, Q>) -> Self {
        let contexts = model.contexts();
        Self { index: model.index, feed, contexts, predictions: Vec::new(), bans: None }
    }

    pub(crate) fn try_next(
        &mut self,
        monitor: Option<Monitor<'_>>,
    ) -> Result<Option<Score>, Error> {
        let index = loop {
            if let Some(index) = self.feed.next_symbol() {
                break index;
            }
            if !self.advance(monitor)? {
                return Ok(None);
            }
        };
        let (query, offset) = self.feed.locate(index);
        let Prediction { matched, count, total } = self.predictions[index];
        Ok(Some(Score { query, offset, matched, count, total }))
    }

    fn advance(&mut self, monitor: Option<Monitor<'_>>) -> Result<bool, Error> {
        if let Some(monitor) = monitor {
            self.bans.get_or_insert_with(|| bans(self.index, monitor));
        }
        let is_more = self.feed.advance();
        self.predictions = predict_round(&mut self.contexts, &self.feed.symbols);
        monitor.map_or(Ok(()), |monitor| self.feed.report(monitor))?;
        Ok(is_more)
    }
}

/// What all shards say of each symbol. A `None` parts one query from the next.
fn predict_round<I: SubstringIndex>(
    contexts: &mut [Context<'_, I>],
    symbols: &[Option<I::Symbol>],
) -> Vec<Prediction> {
    let pieces = pieces(symbols);
    let mut merged = vec![Prediction::default(); symbols.len()];
    // A long query is a single piece, and then the shards keep the threads busy.
    let shards_at_once = thread_count().div_ceil(pieces.len().max(1));
    for some in contexts.chunks_mut(shards_at_once) {
        let tasks = some.iter().flat_map(|own| pieces.iter().map(|&piece| (own.clone(), piece)));
        let done = map_on_threads(tasks, |(mut context, piece)| {
            let predict = |symbol: &Option<_>| match *symbol {
                Some(symbol) => context.push(symbol),
                None => {
                    context.reset();
                    Prediction::default()
                }
            };
            (Vec::from_iter(piece.iter().map(predict)), context)
        });
        for (context, done) in some.iter_mut().zip(done.chunks(pieces.len().max(1))) {
            let own = done.iter().flat_map(|(predictions, _)| predictions);
            merged.iter_mut().zip(own).for_each(|(merged, &own)| merged.merge(own));
            *context = done[done.len() - 1].1.clone();
        }
    }
    merged
}

/// Cuts a round before the ends of some queries. All pieces but the first then start with a `None`,
/// so the context that they are given does not matter.
fn pieces<S>(mut symbols: &[Option<S>]) -> Vec<&[Option<S>]> {
    let mut pieces = Vec::new();
    while !symbols.is_empty() {
        let end = (TASK..symbols.len()).find(|&place| symbols[place].is_none());
        let (piece, rest) = symbols.split_at(end.unwrap_or(symbols.len()));
        pieces.push(piece);
        symbols = rest;
    }
    pieces
}
