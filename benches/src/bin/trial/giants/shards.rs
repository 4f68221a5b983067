use std::path::Path;

use anyhow::{Result, ensure};
use endpos::shards::Manifest;
use endpos_benches::call::Call;
use endpos_benches::report::Report;
use endpos_benches::workload::Random;

use super::scan::{TAIL, scan};

const DOCUMENT_LEN: usize = 1 << 20;
const PATTERNS: usize = 1000;

/// The same documents each time.
fn documents(count: usize) -> impl Iterator<Item = Vec<u8>> {
    let mut random = Random::new();
    let mut letters = move || {
        let bits = random.below(1 << 16);
        std::array::from_fn::<_, 8, _>(|place| b"ACGT"[bits >> (2 * place) & 3])
    };
    (0..count).map(move |_| (0..DOCUMENT_LEN / 8).flat_map(|_| letters()).collect())
}

/// Indexes random DNA in a new folder, which takes 10 bytes a symbol.
pub(crate) fn run(size: usize, endpos: &Path, folder: &Path) -> Result<Report> {
    let count = size.div_ceil(DOCUMENT_LEN);
    let index = Call::new(endpos, "index - --format lines --max-memory 4G -o {}", &[folder]);
    let built = index.feed(|input| {
        documents(count)
            .try_for_each(|letters| input.write_all(&letters).and_then(|()| input.write_all(b"\n")))
    })?;
    let mut report = built.report();
    report.cost("symbols", (count * DOCUMENT_LEN) as f64);
    report.cost("shards", Manifest::read(folder)?.files().len() as f64);

    let patterns = patterns(count);
    let mut expected = vec![0; patterns.len()];
    scan(documents(count), &patterns, |pattern, _| expected[pattern] += 1);
    for flags in ["--quiet", "--no-verify"] {
        let count = Call::new(endpos, &format!("count --patterns - {flags} {{}}"), &[folder]);
        let counted = count.feed(|input| input.write_all(&patterns.join(&b'\n')))?;
        let counts = counted.output.lines().map(|row| row.rsplit('\t').next()?.parse().ok());
        ensure!(counts.eq(expected.iter().copied().map(Some)), "the counts differ from the scan's");
        report.cost(flags, counted.seconds);
    }
    Ok(report)
}

/// Pieces of 10 to 33 letters from all over the documents. Every fifth has a letter changed.
fn patterns(count: usize) -> Vec<Vec<u8>> {
    let (mut random, mut patterns) = (Random::new(), Vec::new());
    for (done, letters) in (1..).zip(documents(count)) {
        while patterns.len() < PATTERNS * done / count {
            let len = TAIL + random.below(24);
            let mut pattern = letters[random.below(DOCUMENT_LEN - len)..][..len].to_vec();
            if patterns.len() % 5 == 0 {
                pattern[0] = if pattern[0] == b'A' { b'C' } else { b'A' };
            }
            patterns.push(pattern);
        }
    }
    patterns
}
