//! Brute force on a list of symbols, and the streams to try.

use std::collections::BTreeMap;

use endpos::prelude::*;
use endpos_tests::texts::{alphabet, natural};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

/// The offsets of every non-empty substring, in order.
pub(super) fn substrings<S: Symbol>(symbols: &[S]) -> BTreeMap<&[S], Vec<usize>> {
    let mut all = BTreeMap::<_, Vec<_>>::new();
    for start in 0..symbols.len() {
        (start..symbols.len())
            .for_each(|last| all.entry(&symbols[start..=last]).or_default().push(start));
    }
    all
}

/// The offsets of a pattern, in order.
pub(super) fn starts<S: Symbol>(symbols: &[S], pattern: &[S]) -> Vec<usize> {
    (0..=symbols.len()).filter(|&start| symbols[start..].starts_with(pattern)).collect()
}

/// Checks the offsets that an index gives for every substring of `symbols`, for the empty pattern,
/// and for pieces of `others`, which may not occur. Returns the number of distinct substrings.
pub(super) fn check_patterns<S: Symbol>(
    symbols: &[S],
    others: &[S],
    check: impl Fn(&[S], &[usize]),
) -> u64 {
    let all = substrings(symbols);
    all.iter().for_each(|(pattern, starts)| check(pattern, starts));
    let pieces = [1, 2, 3, 5, symbols.len() + 1].into_iter().flat_map(|len| others.windows(len));
    pieces.chain([&[][..]]).for_each(|pattern| check(pattern, &starts(symbols, pattern)));
    all.len() as u64
}

/// Up to about 90 symbols, in stretches that each repeat a short word, over few symbols or many.
pub(super) fn stream<S: Symbol>() -> impl Strategy<Value = Vec<S>> {
    prop_oneof![3 => 1..4usize, 1 => 4..24usize].prop_flat_map(|size| {
        let stretch = (vec(select(alphabet::<S>(size)), 1..8), prop_oneof![1..4usize, 1..18usize]);
        vec(stretch, 0..14).prop_map(|stretches| {
            stretches
                .into_iter()
                .flat_map(|(word, len)| word.into_iter().cycle().take(len))
                .collect()
        })
    })
}

/// Long streams that are hard for some part of the algorithms, by name.
pub(super) fn hard_streams(len: usize) -> Vec<(&'static str, Vec<u32>)> {
    let (mut fibonacci, mut previous) = (vec![0, 1], 1);
    while fibonacci.len() < len {
        let shorter = std::mem::replace(&mut previous, fibonacci.len());
        fibonacci.extend_from_within(..shorter);
    }
    let of = |symbol: fn(u32) -> u32| (0..len as u32).map(symbol).collect();
    vec![
        ("run", of(|_| 7)),
        ("broken runs", of(|i| u32::from(i % 1500 == 1499))),
        ("growing runs", of(|i| u32::from(i.isqrt().pow(2) == i))),
        ("Thue-Morse", of(|i| i.count_ones() % 2)),
        ("Fibonacci", fibonacci[..len].to_vec()),
        ("wide nodes", of(|i| if i % 2 == 0 { 0 } else { i })),
        ("wide, then a run", of(|i| if i / 3000 % 2 == 0 { i * (i % 2) } else { 0 })),
        ("few symbols", natural(len, 4, 1)),
        ("tokens", natural(len, 50_000, 2)),
    ]
}

/// For a text too long for [`check_patterns`]: its number of distinct substrings by the suffix
/// array, and patterns from all over it with their offsets.
pub(super) fn samples(symbols: &[u32]) -> (u64, BTreeMap<&[u32], Vec<usize>>) {
    let pieces = (0..symbols.len())
        .rev()
        .step_by(symbols.len() / 12 + 1)
        .flat_map(|last| [0, 2, 9, 200].map(|more| &symbols[last.saturating_sub(more)..=last]));
    let distinct = SuffixArray::new(symbols).unwrap().distinct_substrings();
    (distinct, pieces.map(|pattern| (pattern, starts(symbols, pattern))).collect())
}

/// Collects and sorts.
pub(super) fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items
}
