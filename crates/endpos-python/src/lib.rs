//! The native part of the `endpos` package: `endpos._endpos`, which `python/endpos` wraps.
//!
//! It converts values, calls `endpos-app` away from the interpreter, and holds no algorithms.
//! Signatures, defaults and documentation are on the Python side.
#![cfg(feature = "extension")]

mod analysis;
mod approximate;
mod array;
mod batch;
mod call;
mod cursor;
mod documents;
mod duplicates;
mod dynamic;
mod error;
mod fork;
mod index;
mod loops;
mod matching;
mod merge;
mod names;
mod ngram;
mod overlap;
mod queries;
mod reader;
mod reads;
mod refusals;
mod shards;
mod shared;
mod symbols;
mod text;
mod tokenizer;
mod values;

#[pyo3::pymodule(name = "_endpos")]
mod native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::analysis::{
        best_substring, classes, common_substrings, count_non_overlapping, decode,
        distinct_by_length, documents_containing, extensions, factorize, maximal_repeats,
        sorted_substrings,
    };
    #[pymodule_export]
    use crate::approximate::{approximate_counts, approximate_occurrences};
    #[pymodule_export]
    use crate::array::{bwt, raw_array, suffixes};
    #[pymodule_export]
    use crate::cursor::Cursor;
    #[pymodule_export]
    use crate::documents::search_documents;
    #[pymodule_export]
    use crate::duplicates::{
        SharedSearch, duplicates_in_array, duplicates_in_index, duplicates_in_text,
    };
    #[pymodule_export]
    use crate::dynamic::{Dictionary, DraftCache, DynamicAutomaton, Request, SlidingTree};
    #[pymodule_export]
    use crate::index::{Indexes, checksums};
    #[pymodule_export]
    use crate::matching::{
        longest_common_substring, match_lengths, matching_statistics, maximal_matches, mems,
        novelty, novelty_of_lengths,
    };
    #[pymodule_export]
    use crate::merge::{merge_counts, merge_lengths, merge_matches};
    #[pymodule_export]
    use crate::ngram::{sample, score};
    #[pymodule_export]
    use crate::overlap::{merge_passages, overlap, passages};
    #[pymodule_export]
    use crate::queries::{
        contains, continuations, count, count_many, find, is_suffix, occurrences,
    };
    #[pymodule_export]
    use crate::reader::{Parts, Reader};
    #[pymodule_export]
    use crate::reads::{dot_plot, read_matches, read_novelty};
    #[pymodule_export]
    use crate::shards::{Writer, budget_within_limits, build_shard, join, list_shards};
    #[pymodule_export]
    use crate::text::Text;
    #[pymodule_export]
    use crate::tokenizer::Tokenizer;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const MAX_SIZE: usize = endpos::MAX_SIZE;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        // A panic becomes an exception, so it should not also be printed. The hook is this
        // library's own: other extensions have theirs.
        endpos_app::take_over_panics();
        crate::fork::watch(module)?;
        // Nothing here is public, and the stubs would have to repeat the list.
        module.delattr("__all__")
    }
}
