//! A sequence of distinct items, with insertion, removal and range sums in O(log n).
//!
//! It is a B-tree with the items in its leaves. The invariant is that every node but the root has
//! the sum of its items stored in its parent.
//!
//! The tree has no keys, and is not searched from the root. A table gives each item's leaf, its
//! *home*, and work goes up from there. So a short range costs a leaf or two, however long the
//! sequence is.
//!
//! Nodes never merge, and a leaf may become empty. That wastes little, because the owner rebuilds
//! the sequence once half of what it has inserted is gone.

use std::ops::Range;

use endpos_storage::{Table, narrow, prefetch};

use super::level::{Halves, Level, SEATS};
use super::{Item, Sum, Weights};

/// The items of a leaf, which then fills four cache lines.
const ITEMS: usize = 62;

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Leaf {
    len: u32,
    /// The next leaf. Leaf 0 stays the first, so 0 means none.
    next: u32,
    items: [Item; ITEMS],
}

impl Leaf {
    fn new(items: &[Item], next: u32) -> Self {
        let mut leaf = Self { len: narrow(items.len()), next, items: [Item(0); ITEMS] };
        leaf.items[..items.len()].copy_from_slice(items);
        leaf
    }

    #[inline(always)]
    fn items(&self) -> &[Item] {
        &self.items[..self.len as usize]
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Side {
    Before,
    After,
}

#[derive(Clone)]
pub(crate) struct Sequence<W: Weights> {
    /// After changing an item's weight, call [`revise`](Self::revise).
    pub(crate) weights: W,
    leaves: Table<Leaf>,
    /// The leaf of each item, indexed by the item's 32 bits.
    homes: Table<u32>,
    /// From the leaves' parents up to the root. A single leaf needs none.
    levels: Vec<Level<W::Sum>>,
    /// Nodes that changes have written to.
    pub(crate) steps: u64,
}

/// Changes.
impl<W: Weights> Sequence<W> {
    pub(super) fn new(weights: W, items: [Item; 2]) -> Self {
        let leaves = Table::from_iter([Leaf::new(&items, 0)]);
        let mut new = Self { weights, leaves, homes: Table::new(), levels: Vec::new(), steps: 0 };
        new.settle(&items, 0);
        new
    }

    /// Puts items beside `anchor`. If they weigh anything, call [`revise`](Self::revise) next.
    #[inline]
    pub(crate) fn insert<const N: usize>(&mut self, side: Side, anchor: Item, items: [Item; N]) {
        if self.leaves[self.home(anchor)].items().len() + N > ITEMS {
            self.split(self.home(anchor));
        }
        // Locate the anchor only now, since a split may have moved it.
        let (home, index) = self.locate(anchor);
        let index = index + usize::from(matches!(side, Side::After));
        let leaf = &mut self.leaves[home];
        leaf.items.copy_within(index..leaf.len as usize, index + N);
        leaf.items[index..index + N].copy_from_slice(&items);
        leaf.len += narrow(N);
        self.settle(&items, home);
        self.steps += 1;
    }

    /// Takes an item out. If it weighed anything, call [`revise`](Self::revise) next.
    pub(crate) fn remove(&mut self, item: Item) {
        let (home, index) = self.locate(item);
        let leaf = &mut self.leaves[home];
        leaf.items.copy_within(index + 1..leaf.len as usize, index);
        leaf.len -= 1;
        self.steps += 1;
    }

    /// Corrects the sums above an item that has just come, gone or changed its weight. `shortcut`
    /// derives a node's new sum from its old one if it can, which saves adding up its parts.
    #[inline]
    pub(crate) fn revise(&mut self, item: Item, shortcut: impl Fn(W::Sum) -> Option<W::Sum>) {
        let mut node = self.home(item);
        for height in 0..self.levels.len() {
            let seat = self.levels[height].seat_of(node);
            let sum = shortcut(self.levels[height].sums[seat]);
            self.levels[height].sums[seat] = sum.unwrap_or_else(|| self.add_up(height, node));
            node = seat / SEATS;
        }
        self.steps += self.levels.len() as u64;
    }

    pub(crate) fn give_back(&mut self, allowance: &mut usize) {
        self.leaves.give_back(allowance);
        self.homes.give_back(allowance);
        self.levels.iter_mut().for_each(|level| level.give_back(allowance));
    }

    /// The sum of a node, from its parts. Leaves have height 0.
    fn add_up(&self, height: usize, node: usize) -> W::Sum {
        match height.checked_sub(1).map(|below| &self.levels[below]) {
            None => self.sum(self.leaves[node].items()),
            Some(level) => level.sum(level.seats_of(node)),
        }
    }

    /// Moves the later half of a leaf to a new one.
    #[inline(never)]
    fn split(&mut self, node: usize) {
        let full = self.leaves[node];
        let new = self.leaves.len();
        let (earlier, later) = full.items().split_at(full.items().len() / 2);
        self.leaves[node] = Leaf::new(earlier, narrow(new));
        self.leaves.push(Leaf::new(later, full.next));
        self.settle(later, new);

        // As in any B-tree, a split may fill the parent and so travel up. Past the root, it adds a
        // level.
        let mut unseated = Some(Halves { node, sums: [self.sum(earlier), self.sum(later)] });
        let mut height = 0;
        while let Some(halves) = unseated {
            if height == self.levels.len() {
                self.levels.push(Level::root());
            }
            unseated = self.levels[height].seat(halves);
            height += 1;
            self.steps += 2;
        }
    }

    /// Records the leaf of some items.
    #[inline]
    fn settle(&mut self, items: &[Item], leaf: usize) {
        for &Item(word) in items {
            if word as usize >= self.homes.len() {
                self.homes.resize((word as usize + 1).next_multiple_of(64), 0);
            }
            self.homes[word as usize] = narrow(leaf);
        }
    }
}

/// Queries.
impl<W: Weights> Sequence<W> {
    /// The sum from `first` up to, but not including, `end`, which must not come before `first`.
    ///
    /// It climbs from both ends until they have the same parent. `head` is always the sum from
    /// `first` to the end of the node `left`, and `tail` the sum from the start of `right` up to
    /// `end`. From `b` to `k`, with tiny nodes:
    ///
    /// ```text
    /// branches   [              ]  [              ]
    /// leaves     [a b c]  [d e f]  [g h i]  [j k l]
    ///
    /// in the leaves     head = b c           tail = j
    /// one level up      head = b c (d e f)   tail = (g h i) j     ( ) is one stored sum
    /// ```
    ///
    /// It is inlined so that a caller who reads only part of the sum pays only for that part.
    #[inline(always)]
    pub(crate) fn between(&self, first: Item, end: Item) -> W::Sum {
        let (mut left, from) = self.locate(first);
        let (mut right, to) = self.locate(end);
        if left == right {
            return self.sum(&self.leaves[left].items[from..to]);
        }
        let mut head = self.sum(&self.leaves[left].items()[from..]);
        let mut tail = self.sum(&self.leaves[right].items[..to]);
        for level in &self.levels {
            let (from, to) = (level.seat_of(left) + 1, level.seat_of(right));
            (left, right) = ((from - 1) / SEATS, to / SEATS);
            if left == right {
                head = head.then(level.sum(from..to));
                break;
            }
            head = head.then(level.sum(from..level.seats_of(left).end));
            tail = level.sum(right * SEATS..to).then(tail);
        }
        head.then(tail)
    }

    /// The nearest item before `end` such that the sum from it up to `end` passes `test`.
    ///
    /// The test must be monotone: if a range passes, so does every range that starts earlier. A
    /// whole node can then be passed over by its stored sum, which makes the search O(log n).
    pub(crate) fn search_back(&self, end: Item, test: impl Fn(W::Sum) -> bool) -> Option<Item> {
        // `reaches` is given the parts before `end` from right to left. A part that fails joins
        // `passed_over`. A part that passes does not, so that the search can go on inside it.
        let mut passed_over = W::Sum::ZERO;
        let mut reaches = |part: W::Sum| {
            let sum = part.then(passed_over);
            test(sum) || {
                passed_over = sum;
                false
            }
        };
        let (mut node, index) = self.locate(end);
        let near = &self.leaves[node].items[..index];
        if let Some(&item) = near.iter().rfind(|&&item| reaches(self.weights.of(item))) {
            return Some(item);
        }

        // Go up until an earlier sibling holds the item, and then down into that.
        let mut last_of = |level: &Level<W::Sum>, mut seats: Range<usize>| {
            seats.rfind(|&seat| reaches(level.sums[seat])).map(|seat| level.node_in(seat))
        };
        let (height, mut node) = self.levels.iter().enumerate().find_map(|(height, level)| {
            let seat = level.seat_of(node);
            node = seat / SEATS;
            Some((height, last_of(level, node * SEATS..seat)?))
        })?;
        for level in self.levels[..height].iter().rev() {
            node = last_of(level, level.seats_of(node))?;
        }
        self.leaves[node].items().iter().copied().rfind(|&item| reaches(self.weights.of(item)))
    }

    /// The items after this one, to the end of the sequence.
    pub(crate) fn after(&self, item: Item) -> Items<'_> {
        let (home, index) = self.locate(item);
        let leaf = &self.leaves[home];
        Items { leaves: &self.leaves, rest: leaf.items()[index + 1..].iter(), next: leaf.next }
    }

    pub(crate) fn bytes(&self) -> usize {
        let levels: usize = self.levels.iter().map(Level::bytes).sum();
        self.leaves.bytes() + self.homes.bytes() + levels
    }

    #[inline(always)]
    fn home(&self, item: Item) -> usize {
        self.homes[item.0 as usize] as usize
    }

    /// An item's leaf, and its index there.
    #[inline(always)]
    fn locate(&self, item: Item) -> (usize, usize) {
        let home = self.home(item);
        let index = self.leaves[home].items().iter().position(|&other| other == item);
        (home, index.expect("an item is in its leaf"))
    }

    #[inline(always)]
    fn sum(&self, items: &[Item]) -> W::Sum {
        items.iter().fold(W::Sum::ZERO, |sum, &item| sum.then(self.weights.of(item)))
    }
}

/// Prefetching. Reaching an item's sums is a chain of cache misses: its home, its leaf, the leaf's
/// seat, and the sum there.
impl<W: Weights> Sequence<W> {
    #[inline(always)]
    pub(super) fn prefetch_home(&self, item: Item) {
        prefetch(&self.homes, item.0 as usize);
    }

