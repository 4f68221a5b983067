use std::ffi::OsString;
use std::ops::ControlFlow;

use anyhow::{Context, Result, bail};
use clap::Args;
use endpos::Structure;
use endpos::analysis::DocumentMatch;
use endpos_app::{DocumentSearch, Indexes, Search};
use endpos_formats::WrittenPattern;
use endpos_formats::internal::pattern_notation;

use super::{Inputs, Question};
use crate::help::examples;
use crate::loaded::Loaded;
use crate::options::{Common, Patterns};
use crate::output::Output;

/// List the documents that have every pattern, or any of them
///
/// Columns: document, name, count (the patterns' occurrences in it). With --context also before,
/// text and after.
#[derive(Args)]
#[command(after_help = examples(&[
    ("With two phrases, and without a third", "endpos documents corpus.jsonl -p best -p times --without folly"),
    (
        "The first five with either, each with a glimpse",
        "endpos documents corpus.jsonl -p best -p worst --any --limit 5 --context 20",
    ),
]))]
pub(crate) struct Documents {
    #[command(flatten)]
    patterns: Patterns,
    /// One of the patterns is enough
    #[arg(long)]
    any: bool,
    /// Leave out the documents that have this pattern; may be repeated
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    without: Vec<OsString>,
    /// Only the first N documents
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Also show each document's earliest occurrence, with up to N symbols before and after it
    #[arg(long, value_name = "N")]
    context: Option<usize>,
    #[command(flatten)]
    common: Common,
}

impl Inputs for Documents {
    fn common(&self) -> &Common {
        &self.common
    }

    fn reads_other_files(&self) -> bool {
        self.patterns.has_files()
    }

    fn check(&self) -> Result<usize> {
        Ok(self.patterns.stdin_uses())
    }
}

impl Question for Documents {
    fn answer(&self, input: &Loaded<'_>, output: &mut Output) -> Result<()> {
        let running = &self.common.running;
        let notation = pattern_notation(&self.common.reading.reader(), &input.source.notation());
        let parse = |written: &OsString| {
            let pattern = notation.parse_pattern(written.as_encoded_bytes());
            pattern.with_context(|| format!("--without `{}`", written.display()))
        };
        let without = self.without.iter().map(parse).collect::<Result<Vec<_>>>()?;
        let patterns = self.read_patterns(input)?;

        let index = input.shards(Structure::Array)?;
        // For its notes on patterns that are likely mistyped.
        self.patterns.check(&Search::new(&index), &patterns, running.quiet)?;
        let search = DocumentSearch {
            patterns: &index.batch_of(&patterns)?,
            any: self.any,
            without: &index.batch_of(&without)?,
            limit: self.limit.unwrap_or(usize::MAX),
        };
        let found = index.search_documents(&search, &input.options_beside(&index));
        let found = found.map_err(|error| running.blame("the documents that may match", error))?;
        found.into_iter().try_for_each(|found| self.print(&index, found, output))
    }
}

impl Documents {
    /// They are one question, so they are held together.
    fn read_patterns(&self, input: &Loaded<'_>) -> Result<Vec<WrittenPattern>> {
        /// A pattern is held as it was written, and twice as symbols.
        const BYTES_A_SYMBOL: usize = 16;
        const BYTES_A_PATTERN: usize = 256;
        let running = &self.common.running;
        let reader = self.common.reading.reader().memory_budget(running.budget());
        let mut patterns = Vec::new();
        let mut bytes = 0;
        let notation = input.source.notation();
        self.patterns.read(reader, &notation, input.matches, running.quiet, &mut |pattern| {
            bytes += BYTES_A_PATTERN + BYTES_A_SYMBOL * pattern.each_symbol::<u32>().len();
            patterns.push(pattern);
            if bytes > running.budget() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        if bytes > running.budget() {
            return Err(running.would_pass("the patterns"));
        }
        if patterns.is_empty() {
            bail!("no pattern: the files of patterns are empty");
        }
        input.query_bytes.set(bytes);
        input.tell_unused();
        Ok(patterns)
    }

    fn print(&self, index: &Indexes, found: DocumentMatch, output: &mut Output) -> Result<()> {
        let DocumentMatch { document, count, offset, len, .. } = found;
        let mut row = vec![
            ("document", document.into()),
            ("name", index.name(document).into()),
            ("count", count.into()),
        ];
        if let Some(context) = self.context {
            let end = offset + len;
            row.push((
                "before",
                index.piece(document, offset.saturating_sub(context)..offset).into(),
            ));
            row.push(("text", index.piece(document, offset..end).into()));
            row.push(("after", index.piece(document, end..end.saturating_add(context)).into()));
        }
        output.row(&row)
    }
}
