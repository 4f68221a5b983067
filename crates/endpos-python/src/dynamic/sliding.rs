use endpos::dynamic::WindowMatch;
use endpos_core::internal::progress::Monitor;
use pyo3::prelude::*;

use super::Alphabet;
use crate::call::PyOptions;
use crate::error::Result;
use crate::loops::push_in_pieces;
use crate::shared::Shared;
use crate::values::{Components, Item, Numbers, components};

#[pyclass(frozen, module = "endpos._endpos")]
pub(crate) struct SlidingTree {
    alphabet: Alphabet,
    tree: Shared<endpos::SlidingTree<u32>>,
    /// The offset in the stream at which this tree began: that of its original, if it is a copy.
    origin: u64,
}

/// A match's start, length and distance.
type Copyable = Option<(u64, usize, usize)>;

#[pymethods]
impl SlidingTree {
    #[new]
    fn new(window: usize, symbol_type: Option<&str>, origin: u64) -> Result<Self> {
        let tree = Shared::new(endpos::SlidingTree::new(window));
        Ok(Self { alphabet: Alphabet::new(symbol_type)?, tree, origin })
    }

    #[getter]
    fn symbol_type(&self) -> Option<String> {
        self.alphabet.name()
    }

    #[getter]
    fn window(&self, py: Python<'_>) -> Result<usize> {
        self.tree.peek(py, endpos::SlidingTree::window)
    }

    fn push(&self, py: Python<'_>, symbol: &Bound<'_, PyAny>) -> Result<()> {
        let symbols = self.alphabet.adopt_one(symbol)?;
        self.tree.write(py, 1, &PyOptions::default(), move |tree, _| Ok(tree.push(symbols[0])?))
    }

    fn extend(&self, symbols: &Bound<'_, PyAny>, options: PyOptions<'_>) -> Result<()> {
        let py = symbols.py();
        let symbols = self.alphabet.adopt_all(symbols)?;
        self.tree.write(py, symbols.len(), &options, move |tree, options| {
            // In one call, the tree skips what would leave a small window again.
            if tree.window() <= symbols.len() / 4 {
                tree.extend_from_slice(&symbols)?;
                return Ok(Monitor::new(options).report(
                    "pushing",
                    symbols.len(),
                    symbols.len(),
                )?);
            }
            push_in_pieces(options, &symbols, |piece| Ok(tree.extend_from_slice(piece)?))
        })
    }

    fn pop_front(&self, py: Python<'_>) -> Result<Option<Item>> {
        let oldest =
            self.tree.write(py, 1, &PyOptions::default(), |tree, _| Ok(tree.pop_front()))?;
        Ok(oldest.map(|symbol| Item::new(self.alphabet.symbol_type(), symbol)))
    }

    fn symbol_count(&self, py: Python<'_>) -> Result<usize> {
        self.tree.peek(py, endpos::SlidingTree::symbol_count)
    }

    fn range(&self, py: Python<'_>) -> Result<(u64, u64)> {
        let range = self.tree.peek(py, endpos::SlidingTree::range)?;
        Ok((self.origin + range.start, self.origin + range.end))
    }

    /// The offset in the stream of the window's start, and the window's symbols.
    fn contents<'py>(&self, py: Python<'py>) -> Result<(u64, Bound<'py, PyAny>)> {
        let (start, text) = self.tree.peek(py, |tree| (tree.range().start, tree.to_text()))?;
        Ok((self.origin + start, self.alphabet.sequence(py, text.document(0).unwrap_or_default())))
    }

    fn distinct_substrings(&self, py: Python<'_>) -> Result<u64> {
        self.tree.peek(py, endpos::SlidingTree::distinct_substrings)
    }

    fn contains(&self, py: Python<'_>, pattern: &Bound<'_, PyAny>) -> Result<bool> {
        let pattern = self.alphabet.pattern(pattern)?;
        self.tree.peek(py, |tree| tree.contains(pattern))
    }

    fn count(&self, py: Python<'_>, pattern: &Bound<'_, PyAny>) -> Result<usize> {
        let pattern = self.alphabet.pattern(pattern)?;
        self.tree.read(py, BRIEF_SCAN, &PyOptions::default(), |tree, _| Ok(tree.count(pattern)))
    }

    fn occurrences(&self, py: Python<'_>, pattern: &Bound<'_, PyAny>) -> Result<Numbers> {
        let pattern = self.alphabet.pattern(pattern)?;
        let origin = self.origin;
        self.tree.read(py, BRIEF_SCAN, &PyOptions::default(), move |tree, _| {
            let mut all: Vec<_> =
                tree.occurrences(pattern).map(|at| (origin + at) as usize).collect();
            // Plain `sort_unstable` could link to an unoptimised copy: see the workspace's Cargo.toml.
            all.sort_unstable_by(usize::cmp);
            Ok(Numbers(all))
        })
    }

    fn longest_match(&self, lookahead: &Bound<'_, PyAny>, may_overlap: bool) -> Result<Copyable> {
        let py = lookahead.py();
        let lookahead = self.alphabet.query(lookahead)?;
        Ok(self.in_stream(self.tree.peek(py, |tree| match may_overlap {
            true => tree.longest_overlapping_match(lookahead),
            false => tree.longest_match(lookahead),
        })?))
    }

    fn longest_repeated_suffix(&self, py: Python<'_>) -> Result<Copyable> {
        Ok(self.in_stream(self.tree.peek(py, endpos::SlidingTree::longest_repeated_suffix)?))
    }

    fn memory_usage(&self, py: Python<'_>) -> Result<Components> {
        self.tree.peek(py, |tree| components(tree.memory_usage()))
    }
}

/// The size to assume for a walk over occurrences, whose number is not known before: enough to let
/// go of the GIL, and too little for a thread.
const BRIEF_SCAN: usize = 1 << 10;

impl SlidingTree {
    fn in_stream(&self, found: Option<WindowMatch>) -> Copyable {
        found.map(|found| (self.origin + found.start, found.len, found.distance))
    }
}
