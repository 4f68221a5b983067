//! Checks a CDAWG against one that is built anew from its text.
//!
//! The routes number their nodes differently, so the two are walked side by side from the root,
//! which pairs each right node with its *twin* in the other.

use endpos_automaton::internal::LinkTree;
use endpos_core::internal::error::ensure;
use endpos_core::internal::file::Stored;
use endpos_core::internal::progress::Monitor;
use endpos_core::{Error, Options, SubstringIndex, Symbol};
use endpos_storage::{Table, narrow};
use endpos_tree::internal::{CompactGraph, FlatGraph};

use crate::Cdawg;
use crate::cdawg::Node;

const WRONG_NODE: &str = "a node contradicts the text";
const WRONG_EDGE: &str = "an edge contradicts the text";

pub(crate) fn verify<S: Symbol>(cdawg: &Cdawg<S>, options: &Options<'_>) -> Result<(), Error> {
    let tape = cdawg.graph_tape();
    tape.check()?;
    let monitor = Monitor::new(options).holding(cdawg.memory_usage().total() - tape.bytes())?;
    let right = Cdawg::with_options(&cdawg.text, &monitor.remaining())?;
    // Most files were made by that very route.
    if cdawg.contents().must_equal(&right.contents()).is_ok() {
        return Ok(());
    }
    let monitor = monitor.holding(right.memory_usage().total() + 8 * right.nodes.len())?;

    let sizes = |of: &Cdawg<S>| (of.nodes.len(), of.symbols.len(), of.edges.len());
    ensure(sizes(cdawg) == sizes(&right), "it has the wrong number of nodes or edges")?;
    // The entry after the last node says where the edges end, so all their ranges are in bounds.
    ensure(cdawg.nodes.last() == right.nodes.last(), WRONG_NODE)?;
    ensure(cdawg.nodes.is_sorted_by_key(|node| node.first_edge), WRONG_EDGE)?;
    ensure(cdawg.distinct_substrings == right.distinct_substrings, "it miscounts substrings")?;
    ensure(cdawg.sinks == right.sinks, "its sinks are misnumbered")?;

    // Twins agree on their string's length and first end, so no two nodes have the same twin.
    let twins = pair_nodes(cdawg, &right, monitor)?;
    let facts = |node: Node| [node.len, node.count, node.first_end, node.last_end, node.endings];
    let agree = |(&twin, &node): (&u32, &Node)| {
        let twin = cdawg.nodes[twin as usize];
        facts(twin) == facts(node) && twin.link == twins[node.link as usize]
    };
    ensure(twins.iter().zip(right.nodes.iter()).all(agree), WRONG_NODE)?;
    let last_nodes = right.last_nodes.iter().map(|&node| twins[node as usize]);
    ensure(last_nodes.eq(cdawg.last_nodes.iter().copied()), WRONG_NODE)?;

    let document_at = |place: usize| {
        let end = cdawg.document_ends[place] as usize;
        (end < tape.slots().len() && tape.symbol(end).is_none()).then(|| tape.document_of(end))
    };
    LinkTree::check_leaf_sets(
        (twins.len(), |node| cdawg.nodes[node].link as usize),
        (tape.document_count(), |document| cdawg.last_nodes[document] as usize),
        |node| cdawg.nodes[node].endings(),
        document_at,
        monitor,
    )?;
    cdawg.check_shortcuts()
}

/// The twin of each right node. It checks that twins have the same edges, to twins.
fn pair_nodes<S: Symbol>(
    cdawg: &Cdawg<S>,
    right: &Cdawg<S>,
    monitor: Monitor<'_>,
) -> Result<Table<u32>, Error> {
    // Only the root's twin is 0, and no edge leads to it, so that also stands for none yet.
    let nodes = right.nodes.len() - 1;
    let mut twins = Table::<u32>::zeroed(nodes);
    let mut queue = Table::from_iter([0]);
    monitor.in_pieces("comparing nodes", nodes, |steps| {
        for step in steps {
            let node = queue[step] as usize;
            let edges = right.edges_of(node);
            let twin_edges = cdawg.edges_of(twins[node] as usize);
            ensure(cdawg.symbols[twin_edges.clone()] == right.symbols[edges.clone()], WRONG_EDGE)?;
            for (edge, twin) in right.edges[edges].iter().zip(&cdawg.edges[twin_edges]) {
                let target = &mut twins[edge.node as usize];
                if edge.node != 0 && *target == 0 {
                    ensure((1..narrow(nodes)).contains(&twin.node), WRONG_EDGE)?;
                    *target = twin.node;
                    queue.push(edge.node);
                }
                ensure(twin.node == *target && twin.len_or_start == edge.len_or_start, WRONG_EDGE)?;
            }
        }
        Ok(())
    })?;
    Ok(twins)
}
