use std::ops::Range;

use endpos_core::Symbol;
use endpos_core::internal::text::Tape;

use crate::SuffixArray;
use crate::extrema::Minima;
use crate::inverse::InverseBan;

/// A suffix array as it is stored: slots by rank, with the documents' empty suffixes first.
#[derive(Clone, Copy)]
pub struct Ranked<'a, S: Symbol> {
    array: &'a SuffixArray<S>,
    /// The text.
    pub tape: &'a Tape<S>,
    /// The slot of each rank.
    pub suffixes: &'a [u32],
    /// The LCP array: how many symbols each suffix shares with that of the rank before.
    pub lcp: &'a [u32],
    /// Answers range minimum queries on `suffixes`.
    pub suffix_minima: &'a Minima,
    /// Answers range minimum queries on `lcp`.
    pub lcp_minima: &'a Minima,
}

impl<'a, S: Symbol> Ranked<'a, S> {
    /// The tables of an array.
    pub fn of(array: &'a SuffixArray<S>) -> Self {
        Self {
            array,
            tape: array.tape(),
            suffixes: &array.sorted.suffixes,
            lcp: &array.sorted.lcp,
            suffix_minima: &array.extrema.min,
            lcp_minima: &array.lcp_minima,
        }
    }

    /// The slot of a rank.
    #[inline]
    pub fn slot(&self, rank: usize) -> usize {
        self.suffixes[rank] as usize
    }

    /// The rank of a slot. The first call builds the inverse array.
    #[inline]
    pub fn rank(&self, slot: usize) -> usize {
        self.array.ranks_by_slot()[slot] as usize
    }

    /// Whether to use [`rank`](Self::rank), or to search for `len` symbols instead.
    #[inline]
    pub fn inverse_pays(&self, len: usize) -> bool {
        self.array.inverse.pays(self.suffixes, len)
    }

    /// Keeps queries from building the inverse array, for which a budget has no room.
    pub fn ban_inverse(&self) -> InverseBan {
        self.array.inverse.ban()
    }

    /// The bytes that [`rank`](Self::rank) has yet to take for the inverse array.
    pub fn missing_inverse_bytes(&self) -> usize {
        self.array.inverse.bytes().map_or(size_of_val(self.suffixes), |_| 0)
    }

    /// The least slot of some ranks.
    #[inline]
    pub fn first_slot(&self, ranks: Range<usize>) -> usize {
        self.suffix_minima.of(self.suffixes, ranks)
    }

    /// The ranks of the suffixes that share `len` symbols with the one of this rank.
    #[inline]
    pub fn around(&self, rank: usize, len: usize) -> Range<usize> {
        self.array.around(rank, len)
    }

    /// Ranks that include every suffix that starts with `pattern`, found without the text.
    #[inline]
    pub fn near(&self, pattern: &[S]) -> Range<usize> {
        self.array.samples.narrow_down(pattern, self.suffixes.len())
    }

    /// The rank among `ranks` whose suffix has the longest common prefix with `pattern`, and the
    /// length of that prefix. Every suffix of `ranks` must share at least `known` symbols with the
    /// pattern.
    #[inline]
    pub fn closest(&self, ranks: Range<usize>, known: usize, pattern: &[S]) -> (usize, usize) {
        self.array.closest(ranks, known, pattern)
    }
}
