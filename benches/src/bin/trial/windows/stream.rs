//! Memory while a long stream passes through a window.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use endpos::prelude::*;
use endpos_benches::report::Report;
use endpos_benches::trial::kilobytes;

/// The bytes between two readings of the index's memory, and between two rows.
const PIECE: u64 = 10_000;
const ROW: u64 = 10_000_000;

const WINDOW: usize = 1_000_000;

/// Records the memory after every 10 MB of the files and at their end, and checks the last window.
/// The process's peak is only telling if it holds just one index.
pub(crate) fn run(report: &mut Report, is_tree: bool, files: &[PathBuf]) -> Result<()> {
    macro_rules! measure {
        ($index:expr) => {{
            let mut index = $index;
            let recent = stream(report, files, 2 * WINDOW, |piece| {
                piece.iter().try_for_each(|&byte| index.push(byte))?;
                Ok(index.memory_usage().total())
            })?;
            let array = SuffixArray::new(&recent[recent.len() - index.symbol_count()..])?;
            ensure!(
                index.to_text() == *array.text()
                    && index.distinct_substrings() == array.distinct_substrings(),
                "the last window disagrees with its suffix array"
            );
            Ok(())
        }};
    }
    if is_tree { measure!(SlidingTree::new(WINDOW)) } else { measure!(SlidingCdawg::new(WINDOW)) }
}

/// Gives the files piece by piece to `feed`, which returns the bytes that the index holds. Returns
/// at least the last `keep` bytes, if there are as many.
fn stream(
    report: &mut Report,
    files: &[PathBuf],
    keep: usize,
    mut feed: impl FnMut(&[u8]) -> Result<usize>,
) -> Result<Vec<u8>> {
    let mut input: Box<dyn Read> = Box::new(std::io::empty());
    for path in files {
        let file = File::open(path).with_context(|| path.display().to_string())?;
        input = Box::new(input.chain(file));
    }
    let (mut recent, mut passed, mut most) = (Vec::new(), 0, 0);
    loop {
        recent.drain(..recent.len().saturating_sub(keep));
        let len = input.by_ref().take(PIECE).read_to_end(&mut recent)?;
        most = most.max(feed(&recent[recent.len() - len..])?);
        passed += len as u64;
        let is_last = (len as u64) < PIECE;
        // A stream that ends with a row does not get it twice.
        if (passed % ROW == 0) != is_last {
            let column = format!("after: {}", passed.div_ceil(1_000_000));
            report.cost(column, std::mem::take(&mut most) as f64 / 1e6);
        }
        if is_last {
            if let Some(peak) = kilobytes("/proc/self/status", "VmHWM:") {
                report.cost("process", peak as f64 * 1024e-6);
            }
            return Ok(recent);
        }
    }
}
