use std::path::Path;

use anyhow::{Result, ensure};
use endpos_benches::call::Call;
use endpos_benches::report::Report;
use endpos_benches::workload::Random;

const DOCUMENT_LEN: usize = 4095;
/// One document in so many has a copy of a piece of an earlier one.
const PLANTED: usize = 5;

/// A document's own letters, and the offsets of the piece that is copied from it or into it.
fn document(number: usize) -> (Vec<u8>, std::ops::Range<usize>) {
    let mut random = Random::seeded(number as u64);
    let len = 100 + random.below(3000);
    let start = 1 + random.below(DOCUMENT_LEN - len - 1);
    let mut letters = || {
        let bits = random.below(1 << 20);
        std::array::from_fn::<_, 5, _>(|place| b"etaoinshrdlcu   "[bits >> (4 * place) & 15])
    };
    ((0..DOCUMENT_LEN / 5).flat_map(|_| letters()).collect(), start..start + len)
}

/// No two documents have the same source, and no source has a copy itself.
fn source_of(number: usize) -> Option<usize> {
    let copy = number / PLANTED;
    (number % PLANTED == PLANTED - 1).then_some(copy / 2 * PLANTED + copy % 2)
}

/// Pipes in text whose duplicates are known, since a `|` on each side keeps a copy from going on.
pub(crate) fn run(size: usize, endpos: &Path) -> Result<Report> {
    let count = size / (DOCUMENT_LEN + 1);
    let words = "duplicates - --format lines --min-length 100 --keep-first --max-memory 1G";
    let run = Call::new(endpos, words, &[]).feed(|input| {
        let mut input = std::io::BufWriter::with_capacity(1 << 16, input);
        (0..count).try_for_each(|number| {
            let (mut letters, piece) = document(number);
            if let Some(source) = source_of(number) {
                letters[piece.start - 1..=piece.end].fill(b'|');
                letters[piece.clone()].copy_from_slice(&document(source).0[piece]);
            }
            letters.push(b'\n');
            std::io::Write::write_all(&mut input, &letters)
        })
    })?;
    let copies = (0..count).filter(|&number| source_of(number).is_some());
    let expected = copies.map(|number| {
        let piece = document(number).1;
        format!("{number}\t{}\t{}", piece.start, piece.end)
    });
    ensure!(run.output.lines().eq(expected), "the ranges differ from those that were planted");
    let mut report = run.report();
    report.cost("copies", (count / PLANTED) as f64);
    Ok(report)
}
