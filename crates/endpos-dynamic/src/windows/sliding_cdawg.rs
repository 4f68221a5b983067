use std::fmt;
use std::ops::Range;

use endpos_cdawg::OnlineCdawg;
use endpos_cdawg::internal::{last_document, steps};
use endpos_core::{Error, MemoryUsage, Pattern, Symbol, Text};

use super::{Steps, check_growth};

/// The CDAWG of at least the last `window` symbols of a stream, and of at most twice as many.
///
/// Answers are exact for the symbols in [`range`](Self::range). On repetitive text it is far
/// smaller than a [`SlidingTree`](crate::SlidingTree). Only the window is bounded, so offsets are
/// `u64` and count from the start of the stream. The window is one document: the empty pattern
/// occurs in it even when it is empty. A method takes O(1) unless it says otherwise.
///
/// # Why the window is approximate
///
/// Dropping one symbol takes one leaf from a suffix tree. But it can make many classes of
/// substrings merge, so keeping exactly k symbols costs Ω(k) a step, for the suffix automaton and
/// for the CDAWG, even amortised. This type lets the window grow to twice its size instead, and
/// then rebuilds from the last `window` symbols. So it reads each symbol at most twice.
///
/// # Examples
///
/// ```
/// use endpos_dynamic::SlidingCdawg;
///
/// let mut cdawg = SlidingCdawg::<u8>::new(3);
/// cdawg.extend_from_slice("abcdef")?;
/// assert_eq!((cdawg.range(), cdawg.contains("abc")), (0..6, true));
/// cdawg.push(b'g')?;
/// assert_eq!((cdawg.range(), cdawg.contains("abc")), (4..7, false));
/// assert_eq!(cdawg.find("fg"), Some(5));
/// # Ok::<(), endpos_dynamic::Error>(())
/// ```
#[derive(Clone)]
pub struct SlidingCdawg<S: Symbol = u8> {
    window: usize,
    /// The offset in the stream of the first symbol of `online`.
    front: u64,
    online: OnlineCdawg<S>,
    /// The steps of the CDAWGs before this one.
    earlier_steps: u64,
}

impl<S: Symbol> SlidingCdawg<S> {
    /// An empty CDAWG that keeps at least the last `window` symbols. It reserves no memory for
    /// them.
    ///
    /// Every size is allowed. A window of 0 stays empty. One of half [`MAX_SIZE`](crate::MAX_SIZE)
    /// or more never slides, since the CDAWG reaches that limit first.
    pub fn new(window: usize) -> Self {
        Self { window, front: 0, online: OnlineCdawg::new(), earlier_steps: 0 }
    }

    /// Appends a symbol. If that makes more than twice `window`, only the last `window` stay.
    /// Amortised O(1); the push that rebuilds takes O(window).
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the CDAWG would pass
    /// [`MAX_SIZE`](crate::MAX_SIZE), which takes a window at least half that large. Nothing
    /// changes then.
    #[inline]
    pub fn push(&mut self, symbol: S) -> Result<(), Error> {
        self.extend_from_slice([symbol])
    }

    /// Appends symbols, and ends with the range that [`push`](Self::push) would, but rebuilds at
    /// most once. Amortised O(min(symbols, window)).
    ///
    /// # Errors
    ///
    /// As [`push`](Self::push). No symbol is appended then.
    #[inline]
    pub fn extend_from_slice(&mut self, symbols: impl Pattern<S>) -> Result<(), Error> {
        let symbols = symbols.symbols();
        let most = self.window.saturating_mul(2);
        check_growth(self.symbol_count(), symbols.len(), most)?;
        match (self.symbol_count() + symbols.len()).saturating_sub(most) {
            0 => self.online.extend_from_slice(symbols),
            // Single pushes would rebuild at `2 * window + 1` symbols, and drop `window + 1` each
            // time. Dropping a multiple of that ends with the same range.
            excess => self.rebuild(excess.next_multiple_of(self.window + 1), &symbols),
        }
    }

    /// Starts again from the window followed by `added`, without the first `dropped` symbols.
    #[cold]
    fn rebuild(&mut self, dropped: usize, added: &[S]) -> Result<(), Error> {
        let from_window = dropped.min(self.symbol_count());
        let kept = [&last_document(&self.online)[from_window..], &added[dropped - from_window..]];
        let kept = kept.concat();
        self.earlier_steps = self.steps();
        self.front += dropped as u64;
        // The old graph is freed first, so there are never two.
        self.online = OnlineCdawg::new();
        self.online.extend_from_slice(kept)
    }

    /// The fewest symbols that stay when it slides, as given to [`new`](Self::new).
    pub fn window(&self) -> usize {
        self.window
    }

    /// The number of symbols that it covers.
    #[inline]
    pub fn symbol_count(&self) -> usize {
        self.online.symbol_count()
    }

    /// The offsets in the stream that it covers. The end is the number of symbols pushed.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::{SlidingCdawg, Text};
    ///
    /// let mut cdawg = SlidingCdawg::<u8>::new(2);
    /// cdawg.extend_from_slice("abcde")?;
    /// assert_eq!((cdawg.range(), cdawg.symbol_count(), cdawg.window()), (3..5, 2, 2));
    /// assert_eq!((cdawg.to_text(), cdawg.distinct_substrings()), (Text::from("de"), 3));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn range(&self) -> Range<u64> {
        self.front..self.front + self.symbol_count() as u64
    }

    /// How many different non-empty substrings the range has. O(1).
    pub fn distinct_substrings(&self) -> u64 {
        self.online.distinct_substrings()
    }

    /// Whether the pattern occurs in the range. O(pattern).
    pub fn contains(&self, pattern: impl Pattern<S>) -> bool {
        self.find(pattern).is_some()
    }

    /// The offset in the stream of the pattern's first occurrence in the range. O(pattern).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::SlidingCdawg;
    ///
    /// let mut cdawg = SlidingCdawg::<u8>::new(2);
    /// cdawg.extend_from_slice("abxab")?;
    /// assert_eq!((cdawg.find("ab"), cdawg.find("x")), (Some(3), None));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn find(&self, pattern: impl Pattern<S>) -> Option<u64> {
        let pattern = pattern.symbols();
        let offset = if pattern.is_empty() { 0 } else { self.online.find(pattern)?.offset };
        Some(self.front + offset as u64)
    }

    /// For each symbol of `query`, the length of the longest piece that ends with it and occurs in
    /// the range. O(query).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::SlidingCdawg;
    ///
    /// let mut cdawg = SlidingCdawg::<u8>::new(100);
    /// cdawg.extend_from_slice("stone")?;
    /// assert_eq!(cdawg.match_lengths("tony"), [1, 2, 3, 0]);
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn match_lengths(&self, query: impl Pattern<S>) -> Vec<usize> {
        self.online.match_lengths(query)
    }

    /// A copy of the range as a text of one document, whose offset 0 is the range's start.
    /// O(window).
    pub fn to_text(&self) -> Text<S> {
        last_document(&self.online).into()
    }

    /// The bytes in use, the text included.
    pub fn memory_usage(&self) -> MemoryUsage {
        self.online.memory_usage()
    }
}

#[doc(hidden)]
impl<S: Symbol> Steps for SlidingCdawg<S> {
    fn steps(&self) -> u64 {
        self.earlier_steps + steps(&self.online)
    }
}

impl<S: Symbol> fmt::Debug for SlidingCdawg<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SlidingCdawg")
            .field("window", &self.window)
            .field("range", &self.range())
            .finish_non_exhaustive()
    }
}
