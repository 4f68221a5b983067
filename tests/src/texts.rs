//! Texts to test on.

use endpos::prelude::*;

#[cfg(not(target_family = "wasm"))]
pub use crate::seeded::{for_seeded, small};

/// Every string of up to `max_len` symbols from `alphabet`.
pub fn all_strings(alphabet: &[u8], max_len: u32) -> impl Iterator<Item = Vec<u8>> {
    let base = alphabet.len();
    (0..=max_len).flat_map(move |len| {
        let digits = move |n| (0..len).map(|place| alphabet[n / base.pow(place) % base]).collect();
        (0..base.pow(len)).map(digits)
    })
}

/// All binary strings up to length 12, then all lists of documents that a string of up to 7 makes
/// when it is cut at its commas. The symbols are 0 and 1, since zero also pads documents.
pub fn all_short() -> impl Iterator<Item = Text> {
    let lists = all_strings(b"\0\x01,", 7).filter(|string| string.contains(&b','));
    let lists = lists.map(|string| Text::from_documents(string.split(|&byte| byte == b',')));
    all_strings(&[0, 1], 12).map(Text::from).chain(lists).chain([Text::default()])
}

/// Up to `size` symbols, the extremes of the type first.
pub fn alphabet<S: Symbol>(size: usize) -> Vec<S> {
    let extremes = [0, u32::MAX, 0x10_FFFF, 65_535, 255, 65_536, 256];
    extremes
        .into_iter()
        .chain(1..255)
        .chain(257..)
        .take(size + 7)
        .filter_map(S::from_number)
        .take(size)
        .collect()
}

/// Repeatable pseudo-random numbers.
pub fn numbers(seed: u64) -> impl Iterator<Item = usize> {
    let step = |x: &u64| Some(x.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(Some(seed), step).skip(2).map(|x| (x >> 33) as usize)
}

/// `len` symbols, some far more frequent than others, with passages that repeat.
pub fn natural<S: Symbol>(len: usize, alphabet_size: usize, seed: u64) -> Vec<S> {
    let alphabet = alphabet::<S>(alphabet_size);
    let mut numbers = numbers(seed);
    let mut below = |bound: usize| numbers.next().unwrap_or(0) % bound;
    let mut symbols = Vec::new();
    while symbols.len() < len {
        if symbols.len() > 200 && below(100) == 0 {
            let start = below(symbols.len() - 200);
            symbols.extend_from_within(start..start + below(200));
        }
        let most = alphabet.len().div_ceil(1 << (3 * below(5)));
        symbols.push(alphabet[below(most.max(2).min(alphabet.len()))]);
    }
    symbols.truncate(len);
    symbols
}