    #[inline(always)]
    pub(super) fn prefetch_leaf(&self, item: Item) {
        let leaf = &self.leaves[self.home(item)];
        (0..ITEMS).step_by(16).for_each(|index| prefetch(&leaf.items, index));
    }

    /// The leaf and the sums just above it. Higher levels are small enough to stay in the cache.
    #[inline(always)]
    pub(super) fn prefetch_path(&self, item: Item) {
        self.prefetch_leaf(item);
        let mut node = self.home(item);
        for level in self.levels.iter().take(2) {
            let seat = level.seat_of(node);
            prefetch(&level.sums, seat);
            node = seat / SEATS;
        }
    }

    /// Prefetches for a loop over many items, of which `coming` are left. An item's leaf cannot be
    /// prefetched until its home is known. So this loads the home of a distant item, and the leaf
    /// of a nearer one, whose home an earlier call has loaded.
    #[inline(always)]
    pub(crate) fn prefetch_ahead<T>(&self, coming: &[T], item: impl Fn(&T) -> Item) {
        const AHEAD: usize = 8;
        if let Some(later) = coming.get(2 * AHEAD) {
            self.prefetch_home(item(later));
        }
        if let Some(soon) = coming.get(AHEAD) {
            self.prefetch_path(item(soon));
        }
    }
}

/// The iterator of [`Sequence::after`].
#[derive(Clone)]
pub(crate) struct Items<'a> {
    leaves: &'a [Leaf],
    rest: std::slice::Iter<'a, Item>,
    next: u32,
}

