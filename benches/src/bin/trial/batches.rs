//! The Rust side of `benches/python/batches.py`: the same batch calls, on the same files.
//!
//! For each call named on a line of standard input, it prints the seconds and the sum of the answers.

use std::path::Path;

use anyhow::{Context, Result, bail};
use endpos::analysis::internal::Matching;
use endpos::analysis::{matching_statistics, novelty};
use endpos::prelude::*;
use endpos::{FileInfo, Options, SymbolType};
use endpos_benches::clock::timed;
use endpos_formats::{AnyText, Input, Reader};

/// The patterns are the rows of a `.npy` file.
pub(crate) fn run(index: &Path, patterns: &Path) -> Result<()> {
    let corpus = Reader::new().read([Input::file(patterns)])?;
    let AnyText::U16(patterns) = corpus.text() else { bail!("the patterns must have 16 bits") };
    match FileInfo::read(index)?.symbol_type() {
        SymbolType::U8 => serve(&Index::<u8>::open(index)?, patterns),
        SymbolType::U16 => serve(&Index::<u16>::open(index)?, patterns),
        other => bail!("the benchmark has no corpus of {other}"),
    }
}

fn serve<S: Symbol>(index: &Index<S>, patterns: &Text<u16>) -> Result<()> {
    let narrow = |ids: &[u16]| ids.iter().map(|&id| S::from_number(id.into())).collect();
    let rows: Option<Vec<Vec<S>>> = patterns.documents().map(narrow).collect();
    let text = Text::from_documents(rows.context("a pattern does not fit the index")?);
    let rows: Vec<_> = text.documents().collect();
    for call in std::io::stdin().lines() {
        let (seconds, sum) = match &*call? {
            "count_many" => time(|| index.count_many(&rows), |counts| counts.iter().sum()),
            "match_lengths" => time(
                || Matching { index, queries: &text, options: &Options::new() }.lengths(),
                |lens| lens.iter().flatten().sum(),
            ),
            "matching_statistics" => time(
                || Vec::from_iter(matching_statistics(index, &rows)),
                |matches| matches.iter().map(|found| found.len + found.count).sum(),
            ),
            "novelty" => time(
                || novelty(index, &rows),
                |novelty| (1..=10).map(|n| novelty.ngrams(n).novel as usize).sum(),
            ),
            other => bail!("no call `{other}`"),
        };
        println!("{seconds} {sum}");
    }
    Ok(())
}

fn time<T>(call: impl FnOnce() -> T, sum: impl FnOnce(T) -> usize) -> (f64, usize) {
    let (answers, time) = timed(call);
    (time.as_secs_f64(), sum(answers))
}
