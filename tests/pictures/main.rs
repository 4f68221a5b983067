//! Pictures: what they hold, how Graphviz and Chromium read them, and the figures in the docs.

mod browser;
mod construction;
mod drawings;
mod figures;
mod layout;
mod rendered;
mod report;

use endpos::prelude::*;
use endpos_tests::texts::{all_strings, for_seeded};
use proptest::collection::vec;
use proptest::sample::select;

fn everything() -> DrawOptions {
    DrawOptions::new().suffix_links(true).end_positions(true)
}

/// The documents between a string's commas.
fn documents(string: &[u8]) -> Text {
    Text::from_documents(string.split(|&byte| byte == b','))
}

/// All short texts, then seeded ones of up to 12 letters, which no label shortens.
fn for_texts(check: impl Fn(&Text)) {
    check(&Text::default());
    all_strings(b"ab,", 6).chain(all_strings(b"ab", 9)).for_each(|s| check(&documents(&s)));
    for_seeded(200, vec(select(b"aaabbbcd,"), 0..=12), |string| check(&documents(&string)));
}
