//! The primitive steps, from which the queries are made.

use std::borrow::Cow;
use std::ops::Range;

use endpos_core::Symbol;
use endpos_core::internal::query::{Locus, Primitives};
use endpos_core::internal::text::DocumentTable;
use endpos_storage::assert_sound;

use crate::alphabet::{END, Letter};
use crate::positions::{Locator, back};
use crate::wavelet::Crossing;
use crate::{StateId, SuccinctAutomaton};

/// How far the following of one symbol has come, named after what has been prefetched.
#[derive(Default)]
pub struct Following(Stage);

#[derive(Default)]
enum Stage {
    #[default]
    Nothing,
    /// The next level of the transition.
    Transition(Letter, Crossing),
    /// The LCP at the state's edges, since it lacks the transition.
    Link(Letter),
}

impl<S: Symbol> SuccinctAutomaton<S> {
    /// The state that a range is, unless it is empty.
    #[inline(always)]
    pub(crate) fn state(&self, ranks: Range<usize>) -> Option<StateId> {
        (!ranks.is_empty()).then(|| {
            assert_sound(ranks.end <= self.documents.slot_count());
            StateId { start: ranks.start, end: ranks.end }
        })
    }

    #[inline(always)]
    pub(crate) fn take(&self, locus: Locus<StateId>, letter: Letter) -> Option<Locus<StateId>> {
        let place = self.state(self.wavelet.cross(locus.place.ranks(), letter))?;
        Some(Locus { place, len: locus.len + 1 })
    }

    /// Shortens a string that a letter does not follow, and passes over some suffixes that it does not
    /// follow either.
    ///
    /// Among similar texts, the next links lead to the string's other copies, and each takes a walk to
    /// find its length. If the letter is a mistake, it follows none of those, which one transition shows.
    #[inline]
    fn shorten_for(&self, locus: Locus<StateId>, letter: Letter) -> Locus<StateId> {
        let copies = self.links.as_ref().and_then(|links| links.around_large(locus.place.ranks()));
        let without_letter =
            copies.filter(|own| self.wavelet.cross(own.clone(), letter).is_empty());
        let place = without_letter.and_then(|ranks| self.state(ranks)).unwrap_or(locus.place);
        self.shorten(Locus { place, ..locus })
    }

    /// The ranks of a pattern's first k-mer, if that has a number, and the symbols that this skips.
    #[inline(always)]
    pub(crate) fn skip_kmer(&self, number: Option<usize>) -> (Range<usize>, usize) {
        match number {
            Some(number) => (self.kmers.ranks(number), self.kmers.len as usize),
            None => (self.initial_state().ranks(), 0),
        }
    }

    /// How many documents end with a state's strings.
    pub(crate) fn ends_at(&self, state: StateId) -> usize {
        self.wavelet.cross(state.ranks(), END).len()
    }
}

#[doc(hidden)]
impl<S: Symbol> Primitives<S> for SuccinctAutomaton<S> {
    type Place = StateId;
    type Starts<'a> = Starts<'a>;
    type Stage = Following;

    #[inline]
    fn documents(&self) -> &DocumentTable {
        &self.documents
    }

