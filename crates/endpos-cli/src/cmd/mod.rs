//! The commands, one in each file, and the steps that they share.
//!
//! A command is a struct of arguments, with a variant of [`Command`] and an arm of
//! [`Command::run`]. Its doc comment is its help, and its `after_help` is made by
//! [`examples`](crate::help::examples). The tests fail until it has an example that runs and a
//! section in `docs/command.md`.

mod array;
mod common;
mod completions;
mod count;
mod documents;
mod draw;
mod duplicates;
mod factorize;
mod find;
mod index;
mod man;
mod matches;
mod mems;
mod next;
mod novelty;
mod overlap;
mod repeats;
mod sample;
mod score;
mod stats;
mod verify;

use anyhow::{Result, bail};
use clap::{ArgMatches, Args, Subcommand};
use endpos::Structure;
use endpos_app::{Saved, Source};
pub(crate) use mems::respell_mummer_flags;

use crate::advice::note;
use crate::loaded::Loaded;
use crate::options::Common;
use crate::output::Output;

#[derive(Subcommand)]
pub(crate) enum Command {
    Stats(Rows<stats::Stats>),
    Count(NamedRows<count::Count>),
    Find(NamedRows<find::Find>),
    #[command(mut_arg("names", |names| names.help(ALWAYS_NAMED)))]
    Documents(NamedRows<documents::Documents>),
    Next(NamedRows<next::Next>),
    Score(NamedRows<score::Score>),
    Sample(NamedRows<sample::Sample>),
    #[command(mut_arg("names", |names| names.conflicts_with("output")))]
    Array(NamedRows<array::Array>),
    Draw(draw::Draw),
    Repeats(NamedRows<repeats::Repeats>),
    Common(NamedRows<common::CommonSubstrings>),
    Match(NamedRows<matches::Match>),
    Novelty(Rows<novelty::Novelty>),
    #[command(mut_arg("names", |names| names.help(ALWAYS_NAMED)))]
    Overlap(NamedRows<overlap::Overlap>),
    Mems(Rows<mems::Mems>),
    Duplicates(NamedRows<duplicates::Duplicates>),
    Factorize(NamedRows<factorize::Factorize>),
    #[command(mut_arg("json", |json| json.help("Print one JSON object for each file of the index")))]
    Index(Rows<index::Save>),
    Verify(Rows<verify::Verify>),
    Completions(completions::Completions),
    Man(man::Man),
}

const ALWAYS_NAMED: &str = "Accepted as by other commands; these rows always have their names";

impl Command {
    pub(crate) fn run(self, name: &str, matches: &ArgMatches) -> Result<()> {
        match self {
            Self::Stats(rows) => rows.ask(name, matches),
            Self::Count(rows) => rows.ask(name, matches),
            Self::Find(rows) => rows.ask(name, matches),
            Self::Documents(rows) => rows.ask(name, matches),
            Self::Score(rows) => rows.ask(name, matches),
            Self::Sample(rows) => rows.ask(name, matches),
            Self::Overlap(rows) => rows.ask(name, matches),
            Self::Next(rows) => rows.ask(name, matches),
            Self::Array(rows) => rows.ask(name, matches),
            Self::Draw(command) => command.run(name, matches),
            Self::Repeats(rows) => rows.ask(name, matches),
            Self::Common(rows) => rows.ask(name, matches),
            Self::Match(rows) => rows.ask(name, matches),
            Self::Novelty(rows) => rows.ask(name, matches),
            Self::Mems(rows) => rows.print(|own, output| own.run(name, matches, output)),
            Self::Duplicates(rows) => rows.print(|own, output| own.run(matches, output)),
            Self::Factorize(rows) => rows.ask(name, matches),
            Self::Index(rows) => rows.print(|own, output| own.run(name, matches, output)),
            Self::Verify(rows) => rows.print(|own, output| own.run(output)),
            Self::Completions(command) => command.run(),
            Self::Man(command) => command.run(),
        }
    }
}

// A command that prints rows, and so has `--json`. A doc comment here would replace its help.
#[derive(Args)]
pub(crate) struct Rows<C: Args> {
    #[command(flatten)]
    command: C,
    /// Print one JSON object a line
    #[arg(long, help_heading = "Output")]
    json: bool,
}

