use anyhow::Result;
use clap::Args;
use endpos::Position;
use endpos_app::{Indexes, Site, Which};
use endpos_formats::WrittenPattern;

use super::{Inputs, Question};
use crate::help::examples;
use crate::loaded::Loaded;
use crate::options::{Common, Matching, Patterns};
use crate::output::{Output, Value, sign, without_controls};

/// List where each pattern occurs, in position order
///
/// Columns: pattern, document, name, offset. With --both-strands also strand, with --mismatches
/// also mismatches, and with --context also before and after.
#[derive(Args)]
#[command(after_help = examples(&[
    (
        "Each occurrence, with 20 bytes on either side",
        "endpos find book.txt -p 'of times' --context 20",
    ),
    (
        "The first ten sites on either strand",
        "endpos find genome.fa -p GATTACA --both-strands --limit 10",
    ),
    (
        "Where primers bind with up to two mismatches, for bedtools",
        "endpos find genome.fa --patterns primers.txt --mismatches 2 --iupac --both-strands --bed",
    ),
]))]
pub(crate) struct Find {
    #[command(flatten)]
    patterns: Patterns,
    #[command(flatten)]
    matching: Matching,
    /// Only each pattern's first occurrence
    #[arg(long, conflicts_with_all = ["last", "limit"])]
    first: bool,
    /// Only each pattern's last occurrence
    #[arg(long, conflicts_with = "limit")]
    last: bool,
    /// Only each pattern's earliest N occurrences
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Also show up to N symbols before and after each occurrence
    #[arg(long, value_name = "N")]
    context: Option<usize>,
    /// Print BED6: the document's name, start, end, the pattern's name, mismatches and strand
    #[arg(long, conflicts_with_all = ["context", "json"], help_heading = "Output")]
    bed: bool,
    #[command(flatten)]
    common: Common,
}

impl Inputs for Find {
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

impl Question for Find {
    fn answer(&self, input: &Loaded<'_>, output: &mut Output) -> Result<()> {
        let limit = if self.first { 1 } else { self.limit.unwrap_or(usize::MAX) };
        let which = if self.last { Which::Last } else { Which::Earliest(limit) };
        let running = &self.common.running;
        let tolerance = self.matching.tolerance();
        input.for_patterns(&self.patterns, tolerance, output, &|search, patterns, output| {
            let index = search.indexes();
            let mut print = |pattern: &WrittenPattern, site| match self.bed {
                true => print_bed(index, pattern, site, output),
                false => self.print(index, pattern, site, output),
            };
            let found = search.find(patterns, which, &input.options_beside(index), &mut print);
            found.map_err(|error| match error.downcast() {
                Ok(error) => running.blame("sorting a pattern's occurrences", error),
                Err(error) => error,
            })
        })
    }
}

/// A line of BED has no empty field, so what lacks a name goes by its number or its letters.
fn print_bed(
    index: &Indexes,
    pattern: &WrittenPattern,
    site: Site,
    output: &mut Output,
) -> Result<()> {
    let Site { position: Position { document, offset }, strand, mismatches } = site;
    let named = |name: Option<&str>| name.filter(|name| !name.is_empty()).map(without_controls);
    let chromosome = named(index.name(document)).unwrap_or_else(|| document.to_string());
    let name = named(pattern.name()).unwrap_or_else(|| Value::from(pattern).to_string());
    let name = if name.is_empty() { "." } else { &name };
    let end = offset + pattern.each_symbol::<u32>().len();
    let strand = sign(strand);
    output.line(format_args!("{chromosome}\t{offset}\t{end}\t{name}\t{mismatches}\t{strand}"))
}

impl Find {
    fn print(
        &self,
        index: &Indexes,
        pattern: &WrittenPattern,
        site: Site,
        output: &mut Output,
    ) -> Result<()> {
        let Site { position: Position { document, offset }, strand, mismatches } = site;
        let mut row = vec![
            ("pattern", pattern.into()),
            ("document", document.into()),
            ("name", index.name(document).into()),
            ("offset", offset.into()),
        ];
        if self.matching.both_strands {
            row.push(("strand", sign(strand).into()));
        }
        if self.matching.mismatches.is_some()
            || (output.is_json() && self.matching.tolerance().iupac)
        {
            row.push(("mismatches", mismatches.into()));
        }
        if let Some(context) = self.context {
            let end = offset + pattern.each_symbol::<u32>().len();
            let before = offset.saturating_sub(context)..offset;
            row.push(("before", index.piece(document, before).into()));
            row.push(("after", index.piece(document, end..end.saturating_add(context)).into()));
        }
        output.named_row(&row, &[("pattern_name", pattern.name())])
    }
}
