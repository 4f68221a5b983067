//! Lets the questions about a whole text see only `A`, `C`, `G` and `T`.
//!
//! Any other letter then ends a match as the end of a document does. The suffixes need no new order
//! for that, since those that share some bases are neighbours whatever follows. It is enough to cut
//! each LCP value at its suffix's first other letter.

use std::ops::Range;

use endpos_array::internal::Ranked;
use endpos_core::internal::progress::Monitor;
use endpos_storage::{Table, narrow};

use crate::{Error, Symbol};

/// Whether a symbol is `A`, `C`, `G` or `T`, in either case.
#[inline]
pub(crate) fn is_base<S: Symbol>(symbol: S) -> bool {
    // The bit of 32 is the only difference between the cases.
    matches!(u8::try_from(symbol.into() & !32), Ok(b'A' | b'C' | b'G' | b'T'))
}

/// An array's LCP values, cut at the letters that are no bases.
pub(crate) struct BasesOnly {
    /// The runs of slots without a base. A document's last slot is in one.
    gaps: Vec<Range<u32>>,
    lcp: Table<u32>,
}

impl BasesOnly {
    /// Afterwards the monitor holds it too.
    pub(crate) fn new<S: Symbol>(
        ranked: Ranked<'_, S>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Self, Error> {
        let slots = ranked.tape.slots();
        let runs = || slots.chunk_by(|&a, &b| is_base(a) == is_base(b));
        let gap_count = runs().filter(|run| !is_base(run[0])).count();
        *monitor =
            monitor.holding(size_of_val(ranked.lcp) + gap_count * size_of::<Range<u32>>())?;
        let mut gaps = Vec::with_capacity(gap_count);
        let mut start = 0;
        for run in runs() {
            gaps.extend((!is_base(run[0])).then(|| narrow(start)..narrow(start + run.len())));
            start += run.len();
        }
        let mut bases = Self { gaps, lcp: Table::zeroed(ranked.lcp.len()) };
        monitor.each("cutting at gaps", ranked.lcp.len(), |rank| {
            bases.lcp[rank] = ranked.lcp[rank].min(narrow(bases.run_from(ranked.slot(rank))));
        })?;
        Ok(bases)
    }

    /// How many bases there are in a row from a slot on.
    pub(crate) fn run_from(&self, slot: usize) -> usize {
        let next = self.gaps.partition_point(|gap| gap.end as usize <= slot);
        self.gaps.get(next).map_or(0, |gap| (gap.start as usize).saturating_sub(slot))
    }

    /// The array with these LCP values, for a scan of its intervals.
    pub(crate) fn applied_to<'a, S: Symbol>(&'a self, mut ranked: Ranked<'a, S>) -> Ranked<'a, S> {
        ranked.lcp = &self.lcp;
        ranked
    }
}
