use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use clap::{ArgMatches, Args};
use endpos::{FileInfo, Options, Structure, SymbolType, Verification};
use endpos_app::{Error, Indexes, Parts, Saved, Writer, budget_within_limits};
use endpos_formats::internal::separator;
use endpos_formats::{ErrorKind, Notation, Reader};

use super::verify::describe;
use super::{Inputs, Question};
use crate::advice::{note, tell, window_remedy};
use crate::help::examples;
use crate::interrupt::{IS_INTERRUPTED, deferred};
use crate::loaded::Loaded;
use crate::options::{Common, output_path};
use crate::output::Output;
use crate::progress::with_progress;

/// The budget of shards without `--max-memory`. It is fixed, since it decides where they are cut.
const SHARD_BUDGET: usize = if usize::BITS > 32 { 4 << 30 } else { 1 << 30 };

/// The reader gets one of so many shares of the budget.
const SHARES: usize = 2;

/// Save an index, as one file or as a folder of shards
///
/// The other commands take what is saved as their input. It is a suffix array unless --structure is given.
///
/// With --max-memory or --append, the output is a folder of shards, and the input may have any
/// size. After an interruption, the same command resumes.
#[derive(Args)]
#[command(after_help = examples(&[
    ("Index once", "endpos index book.txt -o book.endpos"),
    ("Then ask as often as you like", "endpos count book.endpos -p wisdom"),
    ("Convert a saved index", "endpos index book.endpos --structure cdawg -o small.endpos"),
    ("The smallest index", "endpos index book.txt --structure succinct --no-links -o tiny.endpos"),
    ("A corpus of any size, as shards", "endpos index corpus/ --max-memory 2G -o shards"),
    ("Add to them", "endpos index more.jsonl --append -o shards"),
]))]
#[command(mut_arg("max_memory", |arg| {
    arg.help("Write a folder of shards, using at most this much memory, such as 500M or 2G")
}))]
pub(crate) struct Save {
    /// The file to write, or the folder of shards; only an index or an empty file is replaced
    #[arg(short, long, value_name = "PATH", value_parser = output_path())]
    output: PathBuf,
    /// Add the documents to a folder of shards, after those it has
    #[arg(long)]
    append: bool,
    #[command(flatten)]
    common: Common,
}

impl Inputs for Save {
    fn common(&self) -> &Common {
        &self.common
    }

    fn appends(&self) -> bool {
        self.append
    }
}

/// Saves one file.
impl Question for Save {
    fn answer(&self, input: &Loaded<'_>, _: &mut Output) -> Result<()> {
        let index = input.index(Self::DEFAULT)?;
        deferred(|| {
            input.run(|options| {
                index.save(&self.output, &options.clone().cancel_on(&IS_INTERRUPTED))
            })
        })
    }
}

impl Save {
    pub(super) fn run(&self, name: &str, matches: &ArgMatches, output: &mut Output) -> Result<()> {
        self.save(name, matches, output)?;
        // An empty pipe is what a program that failed leaves.
        let is_empty = |(_, file): &(_, FileInfo)| file.symbol_count() == 0;
        if !self.common.running.quiet
            && self.common.reads_stdin()
            && Saved::detect(&self.output)
                .is_some_and(|saved| saved.list().is_ok_and(|own| own.files.iter().all(is_empty)))
        {
            note(&format!(
                "{}: standard input was empty, and so is this index",
                self.output.display()
            ));
        }
        if output.is_json() {
            let files = Saved::at(&self.output).list()?.files;
            files.iter().try_for_each(|(file, info)| describe(file, info, output))?;
        }
        Ok(())
    }

