//! Tells a string's occurrences apart by the symbol beside each, for structures that store the text.

use super::{Locus, Primitives};
use crate::Symbol;
use crate::text::Tape;

/// As [`Primitives::ends_apart`], in O(1) for each occurrence of the string.
pub fn ends_apart_by_text<S: Symbol, I: Primitives<S>>(
    index: &I,
    tape: &Tape<S>,
    locus: Locus<I::Place>,
    longer: Option<Locus<I::Place>>,
    visit: &mut dyn FnMut(usize),
) {
    let before = |start: usize| tape.symbol(start.checked_sub(1)?);
    let left_out = longer.and_then(|own| before(index.first_at(own) + own.len - locus.len));
    let starts =
        index.starts_at(locus).filter(|&start| left_out.is_none() || before(start) != left_out);
    starts.for_each(|start| visit(start + locus.len));
}

/// As [`Primitives::ends_without`], in O(1) for each occurrence of the string.
pub fn ends_without_by_text<S: Symbol, I: Primitives<S>>(
    index: &I,
    tape: &Tape<S>,
    locus: Locus<I::Place>,
    next: Option<S>,
    visit: &mut dyn FnMut(usize),
) {
    let ends = index.starts_at(locus).map(|start| start + locus.len);
    ends.filter(|&end| next.is_none() || tape.symbol(end) != next).for_each(visit);
}
