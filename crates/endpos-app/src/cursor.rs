use endpos::{Options, OwnedCursor, Position, Shards};
use endpos_core::internal::progress::Monitor;

use crate::any::{any, each};
use crate::queries::numbered;
use crate::{Indexes, Result, Stream, Symbols};

type Typed<S> = OwnedCursor<Shards<S>>;

/// An [`OwnedCursor`] of any symbol type, with the same methods.
#[derive(Clone)]
pub struct Cursor(any!(Typed));

impl Cursor {
    /// A cursor that has read nothing yet.
    pub fn new(indexes: &Indexes) -> Self {
        Self(each!(shards = &indexes.shards; wrap => wrap(OwnedCursor::new(shards.clone()))))
    }

    /// Reads more symbols and returns the match's new length. If the options stop it, it has read
    /// some of them.
    pub fn extend(&mut self, symbols: &Symbols<'_>, options: &Options<'_>) -> Result<usize> {
        /// The symbols between two reports.
        const PIECE: usize = 1 << 12;
        each!(cursor = &mut self.0 => {
            for (number, piece) in symbols.typed().chunks(PIECE).enumerate() {
                piece.iter().for_each(|&symbol| _ = cursor.push(symbol));
                Monitor::new(options).report("matching", number * PIECE + piece.len(), symbols.len())?;
            }
            Ok(cursor.match_len())
        })
    }

    /// Shortens the match to its longest suffix that some symbol follows, and returns that length.
    pub fn back_off(&mut self) -> usize {
        each!(cursor = &mut self.0 => cursor.back_off())
    }

    /// Forgets everything that was read.
    pub fn reset(&mut self) {
        each!(cursor = &mut self.0 => cursor.reset());
    }

    /// The length of the match.
    pub fn match_len(&self) -> usize {
        each!(cursor = &self.0 => cursor.match_len())
    }

    /// How often the match occurs.
    pub fn count(&self) -> usize {
        each!(cursor = &self.0 => cursor.count())
    }

    /// Where the match occurs, in no particular order.
    pub fn occurrences(&self) -> Stream<'_, Position> {
        each!(cursor = &self.0 => Box::new(cursor.occurrences()))
    }

    /// The number of each symbol that follows the match, and how often it does.
    pub fn continuations(&self) -> Vec<(u32, usize)> {
        each!(cursor = &self.0 => numbered(cursor.continuations()))
    }
}
