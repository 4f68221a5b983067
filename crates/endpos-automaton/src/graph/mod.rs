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

mod file;
mod parts;
mod row;
mod state;
mod transitions;

use std::sync::OnceLock;

use bytemuck::{Pod, Zeroable};
use endpos_core::Symbol;
use endpos_core::internal::{Locus, Table, Tape, assert_sound, narrow, prefetch};

pub(crate) use parts::Part;
pub use state::{CloneId, Kind, ROOT, State};
use transitions::{Pool, TransitionSet};

/// A clone. Two fill a cache line, and none straddles two.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(32))]
struct Record {
    /// The length of the state's longest string.
    len: u32,
    /// The suffix link. The root's is itself.
    link: CloneId,
    /// See [`Graph::note`].
    note: u32,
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
    is_sound: OnceLock<bool>,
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

    /// The one word that a record has to spare. An online automaton notes the clone's first end
    /// position in it, and a finished one its count.
    #[inline]
    pub fn note(&self, clone: CloneId) -> usize {
        self.clones[clone.index()].note as usize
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
        let (mut clone, mut len) = (self.link(from.place), from.len + 1);
        loop {
            assert_sound(self.len(clone) < len);
            len = self.len(clone);
            if let Some(place) = self.get(clone, symbol) {
                return Locus { place, len: len + 1 };
            }
            if clone == ROOT {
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

    /// Starts to load a clone's record.
    #[inline(always)]
    pub fn prefetch_clone(&self, clone: CloneId) {
        prefetch(&self.clones, clone.index());
    }

    /// Starts to load what a step from a state needs. Which kind of state comes next cannot be
    /// predicted, so this does not branch: the other kind's tables are asked for their first entry.
    #[inline(always)]
    pub(crate) fn prefetch_state(&self, tape: &Tape<S>, state: State) {
        let (clone, slot) = state.indices();
        prefetch(&self.clones, clone);
        prefetch(&self.links, slot);
        prefetch(tape.slots(), slot);
    }

    /// Starts to load what a walk from a state needs first, if it has `len` symbols left.
    #[inline(always)]
    pub(crate) fn prefetch_walk(&self, tape: &Tape<S>, state: State, len: usize) {
        let (clone, slot) = state.indices();
        prefetch(&self.clones, clone);
        prefetch(tape.slots(), slot);
        prefetch(tape.slots(), slot + len);
    }

    /// A match that breaks at the next state goes on from that state's link. Mostly that is where
    /// this state's link leads on the same symbol, so it can be loaded beside the next state
    /// instead of after it. Nothing branches on the link's record, which may not have arrived yet.
    #[inline(always)]
    pub(crate) fn prefetch_way_out(&self, state: State, symbol: S) {
        match state.kind() {
            Kind::Clone(clone) => {
                let link = &self.clones[self.link(clone).index()];
                self.prefetch_clone(Pool::guess(&link.transitions, symbol));
                self.pool.prefetch_anyway(&link.transitions, symbol);
            }
            Kind::Prefix(slot) => {
                self.prefetch_clone(self.links.get(slot + 1).copied().unwrap_or(ROOT))
            }
        }
    }

    /// While the text repeats an earlier passage, it meets that passage's states in the order in
    /// which they were made. If a match of `len` symbols up to `state` suggests such a repeat, this
    /// starts to load the link of a state that comes a little later.
    #[inline(always)]
    pub(crate) fn prefetch_along_repeat(&self, state: State, len: usize) {
        const LATER: usize = 16;
        if len < 2 * LATER {
            return;
        }
        let link = match state.kind() {
            Kind::Clone(clone) => self.clones.get(clone.index() + LATER).map(|later| later.link),
            Kind::Prefix(slot) => self.links.get(slot + LATER).copied(),
        };
        self.prefetch_clone(link.unwrap_or(ROOT));
    }

    /// Starts to load a clone's transition on `symbol` if it is outside the record, and says
    /// whether it is.
    #[inline(always)]
    pub(crate) fn prefetch_transition(&self, clone: CloneId, symbol: S) -> bool {
        (self.pool).prefetch(&self.clones[clone.index()].transitions, symbol)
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

/// The changes that constructions make.
impl<S: Symbol> Graph<S> {
    /// Adds the next slot's prefix state.
    #[inline(always)]
    pub(crate) fn push_prefix(&mut self, link: CloneId) {
        self.links.push(link);
    }

    /// Adds a clone of length `len`, with the link, transitions and first end position of `state`.
    #[inline(always)]
    pub(crate) fn push_clone(&mut self, tape: &Tape<S>, state: State, len: usize) -> CloneId {
        let len = narrow(len);
        let record = match state.kind() {
            Kind::Clone(clone) => {
                let original = self.clones[clone.index()];
                Record { len, transitions: self.pool.copy(&original.transitions), ..original }
            }
            Kind::Prefix(slot) => Record {
                len,
                link: self.links[slot],
                note: narrow(slot),
                transitions: tape.symbol(slot).map_or(TransitionSet::EMPTY, |symbol| {
                    TransitionSet::single(symbol, State::prefix(slot + 1))
                }),
            },
        };
        let clone = CloneId::new(self.clones.len());
        self.clones.push(record);
        clone
    }

    /// Adds a clone with these transitions, linked to the root. Length 0 replaces the root.
    #[inline(always)]
    pub fn push_state(
        &mut self,
        len: usize,
        note: usize,
        transitions: impl ExactSizeIterator<Item = (S, State)>,
    ) -> CloneId {
        let transitions = self.pool.collect(transitions);
        let record = Record { len: narrow(len), link: ROOT, note: narrow(note), transitions };
        if len == 0 {
            self.clones[ROOT.index()] = record;
            return ROOT;
        }
        self.clones.push(record);
        CloneId::new(self.clones.len() - 1)
    }

    /// Changes a state's suffix link.
    #[inline(always)]
    pub fn set_link(&mut self, state: State, link: CloneId) {
        match state.kind() {
            Kind::Clone(clone) => self.clones[clone.index()].link = link,
            Kind::Prefix(slot) => self.links[slot] = link,
        }
    }

    /// Changes a clone's [`note`](Self::note).
    #[inline]
    pub fn set_note(&mut self, clone: CloneId, note: usize) {
        self.clones[clone.index()].note = narrow(note);
    }

    /// Adds a transition on a symbol that the clone lacks.
    #[inline(always)]
    pub fn insert(&mut self, clone: CloneId, symbol: S, target: State) {
        let transitions = &mut self.clones[clone.index()].transitions;
        self.pool.insert(transitions, symbol, target);
    }

    /// Changes the target of a transition that the clone has.
    #[inline(always)]
    pub fn redirect(&mut self, clone: CloneId, symbol: S, target: State) {
        let transitions = &mut self.clones[clone.index()].transitions;
        self.pool.redirect(transitions, symbol, target);
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.clones.shrink_to_fit();
        self.links.shrink_to_fit();
        self.pool.shrink_to_fit();
    }
}
