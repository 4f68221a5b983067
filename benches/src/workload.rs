//! The queries, which are the same in every process for the same text.

use endpos::prelude::*;

/// Repeatable pseudo-random numbers.
pub struct Random(u64);

impl Random {
    /// The same numbers each time.
    #[expect(clippy::new_without_default, reason = "one way to make it is enough")]
    pub fn new() -> Self {
        Self(1)
    }

    /// Other numbers for each seed.
    pub fn seeded(seed: u64) -> Self {
        // Near seeds would give runs that differ by a constant.
        let spread = (seed + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        Self((spread ^ spread >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15))
    }

    /// The next number, below `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        ((u128::from(self.0) * bound as u128) >> 64) as usize
    }
}

/// The length of a pattern, where documents are that long.
pub const PATTERN_LEN: usize = 32;

/// Patterns and a query drawn from a text.
pub struct Workload<S> {
    /// Pieces from uniformly random places, so frequent strings come up often. One in eight has a
    /// symbol changed, and mostly does not occur.
    pub patterns: Vec<Vec<S>>,
    /// The patterns end to end, for a cursor: its match grows and breaks all the time.
    pub query: Vec<S>,
}

impl<S: Symbol> Workload<S> {
    /// Draws `count` patterns from a text that has a symbol.
    pub fn new(text: &Text<S>, count: usize) -> Self {
        let patterns = draw(text, count, PATTERN_LEN, |number| usize::from(number % 8 == 7));
        Self { query: patterns[..count.div_ceil(4)].concat(), patterns }
    }
}

/// Draws `count` pieces of `len` symbols, or whole documents where those are shorter. In each, as
/// many symbols as `changes` says for its number become another of the document's.
pub fn draw<S: Symbol>(
    text: &Text<S>,
    count: usize,
    len: usize,
    changes: impl Fn(usize) -> usize,
) -> Vec<Vec<S>> {
    let documents: Vec<_> = text.documents().filter(|document| !document.is_empty()).collect();
    let mut random = Random::new();
    let draw = |number: usize| {
        let document = documents[random.below(documents.len())];
        let len = len.min(document.len());
        let mut pattern = document[random.below(document.len() - len + 1)..][..len].to_vec();
        for _ in 0..changes(number) {
            let symbol = &mut pattern[random.below(len)];
            let mut others = (0..16).map(|_| document[random.below(document.len())]);
            *symbol = others.find(|other| other != symbol).unwrap_or(*symbol);
        }
        pattern
    };
    (0..count).map(draw).collect()
}

/// One number that depends on each answer and its place.
pub fn checksum(answers: impl IntoIterator<Item = usize>) -> u64 {
    answers.into_iter().fold(0, |sum: u64, answer| sum.wrapping_mul(1_000_003) ^ answer as u64)
}

/// The same for text.
pub fn digest(text: &str) -> u64 {
    checksum(text.bytes().map(usize::from))
}
