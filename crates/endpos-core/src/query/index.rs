use super::{LocusOf, Primitives, batch};
use crate::{Continuations, Cursor, MemoryUsage, Occurrences, Pattern, Position, Symbol, Text};

/// The questions that every index answers, with the same answers whatever its structure.
///
/// Occurrences may overlap, and never cross from one document into the next. The empty pattern
/// occurs at every offset `0..=len` of every document.
///
/// Costs are promised by each structure, in its own documentation. Those given here hold for the
/// automaton, the CDAWG, the tree and the array, on top of *locating* the pattern, which for m
/// symbols takes from O(m) to O(m log n).
///
/// For one index or several there is [`Matcher`](crate::Matcher), and for a trait object there is
/// [`DynIndex`](crate::DynIndex).
///
/// The trait is for using: only endpos implements it. Its hidden items are outside the
/// compatibility promise.
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
///
/// /// Every offset of `pattern`, in order.
/// fn find_all(index: &impl SubstringIndex<Symbol = u8>, pattern: &str) -> Vec<usize> {
///     let mut offsets: Vec<_> = index.occurrences(pattern).map(|p| p.offset).collect();
///     offsets.sort();
///     offsets
/// }
///
/// assert_eq!(find_all(&SuffixArray::new("banana")?, "a"), [1, 3, 5]);
/// assert_eq!(find_all(&SuffixAutomaton::new("banana")?, "a"), [1, 3, 5]);
/// # Ok::<(), endpos::Error>(())
/// ```
pub trait SubstringIndex: Send + Sync + Sized {
    /// What the text is made of.
    type Symbol: Symbol;

    /// The structure, as the queries see it. As a supertrait, its methods would be in scope in
    /// users' generic code.
    #[doc(hidden)]
    type __Primitives: Primitives<Self::Symbol> + Sync;

    /// The steps that the queries are made of.
    #[doc(hidden)]
    fn __primitives(&self) -> &Self::__Primitives;

    /// Checks that the documents divide the slots among them. A structure that stores no text must
    /// not decode it for this.
    #[doc(hidden)]
    fn __check_documents(&self) -> Result<(), crate::Error> {
        crate::text::Tape::of(self.text()).check_documents()
    }

    /// The indexed text. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// assert_eq!(index.text().document(0), Some(&b"banana"[..]));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    fn text(&self) -> &Text<Self::Symbol>;

    /// How many different non-empty substrings the text has. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// assert_eq!(index.distinct_substrings(), 15);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    fn distinct_substrings(&self) -> u64;

    /// The bytes that the index keeps, its text included. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// assert!(index.memory_usage().total() > index.text().symbol_count());
    /// # Ok::<(), endpos::Error>(())
    /// ```
    fn memory_usage(&self) -> MemoryUsage;

    /// Whether the pattern occurs. O(1) once located.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// assert!(index.contains("nan") && !index.contains("nab"));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    fn contains(&self, pattern: impl Pattern<Self::Symbol>) -> bool {
        self.count(pattern) > 0
    }

    /// Whether some document ends with the pattern. O(1) once located.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// assert!(index.is_suffix("ana") && !index.is_suffix("an"));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    fn is_suffix(&self, pattern: impl Pattern<Self::Symbol>) -> bool {
        locus_of(self, pattern).is_some_and(|locus| self.__primitives().is_suffix_at(locus))
    }

    /// How often the pattern occurs. O(1) once located.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// assert_eq!(index.count("ana"), 2); // they overlap
    /// assert_eq!(index.count(""), 7);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    fn count(&self, pattern: impl Pattern<Self::Symbol>) -> usize {
        if has_documents(self) { self.__primitives().count_one(&pattern.symbols()) } else { 0 }
    }

    /// The [`count`](Self::count) of each pattern, in the patterns' order. O(1) for each, once
    /// located.
    ///
    /// On a large index this is several times faster than a loop, because many searches wait for
    /// memory at the same time. With the `rayon` feature, large batches also use the threads of the
    /// caller's pool.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// assert_eq!(index.count_many(["a", "na", "x"]), [3, 2, 0]);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    fn count_many(
        &self,
        patterns: impl IntoIterator<Item = impl Pattern<Self::Symbol>>,
    ) -> Vec<usize> {
        batch::count_in_rounds(patterns, |round, counts| batch::count_round(self, round, counts))
    }

    /// The pattern's first occurrence. O(log n) once located, however many there are.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// assert_eq!(index.find("na"), Some(Position { document: 0, offset: 2 }));
    /// assert_eq!(index.find("x"), None);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    fn find(&self, pattern: impl Pattern<Self::Symbol>) -> Option<Position> {
        let slot = self.__primitives().first_at(locus_of(self, pattern)?);
        Some(self.__primitives().documents().position(slot))
    }

    /// The pattern's last occurrence. O(log n) once located, however many there are.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// assert_eq!(index.rfind("na"), Some(Position { document: 0, offset: 4 }));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    fn rfind(&self, pattern: impl Pattern<Self::Symbol>) -> Option<Position> {
        let slot = self.__primitives().last_at(locus_of(self, pattern)?);
        Some(self.__primitives().documents().position(slot))
    }

    /// Every occurrence of the pattern, lazily and in no particular order. O(1) for each. The
    /// iterator's `len()` is the count.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// let mut offsets: Vec<_> = index.occurrences("ana").map(|p| p.offset).collect();
    /// offsets.sort();
    /// assert_eq!(offsets, [1, 3]);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    fn occurrences(&self, pattern: impl Pattern<Self::Symbol>) -> Occurrences<'_, Self> {
        Occurrences::new(self, locus_of(self, pattern))
    }

    /// Each symbol that follows the pattern and how often it does, in symbol order. O(k log k) for
    /// k symbols.
    ///
    /// An occurrence at the end of a document is followed by nothing, so the counts can sum to less
    /// than the pattern's.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// assert!(index.continuations("").eq([(b'a', 3), (b'b', 1), (b'n', 2)]));
    /// assert!(index.continuations("a").eq([(b'n', 2)])); // the third ends the text
    /// # Ok::<(), endpos::Error>(())
    /// ```
    fn continuations(
        &self,
        pattern: impl Pattern<Self::Symbol>,
    ) -> Continuations<'_, Self::Symbol> {
        Continuations::at(self, locus_of(self, pattern))
    }

    /// A [`Cursor`] that has read nothing yet. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// let mut cursor = index.cursor();
    /// assert_eq!(b"nab".map(|symbol| cursor.push(symbol)), [1, 2, 1]);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    fn cursor(&self) -> Cursor<'_, Self> {
        Cursor::new(self)
    }
}

/// Where the pattern is in the index, if it occurs.
fn locus_of<I: SubstringIndex>(index: &I, pattern: impl Pattern<I::Symbol>) -> Option<LocusOf<I>> {
    has_documents(index).then(|| index.__primitives().locate(&pattern.symbols()))?
}

/// Without documents not even the empty pattern occurs, though the structure has a root.
pub(super) fn has_documents(index: &impl SubstringIndex) -> bool {
    index.__primitives().documents().document_count() > 0
}
