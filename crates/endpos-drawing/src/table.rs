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

/// A table's cell: some text in bold, and then some that is not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Cell {
    /// The first part.
    pub(crate) bold: String,
    /// The second part.
    pub(crate) plain: String,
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
        let heading = |bold: &str| Cell { bold: bold.into(), plain: String::new() };
        let plain = |plain| Cell { bold: String::new(), plain };

        let mut rows = vec![shown(["rank", "start", "lcp", "suffix", "link", "ends"].map(heading))];
        rows.extend(suffixes.iter().enumerate().map(|(rank, suffix)| {
            let (shared, rest) = suffix.string.split_at(suffix.lcp);
            let joint =
                if shared.is_empty() || rest.is_empty() { "" } else { self.spelling.joint() };
            shown([
                plain(rank.to_string()),
                plain(self.spelling.position(suffix.start)),
                plain(suffix.lcp.to_string()),
                Cell {
                    bold: self.spelling.word(shared),
                    plain: format!("{joint}{}", self.spelling.word(rest)),
                },
                plain(suffix.link.map_or("–".into(), |rank| rank.to_string())),
                plain(format!("{{{}}}", self.spelling.positions(&suffix.ends))),
            ])
        }));
        self.drawing("Suffix array", "Bold: shared with the row above.".into(), Body::Table(rows))
    }

    /// The drawing of prefixes that come in the order of their reverses.
    pub fn prefixes(&self, prefixes: &[SortedPrefix]) -> Drawing {
        let bold = |bold: String| Cell { bold, plain: String::new() };
        let plain = |plain| Cell { bold: String::new(), plain };
        let shown = |cells: [Cell; 6]| {
            let cells = cells.into_iter().zip([true, true, self.shows_links, true, true, true]);
            cells.filter_map(|(cell, is_shown)| is_shown.then_some(cell)).collect()
        };
        let headings = ["rank", "end", "lcp", "prefix", "next", "goes to"];
        let mut rows = vec![shown(headings.map(|heading| bold(heading.into())))];
        rows.extend(prefixes.iter().enumerate().map(|(rank, prefix)| {
            let (symbol, target) = prefix.next.unzip();
            shown([
                plain(rank.to_string()),
                plain(self.spelling.position(prefix.end)),
                plain(prefix.lcp.to_string()),
                plain(if prefix.string.is_empty() {
                    "ε".into()
                } else {
                    self.spelling.word(&prefix.string)
                }),
                symbol.map_or(plain("–".into()), |symbol| bold(self.spelling.word(&[symbol]))),
                plain(target.map_or("–".into(), |rank| rank.to_string())),
            ])
        }));
        let key = "Prefixes in the order of their reverses. Bold: the stored column.";
        self.drawing("Succinct automaton", key.into(), Body::Table(rows))
    }
}
