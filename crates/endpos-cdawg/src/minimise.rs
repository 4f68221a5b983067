//! From sorted suffixes: the nodes of the suffix tree that have the same end positions become one.
//!
//! If all occurrences of a node's string follow the same symbol, the string with that symbol in
//! front is a node with the same end positions. Going on like that ends at a *maximal* node, which
//! stands for its whole class. So one scan of the LCP intervals keeps only the maximal nodes.
//!
//! An edge may lead to a node whose class the scan has not met yet. So nodes are first named by a
//! *key*: one more than the slot of the first suffix of their second child. No two have the same.
//! Putting the one possible symbol in front keeps suffixes in order, so it lowers the key by one.
//! A node's class is therefore the maximal node with the greatest key that is not above its own.
//!
//! A class links to the maximal node that its shortest string becomes without its first symbol.
//! That symbol precedes two or more of the node's children, which is how the scan finds the link.

use std::hint::select_unpredictable;
use std::ops::Range;

use endpos_array::internal::{Alphabet, Intervals, Scanner, Sorted, SymbolSets};
use endpos_core::internal::progress::Monitor;
use endpos_core::{Error, Symbol};
use endpos_storage::{Table, assert_sound, narrow, prefetch};

use crate::builder::{Builder, Counted};
use crate::cdawg::{Node, StoredEdge};

pub(crate) fn minimise<S: Symbol>(
    text: Scanner<'_, S>,
    sorted: Sorted,
    monitor: Monitor<'_>,
) -> Result<Counted<S>, Error> {
    let (tape, alphabet) = (text.tape, Alphabet::of(text.slots));
    let (len, documents) = (sorted.lcp.len(), tape.document_count());
    // The root is stored first but made last, so the first section leaves room for it.
    let root_edges = sorted.lcp[documents..].iter().filter(|&&lcp| lcp == 0).count();
    let sections = sorted.sections(documents, alphabet.section_count(len, monitor));
    let parts =
        monitor.holding(sorted.bytes())?.share("building", len, sections, |ranks, phase| {
            let mut scan = Scan::new(text, &sorted, &alphabet);
            if ranks.start == 0 {
                scan.part.builder = Builder::with_blank_root(root_edges);
            }
            let children = sorted.fold_section(ranks, &mut scan, phase)?;
            Ok((scan.part, children))
        })?;
    let Sorted { suffixes, lcp: mut classes } = sorted;
    drop(suffixes);

    let mut parts = parts.into_iter();
    let (mut all, mut children) = parts.next().unwrap_or_default();
    for (part, more) in parts {
        all.append(part);
        children.extend(more);
    }
    let Part { mut builder, mut links, last_nodes } = all;
    let root = &mut builder.nodes[0];
    (root.count, root.first_end) = (narrow(len), if len == 0 { u32::MAX } else { 0 });
    root.last_end = narrow(len.saturating_sub(1));
    assert_sound(children.len() == documents + root_edges);
    for (index, child) in children[documents..].iter().enumerate() {
        (builder.symbols[index], builder.edges[index]) =
            (text.slots[child.slot as usize], child.edge(0));
    }

    find_classes(&mut builder.nodes, &mut classes);
    let class = |key: u32| classes[key as usize];
    monitor.update("joining edges", &mut builder.edges, |_, edges| {
        edges.iter_mut().for_each(|edge| edge.node = class(edge.node));
    })?;
    monitor.update("finding links", &mut links, |_, links| {
        links.iter_mut().for_each(|[key, _]| *key = class(*key));
    })?;
    let nodes = &mut builder.nodes[..];
    monitor.each("linking", links.len(), |i| {
        prefetch(nodes, links.get(i + Sorted::AHEAD).map_or(0, |&[node, _]| node as usize));
        nodes[links[i][0] as usize].link = links[i][1];
    })?;
    drop((classes, links));

    builder.last_nodes = Table::zeroed(documents);
    for &[slot, node] in last_nodes.iter() {
        builder.last_nodes[tape.document_of(slot as usize)] = node;
    }
    builder.with_endings(tape, monitor)
}

/// Takes each node's key out of its link, and fills `classes` with the class of every key.
fn find_classes(nodes: &mut [Node], classes: &mut [u32]) {
    classes.fill(0);
    for index in 1..nodes.len() {
        prefetch(classes, nodes.get(index + Sorted::AHEAD).map_or(0, |node| node.link as usize));
        classes[std::mem::take(&mut nodes[index].link) as usize] = narrow(index);
    }
    let mut last = 0;
    for class in classes {
        last = select_unpredictable(*class == 0, last, *class);
        *class = last;
    }
}

/// The maximal nodes of one section, or of several. Each has its key in place of its link, and
/// its edges lead to keys.
#[derive(Default)]
struct Part<S: Symbol> {
    builder: Builder<S>,
    /// A key, and the node that its class links to, unless that is the root.
    links: Table<[u32; 2]>,
    /// A slot, and its document's last node, unless that is the root.
    last_nodes: Table<[u32; 2]>,
}

