use anyhow::Result;
use clap::Args;
use endpos::prelude::*;
use endpos_formats::WrittenPattern;

use super::Question;
use crate::options::Common;
use crate::output::{Output, Spell};
use crate::patterns::Patterns;

#[derive(Args)]
pub(crate) struct Count {
    #[command(flatten)]
    patterns: Patterns,
    #[command(flatten)]
    common: Common,
}

impl Question for Count {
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
        let symbols: Vec<_> = patterns.iter().map(WrittenPattern::symbols::<S>).collect();
        let mut counts = index.count_many(symbols.iter().flatten()).into_iter();
        for (pattern, symbols) in patterns.iter().zip(&symbols) {
            let count = symbols.as_ref().and_then(|_| counts.next()).unwrap_or(0);
            output.row(&[("pattern", pattern.into()), ("count", count.into())])?;
        }
        Ok(())
    }
}
