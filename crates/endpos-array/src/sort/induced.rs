//! Suffix sorting in plain Rust: SA-IS, by Nong, Zhang and Chan.
//!
//! A suffix is *small* if it sorts before the one that starts a symbol later, and *large*
//! otherwise; a *valley* is a small suffix after a large one. From the order of the valleys, two
//! scans induce the order of all. The valleys are ordered by the same method, on a text of at most
//! half the length, so the recursion is at most 31 deep.

use bitvec::prelude::*;
use endpos_storage::{Table, narrow};

const NONE: u32 = u32::MAX;

/// The suffix array of codes that are below `alphabet_size`.
pub(super) fn sort_codes(codes: &mut [u32], alphabet_size: usize) -> Table<u32> {
    let text = Classified::new(codes, alphabet_size);
    let valleys: Table<u32> = (0..codes.len()).filter(|&i| text.is_valley(i)).map(narrow).collect();

    // From valleys in any order, inducing sorts them by their pieces: the text up to the next one.
    // Valleys are at least two apart, so half a position identifies one.
    let mut names = Table::<u32>::zeroed(codes.len().div_ceil(2));
    let (mut name_count, mut previous) = (0, None);
    for &valley in text.induce(&valleys).iter().filter(|&&i| text.is_valley(i as usize)) {
        let valley = valley as usize;
        name_count += usize::from(previous.is_none_or(|other| !text.same_piece(other, valley)));
        names[valley / 2] = narrow(name_count - 1);
        previous = Some(valley);
    }
    let mut reduced: Table<u32> = valleys.iter().map(|&i| names[i as usize / 2]).collect();
    drop(names);

    let mut order = if name_count < reduced.len() {
        sort_codes(&mut reduced, name_count)
    } else {
        let mut order = Table::zeroed(reduced.len());
        reduced.iter().enumerate().for_each(|(i, &name)| order[name as usize] = narrow(i));
        order
    };
    drop(reduced);
    order.iter_mut().for_each(|entry| *entry = valleys[*entry as usize]);
    text.induce(&order)
}

struct Classified<'a> {
    codes: &'a [u32],
    is_small: BitVec,
    /// Where the suffixes that start with each code begin in the array, then its length.
    buckets: Table<u32>,
}

impl<'a> Classified<'a> {
    fn new(codes: &'a [u32], alphabet_size: usize) -> Self {
        let mut is_small = bitvec![0; codes.len()];
        let mut small = false;
        for i in (1..codes.len()).rev() {
            small = codes[i - 1] < codes[i] || (codes[i - 1] == codes[i] && small);
            is_small.set(i - 1, small);
        }
        let mut buckets = Table::<u32>::zeroed(alphabet_size + 1);
        codes.iter().for_each(|&code| buckets[code as usize + 1] += 1);
        (1..buckets.len()).for_each(|code| buckets[code] += buckets[code - 1]);
        Self { codes, is_small, buckets }
    }

    fn is_valley(&self, i: usize) -> bool {
        i > 0 && self.is_small[i] && !self.is_small[i - 1]
    }

    /// Whether the text is the same from each of two valleys up to and including the next.
    fn same_piece(&self, a: usize, b: usize) -> bool {
        let piece = |start: usize| {
            let end = (start + 1..self.codes.len()).find(|&i| self.is_valley(i))?;
            Some(&self.codes[start..=end])
        };
        piece(a) == piece(b)
    }

    fn induce(&self, valleys: &[u32]) -> Table<u32> {
        let mut sorted = Table::new();
        sorted.resize(self.codes.len(), NONE);
        let code = |i: usize| self.codes[i] as usize;
        let before = |entry: u32| (entry != NONE && entry > 0).then(|| entry as usize - 1);

        let mut next = self.buckets.clone();
        for &valley in valleys.iter().rev() {
            let end = &mut next[code(valley as usize) + 1];
            *end -= 1;
            sorted[*end as usize] = valley;
        }
        // Large suffixes fill their buckets from the front. The empty suffix induces the first.
        next.copy_from_slice(&self.buckets);
        for rank in 0..=sorted.len() {
            let entry = if rank == 0 { narrow(sorted.len()) } else { sorted[rank - 1] };
            if let Some(i) = before(entry).filter(|&i| !self.is_small[i]) {
                sorted[next[code(i)] as usize] = narrow(i);
                next[code(i)] += 1;
            }
        }
        // Small suffixes fill them from the back.
        next.copy_from_slice(&self.buckets);
        for rank in (0..sorted.len()).rev() {
            if let Some(i) = before(sorted[rank]).filter(|&i| self.is_small[i]) {
                next[code(i) + 1] -= 1;
                sorted[next[code(i) + 1] as usize] = narrow(i);
            }
        }
        sorted
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::sort_codes;

    fn check(mut codes: Vec<u32>) {
        let mut expected: Vec<u32> = (0..codes.len() as u32).collect();
        expected.sort_by_key(|&start| &codes[start as usize..]);
        assert_eq!(*sort_codes(&mut codes, 5), *expected, "{codes:?}");
    }

    #[test]
    fn all_short_strings() {
        for (base, max_len) in [(2u32, 12), (3, 8)] {
            for (len, n) in (0..=max_len).flat_map(|len| (0..base.pow(len)).map(move |n| (len, n)))
            {
                check((0..len).map(|place| n / base.pow(place) % base).collect());
            }
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn repeated_pieces(piece in prop::collection::vec(0..5u32, 0..80), times in 1..9usize) {
            check(piece.repeat(times));
        }
    }
}