    fn symbols(&self, slots: Range<usize>) -> Cow<'_, [S]> {
        self.read(slots).into()
    }

    #[inline]
    fn empty_locus(&self) -> Locus<StateId> {
        Locus { place: self.initial_state(), len: 0 }
    }

    fn locate(&self, pattern: &[S]) -> Option<Locus<StateId>> {
        let first = match self.skip_kmer(self.kmers.number(pattern)) {
            (_, 0) => self.empty_locus(),
            (ranks, len) => Locus { place: self.state(ranks)?, len },
        };
        pattern[first.len..].iter().try_fold(first, |locus, &symbol| self.lengthen(locus, symbol))
    }

    #[inline(always)]
    fn lengthen(&self, locus: Locus<StateId>, symbol: S) -> Option<Locus<StateId>> {
        self.take(locus, self.alphabet.letter(symbol)?)
    }

    #[inline]
    fn shorten(&self, locus: Locus<StateId>) -> Locus<StateId> {
        let Some(lcp) = self.lcp() else { return self.shorten_without_links(locus) };
        let Some((ranks, len)) = lcp.link(locus.place.ranks()) else { return self.empty_locus() };
        assert_sound(len < locus.len);
        Locus { place: self.state(ranks).unwrap_or(locus.place), len }
    }

    fn follow(&self, locus: Locus<StateId>, symbol: S) -> Locus<StateId> {
        let Some(letter) = self.alphabet.letter(symbol) else { return self.empty_locus() };
        if self.links.is_none() {
            return self
                .take(locus, letter)
                .unwrap_or_else(|| self.follow_without_links(locus, letter));
        }
        locus.follow(|at| self.take(at, letter), |at| self.shorten_for(at, letter))
    }

    #[inline(always)]
    fn begin_follow(&self, locus: Locus<StateId>, stage: &mut Following, symbol: S) {
        if let Some(letter) = self.alphabet.letter(symbol) {
            stage.0 = Stage::Transition(letter, self.wavelet.begin(locus.place.ranks(), letter));
        }
    }

    #[inline(always)]
    fn resume_follow(&self, locus: &mut Locus<StateId>, stage: &mut Following, symbol: S) -> bool {
        let letter = match &mut stage.0 {
            Stage::Nothing => match self.alphabet.letter(symbol) {
                Some(letter) => letter,
                None => {
                    *locus = self.empty_locus();
                    return true;
                }
            },
            Stage::Transition(letter, crossing) => {
                let Some(target) = self.wavelet.resume(crossing) else { return false };
                *locus = match (self.state(target), &self.links) {
                    (Some(place), _) => Locus { place, len: locus.len + 1 },
                    _ if locus.len == 0 => *locus,
                    (None, None) => self.follow_without_links(*locus, *letter),
                    (None, Some(links)) => {
                        links.prefetch(locus.place.ranks());
                        stage.0 = Stage::Link(*letter);
                        return false;
                    }
                };
                stage.0 = Stage::Nothing;
                return true;
            }
            Stage::Link(letter) => {
                *locus = self.shorten_for(*locus, *letter);
                *letter
            }
        };
        stage.0 = Stage::Transition(letter, self.wavelet.begin(locus.place.ranks(), letter));
        false
    }

    #[inline]
    fn count_at(&self, locus: Locus<StateId>) -> usize {
        locus.place.ranks().len()
    }

    fn is_suffix_at(&self, locus: Locus<StateId>) -> bool {
        self.ends_at(locus.place) > 0
    }

    fn endings_at(&self, locus: Locus<StateId>) -> usize {
        self.ends_at(locus.place)
    }

    fn continues_at(&self, locus: Locus<StateId>) -> bool {
        self.ends_at(locus.place) < self.count_at(locus)
    }

    fn continuations_at(&self, locus: Locus<StateId>) -> Vec<(S, usize)> {
        self.targets(locus.place).map(|(symbol, target)| (symbol, target.ranks().len())).collect()
    }

    fn for_each_longer(&self, locus: Locus<StateId>, visit: &mut dyn FnMut(S, Locus<StateId>)) {
        let len = locus.len + 1;
        self.targets(locus.place).for_each(|(symbol, place)| visit(symbol, Locus { place, len }));
    }

    fn starts_at(&self, locus: Locus<StateId>) -> Starts<'_> {
        let ranks = locus.place.ranks();
        Starts { locator: self.locator(), ranks, len: locus.len, located: Vec::new() }
    }

    fn first_at(&self, locus: Locus<StateId>) -> usize {
        back(self.locator().first_slot(locus.place.ranks()), locus.len)
    }

    fn first_of_each(&self, loci: &[Locus<StateId>]) -> Vec<usize> {
        let ranges = Vec::from_iter(loci.iter().map(|locus| locus.place.ranks()));
        let ends = self.locator().first_slot_of_each(&ranges);
        ends.into_iter().zip(loci).map(|(end, locus)| back(end, locus.len)).collect()
    }

    fn earliest_at(&self, locus: Locus<StateId>, limit: usize) -> Vec<usize> {
        let ends = self.locator().first_slots(locus.place.ranks(), limit);
        ends.into_iter().map(|end| back(end, locus.len)).collect()
    }

    /// The longer string's ranks lie inside the other's.
    fn ends_apart(
        &self,
        locus: Locus<StateId>,
        longer: Option<Locus<StateId>>,
        visit: &mut dyn FnMut(usize),
    ) {
        let all = locus.place.ranks();
        let left_out = longer.map_or(all.end..all.end, |own| own.place.ranks());
        self.locator().each_slot(all.start..left_out.start, &mut *visit);
        self.locator().each_slot(left_out.end..all.end, visit);
    }

    fn ends_without(&self, locus: Locus<StateId>, next: Option<S>, visit: &mut dyn FnMut(usize)) {
        let left_out = next.and_then(|next| self.alphabet.letter(next));
        let mut targets = Vec::new();
        self.wavelet.cross_all(locus.place.ranks(), &mut targets);
        for (letter, ranks) in targets.into_iter().filter(|&(own, _)| Some(own) != left_out) {
            assert_sound(ranks.end <= self.documents.slot_count());
            match letter {
                END => ranks.for_each(|document| visit(self.locator().end_of(document))),
                _ => self.locator().each_slot(ranks, |slot| visit(back(slot, 1))),
            }
        }
    }

    fn last_at(&self, locus: Locus<StateId>) -> usize {
        back(self.locator().last_slot(locus.place.ranks()), locus.len)
    }

    fn count_batch(&self, patterns: &[Cow<'_, [S]>], counts: &mut [usize]) {
        let found = self.ranks_of_each(patterns);
        counts.iter_mut().zip(found).for_each(|(count, ranks)| *count = ranks.len());
    }

    fn locate_batch(&self, patterns: &[Cow<'_, [S]>]) -> Vec<Option<Locus<StateId>>> {
        let found = self.ranks_of_each(patterns).into_iter().zip(patterns);
        found
            .map(|(ranks, own)| Some(Locus { place: self.state(ranks)?, len: own.len() }))
            .collect()
    }
}

/// The slots at which a string starts. They are located some at a time, so that their walks overlap.
#[derive(Clone)]
pub struct Starts<'a> {
    locator: Locator<'a>,
    ranks: Range<usize>,
    len: usize,
    located: Vec<usize>,
}

impl Iterator for Starts<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        const AT_ONCE: usize = 1024;
        if self.located.is_empty() && !self.ranks.is_empty() {
            let end = self.ranks.end.min(self.ranks.start + AT_ONCE);
            let ranks = std::mem::replace(&mut self.ranks.start, end)..end;
            self.locator.each_slot(ranks, |slot| self.located.push(slot));
        }
        Some(back(self.located.pop()?, self.len))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.ranks.len() + self.located.len();
        (len, Some(len))
    }
}

impl ExactSizeIterator for Starts<'_> {}
