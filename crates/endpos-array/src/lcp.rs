//! The LCP array, by the sparse Phi method of Kärkkäinen, Manzini and Puglisi.
//!
//! `Phi[slot]` is the suffix that comes just before the suffix at `slot` in sorted order.
//! `PLCP[slot]`, the permuted LCP array, is how many symbols those two share. So PLCP holds the
//! values of the LCP array, by slot instead of by rank.
//!
//! Two suffixes that start alike keep their order when both lose their first symbol. Hence the
//! invariant `PLCP[slot + 1] >= PLCP[slot] - 1`. To save memory, PLCP is computed only for every
//! 32nd slot, a *sample*. By the invariant, the sample before any other slot gives a lower bound
//! for it, and the sample after it an upper bound. With a sample at every 4th slot:
//!
//! ```text
//! slot           0  1  2  3  4  5  6  7  8 ...
//! text           a  b  c  d  e  f  a  b  c  d  e  f
//! Phi            6  7  8  9 10 11 12  0  1 ...
//! PLCP           6  5  4  3  2  1  0  0  0 ...
//! sample         6           2           0
//! lower bound       5  4  3     1  0  0
//! upper bound       5  4  3     3  2  1
//! ```
//!
//! Slots 1 to 3 are settled without reading the text. Slots 5 to 7 need a comparison, which starts
//! at the lower bound. For a fixed distance between samples, all such comparisons total O(n).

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

/// As [`common_prefix`], but with `STOP_AT_ZERO` it also stops before the first zero symbol. It
/// compares 16 bytes at a time.
#[inline(always)]
pub(crate) fn common_prefix_before<S: Symbol, const STOP_AT_ZERO: bool>(a: &[S], b: &[S]) -> usize {
    let width = size_of::<S>();
    let vectors = |symbols| bytes_of::<S>(symbols).as_chunks::<16>().0.iter();
    let mut len = 0;
    for (&x, &y) in vectors(a).zip(vectors(b)) {
        // A bit for each byte at which the common prefix cannot go on.
        let mut stops = u8x16::from_array(x).simd_eq(u8x16::from_array(y)).to_bitmask() ^ 0xFFFF;
        if STOP_AT_ZERO {
            // A symbol is zero only if all its bytes are. The fold starts with a bit at the first
            // byte of each symbol (0xFFFF, 0x5555 or 0x1111), and keeps that bit if each of the
            // symbol's bytes is zero.
            let zeros = u8x16::from_array(x).simd_eq(u8x16::ZERO).to_bitmask();
            stops |= (0..width).fold(0xFFFF / ((1 << width) - 1), |all, byte| all & zeros >> byte);
        }
        if stops != 0 {
            return len + stops.trailing_zeros() as usize / width;
        }
        len += 16 / width;
    }
    let goes_on = |&(&x, &y): &(&S, &S)| x == y && !(STOP_AT_ZERO && x == S::default());
    len + a[len..].iter().zip(&b[len..]).take_while(goes_on).count()
}

/// How many symbols the suffixes at two slots share, given that they share at least `known`.
#[inline(always)]
fn shared<S: Symbol>(text: Scanner<'_, S>, [a, b]: [usize; 2], known: usize) -> usize {
    // Where only the ends of documents are zero, stopping at a zero saves looking them up.
    known
        + if text.zeros_are_ends {
            common_prefix_before::<S, true>(&text.slots[a + known..], &text.slots[b + known..])
        } else {
            common_prefix(&text.tape.suffix(a)[known..], &text.tape.suffix(b)[known..])
        }
}

/// For each rank, how many symbols its suffix shares with the suffix of the rank before.
pub(crate) fn lcp_array<S: Symbol>(
    text: Scanner<'_, S>,
    suffixes: &[u32],
    monitor: Monitor<'_>,
) -> Result<Table<u32>, Error> {
    let source = LcpSource::new(text, suffixes, monitor)?;
    let mut lcp = Table::<u32>::zeroed(suffixes.len());
    // The first suffix has no predecessor.
    let rest = lcp.get_mut(1..).unwrap_or_default();
    monitor.update("comparing suffixes", rest, |ranks, lens| {
        source.fill(&suffixes[ranks.start..=ranks.end], lens);
    })?;
    Ok(lcp)
}

