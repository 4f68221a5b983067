//! How the array is stored.

use std::fmt;
use std::iter::{Map, Zip};
use std::slice::Iter;

use endpos_core::internal::query::{SortedSlots, Suffix};
use endpos_core::internal::text::Tape;
use endpos_core::internal::values::memory_usage;
use endpos_core::{MemoryUsage, SortedSuffixes, SubstringIndex, Symbol, Text};
use endpos_storage::Lazy;

use crate::extrema::{Extrema, Minima, RangeMinima};
use crate::inverse::LazyInverse;
use crate::samples::Samples;
use crate::sorted::Sorted;

/// A text's non-empty suffixes in order, with the common prefix of each pair of neighbours.
///
/// A proper prefix sorts first, and equal suffixes sort by document. A suffix's place in the order
/// is its *rank*.
///
/// Queries are the methods of [`SubstringIndex`]. Locating a pattern of m symbols takes O(m log n)
/// at worst and about O(m + log n) on real text, and each step of a cursor or of `continuations`
/// gains a factor of log n. Where a cursor's match breaks, it searches again, until such searches
/// have cost as much as the [`inverse`](Self::inverse): then it builds that.
///
/// # Examples
///
/// ```
/// use endpos_array::{SubstringIndex, SuffixArray, Text};
///
/// let array = SuffixArray::new(Text::from_documents(["ba", "ab"]))?;
/// let sorted = array.suffixes().map(|start| array.text().suffix(start).unwrap());
/// assert!(sorted.eq([&b"a"[..], b"ab", b"b", b"ba"]));
/// assert_eq!(array.count("b"), 2);
/// # Ok::<(), endpos_array::Error>(())
/// ```
#[derive(Clone)]
pub struct SuffixArray<S: Symbol = u8> {
    pub(crate) text: Text<S>,
    pub(crate) sorted: Sorted,
    pub(crate) extrema: Extrema,
    pub(crate) lcp_minima: Minima,
    pub(crate) samples: Samples,
    pub(crate) distinct_substrings: u64,
    pub(crate) inverse: LazyInverse,
    pub(crate) lcp_ranges: Lazy<RangeMinima>,
}

impl<S: Symbol> SuffixArray<S> {
    #[inline]
    pub(crate) fn tape(&self) -> &Tape<S> {
        Tape::of(&self.text)
    }

    #[inline]
    pub(crate) fn ranks_by_slot(&self) -> &[u32] {
        self.inverse.get_or_build(&self.sorted.suffixes)
    }
}

impl<S: Symbol> SubstringIndex for SuffixArray<S> {
    type Symbol = S;
    type __Primitives = Self;

    #[inline(always)]
    fn __primitives(&self) -> &Self {
        self
    }

    fn text(&self) -> &Text<S> {
        &self.text
    }

    fn distinct_substrings(&self) -> u64 {
        self.distinct_substrings
    }

    fn memory_usage(&self) -> MemoryUsage {
        memory_usage([
            ("text", Some(self.tape().bytes())),
            ("suffixes", Some(self.sorted.suffixes.bytes() + self.extrema.bytes())),
            ("lcp", Some(self.sorted.lcp.bytes() + self.lcp_minima.bytes())),
            ("search samples", Some(self.samples.bytes())),
            ("inverse", self.inverse.bytes()),
            ("range minima", self.lcp_ranges.get().map(RangeMinima::bytes)),
        ])
    }
}

impl<S: Symbol> SortedSuffixes for SuffixArray<S> {
    type __Slots = Self;

    fn __slots(&self) -> &Self {
        self
    }
}

#[doc(hidden)]
impl<S: Symbol> SortedSlots for SuffixArray<S> {
    type Sorted<'a> = Entries<'a>;

    fn sorted_slots(&self) -> Self::Sorted<'_> {
        entries(&self.sorted.suffixes, &self.sorted.lcp)
    }

    fn sorted_sections(&self, count: usize) -> Vec<Self::Sorted<'_>> {
        let Sorted { suffixes, lcp } = &self.sorted;
        let len = lcp.len().div_ceil(count).max(1);
        suffixes.chunks(len).zip(lcp.chunks(len)).map(|(slots, lcp)| entries(slots, lcp)).collect()
    }
}

type Entries<'a> = Map<Zip<Iter<'a, u32>, Iter<'a, u32>>, fn((&u32, &u32)) -> Suffix>;

fn entries<'a>(slots: &'a [u32], lcp: &'a [u32]) -> Entries<'a> {
    slots.iter().zip(lcp).map(|(&slot, &lcp)| Suffix { slot: slot as usize, lcp: lcp as usize })
}

impl<S: Symbol> fmt::Debug for SuffixArray<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tape().describe(f, "SuffixArray")
    }
}
