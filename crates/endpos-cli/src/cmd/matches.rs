use anyhow::Result;
use clap::Args;
use endpos::Options;

use super::{Inputs, Question};
use crate::help::examples;
use crate::loaded::Loaded;
use crate::options::{Common, Queries};
use crate::output::Output;

/// List the longest spans of each query that occur in the text
///
/// A span is listed if it lies in no longer one that occurs.
///
/// Of DNA it sees only the strand that is stored; "endpos mems -b" compares both.
///
/// Columns: query, start, end, count, document, offset (of its first occurrence in the text).
#[derive(Args)]
#[command(after_help = examples(&[
    (
        "Passages of 50 bytes or more that were copied",
        "endpos match corpus.jsonl --query output.jsonl --min-length 50",
    ),
    ("Which parts of a phrase occur", "endpos match book.txt --query-text 'the best of wisdom'"),
]))]
pub(crate) struct Match {
    #[command(flatten)]
    queries: Queries,
    /// Only spans of at least this length
    #[arg(long, value_name = "L", default_value_t = 1)]
    min_length: usize,
    #[command(flatten)]
    common: Common,
}

impl Inputs for Match {
    fn common(&self) -> &Common {
        &self.common
    }

    fn reads_other_files(&self) -> bool {
        true
    }

    fn check(&self) -> Result<usize> {
        self.queries.stdin_uses()
    }
}

impl Question for Match {
    fn answer(&self, input: &Loaded<'_>, output: &mut Output) -> Result<()> {
        let (rounds, index) = input.queries_and_index(&self.queries)?;
        rounds.for_each(&index, &mut |first_query, queries| {
            let options = Options::new().memory_budget(input.budget());
            for span in index.maximal_matches(queries, self.min_length, &options)? {
                let span = span?;
                let row = [
                    ("query", (first_query + span.query).into()),
                    ("start", span.start.into()),
                    ("end", span.end.into()),
                    ("count", span.count.into()),
                    ("document", span.source.document.into()),
                    ("offset", span.source.offset.into()),
                ];
                output.named_row(
                    &row,
                    &[
                        ("query_name", queries.name(span.query)),
                        ("name", index.name(span.source.document)),
                    ],
                )?;
            }
            output.flush()
        })
    }
}
