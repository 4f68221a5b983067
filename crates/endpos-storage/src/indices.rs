//! Indices into tables: storing them, trusting them and searching among them.

use std::ops::Range;

/// A slot, length, count or id as it is stored. This is the one narrowing cast.
///
/// # Panics
///
/// If the value does not fit, which the limit on a text's size rules out beforehand.
#[inline]
pub fn narrow(value: usize) -> u32 {
    u32::try_from(value).expect("the size limit keeps every id within 32 bits")
}

/// Guards a loop or an allocation that a damaged index could make endless.
///
/// # Panics
///
/// Unless the invariant holds.
#[inline(always)]
#[track_caller]
pub fn assert_sound(holds: bool) {
    assert!(holds, "the tables contradict each other");
}

/// The first of a range that fails `test`, which holds for a front part of it and then never.
#[inline]
pub fn partition_point(mut range: Range<usize>, mut test: impl FnMut(usize) -> bool) -> usize {
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        if test(middle) {
            range.start = middle + 1;
        } else {
            range.end = middle;
        }
    }
    range.start
}
