//! How the automaton is stored, online and finished alike.
//!
//! The textbook makes one state for each prefix of a document, and *clones* a state when its class
//! of strings splits. Here the two kinds are stored differently:
//!
//! - A **prefix state** is named by the slot at which its prefix ends. Its one transition is the
//!   text itself: the symbol in that slot leads to the next prefix. Only its suffix link is stored.
//! - A **clone** is a record of 32 bytes, with its length, link and first transitions.
//!
//! For that, a prefix state must stay a leaf of the link tree. Where the textbook would link to
//! one, it is cloned instead, even if the clone takes all its strings. The prefix state that is
//! left holds nothing, no transition reaches it, and the public API hides it; but it still stands
//! for its end position. So every slot is a leaf, and a state's end positions are its leaves.
//!
//! An automaton whose text is not contiguous has an empty tape, and a record for every state.

mod changes;
mod file;
mod fragments;
mod prefetch;
mod row;
mod state;
mod transitions;

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use endpos_core::Symbol;
use endpos_core::internal::query::Locus;
use endpos_core::internal::text::Tape;
use endpos_storage::{Lazy, Table, assert_sound, partition_point};
use transitions::{Pool, TransitionSet};

pub(crate) use fragments::Fragment;
pub use state::{CloneId, Kind, State};

/// A clone. Two fill a cache line, and none straddles two.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(32))]
struct Record {
    /// The length of the state's longest string.
    len: u32,
    /// The suffix link. The root's is itself.
    link: CloneId,
    /// See [`Graph::payload`].
    payload: u32,
    transitions: TransitionSet,
}

/// The states, links and transitions. The text is kept apart, since it may be shared.
#[derive(Clone)]
pub struct Graph<S> {
    clones: Table<Record>,
    /// The suffix link of each slot's prefix state.
    links: Table<CloneId>,
    pool: Pool<S>,
    /// See [`assert_sound`](Self::assert_sound). Unset only in a graph from a file.
    is_sound: Lazy<bool>,
}

impl<S: Symbol> Graph<S> {
    /// The root alone.
    pub fn new() -> Self {
        Self {
            clones: Table::zeroed(1),
            links: Table::new(),
            pool: Pool::default(),
            is_sound: true.into(),
        }
    }

    /// The number of clones, the root included.
    pub fn clone_count(&self) -> usize {
        self.clones.len()
    }

    /// The number of prefix states.
    #[inline]
    pub(crate) fn slot_count(&self) -> usize {
        self.links.len()
    }

    /// Every clone, the root first. Work on the whole graph starts here, so a graph from a file is
    /// first checked.
    pub fn clones(&self) -> impl DoubleEndedIterator<Item = CloneId> + Clone + use<S> {
        self.assert_sound();
        (0..self.clones.len()).map(CloneId::new)
    }

    /// For each document, the slots whose prefix states hold a string. O(log n) for each.
    ///
    /// A prefix state is empty when its whole prefix occurs elsewhere too, so that its link is as
    /// long as it is. Then the same holds for all shorter prefixes, so the empty ones come first.
    pub(crate) fn nonempty_prefixes(
        &self,
        tape: &Tape<S>,
    ) -> impl Iterator<Item = Range<usize>> + Clone {
        tape.extents().map(|extent| {
            let is_empty = |slot| self.len(self.links[slot]) == slot - extent.start;
            partition_point(extent.start..extent.end + 1, is_empty)..extent.end + 1
        })
    }

    /// The suffix link of each prefix state, by slot.
    #[inline]
    pub fn leaf_links(&self) -> &[CloneId] {
        &self.links
    }

    /// The length of a clone's longest string.
    #[inline]
    pub fn len(&self, clone: CloneId) -> usize {
        self.clones[clone.index()].len as usize
    }

    /// The suffix link, which is always a clone. The root's is itself.
    #[inline]
    pub fn link(&self, state: impl Into<State>) -> CloneId {
        match state.into().kind() {
            Kind::Clone(clone) => self.clones[clone.index()].link,
            Kind::Prefix(slot) => self.links[slot],
        }
    }

    /// In a graph that grows: the slot just past the first occurrence of a clone's strings.
    #[inline]
    pub fn first_end(&self, clone: CloneId) -> usize {
        self.payload(clone)
    }

    /// In a finished automaton: how often a clone's strings occur.
    #[inline]
    pub fn count(&self, clone: CloneId) -> usize {
        self.payload(clone)
    }

