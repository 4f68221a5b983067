//! Builds the CDAWG from sorted suffixes, by minimising the suffix tree without ever storing it.
//!
//! The CDAWG is the suffix tree in which nodes with the same end positions, a *class*, are one
//! node. If all occurrences of a node's string `w` are preceded by one symbol `c`, then `cw` is a
//! node too, of the same class. Going on like that ends at a *left-maximal* node: two different
//! symbols precede it, or it starts a document. That node is a *maximal repeat*, and stands for its
//! class.
//!
//! So one scan of the LCP intervals, which are the tree's nodes, keeps the left-maximal ones with
//! their edges, and drops the others. What is left to find is where edges and suffix links lead.
//! Leaves are not stored: an edge to one has the target 0, and the slot at which its label starts.
//!
//! # Edges
//!
//! An edge may lead to a dropped node, whose kept node may come later in the scan, or in another
//! thread's section. So during the scan, edges name tree nodes by a *key*:
//!
//! > one more than the slot of the first suffix, in sorted order, of the node's second child.
//!
//! - No two nodes have the same key. That suffix parts from the one before it at this node and at
//!   no other. The 1 is added to leave key 0 for leaves.
//! - If `w` is not left-maximal, the subtree of `cw` is that of `w` with `c` before each suffix, in
//!   the same order. Each suffix starts one slot earlier, so the key of `cw` is that of `w` less 1.
//!
//! A class is therefore a run of consecutive keys, and its left-maximal node has the least. After
//! the scan, one pass over all keys maps each to the nearest kept key at or below it.
//!
//! # Suffix links
//!
//! Drop the first symbol of a class's shortest string, and the result is its link. Seen from
//! the link's side: let `w` be kept, and let `c` precede suffixes in two or more of its children.
//! Then `cw` branches too, so it is a node. It occurs less often than `w`, so it is the shortest of
//! its class, and that class links to `w`. The children of `cw` come from those children of `w`
//! that have `c`, so the second of those gives its key: the slot of that child's first suffix that
//! `c` precedes, less 1 for `c`, plus 1 as in every key. Classes that no node claims in this way
//! link to the root.
//!
//! # Example
//!
//! For `banana`, with the symbol before each suffix, and each interval beside its last rank with
//! the set of those symbols:
//!
//! ```text
//! rank  slot  before  suffix        interval  second child  key  set     kept
//! 0     6     a
//! 1     5     n       a
//! 2     3     n       ana
//! 3     1     b       anana         "ana"     slot 1        2    n, b    as node 1
//!                                   "a"       slot 3        4    n, b    as node 2
//! 4     0             banana
//! 5     4     a       na
//! 6     2     a       nana          "na"      slot 2        3    a       no
//! ```
//!
//! `na` is always preceded by `a`, so it is dropped. The root's edge `na` leads to key 3, and the
//! greatest kept key up to that is 2: the edge leads to `ana`, as it should.
//!
//! Both children of `a` have a suffix that `n` precedes: at slot 5, and then at slot 3. With the
//! `n`, the second starts at slot 2, so `na` has key 3, and the class of key 3 links to `a`.
//!
//! # Invariant
//!
//! When the scan is done with a subtree, kept or not, the top set in `sets` has each symbol that
//! precedes one of its suffixes, with the slot of the first such suffix in sorted order.

use std::hint::select_unpredictable;
use std::ops::Range;

use endpos_array::internal::{Alphabet, Intervals, Scanner, Sorted, SymbolSets};
use endpos_core::internal::progress::Monitor;
use endpos_core::{Error, Symbol};
use endpos_storage::{Table, assert_sound, narrow, prefetch};

use crate::builder::{Builder, Counted};
use crate::cdawg::{Node, StoredEdge};

