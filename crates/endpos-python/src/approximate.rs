//! Occurrences with mismatches, IUPAC codes or on either strand. Patterns come a batch at a time.

use endpos::Options;
use endpos::analysis::{ApproximateOccurrence, Strand};
use endpos_app::{Approximate, Batch, Tolerance, Which, with_budget};
use endpos_core::internal::progress::Monitor;
use pyo3::prelude::*;

use crate::batch::Source;
use crate::call::{LONG, PyOptions};
use crate::error::{Failure, Result};
use crate::index::Indexes;
use crate::symbols::Rules;
use crate::values::{MISSING, Numbers};

/// The most mismatches, whether there are IUPAC codes, and whether both strands count.
#[derive(Clone, Copy, FromPyObject)]
pub(crate) struct Tolerated(usize, bool, bool);

/// A strand as a column: 1 or -1.
pub(crate) fn sign(strand: Strand) -> usize {
    if strand == Strand::Forward { 1 } else { MISSING }
}

/// Adds the rows of a batch whose first pattern has this number.
type Ask = dyn Fn(&Approximate<'_>, &Batch, usize, &mut Vec<usize>, &Options<'_>) -> Result<()>
    + Send
    + Sync;

fn in_batches(
    index: &Indexes,
    patterns: &Bound<'_, PyAny>,
    expected: usize,
    Tolerated(mismatches, iupac, both_strands): Tolerated,
    options: &PyOptions<'_>,
    mut ask: Box<Ask>,
) -> Result<Numbers> {
    let tolerance = Tolerance { mismatches, iupac, both_strands };
    index.guarded(|| {
        let rules = Rules::against(&index.0).keeping_offsets(true).within(options.budget());
        let mut source = Source::new(patterns)?;
        let mut batch = rules.batch();
        let mut rows = Vec::new();
        let mut done = 0;
        while source.refill(&rules, &mut batch)? {
            (batch, rows, ask) =
                index.run(patterns.py(), LONG, options, move |index, options| {
                    // Progress within a pattern would start anew with each.
                    let options = with_budget(options).on_progress(|_| ());
                    ask(&Approximate::new(index, tolerance)?, &batch, done, &mut rows, &options)?;
                    Ok((batch, rows, ask))
                })?;
            done += batch.sequence_count();
            options.report("searching", done as u64, expected.max(done) as u64)?;
        }
        Ok(Numbers(rows))
    })
}

#[pyfunction]
pub(crate) fn approximate_occurrences(
    index: &Indexes,
    patterns: &Bound<'_, PyAny>,
    expected: usize,
    tolerated: Tolerated,
    limit: usize,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    let ask: Box<Ask> = Box::new(move |search, batch, first, rows, options| {
        search.find::<Failure>(batch, Which::Earliest(limit), options, &mut |pattern, found| {
            let ApproximateOccurrence { position, strand, mismatches, .. } = found;
            rows.extend([first + pattern, position.document, position.offset]);
            rows.extend([mismatches, sign(strand)]);
            Ok(Monitor::new(options).holding(size_of_val(&rows[..]))?.check_cancelled()?)
        })
    });
    in_batches(index, patterns, expected, tolerated, &options, ask)
}

#[pyfunction]
pub(crate) fn approximate_counts(
    index: &Indexes,
    patterns: &Bound<'_, PyAny>,
    expected: usize,
    tolerated: Tolerated,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    let ask: Box<Ask> = Box::new(|search, batch, _, rows, options| {
        let row = |[forward, reverse]: [usize; 2]| [forward + reverse, forward, reverse];
        rows.extend(search.counts(batch, options)?.into_iter().flat_map(row));
        Ok(())
    });
    in_batches(index, patterns, expected, tolerated, &options, ask)
}
