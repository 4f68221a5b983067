use anyhow::Result;
use clap::Args;
use endpos::prelude::*;
use endpos_formats::WrittenPattern;

use super::Question;
use crate::options::Common;
use crate::output::{Output, Spell, Value};
use crate::patterns::Patterns;

#[derive(Args)]
pub(crate) struct Find {
    #[command(flatten)]
    patterns: Patterns,
    /// Only each pattern's first occurrence
    #[arg(long, conflicts_with_all = ["last", "limit"])]
    first: bool,
    /// Only each pattern's last occurrence
    #[arg(long, conflicts_with = "limit")]
    last: bool,
    /// Only each pattern's earliest N occurrences
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Also show up to N symbols before and after each occurrence
    #[arg(long, value_name = "N")]
    context: Option<usize>,
    #[command(flatten)]
    common: Common,
}

impl Find {
    fn positions<I: SubstringIndex>(&self, index: &I, pattern: &[I::Symbol]) -> Vec<Position> {
        if self.first {
            return Vec::from_iter(index.find(pattern));
        }
        if self.last {
            return Vec::from_iter(index.rfind(pattern));
        }
        // Cutting back whenever there are twice too many keeps memory in step with the limit.
        let limit = self.limit.unwrap_or(usize::MAX);
        let mut positions = Vec::new();
        for position in index.occurrences(pattern) {
            positions.push(position);
            if positions.len() / 2 > limit {
                positions.select_nth_unstable(limit);
                positions.truncate(limit);
            }
        }
        positions.sort_unstable();
        positions.truncate(limit);
        positions
    }
}

impl Question for Find {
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
            let Some(symbols) = pattern.symbols::<S>() else { continue };
            for Position { document, offset } in self.positions(index, &symbols) {
                let mut row = vec![
                    ("pattern", pattern.into()),
                    ("document", document.into()),
                    ("name", index.text().name(document).map_or(Value::Null, Value::from)),
                    ("offset", offset.into()),
                ];
                if let (Some(context), Some(text)) = (self.context, index.text().document(document))
                {
                    let after = &text[offset + symbols.len()..];
                    row.push(("before", S::spell(&text[offset.saturating_sub(context)..offset])));
                    row.push(("after", S::spell(&after[..context.min(after.len())])));
                }
                output.row(&row)?;
            }
        }
        Ok(())
    }
}
