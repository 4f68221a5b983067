//! How many documents end with a state's strings.
//!
//! A state stores only whether any does. The number is its count less those of its transitions'
//! targets, which is quick to find for all but the wide states. Those that are wide and accept are
//! few, and get a table when the first is asked for.

use std::collections::BTreeMap;

use endpos_core::Symbol;
use endpos_storage::{Table, assert_sound, narrow};

use crate::SuffixAutomaton;
use crate::graph::{CloneId, State};

/// The most transitions that are summed.
const NARROW: usize = 8;

impl<S: Symbol> SuffixAutomaton<S> {
    pub(crate) fn endings(&self, state: State) -> usize {
        if state == State::ROOT {
            return self.tape().document_count();
        }
        if !self.accepts(state) {
            return 0;
        }
        if self.graph.degree(self.tape(), state) > NARROW {
            let table = self.shape.wide_endings.get_or_init(|| self.wide_endings());
            let (clone, _) = state.indices();
            let place = table.partition_point(|&[own, _]| (own as usize) < clone);
            return table[place][1] as usize;
        }
        let mut followed = 0;
        self.graph.for_each_transition(self.tape(), state, |_, target| {
            followed += self.count_of(target);
        });
        assert_sound(followed <= self.count_of(state));
        self.count_of(state) - followed
    }

    /// Each wide clone that accepts, in order, with its number of documents. A document's suffixes
    /// are in the states on the path of links from its end.
    fn wide_endings(&self) -> Table<[u32; 2]> {
        let mut endings = BTreeMap::new();
        for extent in self.tape().extents() {
            let mut clone = self.graph.link(State::prefix(extent.end));
            while clone != CloneId::ROOT {
                if self.graph.degree(self.tape(), clone.into()) > NARROW {
                    *endings.entry(narrow(clone.index())).or_insert(0) += 1;
                }
                let link = self.graph.link(clone);
                assert_sound(self.graph.len(link) < self.graph.len(clone));
                clone = link;
            }
        }
        endings.into_iter().map(|(clone, documents)| [clone, documents]).collect()
    }
}
