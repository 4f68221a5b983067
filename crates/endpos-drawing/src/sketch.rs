//! What a picture holds, whatever format it is written in. Symbols are already spelled as visible
//! text here, so a writer has only its own format's escapes to add.

use endpos_core::internal::error::Fault;
use endpos_core::internal::values::Render;
use endpos_core::{DrawOptions, Drawing, Error, ErrorKind, Position, SubstringIndex, Symbol, Text};

use crate::diagram::{Diagram, Vertex};
use crate::dot::Dot;
use crate::film::Film;
use crate::spelling::Spelling;
use crate::table::Cell;
use crate::{geometry, svg};

/// The contents of a [`Drawing`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    /// The structure and its text.
    pub(crate) title: String,
    /// What the marks mean.
    pub(crate) key: String,
    /// The structure.
    pub(crate) body: Body,
}

/// The two kinds of picture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Body {
    /// Nodes and arrows.
    Graph(Diagram),
    /// Rows of cells, the headings first.
    Table(Vec<Vec<Cell>>),
}

impl Picture {
    /// What a drawing holds.
    pub fn of(drawing: &Drawing) -> &Self {
        Self::behind(drawing).expect("only this crate makes drawings")
    }

    /// The picture as an SVG file.
    pub fn to_svg(&self) -> String {
        let canvas = match &self.body {
            Body::Graph(diagram) => svg::graph(&Film::still(diagram), Some(0)),
            Body::Table(rows) => svg::table(rows),
        };
        canvas.file(&self.title, &self.key)
    }

    /// Whether its parts are laid out clear of each other, as they always should be.
    pub fn is_clear(&self) -> bool {
        match &self.body {
            Body::Graph(diagram) => geometry::is_clear(&Film::still(diagram)),
            Body::Table(_) => true,
        }
    }
}

impl Render for Picture {
    fn title(&self) -> &str {
        &self.title
    }

    fn to_dot(&self) -> String {
        Dot(self).to_string()
    }
}

/// Draws the structures of one text, which is known to be small enough.
pub struct Sketch {
    /// How the text's symbols and positions are written.
    pub(crate) spelling: Spelling,
    /// The text's documents, spelled.
    pub(crate) text: String,
    pub(crate) shows_links: bool,
    pub(crate) shows_ends: bool,
}

impl Sketch {
    /// Starts a picture of a text.
    ///
    /// # Errors
    ///
    /// If the text is past [`Drawing::LIMIT`].
    pub fn new<S: Symbol>(text: &Text<S>, options: DrawOptions) -> Result<Self, Error> {
        Self::check_size(text.symbol_count(), text.document_count())?;
        let spelling = Spelling::of(text);
        let documents: Vec<_> = text
            .documents()
            .map(|symbols| format!("“{}”", spelling.word(&Self::numbers(symbols))))
            .collect();
        let text = if documents.is_empty() { "no documents".into() } else { documents.join(", ") };
        let shows_links = options == options.suffix_links(true);
        let shows_ends = options == options.end_positions(true);
        Ok(Self { spelling, text, shows_links, shows_ends })
    }

    /// Checks that a text of this size can be drawn.
    ///
    /// # Errors
    ///
    /// If it is past [`Drawing::LIMIT`].
    pub fn check_size(symbols: usize, documents: usize) -> Result<(), Error> {
        let sizes = [(symbols, "symbols"), (documents, "documents")];
        if let Some((size, what)) = sizes.into_iter().find(|&(size, _)| size > Drawing::LIMIT) {
            let reason = format!(
                "the text has {size} {what}, past the limit of {} for a picture that can be read",
                Drawing::LIMIT
            );
            return Err(Fault::refused(ErrorKind::TooLarge, reason));
        }
        Ok(())
    }

    /// The symbols' numbers, so that pictures are compiled once for all symbol types.
    pub fn numbers<S: Symbol>(symbols: &[S]) -> Vec<u32> {
        symbols.iter().map(|&symbol| symbol.into()).collect()
    }

    /// Where a string ends in an index's text.
    pub fn ends<I: SubstringIndex>(index: &I, string: &[I::Symbol]) -> Vec<Position> {
        let end = |start: Position| Position { offset: start.offset + string.len(), ..start };
        index.occurrences(string).map(end).collect()
    }

    /// The drawing of a graph, whose vertices may come in any order.
    pub fn graph(&self, name: &str, mut vertices: Vec<Vertex>) -> Drawing {
        vertices.sort_by(|a, b| (a.string.len(), &a.string).cmp(&(b.string.len(), &b.string)));
        let mut key = self.graph_key();
        if vertices.iter().any(|vertex| !vertex.suffixes.is_empty()) {
            key += " From: a suffix’s start.";
        }
        self.drawing(name, key, Body::Graph(self.diagram(&vertices)))
    }

    /// What the marks of a graph mean.
    pub(crate) fn graph_key(&self) -> String {
        let marks = [
            Some("Double border: holds a suffix."),
            self.shows_links.then_some("Dashed arrow: suffix link."),
            self.shows_ends.then_some("Braces: end positions."),
        ];
        marks.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn drawing(&self, name: &str, key: String, body: Body) -> Drawing {
        Picture { title: format!("{name} of {}", self.text), key, body }.into_drawing()
    }
}
