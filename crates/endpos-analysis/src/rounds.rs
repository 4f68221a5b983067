//! Feeds queries to a [`Matcher`] in rounds, whether they are few and long or many and short.

use endpos_array::internal::{InverseBan, Ranked};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::{Primitives, Round, ShardList, ShardMatch, Wanted};

use crate::{Error, Matcher, Pattern, SubstringIndex, SuffixArray};

pub(crate) struct Rounds<'a, M: Matcher, Q> {
    index: &'a M,
    /// The match at the end of the latest round.
    matched: ShardMatch<M::__Shard>,
    queries: std::iter::Fuse<Q>,
    /// How many queries there are at least, and how many have been taken.
    expected: usize,
    taken: usize,
    /// The queries' symbols, if their number is known. Progress then counts those, and not queries.
    pub(crate) total_symbols: Option<usize>,
    /// The symbols that have been matched, with one more for the end of each query.
    done: usize,
    /// What is left of a query that the last round did not finish.
    rest: Option<std::vec::IntoIter<M::Symbol>>,
    pub(crate) wanted: Wanted,
    /// The symbols of the latest round, with a `None` after each query.
    pub(crate) symbols: Vec<Option<M::Symbol>>,
    /// Their matches.
    pub(crate) round: Round,
    /// An index in the round, with its query and the symbols of that query before it.
    place: (usize, usize, usize),
    /// For the arrays whose inverse would pass the budget, once that has been looked at.
    bans: Option<Vec<InverseBan>>,
}

impl<'a, M: Matcher, Q: Iterator<Item: Pattern<M::Symbol>>> Rounds<'a, M, Q> {
    pub(crate) fn new(index: &'a M, queries: Q, wanted: Wanted) -> Self {
        Self {
            index,
            matched: ShardMatch::new(ShardList::of(index)),
            expected: queries.size_hint().0,
            taken: 0,
            total_symbols: None,
            done: 0,
            queries: queries.fuse(),
            rest: None,
            wanted,
            symbols: Vec::new(),
            round: Round::default(),
            place: (0, 0, 0),
            bans: None,
        }
    }

    /// Matches the next round, and says whether there was one.
    pub(crate) fn advance(&mut self) -> bool {
        let (query, offset) = self.locate(self.symbols.len());
        self.place = (0, query, offset);
        self.fill(Round::ideal_len());
        self.round = self.matched.push_round(ShardList::of(self.index), &self.symbols, self.wanted);
        self.done += self.symbols.len();
        !self.symbols.is_empty()
    }

    /// [`advance`](Self::advance), which then reports to a monitor if there is one.
    #[inline]
    pub(crate) fn advance_with(&mut self, monitor: Option<Monitor<'_>>) -> Result<bool, Error> {
        if let Some(monitor) = monitor {
            self.bans.get_or_insert_with(|| bans(self.index, monitor));
        }
        let is_more = self.advance();
        monitor.map_or(Ok(()), |monitor| self.report(monitor))?;
        Ok(is_more)
    }

    fn fill(&mut self, len: usize) {
        self.symbols.clear();
        while self.symbols.len() < len {
            let room = len - self.symbols.len();
            if let Some(rest) = &mut self.rest {
                self.symbols.extend(rest.take(room).map(Some));
                if rest.len() > 0 {
                    return;
                }
                self.rest = None;
            } else {
                let Some(query) = self.queries.next() else { return };
                let query = query.symbols();
                self.taken += 1;
                if query.len() > room {
                    self.rest = Some(query.into_owned().into_iter());
                    continue;
                }
                self.symbols.extend(query.iter().copied().map(Some));
            }
            self.symbols.push(None);
        }
    }
}

/// Lets arrays build their inverses for as long as the budget has room beside the indexes.
fn bans<M: Matcher>(index: &M, monitor: Monitor<'_>) -> Vec<InverseBan> {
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

impl<M: Matcher, Q> Rounds<'_, M, Q> {
    /// The round's match lengths, with a `None` after each query.
    pub(crate) fn lens(&self) -> impl Iterator<Item = Option<usize>> {
        self.symbols.iter().zip(&self.round.lens).map(|(symbol, &len)| symbol.and(Some(len)))
    }

    /// Reports what is done.
    pub(crate) fn report(&self, monitor: Monitor<'_>) -> Result<(), Error> {
        let ended = self.taken - usize::from(self.rest.is_some());
        match self.total_symbols {
            Some(total) => monitor.report("matching", self.done - ended, total),
            None => monitor.report("matching", ended, self.expected.max(self.taken)),
        }
    }

    /// The query and the offset in it of an index in the round. Indices must not go back.
    #[inline]
    pub(crate) fn locate(&mut self, index: usize) -> (usize, usize) {
        let (from, mut query, mut offset) = self.place;
        for symbol in &self.symbols[from..index] {
            (query, offset) = if symbol.is_some() { (query, offset + 1) } else { (query + 1, 0) };
        }
        self.place = (index, query, offset);
        (query, offset)
    }
}
