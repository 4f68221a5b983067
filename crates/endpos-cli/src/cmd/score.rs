use anyhow::Result;
use clap::Args;
use endpos::Options;

use super::{Inputs, Question};
use crate::help::examples;
use crate::loaded::Loaded;
use crate::options::{Common, Queries, positive};
use crate::output::{Output, Value};

/// Score each symbol of each query by the unbounded n-gram model
///
/// A symbol's context is the longest piece before it, within the query, that some symbol follows in
/// the text. Its probability is count / total.
///
/// Columns: query, offset, symbol, matched (the context's length), count (how often this symbol
/// follows the context), total (how often any does).
#[derive(Args)]
#[command(after_help = examples(&[
    ("How well a book predicts a phrase", "endpos score book.txt --query-text 'the best of wisdom'"),
    ("By trigrams of tokens", "endpos score tokens.u16 --query-text 7,8,500 --max-n 3"),
]))]
pub(crate) struct Score {
    #[command(flatten)]
    queries: Queries,
    /// Use n-grams of at most N symbols, and so contexts of fewer [default: no limit]
    #[arg(long, value_name = "N", value_parser = positive)]
    max_n: Option<usize>,
    #[command(flatten)]
    common: Common,
}

impl Inputs for Score {
    fn common(&self) -> &Common {
        &self.common
    }

    fn reads_other_files(&self) -> bool {
        true
    }

    fn check(&self) -> Result<usize> {
        self.queries.stdin_uses()
    }
}

impl Question for Score {
    fn answer(&self, input: &Loaded<'_>, output: &mut Output) -> Result<()> {
        let (mut rounds, index) = input.queries_and_index(&self.queries)?;
        input.note_foreign_base(&index, rounds.first());
        let stand_in = rounds.parts.stand_in();
        rounds.for_each(&index, &mut |first_query, queries| {
            let options = Options::new().memory_budget(input.budget());
            let scores = index.score(queries, self.max_n.unwrap_or(usize::MAX), &options)?;
            for (score, symbol) in scores.zip(queries.numbers()) {
                let score = score?;
                // What stands for an id that is too large for the text is not that id.
                let symbol = (stand_in.get() != Some(&symbol)).then_some(symbol);
                let row = [
                    ("query", (first_query + score.query).into()),
                    ("offset", score.offset.into()),
                    ("symbol", symbol.map(|own| Value::symbol(index.symbol_type(), own)).into()),
                    ("matched", score.matched.into()),
                    ("count", score.count.into()),
                    ("total", score.total.into()),
                ];
                output.named_row(&row, &[("query_name", queries.name(score.query))])?;
            }
            output.flush()
        })
    }
}
