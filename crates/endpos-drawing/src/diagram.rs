//! A graph of strings as labelled nodes and arrows.

use endpos_core::Position;

use crate::Sketch;

/// A state or node as its structure describes it. Each is known by its longest string.
#[derive(Clone, Debug, Default)]
pub struct Vertex {
    /// The longest string.
    pub string: Vec<u32>,
    /// The length of the shortest string.
    pub shortest_len: usize,
    /// Whether the strings are suffixes.
    pub is_accepting: bool,
    /// Where the strings end.
    pub ends: Vec<Position>,
    /// In a tree, where the suffixes that end here start.
    pub suffixes: Vec<Position>,
    /// The target of the suffix link.
    pub link: Option<Vec<u32>>,
    /// Each edge's label and target, in symbol order.
    pub edges: Vec<(Vec<u32>, Vec<u32>)>,
}

/// Nodes, the root first, and the arrows between them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagram {
    /// An arrow names these by index.
    pub(crate) nodes: Vec<Node>,
    /// By the node that they leave, and then in symbol order.
    pub(crate) arrows: Vec<Arrow>,
}

/// A box with text in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    /// The length of its longest string.
    pub(crate) len: usize,
    /// Its longest string in full.
    pub(crate) string: String,
    /// Its strings from the longest to the shortest, or as many as fit.
    pub(crate) lines: Vec<String>,
    /// Lines of positions.
    pub(crate) positions: Vec<String>,
    /// Whether it has a double border.
    pub(crate) is_accepting: bool,
}

/// An edge or a suffix link.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Arrow {
    /// The node that it leaves.
    pub(crate) from: usize,
    /// The node that it points at.
    pub(crate) to: usize,
    /// An edge's symbols. A suffix link has none.
    pub(crate) label: Option<String>,
    /// Whether it is the edge by which the target's longest string arrives.
    pub(crate) is_solid: bool,
}

impl Sketch {
    /// A node for each vertex, in their order.
    pub(crate) fn diagram(&self, vertices: &[Vertex]) -> Diagram {
        let index_of = |string: &[u32]| {
            let index = vertices.iter().position(|vertex| vertex.string == string);
            index.expect("the tables contradict each other")
        };
        let mut arrows = Vec::new();
        for (from, vertex) in vertices.iter().enumerate() {
            arrows.extend(vertex.edges.iter().map(|(label, target)| Arrow {
                from,
                to: index_of(target),
                label: Some(self.spelling.word(label)),
                is_solid: vertex.string.len() + label.len() == target.len(),
            }));
            if let Some(link) = vertex.link.as_ref().filter(|_| self.shows_links) {
                arrows.push(Arrow { from, to: index_of(link), label: None, is_solid: false });
            }
        }
        Diagram { nodes: vertices.iter().map(|vertex| self.node(vertex)).collect(), arrows }
    }

    fn node(&self, vertex: &Vertex) -> Node {
        const MOST_LINES: usize = 4;
        let Vertex { string, shortest_len, .. } = vertex;
        let suffix = |len: usize| self.spelling.name(&string[string.len() - len..]);
        let lens = *shortest_len..string.len() + 1;
        let lines = if lens.len() <= MOST_LINES {
            lens.rev().map(suffix).collect()
        } else {
            vec![suffix(string.len()), "⋮".into(), suffix(*shortest_len)]
        };

        let mut positions = Vec::new();
        if !vertex.suffixes.is_empty() {
            positions.extend(wrap(&format!("from {}", self.spelling.positions(&vertex.suffixes))));
        }
        if self.shows_ends {
            positions.extend(wrap(&format!("{{{}}}", self.spelling.positions(&vertex.ends))));
        }
        let len = string.len();
        let string = self.spelling.word(string);
        Node { len, string, lines, positions, is_accepting: vertex.is_accepting }
    }
}

/// Breaks a list into short lines, after its commas.
fn wrap(list: &str) -> Vec<String> {
    const WIDTH: usize = 16;
    let mut lines: Vec<String> = Vec::new();
    for item in list.split_inclusive(',') {
        match lines.last_mut() {
            Some(line) if line.len() + item.len() <= WIDTH => line.push_str(item),
            _ => lines.push(item.trim_start().into()),
        }
    }
    lines
}
