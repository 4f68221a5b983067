use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use clap::{ArgMatches, Args};
use endpos::analysis::{Copies, FoundDuplicates};
use endpos::{ErrorKind, Options};
use endpos_app::{Error, Source, write_without};
use endpos_formats::Cleaner;
use endpos_formats::internal::{Flow, with_options};

use super::Inputs;
use crate::advice::{note, tell, window_remedy};
use crate::help::examples;
use crate::interrupt::{IS_INTERRUPTED, deferred};
use crate::options::{Common, output_path, positive};
use crate::output::Output;
use crate::progress::with_progress;

/// The reader gets one of so many shares of the budget. The search leaves that much free meanwhile.
const SHARES: usize = 2;

/// List the ranges that long repeats cover, and write the documents without them
///
/// It needs no index, and takes input or shards of any size. What does not fit --max-memory goes to scratch files in TMPDIR.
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
    ("In little memory, and never within a word", "endpos duplicates corpus/ --max-memory 1G --whole-words"),
]))]
pub(crate) struct Duplicates {
    /// Only repeats of at least this length
    #[arg(long, value_name = "L", default_value_t = 50, value_parser = positive)]
    min_length: usize,
    /// Keep each repeat's first copy: list and remove only the later ones
    #[arg(long)]
    keep_first: bool,
    /// Shrink each range to the words that it holds whole; white space separates words
    #[arg(long)]
    whole_words: bool,
    /// Also write the documents without these ranges, in the inputs' format; replaces an existing file
    #[arg(short, long, value_name = "PATH", value_parser = output_path())]
    output: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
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
        if let Some(output) = &self.output {
            self.common.reading.check_output(output)?;
        }
        Ok(0)
    }
}

impl Duplicates {
    pub(super) fn run(&self, matches: &ArgMatches, output: &mut Output) -> Result<()> {
        let common = &self.common;
        let saved = self.prepare()?.map(|saved| common.open(saved)).transpose()?;
        if common.structure.is_some() && !common.running.quiet {
            note("--structure has no effect, since `duplicates` builds no index");
        }
        let searched = with_progress(common.is_quiet(), "reading", |shown| {
            let options = shown.memory_budget(common.running.budget());
            let (found, cleaner) = match &saved {
                Some(saved) => {
                    (self.asked().in_source(&Source::Saved(saved.clone()), &options)?, None)
                }
                None => self.search_files(matches, &options)?,
            };
            let write = |cleaner| deferred(|| write_without(&found, cleaner));
            // The file comes first, since a closed pipe ends the rows.
            let cut = cleaner.map(write).transpose()?;
            Ok((found, cut))
        });
        let (found, cut) = searched.map_err(advise)?;
        common.tell_unused(saved.is_some());
        if let Some(cut) = cut.filter(|_| !common.running.quiet) {
            let whole = found.symbol_count();
            let percent = 100.0 * cut as f64 / whole.max(1) as f64;
            note(&format!("removed {cut} of {whole} symbols ({percent:.1}%)"));
        }
        print(&found, output)
    }

    fn asked(&self) -> endpos_app::Duplicates {
        let copies = if self.keep_first { Copies::AllButFirst } else { Copies::All };
        endpos_app::Duplicates { min_len: self.min_length, copies, whole_words: self.whole_words }
    }

    fn search_files(
        &self,
        matches: &ArgMatches,
        options: &Options<'static>,
    ) -> Result<(FoundDuplicates, Option<Cleaner>)> {
        let common = &self.common;
        let reader = common.reading.input_reader()?.memory_budget(common.running.budget() / SHARES);
        let reader = with_options(reader, options.clone().cancel_on(&IS_INTERRUPTED));
        let flow = Flow::open(&reader, common.documents(matches)?, self.output.as_deref());
        let flow = flow.map_err(Error::Input)?;
        common.reading.check_symbols(flow.notation())?;
        Ok(self.asked().in_flow(flow, options, &mut |notes| tell(notes, common.running.quiet))?)
    }
}

fn print(found: &FoundDuplicates, output: &mut Output) -> Result<()> {
    let mut named = None;
    let mut name = None;
    for range in found.ranges() {
        let range = range?;
        if output.has_names && named.replace(range.document) != Some(range.document) {
            name = found.name(range.document)?;
        }
        let row = [
            ("document", range.document.into()),
            ("start", range.start.into()),
            ("end", range.end.into()),
        ];
        output.named_row(&row, &[("name", name.as_deref())])?;
    }
    Ok(())
}

/// Adds the remedy to an error of memory or of the scratch files.
fn advise(error: anyhow::Error) -> anyhow::Error {
    let remedy = match error.downcast_ref() {
        Some(Error::Input(cause)) if cause.kind() == endpos_formats::ErrorKind::OverBudget => {
            window_remedy(cause, SHARES as u64).unwrap_or("; raise --max-memory".into())
        }
        Some(Error::Index(cause)) => match cause.kind() {
            ErrorKind::OverBudget => "; raise --max-memory".into(),
            ErrorKind::Io => "; set TMPDIR to a folder that has room".into(),
            _ => return error,
        },
        _ => return error,
    };
    anyhow!("{error}{remedy}")
}