impl Iterator for Items<'_> {
    type Item = Item;

    fn next(&mut self) -> Option<Item> {
        while self.rest.len() == 0 && self.next != 0 {
            let leaf = &self.leaves[self.next as usize];
            (self.rest, self.next) = (leaf.items().iter(), leaf.next);
        }
        self.rest.next().copied()
    }
}

#[cfg(test)]
mod tests {
    use super::super::Kind;
    use super::*;

    /// A range's length and a hash that depends on its order.
    #[derive(Clone, Copy, Debug, PartialEq)]
    struct Digest {
        len: usize,
        hash: u64,
        scale: u64,
    }

    impl Sum for Digest {
        const ZERO: Self = Self { len: 0, hash: 0, scale: 1 };

        fn then(self, next: Self) -> Self {
            Self {
                len: self.len + next.len,
                hash: self.hash.wrapping_mul(next.scale).wrapping_add(next.hash),
                scale: self.scale.wrapping_mul(next.scale),
            }
        }
    }

    struct Digests;

    impl Weights for Digests {
        type Sum = Digest;

        fn of(&self, item: Item) -> Digest {
            Digest { len: 1, hash: item.0.into(), scale: 0x9E37_79B9_7F4A_7C15 }
        }
    }

    #[test]
    fn agrees_with_a_vector_on_three_levels() {
        let mut seed = 1u64;
        let mut below = |bound: usize| {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (seed >> 33) as usize % bound
        };
        let item = |number| Item::new(Kind::End, number);
        let mut model = vec![item(0), item(1)];
        let mut sequence = Sequence::new(Digests, [item(0), item(1)]);
        for number in 2..45_000 {
            let index = [0, model.len() - 1, below(model.len())][below(3)];
            let (side, shift) = [(Side::Before, 0), (Side::After, 1)][below(2)];
            sequence.insert(side, model[index], [item(number)]);
            sequence.revise(item(number), |_| None);
            model.insert(index + shift, item(number));

            // Runs this long leave some leaves empty.
            if number % 3000 == 0 {
                let start = below(model.len() - 200);
                for gone in model.drain(start..start + 200) {
                    sequence.remove(gone);
                    sequence.revise(gone, |_| None);
                }
                assert!(sequence.after(model[0]).eq(model[1..].iter().copied()));
            }
            if number % 20 == 0 {
                let end = below(model.len());
                let len = below(end + 1) >> (4 * below(3));
                let range = &model[end - len..end];
                assert_eq!(sequence.between(model[end - len], model[end]), sequence.sum(range));
                let found = sequence.search_back(model[end], |sum| sum.len > len);
                assert_eq!(found, model[..end - len].last().copied());
                assert_eq!(sequence.search_back(model[end], |sum| sum.len > end), None);
            }
        }
        assert_eq!(sequence.levels.len(), 3);
    }
}
