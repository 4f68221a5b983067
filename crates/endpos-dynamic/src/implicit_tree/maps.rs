//! Maps from symbols to words that shrink as well as grow.
//!
//! Most nodes of a suffix tree have two children, which fit in the node's own record. A larger map
//! *spills* into a block of a shared pool: a hash table with linear probing. So an operation costs
//! the same whether a node has 3 children or 50,000. The automaton's transition store is denser,
//! but it never gives up an entry.

use std::num::NonZeroU32;
use std::ops::Range;

use bytemuck::{Pod, Zeroable, cast};
use endpos_storage::{Table, narrow, prefetch};

/// A key and its value. A vacant entry is all zeros.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Entry {
    key: u32,
    value: Option<NonZeroU32>,
}

/// Up to two entries, filled from the front, or else the [`Block`] that they spilled into.
#[derive(Clone, Copy, Default)]
pub(super) struct Map([Entry; INLINE]);

const INLINE: usize = 2;

/// A hash table of `1 << order` entries of the pool, more than a quarter of them in use.
#[derive(Clone, Copy)]
struct Block {
    first: usize,
    order: u32,
    len: usize,
}

impl Map {
    /// The block of a map that has spilled.
    ///
    /// The two entries of such a map are reused: the first has the map's length as its key and no
    /// value, and the second holds the block's place and order. An inline map never looks like
    /// that, since its entries without a value are all zeros.
    #[inline]
    fn block(&self) -> Option<Block> {
        let [Entry { key: len, value }, _] = self.0;
        let place = cast::<_, u64>(self.0[1]);
        (value.is_none() && len != 0).then_some(Block {
            first: (place >> 8) as usize,
            order: (place & 0xFF) as u32,
            len: len as usize,
        })
    }

    /// The value of a map that has exactly one entry.
    #[inline]
    pub(super) fn only_value(&self) -> Option<NonZeroU32> {
        self.0[0].value.filter(|_| self.0[1].value.is_none())
    }
}

impl Block {
    fn map(self) -> Map {
        let place = (self.first as u64) << 8 | u64::from(self.order);
        Map([Entry { key: narrow(self.len), value: None }, cast(place)])
    }

    #[inline]
    fn size(self) -> usize {
        1 << self.order
    }

    #[inline]
    fn range(self) -> Range<usize> {
        self.first..self.first + self.size()
    }

    /// The smallest block may fill up. The others stop at 3/4, so that searches stay short.
    fn capacity(order: u32) -> usize {
        ((3 << order) / 4).max(4)
    }

    /// Where in the block the search for a key starts.
    #[inline]
    fn home(self, key: u32) -> usize {
        const ODD: u64 = 0x9E37_79B9_7F4A_7C15;
        // One multiplication alone would crowd keys that are evenly spaced by some strides.
        let mixed = u64::from(key).wrapping_mul(ODD);
        ((mixed ^ mixed >> 32).wrapping_mul(ODD) >> (64 - self.order)) as usize
    }

    /// The pool's index of each entry of the block, from the block's `start`th on, wrapping at its
    /// end.
    #[inline]
    fn probe_sequence(self, start: usize) -> impl Iterator<Item = usize> {
        (start..start + self.size()).map(move |step| self.first + (step & (self.size() - 1)))
    }
}

/// The blocks of many maps. Every operation on a [`Map`] goes through its pool.
#[derive(Clone, Default)]
pub(super) struct Pool {
    entries: Table<Entry>,
    /// For each order, a list of free blocks. Each holds the next in its first entry.
    free: Vec<u64>,
}

/// The end of a list of free blocks.
const NO_BLOCK: u64 = u64::MAX;

impl Pool {
    #[inline]
    pub(super) fn get(&self, map: &Map, key: u32) -> Option<NonZeroU32> {
        match map.block() {
            None => map.0.iter().find(|entry| entry.key == key)?.value,
            Some(block) => self.entries[self.search(block, key)?].value,
        }
    }

    /// Changes the value of a key that the map has.
    #[inline]
    pub(super) fn replace(&mut self, map: &mut Map, key: u32, value: NonZeroU32) {
        let entry = match map.block() {
            None => &mut map.0[usize::from(map.0[0].key != key)],
            Some(block) => {
                let index = self.search(block, key).expect("the map has the key");
                &mut self.entries[index]
            }
        };
        entry.value = Some(value);
    }

    /// Adds a key that the map lacks.
    #[inline]
    pub(super) fn insert(&mut self, map: &mut Map, key: u32, value: NonZeroU32) {
        let entry = Entry { key, value: Some(value) };
        let mut block = match map.block() {
            Some(block) if block.len < Block::capacity(block.order) => block,
            Some(block) => self.resize(block, block.order + 1),
            None => match map.0.iter_mut().find(|entry| entry.value.is_none()) {
                Some(vacant) => return *vacant = entry,
                None => {
                    let mut block = self.allocate(2);
                    map.0.into_iter().for_each(|entry| self.place(&mut block, entry));
                    block
                }
            },
        };
        self.place(&mut block, entry);
        *map = block.map();
    }

    /// Removes a key that the map has.
    #[inline]
    pub(super) fn remove(&mut self, map: &mut Map, key: u32) {
        let Some(mut block) = map.block() else {
            map.0 = [map.0[usize::from(map.0[0].key == key)], Entry::default()];
            return;
        };
        self.vacate(&mut block, key);
        if block.len == INLINE {
            let mut left = self.entries[block.range()].iter().filter(|entry| entry.value.is_some());
            map.0 = std::array::from_fn(|_| left.next().copied().unwrap_or_default());
            self.release(block);
        } else if block.len <= block.size() / 4 {
            *map = self.resize(block, block.order - 1).map();
        } else {
            *map = block.map();
        }
    }

