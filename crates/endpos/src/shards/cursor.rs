use std::fmt;

use endpos_core::internal::query::{ShardList, ShardMatch};

use super::Occurrences;
use crate::Continuations;
use crate::prelude::*;

/// The [cursor](crate::Cursor) of [`Shards`]: it follows the longest suffix of everything read that
/// occurs in any shard. A method costs the sum of what it does on each shard's own cursor, and a
/// clone takes O(shards).
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
///
/// let index = |text| Index::new(text, Structure::Array);
/// let shards = Shards::new([index("banana")?, index("mango")?]);
/// let mut cursor = shards.cursor();
/// cursor.push(b'a');
/// assert_eq!(cursor.clone().push(b'm'), 1);
/// assert_eq!((cursor.push(b'n'), cursor.match_len()), (2, 2));
/// # Ok::<(), endpos::Error>(())
/// ```
#[derive(Clone)]
pub struct Cursor<'a, S: Symbol> {
    shards: ShardList<'a, Index<S>>,
    matched: ShardMatch<Index<S>>,
}

impl<'a, S: Symbol> Cursor<'a, S> {
    pub(super) fn new(shards: ShardList<'a, Index<S>>) -> Self {
        Self { shards, matched: ShardMatch::new(shards) }
    }

    /// Reads one more symbol and returns the match's new length.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let index = |text| Index::new(text, Structure::Array);
    /// # let shards = Shards::new([index("banana")?, index("mango")?]);
    /// let mut cursor = shards.cursor();
    /// assert_eq!(b"nangx".map(|symbol| cursor.push(symbol)), [1, 2, 3, 3, 0]);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn push(&mut self, symbol: S) -> usize {
        self.matched.push(self.shards, symbol)
    }

    /// Shortens the match to its longest suffix that some symbol follows, and returns that length.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let index = |text| Index::new(text, Structure::Array);
    /// # let shards = Shards::new([index("banana")?, index("mango")?]);
    /// let mut cursor = shards.cursor();
    /// assert_eq!(b"nana".map(|symbol| cursor.push(symbol)), [1, 2, 3, 4]);
    /// assert_eq!(cursor.back_off(), 3); // nothing follows "nana", but "n" follows "ana"
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn back_off(&mut self) -> usize {
        self.matched.back_off(self.shards)
    }

    /// Forgets everything that was read.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let index = |text| Index::new(text, Structure::Array);
    /// # let shards = Shards::new([index("banana")?, index("mango")?]);
    /// let mut cursor = shards.cursor();
    /// cursor.push(b'b');
    /// cursor.reset();
    /// assert_eq!(cursor.push(b'a'), 1);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn reset(&mut self) {
        self.matched.reset(self.shards);
    }

    /// The length of the match. O(1).
    pub fn match_len(&self) -> usize {
        self.matched.match_len()
    }

    /// How often the match occurs.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let index = |text| Index::new(text, Structure::Array);
    /// # let shards = Shards::new([index("banana")?, index("mango")?]);
    /// let mut cursor = shards.cursor();
    /// cursor.push(b'n');
    /// assert_eq!(cursor.count(), 3);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn count(&self) -> usize {
        self.matched.count(self.shards)
    }

    /// Where the match occurs, in no particular order.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let index = |text| Index::new(text, Structure::Array);
    /// # let shards = Shards::new([index("banana")?, index("mango")?]);
    /// let mut cursor = shards.cursor();
    /// cursor.push(b'g');
    /// assert!(cursor.occurrences().eq([Position { document: 1, offset: 3 }]));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn occurrences(&self) -> Occurrences<'a, S> {
        Occurrences(self.matched.occurrences(self.shards))
    }

    /// What follows the match, in symbol order.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// # let index = |text| Index::new(text, Structure::Array);
    /// # let shards = Shards::new([index("banana")?, index("mango")?]);
    /// let mut cursor = shards.cursor();
    /// cursor.push(b'n');
    /// assert!(cursor.continuations().eq([(b'a', 2), (b'g', 1)]));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn continuations(&self) -> Continuations<'a, S> {
        self.matched.continuations(self.shards)
    }
}

impl<S: Symbol> fmt::Debug for Cursor<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cursor").field("match_len", &self.match_len()).finish_non_exhaustive()
    }
}
