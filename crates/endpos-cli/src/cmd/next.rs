use anyhow::Result;
use clap::Args;
use endpos_app::{Tolerance, most_frequent};

use super::{Inputs, Question};
use crate::help::examples;
use crate::loaded::Loaded;
use crate::options::{Common, Patterns, positive};
use crate::output::{Output, Value};

/// List the symbols that follow each pattern, with their counts
///
/// Columns: pattern, matched (how many of the pattern's last symbols were used), symbol, count.
#[derive(Args)]
#[command(after_help = examples(&[
    ("What follows a phrase", "endpos next book.txt -p 'was the '"),
    ("Only the three most frequent", "endpos next book.txt -p 'the ' --top 3"),
    (
        "The next token, after as much of the context as occurs",
        "endpos next tokens.u16 -p 500,7,8 --backoff",
    ),
]))]
pub(crate) struct Next {
    #[command(flatten)]
    patterns: Patterns,
    /// Use the longest suffix of the pattern that some symbol follows
    #[arg(long)]
    backoff: bool,
    /// Only the K most frequent, in that order; ties go by symbol
    #[arg(long, value_name = "K", value_parser = positive)]
    top: Option<usize>,
    #[command(flatten)]
    common: Common,
}

impl Inputs for Next {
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

impl Question for Next {
    fn answer(&self, input: &Loaded<'_>, output: &mut Output) -> Result<()> {
        input.for_patterns(
            &self.patterns,
            Tolerance::default(),
            output,
            &|search, patterns, output| {
                let index = search.indexes();
                for (pattern, (matched, mut continuations)) in
                    search.next_of_each(patterns, self.backoff)
                {
                    if let Some(top) = self.top {
                        continuations = most_frequent(continuations, top);
                    }
                    for (symbol, count) in continuations {
                        let row = [
                            ("pattern", pattern.into()),
                            ("matched", matched.into()),
                            ("symbol", Value::symbol(index.symbol_type(), symbol)),
                            ("count", count.into()),
                        ];
                        output.named_row(&row, &[("pattern_name", pattern.name())])?;
                    }
                }
                Ok(())
            },
        )
    }
}