impl<C: Args> Rows<C> {
    /// Runs `work`. The rows that it gives before an error are printed too.
    fn print(self, work: impl FnOnce(C, &mut Output) -> Result<()>) -> Result<()> {
        let mut output = Output::stdout(self.json);
        let done = work(self.command, &mut output);
        done.and(output.finish())
    }

    fn ask(self, name: &str, matches: &ArgMatches) -> Result<()>
    where
        C: Question,
    {
        self.print(|question, output| question.ask(name, matches, output))
    }
}

// One whose rows are about patterns, queries or documents, and so has `--names`.
#[derive(Args)]
pub(crate) struct NamedRows<C: Args> {
    #[command(flatten)]
    rows: Rows<C>,
    /// Add last columns with the names of each row's pattern, query and document; JSON always has them
    #[arg(long, help_heading = "Output")]
    names: bool,
}

impl<C: Args> NamedRows<C> {
    fn print(self, work: impl FnOnce(C, &mut Output) -> Result<()>) -> Result<()> {
        self.rows.print(|command, output| {
            output.has_names |= self.names;
            work(command, output)
        })
    }

    fn ask(self, name: &str, matches: &ArgMatches) -> Result<()>
    where
        C: Question,
    {
        self.print(|question, output| question.ask(name, matches, output))
    }
}

/// A command that has inputs to index or to open.
trait Inputs {
    /// For an index that answers once and is dropped, the quickest to build is the best.
    const DEFAULT: Structure = Structure::Array;

    fn common(&self) -> &Common;

    /// Whether the options that say how inputs are read may be meant for queries or patterns.
    fn reads_other_files(&self) -> bool {
        false
    }

    /// Whether it adds to an index, whose structure is then the default.
    fn appends(&self) -> bool {
        false
    }

    /// Refuses what it can before anything is read, and says how many times its own options name
    /// standard input.
    fn check(&self) -> Result<usize> {
        Ok(0)
    }

    fn read(&self, matches: &ArgMatches) -> Result<Source> {
        read(self.common(), Self::DEFAULT, matches)
    }

    /// Checks the options and starts the threads. Gives the saved index that is the input, if any.
    fn prepare(&self) -> Result<Option<Saved<'_>>> {
        let common = self.common();
        if self.check()? + usize::from(common.reads_stdin()) > 1 {
            bail!("standard input can be read only once");
        }
        let saved = common.saved()?;
        // An input that is missing may be meant as a saved index, and gets an error of its own.
        let is_missing =
            || !common.reads_stdin() && common.inputs.iter().any(|path| !path.exists());
        for (flag, is_given) in
            [("--no-verify", common.no_verify), ("--no-mmap", common.running.no_mmap)]
        {
            if is_given && saved.is_none() && !is_missing() {
                bail!("{flag} is for a saved index, and no input is one");
            }
        }
        let builds_default = saved.is_none() && !is_missing() && !self.appends();
        if let Some(structure) = common.structure.or(builds_default.then_some(Self::DEFAULT)) {
            common.form.check(structure)?;
        }
        if !self.reads_other_files() {
            common.reading.check_used(saved.map(|saved| saved.path))?;
        }
        common.running.start_threads()?;
        Ok(saved)
    }

    fn load(&self, matches: &ArgMatches) -> Result<Source> {
        match self.prepare()? {
            Some(saved) => self.common().open(saved).map(Source::Saved),
            None => self.read(matches),
        }
    }
}

/// A command that asks its inputs one question.
trait Question: Inputs {
    fn answer(&self, input: &Loaded<'_>, output: &mut Output) -> Result<()>;

    /// Whether it writes the queries again, so that one that is taken for an input would be lost.
    fn cleans_queries(&self) -> bool {
        false
    }

    fn ask(&self, command: &str, matches: &ArgMatches, output: &mut Output) -> Result<()> {
        match self.common().stray_input(matches) {
            Some(doubt) if self.cleans_queries() => bail!(doubt),
            Some(doubt) if !self.common().running.quiet => note(&doubt),
            _ => {}
        }
        let source = self.load(matches)?;
        output.tokenizer = self.common().reading.shown_through(&source.notation());
        self.answer(&Loaded::new(command, matches, self.common(), source), output)
    }
}

fn read(common: &Common, default: Structure, matches: &ArgMatches) -> Result<Source> {
    let inputs = common.documents(matches)?;
    common.source_of(&common.read(default, |reader| reader.read(inputs))?)
}
