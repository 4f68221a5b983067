use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use endpos_storage::{Lazy, Table, narrow};

/// A search takes about as long as this many entries of the inverse take to build.
const SEARCH_COST: usize = 64;

/// The inverse suffix array, which gives the rank of each slot. It is built when first needed.
#[derive(Default)]
pub(crate) struct LazyInverse {
    ranks: Lazy<Table<u32>>,
    /// What the searches that stood in for it have cost, in the time to build one of its entries.
    spent: AtomicUsize,
    /// Each of its clones is an [`InverseBan`].
    bans: Arc<()>,
}

/// While this lives, queries search where they would build an array's inverse.
pub struct InverseBan(#[expect(dead_code, reason = "it is counted")] Arc<()>);

impl LazyInverse {
    #[inline]
    pub(crate) fn get_or_build(&self, suffixes: &[u32]) -> &[u32] {
        self.ranks.get_or_init(|| {
            let mut ranks = Table::zeroed(suffixes.len());
            for (rank, &slot) in suffixes.iter().enumerate() {
                ranks[slot as usize] = narrow(rank);
            }
            ranks
        })
    }

    /// Whether to use the inverse, or to search for a string of `len` symbols instead. Each call
    /// counts the cost of that search.
    ///
    /// This is the ski rental problem: a search is the rent, and building the inverse is the
    /// purchase. Searches serve until together they have cost as much as the inverse would. So a
    /// short query of a huge saved array answers at once, and a long one takes at most twice the
    /// time of the better choice.
    #[inline]
    pub(crate) fn pays(&self, suffixes: &[u32], len: usize) -> bool {
        let cost = SEARCH_COST + len / 8;
        self.ranks.get().is_some()
            || (Arc::strong_count(&self.bans) == 1
                && self.spent.fetch_add(cost, Relaxed) >= suffixes.len())
    }

    pub(crate) fn ban(&self) -> InverseBan {
        InverseBan(self.bans.clone())
    }

    /// The bytes in use, once it is built.
    pub(crate) fn bytes(&self) -> Option<usize> {
        self.ranks.get().map(Table::bytes)
    }
}

impl Clone for LazyInverse {
    fn clone(&self) -> Self {
        Self {
            ranks: self.ranks.clone(),
            spent: self.spent.load(Relaxed).into(),
            bans: Arc::default(),
        }
    }
}
