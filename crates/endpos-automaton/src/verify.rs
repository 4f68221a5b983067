//! Checks an automaton against one that is built anew from its text.
//!
//! The routes number their clones differently, but a prefix state is its slot in all of them. So
//! climbing both link trees from each slot pairs each right clone with its *twin* in the other.

use endpos_array::internal::Extrema;
use endpos_core::internal::error::ensure;
use endpos_core::internal::file::Stored;
use endpos_core::internal::progress::Monitor;
use endpos_core::{Error, Options, SubstringIndex, Symbol};
use endpos_storage::Table;

use crate::SuffixAutomaton;
use crate::convert::accepting_clones;
use crate::graph::{CloneId, Graph, Kind};
use crate::link_tree::LinkTree;

const WRONG_STATE: &str = "a state contradicts the text";

pub(crate) fn verify<S: Symbol>(
    automaton: &SuffixAutomaton<S>,
    options: &Options<'_>,
) -> Result<(), Error> {
    let tape = automaton.tape();
    let graph = &automaton.graph;
    tape.check()?;
    let monitor = Monitor::new(options).holding(automaton.memory_usage().total() - tape.bytes())?;
    let right = SuffixAutomaton::with_options(automaton.text(), &monitor.remaining())?;
    // Most files were made by that very route.
    if automaton.contents().must_equal(&right.contents()).is_ok() {
        return Ok(());
    }
    let monitor = monitor.holding(right.memory_usage().total() + right.starts.bytes())?;

    graph.check_storage()?;
    ensure(automaton.distinct_substrings == right.distinct_substrings, "it miscounts substrings")?;
    let twins = pair_clones(graph, &right.graph, monitor)?;
    let agrees = |clone: CloneId| {
        let twin = twins[clone.index()];
        let facts = |of: &Graph<S>, at| (of.len(at), of.count(at), of.degree(tape, at.into()));
        let mut agrees = facts(graph, twin) == facts(&right.graph, clone);
        right.graph.for_each_transition(tape, clone.into(), |symbol, target| {
            let target = match target.kind() {
                Kind::Clone(target) => twins[target.index()].into(),
                Kind::Prefix(_) => target,
            };
            agrees &= graph.get(twin, symbol) == Some(target);
        });
        agrees
    };
    monitor.in_pieces("comparing states", twins.len(), |piece| {
        ensure(piece.map(CloneId::new).all(agrees), WRONG_STATE)
    })?;

    // This also rules out two clones with one twin, whose range could not hold the leaves of both.
    LinkTree::check_leaf_sets(
        (graph.clone_count(), |clone| graph.link(CloneId::new(clone)).index()),
        (graph.slot_count(), |slot| graph.leaf_links()[slot].index()),
        |clone| automaton.range_of(CloneId::new(clone)),
        |place| Some(automaton.ends[place] as usize),
        monitor,
    )?;
    ensure(automaton.extrema == Extrema::new(&automaton.ends), "a summary of positions is wrong")?;
    automaton.head_starts.check(graph, tape)?;
    ensure(automaton.accepting == accepting_clones(graph, tape), "the wrong states accept")
}

/// The twin of each right clone. It checks that twins link to twins.
fn pair_clones<S: Symbol>(
    graph: &Graph<S>,
    right: &Graph<S>,
    monitor: Monitor<'_>,
) -> Result<Table<CloneId>, Error> {
    ensure(graph.clone_count() == right.clone_count(), "it has the wrong number of states")?;
    // Only the root's twin is the root, so that also stands for none yet.
    let mut twins = Table::<CloneId>::zeroed(right.clone_count());
    monitor.in_pieces("pairing states", right.slot_count(), |slots| {
        for slot in slots {
            let mut clone = right.leaf_links()[slot];
            let mut twin = graph.leaf_links()[slot];
            while clone != CloneId::ROOT && twins[clone.index()] == CloneId::ROOT {
                ensure(twin != CloneId::ROOT, WRONG_STATE)?;
                twins[clone.index()] = twin;
                (clone, twin) = (right.link(clone), graph.link(twin));
            }
            ensure(twins[clone.index()] == twin, WRONG_STATE)?;
        }
        Ok(())
    })?;
    Ok(twins)
}
