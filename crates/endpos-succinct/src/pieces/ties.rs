//! Places a prefix among splitters that end in the same word as it does.
//!
//! A frequent word, such as a run of spaces, ends hundreds of splitters. A binary search would read
//! the prefix once for each step, and again in every round that has some of them. So they get the
//! [keys](super::refine) that sort a group. One comparison with the pivot gives the prefix its key,
//! and the search is then among numbers.

use std::ops::Range;

use super::order::Order;
use super::refine::Shared;

/// Some neighbouring splitters that share their last symbols.
pub(super) enum Tie {
    /// A number of splitters with which a prefix is compared in full. Either there is just one, or
    /// they agree for the whole depth or back to their documents' starts, so that keys cannot help.
    Whole(usize),
    Keyed(Box<Keyed>),
}

pub(super) struct Keyed {
    shared: usize,
    pivot: usize,
    keys: Vec<u64>,
    ties: Vec<Tie>,
}

impl Tie {
    /// An entry for each of some splitters, which share `shared` symbols and have keys for what comes
    /// before those. The first splitter with each key gets the tie of all that have it, and the others
    /// get an empty one.
    pub(super) fn each(order: &Order, slots: &[usize], keys: &[u64], shared: usize) -> Vec<Self> {
        let refiner = order.refiner();
        let mut ties = Vec::with_capacity(keys.len());
        for equal in keys.chunk_by(PartialEq::eq) {
            let slots = &slots[ties.len()..][..equal.len()];
            ties.push(match refiner.shared_by_equal(equal[0], shared) {
                Shared::AtLeast(shared) if slots.len() > 1 => Self::keyed(order, slots, shared),
                _ => Self::Whole(slots.len()),
            });
            ties.extend(equal[1..].iter().map(|_| Self::Whole(0)));
        }
        ties
    }

    fn keyed(order: &Order, slots: &[usize], shared: usize) -> Self {
        let pivot = slots[slots.len() / 2];
        let key = |&slot: &usize| order.refiner().key(slot, pivot, shared);
        let keys = Vec::from_iter(slots.iter().map(key));
        let ties = Self::each(order, slots, &keys, shared);
        Self::Keyed(Box::new(Keyed { shared, pivot, keys, ties }))
    }

    /// The piece of a prefix that ties with these splitters, which start with number `first` of
    /// `slots`. If it is none of those `wanted`, there may be no answer.
    #[inline(always)]
    pub(super) fn piece_of(
        &self,
        slot: usize,
        order: &Order,
        slots: &[usize],
        mut first: usize,
        wanted: &Range<usize>,
    ) -> Option<usize> {
        let mut tie = self;
        loop {
            let keyed = match tie {
                Self::Keyed(keyed) => keyed,
                &Self::Whole(len) => {
                    let is_before = |&own: &usize| order.compare(own, slot).is_le();
                    return Some(first + slots[first..][..len].partition_point(is_before));
                }
            };
            let key = order.refiner().key(slot, keyed.pivot, keyed.shared);
            // A large tie spans many rounds, so most of its prefixes are for another.
            let key_before = |piece: usize| keyed.keys.get(piece.wrapping_sub(first + 1));
            if key_before(wanted.start).is_some_and(|&least| key < least)
                | key_before(wanted.end).is_some_and(|&most| key > most)
            {
                return None;
            }
            let place = keyed.keys.partition_point(|&own| own < key);
            first += place;
            if keyed.keys.get(place) != Some(&key) {
                return Some(first);
            }
            tie = &keyed.ties[place];
        }
    }
}
