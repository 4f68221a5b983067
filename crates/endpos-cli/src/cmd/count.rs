use anyhow::Result;
use clap::Args;

use super::{Inputs, Question};
use crate::help::examples;
use crate::loaded::Loaded;
use crate::options::{Common, Matching, Patterns};
use crate::output::Output;

/// Count each pattern's occurrences, overlapping ones included
///
/// Columns: pattern, count. With --both-strands also forward and reverse, whose sum is count.
#[derive(Args)]
#[command(after_help = examples(&[
    ("Two patterns", "endpos count book.txt -p 'it was' -p 'it is'"),
    (
        "Each line of a file, on both strands",
        "endpos count genome.fa --patterns primers.txt --both-strands",
    ),
    ("A degenerate primer, with a mismatch", "endpos count genome.fa -p GAYTACC --iupac --mismatches 1"),
    ("An n-gram of token ids", "endpos count tokens.u16 -p 7,8"),
]))]
pub(crate) struct Count {
    #[command(flatten)]
    patterns: Patterns,
    #[command(flatten)]
    matching: Matching,
    #[command(flatten)]
    common: Common,
}

impl Inputs for Count {
    fn common(&self) -> &Common {
        &self.common
    }

    fn reads_other_files(&self) -> bool {
        self.patterns.has_files()
    }

    fn check(&self) -> Result<usize> {
        Ok(self.patterns.stdin_uses())
    }
}

impl Question for Count {
    fn answer(&self, input: &Loaded<'_>, output: &mut Output) -> Result<()> {
        let tolerance = self.matching.tolerance();
        input.for_patterns(&self.patterns, tolerance, output, &|search, patterns, output| {
            let counts = search.counts(patterns, &input.options_beside(search.indexes()))?;
            for (pattern, [forward, reverse]) in patterns.iter().zip(counts) {
                let row = [
                    ("pattern", pattern.into()),
                    ("count", (forward + reverse).into()),
                    ("forward", forward.into()),
                    ("reverse", reverse.into()),
                ];
                let columns = if tolerance.both_strands { 4 } else { 2 };
                output.named_row(&row[..columns], &[("pattern_name", pattern.name())])?;
            }
            Ok(())
        })
    }
}
