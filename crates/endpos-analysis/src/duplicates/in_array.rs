use std::iter::FusedIterator;

use bitvec::vec::BitVec;
use endpos_array::internal::Ranked;
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;

use super::{Copies, Duplicate};
use crate::runs::for_each_repeated_window;
use crate::{Error, Options, Position, SuffixArray, Symbol};

/// Everything that a repeat of at least `min_len` symbols covers, in order: the union of the
/// windows of that length that occur twice or more, with touching ranges merged. A length of 0 is
/// as 1. O(n), in a bit for each symbol. A [`DuplicateFinder`](super::DuplicateFinder) needs no array.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{Copies, SuffixArray, duplicates};
///
/// let array = SuffixArray::new("abcdXcdefYabcdef")?;
/// let ranges = |copies| duplicates(&array, 4, copies).map(|range| range.start..range.end);
/// assert!(ranges(Copies::All).eq([0..4, 5..9, 10..16]));
/// assert!(ranges(Copies::AllButFirst).eq(Some(10..16)));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn duplicates<S: Symbol>(
    array: &SuffixArray<S>,
    min_len: usize,
    copies: Copies,
) -> Duplicates<'_, S> {
    Monitor::without_options(|options| duplicates_with(array, min_len, copies, options))
}

/// [`duplicates`] with progress, cancellation and a memory budget.
///
/// # Errors
///
/// If it is cancelled or over the budget.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{Copies, ErrorKind, Options, SuffixArray, duplicates_with};
///
/// let array = SuffixArray::new("banana")?;
/// let options = Options::new().memory_budget(16);
/// let error = duplicates_with(&array, 2, Copies::All, &options).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::OverBudget);
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn duplicates_with<'a, S: Symbol>(
    array: &'a SuffixArray<S>,
    min_len: usize,
    copies: Copies,
    options: &Options<'_>,
) -> Result<Duplicates<'a, S>, Error> {
    let Ranked { tape, suffixes, lcp, .. } = Ranked::of(array);
    let window = min_len.max(1);
    let monitor = Monitor::for_index(options, array)?.holding(suffixes.len() / 8)?;
    // A repeat of any greater length is covered by its windows, which repeat too. So it is enough
    // to mark where each repeated window starts, and to let the iterator merge them. With windows
    // of 4, `abcdXcdefYabcdef` has `abcd` at 0 and 10, and `cdef` at 5 and 12. The last two of
    // those four overlap, and merge into 10..16.
    let mut starts = BitVec::repeat(false, suffixes.len());
    for_each_repeated_window(lcp, window, monitor, |ranks| {
        let slots = &suffixes[ranks];
        let spared = slots.iter().min().filter(|_| copies == Copies::AllButFirst);
        slots.iter().for_each(|slot| starts.set(*slot as usize, Some(slot) != spared));
    })?;
    Ok(Duplicates { tape, starts, window, next: 0 })
}

/// The iterator of [`duplicates`].
#[derive(Clone)]
pub struct Duplicates<'a, S: Symbol> {
    tape: &'a Tape<S>,
    /// The slots at which a duplicated window starts.
    starts: BitVec,
    window: usize,
    next: usize,
}

impl<S: Symbol> Iterator for Duplicates<'_, S> {
    type Item = Duplicate;

    fn next(&mut self) -> Option<Duplicate> {
        let first = self.next + self.starts[self.next..].first_one()?;
        // Jump to the furthest window that overlaps or touches the last one, until there is none.
        // This never reaches the next document: no window covers the slot that ends this one.
        let mut last = first;
        while let Some(further) = self.starts[last + 1..=last + self.window].last_one() {
            last += 1 + further;
        }
        self.next = last + self.window;
        let Position { document, offset: start } = self.tape.position(first);
        Some(Duplicate { document, start, end: start + (self.next - first) })
    }
}

impl<S: Symbol> FusedIterator for Duplicates<'_, S> {}
crate::opaque_debug!(Duplicates<'a, S: Symbol>);
