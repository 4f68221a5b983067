//! Passes an [`Index`]'s queries on to its structure.
//!
//! A batch of patterns and a round of a query each choose the structure once, and then run that
//! structure's own loop. So another structure adds its own code, and multiplies no question's.

use std::borrow::Cow;
use std::ops::Range;

use endpos_core::internal::query::{Locus, Primitives, Round, Wanted};
use endpos_core::internal::text::{DocumentTable, Tape};

use crate::MemoryUsage;
use crate::prelude::*;

/// One thing of whichever structure.
#[derive(Clone, Copy)]
pub enum Any<A, C, T, R, U> {
    Automaton(A),
    Cdawg(C),
    Tree(T),
    Array(R),
    Succinct(U),
}

/// An associated type of [`Primitives`], for each structure.
macro_rules! any {
    ($name:ident $(<$life:lifetime>)?) => {
        Any<
            <<SuffixAutomaton<S> as SubstringIndex>::__Primitives as Primitives<S>>::$name $(<$life>)?,
            <<Cdawg<S> as SubstringIndex>::__Primitives as Primitives<S>>::$name $(<$life>)?,
            <<SuffixTree<S> as SubstringIndex>::__Primitives as Primitives<S>>::$name $(<$life>)?,
            <<SuffixArray<S> as SubstringIndex>::__Primitives as Primitives<S>>::$name $(<$life>)?,
            <<SuccinctAutomaton<S> as SubstringIndex>::__Primitives as Primitives<S>>::$name $(<$life>)?,
        >
    };
}

/// Evaluates `$body` with the structure as `$index`, and with what `$any` holds as `$thing`. In the
/// body, `$wrap` makes an [`Any`] of that structure.
macro_rules! each {
    ($index:ident = $self:expr $(, $thing:ident = $any:expr)* $(; $wrap:ident)? => $body:expr) => {
        match $self {
            Index::Automaton($index) => each!(@Automaton $($thing = $any,)* [$($wrap)?] $body),
            Index::Cdawg($index) => each!(@Cdawg $($thing = $any,)* [$($wrap)?] $body),
            Index::Tree($index) => each!(@Tree $($thing = $any,)* [$($wrap)?] $body),
            Index::Array($index) => each!(@Array $($thing = $any,)* [$($wrap)?] $body),
            Index::Succinct($index) => each!(@Succinct $($thing = $any,)* [$($wrap)?] $body),
        }
    };
    (@$variant:ident $($thing:ident = $any:expr,)* [$($wrap:ident)?] $body:expr) => {{
        $(let Any::$variant($thing) = $any else { unreachable!("an index keeps its structure") };)*
        $(let $wrap = Any::$variant;)?
        $body
    }};
}

pub(crate) use each;

/// The methods that take a locus and give something that does not depend on the structure.
macro_rules! pass_on {
    ($($method:ident -> $result:ty;)*) => {$(
        fn $method(&self, Locus { place, len }: Locus<Self::Place>) -> $result {
            each!(index = self, place = place => index.__primitives().$method(Locus { place, len }))
        }
    )*};
}

fn map<P, Q>(Locus { place, len }: Locus<P>, wrap: impl Fn(P) -> Q) -> Locus<Q> {
    Locus { place: wrap(place), len }
}

