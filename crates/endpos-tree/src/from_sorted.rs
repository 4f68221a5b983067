//! The tree from sorted suffixes, in one scan: each interval of the LCP array is a node.
//!
//! Every route ends here, so a text has one layout, with each subtree in one piece of memory.

use std::ops::Range;
use std::sync::OnceLock;

use bitvec::order::Lsb0;
use bitvec::view::BitView;
use endpos_array::internal::{Extrema, Intervals, Scanner, Sorted};
use endpos_automaton::internal::Shortcuts;
use endpos_core::internal::progress::Monitor;
use endpos_core::{Error, Symbol, Text};
use endpos_storage::{Table, narrow};

use crate::compact::FlatGraph;
use crate::shape::Shape;
use crate::tree::{Node, SuffixTree, Target};

pub(crate) fn build<S: Symbol>(
    text: &Text<S>,
    scanner: Scanner<'_, S>,
    sorted: Sorted,
    monitor: Monitor<'_>,
) -> Result<SuffixTree<S>, Error> {
    let (tape, len) = (scanner.tape, sorted.lcp.len());
    let distinct_substrings = sorted.distinct_substrings(tape);
    let sections = sorted.sections(tape.document_count(), monitor.section_count(len));
    let parts =
        monitor.holding(sorted.bytes())?.share("building", len, sections, |ranks, phase| {
            let mut builder = Builder { scanner, sorted: &sorted, part: Part::default() };
            let children = sorted.fold_section(ranks, &mut builder, phase)?;
            Ok((builder.part, children))
        })?;
    let Sorted { suffixes, lcp } = sorted;
    drop(lcp);

    let mut parts = parts.into_iter();
    let (mut all, mut children) = parts.next().unwrap_or_default();
    for (part, more) in parts {
        let first = all.nodes.len();
        children.extend(more.into_iter().map(|(target, slot)| (target.shifted(first), slot)));
        all.append(part);
    }
    all.push_node(scanner, 0, 0..len, &children);

    let Part { mut nodes, mut symbols, mut targets, with_endings } = all;
    let mut has_endings = Table::<u32>::zeroed(nodes.len().div_ceil(32));
    let bits = has_endings.view_bits_mut::<Lsb0>();
    with_endings.iter().for_each(|&node| bits.set(node as usize, true));
    nodes.push(Node { first_edge: narrow(targets.len()), ..Node::default() });
    nodes.shrink_to_fit();
    symbols.shrink_to_fit();
    targets.shrink_to_fit();
    let tree = SuffixTree {
        shortcuts: Shortcuts::default(),
        extrema: Extrema::new(&suffixes),
        links: OnceLock::new(),
        shape: Shape::default(),
        text: text.clone(),
        suffixes,
        nodes,
        symbols,
        targets,
        has_endings,
        distinct_substrings,
    };
    Ok(SuffixTree { shortcuts: tree.find_shortcuts(), ..tree })
}

/// A subtree, and the slot of its last suffix, which was read most recently.
type Child = (Target, u32);

/// The nodes of one section, or of several, numbered from 0.
#[derive(Default)]
struct Part<S: Symbol> {
    nodes: Table<Node>,
    symbols: Table<S>,
    targets: Table<Target>,
    /// The nodes at which a suffix ends.
    with_endings: Table<u32>,
}

impl<S: Symbol> Part<S> {
    #[inline(always)]
    fn push_node(
        &mut self,
        text: Scanner<'_, S>,
        depth: usize,
        ranks: Range<usize>,
        children: &[Child],
    ) -> Target {
        let (node, first_edge) = (self.nodes.len(), self.targets.len());
        self.nodes.push(Node {
            depth: narrow(depth),
            first_rank: narrow(ranks.start),
            count: narrow(ranks.len()),
            first_edge: narrow(first_edge),
        });
        for &(target, slot) in children {
            if let Some(symbol) = text.symbol(slot as usize + depth) {
                self.symbols.push(symbol);
                self.targets.push(target);
            }
        }
        if self.targets.len() - first_edge < children.len() {
            self.with_endings.push(narrow(node));
        }
        Target::node(node)
    }

    /// Adds the next section's nodes.
    fn append(&mut self, next: Self) {
        let (nodes, edges) = (self.nodes.len(), narrow(self.targets.len()));
        self.symbols.append(next.symbols, |symbol| symbol);
        self.targets.append(next.targets, |target| target.shifted(nodes));
        self.nodes.append(next.nodes, |node| Node { first_edge: node.first_edge + edges, ..node });
        self.with_endings.append(next.with_endings, |node| node + narrow(nodes));
    }
}

struct Builder<'a, S: Symbol> {
    scanner: Scanner<'a, S>,
    sorted: &'a Sorted,
    part: Part<S>,
}

impl<S: Symbol> Intervals for Builder<'_, S> {
    type Child = Child;

    #[inline(always)]
    fn leaf(&mut self, rank: usize) -> Child {
        self.sorted.prefetch_partings(self.scanner.slots, rank);
        let slot = self.sorted.suffixes[rank];
        (Target::leaf(slot as usize), slot)
    }

    #[inline(always)]
    fn interval(&mut self, depth: usize, ranks: Range<usize>, children: &[Child]) -> Child {
        let node = self.part.push_node(self.scanner, depth, ranks, children);
        (node, children.last().map_or(0, |&(_, slot)| slot))
    }

    fn bytes(&self) -> usize {
        let Part { nodes, symbols, targets, with_endings } = &self.part;
        nodes.bytes() + symbols.bytes() + targets.bytes() + with_endings.bytes()
    }
}
