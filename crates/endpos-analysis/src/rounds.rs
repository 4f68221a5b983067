//! Feeds queries to a [`Matcher`] in rounds, whether they are few and long or many and short.

use endpos_core::internal::{Round, Wanted, round_len};

use crate::{Matcher, Pattern};

pub(crate) struct Rounds<'a, M: Matcher, Q> {
    index: &'a M,
    carry: M::Carry,
    queries: std::iter::Fuse<Q>,
    /// What is left of a query that the last round did not finish.
    rest: Option<std::vec::IntoIter<M::Symbol>>,
    pub(crate) wanted: Wanted,
    /// The symbols of the latest round, with a `None` after each query.
    pub(crate) symbols: Vec<Option<M::Symbol>>,
    /// Their matches.
    pub(crate) round: Round,
    /// An index in the round, with its query and the symbols of that query before it.
    place: (usize, usize, usize),
}

impl<'a, M: Matcher, Q: Iterator<Item: Pattern<M::Symbol>>> Rounds<'a, M, Q> {
    pub(crate) fn new(index: &'a M, queries: Q, wanted: Wanted) -> Self {
        Self {
            index,
            carry: index.empty_carry(),
            queries: queries.fuse(),
            rest: None,
            wanted,
            symbols: Vec::new(),
            round: Round::default(),
            place: (0, 0, 0),
        }
    }

    /// Matches the next round, and says whether there was one.
    pub(crate) fn advance(&mut self) -> bool {
        let (query, offset) = self.locate(self.symbols.len());
        self.place = (0, query, offset);
        self.fill(round_len());
        self.round = self.index.match_round(&mut self.carry, &self.symbols, self.wanted);
        !self.symbols.is_empty()
    }

    fn fill(&mut self, len: usize) {
        self.symbols.clear();
        while self.symbols.len() < len {
            let next = || Some(self.queries.next()?.symbols().into_owned().into_iter());
            let Some(mut query) = self.rest.take().or_else(next) else { return };
            self.symbols.extend(query.by_ref().take(len - self.symbols.len()).map(Some));
            match query.len() {
                0 => self.symbols.push(None),
                _ => self.rest = Some(query),
            }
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
