//! From the automaton: a run of one-way states becomes one edge.

use endpos_automaton::SuffixAutomaton;
use endpos_automaton::internal::{CloneId, Graph, Kind, LinkTree, ROOT, State, accepts, graph};
use endpos_core::internal::{Edge, Monitor, Table, Tape, narrow, prefetch};
use endpos_core::{Error, SubstringIndex, Symbol};

use crate::draft::Draft;

pub(crate) fn compress<S: Symbol>(
    automaton: &SuffixAutomaton<S>,
    monitor: Monitor<'_>,
) -> Result<Draft<S>, Error> {
    let (graph, tape) = (graph(automaton), Tape::of(automaton.text()));
    let monitor = monitor.holding(16 * graph.clone_count())?;
    let stays = |clone: CloneId| {
        clone == ROOT || graph.degree(tape, clone.into()) != 1 || accepts(automaton, clone)
    };

    // For each clone, the node that it is or runs into, and how far off that is.
    let mut runs = Table::<[u32; 2]>::zeroed(graph.clone_count());
    for (node, clone) in graph.clones().filter(|&clone| stays(clone)).enumerate() {
        runs[clone.index()] = [narrow(node), 0];
    }
    // A transition leads to a longer state, so the longest go first. A one-way state occurs as
    // often as its target, which is therefore a clone.
    let by_len = LinkTree::of(graph).edges;
    let clone_at =
        |step: usize| by_len.iter().nth_back(step).map_or(ROOT, |&[c, _]| CloneId::new(c as usize));
    monitor.each("compressing", by_len.len(), |step| {
        graph.prefetch_clone(clone_at(step + 16));
        let clone = clone_at(step);
        if !stays(clone) {
            graph.for_each_transition(tape, clone.into(), |_, target| {
                if let Kind::Clone(target) = target.kind() {
                    let [node, distance] = runs[target.index()];
                    runs[clone.index()] = [node, distance + 1];
                }
            });
        }
    })?;
    drop(by_len);

    let node_of = |clone: CloneId| runs[clone.index()][0];
    let mut draft = Draft::default();
    draft.last_nodes =
        tape.spans().map(|span| node_of(graph.link(State::prefix(span.end)))).collect();
    let mut transitions = Vec::new();
    monitor.in_pieces("joining edges", graph.clone_count(), |piece| {
        for clone in piece.map(CloneId::new).filter(|&clone| stays(clone)) {
            let later = CloneId::new((clone.index() + 16).min(graph.clone_count() - 1));
            prefetch(&runs, graph.link(later).index());
            draft.push_node(graph.len(clone), node_of(graph.link(clone)) as usize);
            for &(symbol, target) in sorted_transitions(graph, tape, clone, &mut transitions) {
                draft.push_edge(
                    symbol,
                    match target.kind() {
                        Kind::Prefix(slot) => Edge::Leaf { start: slot - 1 },
                        Kind::Clone(target) => {
                            let [node, distance] = runs[target.index()].map(|value| value as usize);
                            Edge::Inner { node, len: distance + 1 }
                        }
                    },
                );
            }
        }
        monitor.holding(draft.bytes()).map(drop)
    })?;
    Ok(draft)
}

/// A clone's transitions in symbol order, in a buffer that is reused.
#[inline]
pub(crate) fn sorted_transitions<'a, S: Symbol>(
    graph: &Graph<S>,
    tape: &Tape<S>,
    clone: CloneId,
    buffer: &'a mut Vec<(S, State)>,
) -> &'a [(S, State)] {
    buffer.clear();
    graph.for_each_transition(tape, clone.into(), |symbol, target| buffer.push((symbol, target)));
    buffer.sort_unstable_by_key(|&(symbol, _)| symbol);
    buffer
}
