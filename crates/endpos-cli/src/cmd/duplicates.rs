use std::cell::Cell;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{ArgMatches, Args};
use endpos::Options;
use endpos::analysis::Copies;
use endpos_app::Source;
use endpos_formats::Cleaner;
use endpos_formats::internal::with_options;

use super::{Inputs, Question};
use crate::help::examples;
use crate::interrupt::{IS_INTERRUPTED, deferred};
use crate::loaded::Loaded;
use crate::options::{Common, output_path, positive};
use crate::output::Output;

/// List the ranges that long repeats cover, and write the documents without them
///
/// Of DNA it sees only the strand that is stored; "endpos mems -b" compares both.
///
/// Columns: document, start, end. Ranges that touch are merged.
#[derive(Args)]
#[command(after_help = examples(&[
    ("Every copy of whatever repeats for 50 bytes or more", "endpos duplicates src/"),
    (
        "Remove all but the first copy of each",
        "endpos duplicates corpus.jsonl --keep-first -o clean.jsonl",
    ),
]))]
pub(crate) struct Duplicates {
    /// Only repeats of at least this length
    #[arg(long, value_name = "L", default_value_t = 50, value_parser = positive)]
    min_length: usize,
    /// Keep each repeat's first copy: list and remove only the later ones
    #[arg(long)]
    keep_first: bool,
    /// Also write the documents without these ranges, in the inputs' format; replaces an existing file
    #[arg(short, long, value_name = "PATH", value_parser = output_path())]
    output: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
    #[arg(skip)]
    cleaner: Cell<Option<Cleaner>>,
}

impl Inputs for Duplicates {
    fn common(&self) -> &Common {
        &self.common
    }

    fn check(&self) -> Result<usize> {
        if let (Some(saved), Some(_)) = (self.common.saved()?, &self.output) {
            bail!(
                "{}: a saved index lacks the records' other fields and case; give the files it was \
                 made from to write cleaned documents",
                saved.path.display()
            );
        }
        Ok(0)
    }

    fn read(&self, matches: &ArgMatches) -> Result<Source> {
        let Some(output) = &self.output else {
            return super::read(&self.common, Self::DEFAULT, matches);
        };
        let inputs = self.common.documents(matches)?;
        let (corpus, cleaner) = self.common.read(Self::DEFAULT, |reader| {
            let options = Options::new().cancel_on(&IS_INTERRUPTED);
            with_options(reader, options).read_for_cleaning(inputs, output)
        })?;
        self.cleaner.set(Some(cleaner));
        self.common.source_of(&corpus)
    }
}

impl Question for Duplicates {
    fn answer(&self, input: &Loaded<'_>, output: &mut Output) -> Result<()> {
        let copies = if self.keep_first { Copies::AllButFirst } else { Copies::All };
        let array = input.array()?;
        let ranges = input.run(|options| array.duplicates(self.min_length, copies, options))?;
        // The file comes first, since a closed pipe ends the rows.
        if let Some(cleaner) = self.cleaner.take() {
            let cuts = ranges.clone().map(|range| (range.document, range.start..range.end));
            deferred(|| cleaner.write(cuts))?;
        }
        for range in ranges {
            let row = [
                ("document", range.document.into()),
                ("start", range.start.into()),
                ("end", range.end.into()),
            ];
            output.named_row(&row, &[("name", array.name(range.document))])?;
        }
        Ok(())
    }
}
