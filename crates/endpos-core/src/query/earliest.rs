//! The least few of many slots, by best-first search.
//!
//! A structure knows the least slot of a whole set of occurrences without listing them, and can
//! split such a set. So the set with the least slot is split again and again, until no set that is
//! left can have a better one than those found.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use endpos_storage::assert_sound;

/// A search that is under way. `T` stands for a set of slots.
pub struct Earliest<T> {
    limit: usize,
    sets: BinaryHeap<Reverse<(usize, T)>>,
    best: BinaryHeap<usize>,
}

impl<T: Ord> Earliest<T> {
    /// The least `limit` of the `count` slots of a set, in order. `split` adds a set's parts.
    pub fn of(
        all: T,
        count: usize,
        limit: usize,
        mut split: impl FnMut(T, &mut Self),
    ) -> Vec<usize> {
        let mut search = Self { limit, sets: [Reverse((0, all))].into(), best: BinaryHeap::new() };
        let mut splits = 0;
        while let Some(Reverse((least, set))) = search.sets.pop()
            && search.could_use(least)
        {
            // Damaged tables could be split for ever.
            splits += 1;
            assert_sound(splits / 2 <= count);
            split(set, &mut search);
        }
        search.best.into_sorted_vec()
    }

    fn could_use(&self, slot: usize) -> bool {
        self.best.len() < self.limit || self.best.peek().is_some_and(|&worst| slot < worst)
    }

    /// Adds a set that has no slot below `least`.
    pub fn add_set(&mut self, least: usize, set: T) {
        if self.could_use(least) {
            self.sets.push(Reverse((least, set)));
        }
    }

    /// Adds one slot.
    pub fn add_slot(&mut self, slot: usize) {
        if self.could_use(slot) {
            self.best.push(slot);
            if self.best.len() > self.limit {
                self.best.pop();
            }
        }
    }
}

/// The least `limit` slots at some places of an array, in order. Ranges are halved down to single
/// blocks. `least` gives at most the least slot of a range, and `list` adds those of one.
pub fn earliest_in_range(
    places: Range<usize>,
    block: usize,
    limit: usize,
    least: impl Fn(Range<usize>) -> usize,
    list: impl Fn(Range<usize>, &mut dyn FnMut(usize)),
) -> Vec<usize> {
    Earliest::of([places.start, places.end], places.len(), limit, |[start, end], search| {
        let middle = (start / block).midpoint(end.div_ceil(block)) * block;
        if middle <= start {
            return list(start..end, &mut |slot| search.add_slot(slot));
        }
        search.add_set(least(start..middle), [start, middle]);
        search.add_set(least(middle..end), [middle, end]);
    })
}