/// The CDAWG of a text, given its sorted suffixes.
pub(crate) fn minimise<S: Symbol>(
    text: Scanner<'_, S>,
    sorted: Sorted,
    monitor: Monitor<'_>,
) -> Result<Counted<S>, Error> {
    let tape = text.tape;
    let alphabet = Alphabet::of(text.slots);
    let slots = sorted.lcp.len();
    let documents = tape.document_count();

    // The root is stored first but made last, so the first section leaves room for it. It has an
    // edge for each first symbol, and the LCP is 0 where a new one begins.
    let root_edges = sorted.lcp[documents..].iter().filter(|&&lcp| lcp == 0).count();
    let sections = sorted.sections(documents, alphabet.section_count(slots, monitor));
    let scanning = monitor.holding(sorted.bytes())?;
    let fragments = scanning.share("building", slots, sections, |ranks, phase| {
        let mut scan = Scan::new(text, &sorted, &alphabet);
        if ranks.start == 0 {
            scan.fragment.builder = Builder::with_blank_root(root_edges);
        }
        let root_children = sorted.fold_section(ranks, &mut scan, phase)?;
        Ok((scan.fragment, root_children))
    })?;
    // The LCP array is done with, and has an entry for each key, so its memory is used again.
    let Sorted { suffixes, lcp: mut classes } = sorted;
    drop(suffixes);

    let mut fragments = fragments.into_iter();
    let (mut whole, mut root_children) = fragments.next().unwrap_or_default();
    for (fragment, children) in fragments {
        whole.append(fragment);
        root_children.extend(children);
    }
    let Fragment { mut builder, mut links, last_nodes } = whole;

    // The empty string ends at every slot. The root's first children are the documents' empty
    // suffixes, which get no edge.
    let root = &mut builder.nodes[0];
    root.count = narrow(slots);
    root.first_end = if slots == 0 { u32::MAX } else { 0 };
    root.last_end = narrow(slots.saturating_sub(1));
    assert_sound(root_children.len() == documents + root_edges);
    for (index, child) in root_children[documents..].iter().enumerate() {
        builder.symbols[index] = text.slots[child.slot as usize];
        builder.edges[index] = child.edge(0);
    }

    // Every kept node has its number now, so keys can become nodes.
    find_classes(&mut builder.nodes, &mut classes);
    let class = |key: u32| classes[key as usize];
    monitor.update("joining edges", &mut builder.edges, |_, edges| {
        edges.iter_mut().for_each(|edge| edge.node = class(edge.node));
    })?;
    // Looking up only reads, so threads share it. Writing the links is a pass of its own.
    monitor.update("finding links", &mut links, |_, links| {
        links.iter_mut().for_each(|[key, _]| *key = class(*key));
    })?;
    let nodes = &mut builder.nodes[..];
    monitor.each("linking", links.len(), |i| {
        prefetch(nodes, links.get(i + Sorted::AHEAD).map_or(0, |&[node, _]| node as usize));
        let [node, link] = links[i];
        nodes[node as usize].link = link;
    })?;
    drop((classes, links));

    // A document that the scan has not listed has no repeated suffix but the empty one: the root.
    builder.last_nodes = Table::zeroed(documents);
    for &[slot, node] in last_nodes.iter() {
        builder.last_nodes[tape.document_of(slot as usize)] = node;
    }
    builder.with_endings(tape, monitor)
}

/// Fills `classes` with the kept node of every key. Each node's key is taken out of its `link`
/// field, which leaves it linked to the root.
fn find_classes(nodes: &mut [Node], classes: &mut [u32]) {
    classes.fill(0);
    for index in 1..nodes.len() {
        prefetch(classes, nodes.get(index + Sorted::AHEAD).map_or(0, |node| node.link as usize));
        classes[std::mem::take(&mut nodes[index].link) as usize] = narrow(index);
    }
    // Each kept node also gets the keys after its own, up to the next that is kept. Key 0 stays
    // node 0, which in a stored edge means a leaf.
    let mut nearest_kept = 0;
    for class in classes {
        nearest_kept = select_unpredictable(*class == 0, nearest_kept, *class);
        *class = nearest_kept;
    }
}

/// The kept nodes of one section, or of several, numbered from 0. Each has its key in place of its
/// link, and its edges lead to keys.
#[derive(Default)]
struct Fragment<S: Symbol> {
    builder: Builder<S>,
    /// A key, and the node that its class links to, unless that is the root.
    links: Table<[u32; 2]>,
    /// The slot and the node of a document's longest repeated suffix, unless that is the root.
    last_nodes: Table<[u32; 2]>,
}

impl<S: Symbol> Fragment<S> {
    /// Adds the next section's nodes. Their numbers shift, but keys mean the same in all sections.
    fn append(&mut self, next: Self) {
        let first = narrow(self.builder.nodes.len());
        self.builder.append(next.builder);
        self.links.append(next.links, |[key, node]| [key, first + node]);
        self.last_nodes.append(next.last_nodes, |[slot, node]| [slot, first + node]);
    }
}

/// A subtree whose parent is not finished.
#[derive(Clone, Copy)]
struct Child {
    /// Its top node's key, or 0 for a leaf.
    key: u32,
    /// The length of that node's string, or 0 for a leaf.
    depth: u32,
    /// The slot of its first suffix in sorted order.
    slot: u32,
    /// The least and the greatest slot of its suffixes: its first and last occurrence.
    least: u32,
    greatest: u32,
    /// Where in the sets the symbols before its suffixes start.
    first_entry: u32,
    /// Whether one of its suffixes is a whole document.
    starts_document: bool,
}

impl Child {
    /// The edge to it from a node of this depth. A leaf's edge has the slot where its label starts,
    /// and another has its label's length. Both are worked out, to avoid a branch.
    #[inline(always)]
    fn edge(&self, depth: u32) -> StoredEdge {
        let start = self.slot + depth;
        let len = self.depth.wrapping_sub(depth);
        StoredEdge { node: self.key, len_or_start: select_unpredictable(self.key == 0, start, len) }
    }
}

/// Makes the nodes of one section.
struct Scan<'a, S: Symbol> {
    text: Scanner<'a, S>,
    sorted: &'a Sorted,
    /// The symbols before each subtree's suffixes, each with the slot of the first such suffix.
    sets: SymbolSets<'a, S>,
    /// Room for the links to one node: one for each symbol, and a spare for the write without a
    /// branch in `interval`.
    found_links: Vec<[u32; 2]>,
    /// The total size of the kept nodes' sets, which is below three for each slot. Suffixes from a
    /// damaged file could imply far more, so they are counted to bound the memory.
    entry_count: usize,
    fragment: Fragment<S>,
}

