//! A pattern's occurrences in the order of the text. An index lists them in no such order.

use bitvec::vec::BitVec;
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::{Primitives, ShardList};

use crate::{Error, Matcher, Options, Pattern, Position, SubstringIndex};

/// Finding one of the earliest takes about as long as listing so many.
const SEARCH_COST: usize = 256;

/// The first `limit` occurrences of a pattern, in order; `usize::MAX` gives them all.
///
/// It takes about O(log n) for each that it gives, however many there are.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SuffixArray, earliest_occurrences};
///
/// let earliest = earliest_occurrences(&SuffixArray::new("banana")?, "a", 2);
/// assert!(earliest.iter().map(|at| at.offset).eq([1, 3]));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn earliest_occurrences<M: Matcher>(
    index: &M,
    pattern: impl Pattern<M::Symbol>,
    limit: usize,
) -> Vec<Position> {
    let pattern = pattern.symbols().into_owned();
    Monitor::without_options(|options| in_order(index, pattern, limit, options).collect())
}

/// The same one at a time, in about a bit for each symbol of one shard at most. An item is an error
/// if the budget, which is for that alone, is too small.
pub fn in_order<'a, M: Matcher>(
    index: &'a M,
    pattern: Vec<M::Symbol>,
    mut limit: usize,
    options: &'a Options<'a>,
) -> impl Iterator<Item = Result<Position, Error>> + 'a {
    let mut shards = ShardList::of(index).numbered();
    let mut current = None::<(usize, &M::__Shard, Ordered)>;
    std::iter::from_fn(move || {
        while limit > 0 {
            if let Some((first_document, shard, slots)) = &mut current
                && let Some(slot) = slots.next()
            {
                limit -= 1;
                let Position { document, offset } = shard.__primitives().documents().position(slot);
                return Some(Ok(Position { document: *first_document + document, offset }));
            }
            current = None;
            let (first_document, shard) = shards.next()?;
            match Ordered::of(shard, &pattern, limit, Monitor::new(options)) {
                Ok(slots) => current = Some((first_document, shard, slots)),
                Err(error) => {
                    limit = 0;
                    return Some(Err(error));
                }
            }
        }
        None
    })
}

/// The slots at which a pattern starts in one index, in whichever form is smaller.
enum Ordered {
    Listed(std::vec::IntoIter<usize>),
    /// A bit for each slot, and the slot to go on from.
    Marked(BitVec, usize),
}

impl Ordered {
    fn of<I: SubstringIndex>(
        index: &I,
        pattern: &[I::Symbol],
        limit: usize,
        monitor: Monitor<'_>,
    ) -> Result<Self, Error> {
        let index = index.__primitives();
        let slot_count = index.documents().slot_count();
        let Some(locus) = (slot_count > 0).then(|| index.locate(pattern)).flatten() else {
            return Ok(Self::Listed(Default::default()));
        };
        let count = index.count_at(locus);
        let slots = if limit == 1 {
            vec![index.first_at(locus)]
        } else if limit < count / SEARCH_COST || (monitor.is_in_sections() && limit < count) {
            monitor.holding(limit * SEARCH_COST / 2)?;
            index.earliest_at(locus, limit)
        } else if count <= slot_count / usize::BITS as usize {
            monitor.holding(count * size_of::<usize>())?;
            let mut slots = Vec::from_iter(index.starts_at(locus));
            slots.sort_unstable();
            slots
        } else {
            monitor.holding(slot_count / 8)?;
            let mut marks = BitVec::repeat(false, slot_count);
            index.starts_at(locus).for_each(|slot| marks.set(slot, true));
            return Ok(Self::Marked(marks, 0));
        };
        Ok(Self::Listed(slots.into_iter()))
    }

    fn next(&mut self) -> Option<usize> {
        match self {
            Self::Listed(slots) => slots.next(),
            Self::Marked(marks, next) => {
                *next += marks[*next..].first_one()? + 1;
                Some(*next - 1)
            }
        }
    }
}
