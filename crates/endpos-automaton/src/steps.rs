//! The steps that every online construction of the automaton takes, whether its prefix states are
//! implicit, as in this crate, or have records, as when the text is not contiguous.

use endpos_core::Symbol;
use endpos_core::internal::text::Tape;

use crate::graph::{CloneId, Graph, Kind, State};

/// Hears of each step just after it, to count the steps, to keep tables beside the graph, or to
/// draw them. The parameters have the names that the states have in the construction.
pub trait Observer<S> {
    /// `p` has gained a transition.
    fn inserted(&mut self, graph: &Graph<S>, p: CloneId);

    /// A transition that `p` had already leads to `q`, whose record is about to be read.
    #[inline(always)]
    fn reached(&mut self, _graph: &Graph<S>, _p: CloneId, _q: State) {}

    /// `clone` has become the suffix link of `q`. Its longest string is one longer than `p`'s.
    #[inline(always)]
    fn split(&mut self, _graph: &Graph<S>, _p: CloneId, _q: State, _clone: CloneId) {}

    /// A transition of `p` has moved to the clone.
    #[inline(always)]
    fn redirected(&mut self, _graph: &Graph<S>, _p: CloneId) {}
}

impl<S: Symbol> Graph<S> {
    /// Gives `p` and ever shorter suffixes a transition to the new state `current`, until one turns
    /// out to have been followed by `symbol` before. Returns the suffix link that `current` needs.
    #[inline(always)]
    pub fn attach(
        &mut self,
        tape: &Tape<S>,
        mut p: CloneId,
        symbol: S,
        current: State,
        observer: &mut impl Observer<S>,
    ) -> CloneId {
        loop {
            if let Some(q) = self.get(p, symbol) {
                return self.recur(tape, p, symbol, q, observer);
            }
            self.insert(p, symbol, current);
            observer.inserted(self, p);
            if p == CloneId::ROOT {
                return CloneId::ROOT;
            }
            p = self.link(p);
        }
    }

    /// The longest string of `p` is followed by `symbol` once more, which leads to `q`. Returns the
    /// state that has the lengthened string as its longest.
    #[inline(always)]
    pub fn recur(
        &mut self,
        tape: &Tape<S>,
        p: CloneId,
        symbol: S,
        q: State,
        observer: &mut impl Observer<S>,
    ) -> CloneId {
        observer.reached(self, p, q);
        match q.kind() {
            // The transition is *solid*: it makes the longest string of `q`. So every string of `q`
            // gains the end position, and the class stays whole.
            Kind::Clone(q) if self.len(q) == self.len(p) + 1 => q,
            _ => self.split(tape, p, symbol, q, observer),
        }
    }

    /// Moves the strings of `q` that are at most one longer than `p`'s to a clone of `q`: they have
    /// gained an end position that the longer ones have not.
    #[inline(always)]
    fn split(
        &mut self,
        tape: &Tape<S>,
        mut p: CloneId,
        symbol: S,
        q: State,
        observer: &mut impl Observer<S>,
    ) -> CloneId {
        self.prefetch_along_repeat(q, self.len(p));
        let clone = self.push_clone(tape, q, self.len(p) + 1);
        self.set_link(q, clone);
        observer.split(self, p, q, clone);

        // The transitions to redirect start at `p` and its suffixes, down to the length at which
        // `symbol` makes a string of the clone's link. The textbook looks each one up to see
        // whether it leads to `q`; lengths tell the same, with fewer cache misses.
        let shortest = self.len(self.link(clone));
        while self.len(p) >= shortest {
            self.redirect(p, symbol, clone.into());
            observer.redirected(self, p);
            if self.len(p) == shortest {
                break;
            }
            p = self.link(p);
        }
        clone
    }
}
