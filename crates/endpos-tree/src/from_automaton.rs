//! Orders an automaton's link tree, which is the suffix tree of the reversed text.
//!
//! A state's strings are suffixes of one another, so reversed they are the points along one edge.
//! Its suffix link leads to the node above that edge, and the symbol that its shortest string has
//! in front of the link's longest is the edge's first. A prefix state is a leaf.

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
    let (graph, tape) = (FinishedGraph::of(automaton), Tape::of(automaton.text()));
    let slots = tape.slots().len();
    let monitor = monitor.holding(20 * slots + 28 * graph.clone_count())?;

    // Children sort by their first symbol. A leaf that is no longer than its parent has none: it
    // is a suffix that ends at the parent, and comes first, in document order.
    let states = graph.clones().skip(1).map(State::from).chain((0..slots).map(State::prefix));
    let keyed = states.clone().map(|state| {
        let above = graph.len(graph.link(state));
        let end = match state.kind() {
            Kind::Clone(clone) => graph.an_end(clone),
            Kind::Prefix(slot) if tape.position(slot).offset == above => {
                return ([0, narrow(slot)], state);
            }
            Kind::Prefix(slot) => slot,
        };
        ([1, tape.slots()[end - above - 1].into()], state)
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
            if place > 0 {
                sorted.lcp[rank] = narrow(graph.len(CloneId::new(parent)));
            }
            match child.kind() {
                Kind::Clone(clone) => {
                    first_ranks[clone.index()] = narrow(rank);
                    rank += graph.count(clone);
                }
                Kind::Prefix(slot) => {
                    sorted.suffixes[rank] = narrow(tape.mirror(slot));
                    rank += 1;
                }
            }
        }
    })?;
    Ok(sorted)
}
