//! Orders an automaton's link tree, which is the suffix tree of the reversed text.
//!
//! A state's strings are suffixes of one another, so reversed they are the points along one edge.
//! Its suffix link leads to the node above that edge, and the symbol that its shortest string has
//! in front of the link's longest is the edge's first. A prefix state is a leaf.
//!
//! So the tree is already there, but its children are in no order. This sorts them and writes down
//! the leaves, as a suffix array with its LCP array, from which `from_sorted.rs` builds the tree.
//!
//! # Example
//!
//! The automaton of `banana` gives the sorted suffixes of `ananab`. Each child is shown with the
//! symbol that it sorts by, and `P4` is the prefix state of slot 4.
//!
//! ```text
//! parent  len  ranks  children                          writes
//! root    0    0..7   P0, a: "a", b: P1, n: "an"        lcp 0 at ranks 1, 4 and 5
//! "a"     1    1..4   b: P2, n: "ana"                   lcp 1 at rank 2
//! "an"    2    5..7   b: P3, n: P5                      lcp 2 at rank 6
//! "ana"   3    2..4   b: P4, n: P6                      lcp 3 at rank 3
//! ```
//!
//! # Invariant
//!
//! Parents are taken by ascending length, so each knows its first rank before its turn. A child
//! takes as many ranks as it has end positions. Every rank but the first is the border between two
//! children of exactly one state, and that state's length is the LCP there.

use endpos_array::internal::Sorted;
use endpos_automaton::SuffixAutomaton;
use endpos_automaton::internal::{CloneId, FinishedGraph, Kind, LinkTree, State};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, SubstringIndex, Symbol};
use endpos_storage::{Groups, Table, narrow};

/// The leaves from left to right, each with the depth at which it parts from the one before.
pub(crate) fn sorted_leaves<S: Symbol>(
    automaton: &SuffixAutomaton<S>,
    monitor: Monitor<'_>,
) -> Result<Sorted, Error> {
    let graph = FinishedGraph::of(automaton);
    let tape = Tape::of(automaton.text());
    let slots = tape.slots().len();
    let monitor = monitor.holding(20 * slots + 28 * graph.clone_count())?;

    // Children sort by their first symbol. A leaf that is no longer than its parent has none: it
    // is a suffix that ends at the parent, and comes first, in document order.
    let states = graph.clones().skip(1).map(State::from).chain((0..slots).map(State::prefix));
    let keyed = states.clone().map(|state| {
        let parent_len = graph.len(graph.link(state));
        let end = match state.kind() {
            Kind::Clone(clone) => graph.an_end(clone),
            Kind::Prefix(slot) if tape.position(slot).offset == parent_len => {
                return ([0, narrow(slot)], state);
            }
            Kind::Prefix(slot) => slot,
        };
        ([1, tape.slots()[end - parent_len - 1].into()], state)
    });
    monitor.report("grouping states", 0, 1)?;
    let mut children = Groups::new(states.map(|state| graph.link(state).index()), keyed);

    // From the root down, each node shares its range of leaves out among its children.
    let below_root = LinkTree::of(&graph).edges;
    let mut first_ranks = Table::<u32>::zeroed(graph.clone_count());
    let mut sorted = Sorted::zeroed(slots);
    monitor.each("ordering states", graph.clone_count(), |i| {
        let parent = i.checked_sub(1).map_or(0, |edge| below_root[edge][0] as usize);
        let siblings = children.range(parent);
        let siblings = &mut children.values[siblings];
        siblings.sort_unstable_by_key(|&(key, _)| key);
        let mut rank = first_ranks[parent] as usize;
        for (place, &(_, child)) in siblings.iter().enumerate() {
            // The first child's border is with something outside this state, so an ancestor has
            // written it.
            if place > 0 {
                sorted.lcp[rank] = narrow(graph.len(CloneId::new(parent)));
            }
            match child.kind() {
                Kind::Clone(clone) => {
                    first_ranks[clone.index()] = narrow(rank);
                    rank += graph.count(clone);
                }
                Kind::Prefix(slot) => {
                    // Where a prefix ends, its reverse starts in the reversed document.
                    sorted.suffixes[rank] = narrow(tape.mirror(slot));
                    rank += 1;
                }
            }
        }
    })?;
    Ok(sorted)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worked_example_is_right() {
        let automaton = SuffixAutomaton::new("banana").unwrap();
        let sorted = sorted_leaves(&automaton, Monitor::new(&crate::Options::new())).unwrap();
        assert_eq!(sorted.suffixes[..], [0, 2, 4, 6, 1, 3, 5].map(|end| 6 - end));
        assert_eq!(sorted.lcp[..], [0, 0, 1, 3, 0, 0, 2]);
    }
}
