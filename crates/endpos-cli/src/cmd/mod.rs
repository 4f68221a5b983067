//! The commands, one in each file, and the steps that they share.

mod array;
mod count;
mod find;
mod next;
mod stats;

use anyhow::{Result, bail};
use clap::{ArgMatches, Subcommand};
use endpos::{Index, Structure, Text};
use endpos_formats::{AnyText, WrittenPattern};

use crate::options::Common;
use crate::output::{Output, Spell};
use crate::patterns::Patterns;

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
}

impl Command {
    pub(crate) fn run(&self, matches: &ArgMatches) -> Result<()> {
        match self {
            Self::Stats(command) => run(command, matches),
            Self::Count(command) => run(command, matches),
            Self::Find(command) => run(command, matches),
            Self::Next(command) => run(command, matches),
            Self::Array(command) => command.check().and_then(|()| run(command, matches)),
        }
    }
}

/// A command that asks an index something.
trait Question {
    /// For an index that answers once and is dropped, the quickest to build is the best.
    const DEFAULT: Structure = Structure::Array;

    fn common(&self) -> &Common;

    fn patterns(&self) -> Option<&Patterns> {
        None
    }

    fn answer<S: Spell>(
        &self,
        index: &Index<S>,
        patterns: &[WrittenPattern],
        output: &mut Output,
    ) -> Result<()>;
}

/// Reads everything first, so that a mistake shows before a long build and not after it.
fn run(question: &impl Question, matches: &ArgMatches) -> Result<()> {
    let common = question.common();
    if question.patterns().map_or(0, Patterns::stdin_uses) + usize::from(common.reads_stdin()) > 1 {
        bail!("standard input can be read only once");
    }
    common.start_threads()?;
    let corpus = common.read(matches)?;
    let patterns = match question.patterns() {
        Some(patterns) => patterns.read(corpus.notation(), matches)?,
        None => Vec::new(),
    };
    match corpus.text() {
        AnyText::U8(text) => ask(question, text, &patterns),
        AnyText::U16(text) => ask(question, text, &patterns),
        AnyText::U32(text) => ask(question, text, &patterns),
        AnyText::Char(text) => ask(question, text, &patterns),
    }
}

fn ask<S: Spell, Q: Question>(
    question: &Q,
    text: &Text<S>,
    patterns: &[WrittenPattern],
) -> Result<()> {
    let common = question.common();
    let index = common.build(text, Q::DEFAULT)?;
    let mut output = Output::stdout(common.json);
    question.answer(&index, patterns, &mut output)?;
    output.finish()
}
