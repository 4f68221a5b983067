//! Patterns and queries of any number, a round at a time. The first round is read before the index is
//! built, so that a mistake in it shows before a long wait and not after it.

use std::cell::OnceCell;
use std::ops::ControlFlow;
use std::path::Path;

use anyhow::Result;
use endpos::{Options, Structure};
use endpos_app::{Indexes, QueryParts, Search, Text, Tolerance};
use endpos_formats::WrittenPattern;
use endpos_formats::internal::with_options;

use crate::advice::tell;
use crate::interrupt::IS_INTERRUPTED;
use crate::loaded::Loaded;
use crate::options::{Patterns, Queries, search_with};
use crate::output::Output;

/// A round has so many patterns, unless they reach so many symbols first.
const PATTERNS: usize = 1 << 14;
const SYMBOLS: usize = 1 << 20;

/// A query is held as it was read, and once more while it is matched.
pub(crate) const COPIES: usize = 2;
/// The bytes of queries that count as the program's buffers.
const BUFFERED: usize = 8 << 20;

type Answer<'a> = dyn Fn(&Search<'_>, &[WrittenPattern], &mut Output) -> Result<()> + 'a;

impl Loaded<'_> {
    /// Has `answer` print the rows of each round of patterns.
    pub(crate) fn for_patterns(
        &self,
        patterns: &Patterns,
        tolerance: Tolerance,
        output: &mut Output,
        answer: &Answer<'_>,
    ) -> Result<()> {
        let quiet = self.common.running.quiet;
        let built = OnceCell::new();
        let mut search = None;
        let mut ask = |round: &[WrittenPattern]| {
            let is_first = search.is_none();
            let search = match &mut search {
                Some(search) => search,
                none => {
                    let index = self.shards(Structure::Array)?;
                    none.insert(search_with(built.get_or_init(|| index), tolerance)?)
                }
            };
            patterns.check(search, round, quiet || !is_first)?;
            answer(search, round, output)?;
            output.flush()
        };

        let mut round = Vec::new();
        let mut symbols = 0;
        let mut result = Ok(());
        let reader = self.common.reading.reader().memory_budget(self.common.running.budget());
        patterns.read(reader, &self.source.notation(), self.matches, quiet, &mut |pattern| {
            symbols += pattern.each_symbol::<u32>().len() + pattern.name().map_or(0, str::len);
            round.push(pattern);
            if round.len() == PATTERNS || symbols >= SYMBOLS {
                symbols = 0;
                result = ask(&std::mem::take(&mut round));
            }
            if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        result?;
        self.tell_unused();
        ask(&round)
    }

    /// The budget that an index and the round of queries leave, and some of the program's buffers.
    pub(crate) fn room_beside(&self, index: &Indexes) -> usize {
        let held = self.held_by(index) + self.query_bytes.get();
        self.common.running.budget().saturating_sub(held).saturating_add(BUFFERED)
    }

    /// Options with that budget, for work that counts only its own tables.
    pub(crate) fn options_beside(&self, index: &Indexes) -> Options<'static> {
        Options::new().memory_budget(self.room_beside(index))
    }

    /// Opens documents to compare with the index, and reads the first of them. With a [`Rewrite`] they
    /// can be written again.
    pub(crate) fn queries(
        &self,
        queries: &Queries,
        least: usize,
        copies: usize,
        rewrite: Option<Rewrite<'_>>,
    ) -> Result<QueryRounds<'_>> {
        let reader = queries.reading.apply(self.common.reading.reader());
        let mut reader = reader.memory_budget(self.common.running.budget());
        let output = rewrite.as_ref().map(|rewrite| rewrite.path);
        if let Some(rewrite) = rewrite {
            reader = with_options(reader, rewrite.options.cancel_on(&IS_INTERRUPTED));
        }
        let mut rounds = QueryRounds {
            input: self,
            parts: self.source.open_queries(reader, queries.inputs(self.matches), output)?,
            first: None,
            copies,
            table_bytes: 0,
        };
        rounds.first = rounds.read(least.max(SYMBOLS), self.source.text_bytes())?;
        Ok(rounds)
    }

    /// Those, and the index that is built and then matches them soonest.
    pub(crate) fn queries_and_index(
        &self,
        queries: &Queries,
    ) -> Result<(QueryRounds<'_>, Indexes)> {
        let pays_from = self.source.automaton_pays_from(self.common.running.budget());
        let least = pays_from.map_or(0, |symbols| 2 * symbols);
        let rounds = self.queries(queries, least, COPIES, None)?;
        let pays_from = self.source.automaton_pays_from(self.budget());
        let pays = pays_from.is_some_and(|symbols| rounds.first().symbol_count() > symbols);
        let index = self.shards(if pays { Structure::Automaton } else { Structure::Array })?;
        Ok((rounds, index))
    }
}

/// Where queries are written again, and what shows the progress of that.
pub(crate) struct Rewrite<'a> {
    pub(crate) path: &'a Path,
    pub(crate) options: Options<'static>,
}

pub(crate) struct QueryRounds<'a> {
    input: &'a Loaded<'a>,
    pub(crate) parts: QueryParts,
    first: Option<Text>,
    copies: usize,
    /// What the answers keep from round to round, beside the index.
    pub(crate) table_bytes: usize,
}

impl QueryRounds<'_> {
    pub(crate) fn first(&self) -> &Text {
        self.first.as_ref().expect("there is always one round")
    }

    fn read(&mut self, size: usize, held: usize) -> Result<Option<Text>> {
        let running = &self.input.common.running;
        let part = self.parts.next(size, held).map_err(|error| running.blame("a query", error))?;
        let Some((text, notes)) = part else { return Ok(None) };
        tell(&notes, running.quiet);
        let bytes = (self.copies * text.bytes()).saturating_sub(BUFFERED);
        if bytes > running.budget().saturating_sub(held) {
            return Err(running.would_pass("a query"));
        }
        self.input.query_bytes.set(bytes);
        Ok(Some(text))
    }

    /// Gives each round to `answer`, with the number of its first query.
    pub(crate) fn for_each(
        &mut self,
        index: &Indexes,
        answer: &mut dyn FnMut(usize, &Text) -> Result<()>,
    ) -> Result<()> {
        let mut first_query = 0;
        let mut next = self.first.take();
        while let Some(queries) = next {
            answer(first_query, &queries)?;
            first_query += queries.document_count();
            drop(queries);
            next = self.read(SYMBOLS, self.input.held_by(index) + self.table_bytes)?;
        }
        self.input.tell_unused();
        Ok(())
    }
}