    /// The one word that a record has to spare, for the graph's owner. A clone starts with its
    /// original's. It holds either [`first_end`](Self::first_end) or [`count`](Self::count), never
    /// both, and only an owner with another use for it calls it by this name.
    #[inline]
    pub fn payload(&self, clone: CloneId) -> usize {
        self.clones[clone.index()].payload as usize
    }

    /// The target of a clone's transition.
    #[inline(always)]
    pub fn get(&self, clone: CloneId, symbol: S) -> Option<State> {
        (self.pool).get(&self.clones[clone.index()].transitions, symbol)
    }

    /// The target of any state's transition.
    #[inline(always)]
    pub(crate) fn step(&self, tape: &Tape<S>, state: State, symbol: S) -> Option<State> {
        match state.kind() {
            Kind::Clone(clone) => self.get(clone, symbol),
            Kind::Prefix(slot) => {
                (tape.symbol(slot) == Some(symbol)).then(|| State::prefix(slot + 1))
            }
        }
    }

    /// The state that a pattern leads to from the root.
    #[inline]
    pub fn walk(&self, tape: &Tape<S>, pattern: &[S]) -> Option<State> {
        self.walk_from(tape, State::ROOT, pattern)
    }

    /// The state that a pattern leads to from another.
    #[inline]
    pub(crate) fn walk_from(
        &self,
        tape: &Tape<S>,
        mut state: State,
        pattern: &[S],
    ) -> Option<State> {
        for (read, &symbol) in pattern.iter().enumerate() {
            match state.kind() {
                Kind::Clone(clone) => state = self.get(clone, symbol)?,
                // One occurrence is left, so the rest is a comparison with the text.
                Kind::Prefix(slot) => {
                    let rest = &pattern[read..];
                    return (tape.matches(slot, rest)).then(|| State::prefix(slot + rest.len()));
                }
            }
        }
        Some(state)
    }

    /// The longest suffix that occurs, of a string followed by `symbol`.
    #[inline(always)]
    pub fn follow(&self, tape: &Tape<S>, from: Locus<State>, symbol: S) -> Locus<State> {
        if let Some(place) = self.step(tape, from.place, symbol) {
            let len = from.len + 1;
            return Locus { place, len };
        }
        let mut clone = self.link(from.place);
        let mut len = from.len + 1;
        loop {
            assert_sound(self.len(clone) < len);
            len = self.len(clone);
            if let Some(place) = self.get(clone, symbol) {
                return Locus { place, len: len + 1 };
            }
            if clone == CloneId::ROOT {
                return EMPTY;
            }
            clone = self.link(clone);
        }
    }

    /// The number of a state's transitions.
    #[inline]
    pub fn degree(&self, tape: &Tape<S>, state: State) -> usize {
        match state.kind() {
            Kind::Clone(clone) => Pool::<S>::len(&self.clones[clone.index()].transitions),
            Kind::Prefix(slot) => tape.symbol(slot).iter().len(),
        }
    }

    /// A state's transitions, in no particular order.
    #[inline]
    pub fn for_each_transition(
        &self,
        tape: &Tape<S>,
        state: State,
        mut visit: impl FnMut(S, State),
    ) {
        match state.kind() {
            Kind::Clone(clone) => {
                (self.pool).for_each(&self.clones[clone.index()].transitions, visit);
            }
            Kind::Prefix(slot) => {
                if let Some(symbol) = tape.symbol(slot) {
                    visit(symbol, State::prefix(slot + 1));
                }
            }
        }
    }

    /// A clone's transitions in symbol order, in a buffer that is reused.
    #[inline]
    pub fn sorted_transitions<'a>(
        &self,
        tape: &Tape<S>,
        clone: CloneId,
        buffer: &'a mut Vec<(S, State)>,
    ) -> &'a [(S, State)] {
        buffer.clear();
        self.for_each_transition(tape, clone.into(), |symbol, target| {
            buffer.push((symbol, target))
        });
        buffer.sort_unstable_by_key(|&(symbol, _)| symbol);
        buffer
    }

    /// The bytes of each table.
    pub(crate) fn components(&self) -> [(&'static str, Option<usize>); 3] {
        [
            ("prefix states", Some(self.links.bytes())),
            ("clones", Some(self.clones.bytes())),
            ("spilled transitions", Some(self.pool.bytes())),
        ]
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        self.links.bytes() + self.clones.bytes() + self.pool.bytes()
    }
}

impl<S: Symbol> Default for Graph<S> {
    fn default() -> Self {
        Self::new()
    }
}

/// The empty string.
pub(crate) const EMPTY: Locus<State> = Locus { place: State::ROOT, len: 0 };
