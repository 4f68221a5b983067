//! The LCP array, by the sparse method of Kärkkäinen, Manzini and Puglisi.
//!
//! If a suffix shares `len` symbols with its predecessor in the array, the one that starts a slot
//! later shares at least `len - 1` with its own. So the lengths of every 32nd suffix, found in text
//! order, bound all the others from both sides, and the comparisons that are left total O(n).

use std::sync::atomic::Ordering::Relaxed;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::bytes_of;
use endpos_core::{Error, Symbol};
use endpos_storage::{Table, narrow, prefetch};
use wide::u8x16;

use crate::scanner::Scanner;

/// Slots between two samples.
const STRIDE: usize = 32;
/// Suffixes whose bounds are looked up together.
const BLOCK: usize = 2048;
/// How many steps before its use an entry is prefetched.
const AHEAD: usize = 32;

/// The length of the common prefix of two slices.
#[inline]
pub fn common_prefix<S: Symbol>(a: &[S], b: &[S]) -> usize {
    common_prefix_before::<S, false>(a, b)
}

/// The same, or as far as the first zero. It compares 16 bytes at a time.
#[inline(always)]
fn common_prefix_before<S: Symbol, const ZERO: bool>(a: &[S], b: &[S]) -> usize {
    let width = size_of::<S>();
    let vectors = |symbols| bytes_of::<S>(symbols).as_chunks::<16>().0.iter();
    let mut len = 0;
    for (&x, &y) in vectors(a).zip(vectors(b)) {
        let mut stops = u8x16::from_array(x).simd_eq(u8x16::from_array(y)).to_bitmask() ^ 0xFFFF;
        if ZERO {
            // The first byte of each symbol whose bytes are all zero.
            let zeros = u8x16::from_array(x).simd_eq(u8x16::ZERO).to_bitmask();
            stops |= (0..width).fold(0xFFFF / ((1 << width) - 1), |all, byte| all & zeros >> byte);
        }
        if stops != 0 {
            return len + stops.trailing_zeros() as usize / width;
        }
        len += 16 / width;
    }
    let goes_on = |&(&x, &y): &(&S, &S)| x == y && !(ZERO && x == S::default());
    len + a[len..].iter().zip(&b[len..]).take_while(goes_on).count()
}

/// How many symbols two suffixes share, if it is at least `known`.
#[inline(always)]
fn shared<S: Symbol>(text: Scanner<'_, S>, [a, b]: [usize; 2], known: usize) -> usize {
    known
        + if text.zeros_are_ends {
            common_prefix_before::<S, true>(&text.slots[a + known..], &text.slots[b + known..])
        } else {
            common_prefix(&text.tape.suffix(a)[known..], &text.tape.suffix(b)[known..])
        }
}

pub(crate) fn lcp_array<S: Symbol>(
    text: Scanner<'_, S>,
    suffixes: &[u32],
    monitor: Monitor<'_>,
) -> Result<Table<u32>, Error> {
    let samples = &sampled_lengths(text, suffixes, monitor)?[..];
    let mut lcp = Table::<u32>::zeroed(suffixes.len());
    // The first suffix has no predecessor.
    let rest = lcp.get_mut(1..).unwrap_or_default();
    monitor.update("comparing suffixes", rest, |ranks, lens| {
        for (first, lens) in ranks.step_by(BLOCK).zip(lens.chunks_mut(BLOCK)) {
            fill_block(text, samples, &suffixes[first..=first + lens.len()], lens);
        }
    })?;
    Ok(lcp)
}

/// Finds what each of `suffixes` but the first shares with the one before.
#[inline]
fn fill_block<S: Symbol>(
    text: Scanner<'_, S>,
    samples: &[u32],
    suffixes: &[u32],
    lens: &mut [u32],
) {
    // Within a repeat the two bounds are equal. Only the other suffixes are compared.
    let (mut open, mut count) = ([0u16; BLOCK], 0);
    for (i, (len, &slot)) in lens.iter_mut().zip(&suffixes[1..]).enumerate() {
        let (sample, offset) = (slot as usize / STRIDE, slot % STRIDE as u32);
        *len = samples[sample].saturating_sub(offset);
        open[count] = i as u16;
        count += usize::from(*len < samples[sample + 1] + (STRIDE as u32 - offset));
    }
    let open = &open[..count];
    for step in 0..count + AHEAD {
        if let Some(i) = open.get(step).map(|&i| usize::from(i)) {
            let known = lens[i] as usize;
            prefetch(text.slots, suffixes[i] as usize + known);
            prefetch(text.slots, suffixes[i + 1] as usize + known + 15 / size_of::<S>());
        }
        if let Some(i) = open.get(step.wrapping_sub(AHEAD)).map(|&i| usize::from(i)) {
            let pair = [suffixes[i] as usize, suffixes[i + 1] as usize];
            lens[i] = narrow(shared(text, pair, lens[i] as usize));
        }
    }
}

/// What every `STRIDE`th suffix shares with its predecessor, by slot, and then a zero.
fn sampled_lengths<S: Symbol>(
    text: Scanner<'_, S>,
    suffixes: &[u32],
    monitor: Monitor<'_>,
) -> Result<Table<u32>, Error> {
    // First each sample's predecessor, then in its place the length that they share.
    let mut samples = Table::<u32>::zeroed(suffixes.len().div_ceil(STRIDE) + 1);
    let predecessors = samples.shared();
    monitor.update("pairing suffixes", &mut vec![(); suffixes.len()], |ranks, _| {
        let mut before = suffixes[ranks.start.saturating_sub(1)];
        for &slot in &suffixes[ranks] {
            if (slot as usize).is_multiple_of(STRIDE) {
                predecessors[slot as usize / STRIDE].store(before, Relaxed);
            }
            before = slot;
        }
    })?;
    // On one thread: each that began without a bound could compare most of the text.
    let mut len = 0usize;
    monitor.each("comparing samples", samples.len() - 1, |sample| {
        let later = samples.get(sample + AHEAD).map_or(0, |&slot| slot as usize);
        prefetch(text.slots, later + len.saturating_sub(AHEAD * STRIDE));
        len = shared(text, [samples[sample] as usize, sample * STRIDE], len.saturating_sub(STRIDE));
        samples[sample] = narrow(len);
    })?;
    Ok(samples)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The symbols have zero bytes, which must not be taken for zero symbols.
    fn agrees_with_a_scan<S: Symbol>(numbers: [u32; 2]) {
        let [usual, other] = numbers.map(|number| S::from_number(number).unwrap());
        for (len, place) in (0..40).flat_map(|len| (0..len).map(move |place| (len, place))) {
            let plain = vec![usual; len];
            let with = |symbol| [&plain[..place], &[symbol], &plain[place + 1..]].concat();
            assert_eq!(common_prefix(&plain, &plain[..place]), place);
            assert_eq!(common_prefix(&plain, &with(other)), place);
            assert_eq!(common_prefix_before::<S, true>(&with(other), &plain), place);
            let zero = with(S::default());
            assert_eq!(common_prefix(&zero, &zero), len);
            assert_eq!(common_prefix_before::<S, true>(&zero, &zero), place);
        }
    }

    #[test]
    fn prefixes_of_every_width() {
        agrees_with_a_scan::<u8>([1, 129]);
        agrees_with_a_scan::<u16>([256, 512]);
        agrees_with_a_scan::<u16>([1, 257]);
        agrees_with_a_scan::<u32>([1 << 24, 1 << 25]);
        agrees_with_a_scan::<char>([1, 65_537]);
    }
}
