//! A dictionary that changes between searches, against rebuilding aho-corasick.

use std::collections::HashSet;

use aho_corasick::{AhoCorasick, AhoCorasickKind};
use anyhow::Result;
use endpos_benches::clock::timed;
use endpos_benches::report::Report;
use endpos_benches::rounds::turns;
use endpos_benches::workload::checksum;
use endpos_dynamic::Dictionary;

const MOST_STEPS: usize = 1_000;

/// Sizes for which the prose is too short, or has too few words, are left out.
pub(crate) fn run(report: &mut Report, prose: &[u8], round: usize) -> Result<()> {
    let mut seen = HashSet::new();
    let words = prose.split(|byte| !byte.is_ascii_alphabetic());
    let words: Vec<_> = words.filter(|word| word.len() >= 4 && seen.insert(*word)).collect();
    for size in [100, 1_000, 100_000].into_iter().filter(|size| size + MOST_STEPS <= words.len()) {
        for search in
            [100, 10_000, 1_000_000, 10_000_000].into_iter().filter(|&len| len <= prose.len())
        {
            let steps = (2_000_000 / (search + 5 * size)).clamp(1, MOST_STEPS);
            let run =
                Run { words: &words, size, prose, search, steps: steps.min(prose.len() / search) };
            for turn in turns(round, 3) {
                let (name, (counts, micros)) = match turn {
                    0 => ("default", run.rebuilding(None)?),
                    1 => ("Dictionary", run.changing()?),
                    _ => ("NFA", run.rebuilding(Some(AhoCorasickKind::NoncontiguousNFA))?),
                };
                report.cost(format!("{name}: {size} {search}"), micros);
                let counts = checksum(counts.into_iter().map(|count| count as usize));
                report.answer(
                    &format!("counts of matches of {size} words in {search} bytes"),
                    counts,
                );
            }
        }
    }
    Ok(())
}

/// Each step drops the oldest word, adds a new one, and counts the matches in a piece of prose.
struct Run<'a> {
    words: &'a [&'a [u8]],
    size: usize,
    prose: &'a [u8],
    search: usize,
    steps: usize,
}

impl Run<'_> {
    fn changing(&self) -> Result<(Vec<u64>, f64)> {
        let mut dictionary = Dictionary::new();
        self.words[..self.size].iter().try_for_each(|word| dictionary.insert(word).map(drop))?;
        self.time(|step, piece| {
            dictionary.remove(self.words[step]);
            dictionary.insert(self.words[step + self.size])?;
            Ok(dictionary.count_matches(piece))
        })
    }

    fn rebuilding(&self, kind: Option<AhoCorasickKind>) -> Result<(Vec<u64>, f64)> {
        self.time(|step, piece| {
            let words = &self.words[step + 1..][..self.size];
            let automaton = AhoCorasick::builder().kind(kind).build(words)?;
            Ok(automaton.find_overlapping_iter(piece).count() as u64)
        })
    }

    /// Each step's count, and the microseconds that a step takes.
    fn time(&self, mut step: impl FnMut(usize, &[u8]) -> Result<u64>) -> Result<(Vec<u64>, f64)> {
        let pieces = self.prose.chunks_exact(self.search).take(self.steps).enumerate();
        let (counts, time) =
            timed(|| pieces.map(|(i, piece)| step(i, piece)).collect::<Result<_>>());
        Ok((counts?, time.as_secs_f64() * 1e6 / self.steps as f64))
    }
}
