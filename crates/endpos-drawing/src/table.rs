//! Sorted suffixes or prefixes as a table.

use endpos_core::{Drawing, Position};

use crate::sketch::{Body, Sketch};

/// One entry of a suffix array.
pub struct SortedSuffix {
    /// Where it starts.
    pub start: Position,
    /// Its symbols.
    pub string: Vec<u32>,
    /// How many of them the entry before starts with too.
    pub lcp: usize,
    /// The rank of the suffix that is one shorter, unless that is empty.
    pub link: Option<usize>,
    /// Where its string ends, anywhere in the text.
    pub ends: Vec<Position>,
}

/// One rank of a succinct automaton.
pub struct SortedPrefix {
    /// Where it ends.
    pub end: Position,
    /// Its symbols.
    pub string: Vec<u32>,
    /// How many of them the entry before ends with too.
    pub lcp: usize,
    /// The symbol that follows it, and the rank of the prefix that is longer by that.
    pub next: Option<(u32, usize)>,
}

/// A table's cell: some text in bold at one edge, and beside it some that is not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Cell {
    pub(crate) bold: String,
    pub(crate) plain: String,
    /// Whether that edge is the right one, at which the text is then aligned.
    pub(crate) is_right_aligned: bool,
}

impl Cell {
    fn heading(bold: &str) -> Self {
        Self { bold: bold.into(), plain: String::new(), is_right_aligned: false }
    }

    fn plain(plain: String) -> Self {
        Self { bold: String::new(), plain, is_right_aligned: false }
    }

    fn right_aligned(self) -> Self {
        Self { is_right_aligned: true, ..self }
    }

    /// Its two parts in order, once a format has marked them up.
    pub(crate) fn join(&self, bold: &str, plain: &str) -> String {
        if self.is_right_aligned { [plain, bold] } else { [bold, plain] }.concat()
    }
}

impl Sketch {
    /// The drawing of suffixes that come in order.
    pub fn array(&self, suffixes: &[SortedSuffix]) -> Drawing {
        let links = self.shows_links;
        let ends = self.shows_ends;
        let shown = |cells: [Cell; 6]| {
            let cells = cells.into_iter().zip([true, true, true, true, links, ends]);
            cells.filter_map(|(cell, is_shown)| is_shown.then_some(cell)).collect()
        };
        let heading = Cell::heading;
        let plain = Cell::plain;

        let mut rows = vec![shown(["rank", "start", "lcp", "suffix", "link", "ends"].map(heading))];
        rows.extend(suffixes.iter().enumerate().map(|(rank, suffix)| {
            let (shared, rest) = suffix.string.split_at(suffix.lcp);
            let joint = self.joint(shared, rest);
            shown([
                plain(rank.to_string()),
                plain(self.spelling.position(suffix.start)),
                plain(suffix.lcp.to_string()),
                Cell {
                    bold: self.spelling.word(shared),
                    plain: format!("{joint}{}", self.spelling.word(rest)),
                    is_right_aligned: false,
                },
                plain(suffix.link.map_or("–".into(), |rank| rank.to_string())),
                plain(format!("{{{}}}", self.spelling.positions(&suffix.ends))),
            ])
        }));
        self.drawing("Suffix array", "Bold: shared with the row above.".into(), Body::Table(rows))
    }

    /// The drawing of prefixes that come in the order of their reverses. They are aligned at their
    /// ends, so that those which end alike form a block.
    pub fn prefixes(&self, prefixes: &[SortedPrefix]) -> Drawing {
        let shown = |cells: [Cell; 6]| {
            let cells = cells.into_iter().zip([true, true, self.shows_links, true, true, true]);
            cells.filter_map(|(cell, is_shown)| is_shown.then_some(cell)).collect()
        };
        let mut headings = ["rank", "end", "lcp", "prefix", "next", "goes to"].map(Cell::heading);
        headings[3].is_right_aligned = true;

        let mut rows = vec![shown(headings)];
        rows.extend(prefixes.iter().enumerate().map(|(rank, prefix)| {
            let (symbol, target) = prefix.next.unzip();
            shown([
                Cell::plain(rank.to_string()),
                Cell::plain(self.spelling.position(prefix.end)),
                Cell::plain(prefix.lcp.to_string()),
                self.prefix_cell(prefix),
                Cell::plain(symbol.map_or("–".into(), |symbol| self.spelling.word(&[symbol]))),
                Cell::plain(target.map_or("–".into(), |rank| rank.to_string())),
            ])
        }));
        let key = "Sorted from the right. Bold: the end shared with the row above.";
        self.drawing("Succinct automaton", key.into(), Body::Table(rows))
    }

    fn prefix_cell(&self, SortedPrefix { string, lcp, .. }: &SortedPrefix) -> Cell {
        if string.is_empty() {
            return Cell::plain("ε".into()).right_aligned();
        }
        let (rest, shared) = string.split_at(string.len().saturating_sub(*lcp));
        Cell {
            bold: self.spelling.word(shared),
            plain: self.spelling.word(rest) + self.joint(rest, shared),
            is_right_aligned: true,
        }
    }

    /// What stands between the two parts of a string.
    fn joint(&self, first: &[u32], second: &[u32]) -> &'static str {
        if first.is_empty() || second.is_empty() { "" } else { self.spelling.joint() }
    }
}
