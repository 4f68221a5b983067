//! `known-answers.tsv`: sizes and answers from a separate textbook implementation.
//!
//! A row's input is either documents in quotes, or the name of a benchmark corpus.

use endpos::Options;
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

/// The columns, each from its own structure.
///
/// # Panics
///
/// If the structures disagree with each other.
pub fn measure<S: Symbol>(text: &Text<S>) -> Vec<(&'static str, u64)> {
    let mut best = 0;
    let forms = [
        (Structure::Automaton, true),
        (Structure::Cdawg, true),
        (Structure::Tree, true),
        (Structure::Array, true),
        (Structure::Succinct, true),
        (Structure::Succinct, false),
    ];
    let [automaton, cdawg, tree, array, succinct, without_links] =
        forms.map(|(structure, links)| {
            let index = Index::with_options(text, structure, &Options::new().links(links)).unwrap();
            if let Index::Cdawg(cdawg) = &index {
                let repeats = cdawg.nodes().filter(|&node| cdawg.occurrence_count(node) > 1);
                let products = repeats.map(|node| {
                    cdawg.string(node).len() as u64 * cdawg.occurrence_count(node) as u64
                });
                best = products.max().unwrap_or(0);
            }
            let size =
                [index.node_count(), index.edge_count()].map(|size| size.unwrap_or(0) as u64);
            (size, [index.distinct_substrings(), index.longest_repeat_len() as u64])
        });
    assert_eq!([automaton.1, cdawg.1, tree.1], [array.1; 3]);
    assert_eq!([succinct, without_links], [automaton; 2]);
    vec![
        ("symbols", text.symbol_count() as u64),
        ("documents", text.document_count() as u64),
        ("automaton_states", automaton.0[0]),
        ("automaton_transitions", automaton.0[1]),
        ("cdawg_nodes", cdawg.0[0]),
        ("cdawg_edges", cdawg.0[1]),
        ("tree_nodes", tree.0[0]),
        ("distinct_substrings", array.1[0]),
        ("longest_repeat", array.1[1]),
        ("best_length_times_count_of_a_repeat", best),
    ]
}
