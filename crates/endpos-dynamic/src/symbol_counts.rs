use std::iter::FusedIterator;

use endpos_core::Symbol;

/// Each `(symbol, count)` that follows a pattern, in symbol order: the iterator of
/// [`DynamicAutomaton::continuations`](crate::DynamicAutomaton::continuations) and
/// [`TrieAutomaton::continuations`](crate::TrieAutomaton::continuations).
#[derive(Clone, Debug)]
pub struct SymbolCounts<S: Symbol>(std::vec::IntoIter<(S, usize)>);

impl<S: Symbol> SymbolCounts<S> {
    /// Sorts the counts, and leaves out those that are zero.
    pub(crate) fn new(counts: impl Iterator<Item = (S, usize)>) -> Self {
        let mut all: Vec<_> = counts.filter(|&(_, count)| count > 0).collect();
        all.sort_unstable_by_key(|&(symbol, _)| symbol);
        Self(all.into_iter())
    }
}

impl<S: Symbol> Iterator for SymbolCounts<S> {
    type Item = (S, usize);

    fn next(&mut self) -> Option<(S, usize)> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<S: Symbol> ExactSizeIterator for SymbolCounts<S> {}
impl<S: Symbol> FusedIterator for SymbolCounts<S> {}