impl<S: Symbol> Part<S> {
    /// Adds the next section's nodes.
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
    /// Both are 0 for a leaf.
    key: u32,
    depth: u32,
    /// The slot of its first suffix in the order, and its least and greatest slots.
    slot: u32,
    least: u32,
    greatest: u32,
    /// Where in the sets the symbols before its suffixes start.
    first_entry: u32,
    /// Whether one of its suffixes is a whole document.
    starts_document: bool,
}

impl Child {
    /// The edge to it from a node of this depth.
    #[inline(always)]
    fn edge(&self, depth: u32) -> StoredEdge {
        let (start, len) = (self.slot + depth, self.depth.wrapping_sub(depth));
        StoredEdge { node: self.key, len_or_start: select_unpredictable(self.key == 0, start, len) }
    }
}

struct Scan<'a, S: Symbol> {
    text: Scanner<'a, S>,
    sorted: &'a Sorted,
    /// The symbols before each subtree's suffixes, each with the slot of the first such suffix.
    sets: SymbolSets<'a, S>,
    /// Room for the links that one node finds.
    found: Vec<[u32; 2]>,
    /// Below three for each slot, unless the suffixes are from a damaged file.
    entry_count: usize,
    part: Part<S>,
}

impl<'a, S: Symbol> Scan<'a, S> {
    fn new(text: Scanner<'a, S>, sorted: &'a Sorted, alphabet: &'a Alphabet) -> Self {
        let (sets, found) = (SymbolSets::new(alphabet), vec![[0; 2]; alphabet.size() + 1]);
        Self { text, sorted, sets, found, entry_count: 0, part: Part::default() }
    }

    /// A document ends with a node. That is its longest suffix to occur twice if no other
    /// occurrence has the same symbol before it.
    fn note_ending(&mut self, slot: u32, node: u32) {
        let before = self.text.symbol_before(slot as usize);
        if before.is_none_or(|symbol| !self.sets.was_shared(symbol)) {
            self.part.last_nodes.push([slot, node]);
        }
    }
}

impl<S: Symbol> Intervals for Scan<'_, S> {
    type Child = Child;

    #[inline(always)]
    fn leaf(&mut self, rank: usize) -> Child {
        self.sorted.prefetch_partings(self.text.slots, rank);
        let later = self.sorted.suffixes.get(rank + Sorted::AHEAD).copied().unwrap_or(0);
        prefetch(self.text.slots, (later as usize).wrapping_sub(1));

        let (slot, first_entry) = (self.sorted.suffixes[rank], narrow(self.sets.entries.len()));
        let before = self.text.symbol_before(slot as usize);
        if let Some(symbol) = before {
            self.sets.entries.push((symbol, slot));
        }
        let starts_document = before.is_none();
        Child { key: 0, depth: 0, slot, least: slot, greatest: slot, first_entry, starts_document }
    }

    #[inline(always)]
    fn interval(&mut self, len: usize, ranks: Range<usize>, children: &[Child]) -> Child {
        let (depth, node) = (narrow(len), narrow(self.part.builder.nodes.len()));
        let mut all = Child { key: children[1].slot + 1, depth, ..children[0] };
        for child in &children[1..] {
            (all.least, all.greatest) =
                (all.least.min(child.least), all.greatest.max(child.greatest));
            all.starts_document |= child.starts_document;
        }
        // With the symbol in front, this suffix starts a slot earlier and is the first of a second
        // child. So its slot is that node's key.
        let mut found = 0;
        self.sets.unite(all.first_entry as usize, |meeting| {
            self.found[found] = [meeting.value, node];
            found += usize::from(meeting.is_second);
            None
        });
        let symbols_before = self.sets.entries.len() - all.first_entry as usize;
        if symbols_before + usize::from(all.starts_document) * 2 < 2 {
            return all;
        }

        self.entry_count += symbols_before;
        assert_sound(self.entry_count <= self.text.slots.len().saturating_mul(3));
        self.part.links.extend_from_slice(&self.found[..found]);
        let (first_end, last_end) = (all.least + depth, all.greatest + depth);
        let count = narrow(ranks.len());
        self.part.builder.push_node(Node {
            len: depth,
            link: all.key,
            count,
            first_end,
            last_end,
            ..Node::default()
        });
        for child in children {
            match self.text.symbol(child.slot as usize + len) {
                Some(symbol) => self.part.builder.push_edge(symbol, child.edge(depth)),
                None => self.note_ending(child.slot, node),
            }
        }
        all
    }

    fn bytes(&self) -> usize {
        let Part { builder, links, last_nodes } = &self.part;
        builder.bytes() + links.bytes() + last_nodes.bytes() + self.sets.bytes()
    }
}
