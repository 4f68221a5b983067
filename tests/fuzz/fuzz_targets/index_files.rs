//! Index files with right checksums and anything in their tables.
//!
//! An input that starts as an index file does is one; the fixtures are seeds of that kind. Any other
//! is a recipe: a structure with its form, a short text, and changes to words of that index's file. Recipes nearly
//! always open, so they reach the queries.
#![no_main]

use endpos::Options;
use endpos::analysis::{self, CommonSubstrings, Copies, MemFinder, RepeatFilter, Uniqueness};
use endpos::prelude::*;
use endpos_tests::files::{Probe, Scratch, bytes_of, reseal, tables, try_file};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let file = if input.starts_with(b"\x89endpos") { Some(input.to_vec()) } else { cook(input) };
    let Some(mut file) = file else { return };
    reseal(&mut file);
    let scratch = Scratch::in_memory();
    scratch.write(&file);
    // The other two widths share their code with these.
    try_file::<u8>(&scratch, analyse);
    try_file::<char>(&scratch, |_, _| {});
});

fn cook(recipe: &[u8]) -> Option<Vec<u8>> {
    let (&[structure, len], rest) = recipe.split_first_chunk()?;
    let (symbols, changes) = rest.split_at_checked(usize::from(len) % 80)?;
    let text = Text::from_documents(symbols.split(|&symbol| symbol == 255));
    let form = usize::from(structure) / Structure::ALL.len();
    let options = Options::new().links(form % 2 == 0).sample_rate(32 >> (form / 2 % 6));
    let structure = Structure::ALL[usize::from(structure) % Structure::ALL.len()];
    let mut file = bytes_of(&Index::with_options(text, structure, &options).unwrap());
    let tables = tables(&file);
    for &[table, place, low, high] in changes.as_chunks().0 {
        let (_, table) = &tables[usize::from(table) % tables.len()];
        let (words, _) = file[table.clone()].as_chunks_mut();
        if let Some(place) = usize::from(place).checked_rem(words.len()) {
            words[place] = u32::from_le_bytes([low, 0, 0, high]).to_ne_bytes();
        }
    }
    Some(file)
}

fn analyse(probe: &Probe<u8>, index: &Index) {
    let queries = [&probe.query];
    probe.attempt(|| probe.drain(analysis::maximal_matches(index, queries, 1)));
    probe.attempt(|| analysis::novelty(index, queries));
    probe.attempt(|| {
        analysis::documents_containing(index, &probe.query[..1.min(probe.query.len())])
    });
    match index {
        Index::Automaton(automaton) => {
            probe.attempt(|| analysis::count_non_overlapping(automaton, 2));
        }
        Index::Array(array) => {
            probe.attempt(|| probe.drain(analysis::factorize(array)));
            probe.attempt(|| probe.drain(analysis::duplicates(array, 2, Copies::All)));
            probe.attempt(|| probe.drain(analysis::maximal_repeats(array, RepeatFilter::new())));
            probe.attempt(|| probe.drain(analysis::distinct_by_length(array).iter()));
            probe.attempt(|| CommonSubstrings::new(array).first_for_every_k());
            probe.attempt(|| MemFinder::new(array, 2).find(queries, Uniqueness::None).count());
        }
        _ => {}
    }
}