    fn save(&self, name: &str, matches: &ArgMatches, rows: &mut Output) -> Result<()> {
        let common = &self.common;
        let output = self.output.display();
        let saved = common.saved()?;
        let replaced = Saved::detect(&self.output);
        let is_shards = |saved: Saved<'_>| saved.is_folder;
        // A saved index can give its text back, so converting it in place loses nothing.
        if self.append || saved.is_none_or(|saved| saved.path != self.output) {
            common.check_output(&self.output, &[])?;
        }
        if self.append && !replaced.is_some_and(is_shards) {
            bail!(
                "{output}: --append needs a folder of shards; `index --max-memory SIZE` makes one"
            );
        }
        if let (Some(saved), Some(_)) = (saved, common.reading.tokenizer()?)
            && saved.tokenizer()?.is_none()
        {
            bail!(
                "{}: a saved index cannot gain a tokenizer; index its files again with --tokenizer, \
                 or give that to each command",
                saved.path.display()
            );
        }
        let budget = common.running.max_memory;
        if !self.append && budget.is_none() && !saved.is_some_and(is_shards) {
            if self.output.is_dir() {
                bail!("{output}: is a folder; give --max-memory SIZE to write shards to it");
            }
            // In `index -o a.fa b.fa`, the output's name was forgotten.
            let has_data = self.output.metadata().is_ok_and(|old| old.is_file() && old.len() > 0);
            if has_data && replaced.is_none() {
                bail!(
                    "{output}: exists and is not an index, so it is not replaced; give -o another \
                     name, or remove the file"
                );
            }
            return self.ask(name, matches, rows);
        }

        let budget = budget_within_limits(budget.unwrap_or(SHARD_BUDGET));
        if let Some(saved) = self.prepare()? {
            let saved = common.open(saved)?;
            common.tell_unused(true);
            return self.shard_saved(&saved, budget);
        }
        let reader = self.reader_of_parts()?.memory_budget(budget / SHARES);
        let parts = reader.read_parts(common.documents(matches)?);
        self.shard_parts(Parts(parts.map_err(|error| advise(error.into()))?), budget)
    }

    /// Documents that are appended are read with the folder's tokenizer.
    fn reader_of_parts(&self) -> Result<Reader> {
        let reading = &self.common.reading;
        let folder = self.output.display();
        if !self.append {
            return reading.input_reader();
        }
        match (Saved::at(&self.output).tokenizer()?, reading.tokenizer()?) {
            (Some(own), Some(given)) if own != *given => bail!(
                "{folder}: was built with another tokenizer; leave out --tokenizer to use that one"
            ),
            (Some(own), _) => Ok(reading.reader().tokenizer(own)),
            (None, _) => reading.input_reader(),
        }
    }

    fn shard_saved(&self, saved: &Indexes, budget: usize) -> Result<()> {
        let own = saved.structures().first().copied().unwrap_or(Self::DEFAULT);
        self.write_shards(saved.symbol_type(), saved.notation(), own, budget, |writer, options| {
            Ok(writer.add_shards(saved, options)?)
        })
    }

    fn shard_parts(&self, mut parts: Parts, budget: usize) -> Result<()> {
        let notation = parts.notation().clone();
        self.common.reading.check_symbols(&notation)?;
        self.common.tell_unused(false);
        if self.append && notation.is_tokens() && !self.common.running.quiet {
            self.note_other_separator(&notation);
        }
        self.write_shards(
            parts.symbol_type(),
            &notation,
            Self::DEFAULT,
            budget,
            |writer, options| {
                let tell = &mut |notes: &[_]| tell(notes, self.common.running.quiet);
                writer.add_parts(&mut parts, options, tell).map_err(advise)
            },
        )
    }

    /// A forgotten separator would fuse the new documents. But it may be meant, since they may
    /// come from a format that needs none.
    fn note_other_separator(&self, new: &Notation) {
        // Appending reports a folder that cannot be opened.
        let options = Options::new().verification(Verification::Header);
        let Ok(old) = Saved::at(&self.output).open(true, &options) else { return };
        if let Some(id) = separator(old.notation()).filter(|&id| separator(new) != Some(id)) {
            let output = self.output.display();
            note(&format!(
                "{output}: was built with --separator {id}, but this input is not split at it"
            ));
        }
    }

    /// Lets `fill` add documents of this type and notation. A new folder has the `default`
    /// structure unless another is asked for.
    fn write_shards(
        &self,
        symbol_type: SymbolType,
        notation: &Notation,
        default: Structure,
        budget: usize,
        fill: impl FnOnce(&mut Writer, &Options<'_>) -> Result<()>,
    ) -> Result<()> {
        let asked = self.common.structure;
        with_progress(self.common.is_quiet(), "reading", |shown| {
            let options = self.common.form.apply(shown.memory_budget(budget));
            let mut writer = match self.append {
                true => Writer::append(&self.output, symbol_type, asked, &options)?,
                false => {
                    Writer::create(&self.output, symbol_type, asked.unwrap_or(default), &options)?
                }
            };
            self.common.form.check(writer.structure())?;
            writer.check(notation)?;
            fill(&mut writer, &options)?;
            Ok(writer.finish()?)
        })
    }
}

/// Adds the remedy to an error of reading in parts.
fn advise(error: Error) -> anyhow::Error {
    match &error {
        Error::Input(cause)
            if matches!(cause.kind(), ErrorKind::TooLarge | ErrorKind::OverBudget) =>
        {
            let remedy = window_remedy(cause, SHARES as u64);
            anyhow!("{error}{}", remedy.as_deref().unwrap_or("; raise --max-memory"))
        }
        _ => error.into(),
    }
}
