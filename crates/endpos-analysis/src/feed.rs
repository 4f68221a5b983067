//! Cuts queries into rounds or batches, whether they are few and long or many and short.

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::Round;

use crate::{Error, Pattern, Symbol};

pub(crate) struct Feed<S, Q> {
    queries: std::iter::Fuse<Q>,
    /// How many queries there are at least, and how many have been taken.
    expected: usize,
    taken: usize,
    /// The queries' symbols, if their number is known. Progress then counts those, and not queries.
    pub(crate) total_symbols: Option<usize>,
    /// The symbols of all rounds so far, with one more for the end of each query.
    done: usize,
    /// What is left of a query that the last round did not finish.
    rest: Option<std::vec::IntoIter<S>>,
    /// The symbols of the latest round, with a `None` after each query.
    pub(crate) symbols: Vec<Option<S>>,
    /// An index in the round, with its query and the symbols of that query before it.
    place: (usize, usize, usize),
    /// The index in the round that [`next_symbol`](Self::next_symbol) looks at next.
    unread: usize,
}

impl<S: Symbol, Q: Iterator<Item: Pattern<S>>> Feed<S, Q> {
    pub(crate) fn new(queries: Q) -> Self {
        Self {
            expected: queries.size_hint().0,
            taken: 0,
            total_symbols: None,
            done: 0,
            queries: queries.fuse(),
            rest: None,
            symbols: Vec::new(),
            place: (0, 0, 0),
            unread: 0,
        }
    }

    /// Takes the next round, and says whether there was one.
    pub(crate) fn advance(&mut self) -> bool {
        let (query, offset) = self.locate(self.symbols.len());
        self.place = (0, query, offset);
        self.unread = 0;
        self.fill(Round::ideal_len());
        self.done += self.symbols.len();
        !self.symbols.is_empty()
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

impl<S, Q> Feed<S, Q> {
    /// Reports what is done.
    pub(crate) fn report(&self, monitor: Monitor<'_>) -> Result<(), Error> {
        let ended = self.taken - usize::from(self.rest.is_some());
        match self.total_symbols {
            Some(total) => monitor.report("matching", self.done - ended, total),
            None => monitor.report("matching", ended, self.expected.max(self.taken)),
        }
    }

    /// The index of the round's next symbol, unless all have been given. It passes over queries' ends.
    #[inline(always)]
    pub(crate) fn next_symbol(&mut self) -> Option<usize> {
        let index = self.unread + self.symbols[self.unread..].iter().position(Option::is_some)?;
        self.unread = index + 1;
        Some(index)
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

/// Whole queries, enough at a time to keep the threads busy, after the number of the first.
pub(crate) fn batches<S: Symbol>(
    queries: impl IntoIterator<Item: Pattern<S>>,
) -> impl Iterator<Item = (usize, Vec<Vec<S>>)> {
    const SYMBOLS: usize = 1 << 20;
    /// What a query counts for beside its symbols.
    const OVERHEAD: usize = 16;
    let mut queries = queries.into_iter().fuse();
    let mut taken = 0;
    std::iter::from_fn(move || {
        let mut batch = Vec::new();
        let mut size = 0;
        while size < SYMBOLS
            && let Some(query) = queries.next()
        {
            let symbols = query.symbols().into_owned();
            size += symbols.len() + OVERHEAD;
            batch.push(symbols);
        }
        let first = taken;
        taken += batch.len();
        (!batch.is_empty()).then_some((first, batch))
    })
}
