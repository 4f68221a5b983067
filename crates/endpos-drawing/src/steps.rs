//! The online construction as two films: the automaton, and the tree that its suffix links form.

use endpos_core::{DrawOptions, Error, Position, Symbol, Text};

use crate::film::{Film, Frame, Role};
use crate::narration::{Cast, sentence};
use crate::{Event, Moment, Sketch, Vertex, geometry, page, svg};

/// All that a page shows.
pub struct Steps {
    pub(crate) sketch: Sketch,
    pub(crate) documents: Vec<Vec<u32>>,
    /// For each step, where the symbol that is being read ends, and what happens, in HTML.
    pub(crate) sentences: Vec<(Position, String)>,
    pub(crate) automaton: Film,
    pub(crate) tree: Film,
}

impl Steps {
    /// Films the construction that `trace` records. It is called only if the text is small enough.
    ///
    /// # Errors
    ///
    /// If the text is too large to draw.
    pub fn record<S: Symbol>(
        text: &Text<S>,
        options: DrawOptions,
        trace: fn(&Text<S>) -> Vec<Moment>,
    ) -> Result<Self, Error> {
        let sketch = Sketch::new(text, options.suffix_links(true))?;
        let plain = Sketch::new(text, options.suffix_links(false))?;
        Ok(Self::new(sketch, &plain, text.documents().map(Sketch::numbers).collect(), &trace(text)))
    }

    /// The HTML page that plays the films.
    pub fn page(&self) -> String {
        page::page(self)
    }

    /// The automaton at one step, from 0, as an SVG file under this title. The course's figures of
    /// a clone are made with it.
    pub fn still(&self, step: usize, title: &str) -> String {
        svg::graph(&self.automaton, Some(step)).file(title, &self.sketch.graph_key())
    }

    /// Whether the parts of every frame are laid out clear of each other, as they always should be.
    pub fn is_clear(&self) -> bool {
        geometry::is_clear(&self.automaton) && geometry::is_clear(&self.tree)
    }

    fn new(sketch: Sketch, plain: &Sketch, documents: Vec<Vec<u32>>, moments: &[Moment]) -> Self {
        let mut sentences = Vec::new();
        let mut automaton = Vec::new();
        let mut tree = Vec::new();
        let mut cast = Cast::default();
        for moment in moments {
            let Moment { event, end, states } = moment;
            cast = cast.after(*event);
            let read = documents.get(end.document).map_or(&[][..], |all| &all[..end.offset]);
            sentences.push((*end, sentence(sketch.spelling, moment, cast, read)));

            // A link that the walk has followed is an edge of the tree, the other way round.
            let link = cast.walked_from.zip(cast.p);
            let transition = cast.p.zip(cast.q).filter(|_| matches!(event, Event::Reached { .. }));
            automaton.push(Frame {
                diagram: sketch.diagram(states),
                roles: roles(cast),
                followed: link.into_iter().chain(transition).collect(),
            });
            tree.push(Frame {
                diagram: plain.diagram(&link_tree(states)),
                roles: roles(cast),
                followed: link.map(|(child, parent)| (parent, child)).into_iter().collect(),
            });
        }
        Self {
            sketch,
            documents,
            sentences,
            automaton: Film::new(&automaton),
            tree: Film::new(&tree),
        }
    }
}

/// A state that plays two parts is shown in the first of them.
fn roles(Cast { current, p, q, clone, link, .. }: Cast) -> Vec<(usize, Role)> {
    let parts = [
        (current, Role::Current),
        (clone, Role::Clone),
        (link, Role::Link),
        (p, Role::P),
        (q, Role::Q),
    ];
    parts.into_iter().filter_map(|(state, role)| Some((state?, role))).collect()
}

/// The suffix tree of the reversed text: each state's longest string backwards, below its link's.
fn link_tree(states: &[Vertex]) -> Vec<Vertex> {
    let backwards = |string: &[u32]| string.iter().rev().copied().collect::<Vec<_>>();
    let node = |state: &Vertex| {
        let len = state.string.len();
        let children = states.iter().filter(|child| child.link.as_ref() == Some(&state.string));
        let mut edges: Vec<_> = (children.map(|child| backwards(&child.string)))
            .map(|child| (child[len..].to_vec(), child))
            .collect();
        edges.sort();
        Vertex {
            string: backwards(&state.string),
            shortest_len: len,
            // A prefix of the text is a suffix of the reversed text.
            is_accepting: state.ends.iter().any(|end| end.offset == len),
            ends: state.ends.clone(),
            edges,
            ..Vertex::default()
        }
    };
    states.iter().map(node).collect()
}
