/// The letter that pairs with an IUPAC code or a gap, in the same case, or `None` for any other.
/// `A` pairs with `U` in RNA, and otherwise with `T`.
pub fn complement(letter: u8, is_rna: bool) -> Option<u8> {
    const CODES: &[u8] = b"ACGTURYKMBVDHSWN-.";
    const PAIRS: &[u8] = b"TGCAAYRMKVBHDSWN-.";
    let pair = match CODES.iter().position(|code| code.eq_ignore_ascii_case(&letter))? {
        0 if is_rna => b'U',
        place => PAIRS[place],
    };
    Some(if letter.is_ascii_lowercase() { pair.to_ascii_lowercase() } else { pair })
}