/// Gives any stretch of the LCP array, for a builder that has no room for all of it.
pub struct LcpSource<'a, S: Symbol> {
    text: Scanner<'a, S>,
    samples: Table<u32>,
}

impl<'a, S: Symbol> LcpSource<'a, S> {
    /// Computes the samples, which take an eighth of a byte for each slot.
    ///
    /// # Errors
    ///
    /// If the work is cancelled.
    pub fn new(
        text: Scanner<'a, S>,
        suffixes: &[u32],
        monitor: Monitor<'_>,
    ) -> Result<Self, Error> {
        Ok(Self { text, samples: sparse_plcp(text, suffixes, monitor)? })
    }

    /// Writes what each of some neighbouring suffixes shares with the next. So there is one more of
    /// them than of `lens`.
    pub fn fill(&self, suffixes: &[u32], lens: &mut [u32]) {
        for (first, lens) in (0..).step_by(BLOCK).zip(lens.chunks_mut(BLOCK)) {
            fill_block(self.text, &self.samples, &suffixes[first..=first + lens.len()], lens);
        }
    }
}

/// Sets `lens[i]` to the length of the common prefix of `suffixes[i]` and `suffixes[i + 1]`.
#[inline]
fn fill_block<S: Symbol>(
    text: Scanner<'_, S>,
    samples: &[u32],
    suffixes: &[u32],
    lens: &mut [u32],
) {
    // First give each suffix its lower bound, and list those whose upper bound is greater. Inside a
    // long repeat the bounds are equal, so repetitive text leaves few to compare.
    let mut unsettled = [0u16; BLOCK];
    let mut count = 0;
    for (i, (len, &slot)) in lens.iter_mut().zip(&suffixes[1..]).enumerate() {
        let sample = slot as usize / STRIDE;
        let offset = slot % STRIDE as u32;
        *len = samples[sample].saturating_sub(offset);
        // Always writing the entry, and counting it only if it is wanted, avoids a branch.
        unsettled[count] = i as u16;
        count += usize::from(*len < samples[sample + 1] + (STRIDE as u32 - offset));
    }
    let unsettled = &unsettled[..count];
    // Then compare those. Each comparison reads the text at two random places, so they are
    // prefetched `AHEAD` steps earlier. Until then the subtraction wraps, and finds no entry.
    for step in 0..count + AHEAD {
        if let Some(i) = unsettled.get(step).map(|&i| usize::from(i)) {
            let known = lens[i] as usize;
            prefetch(text.slots, suffixes[i] as usize + known);
            prefetch(text.slots, suffixes[i + 1] as usize + known + 15 / size_of::<S>());
        }
        if let Some(i) = unsettled.get(step.wrapping_sub(AHEAD)).map(|&i| usize::from(i)) {
            let pair = [suffixes[i] as usize, suffixes[i + 1] as usize];
            lens[i] = narrow(shared(text, pair, lens[i] as usize));
        }
    }
}

/// The PLCP value of every `STRIDE`th slot. A zero follows, to give the last slots an upper bound.
fn sparse_plcp<S: Symbol>(
    text: Scanner<'_, S>,
    suffixes: &[u32],
    monitor: Monitor<'_>,
) -> Result<Table<u32>, Error> {
    // One table serves twice: it holds Phi first, and each entry is then replaced by its PLCP.
    let mut samples = Table::<u32>::zeroed(suffixes.len().div_ceil(STRIDE) + 1);
    let phi = samples.shared();
    monitor.update("pairing suffixes", &mut vec![(); suffixes.len()], |ranks, _| {
        let mut before = suffixes[ranks.start.saturating_sub(1)];
        for &slot in &suffixes[ranks] {
            if (slot as usize).is_multiple_of(STRIDE) {
                phi[slot as usize / STRIDE].store(before, Relaxed);
            }
            before = slot;
        }
    })?;
    // In text order, each comparison can skip what the last sample shared, less `STRIDE`, so
    // together they take O(n). This stays on one thread: a thread that began in the middle would
    // have no such bound, and its first comparison could cover most of the text.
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
