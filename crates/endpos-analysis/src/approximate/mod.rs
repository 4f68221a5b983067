//! Occurrences with mismatches. [`walk`] finds them by the index. Where they are nearly everywhere,
//! that would cost more than reading the text, which then gives them in order and in little memory.

mod candidates;
mod nucleotides;
mod pattern;
mod seeds;
mod walk;

use std::borrow::Borrow;
use std::ops::Range;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::{Primitives, ShardList};

use crate::until_error::until_error;
use crate::{Error, Matcher, Options, Position, Strand, SubstringIndex, Symbol};
pub use nucleotides::ApproximateSearch;
pub use pattern::ApproximatePattern;

/// An answer of [`approximate_occurrences`] or of an [`ApproximateSearch`]. They sort by position and
/// then by strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct ApproximateOccurrence {
    /// Its left end in the text.
    pub position: Position,
    /// Whether it is the pattern's, or its reverse complement's.
    pub strand: Strand,
    /// At how many places the text has a symbol that the pattern does not allow.
    pub mismatches: usize,
}

/// Each piece of a document that differs from a pattern at no more than `mismatches` places, once and
/// in order. [`ApproximateSearch`] adds IUPAC codes, both strands and options.
///
/// It walks the index from each of `mismatches + 1` pieces of the pattern, and never takes much longer
/// than a scan of the text.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{ApproximatePattern, SuffixArray, approximate_occurrences};
///
/// let array = SuffixArray::new("banana")?;
/// let pattern = ApproximatePattern::new("nan");
/// let found = approximate_occurrences(&array, &pattern, 1);
/// assert!(found.map(|own| (own.position.offset, own.mismatches)).eq([(0, 1), (2, 0)]));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn approximate_occurrences<M: Matcher>(
    index: &M,
    pattern: &ApproximatePattern<M::Symbol>,
    mismatches: usize,
) -> impl Iterator<Item = ApproximateOccurrence> {
    // Only options can fail.
    in_order(index, pattern.clone(), mismatches, Strand::Forward, Options::new())
        .map_while(Result::ok)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Hit {
    slot: usize,
    mismatches: usize,
}

/// The occurrences, one shard at a time. An error is the last item.
fn in_order<'a, M: Matcher>(
    index: &'a M,
    pattern: ApproximatePattern<M::Symbol>,
    most: usize,
    strand: Strand,
    options: impl Borrow<Options<'a>>,
) -> impl Iterator<Item = Result<ApproximateOccurrence, Error>> {
    let mut shards = ShardList::of(index).numbered();
    let mut shard = None::<(usize, &M::__Shard)>;
    let mut ready = Vec::<Hit>::new().into_iter();
    // The slots of the shard that are still to be scanned.
    let mut unread = 0..0;
    until_error(move || {
        loop {
            let monitor = Monitor::new(options.borrow());
            if let Some((first_document, shard)) = shard {
                let shard = shard.__primitives();
                if let Some(Hit { slot, mismatches }) = ready.next() {
                    let Position { document, offset } = shard.documents().position(slot);
                    let position = Position { document: first_document + document, offset };
                    return Ok(Some(ApproximateOccurrence { position, strand, mismatches }));
                }
                if !Range::is_empty(&unread) {
                    monitor.check_cancelled()?;
                    ready = scan(shard, &pattern, most, &mut unread).into_iter();
                    continue;
                }
            }
            shard = shards.next();
            let Some(next) = shard.map(|(_, next)| next.__primitives()) else { return Ok(None) };
            if next.documents().document_count() > 0 {
                ready = Default::default();
                match walk::walk(next, &pattern, most, monitor)? {
                    Some(hits) => ready = hits.into_iter(),
                    None => unread = 0..next.documents().slot_count(),
                }
            }
        }
    })
}

/// The occurrences at the first of some slots, within one document. It takes those from the range.
fn scan<S: Symbol>(
    index: &impl Primitives<S>,
    pattern: &ApproximatePattern<S>,
    most: usize,
    unread: &mut Range<usize>,
) -> Vec<Hit> {
    const PIECE: usize = 1 << 14;
    let documents = index.documents();
    let start = unread.start;
    let end = documents.extent(documents.document_of(start)).end;
    let len = pattern.len();
    unread.start = (start + PIECE.max(len)).min(end + 1);
    let symbols = index.symbols(start..(unread.start + len).min(end));
    let hit = |slot: usize| {
        let window = symbols.get(slot - start..slot - start + len)?;
        Some(Hit { slot, mismatches: pattern.mismatches(window, most)? })
    };
    (start..unread.start).filter_map(hit).collect()
}
