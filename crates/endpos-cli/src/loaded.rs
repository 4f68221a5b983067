//! From a command's inputs to the index that it asks.

use anyhow::{Result, bail};
use clap::ArgMatches;
use endpos::{Options, Structure};
use endpos_app::{Indexes, Source, Text};
use endpos_formats::WrittenPattern;

use crate::options::{Common, Patterns, Queries, Reading};

/// A command whose inputs have been read or opened. Patterns and queries are read before the index
/// is built, so that a mistake shows before a long wait and not after it.
pub(crate) struct Loaded<'a> {
    pub(crate) command: &'a str,
    pub(crate) matches: &'a ArgMatches,
    pub(crate) common: &'a Common,
    pub(crate) source: Source,
}

impl Loaded<'_> {
    /// Runs a long step within the budget, showing its progress.
    pub(crate) fn run<T>(
        &self,
        work: impl FnOnce(&Options<'_>) -> Result<T, endpos_app::Error>,
    ) -> Result<T> {
        self.common.running.run(self.source.mapped_bytes(), |options| work(&options))
    }

    pub(crate) fn patterns(&self, patterns: &Patterns) -> Result<Vec<WrittenPattern>> {
        patterns.read(self.source.notation(), self.matches)
    }

    /// Reads documents to compare with the index.
    pub(crate) fn queries(&self, queries: &Queries) -> Result<Text> {
        let Common { reading, running, .. } = self.common;
        let reader = reading.reader().memory_budget(running.budget());
        let (queries, notes) = self.source.read_queries(reader, queries.inputs(self.matches))?;
        Reading::tell(&notes, running.quiet);
        Ok(queries)
    }

    /// The index to match these queries against.
    pub(crate) fn shards_for(&self, queries: &Text) -> Result<Indexes> {
        self.shards(self.source.structure_for(queries, self.common.running.budget()))
    }

    /// The index for a question that shards can answer. Several shards are taken as they are.
    pub(crate) fn shards(&self, default: Structure) -> Result<Indexes> {
        match &self.source {
            Source::Saved(shards) if shards.shard_count() != 1 => {
                let differs =
                    |asked: &Structure| shards.structures().iter().any(|own| own != asked);
                if let Some(asked) = self.common.structure.filter(differs) {
                    bail!(
                        "{}: shards are not converted in memory; leave out --structure, or convert \
                         them with `endpos index --structure {asked}`",
                        self.common.inputs[0].display(),
                    );
                }
                Ok(shards.clone())
            }
            _ => self.index(default),
        }
    }

    /// The one index of all documents, in the structure that was asked for. If none was, a saved
    /// index keeps its own.
    pub(crate) fn index(&self, default: Structure) -> Result<Indexes> {
        let asked = self.common.structure;
        match &self.source {
            Source::Documents(text) => {
                self.run(|options| Indexes::build(text.clone(), asked.unwrap_or(default), options))
            }
            Source::Saved(index) if index.shard_count() == 1 => self.convert(index.clone(), asked),
            Source::Saved(shards) => bail!(
                "{}: `{}` cannot be merged exactly from {} shards, and needs a single index",
                self.common.inputs[0].display(),
                self.command,
                shards.shard_count()
            ),
        }
    }

    /// The index as a suffix array, for a question that needs that shape.
    pub(crate) fn array(&self) -> Result<Indexes> {
        self.convert(self.index(Structure::Array)?, Some(Structure::Array))
    }

    fn convert(&self, index: Indexes, structure: Option<Structure>) -> Result<Indexes> {
        match structure.filter(|&structure| index.structures() != [structure]) {
            Some(structure) => self.run(|options| index.convert(structure, options)),
            None => Ok(index),
        }
    }
}
