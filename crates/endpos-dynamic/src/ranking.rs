//! The symbols that have followed a context, with the most frequent always at hand.
//!
//! They form a binary max-heap. A count that changes by one seldom moves its entry, and never by
//! more than the heap's height.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::{mem, slice};

use endpos_storage::narrow;
use rustc_hash::FxHashMap;

/// Up to this many entries are searched one by one.
const FEW: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Entry {
    pub(crate) symbol: u32,
    pub(crate) count: u32,
    /// A number of the owner's.
    pub(crate) value: u32,
}

/// Equal counts rank by the lesser value if `BY_VALUE`, and else by the lesser symbol.
#[derive(Clone)]
pub(crate) enum Ranking<const BY_VALUE: bool> {
    /// Most contexts have one follower, which needs no allocation.
    One(Entry),
    Few(Box<[Entry]>),
    Many(Box<Indexed>),
}

#[derive(Clone)]
pub(crate) struct Indexed {
    heap: Vec<Entry>,
    /// Where each symbol is in the heap.
    places: FxHashMap<u32, u32>,
}

impl<const BY_VALUE: bool> Ranking<BY_VALUE> {
    #[inline(always)]
    pub(crate) fn best(&self) -> Option<Entry> {
        self.heap().first().copied()
    }

    /// The first `limit` entries that have a count of at least `least`, in order. It looks at no
    /// more than twice as many.
    pub(crate) fn top(&self, least: usize, limit: usize) -> Vec<Entry> {
        let heap = self.heap();
        let candidate = |place: usize| {
            let entry = heap.get(place).filter(|entry| entry.count as usize >= least)?;
            Some((Self::rank(*entry), place))
        };
        let mut frontier = BinaryHeap::from_iter(candidate(0));
        let mut top = Vec::new();
        while top.len() < limit
            && let Some((_, place)) = frontier.pop()
        {
            top.push(heap[place]);
            frontier.extend([2 * place + 1, 2 * place + 2].into_iter().filter_map(candidate));
        }
        top
    }

    #[inline(always)]
    pub(crate) fn get(&self, symbol: u32) -> Option<Entry> {
        self.place_of(symbol).map(|place| self.heap()[place])
    }

    /// Changes a symbol's entry if it has one, and returns what that was. An entry whose count
    /// becomes zero leaves.
    #[inline]
    pub(crate) fn update(&mut self, symbol: u32, change: impl FnOnce(&mut Entry)) -> Option<Entry> {
        let place = self.place_of(symbol)?;
        let old = self.heap()[place];
        let mut new = old;
        change(&mut new);
        match self {
            _ if new.count == 0 => self.remove(place),
            Self::One(entry) => *entry = new,
            _ => self.settle(place, new),
        }
        Some(old)
    }

    /// Adds the entry of a symbol that has none.
    pub(crate) fn insert(&mut self, entry: Entry) {
        let place = self.heap().len();
        match self {
            Self::Many(many) => {
                many.heap.push(entry);
                many.places.insert(entry.symbol, narrow(place));
            }
            _ if place == 0 => return *self = Self::One(entry),
            _ => *self = Self::of_heap([self.heap(), &[entry]].concat()),
        }
        self.settle(place, entry);
    }

    /// The bytes that it owns.
    pub(crate) fn bytes(&self) -> usize {
        match self {
            Self::One(_) => 0,
            Self::Few(heap) => size_of_val(&heap[..]),
            Self::Many(many) => {
                let heap = many.heap.capacity() * size_of::<Entry>();
                size_of::<Indexed>() + heap + many.places.capacity() * size_of::<[u32; 2]>()
            }
        }
    }

    #[inline(always)]
    fn rank(entry: Entry) -> (u32, Reverse<u32>) {
        (entry.count, Reverse(if BY_VALUE { entry.value } else { entry.symbol }))
    }

    #[inline(always)]
    fn heap(&self) -> &[Entry] {
        match self {
            Self::One(entry) => slice::from_ref(entry),
            Self::Few(heap) => heap,
            Self::Many(many) => &many.heap,
        }
    }

