//! Many counts at once, in lockstep.
//!
//! A walk from the root waits for a cache miss at each state. Here a group of walks takes one step
//! each, and prefetches the next state, which has arrived by the time the loop comes round again.
//! Which walks end cannot be predicted, so the loop does not branch on that.

use std::borrow::Cow;

use endpos_core::Symbol;

use crate::SuffixAutomaton;
use crate::graph::{CloneId, Kind, State};

/// Walks in a group. A few take many more steps than the rest, and enough of those must be left to
/// overlap.
const GROUP: usize = 256;

/// A walk that has read some of its pattern.
struct Walk<'a, S> {
    /// The root, once a step has failed.
    state: State,
    unread: &'a [S],
    has_failed: bool,
}

impl<S: Symbol> Walk<'_, S> {
    /// Whether it has a step to take. From a prefix state, the rest is a comparison with the text.
    #[inline(always)]
    fn goes_on(&self) -> bool {
        matches!(self.state.kind(), Kind::Clone(_)) & !self.unread.is_empty() & !self.has_failed
    }

    /// The clone that a walk which goes on is at.
    #[inline(always)]
    fn clone_id(&self) -> CloneId {
        CloneId::new(self.state.indices().0)
    }
}

impl<S: Symbol> SuffixAutomaton<S> {
    /// Counts each pattern into `counts`.
    pub(crate) fn count_each(&self, patterns: &[Cow<'_, [S]>], counts: &mut [usize]) {
        let tape = self.tape();
        let mut walks = Vec::with_capacity(GROUP);
        let mut active = Vec::with_capacity(GROUP);
        for (patterns, counts) in patterns.chunks(GROUP).zip(counts.chunks_mut(GROUP)) {
            walks.clear();
            self.head_starts.find_each(patterns, |pattern, state, read| {
                self.graph.prefetch_walk(tape, state, pattern.len() - read);
                walks.push(Walk { state, unread: &pattern[read..], has_failed: false });
            });
            active.extend((0..walks.len()).filter(|&index| walks[index].goes_on()));
            while !active.is_empty() {
                self.step_each(&mut walks, &mut active);
            }
            for (count, walk) in counts.iter_mut().zip(&walks) {
                *count = match walk.state.kind() {
                    _ if walk.has_failed => 0,
                    Kind::Clone(clone) => self.graph.count(clone),
                    Kind::Prefix(slot) => tape.matches(slot, walk.unread).into(),
                };
            }
        }
    }

    /// Takes a step of each `active` walk, and keeps those active that go on.
    #[inline]
    fn step_each(&self, walks: &mut [Walk<'_, S>], active: &mut Vec<usize>) {
        if self.graph.has_spilled() {
            // A spilled transition is a second cache miss, which the record leads to.
            for &index in &*active {
                self.graph.prefetch_any_transition(walks[index].clone_id(), walks[index].unread[0]);
            }
        }
        let mut kept = 0;
        for turn in 0..active.len() {
            let index = active[turn];
            let walk = &mut walks[index];
            let target = self.graph.get(walk.clone_id(), walk.unread[0]);
            walk.state = target.unwrap_or(State::ROOT);
            walk.unread = &walk.unread[1..];
            walk.has_failed = target.is_none();
            self.graph.prefetch_walk(self.tape(), walk.state, walk.unread.len());
            // Writing each walk and counting only those that go on avoids a branch.
            active[kept] = index;
            kept += usize::from(walk.goes_on());
        }
        active.truncate(kept);
    }
}
