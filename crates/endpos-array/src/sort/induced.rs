//! Suffix sorting in plain Rust: SA-IS (suffix array by induced sorting), by Nong, Zhang and Chan.
//!
//! A suffix is *S-type* if it is smaller than the suffix that starts one symbol later, and *L-type*
//! if it is larger. An *LMS suffix* (leftmost S-type) is an S-type suffix that comes right after an
//! L-type one. Its *LMS substring* runs from its start to the start of the next LMS suffix, both
//! included. The text has no sentinel: the empty suffix, which is the smallest, plays that part.
//!
//! Once the LMS suffixes are in order, two scans *induce* the order of all the others. So:
//!
//! 1. Sort the LMS substrings, and *name* each by its rank among the distinct ones.
//! 2. Sort the suffixes of the *reduced text*, which is those names in text order. That gives the
//!    order of the LMS suffixes.
//! 3. Induce the rest.
//!
//! ```text
//! position        0 1 2 3 4 5 6 7 8
//! text            b a a b a a b a c
//! type            L S S L S S L S L
//! LMS substring     aaba  aaba  ac
//! name              0     0     1
//! ```
//!
//! The suffixes of the reduced text sort as `001`, `01`, `1`, so the LMS suffixes sort as 1, 4, 7.
//! [`Classified::induce`] takes the example on from there.
//!
//! No two LMS suffixes are adjacent, so the reduced text is at most half as long. The total time is
//! therefore linear, and the recursion is at most 31 deep.

use bitvec::prelude::*;
use endpos_storage::{Table, narrow};

const NONE: u32 = u32::MAX;

/// The suffix array of codes that are below `alphabet_size`.
pub(super) fn sort_codes(codes: &mut [u32], alphabet_size: usize) -> Table<u32> {
    let text = Classified::new(codes, alphabet_size);
    let lms_starts: Table<u32> = (0..codes.len()).filter(|&i| text.is_lms(i)).map(narrow).collect();

    // Step 1. Inducing from the LMS suffixes in any order sorts them by their LMS substrings, so
    // equal substrings come out side by side. LMS positions are at least two apart, which lets
    // `names` be indexed by half the position.
    let mut names = Table::<u32>::zeroed(codes.len().div_ceil(2));
    let mut name_count = 0;
    let mut previous = None;
    for &start in text.induce(&lms_starts).iter().filter(|&&i| text.is_lms(i as usize)) {
        let start = start as usize;
        name_count +=
            usize::from(previous.is_none_or(|other| !text.same_lms_substring(other, start)));
        names[start / 2] = narrow(name_count - 1);
        previous = Some(start);
    }
    let mut reduced: Table<u32> = lms_starts.iter().map(|&i| names[i as usize / 2]).collect();
    drop(names);

    // Step 2. If all names differ, the first name of a reduced suffix is already its rank.
    let mut order = if name_count < reduced.len() {
        sort_codes(&mut reduced, name_count)
    } else {
        let mut order = Table::zeroed(reduced.len());
        reduced.iter().enumerate().for_each(|(i, &name)| order[name as usize] = narrow(i));
        order
    };
    drop(reduced);
    // Step 3. Position `i` of the reduced text stands for the `i`th LMS suffix.
    order.iter_mut().for_each(|entry| *entry = lms_starts[*entry as usize]);
    text.induce(&order)
}

/// A text with the type of each suffix. A *bucket* is the range of the suffix array whose suffixes
/// start with one code.
struct Classified<'a> {
    codes: &'a [u32],
    is_s_type: BitVec,
    /// Where the bucket of each code begins, and last the length of the array.
    buckets: Table<u32>,
}

impl<'a> Classified<'a> {
    fn new(codes: &'a [u32], alphabet_size: usize) -> Self {
        let mut is_s_type = bitvec![0; codes.len()];
        // The last suffix is L-type, since it is larger than the empty one. Where two neighbouring
        // codes are equal, what follows them decides, so both suffixes have the same type.
        let mut s_type = false;
        for i in (1..codes.len()).rev() {
            s_type = codes[i - 1] < codes[i] || (codes[i - 1] == codes[i] && s_type);
            is_s_type.set(i - 1, s_type);
        }
        let mut buckets = Table::<u32>::zeroed(alphabet_size + 1);
        codes.iter().for_each(|&code| buckets[code as usize + 1] += 1);
        (1..buckets.len()).for_each(|code| buckets[code] += buckets[code - 1]);
        Self { codes, is_s_type, buckets }
    }

    fn is_lms(&self, i: usize) -> bool {
        i > 0 && self.is_s_type[i] && !self.is_s_type[i - 1]
    }

    /// Whether two different LMS suffixes have the same LMS substring.
    fn same_lms_substring(&self, a: usize, b: usize) -> bool {
        // The last LMS substring runs into the end of the text, so it equals no other: it is the
        // only `None`. Comparing codes is enough. Both substrings end at an S-type suffix, and
        // going back from there, equal codes give equal types.
        let lms_substring = |start: usize| {
            let end = (start + 1..self.codes.len()).find(|&i| self.is_lms(i))?;
            Some(&self.codes[start..=end])
        };
        lms_substring(a) == lms_substring(b)
    }

    /// Induced sorting: the suffix array, given the LMS suffixes in sorted order.
    ///
    /// Two suffixes in one bucket are in the order of the suffixes that start one symbol later. So
    /// a scan that meets suffix `i + 1` can put suffix `i` in the next free place of its bucket. An
    /// L-type suffix is larger than the suffix that places it, so a forward scan always fills a
    /// place before it reads it. For S-type suffixes, a backward scan does. Within a bucket, the
    /// L-type suffixes come first.
    ///
    /// For `baabaabac`, whose LMS suffixes sort as 1, 4, 7:
    ///
    /// ```text
    /// bucket          a           b       c
    /// LMS suffixes    . . 1 4 7 | . . . | .
    /// forward scan    . . 1 4 7 | 0 3 6 | 8    the end places 8; 1, 4, 7 place 0, 3, 6
    /// backward scan   1 4 2 5 7 | 0 3 6 | 8    8, 6, 3 place 7, 5, 2; then 5, 2 place 4, 1
    /// ```
    fn induce(&self, lms_starts: &[u32]) -> Table<u32> {
        let mut sorted = Table::new();
        sorted.resize(self.codes.len(), NONE);
        let code = |i: usize| self.codes[i] as usize;
        let before = |entry: u32| (entry != NONE && entry > 0).then(|| entry as usize - 1);

        // The LMS suffixes go to the ends of their buckets. A bucket ends where the next begins.
        let mut next = self.buckets.clone();
        for &start in lms_starts.iter().rev() {
            let end = &mut next[code(start as usize) + 1];
            *end -= 1;
            sorted[*end as usize] = start;
        }
        // L-type suffixes fill their buckets from the front. The empty suffix has no entry, so the
        // scan takes it as an extra rank before the others.
        next.copy_from_slice(&self.buckets);
        for rank in 0..=sorted.len() {
            let entry = if rank == 0 { narrow(sorted.len()) } else { sorted[rank - 1] };
            if let Some(i) = before(entry).filter(|&i| !self.is_s_type[i]) {
                sorted[next[code(i)] as usize] = narrow(i);
                next[code(i)] += 1;
            }
        }
        // S-type suffixes fill them from the back. That overwrites the LMS suffixes, which are
        // S-type too, and so are placed again among the others.
        next.copy_from_slice(&self.buckets);
        for rank in (0..sorted.len()).rev() {
            if let Some(i) = before(sorted[rank]).filter(|&i| self.is_s_type[i]) {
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
