//! The automaton's part of [`SubstringIndex`](crate::SubstringIndex).

use std::borrow::Cow;
use std::ops::Range;

use endpos_array::internal::Starts;
use endpos_core::Symbol;
use endpos_core::internal::query::{
    Locus, Primitives, Stage, ends_apart_by_text, ends_without_by_text,
};
use endpos_core::internal::text::{DocumentTable, Tape};
use endpos_storage::{assert_sound, prefetch};

use crate::SuffixAutomaton;
use crate::graph::{EMPTY, Kind, State};

/// A count compares so many occurrences with the text, if it has at least so many steps left.
const FEW_OCCURRENCES: usize = 16;
const FEW_STEPS: usize = 3;

#[doc(hidden)]
impl<S: Symbol> Primitives<S> for SuffixAutomaton<S> {
    type Place = State;
    type Starts<'a> = Starts<'a>;
    type Stage = Stage;

    #[inline]
    fn documents(&self) -> &DocumentTable {
        self.tape()
    }

    fn symbols(&self, slots: Range<usize>) -> Cow<'_, [S]> {
        Cow::Borrowed(&self.tape().slots()[slots])
    }

    fn stored_text(&self) -> Option<&Tape<S>> {
        Some(self.tape())
    }

    fn empty_locus(&self) -> Locus<State> {
        EMPTY
    }

    #[inline]
    fn locate(&self, pattern: &[S]) -> Option<Locus<State>> {
        let (state, read) = self.head_starts.find(pattern);
        let place = self.graph.walk_from(self.tape(), state, &pattern[read..])?;
        let len = pattern.len();
        Some(Locus { place, len })
    }

    /// Each step of a walk waits for the one before, but occurrences can be compared with the text
    /// all at once. So the walk stops when few are left.
    #[inline]
    fn count_one(&self, pattern: &[S]) -> usize {
        let tape = self.tape();
        let (mut state, read) = self.head_starts.find(pattern);
        let mut rest = &pattern[read..];
        loop {
            let clone = match state.kind() {
                Kind::Clone(clone) => clone,
                Kind::Prefix(slot) => return tape.matches(slot, rest).into(),
            };
            prefetch(&self.starts, clone.index());
            let Some((&symbol, after)) = rest.split_first() else { return self.graph.count(clone) };
            if self.graph.count(clone) <= FEW_OCCURRENCES && after.len() >= FEW_STEPS {
                let ends = self.ends[self.range_of(clone)].iter().map(|&end| end as usize);
                ends.clone().for_each(|end| prefetch(tape.slots(), end));
                let goes_on = |&end: &usize| tape.slots()[end] == symbol && tape.matches(end, rest);
                return ends.filter(goes_on).count();
            }
            let Some(next) = self.graph.get(clone, symbol) else { return 0 };
            (state, rest) = (next, after);
        }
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
        self.graph.prefetch_way_out(locus.place, symbol);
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

    fn endings_at(&self, locus: Locus<State>) -> usize {
        self.endings(locus.place)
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

    fn earliest_at(&self, locus: Locus<State>, limit: usize) -> Vec<usize> {
        let Kind::Clone(clone) = locus.place.kind() else {
            return self.starts_at(locus).take(limit).collect();
        };
        let ends = self.extrema.least(&self.ends, self.range_of(clone), limit);
        ends.into_iter().map(|end| end - locus.len).collect()
    }

    fn ends_apart(
        &self,
        locus: Locus<State>,
        longer: Option<Locus<State>>,
        visit: &mut dyn FnMut(usize),
    ) {
        ends_apart_by_text(self, self.tape(), locus, longer, visit);
    }

    fn ends_without(&self, locus: Locus<State>, next: Option<S>, visit: &mut dyn FnMut(usize)) {
        ends_without_by_text(self, self.tape(), locus, next, visit);
    }

    fn last_at(&self, locus: Locus<State>) -> usize {
        let end = match locus.place.kind() {
            Kind::Clone(clone) => self.extrema.max.of(&self.ends, self.range_of(clone)),
            Kind::Prefix(slot) => slot,
        };
        end - locus.len
    }

    fn count_batch(&self, patterns: &[Cow<'_, [S]>], counts: &mut [usize]) {
        self.count_each(patterns, counts);
    }
}
