#![doc = include_str!("../README.md")]

mod approximate;
mod bases;
mod classes;
mod common;
mod context;
mod decode;
mod distinct;
mod documents;
mod duplicates;
mod earliest;
mod factorize;
mod feed;
mod matches;
mod matching;
mod mems;
mod ngram;
mod non_overlapping;
mod novelty;
mod overlap;
mod probes;
mod read_spans;
mod reads;
mod repeats;
mod rounds;
mod runs;
mod scanner;
mod slot_set;
mod strands;
mod substring;
mod trim;
mod until_error;
mod window_filter;

/// What the application layer needs beyond the public API. It is outside the compatibility promise:
/// any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::duplicates::SharedSearch;
    pub use crate::earliest::in_order;
    pub use crate::matching::Matching;
    pub use crate::novelty::{add_novelty, novelty_of_lengths};
    pub use crate::overlap::{Passage, PassageFinder, overlap_of_passages};
    pub use crate::strands::{check_letters, in_order_on_strands};
}

pub use approximate::{
    ApproximateOccurrence, ApproximatePattern, ApproximateSearch, approximate_occurrences,
};
pub use classes::{Class, ClassEnds, for_each_class, for_each_class_with};
pub use common::{CommonFilter, CommonSubstring, CommonSubstrings};
pub use context::{Extensions, documents_containing, extensions};
pub use decode::decode;
pub use distinct::{SortedSubstrings, distinct_by_length, distinct_by_length_with};
pub use documents::{DocumentMatch, DocumentQuery, search_documents, search_documents_with};
pub use duplicates::{
    Copies, Duplicate, DuplicateFinder, Duplicates, FoundDuplicates, duplicates, duplicates_with,
};
pub use earliest::earliest_occurrences;
pub use endpos_array::{self as array, SuffixArray};
pub use endpos_automaton::{self as automaton, SuffixAutomaton};
pub use endpos_core::{
    Continuations, Cursor, Documents, DynIndex, Error, ErrorKind, MAX_SIZE, Matcher, MemoryUsage,
    Occurrences, Options, OwnedCursor, Pattern, Position, Progress, SortedSuffixes, SubstringIndex,
    Symbol, Text, TextBuilder, Verification,
};
pub use factorize::{Factor, Factors, factorize, factorize_with};
pub use matches::{
    Match, MatchingStatistics, MaximalMatches, Span, longest_common_substring,
    longest_common_substring_with, matching_statistics, maximal_matches,
};
pub use mems::{Mem, MemFinder, MemSearch, Mems, Uniqueness};
pub use ngram::{NgramModel, Score, sample, score};
pub use non_overlapping::{count_non_overlapping, count_non_overlapping_with};
pub use novelty::{NgramCounts, Novelty, novelty, novelty_with};
pub use overlap::{Overlap, OverlapSource, overlap, overlap_sources, overlap_with};
pub use reads::ReadMatcher;
pub use repeats::{
    RankBy, RepeatFilter, Repeats, greatest_coverage, greatest_repeat_coverage, longest_occurring,
    longest_repeat, maximal_repeats, maximal_repeats_with,
};
pub use strands::{BothStrands, Strand};
pub use substring::Substring;

/// Implements `Debug` with a type's name alone, since its contents can be as large as the text.
macro_rules! opaque_debug {
    ($name:ident $(<$($parameter:tt $(: $bound:path)?),*>)?) => {
        impl$(<$($parameter $(: $bound)?),*>)? std::fmt::Debug for $name$(<$($parameter),*>)? {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}
use opaque_debug;
