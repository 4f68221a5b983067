use anyhow::Result;
use clap::Args;
use endpos::prelude::*;

use super::{Inputs, Question};
use crate::job::Job;
use crate::options::Common;
use crate::output::{Output, Spell, Value};

#[derive(Args)]
pub(crate) struct Stats {
    #[command(flatten)]
    common: Common,
}

impl Inputs for Stats {
    const DEFAULT: Structure = Structure::Automaton;

    fn common(&self) -> &Common {
        &self.common
    }
}

impl Question for Stats {
    fn answer<S: Spell>(&self, job: Job<'_, S>, output: &mut Output) -> Result<()> {
        let index = job.index(Self::DEFAULT)?;
        let bytes = index.memory_usage().total();
        output.record(&[
            ("structure", index.structure().name().into()),
            ("symbols", index.text().symbol_count().into()),
            ("documents", index.text().document_count().into()),
            ("nodes", index.node_count().map_or(Value::Null, Value::from)),
            ("edges", index.edge_count().map_or(Value::Null, Value::from)),
            ("distinct_substrings", Value::Number(index.distinct_substrings())),
            ("longest_repeat", index.longest_repeat_len().into()),
            ("bytes", bytes.into()),
        ])
    }
}
