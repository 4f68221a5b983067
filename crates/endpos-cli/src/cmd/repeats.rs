use anyhow::Result;
use clap::{Args, ValueEnum};
use endpos::analysis::{RankBy, RepeatFilter};

use super::{Inputs, Question};
use crate::help::examples;
use crate::loaded::Loaded;
use crate::options::Common;
use crate::output::Output;

/// Rank the maximal repeats by length, count or coverage
///
/// A maximal repeat occurs twice or more, and less often when it is lengthened on either side.
///
/// Of DNA it sees only the strand that is stored. For inverted repeats, compare the genome with
/// itself: "endpos mems -maxmatch -r -c genome.fa genome.fa".
///
/// Columns: length, count, document, offset (of its first occurrence), text.
#[derive(Args)]
#[command(after_help = examples(&[
    ("The ten longest", "endpos repeats book.txt"),
    (
        "The most frequent of at least 40 bytes, in a folder",
        "endpos repeats src/ --min-length 40 --by count --top 3",
    ),
]))]
pub(crate) struct Repeats {
    /// What ranks a repeat; the greatest comes first
    #[arg(long, value_enum, default_value_t = By::Length)]
    by: By,
    /// How many to list; 0 lists all
    #[arg(long, value_name = "N", default_value_t = 10)]
    top: usize,
    /// Only repeats of at least this length
    #[arg(long, value_name = "L", default_value_t = 1)]
    min_length: usize,
    /// Only repeats with at least this many occurrences
    #[arg(long, value_name = "K", default_value_t = 2)]
    min_count: usize,
    /// Match only A, C, G and T, so that gaps of N are no repeats
    #[arg(long)]
    acgt_only: bool,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, ValueEnum)]
enum By {
    /// Its length
    Length,
    /// How often it occurs
    Count,
    /// Its length times its count
    Coverage,
}

impl Inputs for Repeats {
    fn common(&self) -> &Common {
        &self.common
    }
}

impl Question for Repeats {
    fn answer(&self, input: &Loaded<'_>, output: &mut Output) -> Result<()> {
        let filter = RepeatFilter::new().min_len(self.min_length).min_count(self.min_count);
        let filter = if self.top == 0 { filter } else { filter.top(self.top) };
        let filter = filter.by(match self.by {
            By::Length => RankBy::Length,
            By::Count => RankBy::Count,
            By::Coverage => RankBy::Coverage,
        });
        let filter = filter.acgt_only(self.acgt_only);
        let array = input.array()?;
        if self.acgt_only {
            array.check_letters()?;
        }
        for repeat in input.run(|options| array.maximal_repeats(filter, options))? {
            let row = [
                ("length", repeat.len.into()),
                ("count", repeat.count.into()),
                ("document", repeat.first.document.into()),
                ("offset", repeat.first.offset.into()),
                ("text", array.substring(repeat.first, repeat.len).into()),
            ];
            output.named_row(&row, &[("name", array.name(repeat.first.document))])?;
        }
        Ok(())
    }
}
