//! Writes a picture in Graphviz's DOT language.

use std::fmt::{self, Display, Formatter};

use crate::diagram::Diagram;
use crate::sketch::{Body, Picture};
use crate::spelling::Markup;
use crate::table::Cell;

/// Displays as a whole DOT file.
pub(crate) struct Dot<'a>(pub(crate) &'a Picture);

impl Display for Dot<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Picture { title, key, body } = self.0;
        writeln!(f, "digraph endpos {{")?;
        writeln!(f, "  graph [rankdir=LR, labelloc=t, fontname=sans];")?;
        writeln!(f, "  label=\"{}\\n{}\";", quoted(title), quoted(key))?;
        writeln!(f, "  node [shape=box, style=rounded, fontname=monospace];")?;
        writeln!(f, "  edge [fontname=monospace];")?;
        match body {
            Body::Graph(diagram) => write_graph(f, diagram)?,
            Body::Table(rows) => write_table(f, rows)?,
        }
        writeln!(f, "}}")
    }
}

fn write_graph(f: &mut Formatter<'_>, Diagram { nodes, arrows }: &Diagram) -> fmt::Result {
    for (index, node) in nodes.iter().enumerate() {
        let lines = node.lines.iter().chain(&node.positions);
        let label: String = lines.map(|line| quoted(line) + "\\r").collect();
        let border = if node.is_accepting { ", peripheries=2" } else { "" };
        writeln!(f, "  n{index} [label=\"{label}\"{border}];")?;
    }
    for arrow in arrows {
        write!(f, "  n{} -> n{} ", arrow.from, arrow.to)?;
        match &arrow.label {
            Some(label) => writeln!(f, "[label=\"{}\"];", quoted(label))?,
            None => writeln!(f, "[style=dashed, color=\"#b4400f\", constraint=false];")?,
        }
    }
    Ok(())
}

fn write_table(f: &mut Formatter<'_>, rows: &[Vec<Cell>]) -> fmt::Result {
    // Graphviz reads backslashes here too, and its parser trips over a `]` that ends a text.
    let markup = |text: &str| Markup(text).to_string().replace('\\', "\\\\").replace(']', "&#93;");
    writeln!(f, "  array [shape=plain, style=solid, label=<")?;
    writeln!(f, "    <table border=\"0\" cellborder=\"1\" cellspacing=\"0\" cellpadding=\"4\">")?;
    for row in rows {
        write!(f, "    <tr>")?;
        for cell @ Cell { bold, plain, is_right_aligned } in row {
            // Graphviz refuses an empty `b` element.
            let bold =
                if bold.is_empty() { String::new() } else { format!("<b>{}</b>", markup(bold)) };
            let align = if *is_right_aligned { "right" } else { "left" };
            write!(f, "<td align=\"{align}\">{}</td>", cell.join(&bold, &markup(plain)))?;
        }
        writeln!(f, "</tr>")?;
    }
    writeln!(f, "    </table>>];")
}

/// The inside of a quoted label, in which Graphviz reads both backslashes and HTML entities.
fn quoted(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
