//! Maximal repeats, and the questions whose answer is always one of them or a whole document.
//!
//! The LCP intervals are the *right-maximal* repeats: those that lose an occurrence when any symbol
//! is appended. One is *left-maximal* too, and so a *maximal repeat*, unless all its occurrences
//! follow the same symbol. So in one scan, each subtree tells its parent the symbol before all its
//! suffixes, or that there is none. An occurrence at the start of a document has none.
//!
//! `banana` has the intervals `a`, `ana` and `na`. Both occurrences of `na` follow `a`, so it is
//! not maximal. `ana` follows `b` and `n`, so it is, and then so is its parent `a`.

use std::cmp::Reverse;
use std::iter::FusedIterator;
use std::ops::Range;

use endpos_array::internal::{Intervals, Ranked};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_storage::narrow;

use crate::bases::{BasesOnly, is_base};
use crate::runs::symbol_before_in_scan;
use crate::{Error, Options, Position, Substring, SubstringIndex, SuffixArray, Symbol};

/// What puts one repeat before another in a [`RepeatFilter`]: the greater comes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RankBy {
    /// Its length.
    #[default]
    Length,
    /// How often it occurs.
    Count,
    /// Its length times its count.
    Coverage,
}

/// Which repeats [`maximal_repeats`] gives, and in which order.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{RankBy, RepeatFilter, SuffixArray, maximal_repeats};
///
/// let array = SuffixArray::new("abcabcab")?;
/// let first = |filter| maximal_repeats(&array, filter).next().map(|r| (r.len, r.count));
/// assert_eq!(first(RepeatFilter::new()), Some((5, 2)));
/// assert_eq!(first(RepeatFilter::new().by(RankBy::Count).top(1)), Some((2, 3)));
/// assert_eq!(first(RepeatFilter::new().min_count(3).min_len(3)), None);
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct RepeatFilter {
    by: RankBy,
    top: Option<usize>,
    min_len: usize,
    min_count: usize,
    acgt_only: bool,
}

impl RepeatFilter {
    /// Every maximal repeat, the longest first.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the order.
    pub fn by(self, by: RankBy) -> Self {
        Self { by, ..self }
    }

    /// Keeps only the first `top` in that order, so that memory stays O(`top`).
    pub fn top(self, top: usize) -> Self {
        Self { top: Some(top), ..self }
    }

    /// Keeps only repeats of at least this length. A repeat is never empty, so 0 is as 1.
    pub fn min_len(self, min_len: usize) -> Self {
        Self { min_len, ..self }
    }

    /// Keeps only repeats with at least this many occurrences. Each has two, so less is as 2.
    pub fn min_count(self, min_count: usize) -> Self {
        Self { min_count, ..self }
    }

    /// Lets only `A`, `C`, `G` and `T` match, in either case. Any other letter, such as the `N`s of a
    /// gap, ends a repeat as the end of a document does. It takes 4 more bytes a symbol.
    pub fn acgt_only(self, acgt_only: bool) -> Self {
        Self { acgt_only, ..self }
    }
}

/// The substrings that occur twice or more, and less often when lengthened by any symbol on either
/// side. O(n + r log r) for r results, which take 12 bytes each.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{RankBy, RepeatFilter, SuffixArray, maximal_repeats};
///
/// let array = SuffixArray::new("banana")?;
/// let repeats = maximal_repeats(&array, RepeatFilter::new().by(RankBy::Count));
/// assert!(repeats.map(|repeat| (repeat.len, repeat.count)).eq([(1, 3), (3, 2)]));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn maximal_repeats<S: Symbol>(array: &SuffixArray<S>, filter: RepeatFilter) -> Repeats<'_, S> {
    Monitor::without_options(|options| maximal_repeats_with(array, filter, options))
}

