//! Checks a suffix array in one pass, without comparing suffixes.
//!
//! The suffixes that start with one symbol form that symbol's *bucket*, and within it they are in
//! the order of what follows the symbol. This is the LF mapping of the Burrows-Wheeler transform.
//! So the check goes through the array and lengthens each suffix by the symbol before it. The
//! result must be the next unchecked entry of that symbol's bucket. For `banana`:
//!
//! ```text
//! rank                   0  1  2  3  4  5  6
//! bucket                    a  a  a  b  n  n
//! slot                   6  5  3  1  0  4  2
//! symbol before          a  n  n  b     a  a
//! slot - 1 is at rank    1  5  6  4     2  3
//! ```
//!
//! If that holds and the empty suffixes come first, then by induction on their length all suffixes
//! are there, and in order.

use endpos_core::internal::error::ensure;
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Symbol};
use endpos_storage::prefetch;

use crate::alphabet::Alphabet;

const WRONG: &str = "the suffixes are not in order";

/// Checks an array with an entry for each slot, whatever the entries are.
pub(crate) fn check_order<S: Symbol>(
    tape: &Tape<S>,
    suffixes: &[u32],
    monitor: Monitor<'_>,
) -> Result<(), Error> {
    let slots = tape.slots();
    let slot_at = |rank: usize| suffixes.get(rank).map(|&slot| slot as usize);
    // The base of the induction: the empty suffixes, in the order of their documents.
    ensure(
        tape.extents().enumerate().all(|(rank, extent)| slot_at(rank) == Some(extent.end)),
        WRONG,
    )?;

    let alphabet = Alphabet::of(slots);
    let mut next_ranks = alphabet.buckets(tape);

    monitor.in_pieces("checking the order", slots.len(), |ranks| {
        for rank in ranks {
            prefetch(slots, slot_at(rank + 32).unwrap_or(0).wrapping_sub(1));
            let slot = suffixes[rank] as usize;
            ensure(slot < slots.len(), WRONG)?;
            if let Some(symbol) = slot.checked_sub(1).and_then(|before| tape.symbol(before)) {
                let next = &mut next_ranks[alphabet.code(symbol)];
                ensure(slot_at(*next) == Some(slot - 1), WRONG)?;
                *next += 1;
            }
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use crate::scanner::Scanner;
    use endpos_core::{Options, Text};

    use super::*;
    use crate::sort::sort;

    /// Every array at all, not only the permutations.
    #[test]
    fn only_the_sorted_array_passes() {
        let options = Options::new();
        let monitor = Monitor::new(&options);
        for digits in (0..=4).flat_map(|len| (0..3usize.pow(len)).map(move |n| (len, n))) {
            let string = (0..digits.0).map(|place| (digits.1 / 3usize.pow(place) % 3) as u8);
            let text = Text::from_documents(Vec::from_iter(string).split(|&symbol| symbol == 2));
            let tape = Tape::of(&text);
            let len = digits.0 + 1;
            let array =
                |n: u32| (0..len).map(|place| n / (len + 1).pow(place) % (len + 1)).collect();
            let arrays = (0..(len + 1).pow(len)).map(array);
            let passes = |array: &Vec<u32>| check_order(tape, array, monitor).is_ok();
            let passed: Vec<_> = arrays.filter(passes).collect();
            assert_eq!(passed, [sort(Scanner::new(tape), monitor).unwrap().to_vec()]);
        }
    }
}
