//! One level of branches in the B-tree.

use std::ops::Range;

use endpos_storage::{Table, narrow};

use super::Sum;

/// The places for children in a branch, its *seats*. A branch splits when the last is taken.
pub(super) const SEATS: usize = 32;

/// The branches, or inner nodes, at one height of the B-tree.
///
/// Branch `b` owns the seats from `b * SEATS` on, and fills them from the front with its children,
/// which are nodes of the level below. So a node's seat gives both its parent, `seat / SEATS`, and
/// its place among its siblings. A node's sum is kept in its seat, so that the sums of siblings lie
/// side by side.
#[derive(Clone)]
pub(super) struct Level<T: Sum> {
    /// The seat of each node of the level below.
    seats: Table<u32>,
    /// The node in each seat: the inverse of `seats`.
    nodes: Table<u32>,
    /// The sum of the node in each seat.
    pub(super) sums: Table<T>,
    /// How many seats of each branch are taken.
    taken: Table<u32>,
}

/// A split that the level above has yet to record: `node` has moved its later half to the newest
/// node of its own level. `sums` are those of the earlier and the later half.
pub(super) struct Halves<T> {
    pub(super) node: usize,
    pub(super) sums: [T; 2],
}

impl<T: Sum> Level<T> {
    /// A root over the only node of the level below.
    pub(super) fn root() -> Self {
        let seats = Table::zeroed(1);
        let nodes = Table::new();
        let sums = Table::new();
        let taken = Table::new();
        let mut level = Self { seats, nodes, sums, taken };
        level.add_branch(1);
        level
    }

    #[inline(always)]
    pub(super) fn seat_of(&self, node: usize) -> usize {
        self.seats[node] as usize
    }

    #[inline(always)]
    pub(super) fn node_in(&self, seat: usize) -> usize {
        self.nodes[seat] as usize
    }

    /// The seats of a branch that are taken.
    #[inline(always)]
    pub(super) fn seats_of(&self, branch: usize) -> Range<usize> {
        branch * SEATS..branch * SEATS + self.taken[branch] as usize
    }

    #[inline(always)]
    pub(super) fn sum(&self, seats: Range<usize>) -> T {
        self.sums[seats].iter().fold(T::ZERO, |sum, &next| sum.then(next))
    }

    /// Records a split in the level below, by seating the new node right after the old one. If that
    /// fills their branch, the branch splits too, and that split is returned for the level above.
    pub(super) fn seat(&mut self, halves: Halves<T>) -> Option<Halves<T>> {
        let seat = self.seat_of(halves.node);
        let branch = seat / SEATS;
        self.shift(seat + 1..self.seats_of(branch).end, seat + 2);
        // The new node is the first that has no seat yet, so its number is the length of `seats`.
        self.nodes[seat + 1] = narrow(self.seats.len());
        self.seats.push(narrow(seat + 1));
        self.sums[seat..seat + 2].copy_from_slice(&halves.sums);
        self.taken[branch] += 1;

        let seats = self.seats_of(branch);
        if seats.len() < SEATS {
            return None;
        }
        let new = self.add_branch(SEATS / 2);
        self.shift(seats.start + SEATS / 2..seats.end, new * SEATS);
        self.taken[branch] = narrow(SEATS / 2);
        Some(Halves { node: branch, sums: [branch, new].map(|half| self.sum(self.seats_of(half))) })
    }

    pub(super) fn give_back(&mut self, allowance: &mut usize) {
        self.seats.give_back(allowance);
        self.nodes.give_back(allowance);
        self.sums.give_back(allowance);
        self.taken.give_back(allowance);
    }

    pub(super) fn bytes(&self) -> usize {
        self.seats.bytes() + self.nodes.bytes() + self.sums.bytes() + self.taken.bytes()
    }

    fn add_branch(&mut self, taken: usize) -> usize {
        self.taken.push(narrow(taken));
        self.nodes.resize(self.taken.len() * SEATS, 0);
        self.sums.resize(self.taken.len() * SEATS, T::ZERO);
        self.taken.len() - 1
    }

    /// Moves the nodes in some seats to those from `target`.
    fn shift(&mut self, seats: Range<usize>, target: usize) {
        self.sums.copy_within(seats.clone(), target);
        self.nodes.copy_within(seats.clone(), target);
        for seat in target..target + seats.len() {
            self.seats[self.nodes[seat] as usize] = narrow(seat);
        }
    }
}