/// [`maximal_repeats`] with progress, cancellation and a memory budget.
///
/// With a filter of [`top(1)`](RepeatFilter::top), it is also that form of [`longest_repeat`],
/// [`longest_occurring`] and [`greatest_repeat_coverage`].
///
/// # Errors
///
/// If it is cancelled or over the budget.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{Options, RepeatFilter, SuffixArray, longest_repeat, maximal_repeats_with};
///
/// let array = SuffixArray::new("banana")?;
/// let (filter, options) = (RepeatFilter::new().top(1), Options::new().memory_budget(1 << 20));
/// assert_eq!(maximal_repeats_with(&array, filter, &options)?.next(), longest_repeat(&array));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn maximal_repeats_with<'a, S: Symbol>(
    array: &'a SuffixArray<S>,
    filter: RepeatFilter,
    options: &Options<'_>,
) -> Result<Repeats<'a, S>, Error> {
    let whole = Ranked::of(array);
    let mut monitor = Monitor::for_index(options, array)?;
    let bases = filter.acgt_only.then(|| BasesOnly::new(whole, &mut monitor)).transpose()?;
    let ranked = bases.as_ref().map_or(whole, |bases| bases.applied_to(whole));
    let mut finder = Finder { ranked, filter, found: Vec::new(), cutoff: None };
    ranked.fold_intervals(&mut finder, "finding repeats", monitor)?;
    finder.keep_top();
    finder.found.sort_unstable_by_key(|repeat| repeat.rank(filter.by));
    Ok(Repeats { tape: whole.tape, sorted: finder.found.into_iter() })
}

/// The longest substring that occurs twice or more, or `None` if no symbol does. O(n).
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SubstringIndex, SuffixArray, longest_repeat};
///
/// let array = SuffixArray::new("banana")?;
/// assert_eq!(longest_repeat(&array).unwrap().symbols(array.text()), b"ana");
/// assert_eq!(longest_repeat(&SuffixArray::new("abc")?), None);
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn longest_repeat<S: Symbol>(array: &SuffixArray<S>) -> Option<Substring> {
    longest_occurring(array, 2)
}

/// The longest non-empty substring that occurs at least `times` times, if there is one. For 0 and 1
/// that is the longest document. O(n).
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SuffixArray, longest_occurring};
///
/// let array = SuffixArray::new("banana")?;
/// let len = |times| longest_occurring(&array, times).map(|found| found.len);
/// assert_eq!([1, 2, 3, 4].map(len), [Some(6), Some(3), Some(1), None]);
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn longest_occurring<S: Symbol>(array: &SuffixArray<S>, times: usize) -> Option<Substring> {
    if times > 1 {
        return maximal_repeats(array, RepeatFilter::new().min_count(times).top(1)).next();
    }
    let documents = array.text().documents().enumerate();
    let (document, symbols) = documents.min_by_key(|(_, symbols)| Reverse(symbols.len()))?;
    let first = Position { document, offset: 0 };
    let len = symbols.len();
    (len > 0).then(|| Substring { first, len, count: array.count(symbols) })
}

/// The substring with the greatest length × count, among those that occur twice or more. O(n).
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SuffixArray, greatest_repeat_coverage};
///
/// let best = greatest_repeat_coverage(&SuffixArray::new("abxab")?).unwrap();
/// assert_eq!((best.len, best.count), (2, 2));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn greatest_repeat_coverage<S: Symbol>(array: &SuffixArray<S>) -> Option<Substring> {
    maximal_repeats(array, RepeatFilter::new().by(RankBy::Coverage).top(1)).next()
}

/// The non-empty substring with the greatest length × count, which may be a whole document that
/// occurs once. It is `None` if the text has no symbols. O(n).
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SuffixArray, greatest_coverage};
///
/// let best = greatest_coverage(&SuffixArray::new("abxab")?).unwrap();
/// assert_eq!((best.len, best.count), (5, 1));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn greatest_coverage<S: Symbol>(array: &SuffixArray<S>) -> Option<Substring> {
    let candidates = greatest_repeat_coverage(array).into_iter().chain(longest_occurring(array, 1));
    candidates.min_by_key(|best| (Reverse(best.coverage()), best.first, best.len))
}

