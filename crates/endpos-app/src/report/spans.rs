//! Chooses the spans that a query lists, and the parts of its text that it shows.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use endpos::analysis::internal::Passage;
use endpos::{Options, Position};
use endpos_drawing::overlap::{Detail, Span};

use super::excerpt::Excerpts;
use super::ranking::Shown;
use super::{Limits, OverlapReport};
use crate::{Result, Text, TextBuilder};

/// A span, ordered as the page lists them. A rare one says most about where a query came from.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Found {
    count: usize,
    len: Reverse<usize>,
    start: usize,
    first: Position,
}

/// The rarest of a query's spans so far.
#[derive(Default)]
struct Rarest {
    kept: BinaryHeap<Found>,
    seen: usize,
}

/// What is shown of each of these queries, which come with their passages.
pub(super) fn shown(
    report: &OverlapReport,
    queries: &Text,
    wanted: &[(usize, &[Passage])],
    options: &Options<'_>,
) -> Result<Vec<Shown>> {
    // Every span lies inside a passage, so the rest of a query need not be matched again.
    let mut covered = TextBuilder::new(queries.symbol_type(), None);
    let mut origins = Vec::new();
    for (place, &(query, passages)) in wanted.iter().enumerate() {
        for Passage { range, .. } in passages {
            let symbols = queries.piece(query, range.clone()).expect("a passage has a query");
            covered.add_cut(&symbols, &[range.len()])?;
            origins.push((place, range.start));
        }
    }
    let covered = covered.finish("")?;

    let mut rarest: Vec<_> = wanted.iter().map(|_| Rarest::default()).collect();
    for span in report.indexes.maximal_matches(&covered, report.page.min_len, options)? {
        let span = span?;
        let (place, offset) = origins[span.query];
        let Rarest { kept, seen } = &mut rarest[place];
        let len = Reverse(span.end - span.start);
        kept.push(Found { count: span.count, len, start: offset + span.start, first: span.source });
        if kept.len() > report.limits.spans {
            kept.pop();
        }
        *seen += 1;
    }

    let show = |(&(query, passages), Rarest { kept, seen }): (&(usize, &[Passage]), Rarest)| {
        let found = kept.into_sorted_vec();
        let spans: Vec<_> = found.iter().map(|own| own.start..own.start + own.len.0).collect();
        let marked: Vec<_> = passages.iter().map(|passage| passage.range.clone()).collect();
        let symbols = queries.document(query).expect("it is one of the queries");
        let excerpts = Excerpts {
            notation: report.indexes.notation(),
            read: &|offsets| queries.piece(query, offsets).expect("it is one of the queries"),
            marked: &marked,
            spans: &spans,
        };
        let visible = visible(symbols.len(), &spans, report.limits);
        let pieces = excerpts.pieces(0..symbols.len(), &visible);
        let span =
            |(offsets, own): (_, &Found)| Span { offsets, count: own.count, sources: vec![] };
        let spans = spans.into_iter().zip(&found).map(span).collect();
        let firsts = found.iter().map(|own| own.first).collect();
        Shown { detail: Detail { pieces, spans, span_count: seen }, firsts }
    };
    Ok(wanted.iter().zip(rarest).map(show).collect())
}

/// The ranges to show of a query: all of it, or if it is long, what lies around the ends of the
/// listed spans.
fn visible(len: usize, spans: &[Range<usize>], limits: Limits) -> Vec<Range<usize>> {
    if spans.is_empty() || len <= limits.query_len {
        let end = if spans.is_empty() { len.min(limits.clean_len) } else { len };
        return std::iter::once(0..end).collect();
    }
    // Each span has two ends, and each end two sides. A few spans do not get all the room, which
    // would only bury them.
    let radius = (limits.query_len / (4 * spans.len())).min(limits.clean_len);
    let ends = spans.iter().flat_map(|span| [span.start, span.end]);
    ends.map(|end| end.saturating_sub(radius)..len.min(end + radius)).collect()
}
