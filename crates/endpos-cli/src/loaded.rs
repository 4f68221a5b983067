//! From a command's inputs to the index that it asks.

use std::cell::Cell;

use anyhow::{Result, bail};
use clap::ArgMatches;
use endpos::{Options, Structure};
use endpos_app::{Indexes, Search, Source, Symbols, Text};

use crate::advice::note;
use crate::options::Common;

/// A command whose inputs have been read or opened.
pub(crate) struct Loaded<'a> {
    pub(crate) command: &'a str,
    pub(crate) matches: &'a ArgMatches,
    pub(crate) common: &'a Common,
    pub(crate) source: Source,
    /// The bytes of the budget that the round of queries at hand takes.
    pub(crate) query_bytes: Cell<usize>,
}

impl<'a> Loaded<'a> {
    pub(crate) fn new(
        command: &'a str,
        matches: &'a ArgMatches,
        common: &'a Common,
        source: Source,
    ) -> Self {
        Self { command, matches, common, source, query_bytes: Cell::new(0) }
    }

    /// Runs a long step within the budget, showing its progress.
    pub(crate) fn run<T>(
        &self,
        work: impl FnOnce(&Options<'_>) -> Result<T, endpos_app::Error>,
    ) -> Result<T> {
        let Common { running, form, .. } = self.common;
        running.run_within(self.budget(), |options| work(&form.apply(options)))
    }

    /// The budget of work that counts the index, but not the queries.
    pub(crate) fn budget(&self) -> usize {
        let budget = self.common.running.budget_beside(self.source.mapped_bytes());
        budget.saturating_sub(self.query_bytes.get())
    }

    /// The bytes of the budget that an index takes.
    pub(crate) fn held_by(&self, index: &Indexes) -> usize {
        let bytes: usize = index.memory_usage().iter().map(|usage| usage.total()).sum();
        let is_mapped = !self.common.running.no_mmap;
        bytes.saturating_sub(if is_mapped { self.source.mapped_bytes() } else { 0 })
    }

    /// Notes what a search of the stored strand misses: the half of all reads that lie on the other,
    /// and the bases that `--both-strands` would spell as the text does.
    pub(crate) fn note_one_strand(&self, index: &Indexes, queries: &Text) {
        self.note_foreign_base(index, queries);
        if !self.common.running.quiet && index.has_other_strand() {
            note(
                "only the stored strand is searched; --both-strands searches its reverse complement too",
            );
        }
    }

    /// Notes if RNA is compared with DNA, where every `U` would end a match.
    pub(crate) fn note_foreign_base(&self, index: &Indexes, queries: &Text) {
        const START: usize = 1 << 12;
        if index.notation().is_sequences()
            && !self.common.running.quiet
            && let Some(Symbols::U8(letters)) = queries.piece(0, 0..START)
            && let Some(base) = Search::new(index).foreign_base()
        {
            let thymines =
                letters.to_ascii_uppercase().into_iter().filter(|own| b"TU".contains(own));
            if thymines.map(|own| own == base).reduce(|all, own| all && own) == Some(true) {
                let base = char::from(base);
                note(&format!(
                    "the queries have {base} and the text has none; T and U differ here"
                ));
            }
        }
    }

    /// Notes the options that no file has used. It comes when all files are read.
    pub(crate) fn tell_unused(&self) {
        self.common.tell_unused(matches!(self.source, Source::Saved(_)));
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
                let form = &self.common.form;
                let are_succinct =
                    shards.structures().iter().all(|&own| own == Structure::Succinct);
                if let Some(flag) = form.given()
                    && !(are_succinct && self.has_form(shards))
                {
                    bail!(
                        "{}: shards are not converted in memory; leave out {flag}, or give it to \
                         `endpos index --structure succinct`",
                        self.common.inputs[0].display(),
                    );
                }
                Ok(shards.clone())
            }
            _ => self.single(default),
        }
    }

    /// The one index of all documents, in the structure that was asked for. If none was, a saved
    /// index keeps its own.
    pub(crate) fn index(&self, default: Structure) -> Result<Indexes> {
        self.tell_unused();
        self.single(default)
    }

    fn single(&self, default: Structure) -> Result<Indexes> {
        let asked = self.common.structure;
        match &self.source {
            Source::Documents(text) => {
                self.run(|options| Indexes::build(text.clone(), asked.unwrap_or(default), options))
            }
            Source::Saved(index) if index.shard_count() == 1 => {
                let structure = asked.unwrap_or(index.structures()[0]);
                self.common.form.check(structure)?;
                self.convert(index.clone(), structure)
            }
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
        self.convert(self.index(Structure::Array)?, Structure::Array)
    }

    pub(crate) fn convert(&self, index: Indexes, structure: Structure) -> Result<Indexes> {
        if index.structures() == [structure] && self.has_form(&index) {
            return Ok(index);
        }
        self.run(|options| index.convert(structure, options))
    }

    fn has_form(&self, index: &Indexes) -> bool {
        index.is_as_asked(&self.common.form.apply(Options::new()))
    }
}
