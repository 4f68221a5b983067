//! Input that reaches the stated bounds.

use anyhow::{Result, ensure};
use endpos_benches::clock::timed;
use endpos_benches::report::Report;
use endpos_dynamic::internal::AutomatonSteps;
use endpos_dynamic::{DynamicAutomaton, Trie, TrieAutomaton};

use super::row::Row;

pub(crate) fn run(report: &mut Report) -> Result<()> {
    comb(report, 100_000)?;
    [10, 100, 1_000].into_iter().try_for_each(|count| nested_documents(report, count))?;
    [100, 300].into_iter().try_for_each(|count| shrinking_runs(report, count))
}

/// Documents a, aa, aaa… all take the same symbols, the longest document first. Each push then
/// splits one state, and redirects a transition for every shorter document.
fn nested_documents(report: &mut Report, count: usize) -> Result<()> {
    let mut automaton = DynamicAutomaton::<u32>::new();
    let mut ids = Vec::new();
    for len in (1..=count).rev() {
        ids.push(automaton.open_document()?);
        automaton.extend_from_slice(ids[count - len], vec![0; len])?;
    }
    let (before, rounds) = (AutomatonSteps::of_dynamic(&automaton), 200_000 / count);
    let mut pushes = (1..=rounds as u32).flat_map(|symbol| ids.iter().map(move |&id| (id, symbol)));
    let (done, time) = timed(|| pushes.try_for_each(|(id, symbol)| automaton.push(id, symbol)));
    done?;
    ensure!(automaton.count([0, 0, 1, 2]) == count - 1, "a wrong count");
    (Row::new(rounds * count, time).changed(before, AutomatonSteps::of_dynamic(&automaton)))
        .record(
            report,
            &format!("A push, to K = {count} documents `a`, `aa`, `aaa`…, longest first"),
        );
    Ok(())
}

/// The words aⁱb for each i below `count`, as a trie.
fn comb(report: &mut Report, count: usize) -> Result<()> {
    let mut trie = Trie::new();
    let mut spine = trie.root();
    trie.add_child(spine, b'b')?;
    for _ in 1..count {
        spine = trie.add_child(spine, b'a')?;
        trie.add_child(spine, b'b')?;
    }
    let (automaton, time) = timed(|| TrieAutomaton::new(&trie));
    ensure!(automaton.count("aab") == count - 2, "a wrong count");
    (Row::new(trie.node_count(), time))
        .built(AutomatonSteps::of_trie(&automaton), automaton.memory_usage())
        .record(report, &format!("A node of the trie of aⁱb, for every i below {count}"));
    Ok(())
}

/// Ever shorter runs of one symbol end ever deeper in the trie, and each is followed by the same
/// `count` symbols. So each of those splits a state, and redirects a transition for every shorter
/// run.
fn shrinking_runs(report: &mut Report, count: u32) -> Result<()> {
    let mut trie = Trie::new();
    let mut spine = trie.root();
    for len in (1..=count).rev() {
        spine = [1, 1].into_iter().try_fold(spine, |node, symbol| trie.add_child(node, symbol))?;
        // A symbol of its own before each run keeps the automaton linear in the trie.
        let start = trie.add_child(spine, u32::MAX - len)?;
        let run = (0..len).try_fold(start, |node, _| trie.add_child(node, 0))?;
        (2..2 + count).try_for_each(|symbol| trie.add_child(run, symbol).map(drop))?;
    }
    let (automaton, time) = timed(|| TrieAutomaton::new(&trie));
    ensure!(automaton.count([0, 0, 2]) == count as usize - 1, "a wrong count");
    let (nodes, transitions) = (trie.node_count(), automaton.transition_count());
    let input = format!(
        "A node of a trie in which ever shorter runs end ever deeper: Q = {nodes}, with \
         {transitions} transitions"
    );
    (Row::new(nodes, time).built(AutomatonSteps::of_trie(&automaton), automaton.memory_usage()))
        .record(report, &input);
    Ok(())
}
