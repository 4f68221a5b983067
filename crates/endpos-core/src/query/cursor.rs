use std::fmt;

use super::index::has_documents;
use super::{LocusOf, Primitives};
use crate::{Continuations, Occurrences, SubstringIndex};

/// Reads a query symbol by symbol and follows its *match*: the longest suffix of everything read
/// that occurs in the text.
///
/// [`SubstringIndex::cursor`] makes one. It is a few words in size, so a clone is a cheap way to
/// try a symbol and come back. It borrows its index; an [`OwnedCursor`](crate::OwnedCursor) does
/// not.
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
///
/// let index = SuffixArray::new("banana")?;
/// let mut cursor = index.cursor();
/// cursor.push(b'a');
/// assert_eq!(cursor.clone().push(b'b'), 1); // "ab" does not occur, but "b" does
/// assert_eq!(cursor.push(b'n'), 2);
/// # Ok::<(), endpos::Error>(())
/// ```
pub struct Cursor<'a, I: SubstringIndex> {
    index: &'a I,
    locus: LocusOf<I>,
}

impl<'a, I: SubstringIndex> Cursor<'a, I> {
    pub(crate) fn new(index: &'a I) -> Self {
        Self { index, locus: index.__primitives().empty_locus() }
    }

    /// Reads one more symbol and returns the match's new length, which is 0 for a symbol that is
    /// not in the text.
    ///
    /// A query of m symbols takes O(m) steps in all; a single push can take more than one.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// let mut cursor = index.cursor();
    /// assert_eq!(b"anabx".map(|symbol| cursor.push(symbol)), [1, 2, 3, 1, 0]);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    #[inline]
    pub fn push(&mut self, symbol: I::Symbol) -> usize {
        self.locus = self.index.__primitives().follow(self.locus, symbol);
        self.locus.len
    }

    /// Shortens the match to its longest suffix that some symbol follows in the text, and returns
    /// that length. This is the back-off of an n-gram model with no bound on n. Amortised O(1)
    /// steps.
    ///
    /// What is dropped could not have been extended, so later pushes return what they would have.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// let mut cursor = index.cursor();
    /// assert_eq!(b"nana".map(|symbol| cursor.push(symbol)), [1, 2, 3, 4]);
    /// assert_eq!(cursor.back_off(), 3); // nothing follows "nana", but "n" follows "ana"
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn back_off(&mut self) -> usize {
        let index = self.index.__primitives();
        while self.locus.len > 0 && !index.continues_at(self.locus) {
            self.locus = index.shorten(self.locus);
        }
        self.locus.len
    }

    /// Forgets everything that was read. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// let mut cursor = index.cursor();
    /// cursor.push(b'b');
    /// cursor.reset();
    /// assert_eq!((cursor.match_len(), cursor.push(b'a')), (0, 1));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn reset(&mut self) {
        self.locus = self.index.__primitives().empty_locus();
    }

    /// The length of the match. O(1).
    pub fn match_len(&self) -> usize {
        self.locus.len
    }

    /// How often the match occurs. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// let mut cursor = index.cursor();
    /// cursor.push(b'a');
    /// assert_eq!(cursor.count(), 3);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn count(&self) -> usize {
        self.occurring().map_or(0, |locus| self.index.__primitives().count_at(locus))
    }

    /// Where the match occurs, as [`SubstringIndex::occurrences`] gives it. O(1) for each.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// let mut cursor = index.cursor();
    /// cursor.push(b'b');
    /// assert!(cursor.occurrences().eq([Position { document: 0, offset: 0 }]));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn occurrences(&self) -> Occurrences<'a, I> {
        Occurrences::new(self.index, self.occurring())
    }

    /// What follows the match, as [`SubstringIndex::continuations`] gives it. O(k log k) for k
    /// symbols.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// let mut cursor = index.cursor();
    /// cursor.push(b'n');
    /// assert!(cursor.continuations().eq([(b'a', 2)]));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn continuations(&self) -> Continuations<'a, I::Symbol> {
        Continuations::at(self.index, self.occurring())
    }

    fn occurring(&self) -> Option<LocusOf<I>> {
        has_documents(self.index).then_some(self.locus)
    }
}

/// An index that is a graph, so that a cursor can say where in it its match is: the automaton, the
/// CDAWG and the tree. Only endpos implements it.
pub trait HasStates: SubstringIndex {
    /// The id of a state or a node.
    type State: Copy;

    /// The state that a string leads to, or the node at or below its place.
    #[doc(hidden)]
    fn __state_at(&self, locus: LocusOf<Self>) -> Self::State;
}

impl<I: HasStates> Cursor<'_, I> {
    /// The state of the match, for the methods that show the structure's shape. In a tree or a
    /// CDAWG it is the first node at or below the match. So it is what `state_of` or `locus` gives
    /// for the match, at the cost of one step of the shape and without a search.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// let mut cursor = automaton.cursor();
    /// cursor.push(b'c');
    /// assert_eq!(automaton.longest_string(cursor.state()), b"bc");
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn state(&self) -> I::State {
        self.index.__state_at(self.locus)
    }
}

impl<I: SubstringIndex> Clone for Cursor<'_, I> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<I: SubstringIndex> fmt::Debug for Cursor<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cursor").field("match_len", &self.match_len()).finish_non_exhaustive()
    }
}
