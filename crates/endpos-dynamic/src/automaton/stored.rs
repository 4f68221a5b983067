//! One generation of a dynamic automaton: the live documents, and those removed since it was begun.

use endpos_core::Symbol;
use endpos_storage::{Table, narrow, partition_point};

use super::DocumentId;
use super::marks::ByTime;
use super::wide::Wide;
use crate::chunked::Chunked;
use crate::explicit::{Explicit, ROOT, State};
use crate::generations::ALLOCATION;
use crate::generations::Generation;
use crate::steps::AutomatonSteps;
use crate::tour::{Item, Kind, Sequence};

/// Passing over this many removed prefixes takes less time than copying one live one.
const SKIPS: usize = 16;

#[derive(Clone)]
pub(crate) struct Stored<S: Symbol> {
    /// A state's payload is its prefix link.
    pub(super) states: Explicit<S>,
    /// Only live documents have marks here, so the others count for nothing.
    pub(super) tour: Sequence<ByTime>,
    pub(super) wide: Wide,
    /// In the order of opening, which is that of their ids.
    pub(super) documents: Chunked<Document<S>>,
    /// Every stored prefix, the empty ones included, in the order of arrival. Its index is its
    /// *time*.
    pub(super) prefixes: Table<Prefix>,
    pub(super) live_documents: usize,
    pub(super) live_symbols: usize,
}

#[derive(Clone)]
pub(super) struct Document<S: Symbol> {
    pub(super) id: DocumentId,
    live: bool,
    pub(super) symbols: Table<S>,
    /// The state whose longest string is the whole document.
    pub(super) state: State,
    /// The time of its longest prefix.
    time: u32,
    /// Its index in the successor, once that has it.
    copy: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Prefix {
    /// An index into `documents`.
    pub(super) document: u32,
    pub(super) len: u32,
    /// The time of the prefix that is one shorter, unless this one is empty.
    shorter: u32,
}

impl<S: Symbol> Stored<S> {
    pub(super) fn new() -> Self {
        Self {
            states: Explicit::default(),
            tour: Sequence::of_root(ByTime),
            wide: Wide::default(),
            documents: Chunked::default(),
            prefixes: Table::new(),
            live_documents: 0,
            live_symbols: 0,
        }
    }

    pub(super) fn live(&self) -> impl DoubleEndedIterator<Item = &Document<S>> + Clone {
        self.documents.iter().filter(|document| document.live)
    }

    pub(super) fn live_prefixes(&self) -> usize {
        self.live_symbols + self.live_documents
    }

    /// Whether anything is stored that only a removed document needed.
    pub(super) fn has_remains(&self) -> bool {
        self.live_documents < self.documents.len()
    }

    /// The index of a live document.
    pub(super) fn index_of(&self, id: DocumentId) -> Option<usize> {
        let all = 0..self.documents.len();
        let index = partition_point(all.clone(), |index| self.documents[index].id < id);
        let document = all.contains(&index).then(|| &self.documents[index])?;
        (document.id == id && document.live).then_some(index)
    }

    /// The live prefix of this time.
    pub(super) fn prefix(&self, time: usize) -> &[S] {
        let prefix = self.prefixes[time];
        &self.documents[prefix.document as usize].symbols[..prefix.len as usize]
    }

    pub(super) fn start(&mut self, id: DocumentId) {
        let time = self.prefixes.len();
        self.tour.mark(ROOT, Kind::End, time);
        self.prefixes.push(Prefix { document: narrow(self.documents.len()), len: 0, shorter: 0 });
        let symbols = Table::new();
        let time = narrow(time);
        self.documents.push(Document { id, live: true, symbols, state: ROOT, time, copy: 0 });
        self.live_documents += 1;
    }

