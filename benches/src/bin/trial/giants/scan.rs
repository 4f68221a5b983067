//! Finds many patterns of DNA in one pass, with no index.

use std::collections::HashMap;

use endpos::Position;

/// The shortest pattern. The scan looks at a place only if this many letters end some pattern.
pub(crate) const TAIL: usize = 10;

/// Visits each occurrence with its pattern's number, in the order of their ends.
pub(crate) fn scan(
    documents: impl Iterator<Item = Vec<u8>>,
    patterns: &[Vec<u8>],
    mut visit: impl FnMut(usize, Position),
) {
    // Bits 1 and 2 tell the four letters apart.
    let push =
        |code: usize, &letter: &u8| (code << 2 | usize::from(letter >> 1 & 3)) % (1 << (2 * TAIL));
    let mut ends_some = vec![false; 1 << (2 * TAIL)];
    let mut by_tail = HashMap::<_, Vec<_>>::new();
    for (number, pattern) in patterns.iter().enumerate() {
        let tail = pattern.iter().fold(0, push);
        ends_some[tail] = true;
        by_tail.entry(tail).or_default().push(number);
    }
    for (document, letters) in documents.enumerate() {
        let mut tail = 0;
        for (end, letter) in (1..).zip(&letters) {
            tail = push(tail, letter);
            if !ends_some[tail] {
                continue;
            }
            for &number in
                by_tail[&tail].iter().filter(|&&n| letters[..end].ends_with(&patterns[n]))
            {
                visit(number, Position { document, offset: end - patterns[number].len() });
            }
        }
    }
}
