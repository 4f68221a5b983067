//! Matching statistics for a long query, many stretches at once.
//!
//! The *match* at a symbol of the query is the longest suffix of the query up to there that occurs
//! in the text. A cursor finds each from the one before, so on a large index it waits for one cache
//! miss after another. To overlap the misses, the query is cut into *lanes*, which take turns. A
//! lane cannot know the match that it should start from, so it starts from the empty one, and is
//! mended afterwards.
//!
//! Take the text `banana`, and the query `nanaxnan` in lanes of three (real ones have 64 to 1,024):
//!
//! ```text
//! query               n a n | a x n | a n
//! each lane alone     1 2 3 | 1 0 1 | 1 2
//! true match length   1 2 3 | 4 0 1 | 2 3
//! ```
//!
//! Alone, the second lane sees only `a` where the true match is `nana`. At `x` the two agree, and
//! the rest of that lane is right as it stands.
//!
//! **Invariant.** What a lane finds is the true match, cut off where the lane starts. A true match
//! grows by at most one symbol at a time, so its start never moves back. The two lengths are equal
//! exactly when the true match starts within the lane, and all later matches then start there too.
//! Mending therefore follows the true match into each lane only until the lengths agree.
//!
//! Mostly that is after a few symbols. At worst, as in the third lane here, mending reads the whole
//! lane again, one symbol after another. So each symbol is followed at most twice.
//!
//! Many queries are matched as one, with a `None` between them that matches nothing.

use std::ops::Range;

use endpos_storage::map_on_threads;

use super::{Found, Locus, Primitives, Round, Wanted};
use crate::Symbol;

/// Lanes in flight on one thread: enough to fill the processor's queue of misses.
const LANES: usize = 32;
/// The fewest symbols in a lane. With fewer, mending would cost more than lanes gain.
const MIN_LANE_LEN: usize = 64;
/// The most. Every shorter lane lies within one of these.
pub const MAX_LANE_LEN: usize = 1024;
/// The symbols that one thread takes at a time.
pub(super) const TASK: usize = LANES * MAX_LANE_LEN;

/// As [`Primitives::follow_round`].
pub(super) fn follow_round<S: Symbol, I: Primitives<S> + Sync + ?Sized>(
    index: &I,
    carry: &mut Locus<I::Place>,
    symbols: &[Option<S>],
    wanted: Wanted,
) -> Round {
    // A power of two divides `TASK`, so no lane crosses from one task into the next.
    let lane_len = (symbols.len() / LANES).next_power_of_two().clamp(MIN_LANE_LEN, MAX_LANE_LEN);
    let mut tasks = map_on_threads(symbols.chunks(TASK), |task| index.follow_lanes(task, lane_len));

    // Mending goes in order, on this thread: a lane needs the true match just before it.
    let lanes = tasks.iter_mut().flat_map(|loci| loci.chunks_mut(lane_len));
    for (symbols, loci) in symbols.chunks(lane_len).zip(lanes) {
        mend(index, *carry, symbols, loci);
        *carry = loci[loci.len() - 1];
        index.settle(std::slice::from_mut(carry));
    }

    // Whether a match is wanted can depend on the next one's length, so lengths come first.
    let mut lens = Vec::with_capacity(symbols.len());
    tasks.iter().for_each(|loci| lens.extend(loci.iter().map(|locus| locus.len)));
    let documents = index.documents();
    let look_up = |(task, loci): (usize, Vec<Locus<I::Place>>)| -> Vec<Found> {
        let loci = (task * TASK..).zip(loci).filter(|&(at, _)| wanted.includes(&lens, at));
        let (indices, mut loci): (Vec<_>, Vec<_>) = loci.unzip();
        index.settle(&mut loci);
        let firsts = index.first_of_each(&loci);
        let found = |place: usize| Found {
            index: indices[place],
            count: index.count_at(loci[place]),
            first: documents.position(firsts[place]),
        };
        (0..loci.len()).map(found).collect()
    };
    let found = map_on_threads(tasks.into_iter().enumerate(), look_up).concat();
    Round { lens, found }
}

/// A stretch of a task that is being matched.
struct Lane<P, T> {
    /// The indices of the symbols that it has yet to read.
    unread: Range<usize>,
    locus: Locus<P>,
    /// How far it has come with the first of those symbols.
    stage: T,
}

/// The match at each symbol, as if a query began with each lane.
pub(super) fn run_lanes<S: Symbol, I: Primitives<S> + ?Sized>(
    index: &I,
    symbols: &[Option<S>],
    lane_len: usize,
) -> Vec<Locus<I::Place>> {
    let empty = index.empty_locus();
    let mut loci = vec![empty; symbols.len()];
    let lane = |start| Lane {
        unread: start..symbols.len().min(start + lane_len),
        locus: empty,
        stage: I::Stage::default(),
    };
    let mut lanes: Vec<_> = (0..symbols.len()).step_by(lane_len).map(lane).collect();
    while !lanes.is_empty() {
        // One turn for each lane. Those that have read their last symbol drop out.
        lanes.retain_mut(|Lane { unread, locus, stage }| {
            match symbols[unread.start] {
                // It has prefetched what it needs next, which arrives during the others' turns.
                Some(symbol) if !index.resume_follow(locus, stage, symbol) => return true,
                Some(_) => {}
                // A query ends here, and the next starts afresh.
                None => *locus = empty,
            }
            loci[unread.start] = *locus;
            unread.start += 1;
            if let Some(&Some(next)) = symbols[unread.clone()].first() {
                index.begin_follow(*locus, stage, next);
            }
            unread.start < unread.end
        });
    }
    loci
}

/// Follows the true match from `locus` into a lane, and corrects what the lane found, until the two
/// agree.
fn mend<S: Symbol, I: Primitives<S> + ?Sized>(
    index: &I,
    mut locus: Locus<I::Place>,
    symbols: &[Option<S>],
    loci: &mut [Locus<I::Place>],
) {
    for (symbol, found) in symbols.iter().zip(loci) {
        // No match crosses the end of a query, so from there on the lane is right.
        let Some(symbol) = *symbol else { return };
        locus = index.follow(locus, symbol);
        if locus.len == found.len {
            return;
        }
        *found = locus;
    }
}
