use std::borrow::Cow;
use std::fmt;
use std::ops::Deref;

use super::batch;
use crate::{Continuations, MemoryUsage, Pattern, Position, SubstringIndex, Symbol, Text};

/// Any index of the symbols `S`, as a trait object. Every [`SubstringIndex`] is one.
///
/// The queries are methods of `dyn DynIndex<S>` and not of the trait, so that they do not clash
/// with `SubstringIndex`'s where both traits are in scope. They have the same names, answers and
/// costs, and add one indirect call. A cursor's type depends on the structure, so for a cursor on a
/// structure that is chosen at run time, use `Index` in the `endpos` crate.
///
/// Only endpos implements it. Its hidden items are outside the compatibility promise.
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
///
/// let indexes: Vec<Box<dyn DynIndex<u8>>> =
///     vec![Box::new(SuffixArray::new("banana")?), Box::new(Cdawg::new("mango")?)];
/// assert!(indexes.iter().map(|index| index.count("an")).eq([2, 1]));
/// # Ok::<(), endpos::Error>(())
/// ```
pub trait DynIndex<S: Symbol>: Send + Sync {
    /// The queries, in the form that a trait object can have.
    #[doc(hidden)]
    fn __queries(&self) -> &dyn sealed::Queries<S>;
}

impl<I: SubstringIndex> DynIndex<I::Symbol> for I {
    #[doc(hidden)]
    fn __queries(&self) -> &dyn sealed::Queries<I::Symbol> {
        self
    }
}

type Positions<'a> = Box<dyn ExactSizeIterator<Item = Position> + Send + Sync + 'a>;

mod sealed {
    use super::*;

    pub trait Queries<S: Symbol> {
        fn text(&self) -> &Text<S>;
        fn distinct_substrings(&self) -> u64;
        fn memory_usage(&self) -> MemoryUsage;
        fn is_suffix(&self, pattern: &[S]) -> bool;
        fn count(&self, pattern: &[S]) -> usize;
        fn count_round(&self, round: &[Cow<'_, [S]>], counts: &mut [usize]);
        fn find(&self, pattern: &[S]) -> Option<Position>;
        fn rfind(&self, pattern: &[S]) -> Option<Position>;
        fn occurrences(&self, pattern: &[S]) -> Positions<'_>;
        fn continuations(&self, pattern: &[S]) -> Continuations<'_, S>;
    }
}

impl<S: Symbol, I: SubstringIndex<Symbol = S>> sealed::Queries<S> for I {
    fn text(&self) -> &Text<S> {
        SubstringIndex::text(self)
    }

    fn distinct_substrings(&self) -> u64 {
        SubstringIndex::distinct_substrings(self)
    }

    fn memory_usage(&self) -> MemoryUsage {
        SubstringIndex::memory_usage(self)
    }

    fn is_suffix(&self, pattern: &[S]) -> bool {
        SubstringIndex::is_suffix(self, pattern)
    }

    fn count(&self, pattern: &[S]) -> usize {
        SubstringIndex::count(self, pattern)
    }

    fn count_round(&self, round: &[Cow<'_, [S]>], counts: &mut [usize]) {
        batch::count_round(self, round, counts);
    }

    fn find(&self, pattern: &[S]) -> Option<Position> {
        SubstringIndex::find(self, pattern)
    }

    fn rfind(&self, pattern: &[S]) -> Option<Position> {
        SubstringIndex::rfind(self, pattern)
    }

    fn occurrences(&self, pattern: &[S]) -> Positions<'_> {
        Box::new(SubstringIndex::occurrences(self, pattern))
    }

    fn continuations(&self, pattern: &[S]) -> Continuations<'_, S> {
        SubstringIndex::continuations(self, pattern)
    }
}

impl<S: Symbol> dyn DynIndex<S> + '_ {
    /// As [`SubstringIndex::text`].
    pub fn text(&self) -> &Text<S> {
        self.__queries().text()
    }

    /// As [`SubstringIndex::distinct_substrings`].
    pub fn distinct_substrings(&self) -> u64 {
        self.__queries().distinct_substrings()
    }

    /// As [`SubstringIndex::memory_usage`].
    pub fn memory_usage(&self) -> MemoryUsage {
        self.__queries().memory_usage()
    }

    /// As [`SubstringIndex::contains`].
    pub fn contains(&self, pattern: impl Pattern<S>) -> bool {
        self.count(pattern) > 0
    }

    /// As [`SubstringIndex::is_suffix`].
    pub fn is_suffix(&self, pattern: impl Pattern<S>) -> bool {
        self.__queries().is_suffix(&pattern.symbols())
    }

    /// As [`SubstringIndex::count`].
    pub fn count(&self, pattern: impl Pattern<S>) -> usize {
        self.__queries().count(&pattern.symbols())
    }

    /// As [`SubstringIndex::count_many`].
    pub fn count_many(&self, patterns: impl IntoIterator<Item = impl Pattern<S>>) -> Vec<usize> {
        batch::count_in_rounds(patterns, |round, counts| {
            self.__queries().count_round(round, counts)
        })
    }

    /// As [`SubstringIndex::find`].
    pub fn find(&self, pattern: impl Pattern<S>) -> Option<Position> {
        self.__queries().find(&pattern.symbols())
    }

    /// As [`SubstringIndex::rfind`].
    pub fn rfind(&self, pattern: impl Pattern<S>) -> Option<Position> {
        self.__queries().rfind(&pattern.symbols())
    }

    /// As [`SubstringIndex::occurrences`].
    pub fn occurrences(&self, pattern: impl Pattern<S>) -> Positions<'_> {
        self.__queries().occurrences(&pattern.symbols())
    }

    /// As [`SubstringIndex::continuations`].
    pub fn continuations(&self, pattern: impl Pattern<S>) -> Continuations<'_, S> {
        self.__queries().continuations(&pattern.symbols())
    }
}

impl<S: Symbol> fmt::Debug for dyn DynIndex<S> + '_ {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DynIndex").finish_non_exhaustive()
    }
}

/// Every `DynIndex` is `Send` and `Sync`. But spelling that out makes another type, which would
/// lack the methods above.
macro_rules! with_markers {
    ($([$($marker:ident),*])*) => {$(
        impl<'a, S: Symbol> Deref for dyn DynIndex<S> $(+ $marker)* + 'a {
            type Target = dyn DynIndex<S> + 'a;

            fn deref(&self) -> &Self::Target {
                self
            }
        }
    )*};
}

with_markers!([Send] [Sync] [Send, Sync]);
