//! The commands, one in each file, and the steps that they share.

mod array;
mod common;
mod count;
mod duplicates;
mod factorize;
mod find;
mod index;
mod matches;
mod mems;
mod next;
mod novelty;
mod repeats;
mod stats;
mod verify;

use anyhow::{Result, bail};
use clap::{ArgMatches, Subcommand};
use endpos::Structure;
pub(crate) use mems::respell_mummer_flags;

use crate::job::Job;
use crate::options::Common;
use crate::output::{Output, Spell};
use crate::source::{AnySource, each_symbol, saved_input};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Describe the index: its size, distinct substrings and longest repeat
    Stats(stats::Stats),
    /// Count each pattern's occurrences, overlapping ones included
    Count(count::Count),
    /// List where each pattern occurs, in position order
    Find(find::Find),
    /// List the symbols that follow each pattern, with their counts
    Next(next::Next),
    /// List the suffixes in sorted order, with their LCP and BWT
    Array(array::Array),
    /// Rank the maximal repeats by length, count or coverage
    Repeats(repeats::Repeats),
    /// List the longest substrings that all documents share, or some number of them
    Common(common::CommonSubstrings),
    /// List the longest spans of each query that occur in the text
    Match(matches::Match),
    /// Count the queries' n-grams that are absent from the text, for each n
    Novelty(novelty::Novelty),
    /// List maximal exact matches between genomes, with MUMmer's flags and output
    Mems(mems::Mems),
    /// List the ranges that long repeats cover, and write the documents without them
    Duplicates(duplicates::Duplicates),
    /// Cut the text into greedy LZ77 factors
    Factorize(factorize::Factorize),
    /// Save an index, as one file or as a folder of shards
    Index(index::Save),
    /// Check a saved index in full
    Verify(verify::Verify),
}

impl Command {
    pub(crate) fn run(self, name: &str, matches: &ArgMatches) -> Result<()> {
        match self {
            Self::Stats(command) => run(&command, name, matches),
            Self::Count(command) => run(&command, name, matches),
            Self::Find(command) => run(&command, name, matches),
            Self::Next(command) => run(&command, name, matches),
            Self::Array(command) => run(&command, name, matches),
            Self::Repeats(command) => run(&command, name, matches),
            Self::Common(command) => run(&command, name, matches),
            Self::Match(command) => run(&command, name, matches),
            Self::Novelty(command) => run(&command, name, matches),
            Self::Mems(command) => command.run(name, matches),
            Self::Duplicates(command) => run(&command, name, matches),
            Self::Factorize(command) => run(&command, name, matches),
            Self::Index(command) => command.run(name, matches),
            Self::Verify(command) => command.run(),
        }
    }
}

/// A command that has inputs to index or to open.
trait Inputs {
    /// For an index that answers once and is dropped, the quickest to build is the best.
    const DEFAULT: Structure = Structure::Array;

    fn common(&self) -> &Common;

    /// Refuses what it can before anything is read, and says how many times its own options name
    /// standard input.
    fn check(&self) -> Result<usize> {
        Ok(0)
    }

    fn read(&self, matches: &ArgMatches) -> Result<AnySource> {
        read(self.common(), Self::DEFAULT, matches)
    }

    fn load(&self, matches: &ArgMatches) -> Result<AnySource> {
        let common = self.common();
        if self.check()? + usize::from(common.reads_stdin()) > 1 {
            bail!("standard input can be read only once");
        }
        common.running.start_threads()?;
        match saved_input(common)? {
            Some(path) => AnySource::of_saved(path, common),
            None => self.read(matches),
        }
    }
}

/// A command that works on any type of symbol.
trait Question: Inputs {
    fn answer<S: Spell>(&self, job: Job<'_, S>, output: &mut Output) -> Result<()>;
}

fn read(common: &Common, default: Structure, matches: &ArgMatches) -> Result<AnySource> {
    let inputs = common.documents(matches)?;
    let corpus = common.read(default, |reader| reader.read(inputs))?;
    Ok(AnySource::of_corpus(&corpus, &common.running))
}

fn run(question: &impl Question, command: &str, matches: &ArgMatches) -> Result<()> {
    let (source, common) = (question.load(matches)?, question.common());
    let mut output = Output::stdout(common.running.json);
    each_symbol!(source = source, AnySource => {
        question.answer(Job { command, matches, common, source }, &mut output)
    })?;
    output.finish()
}
