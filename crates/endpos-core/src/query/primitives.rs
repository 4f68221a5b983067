use std::any::Any;
use std::borrow::Cow;
use std::ops::Range;

use super::{Round, Wanted};
use crate::text::{DocumentTable, Tape};
use crate::{SubstringIndex, Symbol};

/// A string that occurs in the text, as a structure knows it.
#[derive(Clone, Copy, Debug)]
pub struct Locus<P> {
    /// The state, edge or range that the string leads to.
    pub place: P,
    /// The string's length.
    pub len: usize,
}

/// An index's [`Locus`].
pub(super) type LocusOf<I> = Locus<
    <<I as SubstringIndex>::__Primitives as Primitives<<I as SubstringIndex>::Symbol>>::Place,
>;

/// An index's [`Primitives::Starts`].
pub(super) type StartsOf<'a, I> =
    <<I as SubstringIndex>::__Primitives as Primitives<<I as SubstringIndex>::Symbol>>::Starts<'a>;

impl<P: Copy> Locus<P> {
    /// Shortens the string until it can be lengthened, or is empty.
    #[inline]
    pub fn follow(
        mut self,
        lengthen: impl Fn(Self) -> Option<Self>,
        shorten: impl Fn(Self) -> Self,
    ) -> Self {
        loop {
            match lengthen(self) {
                Some(longer) => return longer,
                None if self.len == 0 => return self,
                None => self = shorten(self),
            }
        }
    }
}

/// How far a [`resume_follow`](Primitives::resume_follow) has come, named after what it has
/// prefetched and will read next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stage {
    /// The state, node or range that the match is at.
    #[default]
    Place,
    /// What decides whether the symbol goes on from there.
    Symbol,
    /// Where the symbol leads.
    Target,
    /// The way to a shorter match.
    Link,
    /// The place of that match.
    Shorter,
}

/// The steps that a structure supplies, from which [`SubstringIndex`] builds every query.
///
/// # Contract
///
/// - Positions are slots of the [`DocumentTable`]. The queries reach the text only through
///   [`documents`](Self::documents) and [`symbols`](Self::symbols), so it need not be stored.
/// - A [`Locus`] is given back only to the structure that made it.
/// - The `_at` methods and the searches are called only when the text has a document, so every
///   locus that they see has an occurrence.
/// - [`resume_follow`](Self::resume_follow) is [`follow`](Self::follow) cut into steps, so that many
///   can take turns. Each call reads what the one before has prefetched, and stops before it would
///   wait for memory. A structure that gains nothing from this may do all the work in the first.
/// - Tables from a damaged file may give wrong answers or panic, but every call must end.
pub trait Primitives<S: Symbol> {
    /// What tells strings of one length apart.
    type Place: Copy + Send + Sync;
    /// The slots at which a string starts.
    type Starts<'a>: ExactSizeIterator<Item = usize> + Clone + Send + Sync
    where
        Self: 'a;
    /// How far a [`resume_follow`](Self::resume_follow) has come. For most that is a [`Stage`].
    type Stage: Default;

    /// The documents' bounds and names.
    fn documents(&self) -> &DocumentTable;

    /// The symbols in some slots of one document, before its last slot. A structure that stores
    /// them lends them, and any other copies them out.
    fn symbols(&self, slots: Range<usize>) -> Cow<'_, [S]>;

    /// The text, if it is stored. Then comparing with it is cheaper than a step of a search.
    fn stored_text(&self) -> Option<&Tape<S>> {
        None
    }

    /// The locus of the empty string.
    fn empty_locus(&self) -> Locus<Self::Place>;

    /// The locus of a pattern, if it occurs.
    fn locate(&self, pattern: &[S]) -> Option<Locus<Self::Place>>;

    /// How often a pattern occurs.
    #[inline]
    fn count_one(&self, pattern: &[S]) -> usize {
        self.locate(pattern).map_or(0, |locus| self.count_at(locus))
    }

    /// The locus of the string followed by `symbol`, if that occurs.
    fn lengthen(&self, locus: Locus<Self::Place>, symbol: S) -> Option<Locus<Self::Place>>;

    /// The locus of a proper suffix of a non-empty string. It may pass over longer suffixes only
    /// if they occur exactly as often as the string.
    fn shorten(&self, locus: Locus<Self::Place>) -> Locus<Self::Place>;

    /// The locus of the longest suffix that occurs, of the string followed by `symbol`.
    #[inline]
    fn follow(&self, locus: Locus<Self::Place>, symbol: S) -> Locus<Self::Place> {
        locus.follow(|at| self.lengthen(at, symbol), |at| self.shorten(at))
    }

    /// Is told the symbol that [`resume_follow`](Self::resume_follow) gets next, for a structure
    /// that cannot tell what to prefetch without it. It may leave the stage as it is.
    #[inline(always)]
    fn begin_follow(&self, _: Locus<Self::Place>, _: &mut Self::Stage, _: S) {}

    /// Goes on with a [`follow`](Self::follow) until it is done, and then returns `true` at the
    /// default stage; or until the next step would wait for memory: then it prefetches.
    #[inline]
    fn resume_follow(
        &self,
        locus: &mut Locus<Self::Place>,
        _: &mut Self::Stage,
        symbol: S,
    ) -> bool {
        *locus = self.follow(*locus, symbol);
        true
    }

