//! The state of every short string of DNA, or of any text that is nearly all four symbols.
//!
//! In such a text all short strings are about equally frequent, so no small table of the frequent
//! ones helps much. But there are few enough to list them all, as a complete trie without pointers:
//! the children of entry `i` are the four from `4i + 1` on. A search then finds the state of its
//! first k symbols, a *k-mer*, by arithmetic and one read, where the graph would take k reads.
//!
//! # Example
//!
//! With the bases `ACGT` as codes 0 to 3, the empty string is entry 0, `C` is 4 × 0 + 1 + 1 = 2,
//! `CA` is 4 × 2 + 1 + 0 = 9, and `CAT` is 4 × 9 + 1 + 3 = 40. `CATG` stops at entry 40 if the
//! table has only three levels below the root, and `CANT` stops at entry 9, since `N` is no base.
//!
//! # Invariant
//!
//! An entry is the state of its string, or else the root, which says nothing. The table's length
//! alone says where a lookup stops, so k is stored nowhere.

use endpos_core::internal::error::ensure;
use endpos_core::internal::file::{Contents, Loader};
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Symbol};
use endpos_storage::{Table, map_on_threads, prefetch};

use crate::graph::{Graph, State};

/// In a shorter text the first steps cost next to nothing.
const MIN_SLOTS: usize = 1 << 14;
/// The symbols that are sampled, to see whether it is such a text.
const SAMPLES: usize = 1000;
/// The entries whose children one thread finds at a time.
const PARENTS: usize = 1 << 12;
/// The code of any other symbol.
const OTHER: u8 = 4;

#[derive(Clone)]
pub(crate) struct Kmers {
    bases: [u8; 4],
    codes: [u8; 256],
    /// The word of each string's state. The root's word means "no entry", and not "does not
    /// occur": the search then starts at the root, and finds out. Empty for other texts.
    states: Table<u32>,
}

impl Kmers {
    /// Lists the strings up to the length at which each occurs 4 to 16 times on average.
    pub(crate) fn new<S: Symbol>(graph: &Graph<S>, tape: &Tape<S>) -> Self {
        let Some(bases) = bases(tape) else { return Self::of([0; 4], Table::new()) };
        let longest = (tape.slots().len() / 4).ilog(4);
        // 1 + 4 + … + 4^longest entries. Each level is filled from the one above, by one step.
        let mut states = Table::<u32>::zeroed(4usize.pow(longest + 1) / 3);
        for level in 0..longest {
            let first_parent = 4usize.pow(level) / 3;
            let (above, below) = states.split_at_mut(4 * first_parent + 1);
            let tasks = above[first_parent..].chunks(PARENTS).zip(below.chunks_mut(4 * PARENTS));
            map_on_threads(tasks, |(parents, children)| {
                for (index, (&parent, children)) in
                    parents.iter().zip(children.chunks_mut(4)).enumerate()
                {
                    let later = parents.get(index + 16).copied().unwrap_or(parent);
                    graph.prefetch_state(tape, State::of_word(later));
                    let state = State::of_word(parent);
                    // If a string does not occur, nor does any that starts with it.
                    if level > 0 && state == State::ROOT {
                        continue;
                    }
                    for (child, base) in children.iter_mut().zip(bases) {
                        let next =
                            S::from_number(base.into()).and_then(|s| graph.step(tape, state, s));
                        *child = next.unwrap_or(State::ROOT).to_word();
                    }
                }
            });
        }
        Self::of(bases, states)
    }

