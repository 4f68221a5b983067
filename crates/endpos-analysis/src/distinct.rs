//! Counts and numbers the distinct substrings.
//!
//! Every substring is a prefix of a suffix. Going through the suffixes in sorted order, the
//! prefixes of a suffix that have not been seen before are those that are longer than its LCP. They
//! come out in sorted order too. For `banana`:
//!
//! ```text
//! suffix   LCP   new prefixes
//! a        0     a
//! ana      1     an ana
//! anana    3     anan anana
//! banana   0     b ba ban bana banan banana
//! na       0     n na
//! nana     2     nan nana
//! ```

use std::ops::Range;

use endpos_array::internal::Ranked;
use endpos_core::internal::progress::Monitor;

use crate::{Error, Options, Substring, SuffixArray, Symbol};

/// How many distinct substrings there are of each length, up to the longest document's. The index
/// is the length; entry 0 is 0, as counts leave the empty string out. O(n).
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SuffixArray, distinct_by_length};
///
/// assert_eq!(distinct_by_length(&SuffixArray::new("banana")?), [0, 3, 3, 3, 3, 2, 1]);
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn distinct_by_length<S: Symbol>(array: &SuffixArray<S>) -> Vec<u64> {
    Monitor::without_options(|options| distinct_by_length_with(array, options))
}

/// [`distinct_by_length`] with progress, cancellation and a memory budget.
///
/// # Errors
///
/// If it is cancelled or over the budget.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{ErrorKind, Options, SuffixArray, distinct_by_length_with};
///
/// let array = SuffixArray::new("banana")?;
/// let options = Options::new().memory_budget(16);
/// let error = distinct_by_length_with(&array, &options).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::OverBudget);
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn distinct_by_length_with<S: Symbol>(
    array: &SuffixArray<S>,
    options: &Options<'_>,
) -> Result<Vec<u64>, Error> {
    let Ranked { tape, lcp, .. } = Ranked::of(array);
    let lens = tape.extents().map(|extent| extent.len()).max().unwrap_or(0) + 1;
    let monitor = Monitor::for_index(options, array)?.holding(lens.saturating_mul(8))?;

    // A suffix adds one substring of each length above its LCP, up to its own length. To record
    // such a range in O(1), `counts` starts as a difference array: plus one at the suffix's length,
    // and minus one at its LCP. Summing from the longest length down then gives the counts. For
    // `banana`, with its empty suffix:
    //
    // ```text
    // length        0  1  2  3  4  5  6
    // difference   -3  0  0  0  1  1  1
    // sum           0  3  3  3  3  2  1
    // ```
    //
    // A difference may be negative, so the arithmetic wraps. The sums never are.
    let mut counts = vec![0u64; lens];
    tape.extents()
        .for_each(|extent| counts[..=extent.len()].iter_mut().for_each(|count| *count += 1));
    monitor.each("counting substrings", lcp.len(), |rank| {
        let count = &mut counts[lcp[rank] as usize];
        *count = count.wrapping_sub(1);
    })?;
    for len in (1..lens).rev() {
        counts[len - 1] = counts[len - 1].wrapping_add(counts[len]);
    }
    Ok(counts)
}

/// Ranks between two stored sums.
const STRIDE: usize = 64;

/// The distinct non-empty substrings in sorted order, by their number.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SortedSubstrings, SubstringIndex, SuffixArray};
///
/// let array = SuffixArray::new("banana")?;
/// let fifth = SortedSubstrings::new(&array).kth(5).unwrap();
/// assert_eq!(fifth.symbols(array.text()), b"anana");
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
#[derive(Clone)]
pub struct SortedSubstrings<'a, S: Symbol> {
    ranked: Ranked<'a, S>,
    /// Entry `i` is the number of substrings that the ranks before `i * STRIDE` add.
    before: Vec<u64>,
}

impl<'a, S: Symbol> SortedSubstrings<'a, S> {
    /// Numbers the substrings, in O(n) and a bit for each symbol.
    pub fn new(array: &'a SuffixArray<S>) -> Self {
        Monitor::without_options(|options| Self::with_options(array, options))
    }

    /// [`new`](Self::new) with progress, cancellation and a memory budget.
    ///
    /// # Errors
    ///
    /// If it is cancelled or over the budget.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_analysis::{ErrorKind, Options, SortedSubstrings, SuffixArray};
    ///
    /// let array = SuffixArray::new("banana")?;
    /// let options = Options::new().memory_budget(16);
    /// let error = SortedSubstrings::with_options(&array, &options).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::OverBudget);
    /// # Ok::<(), endpos_analysis::Error>(())
    /// ```
    pub fn with_options(array: &'a SuffixArray<S>, options: &Options<'_>) -> Result<Self, Error> {
        let mut this = Self { ranked: Ranked::of(array), before: Vec::new() };
        let ranks = this.ranked.lcp.len();
        let monitor = Monitor::for_index(options, array)?.holding(ranks / STRIDE * 8)?;
        let mut total = 0;
        monitor.each("numbering substrings", ranks, |rank| {
            if rank % STRIDE == 0 {
                this.before.push(total);
            }
            total += this.new_lens(rank).len() as u64;
        })?;
        Ok(this)
    }

    /// The `k`-th substring, counting from 1, or `None` for 0 and past the last. O(log n).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_analysis::{SortedSubstrings, SubstringIndex, SuffixArray};
    ///
    /// let array = SuffixArray::new("aba")?;
    /// let sorted = SortedSubstrings::new(&array);
    /// let all = (1..).map_while(|k| sorted.kth(k)).map(|found| found.symbols(array.text()));
    /// assert!(all.eq(["a", "ab", "aba", "b", "ba"].map(str::as_bytes)));
    /// # Ok::<(), endpos_analysis::Error>(())
    /// ```
    pub fn kth(&self, k: u64) -> Option<Substring> {
        // Find the stride that adds the `k`th substring, and then the rank within it.
        let stride = self.before.partition_point(|&before| before < k).checked_sub(1)?;
        let mut skip = k - 1 - self.before[stride];
        for rank in (stride * STRIDE..self.ranked.lcp.len()).take(STRIDE) {
            let lens = self.new_lens(rank);
            if skip < lens.len() as u64 {
                let len = lens.start + skip as usize;
                let ranks = self.ranked.around(rank, len);
                let first = self.ranked.tape.position(self.ranked.first_slot(ranks.clone()));
                return Some(Substring { first, len, count: ranks.len() });
            }
            skip -= lens.len() as u64;
        }
        None
    }

    /// The lengths of a suffix's prefixes that no earlier rank has.
    #[inline]
    fn new_lens(&self, rank: usize) -> Range<usize> {
        let len = self.ranked.tape.suffix(self.ranked.slot(rank)).len();
        self.ranked.lcp[rank] as usize + 1..len + 1
    }
}

crate::opaque_debug!(SortedSubstrings<'a, S: Symbol>);
