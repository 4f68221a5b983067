//! Merges the answers of shards that other processes have open.

use endpos::Position;
use endpos_core::internal::query::{Found, Round, Wanted};
use pyo3::prelude::*;

use crate::error::{Result, guarded, invalid};
use crate::values::{MISSING, Numbers};

/// Merges the shards' answers, given their common length, without the GIL.
fn merge(
    py: Python<'_>,
    answers: Vec<Numbers>,
    work: impl FnOnce(usize, Vec<Vec<usize>>) -> Vec<usize> + Send,
) -> Result<Numbers> {
    let answers: Vec<_> = answers.into_iter().map(|answer| answer.0).collect();
    let len = answers.first().map_or(0, Vec::len);
    if answers.iter().any(|answer| answer.len() != len) {
        return Err(invalid("the shards' answers differ in length"));
    }
    guarded(|| Ok(Numbers(py.detach(|| work(len, answers)))))
}

#[pyfunction]
pub(crate) fn merge_counts(py: Python<'_>, answers: Vec<Numbers>) -> Result<Numbers> {
    merge(py, answers, |len, answers| {
        let mut totals = vec![0; len];
        for counts in answers {
            totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        }
        totals
    })
}

#[pyfunction]
pub(crate) fn merge_lengths(py: Python<'_>, answers: Vec<Numbers>) -> Result<Numbers> {
    merge(py, answers, |len, answers| {
        let rounds = answers.into_iter().map(|lens| (0, Round { lens, found: Vec::new() }));
        Round::merged(len, rounds, Wanted::Lengths).lens
    })
}

/// Merges tables of matching statistics, each with the number of its shard's first document.
#[pyfunction]
pub(crate) fn merge_matches(
    py: Python<'_>,
    answers: Vec<Numbers>,
    first_documents: Vec<usize>,
) -> Result<Numbers> {
    merge(py, answers, |len, answers| {
        let rounds = answers.iter().map(|table| round_of(table.as_chunks().0));
        let Round { lens, found } =
            Round::merged(len / 4, first_documents.into_iter().zip(rounds), Wanted::All);
        let mut rows: Vec<_> = lens.into_iter().map(|len| [len, 0, MISSING, MISSING]).collect();
        for Found { index, count, first } in found {
            rows[index][1..].copy_from_slice(&[count, first.document, first.offset]);
        }
        rows.into_flattened()
    })
}

fn round_of(rows: &[[usize; 4]]) -> Round {
    let found = |(index, &[len, count, document, offset]): (usize, &[usize; 4])| {
        (len > 0).then_some(Found { index, count, first: Position { document, offset } })
    };
    let lens = rows.iter().map(|row| row[0]).collect();
    Round { lens, found: rows.iter().enumerate().filter_map(found).collect() }
}
