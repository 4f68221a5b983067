//! The followers of *wide* contexts, ranked, so that a draft need not count each of them.
//!
//! A suffix of a wide context is at least as wide. So the ranked contexts form a trie when they are
//! read backwards, and those that end before a symbol are one path in it. They are kept by their
//! strings and not by their states, so a split changes nothing here.
//!
//! A context is ranked by the push that makes it wide, or by one of the next few that give it a new
//! follower, since a push ranks only one. So ranking never counts more than `WIDE + LONGEST`
//! transitions, and neither does a draft after an unranked context of up to `LONGEST` symbols.

use endpos_core::Symbol;
use endpos_storage::narrow;
use rustc_hash::FxHashMap;

use super::marks::ByTime;
use crate::chunked::Chunked;
use crate::explicit::Explicit;
use crate::generations::ALLOCATION;
use crate::ranking::{Entry, Ranking};
use crate::tour::Sequence;

/// A context is wide from this many transitions.
pub(super) const WIDE: usize = 64;

/// The longest context that is ranked, which bounds the rankings that a push updates. A state needs
/// only its shortest string to be within this.
const LONGEST: usize = 32;

#[derive(Clone, Default)]
pub(super) struct Wide {
    /// The empty one first.
    contexts: Chunked<Context>,
}

#[derive(Clone, Default)]
struct Context {
    /// An entry's value is the time of its earliest live occurrence.
    followers: Ranking<true>,
    /// The ranked contexts that have one more symbol in front, by that symbol.
    longer: FxHashMap<u32, u32>,
}

/// The shortest suffix of a string that has no ranking. It may be one longer than the string.
#[derive(Clone, Copy)]
pub(super) struct Unranked {
    pub(super) len: usize,
    /// The index of the suffix that is one shorter.
    shorter: Option<usize>,
}

impl Wide {
    pub(super) fn followers<S: Symbol>(&self, context: &[S]) -> Option<&Ranking<true>> {
        let mut index = (!self.contexts.is_empty()).then_some(0)?;
        for &symbol in context.iter().rev() {
            index = *self.contexts[index].longer.get(&symbol.into())? as usize;
        }
        Some(&self.contexts[index].followers)
    }

    /// Counts `symbol` as a follower of each ranked suffix of `before`.
    #[inline]
    pub(super) fn count<S: Symbol>(&mut self, before: &[S], symbol: S, time: usize) -> Unranked {
        let symbol = symbol.into();
        self.for_each_suffix(before, |followers, _| {
            if followers.update(symbol, |entry| entry.count += 1).is_none() {
                followers.insert(Entry { symbol, count: 1, value: narrow(time) });
            }
        })
    }

    /// Undoes the count of a prefix's last symbol. The tour has lost that document's marks already.
    pub(super) fn uncount<S: Symbol>(
        &mut self,
        prefix: &[S],
        time: usize,
        states: &Explicit<S>,
        tour: &Sequence<ByTime>,
    ) {
        let Some((&symbol, before)) = prefix.split_last() else { return };
        self.for_each_suffix(before, |followers, len| {
            followers.update(symbol.into(), |entry| {
                entry.count -= 1;
                if entry.count > 0 && entry.value as usize == time {
                    let state = states.walk(&prefix[before.len() - len..]);
                    let earliest = state.and_then(|state| tour.marks(state).ends.earliest());
                    entry.value = narrow(earliest.unwrap_or(time));
                }
            });
        });
    }

    /// Ranks the shortest unranked suffix of `before`, if it is wide.
    pub(super) fn rank_if_wide<S: Symbol>(
        &mut self,
        before: &[S],
        Unranked { len, shorter }: Unranked,
        states: &Explicit<S>,
        tour: &Sequence<ByTime>,
    ) {
        if len > before.len().min(LONGEST) {
            return;
        }
        let context = &before[before.len() - len..];
        let Some(state) = states.walk(context).filter(|&state| states.degree(state) >= WIDE) else {
            return;
        };
        let mut new = Context::default();
        for (symbol, target) in states.transitions(state) {
            let ends = tour.marks(target).ends;
            if let Some(earliest) = ends.earliest() {
                let count = narrow(ends.count());
                new.followers.insert(Entry {
                    symbol: symbol.into(),
                    count,
                    value: narrow(earliest),
                });
            }
        }
        if let Some(shorter) = shorter {
            let index = narrow(self.contexts.len());
            self.contexts[shorter].longer.insert(context[0].into(), index);
        }
        self.contexts.push(new);
    }

    pub(super) fn give_back(&mut self, allowance: &mut usize) {
        self.contexts.give_back(allowance, |context, left| {
            if *left > 0 {
                *left = left.saturating_sub(ALLOCATION + std::mem::take(context).bytes());
            }
        });
    }

    pub(super) fn bytes(&self) -> usize {
        self.contexts.bytes() + self.contexts.iter().map(Context::bytes).sum::<usize>()
    }

    /// Visits the ranking and the length of each ranked suffix, the empty one first.
    #[inline]
    fn for_each_suffix<S: Symbol>(
        &mut self,
        string: &[S],
        mut visit: impl FnMut(&mut Ranking<true>, usize),
    ) -> Unranked {
        let mut unranked = Unranked { len: 0, shorter: None };
        let mut next = (!self.contexts.is_empty()).then_some(0);
        let mut symbols = string.iter().rev();
        while let Some(index) = next {
            let context = &mut self.contexts[index];
            visit(&mut context.followers, unranked.len);
            unranked = Unranked { len: unranked.len + 1, shorter: Some(index) };
            let longer = symbols.next().and_then(|&symbol| context.longer.get(&symbol.into()));
            next = longer.map(|&index| index as usize);
        }
        unranked
    }
}

impl Context {
    fn bytes(&self) -> usize {
        self.followers.bytes() + self.longer.capacity() * size_of::<[u32; 2]>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::DynamicAutomaton;

    /// Drafts are right without rankings too, so only this shows that they are there.
    #[test]
    fn a_context_is_ranked_soon_after_it_is_wide() {
        let mut automaton = DynamicAutomaton::<u32>::new();
        let id = automaton.open_document().unwrap();
        let context = Vec::from_iter(1..=LONGEST as u32);
        for follower in 0..WIDE + LONGEST {
            automaton.extend_from_slice(id, &context).unwrap();
            automaton.push(id, 100 + follower as u32).unwrap();
        }
        let wide = &automaton.current().wide;
        for start in 0..LONGEST {
            assert_eq!(wide.followers(&context[start..]).unwrap().best().unwrap().symbol, 100);
        }
        assert!(wide.followers(&context[..1]).is_none());
    }
}
