use anyhow::Result;
use clap::Args;
use endpos::prelude::*;
use endpos_formats::WrittenPattern;

use super::Question;
use crate::options::Common;
use crate::output::{Output, Spell, Value};
use crate::patterns::{Patterns, Strands};

#[derive(Args)]
pub(crate) struct Find {
    #[command(flatten)]
    patterns: Patterns,
    #[command(flatten)]
    strands: Strands,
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

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Strand {
    Forward,
    Reverse,
}

impl Find {
    /// The occurrences to list, each with its strand. At one position, `+` comes first.
    fn hits<I: SubstringIndex>(
        &self,
        index: &I,
        forward: &[I::Symbol],
        reverse: Option<&[I::Symbol]>,
    ) -> Vec<(Position, Strand)> {
        let on = |strand, pattern| {
            self.positions(index, pattern).into_iter().map(move |at| (at, strand))
        };
        let mut hits: Vec<_> = on(Strand::Forward, forward).collect();
        if let Some(reverse) = reverse {
            hits.extend(on(Strand::Reverse, reverse));
            hits.sort();
            if self.last {
                hits.reverse();
            }
            hits.truncate(if self.first || self.last {
                1
            } else {
                self.limit.unwrap_or(usize::MAX)
            });
        }
        hits
    }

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
        let reverse = self.strands.reverse(patterns, |symbol| index.contains([symbol]))?;
        for (place, pattern) in patterns.iter().enumerate() {
            let Some(symbols) = pattern.symbols::<S>() else { continue };
            let reverse = reverse.as_ref().and_then(|patterns| patterns[place].symbols::<S>());
            for (Position { document, offset }, strand) in
                self.hits(index, &symbols, reverse.as_deref())
            {
                let mut row = vec![
                    ("pattern", pattern.into()),
                    ("document", document.into()),
                    ("name", index.text().name(document).map_or(Value::Null, Value::from)),
                    ("offset", offset.into()),
                ];
                if reverse.is_some() {
                    row.push(("strand", if strand == Strand::Forward { "+" } else { "-" }.into()));
                }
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
