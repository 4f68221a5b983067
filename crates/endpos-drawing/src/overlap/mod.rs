//! The page that shows what queries share with a text: plain data in, one HTML file out.
//!
//! The summary is written as markup, so it can be read without a script. The queries are written as
//! JSON, from which the script makes a few cards at a time: a browser parses megabytes of JSON in a
//! moment, but would take many seconds to lay out 10,000 texts.

mod curve;
pub(crate) mod figures;
mod json;
mod prose;
mod summary;

use std::ops::Range;

use endpos_core::Position;

pub use self::prose::Prose;

/// All that the page shows. Lengths and offsets count symbols.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Page {
    /// What the queries are called, such as their file's name. It may be empty.
    pub queries_name: Prose,
    /// The same for the indexed text.
    pub text_name: Prose,
    /// What a symbol is called, in the singular: `byte`, `character` or `token`.
    pub unit: &'static str,
    /// The documents of the indexed text.
    pub text_documents: usize,
    /// Their symbols.
    pub text_symbols: usize,
    /// The length of a window.
    pub min_len: usize,
    /// Sums over every query, listed or not.
    pub totals: Totals,
    /// Some points of the novelty curve, by ascending `n`.
    pub novelty: Vec<Ngrams>,
    /// The most covered queries, from the most to the least.
    pub queries: Vec<Query>,
}

/// Sums over queries.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Totals {
    symbols: u64,
    covered: u64,
    /// How many have no symbol covered, how many have some and a share in each quarter, and how many
    /// have all.
    by_share: [u64; 6],
}

impl Totals {
    /// Counts a query of `len` symbols.
    pub fn add(&mut self, len: usize, covered: usize) {
        self.symbols += len as u64;
        self.covered += covered as u64;
        let bar = if covered == 0 { 0 } else { 1 + 4 * covered as u64 / len as u64 };
        self.by_share[bar as usize] += 1;
    }

    /// How many queries have been counted.
    pub fn queries(&self) -> u64 {
        self.by_share.iter().sum()
    }

    fn overlapping(&self) -> u64 {
        self.queries() - self.by_share[0]
    }
}

/// The queries' n-grams for one `n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ngrams {
    /// Their length.
    pub n: usize,
    /// Those that the text lacks.
    pub novel: u64,
    /// All of them.
    pub total: u64,
}

/// A query that the page lists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    /// Its number, from 0.
    pub number: usize,
    /// Its name, which is empty if it has none.
    pub name: Prose,
    /// Its length.
    pub len: usize,
    /// How many of its symbols lie in a window that the text has.
    pub covered: usize,
    /// The length of its longest span.
    pub longest: usize,
    /// Its text and its spans, if the page has room for them.
    pub detail: Option<Detail>,
}

/// A query's text and spans.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Detail {
    /// The whole query, cut wherever one of `spans` starts or ends.
    pub pieces: Vec<Piece>,
    /// The spans that are listed, rarest first.
    pub spans: Vec<Span>,
    /// How many there are, listed or not.
    pub span_count: usize,
}

/// Consecutive symbols that are shown alike.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    /// How many there are.
    pub len: usize,
    /// Their text, unless it is left out.
    pub text: Option<Prose>,
    /// Whether that text is marked as copied.
    pub is_marked: bool,
}

/// A piece of a query that occurs in the text, and lies in no longer one that does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    /// Where it lies in the query.
    pub offsets: Range<usize>,
    /// How often it occurs.
    pub count: usize,
    /// Its earliest occurrences.
    pub sources: Vec<Source>,
}

/// An occurrence of a span.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    /// Where it starts.
    pub start: Position,
    /// Its document's name, which is empty if that has none.
    pub name: Prose,
    /// The occurrence, which is marked, with some context.
    pub pieces: Vec<Piece>,
    /// Whether the document has more before those pieces.
    pub has_more_before: bool,
    /// Whether it has more after them.
    pub has_more_after: bool,
}

/// A record's numbers and punctuation take no more bytes than this in the file.
const RECORD_BYTES: usize = 48;

fn bytes_of(pieces: &[Piece]) -> usize {
    let text_bytes = |piece: &Piece| piece.text.as_ref().map_or(0, Prose::bytes);
    pieces.iter().map(|piece| RECORD_BYTES + text_bytes(piece)).sum()
}

impl Detail {
    /// The most bytes that it adds to the file, without its spans' sources.
    pub fn bytes(&self) -> usize {
        RECORD_BYTES * (1 + self.spans.len()) + bytes_of(&self.pieces)
    }
}

impl Source {
    /// The most bytes that it adds to the file.
    pub fn bytes(&self) -> usize {
        RECORD_BYTES + self.name.bytes() + bytes_of(&self.pieces)
    }
}

impl Page {
    /// The page as one file, which loads nothing else.
    pub fn to_html(&self) -> String {
        format!(
            include_str!("page.html"),
            title = summary::title(self),
            style = include_str!("page.css"),
            heading = summary::heading(self),
            searched = summary::searched(self),
            headlines = summary::headlines(self),
            shares = summary::shares(self),
            novelty = curve::figure(self),
            left_out = summary::left_out(self),
            data = json::Json(self),
            script = include_str!("page.js"),
        )
    }
}
