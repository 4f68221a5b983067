use anyhow::Result;
use clap::Args;
use endpos::analysis::Strand;
use endpos::{Options, Position};
use endpos_app::{Indexes, Which};
use endpos_formats::WrittenPattern;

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
        let limit = if self.first { 1 } else { self.limit.unwrap_or(usize::MAX) };
        let which = if self.last { Which::Last } else { Which::Earliest(limit) };
        let running = &self.common.running;
        let both_strands = self.strands.both_strands;
        input.for_patterns(
            &self.patterns,
            both_strands,
            output,
            &|index, search, patterns, output| {
                let room = running.budget().saturating_sub(input.held_by(index))
                    / (1 + usize::from(both_strands));
                let options = Options::new().memory_budget(room.max(LEAST_ROOM));
                let found = search.find(patterns, which, &options, &mut |pattern, at, strand| {
                    self.print(index, pattern, at, strand, output)
                });
                found.map_err(|error| match error.downcast() {
                    Ok(error) => running.blame("sorting a pattern's occurrences", error),
                    Err(error) => error,
                })
            },
        )
    }
}

/// What sorting may take under any budget.
const LEAST_ROOM: usize = 4 << 20;

impl Find {
    fn print(
        &self,
        index: &Indexes,
        pattern: &WrittenPattern,
        Position { document, offset }: Position,
        strand: Strand,
        output: &mut Output,
    ) -> Result<()> {
        let mut row = vec![
            ("pattern", pattern.into()),
            ("document", document.into()),
            ("name", index.name(document).into()),
            ("offset", offset.into()),
        ];
        if self.strands.both_strands {
            row.push(("strand", if strand == Strand::Forward { "+" } else { "-" }.into()));
        }
        if let Some(context) = self.context {
            let end = offset + pattern.each_symbol::<u32>().len();
            let before = offset.saturating_sub(context)..offset;
            row.push(("before", index.piece(document, before).into()));
            row.push(("after", index.piece(document, end..end.saturating_add(context)).into()));
        }
        output.named_row(&row, &[("pattern_name", pattern.name())])
    }
}
