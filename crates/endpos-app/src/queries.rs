//! The questions about patterns, for one index or shards. Each is the library's of the same name.

use endpos::analysis::{self, Extensions, Substring};
use endpos::{Continuations, Position, Symbol};

use crate::any::each;
use crate::{Batch, Indexes, Stream, Symbols};

impl Indexes {
    /// Whether the pattern occurs.
    pub fn contains(&self, pattern: &Symbols<'_>) -> bool {
        each!(shards = &self.shards => shards.contains(pattern.typed()))
    }

    /// Whether some document ends with the pattern.
    pub fn is_suffix(&self, pattern: &Symbols<'_>) -> bool {
        each!(shards = &self.shards => shards.is_suffix(pattern.typed()))
    }

    /// How often the pattern occurs.
    pub fn count(&self, pattern: &Symbols<'_>) -> usize {
        each!(shards = &self.shards => shards.count(pattern.typed()))
    }

    /// The count of each sequence of a batch.
    pub fn count_many(&self, patterns: &Batch) -> Vec<usize> {
        each!(shards = &self.shards => shards.count_many(patterns.sequences()))
    }

    /// The count of each row of a matrix, which lies row after row and is not copied. The width is
    /// at least 1.
    pub fn count_rows(&self, matrix: &Symbols<'_>, width: usize) -> Vec<usize> {
        each!(shards = &self.shards => shards.count_many(matrix.typed().chunks_exact(width)))
    }

    /// The pattern's first occurrence.
    pub fn find(&self, pattern: &Symbols<'_>) -> Option<Position> {
        each!(shards = &self.shards => shards.find(pattern.typed()))
    }

    /// The pattern's last occurrence.
    pub fn rfind(&self, pattern: &Symbols<'_>) -> Option<Position> {
        each!(shards = &self.shards => shards.rfind(pattern.typed()))
    }

    /// Every occurrence of the pattern, in no particular order.
    pub fn occurrences(&self, pattern: &Symbols<'_>) -> Stream<'_, Position> {
        each!(shards = &self.shards => {
            let pattern = pattern.typed();
            Box::new(shards.occurrences(pattern))
        })
    }

    /// The number of each symbol that follows the pattern, and how often it does.
    pub fn continuations(&self, pattern: &Symbols<'_>) -> Vec<(u32, usize)> {
        each!(shards = &self.shards => numbered(shards.continuations(pattern.typed())))
    }

    /// The context that all occurrences of the pattern share.
    pub fn extensions(&self, pattern: &Symbols<'_>) -> Option<Extensions> {
        each!(shards = &self.shards => analysis::extensions(&**shards, pattern.typed()))
    }

    /// The pattern's first occurrence and its count in each document that has it.
    pub fn documents_containing(&self, pattern: &Symbols<'_>) -> Vec<Substring> {
        each!(shards = &self.shards => analysis::documents_containing(&**shards, pattern.typed()))
    }
}

pub(crate) fn numbered<S: Symbol>(continuations: Continuations<'_, S>) -> Vec<(u32, usize)> {
    continuations.map(|(symbol, count)| (symbol.into(), count)).collect()
}
