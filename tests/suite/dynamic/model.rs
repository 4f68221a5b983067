//! A `DynamicAutomaton` beside plain vectors, and sequences of changes to both.

use std::collections::BTreeMap;
use std::ops::Range;

use endpos::prelude::*;
use endpos_dynamic::{DocumentId, DynamicAutomaton, Occurrence};
use endpos_tests::texts::{all_strings, alphabet, for_seeded};
use proptest::collection::vec;
use proptest::prelude::*;

use super::is_rebuilding;

/// Documents are picked by a number, modulo how many there are.
#[derive(Clone, Debug)]
pub(super) enum Change<S> {
    Open,
    Push(usize, S),
    /// Pushes the symbol that lies this far back, a few times, which makes periodic text.
    Repeat(usize, usize),
    /// Pushes the second document's symbols, from an offset, to the first.
    Copy(usize, usize, usize),
    Remove(usize),
}

#[derive(Clone, Default)]
pub(super) struct Model<S: Symbol> {
    pub(super) automaton: DynamicAutomaton<S>,
    /// Each live document's symbols, and when each of its prefixes was completed.
    pub(super) documents: BTreeMap<DocumentId, (Vec<S>, Vec<usize>)>,
    clock: usize,
}

impl<S: Symbol> Model<S> {
    pub(super) fn open(&mut self) -> DocumentId {
        let id = self.automaton.open_document().unwrap();
        self.clock += 1;
        assert!(self.documents.insert(id, (vec![], vec![self.clock])).is_none());
        id
    }

    pub(super) fn push(&mut self, id: DocumentId, symbol: S) {
        self.automaton.push(id, symbol).unwrap();
        self.clock += 1;
        let (symbols, times) = self.documents.get_mut(&id).unwrap();
        symbols.push(symbol);
        times.push(self.clock);
    }

    pub(super) fn remove(&mut self, id: DocumentId) {
        self.automaton.remove_document(id).unwrap();
        self.documents.remove(&id);
    }

    /// Opens a document if there is none to pick.
    pub(super) fn pick(&mut self, number: usize) -> DocumentId {
        let picked = self.documents.keys().nth(number % self.documents.len().max(1)).copied();
        picked.unwrap_or_else(|| self.open())
    }

    /// Makes a change, and calls `check` after each call to the automaton that it takes.
    pub(super) fn apply(&mut self, change: &Change<S>, check: impl Fn(&Self)) {
        let symbols_of = |model: &mut Self, number| {
            let id = model.pick(number);
            model.documents[&id].0.clone()
        };
        let (number, symbols) = match *change {
            Change::Open => {
                self.open();
                return check(self);
            }
            Change::Remove(number) => {
                let id = self.pick(number);
                self.remove(id);
                return check(self);
            }
            Change::Push(number, symbol) => (number, vec![symbol]),
            Change::Repeat(number, period) => {
                let own = symbols_of(self, number);
                let last = &own[own.len().saturating_sub(period)..];
                (number, last.iter().copied().cycle().take(4).collect())
            }
            Change::Copy(number, source, offset) => {
                (number, symbols_of(self, source).into_iter().skip(offset).take(5).collect())
            }
        };
        let id = self.pick(number);
        for symbol in symbols {
            self.push(id, symbol);
            check(self);
        }
    }

    pub(super) fn text(&self) -> Text<S> {
        Text::from_documents(self.documents.values().map(|(symbols, _)| symbols))
    }

    /// Each occurrence of a pattern, by when it was completed.
    pub(super) fn history(&self, pattern: &[S]) -> Vec<Occurrence> {
        let mut all = Vec::new();
        for (&document, (symbols, times)) in &self.documents {
            let offsets = (0..=symbols.len()).filter(|&i| symbols[i..].starts_with(pattern));
            all.extend(
                offsets.map(|i| (times[i + pattern.len()], Occurrence { document, offset: i })),
            );
        }
        all.sort();
        all.into_iter().map(|(_, occurrence)| occurrence).collect()
    }