impl<'a, S: Symbol> Scan<'a, S> {
    fn new(text: Scanner<'a, S>, sorted: &'a Sorted, alphabet: &'a Alphabet) -> Self {
        let sets = SymbolSets::new(alphabet);
        let found_links = vec![[0; 2]; alphabet.size() + 1];
        Self { text, sorted, sets, found_links, entry_count: 0, fragment: Fragment::default() }
    }

    /// The suffix at `slot` ends at the node that has just been made, so it is a repeated suffix of
    /// its document. It is the longest, unless another occurrence has the same symbol before it.
    fn record_ending(&mut self, slot: u32, node: u32) {
        let before = self.text.symbol_before(slot as usize);
        if before.is_none_or(|symbol| !self.sets.was_shared(symbol)) {
            self.fragment.last_nodes.push([slot, node]);
        }
    }
}

impl<S: Symbol> Intervals for Scan<'_, S> {
    type Child = Child;

    #[inline(always)]
    fn leaf(&mut self, rank: usize) -> Child {
        self.sorted.prefetch_partings(self.text.slots, rank);
        // The symbol before each suffix is a cache miss too.
        let later = self.sorted.suffixes.get(rank + Sorted::AHEAD).copied().unwrap_or(0);
        prefetch(self.text.slots, (later as usize).wrapping_sub(1));

        let slot = self.sorted.suffixes[rank];
        let first_entry = narrow(self.sets.entries.len());
        let before = self.text.symbol_before(slot as usize);
        if let Some(symbol) = before {
            self.sets.entries.push((symbol, slot));
        }
        let starts_document = before.is_none();
        Child { key: 0, depth: 0, slot, least: slot, greatest: slot, first_entry, starts_document }
    }

    #[inline(always)]
    fn interval(&mut self, len: usize, ranks: Range<usize>, children: &[Child]) -> Child {
        let depth = narrow(len);
        // The number that this node gets, if it is kept.
        let node = narrow(self.fragment.builder.nodes.len());
        let mut subtree = Child { key: children[1].slot + 1, depth, ..children[0] };
        for child in &children[1..] {
            subtree.least = subtree.least.min(child.least);
            subtree.greatest = subtree.greatest.max(child.greatest);
            subtree.starts_document |= child.starts_document;
        }

        // Each symbol that two or more children have gives a class that links here. In the second
        // child that has it, the first suffix that it precedes is at `meeting.value`.
        // With the symbol that suffix starts a slot earlier,
        // and a key adds 1, so the value is that node's key as it stands. To avoid a branch, every
        // meeting is written, and the next overwrites it unless it was counted.
        let mut link_count = 0;
        self.sets.unite(subtree.first_entry as usize, |meeting| {
            self.found_links[link_count] = [meeting.value, node];
            link_count += usize::from(meeting.is_second);
            // The set keeps the slot from the first child, which is first in sorted order.
            None
        });

        // A string that starts a document is left-maximal, whatever else precedes it.
        let symbols_before = self.sets.entries.len() - subtree.first_entry as usize;
        let is_left_maximal = symbols_before + usize::from(subtree.starts_document) * 2 >= 2;
        if !is_left_maximal {
            // The longer node of its class has the same edges. The one link that was found would
            // be from within the class, so it is dropped too.
            return subtree;
        }

        self.entry_count += symbols_before;
        assert_sound(self.entry_count <= self.text.slots.len().saturating_mul(3));
        self.fragment.links.extend_from_slice(&self.found_links[..link_count]);
        self.fragment.builder.push_node(Node {
            len: depth,
            link: subtree.key,
            count: narrow(ranks.len()),
            first_end: subtree.least + depth,
            last_end: subtree.greatest + depth,
            ..Node::default()
        });
        for child in children {
            // An edge starts with the symbol that follows this node's string in the child. There is
            // none if the child is a suffix that ends here.
            match self.text.symbol(child.slot as usize + len) {
                Some(symbol) => self.fragment.builder.push_edge(symbol, child.edge(depth)),
                None => self.record_ending(child.slot, node),
            }
        }
        subtree
    }

    fn bytes(&self) -> usize {
        let Fragment { builder, links, last_nodes } = &self.fragment;
        builder.bytes() + links.bytes() + last_nodes.bytes() + self.sets.bytes()
    }
}

#[cfg(test)]
mod tests {
    use endpos_tree::internal::{CompactGraph, Edge};

    use crate::{Cdawg, SuffixArray};

    #[test]
    fn the_worked_example_is_right() {
        let cdawg = Cdawg::from(&SuffixArray::new("banana").unwrap());
        let nodes = cdawg.nodes[..cdawg.nodes.len() - 1].iter().map(|node| (node.len, node.link));
        assert!(nodes.eq([(0, 0), (3, 2), (1, 0)]));
        assert!(matches!(cdawg.edge_on(0, b'n'), Some(Edge::Inner { node: 1, len: 2 })));
        assert_eq!(cdawg.last_nodes[..], [1]);
    }
}
