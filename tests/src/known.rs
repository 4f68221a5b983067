//! `known-answers.tsv`: sizes and answers from a separate textbook implementation.
//!
//! A row's input is either documents in quotes, or the name of a benchmark corpus.

use endpos::prelude::*;

const TABLE: &str = include_str!("../known-answers.tsv");

/// One row of the table.
pub struct Row {
    /// The first column.
    pub input: &'static str,
    /// Each column from `symbols` on, with its name.
    pub expected: Vec<(&'static str, u64)>,
}

/// Every row.
pub fn rows() -> impl Iterator<Item = Row> {
    let mut lines = TABLE.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let names = lines.next().unwrap();
    lines.map(move |cells| Row {
        input: cells[0],
        expected: (2..names.len()).map(|i| (names[i], cells[i].parse().unwrap())).collect(),
    })
}

impl Row {
    /// The text, if the row spells it out.
    pub fn literal(&self) -> Option<Text> {
        let documents = self.input.split(' ').map(|quoted| quoted.trim_matches('"'));
        self.input.starts_with('"').then(|| Text::from_documents(documents))
    }
}

/// The columns, as the library gives them.
pub fn measure<S: Symbol>(text: &Text<S>) -> Vec<(&'static str, u64)> {
    let tree_nodes = SuffixAutomaton::new(text.reversed()).unwrap().state_count();
    let automaton = SuffixAutomaton::new(text).unwrap();
    let (mut cdawg_nodes, mut cdawg_edges, mut longest, mut best) = (0, 0, 0, 0);
    for state in automaton.states() {
        let degree = automaton.transitions(state).len();
        if degree != 1 || automaton.is_accepting(state) || state == automaton.initial_state() {
            cdawg_nodes += 1;
            cdawg_edges += degree;
        }
        let count = automaton.end_positions(state).len();
        if count > 1 {
            longest = longest.max(automaton.longest_len(state));
            best = best.max(automaton.longest_len(state) * count);
        }
    }
    vec![
        ("symbols", text.symbol_count() as u64),
        ("documents", text.document_count() as u64),
        ("automaton_states", automaton.state_count() as u64),
        ("automaton_transitions", automaton.transition_count() as u64),
        ("cdawg_nodes", cdawg_nodes),
        ("cdawg_edges", cdawg_edges as u64),
        ("tree_nodes", tree_nodes as u64),
        ("distinct_substrings", automaton.distinct_substrings()),
        ("longest_repeat", longest as u64),
        ("best_length_times_count_of_a_repeat", best as u64),
    ]
}
