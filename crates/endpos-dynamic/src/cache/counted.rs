//! Documents in a [`Bounded`] automaton.
//!
//! New states take the nodes that removals have freed, so a cache of steady size never rebuilds.
//! Only one that has shrunk a lot does, to give those nodes back.

use std::collections::BTreeMap;
use std::ops::Bound;

use endpos_core::internal::query::Locus;

use super::bounded::{Bounded, ROOT};
use super::{Automaton, Step};
use crate::DocumentId;
use crate::generations::{ALLOCATION, Generation, Generations};
use crate::ranking::Entry;
use crate::steps::AutomatonSteps;

#[derive(Clone)]
pub(super) struct Counted {
    states: Bounded,
    documents: BTreeMap<DocumentId, Document>,
    /// Tokens plus documents.
    pub(super) size: usize,
}

#[derive(Clone, Default)]
struct Document {
    tokens: Vec<u32>,
    /// The state in which it ends.
    state: u32,
}

impl Counted {
    pub(super) fn new(depth: usize) -> Self {
        Self { states: Bounded::new(depth), documents: BTreeMap::new(), size: 0 }
    }

    /// Opens the document if it is new, and returns its earlier length.
    fn append(&mut self, id: DocumentId, tokens: &[u32]) -> usize {
        let document = self.documents.entry(id).or_insert_with(|| {
            self.size += 1;
            Document::default()
        });
        for &token in tokens {
            document.state = self.states.push(document.state, token);
        }
        document.tokens.extend_from_slice(tokens);
        self.size += tokens.len();
        document.tokens.len() - tokens.len()
    }

    /// Returns by how much the size has shrunk.
    fn take_out(&mut self, id: DocumentId) -> usize {
        let Some(Document { tokens, .. }) = self.documents.remove(&id) else { return 0 };
        self.states.remove(&tokens);
        self.size -= tokens.len() + 1;
        tokens.len() + 1
    }

    fn len_of(&self, id: DocumentId) -> Option<usize> {
        self.documents.get(&id).map(|document| document.tokens.len())
    }
}

impl Generations<Counted> {
    /// Appends to a document, which is opened if it is new.
    pub(super) fn extend(&mut self, id: DocumentId, tokens: &[u32]) {
        let len = self.append(id, tokens);
        // If the successor has less of it, the copy has yet to pass this document.
        if let Some(successor) = self.successor().filter(|next| next.len_of(id) == Some(len)) {
            successor.append(id, tokens);
        }
        self.pay(tokens.len().max(1));
    }

    pub(super) fn remove(&mut self, id: DocumentId) {
        let size = self.take_out(id);
        if let Some(successor) = self.successor() {
            successor.take_out(id);
        }
        self.pay(size);
    }
}

impl Generation for Counted {
    /// The last document that has been copied whole.
    type Cursor = Option<DocumentId>;

    fn fresh(&self) -> Self {
        Self::new(self.states.depth)
    }

    fn is_empty(&self) -> bool {
        self.size == 0
    }

    /// A token needs at most two states, so at least half of the nodes are free.
    fn is_wasteful(&self) -> bool {
        self.states.node_count() > 4 * self.size + 1
    }

    fn copy(&mut self, successor: &mut Self, last: &mut Self::Cursor, mut tokens: usize) -> bool {
        let start = last.map_or(Bound::Unbounded, Bound::Excluded);
        for (&id, document) in self.documents.range((start, Bound::Unbounded)) {
            let rest = &document.tokens[successor.len_of(id).unwrap_or(0)..];
            successor.append(id, &rest[..rest.len().min(tokens)]);
            if rest.len() >= tokens {
                return false;
            }
            tokens -= rest.len() + 1;
            *last = Some(id);
        }
        true
    }

    fn give_back(&mut self, allowance: &mut usize) {
        self.states.give_back(allowance);
        while *allowance > 0
            && let Some((_, document)) = self.documents.pop_last()
        {
            *allowance = allowance.saturating_sub(ALLOCATION + size_of_val(&document.tokens[..]));
        }
    }

    fn bytes(&self) -> usize {
        let tokens: usize = self.documents.values().map(|each| each.tokens.capacity()).sum();
        let documents = self.documents.len() * size_of::<(DocumentId, Document)>();
        self.states.bytes() + tokens * size_of::<u32>() + documents
    }

    fn steps(&self) -> AutomatonSteps {
        AutomatonSteps { transitions: self.states.steps, tour: 0 }
    }
}

fn step(entry: Entry) -> Step<u32> {
    Step { token: entry.symbol, count: entry.count as usize, place: entry.value }
}

impl Automaton for Counted {
    type State = u32;

    const ROOT: u32 = ROOT;

    fn document(&self, id: DocumentId) -> Option<(&[u32], u32)> {
        self.documents.get(&id).map(|document| (&document.tokens[..], document.state))
    }

    fn len(&self, state: u32) -> usize {
        self.states.node(state).len as usize
    }

    fn link(&self, state: u32) -> u32 {
        self.states.node(state).link
    }

    fn count(&self, state: u32) -> usize {
        self.states.node(state).count as usize
    }

    fn follow(&self, mut from: Locus<u32>, token: u32) -> Locus<u32> {
        loop {
            let node = self.states.node(from.place);
            match node.transitions.get(token) {
                Some(entry) => return Locus { place: entry.value, len: from.len + 1 },
                None if from.place == ROOT => return from,
                None => from = Locus { place: node.link, len: self.len(node.link) },
            }
        }
    }

    fn best_step(&self, state: u32) -> Option<Step<u32>> {
        self.states.node(state).transitions.best().map(step)
    }

    fn top_steps(&self, state: u32, least: usize, limit: usize) -> Vec<Step<u32>> {
        self.states.node(state).transitions.top(least, limit).into_iter().map(step).collect()
    }
}
