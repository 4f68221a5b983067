//! Matches long queries, many stretches at once.
//!
//! A cursor's steps each wait for the one before. But a cursor that starts in the middle of a query
//! is wrong only until the true match first begins within what it has read, which is mostly after a
//! few symbols. So a *round* of symbols is cut into *lanes* that all start from the empty match and
//! take turns, overlapping their cache misses. Then one pass mends the start of each lane.

use std::ops::Range;

use super::{Locus, Primitives, Tape, map_on_threads, thread_count};
use crate::{Position, Symbol};

/// Lanes in flight on one thread: enough to fill the processor's queue of misses.
const LANES: usize = 32;
/// The symbols in a lane. With fewer than the least, mending would cost more than lanes gain.
const LANE_LENS: Range<usize> = 64..1024;
/// The symbols in one thread's task.
const TASK: usize = LANES * LANE_LENS.end;

/// The symbols that a round should have, to keep every thread busy.
pub fn round_len() -> usize {
    4 * TASK * thread_count()
}

/// Which matches of a round to look up in the text. Empty ones never are.
#[derive(Clone, Copy, Debug)]
pub enum Wanted {
    /// None: the lengths are enough.
    Lengths,
    /// All of them.
    All,
    /// Those of at least this length that the next symbol does not lengthen, or that end the round.
    Maximal(usize),
}

impl Wanted {
    /// Whether the match that ends with the symbol at `index` is wanted.
    #[inline]
    pub fn includes(self, lens: &[usize], index: usize) -> bool {
        let len = lens[index];
        len > 0
            && match self {
                Self::Lengths => false,
                Self::All => true,
                Self::Maximal(min_len) => len >= min_len && lens.get(index + 1) <= Some(&len),
            }
    }
}

/// The matches of a round.
#[derive(Debug, Default)]
pub struct Round {
    /// For each symbol, the length of the longest match that ends with it.
    pub lens: Vec<usize>,
    /// The wanted matches, in order.
    pub found: Vec<Found>,
}

/// Where a match is in the text.
#[derive(Clone, Copy, Debug)]
pub struct Found {
    /// The index in the round of its last symbol.
    pub index: usize,
    /// How often it occurs.
    pub count: usize,
    /// Its first occurrence.
    pub first: Position,
}

/// How far a [`resume_follow`](Primitives::resume_follow) has come, named after what it has
/// prefetched and will read next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stage {
    /// The state, node or range that the match is at.
    #[default]
    Place,
    /// What decides whether the symbol goes on from there.
    Symbol,
    /// Where the symbol leads.
    Target,
    /// The way to a shorter match.
    Link,
    /// The place of that match.
    Shorter,
}

pub(super) fn follow_round<S: Symbol, I: Primitives<S> + Sync + ?Sized>(
    index: &I,
    tape: &Tape<S>,
    carry: &mut Locus<I::Place>,
    symbols: &[Option<S>],
    wanted: Wanted,
) -> Round {
    let lane_len = (symbols.len() / LANES).next_power_of_two();
    let lane_len = lane_len.clamp(LANE_LENS.start, LANE_LENS.end);
    let mut tasks = map_on_threads(symbols.chunks(TASK), |task| run_lanes(index, task, lane_len));
    let lanes = tasks.iter_mut().flat_map(|loci| loci.chunks_mut(lane_len));
    for (symbols, loci) in symbols.chunks(lane_len).zip(lanes) {
        mend(index, *carry, symbols, loci);
        *carry = loci[loci.len() - 1];
    }

    let mut lens = Vec::with_capacity(symbols.len());
    tasks.iter().for_each(|loci| lens.extend(loci.iter().map(|locus| locus.len)));
    let look_up = |(task, loci): (usize, Vec<Locus<I::Place>>)| -> Vec<Found> {
        let loci = (task * TASK..).zip(loci).filter(|&(at, _)| wanted.includes(&lens, at));
        loci.map(|(at, locus)| Found {
            index: at,
            count: index.count_at(locus),
            first: tape.position(index.first_at(locus)),
        })
        .collect()
    };
    let found = map_on_threads(tasks.into_iter().enumerate(), look_up).concat();
    Round { lens, found }
}

/// The match at each symbol, as if a query began with each lane.
fn run_lanes<S: Symbol, I: Primitives<S> + ?Sized>(
    index: &I,
    symbols: &[Option<S>],
    lane_len: usize,
) -> Vec<Locus<I::Place>> {
    let empty = index.empty_locus();
    let mut loci = vec![empty; symbols.len()];
    let lane = |start| (start..symbols.len().min(start + lane_len), empty, Stage::default());
    let mut lanes: Vec<_> = (0..symbols.len()).step_by(lane_len).map(lane).collect();
    while !lanes.is_empty() {
        lanes.retain_mut(|(left, locus, stage)| {
            match symbols[left.start] {
                Some(symbol) if !index.resume_follow(locus, stage, symbol) => return true,
                Some(_) => {}
                None => *locus = empty,
            }
            loci[left.start] = *locus;
            left.start += 1;
            left.start < left.end
        });
    }
    loci
}

/// Follows the true match into a lane, until it is the one that the lane found.
fn mend<S: Symbol, I: Primitives<S> + ?Sized>(
    index: &I,
    mut locus: Locus<I::Place>,
    symbols: &[Option<S>],
    loci: &mut [Locus<I::Place>],
) {
    for (symbol, found) in symbols.iter().zip(loci) {
        let Some(symbol) = *symbol else { return };
        locus = index.follow(locus, symbol);
        if locus.len == found.len {
            return;
        }
        *found = locus;
    }
}
