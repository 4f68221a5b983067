//! No query needs the whole text, so a structure need not store it.

use std::sync::Arc;

use endpos::analysis::{self, BothStrands};
use endpos::prelude::*;
use endpos::{Matcher, MemoryUsage};

/// An array that refuses to give its text.
struct Textless(SuffixArray);

impl SubstringIndex for Textless {
    type Symbol = u8;
    type __Primitives = SuffixArray;

    fn __primitives(&self) -> &SuffixArray {
        &self.0
    }

    fn text(&self) -> &Text {
        panic!("a query has asked for the text")
    }

    fn distinct_substrings(&self) -> u64 {
        self.0.distinct_substrings()
    }

    fn memory_usage(&self) -> MemoryUsage {
        self.0.memory_usage()
    }
}

impl SortedSuffixes for Textless {
    type __Slots = SuffixArray;

    fn __slots(&self) -> &SuffixArray {
        &self.0
    }
}

fn queries(index: &impl SortedSuffixes<Symbol = u8>, pattern: &str) -> String {
    let mut cursor = index.cursor();
    let lens: Vec<_> = pattern.bytes().map(|symbol| cursor.push(symbol)).collect();
    let boxed: &dyn DynIndex<u8> = index;
    format!(
        "{:?}",
        (
            (index.contains(pattern), index.is_suffix(pattern), index.count_many([pattern])),
            (index.find(pattern), index.rfind(pattern), index.continuations(pattern)),
            (Vec::from_iter(index.occurrences(pattern)), Vec::from_iter(index.sorted_suffixes())),
            (lens, cursor.back_off(), cursor.count(), cursor.continuations()),
            (Vec::from_iter(cursor.occurrences()), boxed.count(pattern)),
        )
    )
}

fn questions(index: &Arc<impl Matcher<Symbol = u8>>, pattern: &str) -> String {
    let mut cursor = OwnedCursor::new(index.clone());
    let index = &**index;
    format!(
        "{:?}",
        (
            (cursor.push(b'A'), Vec::from_iter(cursor.occurrences())),
            (analysis::extensions(index, pattern), analysis::documents_containing(index, pattern)),
            Vec::from_iter(analysis::matching_statistics(index, [pattern])),
            Vec::from_iter(analysis::maximal_matches(index, [pattern], 1)),
            (
                analysis::longest_common_substring(index, [pattern]),
                analysis::novelty(index, [pattern])
            ),
            BothStrands::new(index).earliest_occurrences(pattern, 2),
        )
    )
}

#[test]
fn every_query_and_merged_question_answers_without_it() {
    let array = SuffixArray::new(Text::from_documents(["GATTACA", "", "TACAT"])).unwrap();
    let textless = Arc::new(Textless(array.clone()));
    let array = Arc::new(array);
    for pattern in ["", "AC", "CAT", "TTACAG"] {
        assert_eq!(queries(&*textless, pattern), queries(&*array, pattern));
        assert_eq!(questions(&textless, pattern), questions(&array, pattern));
    }
}
