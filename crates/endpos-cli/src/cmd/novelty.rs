use anyhow::Result;
use clap::Args;
use endpos::analysis::internal::{add_novelty, novelty_of_lengths};
use endpos_app::ReadMatcher;

use super::{Inputs, Question};
use crate::help::examples;
use crate::loaded::Loaded;
use crate::options::{Common, Queries, positive};
use crate::output::{Output, Value};
use crate::progress::with_progress;

/// Count the queries' n-grams that are absent from the text, for each n
///
/// Columns: n, novel, total. Both count positions in the queries, so an n-gram counts as often as
/// they have it.
#[derive(Args)]
#[command(after_help = examples(&[
    (
        "How much of a model's output is new, up to 20 bytes",
        "endpos novelty corpus.jsonl --query output.jsonl --max-n 20",
    ),
    ("In tokens", "endpos novelty tokens.u16 --query-text 7,8,500 --max-n 3"),
]))]
pub(crate) struct Novelty {
    #[command(flatten)]
    queries: Queries,
    /// The longest n-grams to count
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = positive)]
    max_n: usize,
    /// Answer as if each document's reverse complement were indexed too; T and U then match each other
    #[arg(long)]
    both_strands: bool,
    #[command(flatten)]
    common: Common,
}

impl Inputs for Novelty {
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

impl Question for Novelty {
    fn answer(&self, input: &Loaded<'_>, output: &mut Output) -> Result<()> {
        let (mut rounds, index) = input.queries_and_index(&self.queries)?;
        let reads = self.both_strands.then(|| ReadMatcher::new(&index, true, false)).transpose()?;
        if !self.both_strands {
            input.note_one_strand(&index, rounds.first());
        }
        let mut novelty = novelty_of_lengths(&[], &[]);
        with_progress(self.common.is_quiet(), "matching", |shown| {
            rounds.for_each(&index, &mut |_, queries| {
                let within = |budget| shown.clone().memory_budget(budget);
                let (own, what) = match &reads {
                    Some(reads) => {
                        (reads.novelty(queries, &within(input.room_beside(&index))), "a query")
                    }
                    None => (
                        index.novelty(queries, self.max_n, &within(input.budget())),
                        "a long match",
                    ),
                };
                let own = own.map_err(|error| self.common.running.blame(what, error))?;
                add_novelty(&mut novelty, &own);
                Ok(())
            })
        })?;
        for n in 1..=self.max_n {
            let counts = novelty.ngrams(n);
            output.row(&[
                ("n", n.into()),
                ("novel", Value::Number(counts.novel)),
                ("total", Value::Number(counts.total)),
            ])?;
        }
        Ok(())
    }
}
