//! Looks up where the listed spans occur, as far as the page has room.

use endpos::analysis::internal::in_order;
use endpos::{Options, Position};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::ShardList;
use endpos_drawing::overlap::{Prose, Query, Source, Span};

use super::Limits;
use super::excerpt::Excerpts;
use crate::any::each;
use crate::{Indexes, Result};

/// Gives the queries' spans their sources. `firsts` has the first occurrence of each span in turn.
///
/// Every span gets one source before any gets a second, and in each of those two passes the most
/// covered queries come first.
pub(super) fn add(
    indexes: &Indexes,
    queries: &mut [Query],
    firsts: &[Position],
    limits: Limits,
    options: &Options<'_>,
) -> Result<()> {
    let details = queries.iter_mut().filter_map(|query| query.detail.as_mut());
    let mut spans: Vec<&mut Span> = details.flat_map(|detail| &mut detail.spans).collect();
    let mut room = limits.source_bytes;
    let mut add_if_room = |span: &mut Span, start| {
        let source = source(indexes, start, span.offsets.len(), limits.context_len);
        let Some(left) = room.checked_sub(source.bytes()) else { return false };
        room = left;
        span.sources.push(source);
        true
    };

    let monitor = Monitor::new(options);
    for (span, &first) in spans.iter_mut().zip(firsts) {
        monitor.check_cancelled()?;
        if !add_if_room(span, first) {
            return Ok(());
        }
    }
    for (span, &first) in spans.iter_mut().zip(firsts).filter(|(span, _)| span.count > 1) {
        monitor.check_cancelled()?;
        let symbols = indexes.substring(first, span.offsets.len());
        let earliest = each!(shards = &indexes.shards => {
            let earliest = in_order(&**shards, symbols.typed().to_vec(), limits.sources, options);
            earliest.collect::<std::result::Result<Vec<_>, _>>()?
        });
        if !earliest.into_iter().skip(1).all(|start| add_if_room(span, start)) {
            return Ok(());
        }
    }
    Ok(())
}

/// The `len` symbols from `start` on, in context. The query shows what they are, so a long
/// occurrence keeps only its ends.
fn source(indexes: &Indexes, start: Position, len: usize, context_len: usize) -> Source {
    const EXISTS: &str = "an occurrence lies in a document";
    let Position { document, offset } = start;
    let document_len =
        each!(shards = &indexes.shards => ShardList::of(&**shards).document_len(document));
    let document_len = document_len.expect(EXISTS);

    let occurrence = offset..offset + len;
    let extent = offset.saturating_sub(context_len)..document_len.min(occurrence.end + context_len);
    let mut visible = vec![extent.clone()];
    if len > 3 * context_len {
        visible =
            vec![extent.start..offset + context_len, occurrence.end - context_len..extent.end];
    }
    let excerpts = Excerpts {
        notation: indexes.notation(),
        read: &|offsets| indexes.piece(document, offsets).expect(EXISTS),
        marked: &[occurrence],
        spans: &[],
    };
    let mut pieces = excerpts.pieces(extent.clone(), &visible);
    // Context may end inside a character, which is not worth a gap of its own.
    pieces.pop_if(|last| last.text.is_none());
    if pieces.first().is_some_and(|first| first.text.is_none()) {
        pieces.remove(0);
    }
    Source {
        start,
        name: Prose::name(indexes.name(document).unwrap_or_default()),
        pieces,
        has_more_before: extent.start > 0,
        has_more_after: extent.end < document_len,
    }
}
