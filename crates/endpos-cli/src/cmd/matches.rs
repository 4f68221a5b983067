use anyhow::Result;
use clap::Args;
use endpos::analysis::{Span, Strand};
use endpos::{Options, Position};
use endpos_app::{Indexes, ReadMatcher, Text};

use super::{Inputs, Question};
use crate::help::examples;
use crate::loaded::Loaded;
use crate::options::{Common, Queries};
use crate::output::{Output, sign};

/// List the longest spans of each query that occur in the text
///
/// A span is listed if it lies in no longer one that occurs.
///
/// For reads, give --both-strands: the spans are then the super-maximal exact matches of read aligners.
///
/// Columns: query, start, end, count, document, offset (of its first occurrence in the text). With
/// --both-strands also strand, and with --context also text, before and after.
#[derive(Args)]
#[command(after_help = examples(&[
    (
        "Passages of 50 bytes or more that were copied",
        "endpos match corpus.jsonl --query output.jsonl --min-length 50",
    ),
    ("Which parts of a phrase occur", "endpos match book.txt --query-text 'the best of wisdom'"),
    ("Where reads lie in a genome", "endpos match genome.fa --query query.fa --both-strands --min-length 19 --names"),
]))]
pub(crate) struct Match {
    #[command(flatten)]
    queries: Queries,
    /// Only spans of at least this length
    #[arg(long, value_name = "L", default_value_t = 1)]
    min_length: usize,
    /// Answer as if each document's reverse complement were indexed too; T and U then match each other
    #[arg(long)]
    both_strands: bool,
    /// Match only A, C, G and T
    #[arg(long)]
    acgt_only: bool,
    /// Also show each span's text, and up to N symbols before and after its source
    #[arg(long, value_name = "N")]
    context: Option<usize>,
    #[command(flatten)]
    common: Common,
}

impl Inputs for Match {
    fn common(&self) -> &Common {
        &self.common
    }

    fn reads_other_files(&self) -> bool {
        true
    }

    fn check(&self) -> Result<usize> {
        self.queries.stdin_uses()
    }
}

impl Question for Match {
    fn answer(&self, input: &Loaded<'_>, output: &mut Output) -> Result<()> {
        let (mut rounds, index) = input.queries_and_index(&self.queries)?;
        let is_of_bases = self.both_strands || self.acgt_only;
        let reads =
            is_of_bases.then(|| ReadMatcher::new(&index, self.both_strands, self.acgt_only));
        let reads = reads.transpose()?;
        if !self.both_strands {
            input.note_one_strand(&index, rounds.first());
        }
        rounds.for_each(&index, &mut |first_query, queries| {
            let mut print =
                |span, strand| self.print(&index, (first_query, queries), span, strand, output);
            if let Some(reads) = &reads {
                let spans =
                    reads.maximal_matches(queries, self.min_length, &input.options_beside(&index));
                let spans =
                    spans.map_err(|error| self.common.running.blame("a query's spans", error))?;
                spans.into_iter().try_for_each(|(span, strand)| print(span, strand))?;
            } else {
                let options = Options::new().memory_budget(input.budget());
                let mut spans = index.maximal_matches(queries, self.min_length, &options)?;
                spans.try_for_each(|span| print(span?, Strand::Forward))?;
            }
            output.flush()
        })
    }
}

impl Match {
    fn print(
        &self,
        index: &Indexes,
        (first_query, queries): (usize, &Text),
        span: Span,
        strand: Strand,
        output: &mut Output,
    ) -> Result<()> {
        let Position { document, offset } = span.source;
        let mut row = vec![
            ("query", (first_query + span.query).into()),
            ("start", span.start.into()),
            ("end", span.end.into()),
            ("count", span.count.into()),
            ("document", document.into()),
            ("offset", offset.into()),
        ];
        if self.both_strands {
            row.push(("strand", sign(strand).into()));
        }
        if let Some(context) = self.context {
            let end = offset + (span.end - span.start);
            row.push(("text", queries.piece(span.query, span.start..span.end).into()));
            row.push((
                "before",
                index.piece(document, offset.saturating_sub(context)..offset).into(),
            ));
            row.push(("after", index.piece(document, end..end.saturating_add(context)).into()));
        }
        output.named_row(
            &row,
            &[("query_name", queries.name(span.query)), ("name", index.name(document))],
        )
    }
}