    fn of(bases: [u8; 4], states: Table<u32>) -> Self {
        let mut codes = [OTHER; 256];
        (0..).zip(bases).for_each(|(code, base)| codes[usize::from(base)] = code);
        Self { bases, codes, states }
    }

    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.states.is_empty()
    }

    /// The entry of a pattern's longest prefix that has one, and that prefix's length. It starts to
    /// load the entry.
    #[inline(always)]
    pub(crate) fn entry<S: Symbol>(&self, pattern: &[S]) -> (usize, usize) {
        let mut entry = 0;
        let mut len = 0;
        for &symbol in pattern {
            let code = self.codes.get(symbol.into() as usize).copied().unwrap_or(OTHER);
            let child = 4 * entry + 1 + usize::from(code);
            if code == OTHER || child >= self.states.len() {
                break;
            }
            (entry, len) = (child, len + 1);
        }
        prefetch(&self.states, entry);
        (entry, len)
    }

    /// The state that an [entry](Self::entry) has, and the symbols up to it. The table must not be
    /// empty.
    #[inline(always)]
    pub(crate) fn read(&self, (entry, len): (usize, usize)) -> (State, usize) {
        let state = State::of_word(self.states[entry]);
        (state, if state == State::ROOT { 0 } else { len })
    }

    /// Checks that every entry is true, whatever the bases are and wherever the table stops. The
    /// graph must be known to be right.
    pub(crate) fn check<S: Symbol>(&self, graph: &Graph<S>, tape: &Tape<S>) -> Result<(), Error> {
        const WRONG: &str = "a shortcut for k-mers is wrong";
        let bases_differ = (1..4).all(|code| !self.bases[..code].contains(&self.bases[code]));
        ensure(bases_differ || (self.is_empty() && self.bases == [0; 4]), WRONG)?;

        // A parent may have no entry although its children do, so the walk carries each string's
        // true state, or `None` if it does not occur, and never reads it from the table.
        let mut pending = vec![(0, Some(State::ROOT))];
        while let Some((entry, state)) = pending.pop() {
            let Some(&word) = self.states.get(entry) else { continue };
            let stored = State::of_word(word);
            ensure(stored == State::ROOT || Some(stored) == state, WRONG)?;
            let children = (4 * entry + 1..self.states.len()).zip(self.bases);
            pending.extend(children.map(|(child, base)| {
                let step = |state| graph.step(tape, state, S::from_number(base.into())?);
                (child, state.and_then(step))
            }));
        }
        Ok(())
    }

    pub(crate) fn bytes(&self) -> usize {
        self.states.bytes()
    }

    pub(crate) fn store<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.table("bases", &self.bases);
        contents.table("k-mers", &self.states);
    }

    pub(crate) fn load(loader: &mut Loader<'_>) -> Result<Self, Error> {
        let bases = loader.table_of_len::<u8>("bases", 4)?;
        Ok(Self::of(std::array::from_fn(|code| bases[code]), loader.table("k-mers")?))
    }
}

/// The four symbols below 256 that are each a twentieth or more of a long text, if together they
/// are nine tenths of it.
fn bases<S: Symbol>(tape: &Tape<S>) -> Option<[u8; 4]> {
    let slots = tape.slots();
    if slots.len() < MIN_SLOTS {
        return None;
    }
    let mut counts = [0; 256];
    let mut total = 0;
    let sampled = (0..slots.len()).step_by((slots.len() / SAMPLES) | 1);
    for symbol in sampled.filter_map(|slot| tape.symbol(slot)) {
        counts.get_mut(symbol.into() as usize).into_iter().for_each(|count| *count += 1);
        total += 1;
    }
    let count = |base: u8| counts[usize::from(base)];
    let frequent: Vec<u8> = (0..=255).filter(|&base| 20 * count(base) >= total).collect();
    let bases: [u8; 4] = frequent.try_into().ok()?;
    (10 * bases.map(count).iter().sum::<usize>() >= 9 * total).then_some(bases)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worked_example_is_right() {
        let kmers = Kmers::of(*b"ACGT", Table::zeroed(1 + 4 + 16 + 64));
        assert_eq!(kmers.entry(b"C"), (2, 1));
        assert_eq!(kmers.entry(b"CATG"), (40, 3));
        assert_eq!(kmers.entry(b"CANT"), (9, 2));
    }
}
