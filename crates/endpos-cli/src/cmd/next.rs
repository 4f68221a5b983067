use anyhow::Result;
use clap::Args;
use endpos::Continuations;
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

impl Next {
    /// The length of the context that is used, and what follows it.
    fn continuations<'a, I: SubstringIndex>(
        &self,
        index: &'a I,
        pattern: &WrittenPattern,
    ) -> Option<(usize, Continuations<'a, I>)> {
        if !self.backoff {
            return pattern.symbols().map(|symbols| (symbols.len(), index.continuations(symbols)));
        }
        let mut cursor = index.cursor();
        for symbol in pattern.each_symbol() {
            match symbol {
                Some(symbol) => _ = cursor.push(symbol),
                None => cursor.reset(),
            }
        }
        Some((cursor.back_off(), cursor.continuations()))
    }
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
        index: &Index<S>,
        patterns: &[WrittenPattern],
        output: &mut Output,
    ) -> Result<()> {
        for pattern in patterns {
            let Some((matched, continuations)) = self.continuations(index, pattern) else {
                continue;
            };
            for (symbol, count) in continuations {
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
