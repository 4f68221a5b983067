//! Writes symbols and positions as text that can be seen, and read back.

use std::fmt::{self, Write};

use endpos_core::{Position, Symbol, SymbolType, Text};

/// How one text's symbols and positions are written. Symbols are given by their numbers.
#[derive(Clone, Copy)]
pub(crate) struct Spelling {
    symbols: SymbolType,
    several_documents: bool,
}

const SPACE: char = '␣';

impl Spelling {
    pub(crate) fn of<S: Symbol>(text: &Text<S>) -> Self {
        Self { symbols: SymbolType::of::<S>(), several_documents: text.document_count() > 1 }
    }

    /// A string in full.
    pub(crate) fn word(self, symbols: &[u32]) -> String {
        match self.symbols {
            SymbolType::U8 => {
                let bytes: Vec<u8> = symbols.iter().map(|&byte| byte as u8).collect();
                let chunks = bytes.utf8_chunks().flat_map(|chunk| {
                    let invalid = chunk.invalid().iter().map(|byte| format!("\\x{byte:02x}"));
                    chunk.valid().chars().map(visible).chain(invalid)
                });
                chunks.collect()
            }
            SymbolType::Char => {
                symbols.iter().copied().flat_map(char::from_u32).map(visible).collect()
            }
            SymbolType::U16 | SymbolType::U32 => {
                symbols.iter().map(u32::to_string).collect::<Vec<_>>().join(" ")
            }
        }
    }

    /// What stands between two words that make one.
    pub(crate) fn joint(self) -> &'static str {
        if matches!(self.symbols, SymbolType::U16 | SymbolType::U32) { " " } else { "" }
    }

    /// A string short enough to name a node by: `ε` if it is empty, and without its middle if it
    /// is long.
    pub(crate) fn name(self, symbols: &[u32]) -> String {
        const HEAD: usize = 4;
        const TAIL: usize = 7;
        match symbols.len() {
            0 => "ε".into(),
            len if len <= HEAD + 1 + TAIL => self.word(symbols),
            len => format!("{}…{}", self.word(&symbols[..HEAD]), self.word(&symbols[len - TAIL..])),
        }
    }

    pub(crate) fn position(self, Position { document, offset }: Position) -> String {
        if self.several_documents { format!("{document}:{offset}") } else { offset.to_string() }
    }

    /// Positions in order, with three or more in a row as a range: `1, 3–6`.
    pub(crate) fn positions(self, positions: &[Position]) -> String {
        let mut positions = positions.to_vec();
        positions.sort();
        let runs = positions.chunk_by(|a, b| a.document == b.document && a.offset + 1 == b.offset);
        let items = runs.flat_map(|run| match run {
            [first, _, .., last] => vec![format!("{}–{}", self.position(*first), last.offset)],
            _ => run.iter().map(|&position| self.position(position)).collect(),
        });
        items.collect::<Vec<_>>().join(", ")
    }
}

/// A character itself if it has a shape of its own, and otherwise an escape.
fn visible(c: char) -> String {
    match c {
        ' ' => SPACE.into(),
        '"' | '\'' => c.into(),
        '\\' | '\t' | '\n' | '\r' => c.escape_default().collect(),
        SPACE => c.escape_unicode().collect(),
        _ if c.is_ascii_control() => format!("\\x{:02x}", u32::from(c)),
        _ => c.escape_debug().collect(),
    }
}

/// Spelled text as the content of an element, or a quoted attribute, in XML or HTML.
pub(crate) struct Markup<'a>(pub &'a str);

impl fmt::Display for Markup<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            _ => f.write_char(c),
        })
    }
}
