//! The documents of one index that may still be answers, with what has been found in each.

use std::marker::PhantomData;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::{Locus, Primitives};
use rustc_hash::FxHashMap;

use crate::scanner::Scanner;
use crate::{Error, Position, Symbol};

/// Locating an occurrence takes about as long as reading so many symbols. That holds whether the
/// text is stored, or both are walks in a succinct automaton.
const LOCATE_COST: usize = 16;
/// The bytes of a candidate in a table that may be half empty, and in the list that it ends in.
const BYTES_A_DOCUMENT: usize = 3 * size_of::<(usize, Tally)>();

/// Some occurrences in one document.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) count: usize,
    /// The least offset and length.
    pub(super) earliest: Option<(usize, usize)>,
}

impl Tally {
    fn add(&mut self, offset: usize, len: usize) {
        self.count += 1;
        self.earliest = Some(self.earliest.map_or((offset, len), |own| own.min((offset, len))));
    }
}

/// A pattern that occurs, with its locus.
pub(super) type Located<'p, S, P> = (&'p [S], Locus<P>);

pub(super) struct Candidates<'a, S, I> {
    index: &'a I,
    monitor: Monitor<'a>,
    /// Each document's tally, and its count before the latest pattern.
    documents: FxHashMap<usize, (Tally, usize)>,
    symbol: PhantomData<S>,
}

impl<'a, S: Symbol, I: Primitives<S>> Candidates<'a, S, I> {
    fn with_room(index: &'a I, most: usize, monitor: Monitor<'a>) -> Result<Self, Error> {
        let documents = most.min(index.documents().document_count());
        let monitor = monitor.holding(documents.saturating_mul(BYTES_A_DOCUMENT))?;
        Ok(Self { index, monitor, documents: FxHashMap::default(), symbol: PhantomData })
    }

    pub(super) fn all(index: &'a I, monitor: Monitor<'a>) -> Result<Self, Error> {
        let mut all = Self::with_room(index, usize::MAX, monitor)?;
        all.documents
            .extend((0..index.documents().document_count()).map(|own| (own, <_>::default())));
        Ok(all)
    }

    /// The documents that have any of these patterns, which are counted.
    pub(super) fn having(
        index: &'a I,
        patterns: &[Located<'_, S, I::Place>],
        monitor: Monitor<'a>,
    ) -> Result<Self, Error> {
        let occurrences = patterns.iter().map(|&(_, locus)| index.count_at(locus)).sum();
        let mut having = Self::with_room(index, occurrences, monitor)?;
        for &(_, locus) in patterns {
            each_occurrence(index, locus, monitor, |Position { document, offset }| {
                having.documents.entry(document).or_default().0.add(offset, locus.len);
            })?;
        }
        Ok(having)
    }

    /// The first of those documents: as many as the earliest `limit` occurrences of each pattern
    /// show without a gap.
    pub(super) fn earliest(
        index: &'a I,
        patterns: &[Located<'_, S, I::Place>],
        limit: usize,
        monitor: Monitor<'a>,
    ) -> Result<Self, Error> {
        let mut first = Self::with_room(index, limit.saturating_mul(patterns.len()), monitor)?;
        let document_of = |slot| index.documents().document_of(slot);
        let mut last_known = usize::MAX;
        for &(_, locus) in patterns {
            let slots = index.earliest_at(locus, limit);
            if let Some(&last) = slots.last().filter(|_| limit < index.count_at(locus)) {
                last_known = last_known.min(document_of(last));
            }
            first.documents.extend(slots.into_iter().map(|own| (document_of(own), <_>::default())));
        }
        first.documents.retain(|&document, _| document <= last_known);
        for &(pattern, locus) in patterns {
            first.count(pattern, locus)?;
        }
        Ok(first)
    }

    /// Counts a pattern, and keeps the documents that have it.
    pub(super) fn require(&mut self, pattern: &[S], locus: Locus<I::Place>) -> Result<(), Error> {
        self.count(pattern, locus)?;
        self.documents.retain(|_, (tally, before)| tally.count > *before);
        Ok(())
    }

    /// Keeps the documents that lack a pattern.
    pub(super) fn forbid(&mut self, pattern: &[S], locus: Locus<I::Place>) -> Result<(), Error> {
        self.count(pattern, locus)?;
        self.documents.retain(|_, (tally, before)| tally.count == *before);
        Ok(())
    }

    /// Adds a pattern's occurrences to the tallies, in the cheaper of two ways.
    fn count(&mut self, pattern: &[S], locus: Locus<I::Place>) -> Result<(), Error> {
        let Self { index, monitor, ref mut documents, .. } = *self;
        documents.values_mut().for_each(|(tally, before)| *before = tally.count);
        let extent = |&document: &usize| index.documents().extent(document);
        // Beginning to read a document takes as long as locating an occurrence.
        let reading: usize = documents.keys().map(|own| LOCATE_COST + extent(own).len()).sum();
        if index.count_at(locus) <= reading / LOCATE_COST || pattern.is_empty() {
            return each_occurrence(index, locus, monitor, |Position { document, offset }| {
                if let Some((tally, _)) = documents.get_mut(&document) {
                    tally.add(offset, pattern.len());
                }
            });
        }
        let scanner = Scanner::new(pattern);
        for (document, (tally, _)) in documents {
            scanner.scan(index, extent(document), monitor, |offset| {
                tally.add(offset, pattern.len())
            })?;
        }
        Ok(())
    }

    /// The documents in order.
    pub(super) fn into_tallies(self) -> Vec<(usize, Tally)> {
        let tallies = self.documents.into_iter().map(|(document, (tally, _))| (document, tally));
        let mut tallies = Vec::from_iter(tallies);
        tallies.sort_unstable_by_key(|&(document, _)| document);
        tallies
    }
}

fn each_occurrence<S: Symbol, I: Primitives<S>>(
    index: &I,
    locus: Locus<I::Place>,
    monitor: Monitor<'_>,
    mut visit: impl FnMut(Position),
) -> Result<(), Error> {
    let mut slots = index.starts_at(locus);
    monitor.in_pieces("locating", slots.len(), |piece| {
        slots.by_ref().take(piece.len()).for_each(|slot| visit(index.documents().position(slot)));
        Ok(())
    })
}
