//! Sorting with Ilya Grebnov's libsais, on one thread: its OpenMP mode is many times slower when
//! the machine is busy.

use endpos_core::Symbol;
use endpos_core::internal::text::bytes_of;
use endpos_storage::Table;
use libsais::{IsValidOutputFor, SmallAlphabet, SuffixArrayConstruction};

use crate::scanner::Scanner;

/// Room after the array in which libsais keeps its buckets, if they fit.
const EXTRA: usize = 6000;

/// For 16-bit symbols libsais sets up 65,536 buckets, which takes longer than coding a short text.
const MIN_WIDE_SLOTS: usize = 1 << 13;

/// Sorts a tape without copying it, if libsais can read it as it is.
pub(super) fn sort_in_place<S: Symbol>(text: Scanner<'_, S>) -> Option<Table<u32>> {
    // For several documents libsais builds a generalised suffix array. It then takes every zero for
    // the end of a document, and allows no two in a row. So no symbol may be zero, and no document
    // empty.
    let is_plain = || text.zeros_are_ends && text.tape.extents().all(|extent| !extent.is_empty());
    let several = match text.tape.document_count() {
        0 => return None,
        1 => false,
        _ => is_plain().then_some(true)?,
    };
    match size_of::<S>() {
        1 => Some(sort_small(bytes_of(text.slots), several)),
        2 if text.slots.len() >= MIN_WIDE_SLOTS => {
            Some(sort_small::<u16>(bytemuck::cast_slice(bytes_of(text.slots)), several))
        }
        _ => None,
    }
}

fn sort_small<I: SmallAlphabet>(slots: &[I], several: bool) -> Table<u32>
where
    i32: IsValidOutputFor<I>,
{
    // With one document, libsais takes the final zero for an ordinary symbol. The order is right
    // even if the text has other zeros: a suffix that is a prefix of another sorts first, with or
    // without a zero after it.
    let mut sorted = Table::<u32>::zeroed(slots.len());
    let buffer = bytemuck::cast_slice_mut::<_, i32>(&mut sorted);
    let sort =
        SuffixArrayConstruction::for_text(slots).in_borrowed_buffer(buffer).single_threaded();
    let done = if several { sort.generalized_suffix_array().run() } else { sort.run() };
    done.expect("libsais has memory for its buckets");
    sorted
}

/// The suffix array of codes below 2^31. libsais measures the alphabet itself.
pub(super) fn sort_codes(codes: &mut [u32], _alphabet_size: usize) -> Table<u32> {
    let len = codes.len();
    let mut sorted = Table::<u32>::zeroed(len + EXTRA);
    if len > 0 {
        let codes = bytemuck::cast_slice_mut::<_, i32>(codes);
        let buffer = bytemuck::cast_slice_mut::<_, i32>(&mut sorted);
        let sort = SuffixArrayConstruction::for_text_mut(codes).in_borrowed_buffer(buffer);
        sort.single_threaded().run().expect("libsais has memory for its buckets");
    }
    sorted.resize(len, 0);
    sorted.shrink_to_fit();
    sorted
}
