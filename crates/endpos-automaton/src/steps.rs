//! The steps that every online construction of the automaton takes, whether its prefix states are
//! implicit, as in this crate, or have records, as when the text is not contiguous.

use endpos_core::Symbol;
use endpos_core::internal::Tape;

use crate::graph::{CloneId, Graph, Kind, ROOT, State};

/// Hears of the changes that the steps make, to count them or to keep tables beside the graph.
pub trait Observer {
    /// A state has gained a transition.
    fn inserted(&mut self) {}

    /// An existing transition has led to `q`, whose record is about to be read.
    fn reached(&mut self, _q: State) {}

    /// A transition has moved to a clone.
    fn redirected(&mut self) {}

    /// `clone` has become the suffix link of `q`. Its longest string is one longer than `p`'s.
    fn split(&mut self, _p: CloneId, _q: State, _clone: CloneId) {}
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
        observer: &mut impl Observer,
    ) -> CloneId {
        loop {
            if let Some(q) = self.get(p, symbol) {
                return self.recur(tape, p, symbol, q, observer);
            }
            self.insert(p, symbol, current);
            observer.inserted();
            if p == ROOT {
                return ROOT;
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
        observer: &mut impl Observer,
    ) -> CloneId {
        observer.reached(q);
        match q.kind() {
            // Every string of `q` gains the end position, so the class stays whole.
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
        observer: &mut impl Observer,
    ) -> CloneId {
        self.prefetch_along_repeat(q, self.len(p));
        let clone = self.push_clone(tape, q, self.len(p) + 1);
        self.set_link(q, clone);
        observer.split(p, q, clone);

        // The transitions to redirect start at `p` and its suffixes, down to the length at which
        // `symbol` makes a string of the clone's link. The textbook looks each one up to see
        // whether it leads to `q`; lengths tell the same, with fewer cache misses.
        let shortest = self.len(self.link(clone));
        while self.len(p) >= shortest {
            self.redirect(p, symbol, clone.into());
            observer.redirected();
            if self.len(p) == shortest {
                break;
            }
            p = self.link(p);
        }
        clone
    }
}
