//! Asking an index, in three steps that each build on the one before.
//!
//! 1. A structure supplies [`Primitives`]: locate a pattern, and lengthen or shorten a match.
//! 2. [`SubstringIndex`] makes every query of one index from those, once for all structures.
//! 3. [`Matcher`] is one index or several, and its [`ShardList`] merges their answers.
//!
//! Any further question is a function of a `Matcher` in `endpos-analysis`, and changes nothing
//! here.

mod batch;
mod continuations;
mod cursor;
mod dyn_index;
mod earliest;
mod ends;
mod index;
mod lanes;
mod matcher;
mod occurrences;
mod owned_cursor;
mod primitives;
mod round;
mod shard_list;
mod shard_match;
mod sorted;

pub use continuations::{Continuations, continuations};
pub use cursor::{Cursor, HasStates};
pub use dyn_index::DynIndex;
pub use earliest::{Earliest, earliest_in_range};
pub use ends::{ends_apart_by_text, ends_without_by_text};
pub use index::SubstringIndex;
pub use lanes::MAX_LANE_LEN;
pub use matcher::Matcher;
pub use occurrences::{Occurrences, ShardOccurrences, occurrences};
pub use owned_cursor::OwnedCursor;
pub use primitives::{Locus, Primitives, SortedSlots, Stage, Suffix};
use primitives::{LocusOf, StartsOf};
pub use round::{Found, Round, Wanted};
pub use shard_list::ShardList;
pub use shard_match::ShardMatch;
pub use sorted::{SortedSuffixes, SuffixesWithLcp};
