/// A place in a text: where a match starts, unless a method says that it gives ends. Positions are
/// ordered by document, then by offset.
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
///
/// let index = SuffixArray::new(Text::from_documents(["stone", "north"]))?;
/// assert_eq!(index.find("or"), Some(Position { document: 1, offset: 1 }));
/// assert!(index.find("e") < index.find("no"));
/// # Ok::<(), endpos::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The document's number, from 0.
    pub document: usize,
    /// How many symbols of that document come before it.
    pub offset: usize,
}

impl Position {
    /// A shard's own position, once so many documents of earlier shards come before it.
    #[inline]
    pub(crate) fn after_documents(self, documents: usize) -> Self {
        Self { document: documents + self.document, ..self }
    }
}
