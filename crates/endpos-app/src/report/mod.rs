//! Gathers the page of `overlap --report`, which `endpos-drawing` writes.
//!
//! Every query counts towards the summary, but only the most covered are kept ([`ranking`]). Spans
//! are looked for only in those ([`spans`]), and sources only at the end ([`sources`]), when it is
//! known which spans have stayed.

mod excerpt;
mod ranking;
mod sources;
mod spans;
#[cfg(test)]
mod tests;

use endpos::analysis::Overlap;
use endpos::analysis::internal::Passage;
use endpos::{Options, SymbolType};
use endpos_core::internal::progress::Monitor;
use endpos_drawing::overlap::{Ngrams, Page, Prose, Query, Source};

use self::ranking::{Rank, Ranking};
use crate::{Indexes, Result, Text};

/// How much a page holds. Lengths are in symbols.
#[derive(Clone, Copy, Debug)]
struct Limits {
    /// The queries that are listed.
    queries: usize,
    /// The bytes of all their texts and spans.
    text_bytes: usize,
    /// What is shown of a query that overlaps.
    query_len: usize,
    /// What is shown of one that does not, and the most on either side of a span's end in a long one.
    clean_len: usize,
    /// The spans of one query.
    spans: usize,
    /// The sources of one span.
    sources: usize,
    /// The bytes of all sources.
    source_bytes: usize,
    /// What is shown on either side of a source, and of either end of a long one.
    context_len: usize,
}

impl Limits {
    fn of(symbol_type: SymbolType) -> Self {
        // About so many characters are shown for a symbol.
        let width = if matches!(symbol_type, SymbolType::U16 | SymbolType::U32) { 4 } else { 1 };
        Self {
            queries: 10_000,
            text_bytes: 16 << 20,
            query_len: 20_000 / width,
            clean_len: 1000 / width,
            spans: 100,
            sources: 10,
            source_bytes: 16 << 20,
            context_len: 80 / width,
        }
    }
}

/// A page that shows what queries share with an indexed text, beside the sources.
///
/// It takes any number of queries, a part at a time. What it holds is bounded, and so is the page,
/// which says what it leaves out and does not depend on how the queries were divided.
pub(crate) struct OverlapReport {
    indexes: Indexes,
    limits: Limits,
    /// All but its queries.
    page: Page,
    ranking: Ranking,
}

impl OverlapReport {
    /// A report with no queries yet, for windows of `min_len` symbols; 0 is as 1.
    pub(crate) fn new(indexes: &Indexes, min_len: usize) -> Self {
        Self::with_limits(indexes, min_len.max(1), Limits::of(indexes.symbol_type()))
    }

    fn with_limits(indexes: &Indexes, min_len: usize, limits: Limits) -> Self {
        let page = Page {
            unit: indexes.symbol_noun(),
            text_documents: indexes.document_count(),
            text_symbols: indexes.symbol_count(),
            min_len,
            novelty: curve_lens(min_len).map(|n| Ngrams { n, novel: 0, total: 0 }).collect(),
            ..Page::default()
        };
        Self { indexes: indexes.clone(), limits, page, ranking: Ranking::new(limits) }
    }

    /// Says what the heading calls the queries and the text, such as by their files' names.
    #[must_use]
    pub(crate) fn names(mut self, queries: &str, text: &str) -> Self {
        self.page.queries_name = Prose::name(queries);
        self.page.text_name = Prose::name(text);
        self
    }

    /// Takes the next queries, which are numbered on from the last, with their passages and the
    /// overlaps that those give. After an error the report is incomplete.
    pub(crate) fn add(
        &mut self,
        queries: &Text,
        passages: &[Passage],
        overlaps: &[Overlap],
        options: &Options<'_>,
    ) -> Result<()> {
        /// Spans are looked for in so many queries at a time, until the page is full.
        const BATCH: usize = 256;

        self.add_novelty(queries, options)?;
        let first_number = self.page.totals.queries() as usize;
        overlaps.iter().for_each(|own| self.page.totals.add(own.length, own.covered));

        // The most covered go first, so that no work is spent on one that they would push out.
        let rank = |own: &Overlap| Rank::new(own.covered, own.length, first_number + own.query);
        let listed = overlaps.iter().filter(|own| self.ranking.would_list(rank(own)));
        let mut overlaps: Vec<Overlap> = listed.copied().collect();
        overlaps.sort_by_cached_key(rank);
        overlaps.truncate(self.limits.queries);
        for own in &overlaps {
            let query = Query {
                number: first_number + own.query,
                name: Prose::name(queries.name(own.query).unwrap_or_default()),
                len: own.length,
                covered: own.covered,
                longest: own.longest,
                detail: None,
            };
            self.ranking.list(rank(own), query);
        }
        for batch in overlaps.chunks(BATCH) {
            let wanted = batch.iter().filter(|own| self.ranking.would_show(rank(own)));
            let wanted: Vec<_> = wanted.map(|own| (own.query, of_query(passages, own))).collect();
            let shown = spans::shown(self, queries, &wanted, options)?;
            // Those that are wanted come first in the batch, since it is in order of rank.
            for (own, shown) in batch.iter().zip(shown) {
                self.ranking.show(rank(own), shown);
            }
        }
        Ok(())
    }

    fn add_novelty(&mut self, queries: &Text, options: &Options<'_>) -> Result<()> {
        let max_n = self.page.novelty.last().map_or(0, |point| point.n);
        let novelty = self.indexes.novelty(queries, max_n, options)?;
        for point in &mut self.page.novelty {
            let counts = novelty.ngrams(point.n);
            point.novel += counts.novel;
            point.total += counts.total;
        }
        Ok(())
    }

    /// About how many bytes it holds.
    pub(crate) fn held_bytes(&self) -> usize {
        self.ranking.held_bytes()
    }

    /// Looks up the sources, and gives the page as HTML.
    pub(crate) fn finish(self, options: &Options<'_>) -> Result<String> {
        let listed_bytes = self.held_bytes();
        let page = self.into_page(options)?;
        let details = page.queries.iter().flat_map(|query| &query.detail);
        let sources = details.flat_map(|detail| &detail.spans).flat_map(|span| &span.sources);
        let page_bytes = listed_bytes + 2 * sources.map(Source::bytes).sum::<usize>();
        // A record takes about half as much in the file.
        Monitor::new(options).holding(page_bytes + page_bytes / 2)?;
        Ok(page.to_html())
    }

    fn into_page(self, options: &Options<'_>) -> Result<Page> {
        let (mut queries, firsts) = self.ranking.finish();
        sources::add(&self.indexes, &mut queries, &firsts, self.limits, options)?;
        Ok(Page { queries, ..self.page })
    }
}

/// One query's passages, of those of all in order.
fn of_query<'a>(passages: &'a [Passage], overlap: &Overlap) -> &'a [Passage] {
    let start = passages.partition_point(|passage| passage.query < overlap.query);
    let end = passages.partition_point(|passage| passage.query <= overlap.query);
    &passages[start..end]
}

/// The lengths at which the novelty curve has points: evenly spread on its logarithmic scale, to
/// well past the window, whose own length is one of them.
fn curve_lens(min_len: usize) -> impl Iterator<Item = usize> {
    let last = min_len.saturating_mul(10).clamp(100, 100_000);
    let spread = std::iter::successors(Some(1), |&n| Some(n + 1 + n / 6));
    let mut lens: Vec<_> = spread.take_while(|&n| n < last).collect();
    lens.extend([min_len.min(last), last]);
    lens.sort_unstable();
    lens.dedup();
    lens.into_iter()
}
