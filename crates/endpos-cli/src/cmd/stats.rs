use std::io;

use clap::Args;
use endpos::prelude::*;
use endpos_formats::WrittenPattern;

use super::Question;
use crate::options::Common;
use crate::output::{Output, Spell, Value};

#[derive(Args)]
pub(crate) struct Stats {
    #[command(flatten)]
    common: Common,
}

impl Question for Stats {
    fn common(&self) -> &Common {
        &self.common
    }

    fn answer<S: Spell>(
        &self,
        index: &SuffixAutomaton<S>,
        _: &[WrittenPattern],
        output: &mut Output,
    ) -> io::Result<()> {
        let bytes = index.memory_usage().total();
        let repeats = index.states().filter(|&state| index.end_positions(state).len() > 1);
        let longest_repeat = repeats.map(|state| index.longest_len(state)).max().unwrap_or(0);
        output.record(&[
            ("structure", Value::from("automaton")),
            ("symbols", index.text().symbol_count().into()),
            ("documents", index.text().document_count().into()),
            ("nodes", index.state_count().into()),
            ("edges", index.transition_count().into()),
            ("distinct_substrings", Value::Number(index.distinct_substrings())),
            ("longest_repeat", longest_repeat.into()),
            ("bytes", bytes.into()),
        ])
    }
}
