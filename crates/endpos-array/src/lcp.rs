use endpos_core::internal::{Monitor, Table, Tape, narrow, prefetch};
use endpos_core::{Error, Symbol};

/// How many steps before its use an entry is prefetched.
const AHEAD: usize = 32;

/// The length of the common prefix of two slices, compared eight bytes at a time.
#[inline]
pub fn common_prefix<S: Symbol>(a: &[S], b: &[S]) -> usize {
    let words = |symbols| bytemuck::cast_slice::<S, u8>(symbols).as_chunks::<8>().0.iter();
    let mut len = 0;
    for (&x, &y) in words(a).zip(words(b)) {
        let difference = u64::from_le_bytes(x) ^ u64::from_le_bytes(y);
        if difference != 0 {
            return len + difference.trailing_zeros() as usize / 8 / size_of::<S>();
        }
        len += 8 / size_of::<S>();
    }
    len + a[len..].iter().zip(&b[len..]).take_while(|(x, y)| x == y).count()
}

/// The LCP array, by the method of Kärkkäinen, Manzini and Puglisi.
///
/// It goes through the suffixes in text order. If one shares `len` symbols with its predecessor in
/// the array, the next shares at least `len - 1` with its own, so the comparisons total O(n).
pub(crate) fn lcp_array<S: Symbol>(
    tape: &Tape<S>,
    suffixes: &[u32],
    monitor: Monitor<'_>,
) -> Result<Table<u32>, Error> {
    let slots = tape.slots();
    let later = |values: &[u32], index| values.get(index + AHEAD).map_or(0, |&v: &u32| v as usize);

    // First each slot's predecessor, then in its place the length that they share.
    let mut by_slot = Table::<u32>::zeroed(slots.len());
    monitor.each("pairing suffixes", slots.len(), |rank| {
        prefetch(&by_slot, later(suffixes, rank));
        by_slot[suffixes[rank] as usize] = suffixes[rank.saturating_sub(1)];
    })?;
    // The zero after a document stops a comparison by itself, unless zero is also data. The last
    // document's is simply cut off.
    let body = &slots[..slots.len().saturating_sub(1)];
    let needs_ends =
        tape.document_count() > 1 && tape.spans().any(|span| slots[span].contains(&S::default()));
    let mut len = 0usize;
    monitor.in_pieces("comparing suffixes", slots.len(), |piece| {
        let (by_slot, mut end) = (&mut by_slot[..], piece.start + tape.suffix(piece.start).len());
        for slot in piece {
            prefetch(slots, later(by_slot, slot) + len);
            if slot > end {
                end = slot + tape.suffix(slot).len();
            }
            let before = by_slot[slot] as usize;
            let before = if needs_ends { tape.suffix(before) } else { &body[before..] };
            len = len.saturating_sub(1);
            len += common_prefix(&slots[slot + len..end], &before[len..]);
            by_slot[slot] = narrow(len);
        }
        Ok(())
    })?;

    let mut lcp = Table::zeroed(slots.len());
    monitor.each("ordering lengths", slots.len(), |rank| {
        prefetch(&by_slot, later(suffixes, rank));
        lcp[rank] = by_slot[suffixes[rank] as usize];
    })?;
    Ok(lcp)
}
