//! The tables that give nodes their ids and their parents.

use endpos_array::internal::RangeMinima;
use endpos_automaton::internal::SlotNumbers;
use endpos_core::Symbol;
use endpos_storage::{Lazy, Table, assert_sound, narrow};

use super::NodeId;
use crate::SuffixTree;
use crate::compact::{CompactGraph, FlatGraph};
use crate::tree::{Kind, Target, depth};

/// The tables that only the shape needs, each built when it is first asked for.
#[derive(Clone, Default)]
pub(crate) struct Shape {
    numbering: Lazy<SlotNumbers>,
    parents: Lazy<Parents>,
    pub(super) ancestors: Lazy<RangeMinima>,
}

/// Parents' ids.
#[derive(Clone)]
pub(super) struct Parents {
    /// By the id of a stored node.
    pub(super) of_nodes: Table<u32>,
    /// By slot. A suffix that ends at a stored node has that node here.
    pub(super) of_suffixes: Table<u32>,
}

impl Shape {
    pub(crate) fn components(&self) -> [(&'static str, Option<usize>); 3] {
        [
            ("node numbers", self.numbering.get().map(SlotNumbers::bytes)),
            ("parents", self.parents.get().map(|p| p.of_nodes.bytes() + p.of_suffixes.bytes())),
            ("common ancestors", self.ancestors.get().map(RangeMinima::bytes)),
        ]
    }
}

impl<S: Symbol> SuffixTree<S> {
    /// Ids go to the stored nodes backwards, and then to the leaves. A suffix has a leaf unless it
    /// occurs elsewhere too, and then so do all shorter suffixes.
    fn numbering(&self) -> &SlotNumbers {
        self.shape.numbering.get_or_init(|| {
            let mut leaves = vec![0; self.text.document_count()];
            for target in self.targets.iter() {
                if let Kind::Leaf(slot) = target.kind() {
                    leaves[self.tape().document_of(slot)] += 1;
                }
            }
            let runs =
                self.tape().extents().zip(leaves).map(|(extent, n)| extent.start..extent.start + n);
            SlotNumbers::new(self.root_node() + 1, runs)
        })
    }

    pub(super) fn id(&self, target: Target) -> NodeId {
        match target.kind() {
            Kind::Node(node) => NodeId::from_index(self.root_node() - node),
            Kind::Leaf(slot) => self.node_of_slot(slot),
        }
    }

    pub(super) fn node_of_slot(&self, slot: usize) -> NodeId {
        let leaf = self.numbering().number(self.tape(), slot);
        leaf.map_or_else(|| NodeId(self.parents().of_suffixes[slot]), NodeId::from_index)
    }

    pub(super) fn stored(&self, node: NodeId) -> Kind {
        match self.root_node().checked_sub(node.index()) {
            Some(node) => Kind::Node(node),
            None => Kind::Leaf(self.numbering().slot(node.index())),
        }
    }

    pub(super) fn parents(&self) -> &Parents {
        self.shape.parents.get_or_init(|| {
            let root = self.root_node();
            let mut of_nodes = Table::zeroed(root + 1);
            let mut of_suffixes = Table::zeroed(self.suffixes.len());
            for node in 0..=root {
                let id = narrow(root - node);
                if self.has_endings(node) {
                    self.endings(node, depth(self, node)).for_each(|slot| of_suffixes[slot] = id);
                }
                for target in &self.targets[self.edges_of(node)] {
                    match target.kind() {
                        Kind::Node(child) => {
                            assert_sound(child < node);
                            of_nodes[root - child] = id;
                        }
                        Kind::Leaf(slot) => of_suffixes[slot] = id,
                    }
                }
            }
            Parents { of_nodes, of_suffixes }
        })
    }
}