/// The iterator of [`maximal_repeats`].
#[derive(Clone)]
pub struct Repeats<'a, S: Symbol> {
    tape: &'a Tape<S>,
    sorted: std::vec::IntoIter<Repeat>,
}

impl<S: Symbol> Iterator for Repeats<'_, S> {
    type Item = Substring;

    fn next(&mut self) -> Option<Substring> {
        let Repeat { first, len, count } = self.sorted.next()?;
        let first = self.tape.position(first as usize);
        Some(Substring { first, len: len as usize, count: count as usize })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.sorted.size_hint()
    }
}

impl<S: Symbol> ExactSizeIterator for Repeats<'_, S> {}
impl<S: Symbol> FusedIterator for Repeats<'_, S> {}
crate::opaque_debug!(Repeats<'a, S: Symbol>);

#[derive(Clone, Copy)]
struct Repeat {
    first: u32,
    len: u32,
    count: u32,
}

/// The lesser comes first.
type Rank = (Reverse<u64>, u32, u32);

impl Repeat {
    #[inline]
    fn rank(self, by: RankBy) -> Rank {
        let score = match by {
            RankBy::Length => self.len.into(),
            RankBy::Count => self.count.into(),
            RankBy::Coverage => u64::from(self.len) * u64::from(self.count),
        };
        (Reverse(score), self.first, self.len)
    }
}

struct Finder<'a, S: Symbol> {
    ranked: Ranked<'a, S>,
    filter: RepeatFilter,
    found: Vec<Repeat>,
    /// The best repeat that has been dropped from the top.
    cutoff: Option<Rank>,
}

/// What the occurrences in a subtree have in common.
#[derive(Clone, Copy)]
struct Subtree<S> {
    first: u32,
    /// The symbol before them all, if there is one.
    before: Option<S>,
}

impl<S: Symbol> Finder<'_, S> {
    #[inline]
    fn offer(&mut self, repeat: Repeat) {
        if self.cutoff.is_none_or(|cutoff| repeat.rank(self.filter.by) < cutoff) {
            self.found.push(repeat);
            // Selecting takes linear time, so waiting for twice the number makes it O(1) for each.
            if self.filter.top.is_some_and(|top| self.found.len() / 2 > top) {
                self.keep_top();
            }
        }
    }

    fn keep_top(&mut self) {
        let by = self.filter.by;
        if let Some(top) = self.filter.top.filter(|&top| top < self.found.len()) {
            let (_, dropped, _) = self.found.select_nth_unstable_by_key(top, |r| r.rank(by));
            self.cutoff = Some(dropped.rank(by));
            self.found.truncate(top);
        }
    }
}

impl<S: Symbol> Intervals for Finder<'_, S> {
    type Child = Subtree<S>;

    #[inline]
    fn leaf(&mut self, rank: usize) -> Subtree<S> {
        let before = symbol_before_in_scan(&self.ranked, rank);
        let before = before.filter(|&before| !self.filter.acgt_only || is_base(before));
        Subtree { first: self.ranked.suffixes[rank], before }
    }

    #[inline]
    fn interval(&mut self, len: usize, ranks: Range<usize>, children: &[Subtree<S>]) -> Subtree<S> {
        let join = |a: Subtree<S>, b: Subtree<S>| Subtree {
            first: a.first.min(b.first),
            before: a.before.filter(|_| a.before == b.before),
        };
        let all = children.iter().copied().reduce(join);
        let all = all.unwrap_or(Subtree { first: 0, before: None });
        let passes = len >= self.filter.min_len.max(1) && ranks.len() >= self.filter.min_count;
        if passes && all.before.is_none() {
            self.offer(Repeat { first: all.first, len: narrow(len), count: narrow(ranks.len()) });
        }
        all
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.found[..])
    }
}
