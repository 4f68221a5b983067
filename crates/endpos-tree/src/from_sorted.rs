//! The tree from sorted suffixes, in one scan: each interval of the LCP array is a node.
//!
//! Every route ends here, so a text has one layout, with each subtree in one piece of memory.

use std::ops::Range;
use std::sync::OnceLock;

use bitvec::order::Lsb0;
use bitvec::view::BitView;
use endpos_array::internal::{Intervals, Sorted, fold_intervals};
use endpos_core::internal::{Extrema, Monitor, Table, Tape, narrow, prefetch};
use endpos_core::{Error, Symbol, Text};

use crate::shape::Shape;
use crate::tree::{Node, SuffixTree, Target};

pub(crate) fn build<S: Symbol>(
    text: Text<S>,
    sorted: Sorted,
    monitor: Monitor<'_>,
) -> Result<SuffixTree<S>, Error> {
    let tape = Tape::of(&text);
    let mut builder = Builder {
        tape,
        sorted: &sorted,
        nodes: Table::new(),
        symbols: Table::new(),
        targets: Table::new(),
        has_endings: Table::zeroed(sorted.lcp.len() / 32 + 1),
    };
    fold_intervals(&sorted.lcp, &mut builder, "building", monitor.holding(sorted.bytes())?)?;

    let Builder { mut nodes, mut symbols, mut targets, mut has_endings, .. } = builder;
    has_endings.resize(nodes.len().div_ceil(32), 0);
    nodes.push(Node { first_edge: narrow(targets.len()), ..Node::default() });
    has_endings.shrink_to_fit();
    nodes.shrink_to_fit();
    symbols.shrink_to_fit();
    targets.shrink_to_fit();
    Ok(SuffixTree {
        distinct_substrings: sorted.distinct_substrings(tape),
        extrema: Extrema::new(&sorted.suffixes),
        suffixes: sorted.suffixes,
        links: OnceLock::new(),
        shape: Shape::default(),
        text,
        nodes,
        symbols,
        targets,
        has_endings,
    })
}

struct Builder<'a, S: Symbol> {
    tape: &'a Tape<S>,
    sorted: &'a Sorted,
    nodes: Table<Node>,
    symbols: Table<S>,
    targets: Table<Target>,
    has_endings: Table<u32>,
}

impl<S: Symbol> Intervals for Builder<'_, S> {
    /// A subtree, and the slot of its last suffix, which was read most recently.
    type Child = (Target, u32);

    #[inline]
    fn leaf(&mut self, rank: usize) -> (Target, u32) {
        let Sorted { suffixes, lcp } = self.sorted;
        // An edge's symbol is where a suffix parts from one of its neighbours.
        if let Some(&[before, after]) = lcp.get(rank + 24..rank + 26) {
            let slot = suffixes[rank + 24] as usize;
            prefetch(self.tape.slots(), slot + before as usize);
            prefetch(self.tape.slots(), slot + after as usize);
        }
        (Target::leaf(suffixes[rank] as usize), suffixes[rank])
    }

    #[inline]
    fn interval(
        &mut self,
        depth: usize,
        ranks: Range<usize>,
        children: &[(Target, u32)],
    ) -> (Target, u32) {
        let node = self.nodes.len();
        self.nodes.push(Node {
            depth: narrow(depth),
            first_rank: narrow(ranks.start),
            count: narrow(ranks.len()),
            first_edge: narrow(self.targets.len()),
        });
        for &(target, slot) in children {
            match self.tape.symbol(slot as usize + depth) {
                Some(symbol) => {
                    self.symbols.push(symbol);
                    self.targets.push(target);
                }
                None => self.has_endings.view_bits_mut::<Lsb0>().set(node, true),
            }
        }
        (Target::node(node), children.last().map_or(0, |&(_, slot)| slot))
    }

    fn bytes(&self) -> usize {
        self.nodes.bytes() + self.symbols.bytes() + self.targets.bytes() + self.has_endings.bytes()
    }
}
