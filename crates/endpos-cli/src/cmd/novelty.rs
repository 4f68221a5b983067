use anyhow::Result;
use clap::Args;
use endpos::analysis::novelty_with;

use super::{Inputs, Question};
use crate::job::Job;
use crate::options::{Common, positive};
use crate::output::{Output, Spell, Value};
use crate::queries::Queries;

#[derive(Args)]
pub(crate) struct Novelty {
    #[command(flatten)]
    queries: Queries,
    /// The longest n-grams to count
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = positive)]
    max_n: usize,
    #[command(flatten)]
    common: Common,
}

impl Inputs for Novelty {
    fn common(&self) -> &Common {
        &self.common
    }

    fn check(&self) -> Result<usize> {
        self.queries.stdin_uses()
    }
}

impl Question for Novelty {
    fn answer<S: Spell>(&self, job: Job<'_, S>, output: &mut Output) -> Result<()> {
        let (watcher, (queries, index)) = (job.watcher(), self.queries.with_index(job)?);
        let novelty =
            watcher.watch(|options| novelty_with(&index, queries.documents(), options))?;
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