    pub(super) fn append(&mut self, index: usize, symbol: S) {
        let document = &mut self.documents[index];
        let time = self.prefixes.len();
        let growth = self.states.extend(document.state, symbol, |q| self.tour.prefetch_state(q));
        self.tour.prefetch_growth(&growth);
        self.states.set_payload(growth.state, document.state.index());
        if let Some(split) = growth.split {
            self.states.set_payload(split.clone, split.prefix.index());
        }
        let unranked = self.wide.count(&document.symbols, symbol, time);
        self.tour.mark(document.state, Kind::Followed, time);
        self.tour.grow(&growth);
        self.tour.mark(growth.state, Kind::End, time);
        // A context has gained a follower only if the two are longer than what occurred before.
        if growth.leaf_under.is_some_and(|link| self.states.len(link) <= unranked.len) {
            self.wide.rank_if_wide(&document.symbols, unranked, &self.states, &self.tour);
        }

        document.symbols.push(symbol);
        let len = narrow(document.symbols.len());
        let shorter = document.time;
        self.prefixes.push(Prefix { document: narrow(index), len, shorter });
        (document.state, document.time) = (growth.state, narrow(time));
        self.live_symbols += 1;
    }

    /// Takes a live document out of every count, and returns its length.
    pub(super) fn remove(&mut self, index: usize) -> usize {
        let document = &mut self.documents[index];
        document.live = false;
        let symbols = std::mem::take(&mut document.symbols);
        self.live_documents -= 1;
        self.live_symbols -= symbols.len();

        // The time of each prefix, by its length.
        let mut times = vec![document.time as usize; symbols.len() + 1];
        for len in (0..symbols.len()).rev() {
            times[len] = self.prefixes[times[len + 1]].shorter as usize;
        }
        let both = |&time| [Kind::End, Kind::Followed].map(|kind| Item::new(kind, time));
        let mut marks = Vec::from_iter(times[1..].iter().rev().flat_map(both));
        marks.push(Item::new(Kind::End, times[0]));
        self.tour.unmark(&marks);
        for len in (1..=symbols.len()).rev() {
            self.wide.uncount(&symbols[..len], times[len], &self.states, &self.tour);
        }
        symbols.len()
    }

    pub(super) fn components(&self) -> [(&'static str, usize); 4] {
        let symbols: usize = self.live().map(|document| document.symbols.bytes()).sum();
        [
            ("text", symbols + self.documents.bytes()),
            ("states", self.states.bytes() + self.wide.bytes()),
            ("tour", self.tour.bytes()),
            ("order of arrival", self.prefixes.bytes()),
        ]
    }
}

impl<S: Symbol> Generation for Stored<S> {
    /// The time of the next prefix.
    type Cursor = usize;

    fn fresh(&self) -> Self {
        Self::new()
    }

    fn is_empty(&self) -> bool {
        self.live_documents == 0
    }

    fn is_wasteful(&self) -> bool {
        self.prefixes.len() > 2 * self.live_prefixes()
    }

    /// Replays the live prefixes in their order, which keeps what is earliest and what is most
    /// recent. New prefixes come last in that order, so the copy meets them by itself.
    fn copy(&mut self, successor: &mut Self, time: &mut usize, symbols: usize) -> bool {
        let mut credit = symbols.saturating_mul(SKIPS);
        while credit > 0 && *time < self.prefixes.len() {
            let prefix = self.prefixes[*time];
            let document = &mut self.documents[prefix.document as usize];
            *time += 1;
            credit = credit.saturating_sub(if document.live { SKIPS } else { 1 });
            match (prefix.len as usize).checked_sub(1) {
                _ if !document.live => {}
                Some(offset) => successor.append(document.copy as usize, document.symbols[offset]),
                None => {
                    document.copy = narrow(successor.documents.len());
                    successor.start(document.id);
                }
            }
        }
        *time == self.prefixes.len()
    }

    fn give_back(&mut self, allowance: &mut usize) {
        self.states.give_back(allowance);
        self.tour.give_back(allowance);
        self.wide.give_back(allowance);
        self.prefixes.give_back(allowance);
        self.documents.give_back(allowance, |document, left| {
            document.symbols.give_back(left);
            *left = left.saturating_sub(ALLOCATION);
        });
    }

    fn bytes(&self) -> usize {
        self.components().iter().map(|(_, bytes)| bytes).sum()
    }

    fn steps(&self) -> AutomatonSteps {
        AutomatonSteps { transitions: self.states.steps, tour: self.tour.steps }
    }
}