    /// For each symbol, the longest match that ends with it, on this thread. A match may be cut off
    /// at the start of its lane of `lane_len` symbols, or at one place before that for the whole
    /// lane. A `None` matches nothing.
    ///
    /// These loci have the right lengths, but may lack occurrences until they are
    /// [settled](Self::settle).
    fn follow_lanes(&self, symbols: &[Option<S>], lane_len: usize) -> Vec<Locus<Self::Place>> {
        super::lanes::run_lanes(self, symbols, lane_len)
    }

    /// Makes true loci of some that [`follow_lanes`](Self::follow_lanes) gave.
    #[inline]
    fn settle(&self, _: &mut [Locus<Self::Place>]) {}

    /// [Follows](Self::follow) each of many symbols, in lanes and on all threads. `carry` is the
    /// match before the first, and becomes the match after the last. A `None` matches nothing, and
    /// so parts one query from the next.
    ///
    /// Only an index whose structure is chosen at run time overrides this, in order to choose once
    /// for the whole batch.
    fn follow_round(
        &self,
        carry: &mut Locus<Self::Place>,
        symbols: &[Option<S>],
        wanted: Wanted,
    ) -> Round
    where
        Self: Sync,
    {
        super::lanes::follow_round(self, carry, symbols, wanted)
    }

    /// How often the string occurs.
    fn count_at(&self, locus: Locus<Self::Place>) -> usize;

    /// Whether a document ends with the string.
    fn is_suffix_at(&self, locus: Locus<Self::Place>) -> bool;

    /// How many documents end with the string. Its other occurrences are followed by a symbol.
    fn endings_at(&self, locus: Locus<Self::Place>) -> usize;

    /// Whether any symbol follows the string.
    fn continues_at(&self, locus: Locus<Self::Place>) -> bool;

    /// Each symbol that follows the string with its count, in any order.
    fn continuations_at(&self, locus: Locus<Self::Place>) -> Vec<(S, usize)>;

    /// Visits each symbol that follows the string, with the locus of both, in any order.
    fn for_each_longer(
        &self,
        locus: Locus<Self::Place>,
        visit: &mut dyn FnMut(S, Locus<Self::Place>),
    ) {
        for (symbol, _) in self.continuations_at(locus) {
            self.lengthen(locus, symbol).into_iter().for_each(|longer| visit(symbol, longer));
        }
    }

    /// Where the string starts, in any order.
    fn starts_at(&self, locus: Locus<Self::Place>) -> Self::Starts<'_>;

    /// The least of [`starts_at`](Self::starts_at).
    fn first_at(&self, locus: Locus<Self::Place>) -> usize;

    /// That of each of many strings, for a structure that finds them sooner together.
    fn first_of_each(&self, loci: &[Locus<Self::Place>]) -> Vec<usize> {
        loci.iter().map(|&locus| self.first_at(locus)).collect()
    }

    /// The greatest of [`starts_at`](Self::starts_at).
    fn last_at(&self, locus: Locus<Self::Place>) -> usize;

    /// The least `limit` of [`starts_at`](Self::starts_at), in order, without listing the rest.
    fn earliest_at(&self, locus: Locus<Self::Place>, limit: usize) -> Vec<usize>;

    /// Visits the slots at which a string ends and `longer` does not. That one must end just where
    /// the string does with a certain symbol before it.
    fn ends_apart(
        &self,
        locus: Locus<Self::Place>,
        longer: Option<Locus<Self::Place>>,
        visit: &mut dyn FnMut(usize),
    );

    /// Visits the slots at which a string ends and `next` does not follow. With `None` that is all.
    fn ends_without(
        &self,
        locus: Locus<Self::Place>,
        next: Option<S>,
        visit: &mut dyn FnMut(usize),
    );

    /// The structure itself, if some question has a better way for it alone.
    fn as_any(&self) -> Option<&dyn Any> {
        None
    }

    /// Counts each pattern into `counts`, on this thread, and overlaps the searches' cache misses.
    fn count_batch(&self, patterns: &[Cow<'_, [S]>], counts: &mut [usize]);

    /// The locus of each pattern that occurs, on this thread.
    fn locate_batch(&self, patterns: &[Cow<'_, [S]>]) -> Vec<Option<Locus<Self::Place>>> {
        // Counting overlaps the cache misses, and leaves each pattern's path in the cache.
        let mut counts = vec![0; patterns.len()];
        self.count_batch(patterns, &mut counts);
        let locate = |(pattern, count): (&Cow<'_, [S]>, usize)| match count {
            0 => None,
            _ => self.locate(pattern),
        };
        patterns.iter().zip(counts).map(locate).collect()
    }
}

/// One entry of a suffix array.
#[derive(Clone, Copy, Debug)]
pub struct Suffix {
    /// Where the suffix starts.
    pub slot: usize,
    /// The length of its common prefix with the entry before.
    pub lcp: usize,
}

/// What a structure supplies for [`SortedSuffixes`](crate::SortedSuffixes).
pub trait SortedSlots {
    /// The iterator of [`sorted_slots`](Self::sorted_slots).
    type Sorted<'a>: ExactSizeIterator<Item = Suffix> + Clone + Send + Sync
    where
        Self: 'a;

    /// Every slot, by its suffix and then by its document. The empty suffixes come first.
    fn sorted_slots(&self) -> Self::Sorted<'_>;

    /// The same, in at most `count` sections of about equal length.
    fn sorted_sections(&self, count: usize) -> Vec<Self::Sorted<'_>>;
}
