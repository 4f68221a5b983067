//! The automaton's part of [`SubstringIndex`](crate::SubstringIndex).

use endpos_core::Symbol;
use endpos_core::internal::{Locus, Primitives, Stage, Starts, assert_sound, prefetch};

use crate::SuffixAutomaton;
use crate::graph::{EMPTY, Kind, State};

/// A walk from the root that has read some of its pattern.
pub struct Search {
    state: State,
    read: usize,
    /// Whether the state's spilled transition on the next symbol has been prefetched.
    waited: bool,
}

impl<S: Symbol> Primitives<S> for SuffixAutomaton<S> {
    type Place = State;
    type Starts<'a> = Starts<'a>;
    type Search = Search;

    fn empty_locus(&self) -> Locus<State> {
        EMPTY
    }

    #[inline]
    fn locate(&self, pattern: &[S]) -> Option<Locus<State>> {
        let place = self.graph.walk(self.tape(), pattern)?;
        let len = pattern.len();
        Some(Locus { place, len })
    }

    #[inline]
    fn lengthen(&self, locus: Locus<State>, symbol: S) -> Option<Locus<State>> {
        let place = self.graph.step(self.tape(), locus.place, symbol)?;
        let len = locus.len + 1;
        Some(Locus { place, len })
    }

    #[inline]
    fn shorten(&self, locus: Locus<State>) -> Locus<State> {
        let link = self.graph.link(locus.place);
        assert_sound(self.graph.len(link) < locus.len);
        Locus { place: link.into(), len: self.graph.len(link) }
    }

    #[inline]
    fn follow(&self, locus: Locus<State>, symbol: S) -> Locus<State> {
        self.graph.follow(self.tape(), locus, symbol)
    }

    #[inline]
    fn resume_follow(&self, locus: &mut Locus<State>, stage: &mut Stage, symbol: S) -> bool {
        if let Kind::Clone(clone) = locus.place.kind() {
            if *stage == Stage::Shorter {
                assert_sound(self.graph.len(clone) < locus.len);
                locus.len = self.graph.len(clone);
            }
            if *stage != Stage::Symbol && self.graph.prefetch_transition(clone, symbol) {
                *stage = Stage::Symbol;
                return false;
            }
        }
        *stage = Stage::Place;
        if let Some(longer) = self.lengthen(*locus, symbol) {
            *locus = longer;
        } else if locus.len > 0 {
            (locus.place, *stage) = (self.graph.link(locus.place).into(), Stage::Shorter);
        }
        self.graph.prefetch_state(self.tape(), locus.place);
        *stage == Stage::Place
    }

    #[inline]
    fn count_at(&self, locus: Locus<State>) -> usize {
        self.count_of(locus.place)
    }

    fn is_suffix_at(&self, locus: Locus<State>) -> bool {
        self.accepts(locus.place)
    }

    fn continues_at(&self, locus: Locus<State>) -> bool {
        self.graph.degree(self.tape(), locus.place) > 0
    }

    fn continuations_at(&self, locus: Locus<State>) -> Vec<(S, usize)> {
        let degree = self.graph.degree(self.tape(), locus.place);
        assert_sound(degree <= self.graph.slot_count());
        let mut all = Vec::with_capacity(degree);
        (self.graph).for_each_transition(self.tape(), locus.place, |symbol, target| {
            all.push((symbol, self.count_of(target)));
        });
        all
    }

    fn starts_at(&self, locus: Locus<State>) -> Starts<'_> {
        match locus.place.kind() {
            Kind::Clone(clone) => Starts::before(&self.ends[self.range_of(clone)], locus.len),
            Kind::Prefix(slot) => Starts::one(slot - locus.len),
        }
    }

    fn first_at(&self, locus: Locus<State>) -> usize {
        let end = match locus.place.kind() {
            Kind::Clone(clone) => self.extrema.min.of(&self.ends, self.range_of(clone)),
            Kind::Prefix(slot) => slot,
        };
        end - locus.len
    }

    fn last_at(&self, locus: Locus<State>) -> usize {
        let end = match locus.place.kind() {
            Kind::Clone(clone) => self.extrema.max.of(&self.ends, self.range_of(clone)),
            Kind::Prefix(slot) => slot,
        };
        end - locus.len
    }

    #[inline]
    fn start_search(&self, _: &[S]) -> Search {
        Search { state: State::ROOT, read: 0, waited: false }
    }

    #[inline]
    fn resume_search(&self, search: &mut Search, pattern: &[S]) -> Option<usize> {
        let rest = &pattern[search.read..];
        let clone = match search.state.kind() {
            Kind::Clone(clone) => clone,
            Kind::Prefix(slot) => return Some(self.tape().matches(slot, rest).into()),
        };
        let Some(&symbol) = rest.first() else {
            return Some(self.count_of(search.state));
        };
        search.waited = !search.waited && self.graph.prefetch_transition(clone, symbol);
        if search.waited {
            return None;
        }
        let Some(target) = self.graph.get(clone, symbol) else {
            return Some(0);
        };
        match target.kind() {
            Kind::Clone(clone) => self.graph.prefetch_clone(clone),
            Kind::Prefix(slot) => {
                prefetch(self.tape().slots(), slot);
                prefetch(self.tape().slots(), slot + rest.len() - 1);
            }
        }
        (search.state, search.read) = (target, search.read + 1);
        None
    }
}
