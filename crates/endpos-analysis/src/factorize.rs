//! Greedy LZ77, from the suffix array.
//!
//! The factor at a slot is its *longest previous factor*: the longest prefix of its suffix that
//! also starts at an earlier slot. The further apart two suffixes are in the array, the less they
//! can share. So only two earlier slots need a comparison: the nearest in the array on each side,
//! which are the previous and the next smaller value (PSV and NSV). For slot 2 of `abababb`:
//!
//! ```text
//! rank   slot   suffix
//! 1      0      abababb   PSV: shares 4 symbols
//! 2      2      ababb
//! 3      4      abb
//! 4      6      b
//! 5      1      bababb    NSV: shares none
//! ```
//!
//! So the factor is `abab`, and the next one starts at slot 6.

use std::iter::FusedIterator;

use endpos_array::internal::{Ranked, common_prefix};
use endpos_core::internal::progress::Monitor;

use crate::{Error, Options, Position, SuffixArray, Symbol};

/// A piece of the text: an answer of [`factorize`]. Its fields are all that
/// [`decode`](crate::decode()) needs, so factors can be stored and made again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Factor<S> {
    /// A symbol that has not occurred before.
    Literal {
        /// Where it is.
        at: Position,
        /// The symbol.
        symbol: S,
    },
    /// Symbols that also start earlier.
    Copy {
        /// Where they start.
        at: Position,
        /// How many there are.
        len: usize,
        /// Their earliest occurrence, which may overlap them.
        source: Position,
    },
}

/// The greedy LZ77 factors, lazily and in order: each is the longest string that also starts
/// earlier, in any document, or else one new symbol. A factor stops at its document's end.
///
/// The first builds the array's [`inverse`](SuffixArray::inverse), in O(n) and 4 bytes for each
/// symbol. A factor takes O(its length + log n).
///
/// # Examples
///
/// ```
/// use endpos_analysis::{Factor, Position, SubstringIndex, SuffixArray, decode, factorize};
///
/// let array = SuffixArray::new("abababb")?;
/// let factors: Vec<_> = factorize(&array).collect();
/// let at = |offset| Position { document: 0, offset };
/// assert_eq!(factors[2], Factor::Copy { at: at(2), len: 4, source: at(0) });
/// assert_eq!(&decode(factors, 1)?, array.text());
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn factorize<S: Symbol>(array: &SuffixArray<S>) -> Factors<'_, S> {
    Factors { ranked: Ranked::of(array), slot: 0 }
}

/// [`factorize`] within a memory budget. The work is done as the factors are read.
///
/// # Errors
///
/// If it is already cancelled, or the inverse array is over the budget.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{Options, SuffixArray, factorize_with};
///
/// let array = SuffixArray::new("abababb")?;
/// assert_eq!(factorize_with(&array, &Options::new().memory_budget(1 << 20))?.count(), 4);
/// assert!(factorize_with(&array, &Options::new().memory_budget(16)).is_err());
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn factorize_with<'a, S: Symbol>(
    array: &'a SuffixArray<S>,
    options: &Options<'_>,
) -> Result<Factors<'a, S>, Error> {
    let inverse = Ranked::of(array).missing_inverse_bytes();
    Monitor::for_index(options, array)?.holding(inverse)?.report("factorizing", 0, 1)?;
    Ok(factorize(array))
}

/// The iterator of [`factorize`].
#[derive(Clone)]
pub struct Factors<'a, S: Symbol> {
    ranked: Ranked<'a, S>,
    slot: usize,
}

impl<S: Symbol> Iterator for Factors<'_, S> {
    type Item = Factor<S>;

    fn next(&mut self) -> Option<Factor<S>> {
        let ranked @ Ranked { tape, suffixes, suffix_minima, .. } = self.ranked;
        // Step over the slots that end documents.
        let slot = (self.slot..suffixes.len()).find(|&slot| tape.symbol(slot).is_some())?;
        let at = tape.position(slot);
        let rest = tape.suffix(slot);
        let rank = ranked.rank(slot);

        let earlier = [
            suffix_minima.previous_below(suffixes, rank, slot),
            suffix_minima.next_below(suffixes, rank + 1, slot),
        ];
        let shared = |other| common_prefix(rest, tape.suffix(ranked.slot(other)));
        let len = earlier.into_iter().flatten().map(shared).max().unwrap_or(0);
        self.slot = slot + len.max(1);
        if len == 0 {
            return Some(Factor::Literal { at, symbol: rest[0] });
        }
        // The neighbour gave the length, but it need not be the earliest occurrence. That is the
        // least slot of all suffixes that start with the factor.
        let source = tape.position(ranked.first_slot(ranked.around(rank, len)));
        Some(Factor::Copy { at, len, source })
    }
}

impl<S: Symbol> FusedIterator for Factors<'_, S> {}
crate::opaque_debug!(Factors<'a, S: Symbol>);
