//! Builds the CDAWG from the automaton, by making one edge of each run of one-way states.
//!
//! A *one-way* state is neither initial nor accepting, and has exactly one transition. A reader has
//! no choice there, so the CDAWG leaves it out. The other clones become its nodes, with their
//! lengths, counts and links. From a prefix state there is no choice up to the end of its document,
//! so a transition to one becomes a leaf's edge, without following it.
//!
//! # Example
//!
//! The automaton of `banana` has three clones besides the root:
//!
//! ```text
//! clone   transitions            accepts  runs into   edges
//! root    a: "a", b, n: "an"     yes      itself      a -> "a", b… -> leaf, na -> "ana"
//! "a"     n: "an"                yes      itself      na -> "ana"
//! "an"    a: "ana"               no       "ana", 1
//! "ana"   n                      yes      itself      n… -> leaf
//! ```
//!
//! Only `an` is one-way. It is 1 symbol short of `ana`, so both transitions to it become edges of 2
//! symbols to `ana`.
//!
//! # Invariant
//!
//! Many transitions may enter one run, so following it from each could take quadratic time. Instead
//! `runs` holds, for every clone, the node that it runs into and how far off that is. One-way
//! states are resolved from the longest to the shortest, so a state's target is always resolved
//! before it.

use endpos_automaton::SuffixAutomaton;
use endpos_automaton::internal::{CloneId, FinishedGraph, Kind, State};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, SubstringIndex, Symbol};
use endpos_storage::{Table, narrow, prefetch};
use endpos_tree::internal::Edge;

use crate::builder::{Builder, Counted};
use crate::cdawg::Node;

/// How many steps before its use an entry is prefetched.
const AHEAD: usize = 16;

pub(crate) fn compress<S: Symbol>(
    automaton: &SuffixAutomaton<S>,
    monitor: Monitor<'_>,
) -> Result<Counted<S>, Error> {
    let graph = FinishedGraph::of(automaton);
    let tape = Tape::of(automaton.text());
    let monitor = monitor.holding(24 * graph.clone_count())?;

    // Until a one-way state is resolved, its entry has its target in place of a node. The state
    // occurs as often as its target, which is therefore a clone too.
    let mut runs = Table::<[u32; 2]>::new();
    let mut one_way = Table::<u32>::new();
    for clone in graph.clones() {
        if clone == CloneId::ROOT || graph.degree(tape, clone.into()) != 1 || graph.accepts(clone) {
            // Nodes keep the clones' order, without the gaps.
            runs.push([narrow(clone.index() - one_way.len()), 0]);
        } else {
            let mut next = 0;
            graph.for_each_transition(tape, clone.into(), |_, target| next = target.indices().0);
            runs.push([narrow(next), 1]);
            one_way.push(narrow(clone.index()));
        }
    }
    // A transition leads to a longer state, so the longest go first.
    let len_of = |clone: u32| graph.len(CloneId::new(clone as usize));
    let lens: Table<u32> = one_way.iter().map(|&clone| narrow(len_of(clone))).collect();
    let by_len = Table::sorted_by_length(
        lens.iter().map(|&len| len as usize),
        one_way.iter().copied(),
        len_of,
    );
    let at = |step: usize| by_len.iter().nth_back(step).map_or(0, |&clone| clone as usize);
    monitor.each("compressing", by_len.len(), |step| {
        prefetch(&runs, at(step + 2 * AHEAD));
        prefetch(&runs, runs[at(step + AHEAD)][0] as usize);
        let [node, distance] = runs[runs[at(step)][0] as usize];
        runs[at(step)] = [node, distance + 1];
    })?;
    drop((one_way, lens, by_len));

    let is_node = |clone: CloneId| runs[clone.index()][1] == 0;
    let node_of = |clone: CloneId| runs[clone.index()][0];
    let edge = |target: State| match target.kind() {
        // The transition's own symbol is in the slot before, and starts the label.
        Kind::Prefix(slot) => Edge::Leaf { start: slot - 1 },
        Kind::Clone(target) => {
            let [node, distance] = runs[target.index()].map(|value| value as usize);
            Edge::Inner { node, len: distance + 1 }
        }
    };
    // Every node's number is known, so threads can write the nodes of their sections apart.
    let clones = graph.clone_count();
    let share = clones.div_ceil(monitor.section_count(clones));
    let sections = (0..clones).step_by(share).map(|start| start..clones.min(start + share));
    let fragments = monitor.share("joining edges", clones, sections, |section, phase| {
        let mut builder = Builder::default();
        let mut transitions = Vec::new();
        phase.in_pieces(section, |piece| {
            for clone in piece.map(CloneId::new) {
                // Clones are read in order, but their links, targets and positions are anywhere.
                let later = CloneId::new((clone.index() + AHEAD).min(clones - 1));
                if is_node(later) {
                    prefetch(&runs, graph.link(later).index());
                    prefetch(graph.ends(), graph.range_of(later).start);
                    graph.for_each_transition(tape, later.into(), |_, target| {
                        prefetch(&runs, target.indices().0);
                    });
                }
                if !is_node(clone) {
                    continue;
                }
                let [len, count] = [graph.len(clone), graph.count(clone)].map(narrow);
                let [first_end, last_end] = graph.end_bounds(clone);
                // What follows a string follows its suffixes too, so the link of a node is a node.
                let link = node_of(graph.link(clone));
                builder.push_node(Node {
                    len,
                    link,
                    count,
                    first_end,
                    last_end,
                    ..Node::default()
                });
                for &(symbol, target) in graph.sorted_transitions(tape, clone, &mut transitions) {
                    builder.push_edge(symbol, edge(target));
                }
            }
            builder.bytes()
        })?;
        Ok(builder)
    })?;

    let mut fragments = fragments.into_iter();
    let mut builder = fragments.next().unwrap_or_default();
    fragments.for_each(|fragment| builder.append(fragment));
    // The link of a whole document's prefix state holds its longest repeated suffix.
    builder.last_nodes =
        tape.extents().map(|extent| node_of(graph.link(State::prefix(extent.end)))).collect();
    builder.with_endings(tape, monitor)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worked_example_is_right() {
        let cdawg = crate::Cdawg::from(&SuffixAutomaton::new("banana").unwrap());
        let edges = |string: &str| {
            let edges = cdawg.edges(cdawg.locus(string).unwrap());
            Vec::from_iter(edges.map(|(label, to)| (label, cdawg.string(to))))
        };
        assert_eq!(edges(""), [(&b"a"[..], &b"a"[..]), (b"banana", b"banana"), (b"na", b"ana")]);
        assert_eq!(edges("a"), [(&b"na"[..], &b"ana"[..])]);
        assert_eq!(edges("ana"), [(&b"na"[..], &b"banana"[..])]);
    }
}
