//! What a build needs at least, for those who cut a text into shards.

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::{DocumentTable, Tape};
use endpos_core::{Error, Options, Symbol, Text};

use crate::alphabet::Alphabet;
use crate::build::Tuning;
use crate::pieces::Sizes;

/// The least budget that builds the automaton of `slots` symbols of type `S`, of which `distinct`
/// differ, if the text is given away. The table of documents comes on top, twice.
pub fn least_budget<S: Symbol>(slots: usize, distinct: usize, options: &Options<'_>) -> usize {
    let sizes = Sizes { slots, documents: 1, letters: distinct + 1 };
    let packing = slots.saturating_mul(size_of::<S>()).saturating_add(sizes.packed_bytes());
    packing.max(sizes.least_bytes(Tuning::asked_by(Monitor::new(options))))
}

/// The least budget that builds the automaton of a text: if it is given away, and if it is not.
///
/// # Errors
///
/// If it has too many distinct symbols.
pub fn least_budgets_of<S: Symbol>(
    text: &Text<S>,
    options: &Options<'_>,
) -> Result<[usize; 2], Error> {
    let tape = Tape::of(text);
    let alphabet = Alphabet::of(text)?;
    let sizes = Sizes::of(tape, &alphabet);
    let sorting = sizes.least_bytes(Tuning::asked_by(Monitor::new(options)));
    let given_away = sorting.max(tape.bytes().saturating_add(sizes.packed_bytes()));
    let tables = DocumentTable::bytes(tape) + alphabet.bytes();
    Ok([given_away, sorting.saturating_add(tape.bytes())].map(|own| own.saturating_add(tables)))
}
