use std::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};
use endpos_storage::narrow;

/// The root or a clone: a state with a record of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct CloneId(u32);

impl CloneId {
    /// The initial state, which holds the empty string.
    pub const ROOT: Self = Self(0);

    /// The clone with this index.
    #[inline]
    pub fn new(index: usize) -> Self {
        Self(narrow(index))
    }

    /// Its index among the clones.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Any stored state. Each symbol makes one prefix state and at most one clone, so the size limit
/// leaves a bit to tell them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Zeroable)]
pub struct State(u32);

/// A [`State`], unpacked.
pub enum Kind {
    /// A state with a record.
    Clone(CloneId),
    /// The state of the document's prefix that ends just before this slot.
    Prefix(usize),
}

const PREFIX: u32 = 1 << 31;
const _: () = assert!(endpos_core::MAX_SIZE < PREFIX as usize - 1);

impl State {
    pub(crate) const ROOT: Self = Self(CloneId::ROOT.0);

    /// The prefix state of a slot.
    #[inline]
    pub fn prefix(slot: usize) -> Self {
        Self(PREFIX | narrow(slot))
    }

    /// Which kind of state it is.
    #[inline]
    pub fn kind(self) -> Kind {
        if self.0 & PREFIX == 0 {
            Kind::Clone(CloneId(self.0))
        } else {
            Kind::Prefix((self.0 & !PREFIX) as usize)
        }
    }

    /// The state's clone index and 0, or 0 and its slot, without a branch.
    #[inline]
    pub fn indices(self) -> (usize, usize) {
        let index = (self.0 & !PREFIX) as usize;
        let slot = select_unpredictable(self.0 & PREFIX == 0, 0, index);
        (index - slot, slot)
    }

    /// The word that stands for a transition to this state. It is never `u32::MAX`.
    #[inline]
    pub(crate) fn to_word(self) -> u32 {
        self.0
    }

    /// The state of a word, in which 0 is the root.
    #[inline]
    pub(crate) fn of_word(word: u32) -> Self {
        Self(word)
    }

    /// No transition leads to the root, so its word means that there is none.
    #[inline]
    pub(super) fn from_word(word: u32) -> Option<Self> {
        (word != CloneId::ROOT.0).then_some(Self(word))
    }
}

impl From<CloneId> for State {
    #[inline]
    fn from(clone: CloneId) -> Self {
        Self(clone.0)
    }
}

impl From<State> for u32 {
    #[inline(always)]
    fn from(state: State) -> Self {
        state.to_word()
    }
}
