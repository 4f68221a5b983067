use anyhow::Result;
use clap::Args;
use endpos::Position;
use endpos::analysis::Strand;
use endpos_app::Which;

use super::{Inputs, Question};
use crate::help::examples;
use crate::loaded::Loaded;
use crate::options::{Common, Patterns, Strands};
use crate::output::Output;

/// List where each pattern occurs, in position order
///
/// Columns: pattern, document, name, offset. With --both-strands also strand, and with --context
/// also before and after.
#[derive(Args)]
#[command(after_help = examples(&[
    (
        "Each occurrence, with 20 bytes on either side",
        "endpos find book.txt -p 'of times' --context 20",
    ),
    (
        "The first ten sites on either strand",
        "endpos find genome.fa -p GATTACA --both-strands --limit 10",
    ),
]))]
pub(crate) struct Find {
    #[command(flatten)]
    patterns: Patterns,
    #[command(flatten)]
    strands: Strands,
    /// Only each pattern's first occurrence
    #[arg(long, conflicts_with_all = ["last", "limit"])]
    first: bool,
    /// Only each pattern's last occurrence
    #[arg(long, conflicts_with = "limit")]
    last: bool,
    /// Only each pattern's earliest N occurrences
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Also show up to N symbols before and after each occurrence
    #[arg(long, value_name = "N")]
    context: Option<usize>,
    #[command(flatten)]
    common: Common,
}

impl Inputs for Find {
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

impl Question for Find {
    fn answer(&self, input: &Loaded<'_>, output: &mut Output) -> Result<()> {
        let patterns = input.patterns(&self.patterns)?;
        let index = input.shards(Self::DEFAULT)?;
        let both_strands = self.strands.both_strands;
        let search =
            self.patterns.search(&index, &patterns, both_strands, self.common.running.quiet)?;
        let limit = if self.first { 1 } else { self.limit.unwrap_or(usize::MAX) };
        let which = if self.last { Which::Last } else { Which::Earliest(limit) };
        for pattern in &patterns {
            let len = pattern.each_symbol::<u32>().len();
            for (Position { document, offset }, strand) in search.find(pattern, which)? {
                let mut row = vec![
                    ("pattern", pattern.into()),
                    ("document", document.into()),
                    ("name", index.name(document).into()),
                    ("offset", offset.into()),
                ];
                if both_strands {
                    row.push(("strand", if strand == Strand::Forward { "+" } else { "-" }.into()));
                }
                if let Some(context) = self.context {
                    let before = offset.saturating_sub(context)..offset;
                    let after = offset + len..(offset + len).saturating_add(context);
                    row.push(("before", index.piece(document, before).into()));
                    row.push(("after", index.piece(document, after).into()));
                }
                output.named_row(&row, &[("pattern_name", pattern.name())])?;
            }
        }
        Ok(())
    }
}
