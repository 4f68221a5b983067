//! The figures in `docs/figures` are what the library draws. After a change to the drawing, run
//! this with `ENDPOS_WRITE_FIGURES=1`, and look at them.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use endpos::analysis::{BothStrands, MemFinder, Strand, Uniqueness};
use endpos::pictures::{DotPlot, construction_page, to_svg};
use endpos::prelude::*;
use endpos_automaton::internal::trace;
use endpos_drawing::{Sketch, Steps, Vertex};
use endpos_tests::brute;
use xxhash_rust::xxh3::xxh3_64;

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

/// A random genome, and an assembly of it with an inversion, a deletion and a piece that has moved.
fn dot_plot() -> String {
    let base = |place: u32| b"ACGT"[xxh3_64(&place.to_le_bytes()) as usize % 4];
    let genome: Vec<u8> = (0..12_000).map(base).collect();
    let mut records = endpos::TextBuilder::new();
    for (name, bases) in [("chromosome", &genome[..10_000]), ("plasmid", &genome[10_000..])] {
        records.start_document(Some(name));
        records.extend_from_slice(bases);
    }
    let reference = SuffixArray::new(records.finish()).unwrap();
    let reversed = |bases: &[u8]| BothStrands::new(&reference).reverse_complement(bases).unwrap();
    let contigs = [
        ("inversion", [&genome[..2000], &reversed(&genome[2000..4000]), &genome[4000..5000]]),
        ("deletion", [&genome[5000..6500], &genome[7500..9000], &[]]),
        ("insertion", [&genome[10_000..11_000], &genome[9000..10_000], &genome[11_000..]]),
    ];

    let finder = MemFinder::new(&reference, 20);
    let mut plot = DotPlot::new(&reference);
    for (name, pieces) in contigs {
        let contig = pieces.concat();
        plot.start_query(Some(name), contig.len());
        for (strand, bases) in [(Strand::Reverse, reversed(&contig)), (Strand::Forward, contig)] {
            finder.find([bases], Uniqueness::InBoth).for_each(|mem| plot.add(mem, strand));
        }
    }
    plot.to_svg()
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
        ("dot-plot.svg", dot_plot()),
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
