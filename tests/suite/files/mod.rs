//! Index files. That an opened index answers as a built one does is tested through its routes.

mod damage;
mod fixtures;
mod opening;
mod saving;
mod tuning;

use endpos::prelude::*;
use endpos_core::internal::progress::Monitor;

/// A text with names and metadata, from strings whose bytes become symbols. `_` becomes zero, and
/// `~` one of the largest symbols.
fn text_of<S: Symbol>(documents: &[(Option<&str>, &str)]) -> Text<S> {
    let large = [u32::MAX, 0x10_FFFF, 0xFFFF, 0xFF].into_iter().find_map(S::from_number);
    let symbol = |byte: u8| match byte {
        b'_' => Some(S::default()),
        b'~' => large,
        _ => S::from_number(byte.into()),
    };
    let mut builder = TextBuilder::new();
    builder.set_metadata("a note ✓");
    for &(name, document) in documents {
        builder.start_document(name);
        builder.extend(document.bytes().filter_map(symbol));
    }
    builder.finish()
}

/// Little text with much in it: repeats, a state that spills, and documents of every kind.
fn small_text<S: Symbol>() -> Text<S> {
    text_of(&[(Some("é"), "abcab_ab~"), (None, ""), (Some(""), "cab"), (None, "bcab")])
}

/// An index of each structure. Two more succinct ones, with links and without, have blocks so small
/// that every table has entries.
fn each_structure<S: Symbol>(text: &Text<S>) -> impl Iterator<Item = Index<S>> {
    let tiny = [Monitor::in_sections(), Monitor::in_sections().links(false).sample_rate(4)];
    let tiny =
        tiny.map(|options| Index::with_options(text, Structure::Succinct, &options).unwrap());
    Structure::ALL.iter().map(move |&structure| Index::new(text, structure).unwrap()).chain(tiny)
}
