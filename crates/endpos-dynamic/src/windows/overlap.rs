//! Matches that start in a window and run on into the symbols that follow it.

/// The longest prefix of `lookahead` that starts in `tail` when `lookahead` is written after it:
/// its start and its length, which is 0 if there is none. O(`tail` + that length).
///
/// This is the search of Knuth, Morris and Pratt, with borders found only as they are needed.
pub(super) fn longest_from<'a, S: Eq>(
    tail: impl ExactSizeIterator<Item = &'a S>,
    lookahead: &'a [S],
) -> (usize, usize) {
    // The longest border of each prefix of the lookahead that has been matched, by its length.
    let mut borders = vec![0, 0];
    let follow = |borders: &[usize], mut len: usize, symbol: &S| {
        while len > 0 && lookahead[len] != *symbol {
            len = borders[len];
        }
        len + usize::from(lookahead[len] == *symbol)
    };
    let (tail_len, mut len, mut best) = (tail.len(), 0, (0, 0));
    for (index, symbol) in tail.chain(lookahead).enumerate() {
        if len == lookahead.len() {
            break;
        }
        len = follow(&borders, len, symbol);
        let start = index + 1 - len;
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
