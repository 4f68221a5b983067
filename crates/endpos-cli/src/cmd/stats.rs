use anyhow::Result;
use clap::Args;
use endpos::Structure;

use super::{Inputs, Question};
use crate::help::examples;
use crate::loaded::Loaded;
use crate::options::Common;
use crate::output::{Output, Value};

/// Describe the index: its size, distinct substrings and longest repeat
///
/// Keys: structure, symbols, documents, nodes, edges, distinct_substrings, longest_repeat (a
/// length), bytes (the memory kept, text included). It builds the automaton unless --structure is
/// given.
#[derive(Args)]
#[command(after_help = examples(&[
    ("The suffix automaton of a word", "endpos stats --text mississippi"),
    ("How large is a genome's CDAWG?", "endpos stats genome.fa --structure cdawg --json"),
]))]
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
    fn answer(&self, input: &Loaded<'_>, output: &mut Output) -> Result<()> {
        let index = input.index(Self::DEFAULT)?;
        let bytes = index.memory_usage()[0].total();
        let (nodes, edges) = index.graph_size()?.unzip();
        output.record(&[
            ("structure", index.structures()[0].name().into()),
            ("symbols", index.symbol_count().into()),
            ("documents", index.document_count().into()),
            ("nodes", nodes.into()),
            ("edges", edges.into()),
            ("distinct_substrings", Value::Number(index.distinct_substrings()?)),
            ("longest_repeat", index.longest_repeat_len()?.into()),
            ("bytes", bytes.into()),
        ])
    }
}
