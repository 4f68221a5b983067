//! Cuts a document's windows into stretches that have the same *anchor*: of a window's k-grams, the
//! leftmost with the least hash. In the field's terms those are super-k-mers and their minimizers.
//!
//! With windows of 5 and k = 3, each window has three k-grams. If those hash to
//!
//! ```text
//! k-gram   0  1  2  3  4  5
//! hash     7  4  9  6  8  2
//! ```
//!
//! then windows 0 and 1 have k-gram 1 as their anchor, window 2 has 3, and window 3 has 5. Which one
//! it is depends on a window's symbols alone, so equal windows have equal anchors.

use std::ops::Range;

use super::records::COUNT_BITS;
use crate::Error;

/// Any odd number whose bits look random.
const BASE: u64 = 0x9E37_79B9_7F4A_7C15;

/// The k-grams of a window. More would make fewer stretches, but shorter anchors, of which more
/// are shared by chance.
pub(super) fn gram_count(window: usize) -> usize {
    (window / 2 + 1).min(1 << (COUNT_BITS - 1))
}

/// The symbols of `W` bytes each, as numbers.
#[inline(always)]
pub(super) fn number<const W: usize>(symbol: &[u8; W]) -> u64 {
    let mut wide = [0; 4];
    wide[..W].copy_from_slice(symbol);
    u32::from_le_bytes(wide).into()
}

/// What takes a stretch: its windows' offsets, and its anchor's.
type Visitor<'a> = dyn FnMut(Range<usize>, usize) -> Result<(), Error> + 'a;

/// Visits the stretches of symbols of `width` bytes, which are one window or more. `ring` is room to
/// work in.
pub(super) fn for_each_stretch(
    bytes: &[u8],
    width: usize,
    window: usize,
    ring: &mut Vec<u64>,
    visit: &mut Visitor<'_>,
) -> Result<(), Error> {
    match width {
        1 => cut::<1>(bytes.as_chunks().0, window, ring, visit),
        2 => cut::<2>(bytes.as_chunks().0, window, ring, visit),
        _ => cut::<4>(bytes.as_chunks().0, window, ring, visit),
    }
}

fn cut<const W: usize>(
    symbols: &[[u8; W]],
    window: usize,
    ring: &mut Vec<u64>,
    visit: &mut Visitor<'_>,
) -> Result<(), Error> {
    let grams = gram_count(window);
    let k = window - grams + 1;
    // A rolling hash. It only chooses, so it need not be a good one.
    let append = |hash: u64, symbol| hash.wrapping_add(number(symbol)).wrapping_mul(BASE);
    let first_weight = (0..k).fold(1, |power: u64, _| power.wrapping_mul(BASE));
    let mut hash = symbols[..k - 1].iter().fold(0, append);

    // The k-grams come in blocks of a window's count, so a window is the end of one block and the
    // start of the next. The ring has the least key of each end of the last block (van Herk).
    ring.clear();
    ring.resize(grams + 1, u64::MAX);
    let mut current = (0, None);
    let count = symbols.len() - k + 1;
    for block in (0..count).step_by(grams) {
        let len = grams.min(count - block);
        let edges = symbols[block..][..len].iter().zip(&symbols[block + k - 1..][..len]);
        let mut least_of_start = u64::MAX;
        for (place, (first, last)) in edges.enumerate() {
            hash = append(hash, last);
            // The offset in the low half makes the leftmost win a tie.
            let key = hash >> 32 << 32 | (block + place) as u64;
            hash = hash.wrapping_sub(number(first).wrapping_mul(first_weight));
            ring[place] = key;
            least_of_start = least_of_start.min(key);

            let anchor = least_of_start.min(ring[place + 1]) as u32;
            if current.1 != Some(anchor)
                && let Some(offset) = (block + place + 1).checked_sub(grams)
                && let (start, Some(ended)) =
                    std::mem::replace(&mut current, (offset, Some(anchor)))
            {
                visit(start..offset, ended as usize)?;
            }
        }
        let mut least_of_end = u64::MAX;
        for key in ring.iter_mut().rev() {
            least_of_end = least_of_end.min(*key);
            *key = least_of_end;
        }
    }
    let (start, anchor) = current;
    visit(start..count - grams + 1, anchor.expect("there is a window") as usize)
}
