//! The arrays themselves, for users' own algorithms.

use std::ops::Range;

use endpos_core::{Pattern, Position, Symbol};

use crate::SuffixArray;
use crate::extrema::RangeMinima;
use crate::views::{Bwt, Inverse, RawArray, Suffixes};

/// # Shape
impl<S: Symbol> SuffixArray<S> {
    /// Where each suffix starts, by rank. O(1) for each, and for the iterator's `nth`.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_array::SuffixArray;
    ///
    /// let array = SuffixArray::new("banana")?;
    /// assert!(array.suffixes().map(|start| start.offset).eq([5, 3, 1, 0, 4, 2]));
    /// # Ok::<(), endpos_array::Error>(())
    /// ```
    pub fn suffixes(&self) -> Suffixes<'_, S> {
        Suffixes::new(self.tape(), &self.sorted.suffixes[self.empty_suffixes()..])
    }

    /// Where the suffix of this rank starts, or `None` past the last. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_array::{Position, SuffixArray};
    ///
    /// let array = SuffixArray::new("banana")?;
    /// assert_eq!(array.suffix(0), Some(Position { document: 0, offset: 5 }));
    /// assert_eq!(array.suffix(6), None);
    /// # Ok::<(), endpos_array::Error>(())
    /// ```
    pub fn suffix(&self, rank: usize) -> Option<Position> {
        self.suffixes().nth(rank)
    }

    /// The stored array, without a copy. For one document its values are offsets. For several, they
    /// count on through the documents, each taking its length plus one. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_array::{SuffixArray, Text};
    ///
    /// let array = SuffixArray::new(Text::from_documents(["ba", "ab"]))?;
    /// assert!(array.raw_suffixes().iter().eq([1, 3, 4, 0]));
    /// # Ok::<(), endpos_array::Error>(())
    /// ```
    pub fn raw_suffixes(&self) -> RawArray<'_> {
        RawArray::new(&self.sorted.suffixes[self.empty_suffixes()..])
    }

    /// The LCP array, without a copy: entry `i` is the length of the common prefix of the suffixes
    /// of ranks `i - 1` and `i`, and entry 0 is 0. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_array::SuffixArray;
    ///
    /// let array = SuffixArray::new("banana")?;
    /// assert!(array.lcp().iter().eq([0, 1, 3, 0, 0, 2]));
    /// # Ok::<(), endpos_array::Error>(())
    /// ```
    pub fn lcp(&self) -> RawArray<'_> {
        RawArray::new(&self.sorted.lcp[self.empty_suffixes()..])
    }

    /// The Burrows-Wheeler transform: by rank, the symbol before each suffix, or for a whole
    /// document its last symbol. O(1) for each.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_array::SuffixArray;
    ///
    /// let array = SuffixArray::new("banana")?;
    /// assert!(array.bwt().eq(*b"nnbaaa"));
    /// # Ok::<(), endpos_array::Error>(())
    /// ```
    pub fn bwt(&self) -> Bwt<'_, S> {
        Bwt::new(self.suffixes())
    }

    /// The ranks of the suffixes that start with `pattern`. If there are none, the range is empty
    /// and starts where the pattern would sort. O(m log n) at worst for m symbols.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_array::SuffixArray;
    ///
    /// let array = SuffixArray::new("banana")?;
    /// assert_eq!(array.range("ana"), 1..3);
    /// assert_eq!(array.range("c"), 4..4);
    /// # Ok::<(), endpos_array::Error>(())
    /// ```
    pub fn range(&self, pattern: impl Pattern<S>) -> Range<usize> {
        let ranks = self.search(&pattern.symbols());
        let empty = self.empty_suffixes();
        ranks.start.saturating_sub(empty)..ranks.end.saturating_sub(empty)
    }

    /// The inverse array: the rank of each suffix, in the order of their positions. Amortised O(1)
    /// for each.
    ///
    /// The first call builds a table in O(n).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_array::SuffixArray;
    ///
    /// let array = SuffixArray::new("banana")?;
    /// assert!(array.inverse().eq([3, 2, 5, 1, 4, 0]));
    /// # Ok::<(), endpos_array::Error>(())
    /// ```
    pub fn inverse(&self) -> Inverse<'_> {
        Inverse::new(self.ranks_by_slot(), self.empty_suffixes())
    }

    /// The rank of the suffix at a position, or `None` if no symbol is there. O(1), once the first
    /// call has built the [`inverse`](Self::inverse).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_array::{Position, SuffixArray};
    ///
    /// let array = SuffixArray::new("banana")?;
    /// assert_eq!(array.rank(Position { document: 0, offset: 0 }), Some(3));
    /// assert_eq!(array.rank(Position { document: 0, offset: 6 }), None);
    /// # Ok::<(), endpos_array::Error>(())
    /// ```
    pub fn rank(&self, position: Position) -> Option<usize> {
        let slot = self.tape().slot_of(position)?;
        (self.ranks_by_slot()[slot] as usize).checked_sub(self.empty_suffixes())
    }

    /// How many symbols the text has in common from two positions on, or `None` if one is outside
    /// the text. O(1), once the first call has built the [`inverse`](Self::inverse) and a table of
    /// range minima, in O(n).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_array::{Position, SuffixArray};
    ///
    /// let at = |offset| Position { document: 0, offset };
    /// assert_eq!(SuffixArray::new("banana")?.common_prefix_len(at(1), at(3)), Some(3));
    /// # Ok::<(), endpos_array::Error>(())
    /// ```
    pub fn common_prefix_len(&self, a: Position, b: Position) -> Option<usize> {
        let (a, b) = (self.tape().slot_of(a)?, self.tape().slot_of(b)?);
        if a == b {
            return Some(self.tape().suffix(a).len());
        }
        let [a, b] = [a, b].map(|slot| self.ranks_by_slot()[slot] as usize);
        let minima = self.lcp_ranges.get_or_init(|| RangeMinima::new(&self.sorted.lcp));
        Some(minima.of(&self.sorted.lcp, a.min(b) + 1..a.max(b) + 1))
    }

    /// The stored arrays start with each document's empty suffix, which the API leaves out.
    fn empty_suffixes(&self) -> usize {
        self.text.document_count()
    }
}