    #[inline(always)]
    fn place_of(&self, symbol: u32) -> Option<usize> {
        match self {
            Self::Many(many) => many.places.get(&symbol).map(|&place| place as usize),
            _ => self.heap().iter().position(|entry| entry.symbol == symbol),
        }
    }

    fn of_heap(heap: Vec<Entry>) -> Self {
        match heap[..] {
            [entry] => Self::One(entry),
            _ if heap.len() <= FEW => Self::Few(heap.into()),
            _ => {
                let places = heap.iter().map(|entry| entry.symbol).zip(0..).collect();
                Self::Many(Box::new(Indexed { heap, places }))
            }
        }
    }

    /// The last entry fills the gap.
    fn remove(&mut self, place: usize) {
        let len = self.heap().len() - 1;
        let last = self.heap()[len];
        match self {
            Self::Many(many) => {
                many.places.remove(&many.heap.swap_remove(place).symbol);
                if 4 * len < many.heap.capacity() {
                    many.heap.shrink_to_fit();
                    *self = Self::of_heap(mem::take(&mut many.heap));
                } else if place < len {
                    many.places.insert(last.symbol, narrow(place));
                }
            }
            _ => *self = Self::of_heap(self.heap()[..len].to_vec()),
        }
        if place < len {
            self.settle(place, last);
        }
    }

    /// Writes an entry at its place, and moves it up or down until the heap is in order.
    fn settle(&mut self, start: usize, entry: Entry) {
        let (heap, mut places) = match self {
            Self::One(only) => (slice::from_mut(only), None),
            Self::Few(heap) => (&mut heap[..], None),
            Self::Many(many) => (&mut many.heap[..], Some(&mut many.places)),
        };
        let mut record = |entry: Entry, place| {
            if let Some(places) = &mut places {
                places.insert(entry.symbol, narrow(place));
            }
        };
        let mut place = start;
        loop {
            let rank_at = |place: usize| Self::rank(heap[place]);
            let parent = place.checked_sub(1).map(|before| before / 2);
            let children = 2 * place + 1..heap.len().min(2 * place + 3);
            let best_child = || children.max_by_key(|&child| rank_at(child));
            let next = (parent.filter(|&parent| rank_at(parent) < Self::rank(entry)))
                .or_else(|| best_child().filter(|&child| rank_at(child) > Self::rank(entry)));
            let Some(next) = next else { break };
            heap[place] = heap[next];
            record(heap[place], place);
            place = next;
        }
        heap[place] = entry;
        if place != start {
            record(entry, place);
        }
    }
}

impl<const BY_VALUE: bool> Default for Ranking<BY_VALUE> {
    fn default() -> Self {
        Self::Few(Box::default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_sorting_while_it_fills_and_empties() {
        let mut seed = 1u64;
        let mut below = |bound: u32| {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (seed >> 33) as u32 % bound
        };
        let mut ranking = Ranking::<false>::default();
        let mut counts = [0; 90];
        for step in 0..12_000 {
            let symbol = below(90);
            let count = &mut counts[symbol as usize];
            if step % 3000 < 500 || below(50) == 0 {
                *count += 1;
                if ranking.update(symbol, |entry| entry.count += 1).is_none() {
                    ranking.insert(Entry { symbol, count: 1, value: !symbol });
                }
            } else {
                assert_eq!(ranking.update(symbol, |entry| entry.count -= 1).is_some(), *count > 0);
                *count -= u32::from(*count > 0);
            }
            let entry = |(symbol, count)| Entry { symbol, count, value: !symbol };
            let mut expected = Vec::from_iter((0..).zip(counts).map(entry));
            expected.sort_by_key(|entry| Reverse(entry.count));
            let least = 1 + below(3);
            expected.retain(|entry| entry.count >= least);
            expected.truncate(30);
            assert_eq!(ranking.top(least as usize, 30), expected);
        }
    }
}
