use endpos_core::internal::query::ShardList;

use super::{Cursor, Occurrences};
use crate::prelude::*;
use crate::{Continuations, Matcher};

/// Several indexes that answer as one index of all their documents would.
///
/// Documents are numbered on from one shard to the next. Each query is that of [`SubstringIndex`]
/// with the same name, and costs the sum of the shards' queries. Shards are also a
/// [`Matcher`], for every analysis that can be merged exactly.
///
/// What needs every suffix in one order, such as repeats or the number of distinct substrings,
/// cannot be merged exactly and is not offered.
///
/// The examples of its methods, and of its cursor, are about these two shards.
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
///
/// let index = |text| Index::new(text, Structure::Array);
/// let shards = Shards::new([index("banana")?, index("mango")?]);
/// assert_eq!((shards.document_count(), shards.symbol_count()), (2, 11));
/// assert_eq!(shards.count("an"), 3);
/// # Ok::<(), endpos::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Shards<S: Symbol = u8> {
    indexes: Vec<Index<S>>,
    first_documents: Vec<usize>,
}

impl<S: Symbol> Shards<S> {
    /// Joins indexes that are in memory, of any structures. O(shards).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let (array, cdawg) = (SuffixArray::new("banana")?, Cdawg::new("mango")?);
    /// assert_eq!(Shards::new([array.into(), cdawg.into()]).count("an"), 3);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn new(indexes: impl IntoIterator<Item = Index<S>>) -> Self {
        let indexes = Vec::from_iter(indexes);
        let counts = indexes.iter().map(|index| ShardList::of(index).document_count());
        let first_documents =
            counts.scan(0, |next, count| Some(std::mem::replace(next, *next + count)));
        Self { first_documents: first_documents.collect(), indexes }
    }

    /// The shards, in order. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let index = |text| Index::new(text, Structure::Array);
    /// # let shards = Shards::new([index("banana")?, index("mango")?]);
    /// assert_eq!(shards.indexes()[1].count("an"), 1);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn indexes(&self) -> &[Index<S>] {
        &self.indexes
    }

    /// Gives the shards back, in order. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let index = |text| Index::new(text, Structure::Array);
    /// # let shards = Shards::new([index("banana")?, index("mango")?]);
    /// assert_eq!(shards.into_indexes()[0].count("an"), 2);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn into_indexes(self) -> Vec<Index<S>> {
        self.indexes
    }

    /// The number of documents. O(1).
    pub fn document_count(&self) -> usize {
        self.__shards().document_count()
    }

    /// The number of symbols in all documents together. O(shards).
    pub fn symbol_count(&self) -> usize {
        self.__shards().symbol_count()
    }

    /// A document's symbols, or `None` if there is no such document. O(log shards).
    ///
    /// The first call on a succinct shard decodes that shard's whole text, and keeps it.
    /// [`SuccinctAutomaton::piece`] does not.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let index = |text| Index::new(text, Structure::Array);
    /// # let shards = Shards::new([index("banana")?, index("mango")?]);
    /// assert_eq!(shards.document(1), Some(&b"mango"[..]));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn document(&self, document: usize) -> Option<&[S]> {
        let (index, document) = self.__shards().shard_of(document)?;
        index.text().document(document)
    }

    /// A document's name, as [`Text::name`] gives it. O(log shards) on top of that.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let mut builder = TextBuilder::<u8>::new();
    /// builder.start_document(Some("chr1"));
    /// let shards = Shards::from(Index::new(builder.finish(), Structure::Array)?);
    /// assert_eq!([shards.name(0), shards.name(1)], [Some("chr1"), None]);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn name(&self, document: usize) -> Option<&str> {
        self.__shards().name(document)
    }

    /// Whether the pattern occurs.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let index = |text| Index::new(text, Structure::Array);
    /// # let shards = Shards::new([index("banana")?, index("mango")?]);
    /// assert!(shards.contains("ango") && !shards.contains("am"));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn contains(&self, pattern: impl Pattern<S>) -> bool {
        self.__shards().contains(&pattern.symbols())
    }

    /// Whether some document ends with the pattern.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let index = |text| Index::new(text, Structure::Array);
    /// # let shards = Shards::new([index("banana")?, index("mango")?]);
    /// assert!(shards.is_suffix("na") && shards.is_suffix("go") && !shards.is_suffix("an"));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn is_suffix(&self, pattern: impl Pattern<S>) -> bool {
        self.__shards().is_suffix(&pattern.symbols())
    }

    /// How often the pattern occurs.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let index = |text| Index::new(text, Structure::Array);
    /// # let shards = Shards::new([index("banana")?, index("mango")?]);
    /// assert_eq!(shards.count("a"), 4);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn count(&self, pattern: impl Pattern<S>) -> usize {
        self.__shards().count(&pattern.symbols())
    }

    /// The count of each pattern, in the patterns' order. The shards answer in parallel.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let index = |text| Index::new(text, Structure::Array);
    /// # let shards = Shards::new([index("banana")?, index("mango")?]);
    /// assert_eq!(shards.count_many(["an", "go", "x"]), [3, 1, 0]);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn count_many(&self, patterns: impl IntoIterator<Item = impl Pattern<S>>) -> Vec<usize> {
        self.__shards().count_many(patterns)
    }

    /// The pattern's first occurrence.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let index = |text| Index::new(text, Structure::Array);
    /// # let shards = Shards::new([index("banana")?, index("mango")?]);
    /// assert_eq!(shards.find("ng"), Some(Position { document: 1, offset: 2 }));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn find(&self, pattern: impl Pattern<S>) -> Option<Position> {
        self.__shards().find(&pattern.symbols())
    }

    /// The pattern's last occurrence.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let index = |text| Index::new(text, Structure::Array);
    /// # let shards = Shards::new([index("banana")?, index("mango")?]);
    /// assert_eq!(shards.rfind("an"), Some(Position { document: 1, offset: 1 }));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn rfind(&self, pattern: impl Pattern<S>) -> Option<Position> {
        self.__shards().rfind(&pattern.symbols())
    }

    /// Every occurrence of the pattern, lazily and in no particular order.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let index = |text| Index::new(text, Structure::Array);
    /// # let shards = Shards::new([index("banana")?, index("mango")?]);
    /// let mut found: Vec<_> = shards.occurrences("an").map(|p| (p.document, p.offset)).collect();
    /// found.sort();
    /// assert_eq!(found, [(0, 1), (0, 3), (1, 1)]);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn occurrences(&self, pattern: impl Pattern<S>) -> Occurrences<'_, S> {
        Occurrences(self.__shards().occurrences(&pattern.symbols()))
    }

    /// Each symbol that follows the pattern and how often it does, in symbol order.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let index = |text| Index::new(text, Structure::Array);
    /// # let shards = Shards::new([index("banana")?, index("mango")?]);
    /// assert!(shards.continuations("an").eq([(b'a', 2), (b'g', 1)]));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn continuations(&self, pattern: impl Pattern<S>) -> Continuations<'_, S> {
        self.__shards().continuations(&pattern.symbols())
    }

    /// A [`Cursor`] that has read nothing yet. O(shards).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let index = |text| Index::new(text, Structure::Array);
    /// # let shards = Shards::new([index("banana")?, index("mango")?]);
    /// let mut cursor = shards.cursor();
    /// assert_eq!(b"nang".map(|symbol| cursor.push(symbol)), [1, 2, 3, 3]);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn cursor(&self) -> Cursor<'_, S> {
        Cursor::new(self.__shards())
    }
}

impl<S: Symbol> Matcher for Shards<S> {
    type Symbol = S;
    #[doc(hidden)]
    type __Shard = Index<S>;

    #[doc(hidden)]
    #[inline]
    fn __shards(&self) -> ShardList<'_, Index<S>> {
        ShardList::new(&self.indexes, &self.first_documents)
    }
}

/// One index as the only shard.
impl<S: Symbol> From<Index<S>> for Shards<S> {
    fn from(index: Index<S>) -> Self {
        Self::new([index])
    }
}
