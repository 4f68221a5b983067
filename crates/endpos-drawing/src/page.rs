//! The page that plays the construction's films. Its script only shows and hides what is here.

use endpos_core::Position;

use crate::spelling::Markup;
use crate::{Steps, svg};

pub(crate) fn page(steps: &Steps) -> String {
    let text = Markup(&steps.sketch.text);
    let sentences: String = (steps.sentences.iter().enumerate())
        .map(|(step, (_, sentence))| {
            format!("<p data-steps=\"{step} {}\">{sentence}</p>\n", step + 1)
        })
        .collect();
    let [automaton, tree] = [&steps.automaton, &steps.tree].map(|film| svg::graph(film, None));
    format!(
        include_str!("page.html"),
        text = text,
        style = [svg::STYLE, include_str!("page.css")].concat(),
        symbols = symbols(steps),
        last = steps.sentences.len() - 1,
        sentences = sentences,
        automaton = automaton.inline("automaton"),
        key = Markup(&steps.sketch.graph_key()),
        tree = tree.inline("tree"),
        // The panes share the page as their pictures do, but neither gets less than a third.
        automaton_width = automaton.width.max(tree.width / 2),
        tree_width = tree.width.max(automaton.width / 2),
        script = include_str!("page.js"),
    )
}

/// A button for each symbol of the text, with the steps that read it.
fn symbols(Steps { sketch, documents, sentences, .. }: &Steps) -> String {
    let mut html = String::new();
    for (document, symbols) in documents.iter().enumerate() {
        html += "<span class=\"document\">";
        for (offset, &symbol) in symbols.iter().enumerate() {
            let end = Position { document, offset: offset + 1 };
            let first = sentences.partition_point(|step| step.0 < end);
            let after = sentences.partition_point(|step| step.0 <= end);
            let symbol = sketch.spelling.word(&[symbol]);
            html += &format!("<button data-reads=\"{first} {after}\">{}</button>", Markup(&symbol));
        }
        html += "</span>\n";
    }
    html
}
