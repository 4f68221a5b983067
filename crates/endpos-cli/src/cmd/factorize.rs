use anyhow::Result;
use clap::Args;
use endpos::analysis::Factor;

use super::{Inputs, Question};
use crate::help::examples;
use crate::loaded::Loaded;
use crate::options::Common;
use crate::output::{Output, Value};

/// Cut the text into greedy LZ77 factors
///
/// Columns: document, offset, length, source_document, source, symbol. A factor is a copy of its
/// earliest occurrence, the source, or else a new symbol.
#[derive(Args)]
#[command(after_help = examples(&[
    ("The factors of a word", "endpos factorize --text abababb"),
    ("Their number, which measures how repetitive a text is", "endpos factorize genome.fa | wc -l"),
]))]
pub(crate) struct Factorize {
    #[command(flatten)]
    common: Common,
}

impl Inputs for Factorize {
    fn common(&self) -> &Common {
        &self.common
    }
}

impl Question for Factorize {
    fn answer(&self, input: &Loaded<'_>, output: &mut Output) -> Result<()> {
        let array = input.array()?;
        for factor in input.run(|options| array.factorize(options))? {
            let (at, len, source, symbol) = match factor {
                Factor::Literal { at, symbol } => {
                    (at, 1, None, Value::symbol(array.symbol_type(), symbol))
                }
                Factor::Copy { at, len, source } => (at, len, Some(source), Value::Null),
            };
            let row = [
                ("document", at.document.into()),
                ("offset", at.offset.into()),
                ("length", len.into()),
                ("source_document", source.map(|source| source.document).into()),
                ("source", source.map(|source| source.offset).into()),
                ("symbol", symbol),
            ];
            output.named_row(&row, &[("name", array.name(at.document))])?;
        }
        Ok(())
    }
}