    /// Every value, in no particular order. O(their number).
    #[inline]
    pub(super) fn values<'a>(&'a self, map: &'a Map) -> impl Iterator<Item = NonZeroU32> {
        let entries = map.block().map_or(&map.0[..], |block| &self.entries[block.range()]);
        entries.iter().filter_map(|entry| entry.value)
    }

    /// Starts to load the entry of `key`, if the map has spilled.
    #[inline]
    pub(super) fn prefetch(&self, map: &Map, key: u32) {
        map.block().inspect(|block| prefetch(&self.entries, block.first + block.home(key)));
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        self.entries.bytes()
    }

    /// The entry that has `key`, or else the vacant one where it belongs, unless the block is full.
    #[inline]
    fn search(&self, block: Block, key: u32) -> Option<usize> {
        block.probe_sequence(block.home(key)).find(|&index| {
            let entry = self.entries[index];
            entry.key == key || entry.value.is_none()
        })
    }

    #[inline]
    fn place(&mut self, block: &mut Block, entry: Entry) {
        let index = self.search(*block, entry.key).expect("the block has room");
        self.entries[index] = entry;
        block.len += 1;
    }

    /// Removes the entry of `key` by backward-shift deletion, which needs no tombstones.
    ///
    /// A search stops at the first vacant entry, so no hole may lie between an entry and its home.
    /// Each later entry that the hole would cut off moves into it, and leaves a new hole. Removing
    /// `A`:
    ///
    /// ```text
    /// index    2   3   4
    /// before   A   B   C     A and C have their home at 2, and B at 3
    /// after    C   B   .     B is at home and stays, but a search for C would have stopped at 2
    /// ```
    #[inline]
    fn vacate(&mut self, block: &mut Block, key: u32) {
        let mut hole = self.search(*block, key).expect("the map has the key");
        let distance = |from: usize, to: usize| to.wrapping_sub(from) & (block.size() - 1);
        for index in block.probe_sequence(hole - block.first).skip(1) {
            let entry = self.entries[index];
            if entry.value.is_none() {
                break;
            }
            // Whether the hole is on the way from the entry's home to where it is now.
            if distance(block.first + block.home(entry.key), index) >= distance(hole, index) {
                self.entries[hole] = entry;
                hole = index;
            }
        }
        self.entries[hole] = Entry::default();
        block.len -= 1;
    }

    fn resize(&mut self, old: Block, order: u32) -> Block {
        let mut new = self.allocate(order);
        for index in old.range() {
            let entry = self.entries[index];
            if entry.value.is_some() {
                self.place(&mut new, entry);
            }
        }
        self.release(old);
        new
    }

    /// An empty block.
    fn allocate(&mut self, order: u32) -> Block {
        if self.free.len() <= order as usize {
            self.free.resize(order as usize + 1, NO_BLOCK);
        }
        let free = &mut self.free[order as usize];
        let mut block = Block { first: self.entries.len(), order, len: 0 };
        if *free == NO_BLOCK {
            self.entries.resize(block.range().end, Entry::default());
        } else {
            block.first = *free as usize;
            *free = cast(self.entries[block.first]);
            self.entries[block.range()].fill(Entry::default());
        }
        block
    }

    fn release(&mut self, block: Block) {
        let free = &mut self.free[block.order as usize];
        self.entries[block.first] = cast(std::mem::replace(free, block.first as u64));
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn maps_agree_with_a_model_as_they_grow_and_shrink() {
        let mut pool = Pool::default();
        let mut maps = [(); 3].map(|()| (Map::default(), BTreeMap::new()));
        let mut random = 1u64;
        for step in 1..30_000 {
            random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let which = step as usize % 3;
            let growing = step / 1500 % 2 == 0;
            let keys = [4u32, 9, 70][which];
            let key_of = |number: u32| number.wrapping_pow(7).wrapping_sub(1);
            let key = key_of((random >> 40) as u32 % keys);
            let value = NonZeroU32::new(step).unwrap();
            let (map, model) = &mut maps[which];
            if growing != (random >> 32).is_multiple_of(16) {
                match model.insert(key, value) {
                    Some(_) => pool.replace(map, key, value),
                    None => pool.insert(map, key, value),
                }
            } else if model.remove(&key).is_some() {
                pool.remove(map, key);
            }
            assert!(
                (0..keys).map(key_of).all(|key| pool.get(map, key) == model.get(&key).copied())
            );
            assert_eq!(pool.values(map).count(), model.len());
            assert_eq!(map.only_value().is_some(), model.len() == 1);
            assert!(map.block().is_none_or(|block| block.size() < 4 * model.len()));
        }
        assert!(pool.entries.len() <= 256 + 32 + 4, "free blocks are used again");
    }

    #[test]
    fn searches_stay_short_among_fifty_thousand_keys() {
        for stride in [1, 7, 256, 1000, 46_368, 65_536] {
            let mut pool = Pool::default();
            let mut map = Map::default();
            let keys = (0..50_000).map(|number| number * stride);
            keys.clone().for_each(|key| pool.insert(&mut map, key, NonZeroU32::MIN));
            let block = map.block().unwrap();
            let probes = |key| {
                let found = pool.search(block, key).unwrap();
                1 + block.probe_sequence(block.home(key)).position(|index| index == found).unwrap()
            };
            let total: usize = keys.map(probes).sum();
            assert!(total < 2 * 50_000, "{total} probes with a stride of {stride}");
        }
    }
}