    /// Each symbol that has followed a pattern, by when it was pushed.
    pub(super) fn followers(&self, pattern: &[S]) -> Vec<S> {
        let after = |Occurrence { document, offset }| {
            let ((symbols, times), end) = (&self.documents[&document], offset + pattern.len());
            Some((*times.get(end + 1)?, symbols[end]))
        };
        let by_time: BTreeMap<_, _> = self.history(pattern).into_iter().filter_map(after).collect();
        by_time.into_values().collect()
    }
}

/// Calls `check` after each change of every sequence of up to `len`, from three documents of which
/// the last is long enough that removing another causes no rebuild.
pub(super) fn after_all_short_changes(len: u32, check: impl Fn(&Model<u8>)) {
    let mut start = Model::default();
    let ballast = [start.open(), start.open(), start.open()][2];
    (2..5).for_each(|symbol| start.push(ballast, symbol));
    let changes = [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(to, symbol)| Change::Push(to, symbol));
    let changes = [&changes[..], &[Change::Remove(0)]].concat();
    for picks in all_strings(&[0, 1, 2, 3, 4], len) {
        let mut model = start.clone();
        picks.iter().for_each(|&pick| model.apply(&changes[usize::from(pick)], |_| ()));
        check(&model);
    }
}

/// Calls `check` after each step of random sequences of changes. It also gets the text that there
/// would be without removals, as a source of patterns that occur no longer.
pub(super) fn after_random_changes<S: Symbol>(cases: u32, check: impl Fn(&Model<S>, &[Vec<S>])) {
    for_seeded(cases, changes::<S>(0..50), |changes| {
        let (mut model, mut ever) = (Model::default(), BTreeMap::new());
        for change in &changes {
            let earlier: Vec<_> = ever.values().cloned().collect();
            model.apply(change, |model| check(model, &earlier));
            ever.extend(model.documents.iter().map(|(&id, (symbols, _))| (id, symbols.clone())));
        }
    });
}

/// Calls `check` after each step of random changes that begin when a rebuild does, and go on until
/// it has ended.
pub(super) fn during_rebuilds(cases: u32, check: impl Fn(&Model<u8>, &[Vec<u8>])) {
    let steps = std::cell::Cell::new(0);
    for_seeded(cases, (vec(0..3u8, 48), changes::<u8>(40..41)), |(symbols, changes)| {
        let mut model = Model::default();
        let ids = [(); 12].map(|()| model.open());
        symbols.iter().zip(ids.iter().cycle()).for_each(|(&symbol, &id)| model.push(id, symbol));
        // The first of these is not quite waste enough.
        for waste in [&[&symbols[..], &symbols[..11]].concat(), &Vec::new()] {
            let id = model.open();
            waste.iter().for_each(|&symbol| model.push(id, symbol));
            model.remove(id);
        }
        assert!(is_rebuilding(&model.automaton.memory_usage()));
        let earlier = [symbols[..8].to_vec()];
        for change in &changes {
            if is_rebuilding(&model.automaton.memory_usage()) {
                steps.set(steps.get() + 1);
                model.apply(change, |model| check(model, &earlier));
            }
        }
        assert!(!is_rebuilding(&model.automaton.memory_usage()));
    });
    assert!(steps.get() > 4 * cases, "{steps:?}");
}

fn changes<S: Symbol>(len: Range<usize>) -> impl Strategy<Value = Vec<Change<S>>> {
    prop_oneof![1..4usize, 4..20usize].prop_flat_map(move |size| {
        let symbol = prop::sample::select(alphabet::<S>(size));
        let change = prop_oneof![
            3 => Just(Change::Open),
            10 => (0..6usize, symbol).prop_map(|(to, symbol)| Change::Push(to, symbol)),
            1 => (0..6usize, 1..4usize).prop_map(|(to, period)| Change::Repeat(to, period)),
            2 => (0..6usize, 0..6usize, 0..3usize).prop_map(|(a, b, i)| Change::Copy(a, b, i)),
            2 => (0..6usize).prop_map(Change::Remove),
        ];
        vec(change, len.clone())
    })
}
