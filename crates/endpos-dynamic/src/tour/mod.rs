//! The Euler tour of a link tree that grows.
//!
//! Queries need sums over a state's subtree or over its ancestors. Storing those in the states
//! would make every change update all ancestors, and a link tree can be as deep as the text is
//! long.
//!
//! The tour instead writes the tree as balanced brackets: a state opens, its children follow, and
//! it closes. A subtree is then a range, and a state's ancestors are the pairs that enclose it.
//! [`Sequence`] sums any range in O(log n).
//!
//! The construction changes the tree in two ways, and both only insert brackets. A clone is a pair
//! around its original's, and a new leaf is a pair just inside its link's. Here `ab` grows to
//! `abb`, with each state named by its longest string:
//!
//! ```text
//! before           (ε               (ab )ab    (a )a )ε
//! the clone b      (ε (b            (ab )ab )b (a )a )ε
//! the leaf abb     (ε (b (abb )abb  (ab )ab )b (a )a )ε
//! ```

mod level;
mod sequence;

use endpos_storage::narrow;

use crate::explicit::{Growth, ROOT, State};

pub(crate) use sequence::{Items, Sequence, Side};

/// A bracket, or a mark between brackets: a number of 30 bits and a [`Kind`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Item(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The start of a state's subtree.
    Open,
    /// The end of a state's subtree.
    Close,
    /// A prefix of the enclosing state was completed at this time.
    End,
    /// A prefix of the enclosing state was followed by the symbol that was pushed at this time.
    Followed,
}

const _: () = assert!(2 * crate::explicit::LIMIT < 1 << 30);

impl Item {
    #[inline]
    pub(crate) fn new(kind: Kind, number: usize) -> Self {
        Self(narrow(number << 2 | kind as usize))
    }

    #[inline]
    pub(crate) fn open(state: State) -> Self {
        Self::new(Kind::Open, state.index())
    }

    #[inline]
    pub(crate) fn close(state: State) -> Self {
        Self::new(Kind::Close, state.index())
    }

    #[inline]
    pub(crate) fn kind(self) -> Kind {
        match self.0 & 3 {
            0 => Kind::Open,
            1 => Kind::Close,
            2 => Kind::End,
            _ => Kind::Followed,
        }
    }

    /// A bracket's state index, or a mark's time.
    #[inline]
    pub(crate) fn number(self) -> u32 {
        self.0 >> 2
    }

    /// A bracket's state.
    #[inline]
    pub(crate) fn state(self) -> State {
        State::new(self.number() as usize)
    }
}

/// What a range of items adds up to: a monoid. [`then`](Self::then) must be associative, with
/// [`ZERO`](Self::ZERO) as its identity, but it need not be commutative.
pub(crate) trait Sum: Copy {
    const ZERO: Self;

    /// The sum of this range and the one after it.
    fn then(self, next: Self) -> Self;
}

/// Gives each item its share of a sum. A new state's brackets must weigh nothing, because
/// [`Sequence::grow`] inserts them without correcting any sum.
pub(crate) trait Weights {
    type Sum: Sum;

    fn of(&self, item: Item) -> Self::Sum;
}

/// The sequence as a tree of states.
impl<W: Weights> Sequence<W> {
    /// The tour of the root alone.
    pub(crate) fn of_root(weights: W) -> Self {
        Self::new(weights, [Item::open(ROOT), Item::close(ROOT)])
    }

    /// Follows a step of the construction.
    #[inline]
    pub(crate) fn grow(&mut self, growth: &Growth) {
        // The clone comes first, since the new leaf may hang under it.
        if let Some(split) = growth.split {
            self.insert(Side::Before, Item::open(split.original), [Item::open(split.clone)]);
            self.insert(Side::After, Item::close(split.original), [Item::close(split.clone)]);
        }
        if let Some(link) = growth.leaf_under {
            let brackets = [Item::open(growth.state), Item::close(growth.state)];
            self.insert(Side::After, Item::open(link), brackets);
        }
    }

    /// Starts to load which leaves a state's brackets are in.
    #[inline(always)]
    pub(crate) fn prefetch_state(&self, state: State) {
        self.prefetch_home(Item::open(state));
    }

    /// Starts to load what following a step, and then marking its state, will change.
    #[inline(always)]
    pub(crate) fn prefetch_growth(&self, growth: &Growth) {
        let Some(split) = growth.split else {
            return self.prefetch_path(Item::open(growth.leaf_under.unwrap_or(growth.state)));
        };
        self.prefetch_path(Item::open(split.original));
        self.prefetch_leaf(Item::close(split.original));
    }

    /// The sum of a state's subtree.
    #[inline(always)]
    pub(crate) fn subtree(&self, state: State) -> W::Sum {
        self.between(Item::open(state), Item::close(state))
    }
}
