use super::ShardList;
use crate::{SubstringIndex, Symbol};

/// One index or several: what patterns and queries are matched against. Every [`SubstringIndex`] is
/// one, and so are `Shards`.
///
/// Each question whose answer can be merged exactly from shards is a function of a `Matcher`, in
/// `endpos-analysis`, and gives what one index of all the documents would. The trait is for their
/// bounds. It has no methods of its own, whose names would clash with those of `SubstringIndex`.
///
/// It is sealed: only endpos implements it, and its hidden items are outside the compatibility
/// promise.
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
/// use endpos::Matcher;
///
/// fn has_novel_pair(index: &impl Matcher<Symbol = u8>, query: &str) -> bool {
///     endpos::analysis::novelty(index, [query]).ngrams(2).novel > 0
/// }
///
/// let index = SuffixArray::new("banana")?;
/// assert!(has_novel_pair(&index, "nab") && !has_novel_pair(&index, "nanan"));
/// let shards = Shards::new([index.into(), Index::new("crab", Structure::Tree)?]);
/// assert!(!has_novel_pair(&shards, "nab"));
/// # Ok::<(), endpos::Error>(())
/// ```
pub trait Matcher: Sync {
    /// What the text is made of.
    type Symbol: Symbol;

    /// The type of each shard.
    #[doc(hidden)]
    type __Shard: SubstringIndex<Symbol = Self::Symbol>;

    /// The indexes, each with the number of its first document. It takes O(1), and gives the same
    /// list for as long as `self` lives, since a match keeps a place in each between calls.
    #[doc(hidden)]
    fn __shards(&self) -> ShardList<'_, Self::__Shard>;
}

impl<I: SubstringIndex> Matcher for I {
    type Symbol = I::Symbol;
    #[doc(hidden)]
    type __Shard = Self;

    #[doc(hidden)]
    #[inline]
    fn __shards(&self) -> ShardList<'_, Self> {
        ShardList::new(std::slice::from_ref(self), &[0])
    }
}
