use std::cell::Cell;

use anyhow::Result;
use clap::Args;
use endpos_app::Tolerance;

use super::{Inputs, Question};
use crate::help::examples;
use crate::loaded::Loaded;
use crate::options::{Common, Patterns, positive};
use crate::output::{Output, Value};

/// Continue each pattern with symbols drawn from the unbounded n-gram model
///
/// Each symbol is drawn with the probability that "endpos score" gives it. Long contexts mostly have
/// one continuation, so the text is quoted at length unless --max-n keeps them short.
///
/// Columns: pattern, text (what follows it).
#[derive(Args)]
#[command(after_help = examples(&[
    ("Go on with a phrase", "endpos sample book.txt -p 'It was' --length 40"),
    ("Another draw, from 5-grams", "endpos sample book.txt -p 'It was' --max-n 5 --seed 7"),
]))]
pub(crate) struct Sample {
    #[command(flatten)]
    patterns: Patterns,
    /// How many symbols to draw
    #[arg(long, value_name = "N", default_value_t = 100)]
    length: usize,
    /// The seed of the first pattern; each later one takes the next number
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Use n-grams of at most N symbols, and so contexts of fewer [default: no limit]
    #[arg(long, value_name = "N", value_parser = positive)]
    max_n: Option<usize>,
    #[command(flatten)]
    common: Common,
}

impl Inputs for Sample {
    fn common(&self) -> &Common {
        &self.common
    }

    fn reads_other_files(&self) -> bool {
        self.patterns.has_files()
    }

    fn check(&self) -> Result<usize> {
        Ok(self.patterns.stdin_uses())
    }
}

impl Question for Sample {
    fn answer(&self, input: &Loaded<'_>, output: &mut Output) -> Result<()> {
        let max_n = self.max_n.unwrap_or(usize::MAX);
        let next_seed = Cell::new(self.seed);
        input.for_patterns(
            &self.patterns,
            Tolerance::default(),
            output,
            &|search, patterns, output| {
                let index = search.indexes();
                let options = input.options_beside(index);
                for pattern in patterns {
                    let seed = next_seed.replace(next_seed.get().wrapping_add(1));
                    let prompt = index.batch_of(std::slice::from_ref(pattern))?;
                    let drawn = index.sample(&prompt.symbols(), self.length, max_n, seed, &options);
                    let drawn =
                        drawn.map_err(|error| self.common.running.blame("the sample", error))?;
                    let row =
                        [("pattern", pattern.into()), ("text", Value::from(drawn).continuation())];
                    output.named_row(&row, &[("pattern_name", pattern.name())])?;
                }
                Ok(())
            },
        )
    }
}
