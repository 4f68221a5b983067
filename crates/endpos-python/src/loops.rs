//! The long loops that turn answers into tables, or feed a changing index. They report as the
//! library's own do, and so stop once they are cancelled.

use endpos::Options;
use endpos_core::internal::progress::Monitor;

use crate::error::Result;

/// The steps between two reports.
const STRIDE: usize = 1 << 12;

/// Runs `work` on consecutive pieces of some symbols, reporting after each.
pub(crate) fn push_in_pieces(
    options: &Options<'_>,
    symbols: &[u32],
    mut work: impl FnMut(&[u32]) -> Result<()>,
) -> Result<()> {
    for (number, piece) in symbols.chunks(STRIDE).enumerate() {
        work(piece)?;
        Monitor::new(options).report("pushing", number * STRIDE + piece.len(), symbols.len())?;
    }
    Ok(())
}

/// A table with a row for each item, row after row. `place` tells how much of `total` is done at an
/// item, given its number too.
pub(crate) fn table<T, const N: usize>(
    options: &Options<'_>,
    (phase, total): (&'static str, usize),
    items: impl Iterator<Item = T>,
    place: impl Fn(usize, &T) -> usize,
    row: impl Fn(T) -> [usize; N],
) -> Result<Vec<usize>> {
    let monitor = Monitor::new(options);
    let hold = |rows: usize| monitor.holding(rows.saturating_mul(size_of::<[usize; N]>()));
    hold(items.size_hint().0)?;
    let mut rows = Vec::with_capacity(items.size_hint().0);
    for (number, item) in items.enumerate() {
        if number % STRIDE == 0 {
            hold(number)?.report(phase, place(number, &item).min(total), total)?;
        }
        rows.push(row(item));
    }
    monitor.report(phase, total, total)?;
    Ok(rows.into_flattened())
}

/// A [`table`] of items whose number is known.
pub(crate) fn list<T, const N: usize>(
    options: &Options<'_>,
    items: impl Iterator<Item = T>,
    row: impl Fn(T) -> [usize; N],
) -> Result<Vec<usize>> {
    table(options, ("listing", items.size_hint().0), items, |number, _| number, row)
}