#[doc(hidden)]
impl<S: Symbol> Primitives<S> for Index<S> {
    type Place = any!(Place);
    type Starts<'a> = any!(Starts<'a>);
    type Stage = ();

    #[inline]
    fn documents(&self) -> &DocumentTable {
        each!(index = self => index.__primitives().documents())
    }

    fn symbols(&self, slots: Range<usize>) -> Cow<'_, [S]> {
        each!(index = self => index.__primitives().symbols(slots))
    }

    fn stored_text(&self) -> Option<&Tape<S>> {
        each!(index = self => index.__primitives().stored_text())
    }

    fn empty_locus(&self) -> Locus<Self::Place> {
        each!(index = self; wrap => map(index.__primitives().empty_locus(), wrap))
    }

    fn locate(&self, pattern: &[S]) -> Option<Locus<Self::Place>> {
        each!(index = self; wrap => Some(map(index.__primitives().locate(pattern)?, wrap)))
    }

    fn count_one(&self, pattern: &[S]) -> usize {
        each!(index = self => index.__primitives().count_one(pattern))
    }

    fn lengthen(
        &self,
        Locus { place, len }: Locus<Self::Place>,
        symbol: S,
    ) -> Option<Locus<Self::Place>> {
        each!(index = self, place = place; wrap => {
            Some(map(index.__primitives().lengthen(Locus { place, len }, symbol)?, wrap))
        })
    }

    fn shorten(&self, Locus { place, len }: Locus<Self::Place>) -> Locus<Self::Place> {
        each!(index = self, place = place; wrap => map(index.__primitives().shorten(Locus { place, len }), wrap))
    }

    fn follow(&self, Locus { place, len }: Locus<Self::Place>, symbol: S) -> Locus<Self::Place> {
        each!(index = self, place = place; wrap => {
            map(index.__primitives().follow(Locus { place, len }, symbol), wrap)
        })
    }

    fn follow_round(
        &self,
        carry: &mut Locus<Self::Place>,
        symbols: &[Option<S>],
        wanted: Wanted,
    ) -> Round {
        each!(index = self, place = carry.place; wrap => {
            let mut locus = Locus { place, len: carry.len };
            let round = index.__primitives().follow_round(&mut locus, symbols, wanted);
            *carry = map(locus, wrap);
            round
        })
    }

    pass_on! {
        count_at -> usize;
        is_suffix_at -> bool;
        endings_at -> usize;
        continues_at -> bool;
        continuations_at -> Vec<(S, usize)>;
        first_at -> usize;
        last_at -> usize;
    }

    fn for_each_longer(
        &self,
        Locus { place, len }: Locus<Self::Place>,
        visit: &mut dyn FnMut(S, Locus<Self::Place>),
    ) {
        each!(index = self, place = place; wrap => {
            let locus = Locus { place, len };
            index.__primitives().for_each_longer(locus, &mut |symbol, own| visit(symbol, map(own, wrap)));
        })
    }

    fn starts_at(&self, Locus { place, len }: Locus<Self::Place>) -> Self::Starts<'_> {
        each!(index = self, place = place; wrap => wrap(index.__primitives().starts_at(Locus { place, len })))
    }

    fn earliest_at(&self, Locus { place, len }: Locus<Self::Place>, limit: usize) -> Vec<usize> {
        each!(index = self, place = place => index.__primitives().earliest_at(Locus { place, len }, limit))
    }

    fn ends_apart(
        &self,
        Locus { place, len }: Locus<Self::Place>,
        longer: Option<Locus<Self::Place>>,
        visit: &mut dyn FnMut(usize),
    ) {
        // Without a longer string, the same place stands in for its place.
        let other = longer.map_or(place, |longer| longer.place);
        each!(index = self, place = place, other = other => {
            let longer = longer.map(|longer| Locus { place: other, len: longer.len });
            index.__primitives().ends_apart(Locus { place, len }, longer, visit)
        })
    }

    fn ends_without(
        &self,
        Locus { place, len }: Locus<Self::Place>,
        next: Option<S>,
        visit: &mut dyn FnMut(usize),
    ) {
        each!(index = self, place = place => index.__primitives().ends_without(Locus { place, len }, next, visit))
    }

    fn as_any(&self) -> Option<&dyn std::any::Any> {
        each!(index = self => index.__primitives().as_any())
    }

    fn count_batch(&self, patterns: &[Cow<'_, [S]>], counts: &mut [usize]) {
        each!(index = self => index.__primitives().count_batch(patterns, counts));
    }

    fn locate_batch(&self, patterns: &[Cow<'_, [S]>]) -> Vec<Option<Locus<Self::Place>>> {
        each!(index = self; wrap => {
            let loci = index.__primitives().locate_batch(patterns);
            loci.into_iter().map(|locus| Some(map(locus?, wrap))).collect()
        })
    }
}

impl<S: Symbol> SubstringIndex for Index<S> {
    type Symbol = S;
    type __Primitives = Self;

    #[inline(always)]
    fn __primitives(&self) -> &Self {
        self
    }

    fn __check_documents(&self) -> Result<(), crate::Error> {
        each!(index = self => index.__check_documents())
    }

    fn text(&self) -> &Text<S> {
        each!(index = self => index.text())
    }

    fn distinct_substrings(&self) -> u64 {
        each!(index = self => index.distinct_substrings())
    }

    fn memory_usage(&self) -> MemoryUsage {
        each!(index = self => index.memory_usage())
    }
}

/// An iterator over slots.
trait Slots: ExactSizeIterator<Item = usize> {}
impl<I: ExactSizeIterator<Item = usize>> Slots for I {}

impl<A: Slots, C: Slots, T: Slots, R: Slots, U: Slots> Iterator for Any<A, C, T, R, U> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        match self {
            Self::Automaton(slots) => slots.next(),
            Self::Cdawg(slots) => slots.next(),
            Self::Tree(slots) => slots.next(),
            Self::Array(slots) => slots.next(),
            Self::Succinct(slots) => slots.next(),
        }
    }

    /// Chooses the structure once, and not for each slot.
    #[inline]
    fn fold<B, F: FnMut(B, usize) -> B>(self, first: B, step: F) -> B {
        match self {
            Self::Automaton(slots) => slots.fold(first, step),
            Self::Cdawg(slots) => slots.fold(first, step),
            Self::Tree(slots) => slots.fold(first, step),
            Self::Array(slots) => slots.fold(first, step),
            Self::Succinct(slots) => slots.fold(first, step),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        match self {
            Self::Automaton(slots) => slots.size_hint(),
            Self::Cdawg(slots) => slots.size_hint(),
            Self::Tree(slots) => slots.size_hint(),
            Self::Array(slots) => slots.size_hint(),
            Self::Succinct(slots) => slots.size_hint(),
        }
    }
}

impl<A: Slots, C: Slots, T: Slots, R: Slots, U: Slots> ExactSizeIterator for Any<A, C, T, R, U> {}
