//! The figures in `docs/figures` are what the library draws. After a change to the drawing, run
//! this with `ENDPOS_WRITE_FIGURES=1`, and look at them.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use endpos::pictures::{construction_page, to_svg};
use endpos::prelude::*;
use endpos_automaton::internal::trace;
use endpos_drawing::{Sketch, Steps, Vertex};
use endpos_tests::brute;

use crate::{documents, everything};

/// No crate builds the suffix trie, so it is drawn from its definition.
fn suffix_trie(text: &Text) -> String {
    let vertices = brute::substrings(text).into_keys().map(|string| Vertex {
        string: Sketch::numbers(string),
        shortest_len: string.len(),
        is_accepting: brute::is_suffix(text, string),
        edges: (brute::continuations(text, string).into_iter())
            .map(|(symbol, _)| {
                (Sketch::numbers(&[symbol]), Sketch::numbers(&[string, &[symbol]].concat()))
            })
            .collect(),
        ..Vertex::default()
    });
    to_svg(&Sketch::new(text, DrawOptions::new()).unwrap().graph("Suffix trie", vertices.collect()))
}

fn figures() -> Vec<(&'static str, String)> {
    use Structure::{Array, Automaton, Cdawg, Succinct, Tree};
    let (example, plain) = (Text::from("abbcbc"), DrawOptions::new());
    let (ends, links) = (plain.end_positions(true), plain.suffix_links(true));
    let draw = |string: &str, structure, options| {
        to_svg(&Index::new(documents(string.as_bytes()), structure).unwrap().draw(options).unwrap())
    };
    let steps = Steps::record(&example, ends, trace).unwrap();
    let step = |step, title| steps.still(step, title);
    vec![
        ("trie.svg", suffix_trie(&example)),
        ("automaton.svg", draw("abbcbc", Automaton, ends)),
        ("links.svg", draw("abbcbc", Automaton, everything())),
        ("before-clone.svg", step(25, "Reading the last c of “abbcbc”: before the clone")),
        ("after-clone.svg", step(29, "Reading the last c of “abbcbc”: after the clone")),
        ("most-states.svg", draw("abbbbb", Automaton, plain)),
        ("most-transitions.svg", draw("abbbbc", Automaton, plain)),
        ("reversed-tree.svg", draw("cbcbba", Tree, plain)),
        ("tree.svg", draw("abbcbc", Tree, ends)),
        ("cdawg.svg", draw("abbcbc", Cdawg, ends)),
        ("array.svg", draw("abbcbc", Array, plain)),
        ("documents.svg", draw("abb,cbc", Automaton, ends)),
        ("tree-links.svg", draw("abbcbc", Tree, links)),
        ("succinct.svg", draw("abbcbc", Succinct, links)),
        ("steps.html", construction_page(&example, plain).unwrap()),
    ]
}

#[test]
fn each_figure_is_what_the_library_draws() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/figures");
    let figures = figures();
    for (name, drawn) in &figures {
        if std::env::var_os("ENDPOS_WRITE_FIGURES").is_some() {
            fs::write(folder.join(name), drawn).unwrap();
        }
        assert!(fs::read_to_string(folder.join(name)).unwrap() == *drawn, "{name} differs");
    }
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(
        files.collect::<BTreeSet<_>>(),
        figures.iter().map(|(name, _)| name.into()).collect()
    );
}
