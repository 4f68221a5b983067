//! Checks a suffix array in one pass, without comparing suffixes.
//!
//! The suffixes that start with a symbol are in the order of what follows that symbol. So going
//! through the array, each suffix with the symbol before it must be the next in that symbol's
//! bucket. If that holds and the empty suffixes come first, then by induction on their length all
//! suffixes are there, and in order.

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
    ensure(tape.spans().enumerate().all(|(rank, span)| slot_at(rank) == Some(span.end)), WRONG)?;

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
            let (tape, len) = (Tape::of(&text), digits.0 + 1);
            let array =
                |n: u32| (0..len).map(|place| n / (len + 1).pow(place) % (len + 1)).collect();
            let arrays = (0..(len + 1).pow(len)).map(array);
            let passes = |array: &Vec<u32>| check_order(tape, array, monitor).is_ok();
            let passed: Vec<_> = arrays.filter(passes).collect();
            assert_eq!(passed, [sort(Scanner::new(tape), monitor).unwrap().to_vec()]);
        }
    }
}
