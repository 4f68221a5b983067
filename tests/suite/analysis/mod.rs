//! Each question of `endpos::analysis` against its definition.

mod compression;
mod corpora;
mod documents;
mod duplicates;
mod earliest;
mod genomes;
mod limits;
mod matches;
mod mems;
mod repeats;

use endpos::prelude::*;
use endpos_tests::brute;

/// Runs a generic check on all short texts, then on seeded ones of the narrowest and widest symbols.
macro_rules! for_texts {
    ($check:ident) => {{
        use endpos_tests::texts::{all_short, for_seeded, small};
        all_short().filter(|text| text.symbol_count() <= 10).for_each(|text| $check(&text));
        for_seeded(100, small::<u8>(), |text| $check(&text));
        for_seeded(100, small::<u32>(), |text| $check(&text));
    }};
}
use for_texts;

/// Every non-empty substring in sorted order, with the positions at which it starts.
fn substrings<S: Symbol>(text: &Text<S>) -> Vec<(&[S], Vec<Position>)> {
    let starts = |(string, ends): (&[S], Vec<Position>)| -> Vec<_> {
        ends.into_iter().map(|end| at(end.document, end.offset - string.len())).collect()
    };
    brute::substrings(text).into_iter().skip(1).map(|entry| (entry.0, starts(entry))).collect()
}

fn at(document: usize, offset: usize) -> Position {
    Position { document, offset }
}

fn array(documents: &[&str]) -> SuffixArray {
    SuffixArray::new(Text::from_documents(documents)).unwrap()
}
