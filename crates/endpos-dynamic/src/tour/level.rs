//! One level of branches in the B-tree.

use std::ops::Range;

use endpos_storage::{Table, narrow};

use super::Sum;

/// The seats of a branch. It splits when the last is taken.
pub(super) const SEATS: usize = 32;

/// Branch `b` has the seats from `b * SEATS`, and fills them from the front with nodes of the level
/// below. A seat holds its node's sum, so that a branch's sums lie side by side.
#[derive(Clone)]
pub(super) struct Level<T: Sum> {
    /// By node of the level below.
    seats: Table<u32>,
    /// By seat.
    nodes: Table<u32>,
    /// By seat.
    pub(super) sums: Table<T>,
    /// By branch: how many seats are taken.
    taken: Table<u32>,
}

/// A node that has moved its later half to the newest node of its level.
pub(super) struct Halves<T> {
    pub(super) node: usize,
    pub(super) sums: [T; 2],
}

impl<T: Sum> Level<T> {
    /// A root over the only node of the level below.
    pub(super) fn root() -> Self {
        let (seats, nodes, sums, taken) =
            (Table::zeroed(1), Table::new(), Table::new(), Table::new());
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

    /// Seats the later half of a node after the earlier. If that fills their branch, it splits too.
    pub(super) fn seat(&mut self, halves: Halves<T>) -> Option<Halves<T>> {
        let seat = self.seat_of(halves.node);
        let branch = seat / SEATS;
        self.shift(seat + 1..self.seats_of(branch).end, seat + 2);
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
