use std::collections::HashSet;

use endpos_core::Symbol;
use endpos_core::internal::text::Tape;
use endpos_storage::{TASK, map_on_threads};

/// About how many windows are sampled from a text that never repeats.
const SAMPLES: usize = 4096;

/// Estimates the share of a text's windows of 32 bytes that are new where they occur: near 1 for a
/// genome or prose, near 0 for many copies of something. Constructions choose their route by it.
///
/// A window is sampled when its hash is small, so all copies of a window are sampled or none is.
pub fn new_window_share<S: Symbol>(tape: &Tape<S>) -> f64 {
    let slots = tape.slots();
    let rate = (slots.len() / SAMPLES).max(1) as u64;
    // Each task starts without the symbols before it, which spoils one window in thousands.
    let tasks =
        map_on_threads(slots.chunks(TASK), |symbols| small_hashes(symbols, u64::MAX / rate));
    let sampled: HashSet<u64> = tasks.into_iter().flatten().collect();
    (sampled.len() as u64 * rate) as f64 / slots.len().max(1) as f64
}

/// The windows' hashes that are at most `bound`.
fn small_hashes<S: Symbol>(symbols: &[S], bound: u64) -> HashSet<u64> {
    let mut hash = 0u64;
    let mut last = 0;
    let mut sampled = HashSet::new();
    for &symbol in symbols {
        // A symbol is shifted out of the hash 32 bytes later.
        let mixed = (u64::from(symbol.into()) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        hash = (hash << (2 * size_of::<S>())).wrapping_add(mixed ^ (mixed >> 32));
        if hash <= bound && hash != last {
            sampled.insert(hash);
            last = hash;
        }
    }
    sampled
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Text;

    #[test]
    fn copies_divide_the_estimate() {
        let next = |x: &u64| Some(x.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
        let random = std::iter::successors(Some(1), next).map(|x| b"ACGT"[(x >> 62) as usize]);
        let genome: Vec<u8> = random.take(100_000).collect();
        for copies in [1, 2, 5] {
            let estimate = new_window_share(Tape::of(&Text::from(genome.repeat(copies))));
            assert!((estimate * copies as f64 - 1.0).abs() < 0.15, "{estimate} for {copies}");
        }
    }
}
