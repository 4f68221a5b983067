use std::io;

use clap::Args;
use endpos::prelude::*;
use endpos_formats::WrittenPattern;

use super::Question;
use crate::options::Common;
use crate::output::{Output, Spell};
use crate::patterns::Patterns;

#[derive(Args)]
pub(crate) struct Next {
    #[command(flatten)]
    patterns: Patterns,
    /// Use the longest suffix of the pattern that some symbol follows
    #[arg(long)]
    backoff: bool,
    #[command(flatten)]
    common: Common,
}

impl Question for Next {
    fn common(&self) -> &Common {
        &self.common
    }

    fn patterns(&self) -> Option<&Patterns> {
        Some(&self.patterns)
    }

    fn answer<S: Spell>(
        &self,
        index: &SuffixAutomaton<S>,
        patterns: &[WrittenPattern],
        output: &mut Output,
    ) -> io::Result<()> {
        for pattern in patterns {
            let symbols = pattern.each_symbol::<S>();
            let mut cursor = index.cursor();
            for &symbol in &symbols {
                match symbol {
                    Some(symbol) => _ = cursor.push(symbol),
                    None => cursor.reset(),
                }
            }
            let matched = cursor.back_off();
            if matched < symbols.len() && !self.backoff {
                continue;
            }
            for (symbol, count) in cursor.continuations() {
                output.row(&[
                    ("pattern", pattern.into()),
                    ("matched", matched.into()),
                    ("symbol", symbol.spell_one()),
                    ("count", count.into()),
                ])?;
            }
        }
        Ok(())
    }
}
