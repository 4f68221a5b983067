//! Matches that start in a window and run on into the symbols that follow it.

/// The longest prefix of `lookahead` that starts in `tail` when `lookahead` is written after it:
/// its start and its length, which is 0 if there is none. O(`tail` + that length).
///
/// This is the search of Knuth, Morris and Pratt, for the pattern `lookahead` in the two together.
/// After each symbol, `len` is the length of the longest prefix of the pattern that ends there. For
/// the tail `ab` and the lookahead `ababb`, the answer is 4 symbols from 0:
///
/// ```text
/// symbol   a  b | a  b  a
/// len      1  2   3  4  3
/// start    0  0   0  0  2     2 is past the tail, so the search stops
/// ```
pub(super) fn longest_from<'a, S: Eq>(
    tail: impl ExactSizeIterator<Item = &'a S>,
    lookahead: &'a [S],
) -> (usize, usize) {
    // The failure function: for each length, the longest *border* of that prefix of the lookahead,
    // which is a shorter prefix that is also its suffix. It grows only as far as the match does, so
    // a long lookahead costs nothing unless it matches.
    let mut borders = vec![0, 0];
    let follow = |borders: &[usize], mut len: usize, symbol: &S| {
        while len > 0 && lookahead[len] != *symbol {
            len = borders[len];
        }
        len + usize::from(lookahead[len] == *symbol)
    };
    let tail_len = tail.len();
    let mut len = 0;
    let mut best = (0, 0);
    for (index, symbol) in tail.chain(lookahead).enumerate() {
        if len == lookahead.len() {
            break;
        }
        len = follow(&borders, len, symbol);
        let start = index + 1 - len;
        // The start never moves back, so no later match begins in the tail either.
        if start >= tail_len {
            break;
        }
        if len > best.1 {
            best = (start, len);
        }
        if len == borders.len() {
            borders.push(follow(&borders, borders[len - 1], &lookahead[len - 1]));
        }
    }
    best
}
