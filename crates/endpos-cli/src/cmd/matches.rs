use anyhow::Result;
use clap::Args;
use endpos::analysis::maximal_matches;

use super::{Inputs, Question};
use crate::job::Job;
use crate::options::Common;
use crate::output::{Output, Spell};
use crate::queries::Queries;

#[derive(Args)]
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

    fn check(&self) -> Result<usize> {
        self.queries.stdin_uses()
    }
}

impl Question for Match {
    fn answer<S: Spell>(&self, job: Job<'_, S>, output: &mut Output) -> Result<()> {
        let (queries, index) = self.queries.with_index(job)?;
        for span in maximal_matches(&index, queries.documents(), self.min_length) {
            output.row(&[
                ("query", span.query.into()),
                ("start", span.start.into()),
                ("end", span.end.into()),
                ("count", span.count.into()),
                ("document", span.source.document.into()),
                ("offset", span.source.offset.into()),
            ])?;
        }
        Ok(())
    }
}
