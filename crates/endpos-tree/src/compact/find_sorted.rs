use endpos_core::Symbol;
use endpos_core::internal::text::bytes_of;
use endpos_storage::equal_mask;

/// Where `symbol` is among the first `len` of `symbols`, which ascend. A binary search
/// narrows them to 16 bytes, and one vector compare does the rest.
#[inline(always)]
pub(super) fn find_sorted<S: Symbol>(symbols: &[S], mut len: usize, symbol: S) -> Option<usize> {
    let mut start = 0;
    while len > 16 / size_of::<S>() {
        let half = len / 2;
        start += std::hint::select_unpredictable(symbols[start + half] <= symbol, half, 0);
        len -= half;
    }
    let place = match bytes_of(&symbols[start..]).first_chunk() {
        Some(&bytes) => equal_mask(bytes, symbol).trailing_zeros() as usize,
        None => symbols[start..].iter().position(|&other| other == symbol)?,
    };
    (place < len).then_some(start + place)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn agrees_with_a_scan<S: Symbol>(scale: u32) {
        let symbol = |number: u32| S::from_number(number * scale).unwrap();
        for (len, after) in (0..70).flat_map(|len| [(len, 0), (len, 3), (len, 40)]) {
            // What follows the range has the symbols that it lacks.
            let symbols: Vec<S> = (0..len)
                .map(|i| symbol(2 * i))
                .chain((0..after).map(|i| symbol(2 * i + 1)))
                .collect();
            for wanted in (0..150).map(symbol) {
                let scanned = symbols[..len as usize].iter().position(|&other| other == wanted);
                assert_eq!(find_sorted(&symbols, len as usize, wanted), scanned);
            }
        }
    }

    #[test]
    fn every_width() {
        agrees_with_a_scan::<u8>(1);
        agrees_with_a_scan::<u16>(256);
        agrees_with_a_scan::<u32>(1 << 24);
        agrees_with_a_scan::<char>(257);
    }
}
