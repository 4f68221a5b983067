use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use endpos_core::{Error, MemoryUsage, Pattern, Symbol, Text};

use super::{Steps, check_growth, overlap};
use crate::implicit_tree::{Sliding, Starts};

/// The suffix tree of exactly the last symbols of a stream.
///
/// [`push`](Self::push) and [`pop_front`](Self::pop_front) take amortised O(1), whatever the
/// alphabet, and memory follows the symbols that are in the window. Only the window is bounded, so
/// offsets are `u64` and count from the start of the stream. The window is one document: the empty
/// pattern occurs in it even when it is empty. A method takes O(1) unless it says otherwise.
///
/// # Examples
///
/// ```
/// use endpos_dynamic::SlidingTree;
///
/// let mut tree = SlidingTree::<u8>::new(3);
/// tree.extend_from_slice("abcab")?;
/// assert_eq!(tree.range(), 2..5);
/// assert_eq!((tree.count("ab"), tree.count("abc")), (1, 0));
/// assert!(tree.occurrences("ab").eq([3]));
/// assert_eq!(tree.distinct_substrings(), 6);
///
/// assert_eq!(tree.pop_front(), Some(b'c'));
/// assert!(!tree.contains("ca"));
/// # Ok::<(), endpos_dynamic::Error>(())
/// ```
#[derive(Clone)]
pub struct SlidingTree<S: Symbol = u8> {
    window: usize,
    sliding: Sliding<S>,
}

/// Symbols that an LZ77 encoder can copy from a window: the answer of
/// [`SlidingTree::longest_match`] and its kin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct WindowMatch {
    /// The offset in the stream to copy from. It is in the window.
    pub start: u64,
    /// The number of symbols, at least 1.
    pub len: usize,
    /// How far `start` is before the place to copy to, at least 1.
    pub distance: usize,
}

impl<S: Symbol> SlidingTree<S> {
    /// An empty tree that keeps the last `window` symbols. It reserves no memory for them.
    ///
    /// Every size is allowed. A window of 0 stays empty. One of [`MAX_SIZE`](crate::MAX_SIZE) or
    /// more, such as `usize::MAX`, never fills, so only [`pop_front`](Self::pop_front) moves it.
    pub fn new(window: usize) -> Self {
        Self { window, sliding: Sliding::starting_at(0) }
    }

    /// Appends a symbol, and drops the oldest if the window is full. Amortised O(1).
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the tree would pass
    /// [`MAX_SIZE`](crate::MAX_SIZE), which takes a window at least that large. Nothing changes
    /// then.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::{SlidingTree, Text};
    ///
    /// let mut tree = SlidingTree::<u8>::new(2);
    /// tree.extend_from_slice("ab")?;
    /// tree.push(b'c')?;
    /// assert_eq!((tree.to_text(), tree.range()), (Text::from("bc"), 1..3));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    #[inline]
    pub fn push(&mut self, symbol: S) -> Result<(), Error> {
        self.extend_from_slice([symbol])
    }

    /// Appends symbols as [`push`](Self::push) would, but skips those that would leave the window
    /// again. Amortised O(min(symbols, window)).
    ///
    /// # Errors
    ///
    /// As [`push`](Self::push). No symbol is appended then.
    #[inline]
    pub fn extend_from_slice(&mut self, symbols: impl Pattern<S>) -> Result<(), Error> {
        let symbols = symbols.symbols();
        check_growth(self.symbol_count(), symbols.len(), self.window)?;
        let skipped = symbols.len().saturating_sub(self.window);
        if skipped > 0 {
            self.sliding.restart_at(self.range().end + skipped as u64);
        }
        for &symbol in &symbols[skipped..] {
            if self.symbol_count() == self.window {
                self.sliding.pop_front();
            }
            self.sliding.push_back(symbol);
        }
        Ok(())
    }

    /// Removes the oldest symbol and returns it, or `None` if there is none. Amortised O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::SlidingTree;
    ///
    /// let mut tree = SlidingTree::<u8>::new(usize::MAX);
    /// tree.extend_from_slice("ab")?;
    /// assert_eq!((tree.pop_front(), tree.symbol_count()), (Some(b'a'), 1));
    /// assert_eq!((tree.pop_front(), tree.pop_front()), (Some(b'b'), None));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    #[inline]
    pub fn pop_front(&mut self) -> Option<S> {
        self.sliding.pop_front()
    }

    /// The most symbols that the tree keeps, as given to [`new`](Self::new).
    pub fn window(&self) -> usize {
        self.window
    }

    /// The number of symbols in the window.
    #[inline]
    pub fn symbol_count(&self) -> usize {
        self.sliding.tree().text().len()
    }

    /// The offsets in the stream that the window covers. The end is the number of symbols pushed.
    pub fn range(&self) -> Range<u64> {
        let front = self.sliding.tree().front();
        front..front + self.symbol_count() as u64
    }

    /// How many different non-empty substrings the window has. O(1).
    pub fn distinct_substrings(&self) -> u64 {
        self.sliding.tree().distinct_substrings()
    }

    /// Whether the pattern occurs in the window. O(pattern).
    pub fn contains(&self, pattern: impl Pattern<S>) -> bool {
        self.sliding.tree().contains(&pattern.symbols())
    }

