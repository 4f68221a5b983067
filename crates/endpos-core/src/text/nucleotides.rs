/// The letter that pairs with an IUPAC code or a gap, in the same case, or `None` for any other.
/// `A` pairs with `U` in RNA, and otherwise with `T`.
#[inline]
pub fn complement(letter: u8, is_rna: bool) -> Option<u8> {
    let pair = match letter.to_ascii_uppercase() {
        b'A' if is_rna => b'U',
        code => PAIR_OF[usize::from(code)]?,
    };
    Some(if letter.is_ascii_lowercase() { pair.to_ascii_lowercase() } else { pair })
}

/// The DNA complement of each upper-case code. It is a table because every letter of every pattern
/// goes through it.
static PAIR_OF: [Option<u8>; 256] = {
    const CODES: &[u8] = b"ACGTURYKMBVDHSWN-.";
    const PAIRS: &[u8] = b"TGCAAYRMKVBHDSWN-.";
    let mut table = [None; 256];
    let mut place = 0;
    while place < CODES.len() {
        table[CODES[place] as usize] = Some(PAIRS[place]);
        place += 1;
    }
    table
};
