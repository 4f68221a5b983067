//! Matches queries against a [`Matcher`], a round at a time.

use endpos_array::internal::{InverseBan, Ranked};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::{Primitives, Round, ShardList, ShardMatch, Wanted};

use crate::feed::Feed;
use crate::{Error, Matcher, Pattern, SubstringIndex, SuffixArray};

pub(crate) struct Rounds<'a, M: Matcher, Q> {
    index: &'a M,
    pub(crate) feed: Feed<M::Symbol, Q>,
    pub(crate) wanted: Wanted,
    /// The matches of the latest round, and the one at its end.
    pub(crate) round: Round,
    matched: ShardMatch<M::__Shard>,
    /// For the arrays whose inverse would pass the budget, once that has been looked at.
    bans: Option<Vec<InverseBan>>,
}

impl<'a, M: Matcher, Q: Iterator<Item: Pattern<M::Symbol>>> Rounds<'a, M, Q> {
    pub(crate) fn new(index: &'a M, queries: Q, wanted: Wanted) -> Self {
        Self {
            index,
            feed: Feed::new(queries),
            wanted,
            round: Round::default(),
            matched: ShardMatch::new(ShardList::of(index)),
            bans: None,
        }
    }

    /// Matches the next round, and says whether there was one.
    pub(crate) fn advance(&mut self) -> bool {
        let is_more = self.feed.advance();
        let shards = ShardList::of(self.index);
        self.round = self.matched.push_round(shards, &self.feed.symbols, self.wanted);
        is_more
    }

    /// [`advance`](Self::advance), which then reports to a monitor if there is one.
    #[inline]
    pub(crate) fn advance_with(&mut self, monitor: Option<Monitor<'_>>) -> Result<bool, Error> {
        if let Some(monitor) = monitor {
            self.bans.get_or_insert_with(|| bans(self.index, monitor));
        }
        let is_more = self.advance();
        monitor.map_or(Ok(()), |monitor| self.feed.report(monitor))?;
        Ok(is_more)
    }

    /// The round's match lengths, with a `None` after each query.
    pub(crate) fn lens(&self) -> impl Iterator<Item = Option<usize>> {
        let symbols = self.feed.symbols.iter();
        symbols.zip(&self.round.lens).map(|(symbol, &len)| symbol.and(Some(len)))
    }
}

/// Lets arrays build their inverses for as long as the budget has room beside the indexes.
pub(crate) fn bans<M: Matcher>(index: &M, monitor: Monitor<'_>) -> Vec<InverseBan> {
    let shards = ShardList::of(index).indexes().iter();
    if monitor.room() == usize::MAX {
        return Vec::new();
    }
    let sizes = shards.clone().map(|shard| shard.memory_usage().total());
    let mut room = sizes.fold(monitor.room(), usize::saturating_sub);
    let ban = |shard: &M::__Shard| {
        let array: &SuffixArray<M::Symbol> = shard.__primitives().as_any()?.downcast_ref()?;
        let ranked = Ranked::of(array);
        let left = room.checked_sub(ranked.missing_inverse_bytes());
        room = left.unwrap_or(room);
        left.is_none().then(|| ranked.ban_inverse())
    };
    shards.filter_map(ban).collect()
}