    /// How often the pattern occurs in the window, overlaps included. O(pattern + occurrences).
    pub fn count(&self, pattern: impl Pattern<S>) -> usize {
        self.sliding.tree().starts(&pattern.symbols()).count()
    }

    /// The offset in the stream of each occurrence in the window, lazily, in any order.
    /// O(pattern + occurrences) for all.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::SlidingTree;
    ///
    /// let mut tree = SlidingTree::<u8>::new(4);
    /// tree.extend_from_slice("banana")?;
    /// let mut offsets = Vec::from_iter(tree.occurrences("a"));
    /// offsets.sort();
    /// assert_eq!(offsets, [3, 5]);
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn occurrences(&self, pattern: impl Pattern<S>) -> WindowOccurrences<'_, S> {
        let tree = self.sliding.tree();
        WindowOccurrences { starts: tree.starts(&pattern.symbols()), front: tree.front() }
    }

    /// The longest prefix of `lookahead` that occurs in the window, or `None` if that is empty.
    /// O(its length).
    ///
    /// Of several occurrences it gives any one, the same after the same calls.
    /// [`occurrences`](Self::occurrences) has them all, to choose the first or the nearest from.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::SlidingTree;
    ///
    /// let mut tree = SlidingTree::<u8>::new(100);
    /// tree.extend_from_slice("xab")?;
    /// let found = tree.longest_match("ababb").unwrap();
    /// assert_eq!((found.start, found.distance, found.len), (1, 2, 2));
    /// assert_eq!(tree.longest_match("zab"), None);
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn longest_match(&self, lookahead: impl Pattern<S>) -> Option<WindowMatch> {
        let source = self.sliding.tree().longest_prefix(&lookahead.symbols())?;
        Some(self.copy(source, self.symbol_count()))
    }

    /// As [`longest_match`](Self::longest_match), but the match only has to start in the window.
    /// It may run on into `lookahead` itself, as LZ77 allows, and then its length is more than its
    /// distance. O(its length).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::SlidingTree;
    ///
    /// let mut tree = SlidingTree::<u8>::new(100);
    /// tree.extend_from_slice("xab")?;
    /// let found = tree.longest_overlapping_match("ababb").unwrap();
    /// assert_eq!((found.distance, found.len), (2, 4));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn longest_overlapping_match(&self, lookahead: impl Pattern<S>) -> Option<WindowMatch> {
        let tree = self.sliding.tree();
        let lookahead = lookahead.symbols();
        let inside = tree.longest_prefix(&lookahead)?;
        // The tree finds only matches that end in the window. One that runs on past the end begins
        // with a suffix of the window, which is itself a match, and so no longer than `inside`.
        // Only that many of the last symbols need to be searched.
        let tail = self.symbol_count() - inside.len();
        let (start, len) = overlap::longest_from(tree.text().range(tail..), &lookahead);
        let source = if len >= inside.len() { tail + start..tail + start + len } else { inside };
        Some(self.copy(source, self.symbol_count()))
    }

    /// An earlier occurrence of the longest suffix of the window that has one, or `None` if that
    /// suffix is empty. The distance is between the two. O(1).
    ///
    /// It serves an encoder or a predictor that has no lookahead.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::SlidingTree;
    ///
    /// let mut tree = SlidingTree::<u8>::new(100);
    /// tree.extend_from_slice("abcab")?;
    /// let found = tree.longest_repeated_suffix().unwrap();
    /// assert_eq!((found.start, found.distance, found.len), (0, 3, 2));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn longest_repeated_suffix(&self) -> Option<WindowMatch> {
        let source = self.sliding.tree().repeated_suffix()?;
        let target = self.symbol_count() - source.len();
        Some(self.copy(source, target))
    }

    /// A copy of the window as a text of one document, whose offset 0 is the start of
    /// [`range`](Self::range). O(window).
    pub fn to_text(&self) -> Text<S> {
        self.sliding.tree().to_text()
    }

    /// The bytes in use, the text included: at most 4,096, plus 128 for each symbol in the window.
    pub fn memory_usage(&self) -> MemoryUsage {
        self.sliding.memory_usage()
    }

    /// The match that copies from one place to another, both counted from the window's start.
    fn copy(&self, source: Range<usize>, target: usize) -> WindowMatch {
        let start = self.range().start + source.start as u64;
        WindowMatch { start, len: source.len(), distance: target - source.start }
    }
}

#[doc(hidden)]
impl<S: Symbol> Steps for SlidingTree<S> {
    fn steps(&self) -> u64 {
        self.sliding.tree().steps()
    }
}

impl<S: Symbol> fmt::Debug for SlidingTree<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SlidingTree")
            .field("window", &self.window)
            .field("range", &self.range())
            .finish_non_exhaustive()
    }
}

/// The iterator of [`SlidingTree::occurrences`].
#[derive(Clone)]
pub struct WindowOccurrences<'a, S: Symbol = u8> {
    starts: Starts<'a, S>,
    front: u64,
}

impl<S: Symbol> Iterator for WindowOccurrences<'_, S> {
    type Item = u64;

    fn next(&mut self) -> Option<u64> {
        Some(self.front + self.starts.next()? as u64)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.starts.size_hint()
    }
}

impl<S: Symbol> FusedIterator for WindowOccurrences<'_, S> {}

impl<S: Symbol> fmt::Debug for WindowOccurrences<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WindowOccurrences").finish_non_exhaustive()
    }
}
