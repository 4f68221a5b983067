//! No query needs the whole text, so a structure need not store it.

use std::collections::BTreeSet;
use std::sync::Arc;

use endpos::analysis::{self, BothStrands};
use endpos::prelude::*;
use endpos::shards::Writer;
use endpos::{Matcher, MemoryUsage, Options};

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

fn queries(index: &impl SubstringIndex<Symbol = u8>, pattern: &str) -> String {
    let mut cursor = index.cursor();
    let lens: Vec<_> = pattern.bytes().map(|symbol| cursor.push(symbol)).collect();
    let boxed: &dyn DynIndex<u8> = index;
    format!(
        "{:?}",
        (
            (index.contains(pattern), index.is_suffix(pattern), index.count_many([pattern])),
            (index.find(pattern), index.rfind(pattern), index.continuations(pattern)),
            BTreeSet::from_iter(index.occurrences(pattern)),
            (lens, cursor.back_off(), cursor.count(), cursor.continuations()),
            (BTreeSet::from_iter(cursor.occurrences()), boxed.count(pattern)),
        )
    )
}

fn questions(index: &Arc<impl Matcher<Symbol = u8>>, pattern: &str) -> String {
    let mut cursor = OwnedCursor::new(index.clone());
    let index = &**index;
    format!(
        "{:?}",
        (
            (cursor.push(b'A'), BTreeSet::from_iter(cursor.occurrences())),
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
    assert!(textless.sorted_suffixes().eq(array.sorted_suffixes()));
    let array = Arc::new(array);
    for pattern in ["", "AC", "CAT", "TTACAG"] {
        assert_eq!(queries(&*textless, pattern), queries(&*array, pattern));
        assert_eq!(questions(&textless, pattern), questions(&array, pattern));
    }
}

fn has_decoded(index: &Index) -> bool {
    index.memory_usage().components().any(|(name, _)| name == "text")
}

#[test]
fn a_succinct_automaton_and_its_shards_never_decode_it() {
    let text = Text::from_documents(["GATTACA", "", "TACAT"]);
    let array = Arc::new(SuffixArray::new(&text).unwrap());
    for links in [true, false] {
        let options = Options::new().links(links);
        let index = Arc::new(Index::with_options(&text, Structure::Succinct, &options).unwrap());
        let folder = tempfile::tempdir().unwrap();
        let mut writer = Writer::create(folder.path(), Structure::Succinct, &options).unwrap();
        writer.add(&Text::from_documents(["GATTACA", ""])).unwrap();
        writer.add(&Text::from("TACAT")).unwrap();
        writer.finish().unwrap();
        let shards = Arc::new(Shards::<u8>::open(folder.path()).unwrap());

        for pattern in ["", "AC", "CAT", "TTACAG"] {
            assert_eq!(queries(&*index, pattern), queries(&*array, pattern));
            assert_eq!(questions(&index, pattern), questions(&array, pattern));
            assert_eq!(questions(&shards, pattern), questions(&array, pattern));
            assert_eq!(
                (shards.count(pattern), shards.find(pattern), shards.rfind(pattern)),
                (array.count(pattern), array.find(pattern), array.rfind(pattern))
            );
        }
        assert_eq!((index.longest_repeat_len(), shards.symbol_count()), (4, 12));
        assert!(!has_decoded(&index) && !shards.indexes().iter().any(has_decoded));
        assert!(*index.text() == text && has_decoded(&index));
    }
}
